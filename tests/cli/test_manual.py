"""The README and the manual, followed as a reader would."""

import os
import re
import sys
from pathlib import Path

import pytest
from manual import follow

ROOT = Path(__file__).resolve().parents[2]
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("results/s*/README.md")]


@pytest.fixture(autouse=True)
def own_python(monkeypatch):
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "python"))


def test_the_tutorial(muster, tmp_path):
    assert "Ship " in follow(ROOT / "docs/tutorial.md", tmp_path, muster, ROOT)
    assert all((tmp_path / name).stat().st_size for name in ("keep.png", "choice.pdf", "results/choice/report.html"))


def test_the_readme(muster, tmp_path):
    rows = ["." * 15 + ("." if 9 < y < 14 else "@") + "." * 16 for y in range(24)]
    (tmp_path / "my.map").write_text("\n".join(["type octile", "height 24", "width 32", "map", *rows]))
    # The set-up is what runs this test.
    page = re.sub(r"```sh\nscripts/demo.*?```", "", (ROOT / "README.md").read_text(encoding="utf-8"), flags=re.S)
    (tmp_path / "README.md").write_text(page.replace("muster race my.map", "muster race my.map --seeds 40"), "utf-8")
    (tmp_path / "build").symlink_to(Path(muster).parent)
    printed = follow(tmp_path / "README.md", tmp_path, muster, ROOT)
    assert "greedy" in printed and "mine" in printed and "Ship orca" in printed


@pytest.mark.parametrize("page, words", [("comparing", "Over all families"), ("explaining", "queueing"),
                                         ("gate", "passed"), ("python", "With swapping, over without: 0.")])
def test_a_guide(muster, tmp_path, page, words):
    assert words in follow(ROOT / "docs" / f"{page}.md", tmp_path, muster, ROOT)


def anchors_of(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^):#\s]*)#?([^):\s]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors_of(target)), f"{path}#{anchor}"
