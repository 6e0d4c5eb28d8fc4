import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import numpy as np
import pytest
from manual import follow
from result_files import exact_rows, read_json, write_scenario

IN_ORDER = "def assign(units, slots, costs):\n    return range(len(units))\n"
FOLLOW = "def move(preferred):\n    return preferred\n"
ALGORITHM, MODEL = "assignment.algorithm", "movement.model"

# Its parameter `fault` chooses what it does wrong.
FAULTY_C = r"""
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include "muster_plugin.h"
static const char* assign(const MusterProblem* problem, int32_t* slot_of) {
  const int fault = problem->parameters[0];
  printf("chatter\n");
  if (problem->costs != NULL) return "it got costs";
  for (int unit = 0; unit < problem->unit_count; ++unit) slot_of[unit] = unit;
  if (fault == 1) abort();
  if (fault == 2) pause();
  if (fault == 3) exit(0);
  if (fault == 4) slot_of[5] = 2;
  return fault == 5 ? "no luck" : NULL;
}
static const char* prepare(const MusterStep* step, void** state) {
  if (*state) return "the state is an earlier run's";
  *state = state;
  return NULL;
}
static const char* move(const MusterStep* step, void** state, MusterVec2* velocities) {
  for (int i = 0; i < step->unit_count; ++i) velocities[i] = step->units[i].preferred;
  return *state ? NULL : "not prepared";
}
const MusterPlugin* muster_plugin(void) {
  static const MusterParameter parameters[] = {{"fault", "Which", 0, 0, 5}};
  static const MusterPlugin plugin = {VERSION, "faulty", NULL, parameters, 1, 1, 0, assign, move, prepare, NULL};
  return &plugin;
}
"""


@pytest.fixture
def python(tmp_path, monkeypatch):
    monkeypatch.setenv("MUSTER_PYTHON", sys.executable)

    def write(text, name="mine.py"):
        (tmp_path / name).write_text(textwrap.dedent(text), encoding="utf-8")
        return tmp_path / name
    return write


@pytest.fixture(scope="module")
def compiled(root, tmp_path_factory):
    def compile_library(text, *flags):
        library = tmp_path_factory.mktemp("library") / "plugin.so"
        subprocess.run(["cc", "-std=c99", "-shared", "-fPIC", f"-I{root / 'core/muster/plugins'}", "-xc", "-", *flags,
                        "-o", library], input=text, encoding="utf-8", check=True)
        return library
    return compile_library


@pytest.fixture(scope="module")
def faulty(compiled):
    return compiled(FAULTY_C, "-DVERSION=MUSTER_PLUGIN_VERSION")


@pytest.fixture(scope="module")
def two_opt(compiled, root):
    return compiled((root / "examples/plugins/two_opt.c").read_text(), "-Wall", "-Wextra", "-pedantic", "-Werror")


@pytest.fixture
def sweep(muster, small, tmp_path):
    """The runs of a sweep with one plug-in."""
    def runs(plugin, *flags, code=0, scenario=small, out="out"):
        return muster.results("sweep", scenario, "--plugin", plugin, "--seeds", 1, *flags, out=tmp_path / out,
                              code=code)["runs"]
    return runs


def hashes(runs):
    return [run["metrics"]["state_hash"] for run in runs]


def assigned(muster, tmp_path, costs, plugin, name):
    np.savetxt(tmp_path / "costs.csv", costs, delimiter=",")
    return json.loads(muster("assign", "--matrix", tmp_path / "costs.csv", "--plugin", plugin, "--algorithm", name,
                             "--gap", "--json").stdout)


def test_scipy_gives_the_hash_of_hungarian(sweep, root, tmp_path):
    plugin = root / "examples/plugins/scipy_lsa.py"
    walled = write_scenario(tmp_path, map={"width": 24, "height": 16, "walls": [[11, 0, 1, 11]]})
    runs = sweep(plugin, "--vary", f"{ALGORITHM}=hungarian,scipy_lsa", "--vary", "formation.slot_count=6,8,11",
                 "--vary", "assignment.cost=distance,squared,path", scenario=walled)
    assert hashes(runs[:9]) == hashes(runs[9:]) and len(set(hashes(runs))) > 3
    assert not any("repeatable" in warning for run in runs for warning in run.get("warnings", []))
    recorded = read_json(tmp_path / "out/runs.json")["plugins"]
    assert recorded == {"scipy_lsa": hashlib.sha256(plugin.read_bytes()).hexdigest()}


