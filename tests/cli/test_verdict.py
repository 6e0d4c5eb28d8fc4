import json
import os
import pty
import shutil
import subprocess
import sys

import numpy as np
import pytest
from result_files import ENDLESS, read_json, write_scenario
from scipy import stats


def summary_of(muster, out, *words, code=0):
    done = muster("sweep", *words, "--out", out, code=code)
    return read_json(out / "summary.json"), done


def test_the_ranking_agrees_with_scipy_and_with_the_terminal(muster, tmp_path):
    path = write_scenario(tmp_path, groups=[], orders=[], ticks=4000, workload={"min_units": 4, "max_units": 30})
    keys = ["assignment.algorithm", "assignment.cost"]
    summary, done = summary_of(muster, tmp_path / "out", path, "--seeds", 12, "--vary", f"{keys[0]}=in_order,hybrid",
                               "--vary", f"{keys[1]}=distance,squared", "--compare", ",".join(keys),
                               "--minimize", "total_distance")
    runs = read_json(tmp_path / "out/runs.json")["runs"]
    first, *others = summary["ranking"]

    def sample(entry, metric):
        return np.array([run["metrics"][metric] for run in runs if run["params"] == entry["params"]], dtype=float)

    means = [stats.gmean(sample(entry, "total_distance")) for entry in summary["ranking"]]
    assert means == sorted(means) and len(means) == 4 and summary["verdict"]["comparisons"] == 6
    for entry in others:
        for metric, shift in [("total_distance", 0), ("planned_crossings", 1)]:
            test = stats.ttest_rel(*(np.log(sample(one, metric) + shift) for one in (entry, first)))
            found = entry["metrics"][metric]
            assert found["shift"] == shift
            assert [found["p_value"], found["ci_low"], found["ci_high"]] == pytest.approx(
                [min(1, 6 * test.pvalue), *np.exp(test.confidence_interval(1 - 0.05 / 6))], rel=1e-7)
        assert (entry["standing"] == "worse") == (entry["metrics"]["total_distance"]["ci_low"] > 1)
    assert " ".join(summary["verdict"]["lines"]) in " ".join(done.stdout.split())


def test_a_requirement_rules_out_and_merge_ranks_anew(muster, small, tmp_path):
    words = [small, "--seeds", 4, "--vary", "unit_types.default.speed=2,3,6", "--require", "ticks_run >= 75"]
    ranking = summary_of(muster, tmp_path / "out", *words)[0]["ranking"]
    assert [(entry["name"], entry["eligible"]) for entry in ranking] == [
        ("speed=3", True), ("speed=2", True), ("speed=6", False)]
    muster("merge", tmp_path / "out", "--maximize", "settle_tick", "-o", tmp_path / "anew")
    assert [entry["name"] for entry in read_json(tmp_path / "anew/summary.json")["ranking"]] == [
        "speed=2", "speed=3", "speed=6"]


def test_other_keys_are_ranked_apart_and_may_decide_the_winner(muster, small, tmp_path):
    words = ["--vary", "orders.0.goal.0=9,20", "--vary", "groups.army.spawn.around.0=4,21"]
    summary, _ = summary_of(muster, tmp_path / "out", small, "--seeds", 5, *words, "--compare", "orders.0.goal.0")
    assert [stratum["winner"] for stratum in summary["verdict"]["strata"]] == ["goal.0=9", "goal.0=20"]
    assert summary["verdict"]["lines"][0] == "The winner depends on groups.army.spawn.around.0."


def test_a_zipped_key_competes_with_its_partner(muster, small, tmp_path):
    words = ["--vary", "formation.shape=grid,line", "--vary", "unit_types.default.speed=2,6"]
    summary, _ = summary_of(muster, tmp_path / "out", small, "--seeds", 4, *words,
                            "--zip", "formation.shape,unit_types.default.speed")
    assert [stratum["winner"] for stratum in summary["verdict"]["strata"]] == ["line + speed=6"]


