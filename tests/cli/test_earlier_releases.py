"""Files that earlier releases wrote must go on working, whatever keys and metrics have been added since."""

import json
import shutil

import pytest
from result_files import exact_rows, read_csv, read_json


@pytest.fixture(params=["as stored", "with other metrics"])
def stored(request, root, tmp_path):
    """A copy of the stored files. In the second form they lack one of today's metrics and have one that we lack."""
    folder = shutil.copytree(root / "tests/pins/release_0_1", tmp_path / "stored")
    if request.param == "with other metrics":
        for path in [*folder.glob("shard*/runs.json"), folder / "unfinished/journal.jsonl"]:
            path.write_text(path.read_text(encoding="utf-8").replace('"turning"', '"retired"'), encoding="utf-8")
    return folder


def assert_nothing_lost(earlier_runs, folder):
    results = read_json(folder / "runs.json")
    runs = {run["run_id"]: run for run in results["runs"]}
    rows = {row["run_id"]: row for row in read_csv(folder / "runs.csv")}
    assert results["complete"] and len(runs) == 4 and len(earlier_runs) >= 2
    for earlier in earlier_runs:
        run = runs.pop(earlier["run_id"])
        assert run == {**earlier, "metrics": {**dict.fromkeys(run["metrics"]), **earlier["metrics"]}}
        assert rows[run["run_id"]]["state_hash"] == earlier["metrics"]["state_hash"]
    assert all(run["metrics"]["turning"] is not None for run in runs.values())


def test_a_plan_runs_without_its_files(muster, stored, tmp_path):
    (stored / "yard.map").unlink()
    results = muster.results("sweep", "--plan", stored / "plan.json", out=tmp_path / "out")
    assert results["plan"]["fingerprint"] == read_json(stored / "plan.json")["fingerprint"]
    assert [run["status"] for run in results["runs"]] == ["ok"] * 4


def test_shards_merge(muster, stored, tmp_path):
    muster("merge", stored / "shard1", stored / "shard2", "--out", tmp_path / "out")
    assert_nothing_lost([run for path in stored.glob("shard*/runs.json") for run in read_json(path)["runs"]],
                        tmp_path / "out")


@pytest.mark.parametrize("order", [1, -1])
def test_a_shard_merges_with_one_of_today(muster, stored, tmp_path, order):
    muster("sweep", stored / "scenario.json", "--shard", "2/2", "--out", tmp_path / "today")
    muster("merge", *[stored / "shard1", tmp_path / "today"][::order], "--out", tmp_path / "out")
    assert_nothing_lost(read_json(stored / "shard1/runs.json")["runs"], tmp_path / "out")


def test_a_journal_resumes(muster, stored):
    _, *lines = (stored / "unfinished/journal.jsonl").read_text(encoding="utf-8").splitlines()
    command = ["sweep", stored / "scenario.json", "--resume", "--out", stored / "unfinished"]
    assert "cannot be resumed" in muster(*command, "--set", "dt=0.04", code=2).stderr
    warned = "no value for" in muster(*command).stderr
    assert warned or '"turning"' in lines[0]
    assert_nothing_lost([json.loads(line) for line in lines], stored / "unfinished")


def test_a_baseline_gates_a_run_of_today(muster, stored, tmp_path):
    muster("sweep", stored / "scenario.json", "--out", tmp_path / "today")
    # Whether today's figures are better is not at issue here.
    done = muster("gate", stored / "baseline", tmp_path / "today", "--no-times", "--format", "json", code=None)
    outcome = json.loads(done.stdout)
    assert outcome["compared_runs"] == 4 and outcome["checks"] and not outcome["problems"]
    assert "differ in their scenario" not in done.stdout and "another release" in done.stdout


@pytest.fixture
def second(root, tmp_path):
    """A copy of what release 0.2.0 stored. It kept no list of its files, and named maps by their full paths."""
    return shutil.copytree(root / "tests/pins/release_0_2", tmp_path / "second")


def test_a_plan_of_several_maps_runs_and_has_todays_fingerprint(muster, second):
    today = muster.results("sweep", "maps", "--units", 3, "--seeds", 2, "--vary",
                           "assignment.algorithm=greedy,hungarian", out=second / "today", cwd=second)
    shutil.rmtree(second / "maps")
    planned = muster.results("sweep", "--plan", second / "plan.json", out=second / "planned")
    assert planned["plan"] == today["plan"] and planned["scenario"] == today["scenario"]
    assert exact_rows(second / "planned") == exact_rows(second / "today")


def test_a_baseline_that_varied_full_paths_pairs_with_today(muster, second):
    muster("sweep", second / "scenario.json", "--vary", f"map.file={second}/maps/a.map,{second}/maps/b.map", "--vary",
           "assignment.algorithm=greedy", "--out", second / "today")
    done = muster("gate", second / "baseline", second / "today", "--no-times", "--format", "json", code=None)
    assert json.loads(done.stdout)["compared_runs"] == 4


def test_results_and_reports_without_a_list_are_resumed_and_replaced(muster, second):
    (second / "traced/traces/engine.csv").write_text("mine")
    muster("gate", second / "traced", second / "traced", "--out", second / "report")
    muster("sweep", second / "scenario.json", "--vary", "assignment.algorithm=greedy,hungarian", "--seeds", 1,
           "--trace-every", 1000, "--out", second / "traced", "--resume")
    assert len(list(second.glob("traced/traces/*/trajectory.csv"))) == 2
    muster("run", second / "scenario.json", "--out", second / "traced", "--force")
    assert [path.name for path in (second / "traced/traces").iterdir()] == ["engine.csv"]
    assert not (second / "traced/comparisons.csv").exists()