def test_the_examples_respect_forbidden_pairs(muster, root, two_opt, tmp_path):
    random = np.random.default_rng(1)
    costs = np.where(random.random((30, 25)) < 0.9, np.inf, random.random((30, 25)))
    assert assigned(muster, tmp_path, costs, root / "examples/plugins/scipy_lsa.py", "scipy_lsa")["assignment_gap"] == \
        pytest.approx(0, abs=1e-12)
    assert assigned(muster, tmp_path, costs, two_opt, "two_opt")["unplaced"] >= 5


def test_the_c_solver_starts_as_greedy_and_ends_uncrossed(sweep, two_opt):
    runs = sweep(two_opt, "--vary", f"{ALGORITHM}=greedy,two_opt", "--vary", "assignment.two_opt.passes=0,100",
                 "--set", "groups.army.count=30", "--set", "ticks=5")
    assert hashes(runs)[0] == hashes(runs)[2] != hashes(runs)[3]
    assert runs[2]["metrics"]["planned_crossings"] > 0 == runs[3]["metrics"]["planned_crossings"]


def test_an_algorithm_gets_positions_costs_seed_and_typed_parameters(sweep, python):
    plugin = python("""
        import numpy as np
        def assign(a, b, c, seed, depth=2, weight=1.0, fast=False, mode="x", limit=None):
            assert np.allclose(c, np.linalg.norm(a[:, None] - b[None], axis=2), rtol=0.2, atol=1)
            c[:] = 0
            raise ValueError(repr((a.shape, b.shape, seed, depth, weight, fast, mode, limit)))
    """)
    runs = sweep(plugin, "--set", f"{ALGORITHM}=mine", "--set", "seed=7", "--set", "formation.slot_count=9",
                 "--set", "assignment.cost=path", "--vary",
                 'assignment.mine={},{"depth": 3, "weight": 2, "fast": true, "mode": "é", "limit": 0.5}', code=3)
    assert "((8, 2), (9, 2), 7, 2, 1.0, False, 'x', None)" in runs[0]["error"]
    assert "((8, 2), (9, 2), 7, 3, 2.0, True, 'é', 0.5)" in runs[1]["error"]


def check_faults(sweep, plugin, key, faults, *flags, sound=0):
    """Each fault fails its own run, and a sound run follows them all."""
    runs = sweep(plugin, "--vary", f"{key}={','.join(map(str, [*faults, sound]))}", "--plugin-timeout", 2, *flags,
                 code=3)
    for run, message in zip(runs, faults.values()):
        assert run["status"] == "failed" and re.search(message, run["error"], re.S), run
    assert runs[-1]["status"] == "ok" and runs[-1]["metrics"]["arrived"] == 8


def test_a_faulty_algorithm_fails_only_its_own_run(sweep, python):
    plugin = python("""
        import os, sys, time
        def assign(units, slots, costs, fault=""):
            print("chatter"), os.write(1, b"more"), sys.stdin.read()
            answer = list(range(8))
            if fault == "twice": answer[5] = 2
            if fault == "nan": answer[3] = float("nan")
            if fault == "half": answer[4] = 4.5
            if fault == "range": answer[6] = 8
            if fault == "short": answer.pop()
            if fault == "none": return
            if fault == "pair": return answer, answer
            if fault == "raise": 1 / 0
            if fault == "exit": sys.exit(0)
            if fault == "crash": os.abort()
            if fault == "hang": time.sleep(1000)
            return iter(answer)
    """)
    check_faults(sweep, plugin, "assignment.mine.fault", {
        "twice": "slot 2 to units 2 and 5", "nan": "unit 3 slot NaN", "half": "unit 4 slot 4.5",
        "range": "unit 6 slot 8", "short": "for 7 units, but there are 8", "none": "returned None", "pair": "returned",
        "raise": r'ZeroDivisionError.*mine\.py", line 13, in assign', "exit": "SystemExit", "crash": "signal 6",
        "hang": "hangs.*--plugin-timeout"}, "--set", f"{ALGORITHM}=mine", sound="sound")


def test_a_faulty_library_fails_only_its_own_run(sweep, faulty):
    check_faults(sweep, faulty, "assignment.faulty.fault",
                 {1: "signal 6", 2: "hangs", 3: "ended with code 0", 4: "units 2 and 5", 5: "no luck"},
                 "--set", f"{ALGORITHM}=faulty")


