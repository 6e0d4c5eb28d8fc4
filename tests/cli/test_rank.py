"""`muster rank`, and the referee behind it."""

import json
import shutil
from pathlib import Path

import pytest
from result_files import read_csv, read_json, write_scenario

METRICS = Path(__file__).parents[1] / "faults/metrics"


@pytest.fixture(scope="module")
def lab(muster, tmp_path_factory):
    """Exported instances, and muster's own models on them."""
    folder = tmp_path_factory.mktemp("lab")
    path = write_scenario(folder, groups=[], orders=[], ticks=2000, workload={"min_units": 6, "max_units": 6},
                          formation={"spacing": 2})
    muster("export", path, "--seeds", 4, "--out", folder / "instances")
    muster("sweep", path, "--seeds", 4, "--vary", "movement.model=orca,pibt", "--trace", "--out", folder / "ours")
    return folder


def run_engine(muster, lab, out, place=lambda x, y: (x, y), speed=2, source=lambda seed: seed):
    """One unit at a time walks straight to its slot."""
    shutil.copytree(lab / "instances", out / "instances")
    for seed in range(1, 5):
        units = read_csv(lab / f"instances/seed-{source(seed)}/units.csv")
        rows = ["tick,unit,x,y"]
        for tick in range(400):
            for unit in units:
                x, y, goal_x, goal_y = (float(unit[key]) for key in ("x", "y", "slot_x", "slot_y"))
                share = min(1, speed * 0.05 * tick / abs(complex(goal_x - x, goal_y - y)))
                at = place(x + share * (goal_x - x), y + share * (goal_y - y))
                rows.append(f"{tick},{unit['unit']},{at[0]},{at[1]}")
        (out / f"instances/seed-{seed}/log.csv").write_text("\n".join(rows))
    muster("score", *sorted(out.glob("instances/*/log.csv")), "--out", out / "theirs")
    return f"engine={out / 'theirs'}"


def ranking_in(folder):
    return {entry["name"]: entry for entry in read_json(folder / "summary.json")["ranking"]}


def test_an_engine_is_ranked_beside_muster_s_models(muster, lab, tmp_path):
    muster("rank", lab / "ours", run_engine(muster, lab, tmp_path), "--allow-violations", "--out", tmp_path / "all")
    ranking = ranking_in(tmp_path / "all")
    assert set(ranking) == {"orca", "pibt", "engine"} and ranking["engine"]["rank"] == 3
    assert ranking["engine"]["metrics"]["settle_time"]["n"] == 4 and ranking["engine"]["over_bound"] > 1.4
    assert len(list(tmp_path.glob("all/traces/*/trajectory.csv"))) == 12


def test_an_engine_at_ten_times_the_speed_cannot_win(muster, lab, tmp_path):
    done = muster("rank", lab / "ours", run_engine(muster, lab, tmp_path, speed=30), "--out", tmp_path / "all")
    assert ranking_in(tmp_path / "all")["engine"]["decision"] == "ineligible" and "violations" in done.stdout


@pytest.mark.parametrize("fault, cause", [
    ({"place": lambda x, y: (x, 16 - y)}, "--scale 1,-1 --origin 0,16"), ({"source": lambda seed: 5 - seed}, "stale"),
    ({"place": lambda x, y: (x / 2, y / 2)}, "another scale")])
def test_other_instances_are_refused_with_the_cause(muster, lab, tmp_path, fault, cause):
    engine = run_engine(muster, lab, tmp_path, **fault)
    assert cause in muster("rank", lab / "ours", engine, "--out", tmp_path / "all", code=2).stderr


def test_sweeps_are_ranked_together_or_anew(muster, lab, tmp_path):
    words = ["sweep", lab / "small.json", "--seeds", 3, "--vary", "movement.model=orca"]
    muster(*words, "--set", "unit_types.default.speed=6", "--out", tmp_path / "fast")
    done = muster("rank", lab / "ours", tmp_path / "fast", "--out", tmp_path / "all")
    assert list(ranking_in(tmp_path / "all"))[0] == "fast" and "2 runs" in done.stderr
    assert ranking_in(tmp_path / "all")["ours: orca"]["params"]["unit_types.default.speed"] == 3
    muster(*words, "--set", "map.width=30", "--out", tmp_path / "wide")
    assert "map.width" in muster("rank", lab / "ours", tmp_path / "wide", "--out", tmp_path / "no", code=2).stderr
    muster("rank", lab / "ours", "--maximize", "turning", "--out", tmp_path / "anew")
    assert read_json(tmp_path / "anew/summary.json")["verdict"]["metric"] == "turning"


def test_a_swap_and_a_jump_through_a_wall_are_violations(muster, tmp_path):
    (run,) = muster.results("score", METRICS / "mapf_invalid.txt", "--map", METRICS / "tiny.map", out=tmp_path)["runs"]
    said = " ".join(run["warnings"])
    assert run["metrics"]["violations"] == 3
    assert 'unit "0" passes through unit "1" at tick 1' in said and 'unit "2" passes through a wall at tick 1' in said