def test_the_cells_expanded_for_the_cost_path_are_counted(muster, tmp_path):
    path = write_scenario(tmp_path, map={"width": 24, "height": 16, "walls": [[11, 0, 2, 12]]}, ticks=1)
    straight, routed = (json.loads(muster("run", path, "--json", "--set", f"assignment.cost={cost}").stdout)
                        for cost in ("distance", "path"))
    assert routed["work_cells_expanded"] > straight["work_cells_expanded"]


def test_a_variant_cannot_win_by_being_cut_off_or_by_missing_expect(muster, small, tmp_path):
    summary, done = summary_of(muster, tmp_path / "cut", small, "--seeds", 2, "--vary", "ticks=5,400",
                               "--minimize", "total_distance")
    assert [(entry["name"], entry["eligible"]) for entry in summary["ranking"]] == [
        ("ticks=400", True), ("ticks=5", False)]
    assert "nobody arrived" in done.stderr and "raise ticks" in done.stderr
    summary, done = summary_of(muster, tmp_path / "unmet", small, "--seeds", 2, "--vary", "groups.army.count=2,8",
                               "--set", "expect.arrived.min=8", "--minimize", "total_distance", code=1)
    assert "warning: groups.army.count=2 misses expect on every seed" in done.stderr
    assert [entry["eligible"] for entry in summary["ranking"]] == [True, False]
    assert summary["ranking"][0]["name"] == "count=8"


def test_a_key_without_effect_draws_a_warning(muster, small, tmp_path):
    words = [small, "--vary", "assignment.epsilon=0.001,5", "--vary"]
    done = summary_of(muster, tmp_path / "both", *words, "assignment.algorithm=auction,hungarian")[1]
    assert "assignment.epsilon has no effect with assignment.algorithm=hungarian:" in done.stderr
    assert "no effect" not in summary_of(muster, tmp_path / "one", *words, "assignment.algorithm=auction")[1].stderr


def test_the_solve_for_the_gap_is_not_in_peak_memory(muster, tmp_path):
    path = write_scenario(tmp_path, ticks=1, map={"width": 200, "height": 200}, assignment={"algorithm": "greedy"},
                          groups=[{"name": "army", "count": 1500, "spawn": {"around": [50, 100]}}],
                          orders=[{"group": "army", "goal": [150, 100]}])
    with_gap, without = (json.loads(muster("run", path, "--json", "--set", f"assignment.gap_limit={limit}").stdout)
                         for limit in (5000, 0))
    assert with_gap["assignment_gap"] > 0 and without["assignment_gap"] is None
    assert with_gap["peak_memory_mb"] < without["peak_memory_mb"] + 3


@pytest.mark.parametrize("words, hint", [
    ("--minimize setle_tick", '"settle_tick"'), ("--require assignment_ms", "METRIC<=NUMBER"),
    ("--require asignment_ms<=1", '"assignment_ms"'), ("--minimize arrived --maximize stuck", "--require"),
    ("--compare assignment.algorithm,dt", "not a varied key"), ("--maximize state_hash", "no number"),
    ("--units 5", "no workload"), ("--vary dt=1/0", "wrong type")])
def test_bad_criteria_are_explained(muster, small, tmp_path, words, hint):
    assert hint in muster("sweep", small, *words.split(), code=2, cwd=tmp_path).stderr


def test_all_and_fractions_are_values(muster, small, tmp_path):
    summary, done = summary_of(muster, tmp_path / "out", small, "--vary", "orders.0.assignment.cost=all",
                               "--vary", "dt=1/30", "-j", 2)
    assert [list(variant["params"].values()) for variant in summary["variants"]] == [
        [cost, 1 / 30] for cost in ("distance", "squared", "time", "path")]
    assert "0.0333333 " in done.stdout
    assert "leaves out custom" in muster("sweep", small, "--vary", "formation.shape=all", "--dry-run").stderr