def test_a_faulty_model_fails_only_its_own_run(sweep, python):
    plugin = python("""
        def move(preferred, tick, fault=0):
            if tick == 9 and fault: preferred[3] = [None, float("nan"), float("inf"), (3.01, 0), 0][fault]
            return preferred[1:] if fault == 4 else preferred
    """)
    check_faults(sweep, plugin, "movement.mine.fault", {
        1: "unit 3 .*NaN, at tick 9", 2: "unit 3 a speed of inf", 3: "unit 3 a speed of 3.01, over its top speed of 3",
        4: "for 7 units"}, "--set", f"{MODEL}=mine")


def test_a_forbidden_pair_is_refused(muster, python, tmp_path):
    (tmp_path / "costs.csv").write_text("1,2\n3,inf\n")
    done = muster("assign", "--matrix", tmp_path / "costs.csv", "--plugin", python(IN_ORDER), "--algorithm", "mine",
                  code=3)
    assert "unit 1 slot 1, which is forbidden" in done.stderr


def test_printing_stays_out_of_the_output(muster, faulty, tmp_path):
    (tmp_path / "costs.csv").write_text("1,2\n3,4\n")
    done = muster("assign", "--matrix", tmp_path / "costs.csv", "--plugin", faulty, "--algorithm", "faulty", "--json")
    assert json.loads(done.stdout)["assignment"] == [0, 1] and "chatter" in done.stderr


@pytest.mark.parametrize("key", [ALGORITHM, MODEL])
def test_only_the_unrepeatable_is_reported(sweep, python, key):
    plugin = python("""
        import numpy as np
        def assign(units, slots, seed, seeded=True):
            return np.random.default_rng(seed if seeded else None).permutation(len(slots))
        def move(preferred, state, seed, seeded=True):
            return preferred * state.setdefault("random", np.random.default_rng(seed if seeded else None)).random()
    """)
    runs = sweep(plugin, "--set", f"{key}=mine", "--set", "ticks=20", "--set", "groups.army.count=20",
                 "--vary", f"{key.split('.')[0]}.mine.seeded=false,true")
    assert ["not repeatable" in str(run.get("warnings")) for run in runs] == [True, False]


def test_one_process_serves_all_runs_and_its_start_is_not_timed(sweep, python, tmp_path):
    plugin = python(f"""
        import os, time
        time.sleep(0.5)
        def assign(units, slots, costs, pause=0.0):
            with open({str(tmp_path / "pids")!r}, "a") as file:
                print(os.getpid(), costs is None, file=file)
            time.sleep(pause)
            return range(len(units))
    """)
    quick, slow = sweep(plugin, "--set", f"{ALGORITHM}=mine", "--set", "ticks=1",
                        "--vary", "assignment.mine.pause=0,0.3")
    assert quick["metrics"]["run_ms"] < 300 <= slow["metrics"]["assignment_ms"]
    assert len(set((tmp_path / "pids").read_text().splitlines())) == 1


def test_costs_are_built_only_for_who_reads_them(sweep, python):
    evaluated = [sweep(python(text), "--set", f"{ALGORITHM}=mine", "--force")[0]["metrics"]["work_costs_evaluated"]
                 for text in (IN_ORDER, IN_ORDER.replace("len(units)", "len([costs[i] for i in range(8)])"))]
    assert evaluated == [0, 64]


def test_python_and_c_move_alike_and_round_walls(sweep, python, faulty, tmp_path):
    walled = write_scenario(tmp_path, map={"width": 24, "height": 16, "walls": [[11, 0, 1, 11]]})
    runs = sweep(python(FOLLOW), "--plugin", faulty, "--vary", f"{MODEL}=mine,faulty", "--vary", "dt=0.05,0.5",
                 scenario=walled)
    assert hashes(runs[:2]) == hashes(runs[2:])
    for metrics in (run["metrics"] for run in runs):
        assert metrics["arrived"] == 8 and metrics["settle_tick"] < 400 and metrics["wall_penetration"] < 1e-6


def test_a_model_cannot_drive_into_a_wall(sweep, python, tmp_path):
    plugin = python("def move(top_speeds):\n    return top_speeds[:, None] * [1, 0]\n")
    walled = write_scenario(tmp_path, ticks=100, map={"width": 24, "height": 16, "walls": [[11, 0, 1, 14]]})
    metrics = sweep(plugin, "--set", f"{MODEL}=mine", scenario=walled)[0]["metrics"]
    assert metrics["arrived"] == 0 and metrics["total_distance"] > 8 and metrics["wall_penetration"] < 1e-6


