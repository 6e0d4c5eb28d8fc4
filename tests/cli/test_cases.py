"""Hard cases and real maps, judged by a checker that shares no code with muster."""

import subprocess
import sys
from pathlib import Path

import pytest
from result_files import read_csv

TESTS = Path(__file__).resolve().parents[1]
CASES = sorted((TESTS / "cases").glob("*/*.json"))


def check(folder, *flags, code=0):
    done = subprocess.run([sys.executable, TESTS / "check_run.py", folder, *flags], capture_output=True, text=True)
    assert done.returncode == code, done.stdout + done.stderr
    return done.stdout


def checker_covers(results, folder):
    """Whether all units exist from start to end, collide with each other and walk on land."""
    scenario = results["scenario"]
    units = read_csv(folder / "traces" / results["runs"][0]["run_id"] / "units.csv")
    types = [scenario["unit_types"][name] for name in {unit["type"] for unit in units}]
    return (all(unit["alive"] in ("1", "true") for unit in units)
            and all(event["type"] != "add_units" for event in scenario["events"])
            and all(kind["mobility"] == "land" and not kind["ghost"] for kind in types))


def judge(muster, case, folder, strict):
    results = muster.results("run", case, "--trace", out=folder)
    scenario = results["scenario"]
    assert scenario["expect"]
    if strict:
        assert checker_covers(results, folder)
        flags = ["--optimal"] if scenario["assignment"]["algorithm"] == "hungarian" else []
        flags += [] if scenario["expect"]["arrived"].get("max") == 0 else ["--all-arrive"]
        check(folder, "--max-overlap", "0.1", *flags)
    elif checker_covers(results, folder):
        check(folder)


def assert_every_model_comes_to_rest(muster, case, folder):
    results = muster.results("sweep", case, "--vary", "movement.model=steering,flocking,tiles,pibt", out=folder)
    assert [run["metrics"]["ticks_run"] < results["scenario"]["ticks"] for run in results["runs"]] == [True] * 4


@pytest.mark.parametrize("case", CASES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_case_meets_its_expect_and_agrees_with_its_trace(muster, tmp_path, case):
    judge(muster, case, tmp_path, strict=case.parent.name == "movement")


@pytest.mark.parametrize("case", ["door", "counterflow", "bent-corridor"])
def test_every_model_brings_a_case_to_rest(muster, tmp_path, case):
    assert_every_model_comes_to_rest(muster, TESTS / "cases/movement" / f"{case}.json", tmp_path)


@pytest.mark.parametrize("name", ["aftershock", "den520d", "icecrown"])
def test_a_case_on_a_real_map_passes_too(muster, shared, tmp_path, name):
    judge(muster, shared / "cases" / f"real-{name}.json", tmp_path, strict=True)


def test_every_model_comes_to_rest_on_a_real_map(muster, shared, tmp_path):
    assert_every_model_comes_to_rest(muster, shared / "cases/real-den520d.json", tmp_path)


def test_the_checker_notices_a_false_metric(muster, tmp_path):
    muster("run", TESTS / "cases/movement/head-on.json", "--trace", "--out", tmp_path)
    results = tmp_path / "runs.json"
    results.write_text(results.read_text().replace('"total_distance": ', '"total_distance": 1'))
    assert "total_distance is reported as" in check(tmp_path, code=1)


@pytest.mark.parametrize("ticks, code", [([], 0), (["--set", "ticks=5"], 1)])
def test_the_soak_passes_arrivals_and_keeps_failures(muster, root, tmp_path, ticks, code):
    rows = ["." * 9 + ("." if 7 <= y < 11 else "@") + "." * 10 for y in range(18)]
    (tmp_path / "door.map").write_text("\n".join(["type octile", "height 18", "width 20", "map", *rows]))
    done = subprocess.run([sys.executable, root / "tests" / "soak" / "soak.py", tmp_path, "--orders", "3", "--muster",
                           muster, "--out", tmp_path / "out", "--no-pictures", *ticks], capture_output=True, text=True)
    assert done.returncode == code, done.stdout + done.stderr
    assert len(list((tmp_path / "out").glob("*.json"))) == 3 * code
