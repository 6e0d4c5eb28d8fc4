"""`muster score` and `muster export`."""

import json
import random
import shutil

import numpy as np
import pytest
from result_files import read_csv, read_json, write_scenario
from scipy.spatial.distance import pdist

SHOWN = 20  # Metrics that a log with a map and slots shows, at least.
WALLED = {"width": 24, "height": 16, "walls": [[11, 0, 1, 6], [11, 9, 1, 7]]}


@pytest.fixture
def score(muster, tmp_path):
    """Scores a text or a file, and returns the metrics that have a value."""
    def run(log, *words, code=0):
        if isinstance(log, str):
            log = written(tmp_path / "log.csv", log)
        done = muster("score", log, *words, "--out", tmp_path / "scored", "--force", code=code)
        return done.stderr if code else shown(read_json(tmp_path / "scored/runs.json")["runs"][0])
    return run


def written(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return path


def shown(run):
    return {name: value for name, value in run["metrics"].items() if value is not None}


def table(header, rows, separator=","):
    return "".join(f"{line}\n" for line in [header, *(separator.join(map(str, row)) for row in rows)] if line)


@pytest.fixture(scope="module")
def traced(muster, tmp_path_factory):
    """The metrics of a run through a door, its trace, and the trace's rows."""
    folder = tmp_path_factory.mktemp("traced")
    (run,) = muster.results("run", write_scenario(folder, map=WALLED), "--trace", out=folder / "out")["runs"]
    trace = folder / "out/traces" / run["run_id"]
    rows = [(int(row["tick"]), int(row["unit"]), float(row["x"]), float(row["y"]))
            for row in read_csv(trace / "trajectory.csv")]
    return run["metrics"], trace, rows


@pytest.mark.parametrize("changes", [
    {"map": WALLED, "movement": {"model": "steering"}, "dt": 0.04, "arrival_radius": 0.3, "seed": 9},
    {"map": WALLED, "movement": {"model": "tiles"}, "ticks": 70},
    {"orders": [{"tick": 5, "group": "army", "goal": [17, 8]}, {"tick": 60, "group": "army", "goal": [6, 5]}]},
    {"events": [{"tick": 20, "type": "set_terrain", "rect": [12, 5, 2, 6]},
                {"tick": 30, "type": "remove_units", "group": "army", "count": 2}]},
    {"unit_types": {"default": {"ghost": True, "mobility": "jumper"}},
     "events": [{"tick": 3, "type": "set_terrain", "rect": [12, 0, 1, 16], "surface": "low_wall"}]},
])
def test_a_trace_gives_the_metrics_of_its_run(muster, score, tmp_path, changes):
    (run,) = muster.results("run", write_scenario(tmp_path, **changes), "--trace", out=tmp_path / "run")["runs"]
    scored = score(tmp_path / "run/traces" / run["run_id"])
    assert len(scored) >= SHOWN - 3
    assert scored == {name: run["metrics"][name] for name in scored}
    assert ("settle_tick" in scored) == (run["metrics"]["settle_tick"] is not None)
    assert read_json(tmp_path / "scored/runs.json")["runs"][0]["seed"] == run["seed"]


def test_a_bare_trajectory_does_too(score, traced, tmp_path):
    metrics, trace, _ = traced
    shutil.copy(trace / "trajectory.csv", tmp_path)
    scored = score(tmp_path / "trajectory.csv",
                   "--map", trace / "map.csv", "--slots", trace / "units.csv", "--dt", 0.05, "--radius", 0.35)
    assert len(scored) >= SHOWN
    assert scored.pop("detour_ratio") == pytest.approx(metrics["detour_ratio"], rel=0.01)
    assert scored == {name: metrics[name] for name in scored}


STYLES = {
    "names, shuffled": (lambda rows: table("Agent Name;Pos.X;Pos.Y;Frame No", random.Random(1).sample(
        [(f"u{u}", str(x).replace(".", ","), str(y).replace(".", ","), t + 700) for t, u, x, y in rows], len(rows)),
        ";"), []),
    "seconds": (lambda rows: table("time\tid\tx\tz", [(f"{t / 20:.2f}", u, x, y) for t, u, x, y in rows], "\t"), []),
    "height in y": (lambda rows: table("time_ms,entityId,x,y,z,vel_x",
                                       [(t * 50, f"{u}.0", x, t % 2 / 9, y, 3) for t, u, x, y in rows]), []),
    "height in z": (lambda rows: table("A title\n\n,step,time,unit,x,y,z",
                                       [(0, t, t / 20, u, x, y, 1) for t, u, x, y in rows]), []),
    "world units": (lambda rows: table("tick unit x y",
                                       [(t, u, x * 32 - 64, 128 - y * 32) for t, u, x, y in rows], "  "),
                    ["--scale", "32,-32", "--origin=-64,128"]),
    "no header": (lambda rows: table("", [(u, "a", t, x, y) for t, u, x, y in rows], "|"),
                  ["--columns", "id,_,frame,x,y"]),
    "PeTrack": (lambda rows: table("# PeTrack project: a.pet\n# framerate: 20 fps\n# id frame x/cm y/cm z/cm",
                                   sorted((u + 1, t, x * 100, y * 100, 170 + 900 * u) for t, u, x, y in rows), " "),
                []),
}


@pytest.mark.parametrize("style", STYLES)
def test_logs_as_people_write_them(score, traced, style):
    metrics, trace, rows = traced
    write, words = STYLES[style]
    scored = score(write(rows), "--map", trace / "map.csv", *words)
    assert "wall_penetration" in scored and "arrived" not in scored and "run_ms" not in scored
    assert scored == pytest.approx({name: metrics[name] for name in scored}, abs=1e-9)


@pytest.mark.parametrize("encoding, end", [("utf-8-sig", "\r\n"), ("utf-16", "\n"), ("cp1252", "\r")])
def test_a_log_of_several_chunks(score, tmp_path, encoding, end):
    text = table("tick,unit,x,y,note", [(t, "é" + u, t / 4, len(u), "-" * 900) for t in range(1300) for u in ("", "e")])
    scored = score(written(tmp_path / "long.csv", text.replace("\n", end), encoding))
    assert (scored["units"], scored["total_distance"]) == (2, 2 * 1299 / 4)
    damaged = written(tmp_path / "long.csv", (text + "1300,é,1,far\n").replace("\n", end), encoding)
    assert 'line 2602: "far"' in score(damaged, code=2)


def test_uneven_steps_and_units_that_come_and_go_match_brute_force(score):
    chance = np.random.default_rng(3)
    times = np.cumsum(chance.uniform(0.01, 0.2, 60))
    places = np.cumsum(chance.normal(0, 0.1, (60, 12, 2)), axis=0) + chance.uniform(-2, 2, (12, 2))
    lives = [(0, 60), (0, 60), *(sorted(chance.choice(61, 2, replace=False)) for _ in range(10))]
    present = np.array([[first <= frame < end for first, end in lives] for frame in range(60)])
    rows = [(times[frame], unit, *places[frame, unit]) for frame, unit in np.argwhere(present)]
    scored = score(table("t,id,x,y", rows), "--radius", 0.4)
    depths = [1 - pdist(places[frame, present[frame]]) / 0.8 for frame in range(1, 60)]
    pairs = [np.sum(depth > 0.01) for depth in depths]
    strides = np.linalg.norm(np.diff(places, axis=0), axis=2)[present[1:] & present[:-1]]
    expected = {"units": 12, "survivors": present[-1].sum(), "total_distance": strides.sum(),
                "max_overlap": np.concatenate(depths).max(), "overlapping_pairs": max(pairs),
                "overlap_time": np.diff(times) @ pairs}
    assert max(pairs) > 1 and {name: scored[name] for name in expected} == pytest.approx(expected)


def test_arrival_follows_the_real_times(score, tmp_path):
    slots = written(tmp_path / "slots.csv", "unit,goal_x,goal_y\nb,3,5\na,3,0\nc,9,9\n")
    times = [10, 10.5, 12, 12.1, 20]
    log = table("time,unit,x,y", [row for t, a, b in zip(times, [0, 1, 3, 3, 3], [0, 3, 2, 3, 3])
                                  for row in [(t, "a", a, 0), (t, "b", b, 5), (t, "c", 0, 9)]])
    scored = score(log, "--slots", slots, "--dt", 0.1)
    expected = {"arrived": 2, "stuck": 1, "mean_arrival_time": 2.05, "ticks_run": 100, "detour_ratio": 8 / 6,
                "planned_distance": 15}
    assert {name: scored[name] for name in expected} == pytest.approx(expected) and "settle_tick" not in scored
    assert score(log, "--slots", written(slots, "unit,x,y\nb,3,5\na,3,0\n"), "--dt", 0.1)["settle_tick"] == 21


def test_slots_that_are_anyones(score, tmp_path):
    log = "tick,unit,x,y\n0,a,0,0\n0,b,0,2\n1,a,4,2\n1,b,4,0\n"
    own = written(tmp_path / "own.csv", "unit,x,y\na,4,0\nb,4,2\n")
    assert score(log, "--slots", own)["arrived"] == 0
    for words in [own, "--any-slot"], [written(tmp_path / "bare.csv", "4,0\n4,2\n")]:
        scored = score(log, "--slots", *words)
        assert (scored["arrived"], scored["planned_crossings"]) == (2, 1)
    scored = score(log, "--slots", written(tmp_path / "far.csv", "x,y\n4,0\n9,9\n"))
    assert scored["arrived"] == 1 and "planned_distance" not in scored


def test_gaps_in_a_units_rows(score):
    def log(seen):
        """`b` walks through `a` at tick 10."""
        return table("tick,unit,x,y", [(t, "a", 10, 0) for t in range(21)] + [(t, "b", t, 0) for t in seen])

    assert score(log(set(range(21)) - {10}))["max_overlap"] == 1
    away = score(log(set(range(21)) - set(range(7, 14))))
    assert (away["max_overlap"], away["total_distance"], away["survivors"]) == (0, 20, 2)
    assert score(log(range(5)))["survivors"] == 1 and score(log(range(5)), "--stay")["survivors"] == 2


def test_units_with_clocks_of_their_own_are_interpolated(score):
    # They pass at 0.5 cells, at a moment that is in neither's log.
    rows = [(t + lag, unit, sign * (t + lag - 5.03), side) for t in np.arange(0, 10, 0.1)
            for unit, lag, sign, side in [("a", 0, 1, 0), ("b", 0.02, -1, 0.5), ("c", 0.05, 1, 9)]]
    scored = score(table("time,unit,x,y", rows), "--radius", 0.5)
    assert scored["max_overlap"] == pytest.approx(0.5, abs=0.01)
    assert (scored["survivors"], scored["total_distance"]) == (3, pytest.approx(3 * 9.9))


@pytest.mark.parametrize("text", [
    "Agent 0: (0,0)->(0,1)->(0,2)->(0,3)->\nAgent 1: (1,3)->(1,2)->\n",
    "Agent 0: 0->1->2->3->\nAgent 1: 7->6->\n",
    "agents=2\nsolved=1\nstarts=(0,0),(3,1),\ngoals=(3,0),(2,1),\nsolution=\n"
    "0:(0,0),(3,1),\n1:(1,0),(2,1),\n2:(2,0),(2,1),\n3:(3,0),(2,1),\n",
    "statistics:\n  cost: 4\nschedule:\n  agent0:\n"
    + "".join(f"    - x: {t}\n      y: 0\n      t: {t}\n" for t in range(4))
    + "  agent1:\n    - {t: 0, x: 3, y: 1}\n    - {t: 1, x: 2, y: 1}\n",
])
def test_paths_of_mapf_solvers(score, tmp_path, text):
    grid = written(tmp_path / "a.map", "type octile\nheight 2\nwidth 4\nmap\n....\n@@..\n")
    scored = score(text, "--map", grid)
    expected = {"arrived": 2, "settle_tick": 3, "mean_arrival_time": 2, "total_distance": 4, "wall_penetration": 0}
    assert {name: scored[name] for name in expected} == expected


@pytest.mark.parametrize("text, words, hint", [
    ("", [], "no header"),
    ("0,1,2,3\n", [], "--columns frame,id,x,y"),
    ("tick,unit,x,y\n", [], "no positions"),
    ("tick,unit,x,y\n0,a,1,nan\n", [], 'line 2: "nan" in the column "y"'),
    ("tick,unit,x,y\n0,a,1,5,2,5\n", [], "line 2: has 6 cells"),
    ("tick,unit,x,y\n0,a,1,1\n1,a,1", [], "line 3: ends before"),
    ("tick,unit,x,y\n0,a,1,1\n0,a,1,2\n", [], '"a" is in two places at tick 0'),
    ("tick,unit,x,pos_x,y\n0,a,1,1,1\n", [], "could both be x"),
    ("tick,time,unit,x,y\n0,5,a,1,1\n1,4,a,1,1\n", [], "time falls at tick 1"),
    ("tick,unit,x,y\n0,a,1,1\n", ["--scale", "0"], "other than 0"),
    ("tick,unit,x,y\n0,a,1,1\n", ["--columns", "x,y"], "name tick or time"),
    ("tick,unit,x,y\n0,a,100,1\n", ["--map", "MAP"], "off the map"),
    ("tick,unit,x,y\n0,a,1,1\n", ["--slots", "SLOTS"], "use the same names"),
    ("Agent 0: (0,0)->(0,", [], "is the file whole"),
])
def test_a_bad_log_is_explained_and_replaces_nothing(score, traced, tmp_path, text, words, hint):
    score("tick,unit,x,y\n0,a,1,1\n")
    before = sorted((tmp_path / "scored").rglob("*"))
    files = {"MAP": traced[1] / "map.csv", "SLOTS": traced[1] / "units.csv"}
    assert hint in score(text, *(files.get(word, word) for word in words), code=2)
    assert sorted((tmp_path / "scored").rglob("*")) == before


def test_results_that_hold_the_log_are_not_replaced(muster, traced):
    trace = traced[1]
    assert "is an input" in muster("score", trace, "--out", trace.parents[1], "--force", code=2).stderr


def test_several_logs_are_seeds(muster, tmp_path):
    def seeds(names, *words):
        logs = [written(tmp_path / name, f"tick,unit,x,y\n0,a,0,0\n1,a,{len(name)},0\n") for name in names]
        runs = muster.results("score", *logs, *words, "--force", out=tmp_path / "out")["runs"]
        return {run["seed"]: run["metrics"]["total_distance"] for run in runs}

    assert seeds(["bb.csv", "a.csv"]) == {1: 6, 2: 5}
    assert seeds(["seed10.csv", "seed2.csv"]) == {10: 10, 2: 9}
    assert seeds(["seed10.csv", "seed2.csv"], "--seed", 5) == {5: 10, 6: 9}


def test_exported_instances_are_those_of_a_sweep_and_pair_with_it(muster, tmp_path):
    scenario = write_scenario(tmp_path, map=WALLED, seed=9)
    muster("export", scenario, "--seeds", 3, "--out", tmp_path / "instances")
    assert "--force" in muster("export", scenario, "--out", tmp_path / "instances", code=2).stderr
    runs = muster.results("sweep", scenario, "--seeds", 3, "--vary", "assignment.algorithm=hungarian", "--trace",
                          out=tmp_path / "sweep")["runs"]
    for run in runs:
        instance, trace = tmp_path / f"instances/seed-{run['seed']}", tmp_path / "sweep/traces" / run["run_id"]
        units = read_csv(instance / "units.csv")
        for name, keys in ("trajectory.csv", ["x", "y"]), ("units.csv", ["slot_x", "slot_y"]):
            assert [[row[key] for key in keys] for row in read_csv(trace / name)[:8]] == [
                [unit[key] for key in keys] for unit in units]
        assert (instance / "map.csv").read_text() == (trace / "map.csv").read_text()
        shutil.copy(trace / "trajectory.csv", instance / "log.csv")
    logs = sorted(tmp_path.glob("instances/*/log.csv"))
    muster("score", *logs, "--out", tmp_path / "mine")
    outcome = json.loads(muster("gate", tmp_path / "sweep", tmp_path / "mine", "--format", "json").stdout)
    assert outcome["compared_runs"] == 3 and len(outcome["checks"]) > 12
    assert {check["verdict"] for check in outcome["checks"]} == {"same"}

    logs[0].write_text(logs[0].read_text() + "9999,0,11.5,1\n")
    muster("score", *logs, "--stay", "--out", tmp_path / "worse")
    report = muster("gate", tmp_path / "mine", tmp_path / "worse", code=1).stdout
    assert "wall_penetration" in report and "muster run" not in report
    assert "state_hash" in muster("gate", tmp_path / "mine", tmp_path / "mine", "--strict", code=1).stdout
