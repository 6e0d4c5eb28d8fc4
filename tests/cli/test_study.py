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
    table = pd.read_csv(tmp_path / "assignment.csv").query("metric == 'settle_tick'")
    table["name"] = table[[f"assignment.{key}" for key in ("algorithm", "cost", "reassign")]].agg(" + ".join, axis=1)
    first = table.query("rank == 1")["name"].iloc[0]
    soonest = table.query("decision not in ('worse', 'ineligible')").sort_values("mean", kind="stable")["name"].iloc[0]
    assert f"| A group must form up soon | **{soonest}** | First: {first}" in page


def test_the_published_study_is_short(root):
    assert len(re.findall(r"\S*\w\S*", (root / "results/study/README.md").read_text(encoding="utf-8"))) <= 1500