def test_a_model_is_held_to_inertia_and_slowed_by_terrain(sweep, python, tmp_path):
    plugin = python("""
        import numpy as np
        def move(preferred, velocities, accelerations, top_speeds, dt, state):
            assert accelerations.tolist() == [2] and top_speeds.tolist() == [3 / 2]
            assert np.linalg.norm(velocities - state.get("before", 0)) <= 2 * dt * 1.001
            state["before"] = velocities
            return preferred
    """)
    (tmp_path / "mud.csv").write_text(("2," * 23 + "2\n") * 16)
    scenario = write_scenario(tmp_path, map={"file": "mud.csv"}, unit_types={"default": {"acceleration": 2}},
                              groups=[{"name": "army", "spawn": {"positions": [[5, 8]]}}],
                              movement={"model": "mine", "terrain_slows": True}, dt=0.05)
    metrics = sweep(plugin, "--set", f"{ALGORITHM}=greedy", scenario=scenario)[0]["metrics"]
    assert metrics["arrived"] == 1 and 12 / 1.5 < metrics["settle_tick"] * 0.05 < 12 / 1.5 + 2


def test_a_model_sees_changing_walls_other_models_and_its_own_parameters(sweep, python, tmp_path):
    plugin = python(f"""
        def prepare(walls, state):
            state["walls"] = int(walls.sum())
        def move(preferred, ids, yours, walls, tick, state, tag=0):
            assert walls.shape == (1, 16, 24) and walls[0, 1, 3] and not walls[0, 3, 1]
            if tick in (0, 9):
                with open({str(tmp_path / "seen")!r}, "a") as file:
                    print(tick, tag, len(ids), ids[yours].tolist(), state["walls"], file=file)
            return preferred
    """)
    moves = {"a": {"model": "mine"}, "b": {"model": "mine", "mine": {"tag": 1}}, "c": {"model": "orca"}}
    scenario = write_scenario(
        tmp_path, ticks=10, map={"width": 24, "height": 16, "walls": [[3, 1, 1, 1]]},
        groups=[{"name": name, "count": 2, "spawn": {"around": [5, 8]}, "movement": moves[name]} for name in moves],
        orders=[{"group": name, "goal": [17, 8]} for name in moves],
        events=[{"tick": 2, "type": "set_terrain", "rect": [20, 0, 2, 2], "weight": 255},
                {"tick": 3, "type": "remove_units", "group": "c", "count": 1}])
    sweep(plugin, "--set", f"{ALGORITHM}=greedy", scenario=scenario)
    assert set((tmp_path / "seen").read_text().splitlines()) == {"0 0 6 [0, 1] 1", "0 1 6 [2, 3] 1", "9 0 5 [0, 1] 5",
                                                                 "9 1 5 [2, 3] 5"}


def test_jobs_shards_plans_and_resume_agree_and_mix_no_builds(muster, small, two_opt, tmp_path):
    plugin = tmp_path / "copy.so"
    plugin.write_bytes(two_opt.read_bytes())
    flags = ["--plugin", plugin, "--vary", f"{ALGORITHM}=greedy,two_opt", "--seeds", 3]
    muster("sweep", small, *flags, "--out", tmp_path / "whole")
    muster("sweep", small, *flags, "--jobs", 2, "--threads", 2, "--out", tmp_path / "jobs")
    muster("sweep", small, *flags, "--save-plan", tmp_path / "plan.json")
    planned = ["sweep", "--plan", tmp_path / "plan.json"]
    assert "--plugin" in muster(*planned, "--out", tmp_path / "none", code=2).stderr
    for shard in (1, 2):
        muster(*planned, "--plugin", plugin, "--shard", f"{shard}/2", "--out", tmp_path / str(shard))
    muster("merge", tmp_path / "1", tmp_path / "2", "--out", tmp_path / "merged")
    assert exact_rows(tmp_path / "whole") == exact_rows(tmp_path / "jobs") == exact_rows(tmp_path / "merged")
    muster("sweep", small, *flags, "--resume", "--out", tmp_path / "whole")
    plugin.write_bytes(two_opt.read_bytes() + b"another build")
    assert "another build" in muster("sweep", small, *flags, "--resume", "--out", tmp_path / "whole", code=2).stderr
    muster("sweep", small, *flags, "--shard", "2/2", "--out", tmp_path / "other")
    assert "another build" in muster("merge", "1", "other", "--out", "mixed", code=2, cwd=tmp_path).stderr


