"""`import muster`, against the command and against SciPy."""

import json
import os
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
import scipy.optimize
from plotting import HOSTILE, SCRIPTS, write_scenario

import muster as package

SCENARIO = {"map": {"width": 30, "height": 16, "walls": [[14, 0, 2, 6], [14, 10, 2, 6]]},
            "groups": [{"name": "a", "count": 12, "spawn": {"around": [5, 8]}}],
            "orders": [{"group": "a", "goal": [24, 8]}]}
ALGORITHMS = {"assignment.algorithm": ["greedy", "hungarian"]}


@pytest.fixture(autouse=True)
def elsewhere(muster, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MUSTER", str(muster))


def test_a_sweep_of_a_dict_is_that_of_the_command(muster, tmp_path, capsys):
    (tmp_path / "ground.csv").write_text(("1," * 29 + "3\n") * 16)
    scenario = {**SCENARIO, "map": {"file": "ground.csv"}}
    result = package.sweep(scenario, seeds=np.int64(3), vary={**ALGORITHMS, "formation.spacing": np.array([1.0, 2.0])})
    assert "[....." in capsys.readouterr().err
    (tmp_path / "s.json").write_text(json.dumps(scenario))
    runs = muster.results("sweep", "s.json", "--seeds", 3, "--vary", "assignment.algorithm=greedy,hungarian", "--vary",
                          "formation.spacing=1,2", out=tmp_path / "out")["runs"]
    assert list(result.runs["state_hash"]) == [run["metrics"]["state_hash"] for run in runs]
    assert package.load(result.folder).ranking.equals(result.ranking) and len(result.ranking) == 4
    trajectory = result.trajectories(result.runs["run_id"][0])
    walked = np.hypot(*trajectory.groupby("unit")[["x", "y"]].diff().dropna().to_numpy().T).sum()
    assert walked == pytest.approx(runs[0]["metrics"]["total_distance"])


def test_a_race_shows_itself_and_keeps_names_as_text():
    name = "a|b_$x$ <i>&"
    result = package.race(SCENARIO, contenders={name: {"unit_types.default.speed": 2}, "quick": {}}, progress=False)
    assert result.decided and result.choice == "quick" and repr(result).startswith("Ship quick")
    assert r"a\textbar{}b\_\$x\$ \textless{}i\textgreater{}\&" in result.to_latex()
    assert r"a\|b\_\$x\$ \<i\>\&" in result.to_markdown()
    assert "<i>" not in result._repr_html_() and "$x$" not in result._repr_html_()
    import matplotlib
    before = dict(matplotlib.rcParams)
    assert result.figures()["differences"]._repr_png_().startswith(b"\x89PNG")
    assert dict(matplotlib.rcParams) == before


def test_a_gate_a_score_and_an_explanation(tmp_path):
    before = package.sweep(SCENARIO, seeds=8, vary={"formation.shape": ["grid"]}, trace=True)
    slower = package.sweep(SCENARIO, seeds=8, vary={"formation.shape": ["grid"]}, set={"unit_types.default.speed": 2})
    assert package.gate(before, before, no_times=True) and not package.gate(before, slower, no_times=True)
    scored = package.score(before.folder / "traces" / before.runs["run_id"][0])
    assert scored.runs["total_distance"][0] == pytest.approx(before.runs["total_distance"][0])
    explanation = package.explain(before)
    assert explanation.parts.sum() == pytest.approx(explanation.delay) and len(explanation.worst_runs) == 8


def test_bad_input_raises_the_programs_message_and_leaves_nothing(tmp_path):
    with pytest.raises(ValueError, match='formation.shape.*"stra".*"star"'):
        package.sweep({**SCENARIO, "formation": {"shape": "stra"}})
    assert not list(tmp_path.glob("results/*"))


def test_an_interrupt_leaves_a_sweep_that_can_be_resumed(tmp_path):
    code = ("import muster\ntry: muster.sweep('demo', seeds=5000, out='out')\n"
            "except KeyboardInterrupt: print('stopped')")
    with subprocess.Popen([sys.executable, "-c", code], env={**os.environ, "PYTHONPATH": SCRIPTS.parent / "python"},
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not (tmp_path / "out/journal.jsonl").exists():
            time.sleep(0.02)
        process.send_signal(signal.SIGINT)
        printed, messages = process.communicate(timeout=120)
    assert printed == "stopped\n" and "--resume" in messages
    assert json.loads((tmp_path / "out/runs.json").read_text())["complete"] is False


@pytest.mark.parametrize("name", ["demo", "skirmish", "random-orders", "changing-ground", "tiles-crossroads"])
def test_a_simulation_ends_as_the_command_does(muster, name):
    simulation = package.Simulation(name)
    simulation.step(40)
    twin = simulation.copy()
    assert simulation.metrics["ticks_run"] == 40
    expected = json.loads(muster("run", name, "--json").stdout)
    for own in simulation, twin:
        own.run()
        assert own.state_hash == expected["state_hash"]
        assert all(value == expected[metric] for metric, value in own.metrics.items() if not metric.endswith("_ms"))


def test_a_game_of_orders_units_and_walls_has_the_same_metrics_whenever_they_are_first_read(tmp_path):
    def play(simulation):
        simulation.step(20)
        assert simulation.add_unit("a", np.array([3.0, 3.0])) == 12
        simulation.remove_unit(np.int64(0))
        simulation.set_terrain([20, 2, 2, 2])
        simulation.give({"units": np.arange(1, 7), "goal": (5, 12), "formation": {"shape": "line"}})
        simulation.run()
        return {name: value for name, value in simulation.metrics.items() if not name.endswith("_ms")}

    early, late = package.Simulation(SCENARIO), package.Simulation(SCENARIO)
    start = early.positions
    kept = start.copy()
    assert early.metrics["total_distance"] == 0
    assert play(early) == play(late)
    assert late.metrics["arrived"] == 12 and late.weights[2, 20] == 255 and not late.alive[0]
    assert np.abs(late.positions[1:7] - (5, 12)).max() < 5 < late.positions[7:, 0].min() - 15
    del early
    assert (start == kept).all()


@pytest.mark.parametrize("misuse, hint", [
    (lambda game: game.give({"group": "b", "goal": [3, 3]}), "group"),
    (lambda game: game.give({"group": "a", "goal": [float("nan"), 3]}), "order"),
    (lambda game: game.give({"group": "a", "gaol": [3, 3]}), '"goal"'),
    (lambda game: game.give({"units": [99], "goal": [3, 3]}), "99"),
    (lambda game: game.give([1]), "order"),
    (lambda game: game.add_unit("a", (float("nan"), 1)), "positions"),
    (lambda game: game.remove_unit(-1), "-1"),
    (lambda game: game.set_terrain([1, 1, 2, 2], 300), "300"),
    (lambda game: game.step(-1), "negative"),
    (lambda game: package.Simulation({"name": HOSTILE}), "map"),
    (lambda game: package.Simulation("dmeo"), '"demo"')])
def test_misuse_raises_and_changes_nothing(misuse, hint):
    game, untouched = package.Simulation(SCENARIO), package.Simulation(SCENARIO)
    with pytest.raises(ValueError, match=hint):
        misuse(game)
    for own in game, untouched:
        own.step(5)
    assert game.state_hash == untouched.state_hash


def test_other_threads_go_on_while_it_steps(tmp_path):
    game, seen = package.Simulation(write_scenario(tmp_path)), set()
    stepper = threading.Thread(target=game.step, args=(200_000,))
    stepper.start()
    while stepper.is_alive():
        seen.add((game.tick, game.positions.shape))
    assert game.tick == 200_000 and any(0 < tick < 200_000 for tick, _ in seen)


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (1, 1), (7, 7), (5, 40), (40, 5), (400, 400)])
@pytest.mark.parametrize("maximize", [False, True])
def test_linear_sum_assignment_gives_scipys_answers(shape, maximize):
    random = np.random.default_rng(1)
    reals = random.normal(size=shape)
    holed = np.where((random.random(shape) < 0.2) & ~np.eye(*shape, dtype=bool), np.inf * (1 - 2 * maximize), reals)
    for costs in reals, reals.T, holed, 1e300 * reals, reals.astype(np.float32):
        ours, theirs = (solve(costs, maximize=maximize)
                        for solve in (package.linear_sum_assignment, scipy.optimize.linear_sum_assignment))
        assert np.array_equal(ours, theirs) and ours[1].dtype == theirs[1].dtype
    for ties in reals > 0, (3 * reals).astype(int):
        assert ties[package.linear_sum_assignment(ties, maximize)].sum() == ties[
            scipy.optimize.linear_sum_assignment(ties, maximize)].sum()


@pytest.mark.parametrize("costs, hint", [([1, 2], "2-D"), ([[np.nan]], "invalid"), ([[-np.inf]], "invalid"),
                                         ([[np.inf, 1], [np.inf, 2]], "infeasible"), ([["a"]], "numbers")])
def test_linear_sum_assignment_refuses_what_scipy_does(costs, hint):
    with pytest.raises(ValueError, match=hint):
        package.linear_sum_assignment(costs)


def test_points_are_assigned_by_any_algorithm_and_cost():
    units, slots = np.random.default_rng(2).random((2, 60, 2))
    squares = np.square(units[:, None] - slots).sum(axis=2)
    best = scipy.optimize.linear_sum_assignment(squares)
    exact = package.assign(units, slots, cost="squared")
    assert (exact.slots == best[1]).all() and exact.cost == pytest.approx(squares[best].sum())
    assert package.assign(units, slots, cost="squared", algorithm="greedy").cost > exact.cost
    assert (package.assign(units, slots[:50]).slots == -1).sum() == 10
    for keys in {"algorithm": "gredy"}, {"cost": "time"}, {"speed": 1}:
        with pytest.raises(ValueError):
            package.assign(units, slots, **keys)
