"""Jams that avoidance cannot undo, under every model with solid units."""

import pytest
from result_files import write_scenario

MODELS = ["orca", "tiles", "pibt"]


def corridor(folder, niche):
    """Two units must change ends in a passage that fits one."""
    rows = ["#" * 21, "#" + "." * 19 + "#", "#" * 5 + ("." if niche else "#") + "#" * 15, "#" * 21]
    ends = [[1.5, 1.5], [19.5, 1.5]]
    return write_scenario(folder, ticks=5000, map={"rows": rows}, formation={"fitting": "walls"},
                          groups=[{"name": f"g{i}", "spawn": {"positions": [ends[i]]}} for i in (0, 1)],
                          orders=[{"group": f"g{i}", "goal": ends[1 - i]} for i in (0, 1)])


def run_of(muster, path, folder, *settings):
    return muster.results("run", path, *(f"--set={setting}" for setting in settings), out=folder)["runs"][0]


@pytest.mark.parametrize("model", MODELS)
def test_two_units_pass_each_other_at_a_niche(muster, tmp_path, model):
    metrics = run_of(muster, corridor(tmp_path, True), tmp_path / "out", f"movement.model={model}")["metrics"]
    assert (metrics["arrived"], metrics["violations"]) == (2, 0)


@pytest.mark.parametrize("model", MODELS)
def test_units_that_cannot_pass_stop_and_say_where(muster, tmp_path, model):
    run = run_of(muster, corridor(tmp_path, False), tmp_path / "out", f"movement.model={model}")
    assert run["metrics"]["ticks_run"] < 2500 and run["metrics"]["stuck"] >= 1
    assert any(" is stuck at [" in warning and "cannot pass each other" in warning for warning in run["warnings"])


def test_the_switches_turn_both_principles_off(muster, root, tmp_path):
    jammed = run_of(muster, corridor(tmp_path, False), tmp_path / "jam", "movement.knots=false")
    assert jammed["metrics"]["ticks_run"] == 5000
    queued = run_of(muster, root / "tests/cases/blocked/second-bridge-unused.json", tmp_path / "queue", "expect={}",
                    "movement.minds_traffic=false")
    assert queued["metrics"]["settle_tick"] > 900


def test_a_scenario_that_names_retired_keys_runs_as_one_without_them(muster, small, tmp_path):
    plain = run_of(muster, small, tmp_path / "plain")["metrics"]["state_hash"]
    old = write_scenario(tmp_path, "old.json", movement={"orca": {"retreat": False, "retreat_after": 50}})
    assert run_of(muster, old, tmp_path / "old")["metrics"]["state_hash"] == plain