def test_a_plugin_races_on_maps_and_is_missed_if_unused(muster, small, two_opt, tmp_path):
    (tmp_path / "field.csv").write_text(("1," * 39 + "1\n") * 40)
    flags = ["sweep", "field.csv", "--plugin", two_opt, "--units", 6, "--seeds", 2,
             "--set", "assignment.two_opt.passes=3"]
    done = muster(*flags, "--vary", f"{ALGORITHM}=all", "--out", "all", cwd=tmp_path)
    ranked = [entry["params"][ALGORITHM] for entry in read_json(tmp_path / "all/summary.json")["ranking"]]
    assert "two_opt" in ranked and "no run uses" not in done.stderr
    assert "no run uses" in muster("run", small, "--plugin", two_opt, cwd=tmp_path).stderr


def test_a_parameter_may_be_named_like_a_key_of_another_type(sweep, python):
    plugin = python("def assign(units, slots, name=0, depth='x'):\n    raise ValueError(repr((name, depth)))\n")
    run, = sweep(plugin, "--set", f"{ALGORITHM}=mine", "--set", "assignment.mine.name=1",
                 "--set", "assignment.mine.depth=2", code=3)
    assert "(1, '2')" in run["error"]


def test_list_validate_and_schema_know_a_plugin(muster, small, two_opt):
    assert "exchanges between pairs" in muster("list", "algorithms", "--plugin", two_opt).stdout
    assert "assignment.other.passes" in muster("list", "keys", "--plugin", f"other={two_opt}").stdout
    assert "passes" in muster("schema", "--plugin", two_opt).stdout
    chosen = ["validate", small, "--set", f"{ALGORITHM}=two_opt"]
    muster(*chosen, code=2)
    muster(*chosen, "--plugin", two_opt)
    assert "passes" in muster(*chosen, "--plugin", two_opt, "--set", "assignment.two_opt.passes=-1", code=2).stderr


@pytest.mark.parametrize("name, text, message", [
    ("mine.py", "def assign(:", "SyntaxError"),
    ("mine.py", "import no_such_module", "no module no_such_module"),
    ("mine.py", "x = 1", "no function `assign`"),
    ("mine.py", "def move(postions): pass", "takes postions.*positions"),
    ("Greedy.py", IN_ORDER, "is taken.*NAME=FILE"),
    ("cost.py", IN_ORDER.replace("costs)", "costs, depth=1)"), "is taken"),
    ("a.b.py", IN_ORDER, "NAME=FILE"),
    ("mine.so", "no library", "mine.so"),
])
def test_what_cannot_be_loaded_is_bad_input(muster, python, name, text, message):
    assert re.search(message, muster("list", "--plugin", python(text, name), code=2).stderr)


def test_a_library_must_have_the_entry_and_the_version(muster, compiled):
    assert "version 99" in muster("list", "--plugin", compiled(FAULTY_C, "-DVERSION=99"), code=2).stderr
    assert "exports no function" in muster("list", "--plugin", compiled("int other;"), code=2).stderr
    assert "no such file" in muster("list", "--plugin", "absent.so", code=2).stderr


def test_only_python_plugins_need_python(muster, small, python, two_opt, tmp_path):
    bare = {"env": {"PATH": str(tmp_path)}, "cwd": tmp_path}
    muster("run", small, "--plugin", two_opt, "--set", f"{ALGORITHM}=two_opt", **bare)
    assert "needs Python" in muster("run", small, "--plugin", python(IN_ORDER), code=2, **bare).stderr


def test_only_the_command_line_loads_code(muster, python, tmp_path):
    marks = f"open({str(tmp_path / 'loaded')!r}, 'w')\n" + IN_ORDER
    plugin = python(marks)
    for changes in ({"plugin": str(plugin)}, {"plugins": [str(plugin)]}, {"assignment": {"algorithm": "mine.py"}}):
        muster("run", write_scenario(tmp_path, **changes), code=2, cwd=tmp_path)
    python(marks, "dis.py")
    (tmp_path / "elsewhere").mkdir()
    muster("list", "--plugin", python(IN_ORDER, "elsewhere/mine.py"), cwd=tmp_path)
    assert not (tmp_path / "loaded").exists()


