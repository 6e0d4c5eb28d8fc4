"""Recorded play, and the workloads play and shuttle."""

import json

import pytest
from result_files import read_json

FIELD = {"format": 1, "map": {"width": 60, "height": 40, "walls": [[28, 0, 2, 14], [28, 26, 2, 14]]}}
ARMY = {**FIELD, "groups": [{"name": "army", "count": 8, "spawn": {"around": [8, 20]}}]}
MATCH = """time,units,group,x,y,queued,stance,shape,facing
0,,army,20,20,,,,
1.5,0 1 2,,50,8,false,move,line,90
2,2 3,,50,32,true,,keep,
"""
LISTED = [
    {"group": "army", "goal": [20, 20]},
    {"tick": 30, "units": [0, 1, 2], "goal": [50, 8], "stance": "move", "formation": {"shape": "line"}, "facing": 90},
    {"tick": 40, "units": [2, 3], "goal": [50, 32], "queued": True, "formation": {"shape": "keep"}},
]


def write(folder, scenario, table=None):
    if table is not None:
        (folder / "match.csv").write_text(table)
        scenario = {**scenario, "orders_file": "match.csv"}
    (folder / "scenario.json").write_text(json.dumps(scenario))
    return folder / "scenario.json"


def metrics_of(muster, *args):
    return json.loads(muster("run", *args, "--json").stdout)


def plain_scenario(muster, out, run):
    return json.loads(muster("init", "-", "--from", out, "--run", run["run_id"]).stdout)


def test_a_table_of_orders_does_what_the_listed_orders_do(muster, tmp_path):
    expected = metrics_of(muster, write(tmp_path, {**ARMY, "orders": LISTED}))
    assert expected["arrived"] == 8
    assert metrics_of(muster, write(tmp_path, ARMY, MATCH))["state_hash"] == expected["state_hash"]
    in_ticks = "Tick;Units;X;Y;Queued;Shape;Stance;Facing\n40;2 3;50;32;1;Keep\n30;0 1 2;50;8;0;line;move;90\n"
    beside_listed = write(tmp_path, {**ARMY, "orders": LISTED[:1]}, in_ticks)
    assert metrics_of(muster, beside_listed)["state_hash"] == expected["state_hash"]


@pytest.mark.parametrize("heading", ["time_ms", "time_msec", "Time (milliseconds)"])
def test_a_time_is_read_in_the_unit_of_its_heading(muster, tmp_path, heading):
    expected = metrics_of(muster, write(tmp_path, ARMY, "time,group,x,y\n2,army,50,20\n"))
    found = metrics_of(muster, write(tmp_path, ARMY, f"{heading},group,x,y\n2000,army,50,20\n"))
    assert found["settle_tick"] == expected["settle_tick"]


def test_a_long_match_gets_the_ticks_that_it_needs(muster, tmp_path):
    assert metrics_of(muster, write(tmp_path, ARMY, "time,group,x,y\n400,army,50,20\n"))["arrived"] == 8


@pytest.mark.parametrize("row, complaint", [
    ("3,0 x,,5,5", '"x" is no unit'), ("3,8,,5,5", "no unit 8"), ("3,,navy,5,5", '"navy" is unknown'),
    ("-1,0,,5,5", '"-1"'), ("3,0,,500,5", "outside the map"), ("3,0,,five,5", '"five"'), ("3,,,5,5", "neither"),
    ("3,0,,5,5,maybe", '"maybe"'), ("3,0,,5,5,,dance", '"dance"'), ("3,0,,5,5,,,blob", '"blob"'),
    ("3,0,army,5,5", "keep one"),
])
def test_a_bad_row_is_named_by_its_line(muster, tmp_path, row, complaint):
    done = muster("run", write(tmp_path, {**ARMY, "orders": LISTED}, MATCH + row), code=2)
    assert "match.csv: line 5: " in done.stderr and complaint in done.stderr


def test_results_carry_the_match_and_not_its_path(muster, tmp_path):
    scenario = write(tmp_path, ARMY, MATCH)
    out = tmp_path / "out"
    results = muster.results("sweep", scenario, "--set", f"orders_file={tmp_path / 'match.csv'}", "--vary",
                             "movement.model=orca,tiles", out=out)
    assert str(tmp_path) not in json.dumps(read_json(out / "runs.json")["scenario"])
    (tmp_path / "match.csv").unlink()
    for run in results["runs"]:
        plain = plain_scenario(muster, out, run)
        assert "orders_file" not in plain and len(plain["orders"]) == 3
        assert metrics_of(muster, write(tmp_path, plain))["state_hash"] == run["metrics"]["state_hash"]


@pytest.mark.parametrize("kind, metric", [("play", "mean_order_delay"), ("shuttle", "trips_per_minute")])
def test_a_workload_is_paired_by_seed_and_repeats_as_a_plain_scenario(muster, tmp_path, kind, metric):
    workload = {"kind": kind, "seconds": 60, "min_units": 10, "max_units": 24, "groups": 2}
    out = tmp_path / "out"
    runs = muster.results("sweep", write(tmp_path, {**FIELD, "workload": workload}), "--seeds", 2, "--vary",
                          "movement.model=orca,pibt", "--vary", "unit_types.default.speed=3,4", out=out)["runs"]
    orders = {}
    for run in runs:
        assert not run.get("warnings") and run["metrics"][metric] > 0
        plain = plain_scenario(muster, out, run)
        assert orders.setdefault(run["seed"], plain["orders"]) == plain["orders"]
        assert metrics_of(muster, write(tmp_path, plain))["state_hash"] == run["metrics"]["state_hash"]
        first_group = run["drawn"]["units"][0]
        assert all(len({unit < first_group for unit in order["units"]}) == 1 for order in plain["orders"])
    assert orders[1] != orders[2]


def test_play_has_a_mixed_army_and_the_habits_of_a_player(muster, tmp_path):
    out = tmp_path / "out"
    scenario = write(tmp_path, {**FIELD, "workload": {"kind": "play", "max_units": 40}})
    (run,) = muster.results("run", scenario, out=out)["runs"]
    plain = plain_scenario(muster, out, run)
    assert {plain["unit_types"][part["type"]]["mobility"] for part in plain["groups"][0]["units"]} == {"land", "air"}
    pairs = list(zip(plain["orders"], plain["orders"][1:], strict=False))
    assert any(order["queued"] for order in plain["orders"])
    assert any(one["units"] == two["units"] and not two["queued"] for one, two in pairs)
    assert any(one["units"] != two["units"] and set(one["units"]) & set(two["units"]) for one, two in pairs)
    assert run["metrics"]["stuck"] == 0
    assert run["metrics"]["arrived"] == run["metrics"]["units"]
