"""The study, at a small scale, and its published page."""

import os
import re
import subprocess

import pandas as pd

from plotting import SCRIPTS


def test_a_quick_study_names_the_best_of_its_own_tables(muster, tmp_path):
    done = subprocess.run([SCRIPTS / "study", "--quick", "--out", tmp_path], capture_output=True, text=True,
                          env={**os.environ, "MUSTER": str(muster)})
    assert done.returncode == 0, done.stderr
    page = (tmp_path / "README.md").read_text(encoding="utf-8")
    assert "quick trial" in page and " nan" not in page
    assert all(f"({path.name})" in page for path in [*tmp_path.glob("*.png"), *tmp_path.glob("*.csv")])
    best = pd.read_csv(tmp_path / "assignment.csv").query("rank == 1").iloc[0]
    name = " + ".join(best[f"assignment.{key}"] for key in ("algorithm", "cost", "reassign"))
    assert f"| A group must form up soon | **{name}**" in page


def test_the_published_study_is_short(root):
    assert len(re.findall(r"\S*\w\S*", (root / "results/study/README.md").read_text(encoding="utf-8"))) <= 1500