def is_running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rsplit(")", 1)[1].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def test_a_hanging_plugin_ends_with_muster(muster, small, python, tmp_path):
    plugin = python("""
        import os
        def assign(units, slots, costs):
            print(os.getpid())
            while True: pass
    """)
    with subprocess.Popen([os.fspath(muster), "run", small, "--plugin", plugin, "--set", f"{ALGORITHM}=mine"],
                          cwd=tmp_path, stderr=subprocess.PIPE) as process:
        host = int(process.stderr.readline())
        process.kill()
    deadline = time.monotonic() + 60
    while is_running(host):
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_the_gate_compares_two_builds(muster, compiled, two_opt, root, tmp_path):
    source = (root / "examples/plugins/two_opt.c").read_text()
    worse = compiled(source.replace('pairs", 100,', 'pairs", 0,'))
    scenario = write_scenario(tmp_path, groups=[{"name": "army", "count": 30, "spawn": {"around": [5, 8]}}])
    flags = ["--ab", scenario, "--rounds", 3, "--seeds", 4, "--no-times"]
    muster("gate", two_opt, two_opt, *flags, "--strict")
    report = muster("gate", two_opt, worse, *flags, code=1).stdout
    assert "planned_crossings" in report
    muster(*shlex.split(re.search(r"muster (run .*--trace)", report)[1]), cwd=tmp_path)
    assert "no run would use it" in muster("gate", two_opt, worse, *flags, "--set", f"{ALGORITHM}=ease", code=2).stderr
    assert "one of each" in muster("gate", muster, worse, *flags, code=2).stderr
    muster("gate", muster, muster, *flags, "--plugin", two_opt, "--set", f"{ALGORITHM}=two_opt")
    for name, plugin in (("before", two_opt), ("after", worse)):
        muster("sweep", scenario, "--plugin", plugin, "--set", f"{ALGORITHM}=two_opt", "--out", tmp_path / name)
    assert "--plugin two_opt=FILE" in muster("gate", "before", "after", "--no-times", code=1, cwd=tmp_path).stdout


def test_the_manual_can_be_followed(muster, root, tmp_path):
    if not any(Path(folder, "include/recastnavigation").is_dir() for folder in ("/usr", "/usr/local")):
        pytest.skip("Recast is not installed")
    printed = follow(root / "docs/own-code.md", tmp_path, muster, root)
    assert "not repeatable" not in printed
    assert "mine" in (tmp_path / "results/race/summary.md").read_text() and (tmp_path / "report/gate.md").exists()
    assert "Mine is worse." in printed and "wall_penetration" in printed
    subprocess.run([sys.executable, root / "scripts/muster-plot", "trails", "results/mine", "--format", "png"],
                   cwd=tmp_path, check=True)
    assert list(tmp_path.glob("results/mine/**/trails*.png"))
    for run in read_json(tmp_path / "results/detour/runs.json")["runs"]:
        assert run["metrics"]["arrived"] >= 95 and run["metrics"]["max_overlap"] < 0.7
    walled = write_scenario(tmp_path, map={"width": 40, "height": 16, "walls": [[11, 0, 1, 13], [11, 14, 1, 2]]},
                            ticks=900, formation={"spacing": 2}, orders=[{"group": "army", "goal": [34, 6]}],
                            events=[{"tick": 20, "type": "set_terrain", "rect": [20, 3, 1, 13], "weight": 255}])
    for run in muster.results("sweep", walled, "--plugin", tmp_path / "detour/detour_crowd.so", "--seeds", 2,
                              "--set", f"{MODEL}=detour_crowd", "--vary", "movement.detour_crowd.own_paths=0,1",
                              out=tmp_path / "walled")["runs"]:
        assert run["metrics"]["arrived"] == 8 and run["metrics"]["settle_tick"] < 900


def test_the_c_model_brings_all_home(muster, compiled, root, small):
    source = (root / "examples/plugins/give_way.c").read_text()
    library = compiled(source, "-Wall", "-Wextra", "-pedantic", "-Werror", "-lm")
    metrics = json.loads(muster("run", small, "--json", "--plugin", library, "--set", f"{MODEL}=give_way").stdout)
    assert metrics["arrived"] == 8 and metrics["ticks_run"] < 400


def test_a_model_that_never_quite_rests_settles(muster, small, tmp_path):
    (tmp_path / "restless.py").write_text("def move(preferred):\n    return 0.99 * preferred + 0.001\n")
    done = muster("run", small, "--json", "--plugin", tmp_path / "restless.py", "--set", f"{MODEL}=restless")
    assert json.loads(done.stdout)["ticks_run"] < 400
