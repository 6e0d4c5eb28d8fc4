"""`muster explain` finds the trouble that these tests plant."""

import json
import math
import shlex

import pytest
from result_files import read_json, write_scenario


def door_scenario(folder, width=1, **changes):
    """The door is at (41, 30), in a map with much to spare."""
    walls = [[40, 0, 2, 30], [40, 30 + width, 2, 60 - width]]
    return write_scenario(folder, **{"map": {"width": 120, "height": 90, "walls": walls}, "ticks": 4000,
                                     "groups": [{"name": "a", "count": 40, "spawn": {"around": [25, 30]}}],
                                     "orders": [{"group": "a", "goal": [60, 30]}], **changes})


def explained(muster, *words):
    found = json.loads(muster("explain", "--json", *words).stdout)
    assert sum(found["parts"].values()) == pytest.approx(found["delay"])
    return found


def main_cause(found):
    return max(found["parts"], key=found["parts"].get)


def test_the_worst_run_is_the_one_with_the_narrow_door_and_the_place_is_that_door(muster, tmp_path):
    maps = [json.dumps(read_json(door_scenario(tmp_path, width))["map"]["walls"]) for width in (8, 1, 5)]
    runs = muster.results("sweep", door_scenario(tmp_path), "--vary", "map.walls=" + ",".join(maps), "--seeds", 2,
                          out=tmp_path / "out")["runs"]
    found = explained(muster, tmp_path / "out")
    assert [run["run_id"][0] for run in found["worst_runs"][:2]] == ["2", "2"]
    assert math.dist(found["places"][0]["at"], (39, 30.5)) < 4 and main_cause(found) == "queueing"
    (metrics,) = (run["metrics"] for run in runs if run["run_id"] == found["run_id"])
    assert found["latest_units"][0]["delay"] == pytest.approx(metrics["worst_delay"], abs=0.1)
    assert "queueing" in muster("explain", tmp_path / "out", "--run", runs[0]["run_id"]).stdout
    assert "runs.csv" in muster("explain", tmp_path / "out", "--run", "nonesuch", code=2).stderr


@pytest.mark.parametrize("cause, changes", [
    ("waiting", {"assignment": {"work_per_tick": 1}, "map": {"width": 80, "height": 60}}),
    ("pace", {"unit_types": {"default": {"acceleration": 0.3}}, "map": {"width": 80, "height": 60},
              "groups": [{"name": "a", "spawn": {"positions": [[5, 30]]}}]}),
    ("giving_way", {"map": {"width": 80, "height": 2},
                    "groups": [{"name": name, "count": 20, "spawn": {"around": [x, 1]}}
                               for name, x in (("a", 8), ("b", 72))],
                    "orders": [{"group": "a", "goal": [72, 1]}, {"group": "b", "goal": [8, 1]}]})])
def test_each_planted_cause_is_named(muster, tmp_path, cause, changes):
    assert main_cause(explained(muster, door_scenario(tmp_path, **changes))) == cause


def test_a_scored_log_is_explained_by_geometry_on_paper(muster, tmp_path):
    # Two cells a second. It stands for a second, and walks 6 east and 8 south where 10 would do.
    points = [(2, 2)] * 10 + [(2 + 0.2 * step, 2) for step in range(30)] + [(8, 2 + 0.2 * step) for step in range(41)]
    (tmp_path / "log.csv").write_text("tick,unit,x,y\n" + "".join(
        f"{tick},scout,{x},{y}\n" for tick, (x, y) in enumerate(points)))
    muster("score", tmp_path / "log.csv", "--dt", 0.1, "--speed", 2, "--arrival-radius", 0.01,
           "--out", tmp_path / "out")
    found = explained(muster, tmp_path / "out")
    assert found["parts"]["waiting"] == pytest.approx(1) and found["delay"] == pytest.approx(3)
    assert main_cause(found) == "detour" and found["latest_units"][0]["name"] == "scout"
    assert "leave out --shrink" in muster("explain", tmp_path / "out", "--shrink", tmp_path / "s.json", code=2).stderr


def test_a_plugin_is_asked_for_by_name(muster, tmp_path):
    (tmp_path / "mine.py").write_text("def assign(units, slots):\n    return range(len(units))\n")
    muster("sweep", door_scenario(tmp_path), "--plugin", tmp_path / "mine.py", "--vary", "assignment.algorithm=mine",
           "--out", tmp_path / "out")
    assert "plug-in mine; add --plugin" in muster("explain", tmp_path / "out", code=2).stderr
    assert main_cause(explained(muster, tmp_path / "out", "--plugin", tmp_path / "mine.py")) == "queueing"


def test_shrinking_keeps_the_jam_and_drops_the_rest(muster, tmp_path):
    scenario = door_scenario(tmp_path, unit_types={"cart": {"radius": 0.3}}, groups=[
        {"name": "far", "count": 10, "spawn": {"around": [100, 70]}},
        {"name": "a", "count": 24, "type": "cart", "spawn": {"around": [25, 30]}}],
        orders=[{"group": "far", "goal": [90, 80]}, {"units": list(range(10, 34)), "goal": [60, 30]}])
    small = tmp_path / "jam.json"
    muster("explain", scenario, "--shrink", small, "--budget", "10m")
    shrunk = read_json(small)
    assert [group["name"] for group in shrunk["groups"]] == ["a"] and len(shrunk["orders"]) == 1
    assert len(shrunk["groups"][0]["spawn"]["positions"]) < 20 and len(shrunk["map"]["rows"]) < 30
    assert "worst_delay is" in muster("run", small, "--json", code=1).stderr
    assert main_cause(explained(muster, small)) == "queueing"
    assert "--force" in muster("explain", scenario, "--shrink", small, "--budget", "1ms", code=2).stderr


def test_a_finished_race_and_a_failed_gate_print_a_command_that_works(muster, tmp_path):
    scenario = door_scenario(tmp_path, 4)
    raced = muster("race", scenario, "--vary", "unit_types.default.speed=2,3", "--out", tmp_path / "the race")
    for name, speed in ("old", 3), ("new", 2):
        muster("sweep", scenario, "--seeds", 6, "--set", f"unit_types.default.speed={speed}", "--out", tmp_path / name)
    gated = muster("gate", tmp_path / "old", tmp_path / "new", "--no-times", code=1)
    for done in raced, gated:
        command = done.stdout[done.stdout.index("muster explain"):].splitlines()[0]
        assert "Where the time went" in muster(*shlex.split(command)[1:]).stdout
