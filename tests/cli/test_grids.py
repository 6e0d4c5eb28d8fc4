"""The models that step from cell to cell, and scenarios that combine all features at random."""

import json
import subprocess
import sys

import pytest

SQUAD = {"map": {"width": 30, "height": 20}, "groups": [{"name": "a", "count": 4, "spawn": {"around": [5, 10]}}],
         "orders": [{"group": "a", "goal": [24, 10]}]}


def script(root, name, *arguments):
    return subprocess.run([sys.executable, root / "tests" / name, *arguments], capture_output=True, text=True)


@pytest.mark.parametrize("model, key, value", [("tiles", "acceleration", 2), ("pibt", "turn_rate", 90),
                                               ("pibt", "radius", 0.5)])
def test_a_model_refuses_what_it_cannot_honour(muster, tmp_path, model, key, value):
    path = tmp_path / "case.json"
    scenario = SQUAD | {"unit_types": {"default": {key: value}}}
    path.write_text(json.dumps(scenario))
    muster("validate", path)
    path.write_text(json.dumps(scenario | {"orders": [SQUAD["orders"][0] | {"movement": {"model": model}}]}))
    done = subprocess.run([muster, "validate", path], capture_output=True, text=True)
    assert done.returncode == 2
    assert all(word in done.stderr for word in (f"unit_types.default.{key}", str(value), model, "orca"))


def test_pibt_keeps_near_the_makespans_of_lacam_and_tswap(muster, root, shared):
    done = script(root, "benchmarks/grid_peers.py", shared / "maps", "--models", "pibt", "--muster", muster)
    assert done.returncode == 0, done.stdout + done.stderr
    rows = [line.split("pibt")[1].split() for line in done.stdout.splitlines()[1:]]
    assert len(rows) == 8
    assert all(int(makespan) <= 1.15 * int(peer) for peer, _, _, makespan, *_ in rows), done.stdout


def test_tiles_with_swap_ends_where_slots_lie_beyond_walls(muster, root, shared):
    done = script(root, "benchmarks/grid_peers.py", shared / "maps", "--models", "tiles", "--goals", "any", "--muster",
                  muster)
    assert done.returncode == 0 and len(done.stdout.splitlines()) == 5, done.stdout + done.stderr


def test_scenarios_that_combine_all_features_come_to_a_safe_end(muster, root, tmp_path):
    done = script(root, "soak/random_scenarios.py", "--count", "60", "--muster", muster, "--out", tmp_path)
    assert (done.returncode, done.stdout) == (0, "0 of 60 scenarios failed\n"), done.stderr


def test_a_random_scenario_that_does_not_end_is_kept(muster, root, tmp_path):
    done = script(root, "soak/random_scenarios.py", "--count", "1", "--set", "ticks=3", "--muster", muster, "--out",
                  tmp_path)
    assert done.returncode == 1
    assert "never ends" in done.stdout and (tmp_path / "0.json").exists()