@pytest.mark.parametrize("second, crossings", [
    ("(0,2)->(0,2)->(1,2)->(2,2)->(3,2)->(4,2)", 1), ("(0,2)->(0,2)->(1,2)->(2,2)->(1,2)->(1,3)", 0),
    ("(1,1)->(1,1)->(2,1)->(2,2)->(2,3)->(3,3)", 1), ("(1,1)->(1,1)->(2,1)->(2,2)->(2,3)->(1,3)", 0),
    ("(1,0)->(2,0)->(2,1)->(2,2)->(2,3)", 0), ("(0,2)->(0,2)->(1,2)->(2,2)", 0)])
def test_trails_on_a_grid_cross_if_they_go_on_to_the_other_side(muster, tmp_path, second, crossings):
    first = (METRICS / "mapf_plus.txt").read_text().splitlines()[0]
    (tmp_path / "paths.txt").write_text(f"{first}\nAgent 1: {second}->\n")
    (run,) = muster.results("score", tmp_path / "paths.txt", out=tmp_path / "out")["runs"]
    assert run["metrics"]["path_crossings"] == crossings and run["metrics"]["violations"] == 0


def test_nobody_wins_a_corridor_by_swapping(muster, tmp_path):
    (tmp_path / "swapper.py").write_text("import numpy as np\ndef move(positions, slots):\n"
                                         "    return np.clip(np.round(slots - positions), -1, 1)\n")
    muster("sweep", METRICS / "corridor.json", "--plugin", tmp_path / "swapper.py",
           "--vary", "movement.model=pibt,swapper", "--out", tmp_path / "out")
    assert "violations" in ranking_in(tmp_path / "out")["swapper"]["reasons"][0]


def test_those_that_all_pass_through_each_other_are_ranked(muster, small, tmp_path):
    muster("sweep", small, "--seeds", 3, "--set", "movement.model=steering",
           "--vary", "assignment.algorithm=in_order,hungarian", "--out", tmp_path / "out")
    assert all(entry["eligible"] for entry in ranking_in(tmp_path / "out").values())


def test_a_patrol_is_measured_against_its_waypoints(muster):
    assert 0.85 < json.loads(muster("run", METRICS / "patrol-detour-loop.json", "--json").stdout)["detour_ratio"] < 1.1


def test_clicking_the_same_goal_again_gains_nothing(muster, tmp_path):
    order = {"group": "army", "goal": [17, 8]}
    once, twice = (json.loads(muster("run", write_scenario(tmp_path, orders=orders), "--json").stdout)
                   for orders in ([order], [order, {**order, "tick": 50}]))
    for metric in "mean_arrival_time", "detour_ratio":
        assert twice[metric] == pytest.approx(once[metric], rel=0.03)


def test_the_bound_and_the_delay_of_a_lone_walker(muster, tmp_path):
    path = write_scenario(tmp_path, groups=[{"name": "army", "spawn": {"positions": [[5, 8]]}}],
                          orders=[{"group": "army", "goal": [17, 8], "tick": 20}])
    metrics = json.loads(muster("run", path, "--json").stdout)
    assert metrics["settle_bound"] == pytest.approx(1 + 11.8 / 3)
    assert metrics["worst_delay"] == pytest.approx(metrics["settle_time"] - metrics["settle_bound"])


@pytest.mark.parametrize("kind", ["open", "rooms", "maze", "highlands"])
def test_no_run_beats_its_bound_and_solid_units_break_no_rule(muster, tmp_path, kind):
    path = write_scenario(tmp_path, groups=[], orders=[], ticks=6000, assignment={"reassign": "swap"},
                          map={"width": 48, "height": 40, "generate": {"kind": kind}},
                          workload={"min_units": 1, "max_units": 16, "groups": 2})
    runs = muster.results("sweep", path, "--seeds", 8, "--vary", "movement.model=steering,orca,tiles,pibt",
                          out=tmp_path / "out")["runs"]
    settled = [run["metrics"] for run in runs if run["metrics"]["settle_time"] is not None]
    assert len(settled) > 24 and all(0 < one["settle_bound"] <= one["settle_time"] for one in settled)
    assert max(one["settle_bound"] / one["settle_time"] for one in settled) > 0.7
    assert not any(run["metrics"]["violations"] for run in runs if run["params"]["movement.model"] != "steering")


@pytest.mark.parametrize("orders", [
    [], [{"goal": [5, 8]}], [{"goal": [5.01, 8]}], [{"goal": [17, 8], "tick": 399}],
    [{"goal": [5, 8], "waypoints": [[18, 3], [18, 13]]}], [{"goal": [17, 8]}, {"goal": [5, 8], "tick": 1}],
    [{"goal": [17, 8]}, {"goal": [5, 8], "queued": True}], [{"goal": [17, 8], "repeat": True}]])
def test_no_metric_is_absurd_at_an_edge(muster, tmp_path, orders):
    path = write_scenario(tmp_path, orders=[{"group": "army", **order} for order in orders])
    results = muster.results("sweep", path, "--vary", "groups.army.count=1,8", "--vary", "movement.model=all",
                             out=tmp_path / "out")
    # What eight units can do in 20 s, at 3 cells a second.
    most = {"s": 28 * 20, "cells": 8 * 60, "ticks": 400, "units": 8, "ratio": 5, "share": 1, "degrees/cell": 3600}
    for run in results["runs"]:
        for metric in results["metrics"]:
            value = run["metrics"][metric["name"]]
            if value is not None and metric["unit"] in most and not metric["name"].startswith("work_"):
                assert 0 <= value <= most[metric["unit"]] * (1 + 1e-9), (run["run_id"], metric["name"])