def test_json_and_quiet_print_nothing_else(muster, small, tmp_path):
    done = muster("run", small, "--json", cwd=tmp_path, env={**os.environ, "TMPDIR": str(tmp_path)})
    assert json.loads(done.stdout)["arrived"] == 8 and not done.stderr and list(tmp_path.iterdir()) == [small]
    done = muster("sweep", small, "--quiet", "-o", tmp_path / "out")
    assert not done.stdout and not done.stderr and (tmp_path / "out/summary.json").exists()


def on_terminal(words, cwd, **environment):
    ours, theirs = pty.openpty()
    with subprocess.Popen(words, cwd=cwd, stdout=theirs, stderr=theirs, env={"TERM": "xterm", **environment}):
        os.close(theirs)
        with open(ours, "rb", buffering=0) as terminal:
            text = b""
            try:
                while block := terminal.read(4096):
                    text += block
            except OSError:  # How Linux reports the end.
                pass
    return text


def test_output_fits_and_has_colour_only_on_a_terminal(muster, small, tmp_path):
    for words in [["sweep", small, "--seeds", 3], ["run", small], ["list"], ["list", "keys"]]:
        text = muster(*words, cwd=tmp_path, env={}).stdout
        assert max(map(len, text.splitlines())) <= 80 and "\x1b" not in text
    assert b"\x1b[1m" in on_terminal([muster, "sweep", small], tmp_path)
    assert b"\x1b" not in on_terminal([muster, "sweep", small], tmp_path, NO_COLOR="1")


def test_a_long_run_shows_progress(muster, small, tmp_path):
    words = [muster, "run", small, *ENDLESS, "--set", "ticks=10000000", "--timeout", "1.5"]
    assert b"of at most 10000000" in on_terminal(words, tmp_path)


@pytest.mark.parametrize("line, offered", [
    ("muster sw", ["sweep"]), ("muster sweep demo --mi", ["--minimize"]), ("muster run dem", ["demo"]),
    ("muster sweep demo --minimize settle_tic", ["settle_tick"]),
    ("muster run x --set formation.sh", ["formation.shape="]),
    ("muster sweep x --vary assignment.cost=time,sq", ["time,squared"])])
def test_bash_completes(muster, tmp_path, line, offered):
    script = muster("completions", "bash").stdout + '_muster; echo "${COMPREPLY[@]}"'
    done = subprocess.run(["bash", "-c", f"COMP_LINE='{line}' COMP_POINT={len(line)}\n{script}"], cwd=tmp_path,
                          capture_output=True, encoding="utf-8", check=True)
    assert done.stdout.split() == offered


@pytest.mark.skipif(not shutil.which("zsh"), reason="zsh is absent")
def test_zsh_completes(muster, tmp_path):
    (tmp_path / "_muster").write_text(muster("completions", "zsh").stdout)
    script = """zmodload zsh/zpty; zpty shell zsh -fi
        zpty -w shell 'fpath=($PWD $fpath); autoload compinit; compinit -uD; muster() { echo "<$*>" }'
        zpty -w shell $'muster swe\\t--vary assignment.co\\ttime,sq\\t'
        zpty -r shell reply '*<sweep*>*'; echo $reply"""
    done = subprocess.run(["zsh", "-fc", script], cwd=tmp_path, capture_output=True, encoding="utf-8", timeout=60)
    assert "<sweep --vary assignment.cost=time,squared>" in done.stdout


def test_optuna_tunes_through_run_json(muster, root, small):
    pytest.importorskip("optuna")
    words = [sys.executable, root / "examples/tuning/tune.py", small, f"--muster={muster}", "--trials=6", "--seeds=1"]
    best = json.loads(subprocess.run(words, capture_output=True, check=True).stdout)
    again = muster("run", small, "--json", *(f"--set={key}={value}" for key, value in best["settings"].items()))
    assert json.loads(again.stdout)["settle_tick"] == pytest.approx(best["settle_tick"])
