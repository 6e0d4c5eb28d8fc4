"""The standard suite: its instances, its scorecard, and other engines on it."""

import hashlib
import json
import re
import shutil

import pytest
from result_files import read_csv, read_json

FAMILIES = 12
# Of version 1. Never refresh this: other instances are another version.
DIGEST = "9ae61119c87531ab"


@pytest.fixture(scope="module")
def instances(muster, tmp_path_factory):
    folder = tmp_path_factory.mktemp("suite") / "instances"
    muster("export", "suite", "--seeds", 2 * FAMILIES, "--out", folder)
    return [folder / f"seed-{seed}" for seed in range(1, 2 * FAMILIES + 1)]


def test_the_instances_of_a_version_never_change(instances):
    digest = hashlib.sha256()
    for folder in instances:
        scenario = read_json(folder / "instance.json")
        starts = [[unit[key] for key in ("radius", "speed", "x", "y")] for unit in read_csv(folder / "units.csv")]
        orders = [[order[key] for key in ("tick", "group", "units", "goal", "queued")] for order in scenario["orders"]]
        events = [[event["tick"], event["rect"]] for event in scenario["events"]]
        digest.update((folder / "map.csv").read_bytes() + json.dumps([starts, orders, events]).encode())
    assert digest.hexdigest()[:16] == DIGEST


def test_a_race_scores_every_family_and_then_decides(muster, tmp_path):
    printed = muster("race", "suite", "--vary", "movement.model=orca,tiles,steering", "--out", tmp_path).stdout
    summary = read_json(tmp_path / "summary.json")
    assert summary["verdict"]["choice"] == "orca" and len(summary["by_map"]) == FAMILIES
    for family in summary["by_map"]:
        scores = {entry["name"]: entry for entry in family["ranking"]}
        assert all(entry["over_bound"] >= 1 and entry["unfinished"] == 0 for entry in scores.values())
        assert scores["orca"]["metrics"]["violations"]["mean"] == 0 and scores["orca"]["seeds"] >= 5
        row = re.search(rf"{family['map']} +orca +(\S+)", printed)
        assert float(row[1]) == pytest.approx(scores["orca"]["over_bound"], abs=0.005)
        assert row.start() < printed.index("Ship orca")


def test_an_engine_that_logs_the_instances_is_ranked_by_family(muster, instances, tmp_path):
    own = muster.results("sweep", "suite", "--seeds", FAMILIES, "--vary", "movement.model=orca", "--trace",
                         out=tmp_path / "own")
    for run, folder in zip(own["runs"], instances):
        shutil.copy(tmp_path / "own/traces" / run["run_id"] / "trajectory.csv", folder / "log.csv")
    muster("score", *(folder / "log.csv" for folder in instances[:FAMILIES]), "--out", tmp_path / "engine")
    muster("rank", tmp_path / "own", f"engine={tmp_path / 'engine'}", "--out", tmp_path / "both")
    families = read_json(tmp_path / "both/summary.json")["by_map"]
    assert len(families) == FAMILIES
    for family in families:
        first, second = (entry["metrics"]["settle_time"]["mean"] for entry in family["ranking"])
        assert first == pytest.approx(second), family["map"]


def test_a_stored_run_repeats_and_the_task_cannot_be_changed(muster, tmp_path):
    stored = muster.results("run", "suite", "--set", "seed=5", out=tmp_path / "first")
    (tmp_path / "again.json").write_text(json.dumps(stored["scenario"]))
    again = muster.results("run", tmp_path / "again.json", out=tmp_path / "again")
    assert again["runs"][0]["metrics"]["state_hash"] == stored["runs"][0]["metrics"]["state_hash"]
    assert "instances are fixed" in muster("sweep", "suite", "--units", 10, "--out", tmp_path / "out", code=2).stderr
