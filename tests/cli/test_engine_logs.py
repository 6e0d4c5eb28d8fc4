"""Logs as engines, spreadsheets and solvers write them. Unless a row says otherwise, three units walk 18 cells."""

from pathlib import Path

import pytest
from result_files import read_csv, read_json

LOGS = Path(__file__).parents[1] / "faults/logs"
WALK = {"units": 3, "total_distance": pytest.approx(18.65, abs=0.1)}


@pytest.mark.parametrize("words, expected", [
    ("unity_name_and_id.csv", WALK), ("unity_vec.csv", WALK), ("unreal_kv.csv --scale 100", WALK),
    ("unreal_prefix.csv --scale 100", WALK), ("godot_msec.csv", {**WALK, "ticks_run": 40}),
    ("time_ms_unnamed.csv --ends-as-slots", {**WALK, "settle_time": pytest.approx(1.95)}),
    ("cm.csv --slots scm.csv --scale 100", {"total_distance": 18, "max_overlap": 0}),
    ("active.csv", {"units": 3, "survivors": 1, "total_distance": pytest.approx(15.26, abs=0.05)}),
    ("in_cm.txt", {"total_distance": 8}), ("robot.csv --map room.yaml", {"total_distance": 12, "wall_penetration": 0}),
    ("own-clocks-zigzag.csv", {"total_distance": pytest.approx(150)}), ("units-row.csv", {"units": 3}),
    ("tswap.txt", {"arrived": 2}), ("tswap.txt --any-slot", {"arrived": 2}), ("mapd.txt", {"units": 1})])
def test_what_is_read(muster, tmp_path, words, expected):
    (run,) = muster.results("score", *words.split(), out=tmp_path, cwd=LOGS)["runs"]
    assert {name: run["metrics"][name] for name in expected} == expected


@pytest.mark.parametrize("words, cause", [
    ("unity_de_cols.csv --columns frame,id,x,z", "decimal commas"), ("unreal_thousand_int.csv", "thousands"),
    ("unity_clone_time.csv", "share that name"), ("error-cell.csv", "#DIV/0!"), ("sipp_failed.yaml", "agent1"),
    ("footsteps.traj", "Vadere"), ("jupedsim.sqlite", "JuPedSim"), ("lorr.json", "League of Robot Runners")])
def test_what_is_refused(muster, tmp_path, words, cause):
    assert cause in muster("score", *words.split(), "--out", tmp_path, code=2, cwd=LOGS).stderr


def test_a_jump_is_named(muster, tmp_path):
    assert "at tick 30" in muster("score", LOGS / "parked.csv", "--out", tmp_path).stderr


def test_a_few_far_rows_write_little(muster, tmp_path):
    muster("score", LOGS / "far3.csv", "--out", tmp_path)
    assert sum(path.stat().st_size for path in tmp_path.rglob("*")) < 100_000


def test_doubled_quotes_are_one(muster, tmp_path):
    muster("score", LOGS / "quoted-name.csv", "--out", tmp_path)
    assert read_csv(next(tmp_path.rglob("names.csv")))[0]["name"] == 'Big "Bob"'


@pytest.mark.parametrize("text", [
    'frame;id;velocity;position\n0;a;(0.0, 0.0);"(1.0, 2.0)"\n1;a;(9.0, 9.0);"(4.0, 6.0)"\n',
    "LogInit: 3 cores\nLogMine: Warning: t,id,Location\nLogMine: Warning: 0,a,X=1 Y=2 Z=0\nLogNet: 7,b,1,1\n"
    "LogMine: Warning: 1,a,X=4 Y=6 Z=0\n",
    "t,id,x,y\nms,,cm,cm\n0,a,100,200\n50,a,400,600\n",
    "tick,id,x,y,active\n0,a,1,2,1\n1,a,4,6,1\n2,a,0,0,0\n3,a,50,50,1\n"])
def test_other_spellings_of_a_step_of_five(muster, tmp_path, text):
    (tmp_path / "log.csv").write_text(text)
    muster("score", tmp_path / "log.csv", "--out", tmp_path / "out")
    assert read_json(tmp_path / "out/runs.json")["runs"][0]["metrics"]["total_distance"] == 5
