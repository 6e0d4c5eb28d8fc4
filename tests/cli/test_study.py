"""The study, at a small scale, and its published page."""

import os
import re
import subprocess

from plotting import SCRIPTS


def test_a_quick_study_writes_both_pages_and_decides_nothing(muster, tmp_path):
    done = subprocess.run([SCRIPTS / "study", "--quick", "--out", tmp_path], capture_output=True, text=True,
                          env={**os.environ, "MUSTER": str(muster)})
    assert done.returncode == 0, done.stderr
    page = (tmp_path / "study/README.md").read_text(encoding="utf-8")
    assert "quick trial" in page and "nan" not in page and "Ship " not in page
    assert len(re.findall(r"^\| 10 \| (no|yes) \| (hungarian|auction|greedy) ", page, re.M)) == 6
    assert (tmp_path / "study/assignment.png").stat().st_size
    assert "| door | detour_crowd |" in (tmp_path / "suite/README.md").read_text(encoding="utf-8")


def test_new_scenarios_start_from_what_the_published_study_ships(muster, root, tmp_path):
    page = (root / "results/study/README.md").read_text(encoding="utf-8")
    muster("init", tmp_path / "my.json")
    starter = muster.results("run", tmp_path / "my.json", out=tmp_path / "out")["scenario"]
    solver = " + ".join(starter["assignment"][key] for key in ("algorithm", "cost", "reassign"))
    for_trips = [row.split(" | ")[1] for row in page.splitlines() if row.startswith("| ")][2:5]
    for own, shipped in zip([solver, starter["movement"]["model"], starter["navigation"]["method"]], for_trips,
                            strict=True):
        assert own in shipped.split(", or ")
    assert len(re.findall(r"\S*\w\S*", page)) <= 1500
