"""Hard cases and real maps, judged by a checker that shares no code with muster."""

import subprocess
import sys

import pytest


def check(shared, folder, *flags):
    done = subprocess.run([sys.executable, shared / "check_run.py", folder, *flags], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_every_case_meets_its_expect_and_agrees_with_its_trace(muster, shared, tmp_path):
    cases = sorted((shared / "cases").glob("*.json"))
    assert cases
    for case in cases:
        scenario = muster.results("run", case, "--trace", "--force", out=tmp_path)["scenario"]
        flags = ["--optimal"] if scenario["assignment"]["algorithm"] == "hungarian" else []
        flags += [] if scenario["expect"]["arrived"].get("max") == 0 else ["--all-arrive"]
        check(shared, tmp_path, "--max-overlap", "0.1", *flags)


@pytest.mark.parametrize("case", ["door", "counterflow", "bent-corridor", "real-den520d"])
def test_every_model_brings_a_case_to_rest(muster, shared, tmp_path, case):
    results = muster.results("sweep", shared / "cases" / f"{case}.json", "--vary",
                             "movement.model=steering,flocking,tiles", out=tmp_path)
    assert [run["metrics"]["ticks_run"] < results["scenario"]["ticks"] for run in results["runs"]] == [True] * 3


@pytest.mark.parametrize("ticks, code", [([], 0), (["--set", "ticks=5"], 1)])
def test_the_soak_passes_arrivals_and_keeps_failures(muster, root, tmp_path, ticks, code):
    rows = ["." * 9 + ("." if 7 <= y < 11 else "@") + "." * 10 for y in range(18)]
    (tmp_path / "door.map").write_text("\n".join(["type octile", "height 18", "width 20", "map", *rows]))
    done = subprocess.run([sys.executable, root / "tests" / "soak" / "soak.py", tmp_path, "--orders", "3", "--muster",
                           muster, "--out", tmp_path / "out", "--no-pictures", *ticks], capture_output=True, text=True)
    assert done.returncode == code, done.stdout + done.stderr
    assert len(list((tmp_path / "out").glob("*.json"))) == 3 * code
