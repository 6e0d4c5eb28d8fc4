"""Files that release 0.1.0 wrote must go on working, whatever keys and metrics have been added since."""

import json
import shutil

import pytest
from result_files import read_csv, read_json


@pytest.fixture(params=["as stored", "with other metrics"])
def stored(request, root, tmp_path):
    """A copy of the stored files. In the second form they lack one of today's metrics and have one that we lack."""
    folder = shutil.copytree(root / "tests/pins/release_0_1/stored", tmp_path / "stored")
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
