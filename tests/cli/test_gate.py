import json
import shlex
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from result_files import read_json, write_scenario
from scipy import stats
from scipy.stats import mstats


@pytest.fixture(scope="module")
def baseline(muster, tmp_path_factory):
    folder = tmp_path_factory.mktemp("baseline")
    muster("sweep", write_scenario(folder), "--seeds", 10, "--set", "groups.army.count=30", "--out", folder)
    return folder


def edited(baseline, folder, edit):
    results = read_json(baseline / "runs.json")
    edit(results)
    folder.mkdir(exist_ok=True)
    (folder / "runs.json").write_text(json.dumps(results, indent=1))
    return folder


def scaled(metric, factor):
    def edit(results):
        for run in results["runs"]:
            run["metrics"][metric] *= factor
    return edit


def without(metric):
    return lambda results: [run["metrics"].pop(metric) for run in results["runs"]]


@pytest.mark.parametrize("edit, code, hint", [
    (lambda results: results["runs"].reverse(), 0, "passed"),
    (scaled("total_distance", 0.9), 0, "better"),
    (scaled("total_distance", 1.02), 1, "total_distance"),
    (scaled("work_neighbours_tested", 1.02), 1, "work_neighbours_tested"),
    (scaled("run_ms", 10), 1, "run_ms"),
    (lambda results: results["runs"][0]["metrics"].update(arrived=29), 1, "arrived"),
    (lambda results: results["runs"][0]["metrics"].update(settle_tick=None), 1, "settle_tick"),
    (lambda results: results["runs"][0].update(status="timeout"), 1, "failed"),
    (lambda results: results["runs"].pop(), 1, "missing from the candidate"),
    (lambda results: results["runs"].clear(), 1, "empty"),
    (lambda results: results.update(complete=False), 1, "unfinished"),
    (without("path_crossings"), 1, "path_crossings is missing"),
])
def test_gate_judges_a_candidate(muster, baseline, tmp_path, edit, code, hint):
    assert hint in muster("gate", baseline, edited(baseline, tmp_path, edit), code=code).stdout


def test_times_are_not_compared_across_machines_unless_asked(muster, baseline, tmp_path):
    edited(baseline, tmp_path, scaled("run_ms", 10))
    edited(tmp_path, tmp_path, lambda results: results["machine"].update(cpu="another"))
    assert "different machines" in muster("gate", baseline, tmp_path).stdout
    muster("gate", baseline, tmp_path, "--across-machines", code=1)


def test_rules_come_from_flags_or_a_file(muster, baseline, tmp_path):
    candidate = edited(baseline, tmp_path / "candidate", scaled("total_distance", 1.04))
    rules = tmp_path / "rules.json"
    rules.write_text('{"rules": {"total_*": {"relative": 0.05}}}')
    muster("gate", baseline, candidate, "--rules", rules)
    muster("gate", baseline, candidate, "--rules", rules, "--rule", "total_distance=3%", code=1)
    assert "empty" in muster("gate", baseline, candidate, "--rule", "*=ignore", code=1).stdout
    rules.write_text('{"rules": {"total_*": {"relatve": 0.05}}}')
    assert '"relative"' in muster("gate", baseline, candidate, "--rules", rules, code=2).stderr
    assert "runs.json" in muster("gate", baseline, tmp_path, code=2).stderr


def test_every_format_tells_the_same(muster, baseline, tmp_path):
    muster("gate", baseline, edited(baseline, tmp_path, scaled("total_distance", 2)), "--out", tmp_path, code=1)
    outcome = read_json(tmp_path / "gate.json")
    assert [check["metric"] for check in outcome["checks"] if check["verdict"] == "worse"] == ["total_distance"] * 4
    suite = ElementTree.parse(tmp_path / "gate.xml").find("testsuite")
    assert int(suite.get("tests")) == len(suite.findall("testcase")) == len(outcome["checks"])
    assert int(suite.get("failures")) == len(suite.findall("testcase/failure")) == 4
    assert all("total_distance went" in failure.text and "--trace" in failure.text for failure in suite.iter("failure"))
    assert not any("." in case.get("classname") for case in suite.iter("testcase"))
    seconds = sum(run["metrics"]["run_ms"] for run in read_json(baseline / "runs.json")["runs"]) / 1000
    assert sum(float(case.get("time")) for case in suite.iter("testcase")) == pytest.approx(seconds, abs=1e-3)
    assert float(suite.get("time")) == pytest.approx(seconds, abs=1e-5)
    assert (tmp_path / "gate.md").read_text().count("| WORSE | total_distance |") == 4


def test_a_time_that_is_zero_on_both_sides_is_the_same(muster, baseline):
    checks = json.loads(muster("gate", baseline, baseline, "--format", "json").stdout)["checks"]
    assert {check["verdict"] for check in checks if check["metric"] == "combat_ms"} == {"same"}


def test_the_test_of_times_matches_scipy(muster, baseline, tmp_path):
    shifts = np.random.default_rng(1).normal(0.1, 0.05, 10)

    def shift(results):
        for run in results["runs"]:
            run["metrics"]["run_ms"] *= np.exp(shifts[run["seed"] - 1])

    words = ["--rule", "*=ignore", "--rule", "run_ms=lower", "--risk", 0.02, "--format", "json"]
    checks = json.loads(muster("gate", baseline, edited(baseline, tmp_path, shift), *words).stdout)["checks"]
    assert len(checks) == 4
    for check in checks:
        risk = 0.02 / (2 if check["variant"] == "all" else 6) / 3
        low = max(mstats.trimmed_mean_ci(shifts, alpha=2 * risk)[0],
                  stats.t.ppf(risk, 9, loc=shifts.mean(), scale=stats.sem(shifts)))
        assert check["change"] == pytest.approx(np.expm1(stats.trim_mean(shifts, 0.2)), rel=1e-4)
        assert check["change"] - check["margin"] == pytest.approx(np.expm1(low), rel=1e-4)


def test_the_test_of_crowd_metrics_matches_scipy(muster, baseline, tmp_path):
    shifts = np.random.default_rng(2).normal(0.03, 0.03, 10)

    def shift(results):
        for run in results["runs"]:
            run["metrics"]["turning"] *= np.exp(shifts[run["seed"] - 1])

    edited(baseline, tmp_path, shift)
    # Three variants have changed, and each check has two tests.
    needed = stats.ttest_1samp(shifts, 0, alternative="greater").pvalue * 3 * 2
    muster("gate", baseline, tmp_path, "--risk", needed * 1.01, code=1)
    muster("gate", baseline, tmp_path, "--risk", needed * 0.99)


def in_seeds(count, metric, change):
    """An edit of the first variant's first runs."""
    def edit(results):
        for run in results["runs"][:count]:
            run["metrics"][metric] = change(run["metrics"][metric])
    return edit


@pytest.fixture(scope="module")
def steady(baseline, tmp_path_factory):
    """The baseline with times that no busy machine has disturbed."""
    def steady_times(results):
        for run in results["runs"]:
            run["metrics"].update(run_ms=20 + run["seed"], assignment_ms=0.2 + run["seed"] / 1000)
    return edited(baseline, tmp_path_factory.mktemp("steady"), steady_times)


@pytest.mark.parametrize("seeds, metric, factor, code", [
    (7, "run_ms", 1000, 1), (3, "run_ms", 30, 1), (1, "run_ms", 1000, 0), (3, "peak_memory_mb", 50, 1),
    (3, "total_distance", 3, 1), (1, "total_distance", 1.2, 0),
    (10, "assignment_ms", 2.5, 1), (10, "assignment_ms", 1.5, 0),
])
def test_uneven_and_small_regressions(muster, steady, tmp_path, seeds, metric, factor, code):
    muster("gate", steady, edited(steady, tmp_path, in_seeds(seeds, metric, lambda value: value * factor)), code=code)


@pytest.mark.parametrize("metric, value", [("max_overlap", 0.55), ("wall_penetration", 0.09), ("stuck", 1)])
def test_safety_holds_for_each_run(muster, baseline, tmp_path, metric, value):
    edited(baseline, tmp_path, lambda results: results["runs"][13]["metrics"].update({metric: value}))
    assert "in run " + read_json(baseline / "runs.json")["runs"][13]["run_id"] in muster(
        "gate", baseline, tmp_path, code=1).stdout


@pytest.mark.parametrize("edit, rule, code", [
    (in_seeds(1, "total_distance", lambda value: value * 1.2), "total_distance=1%", 1),
    (in_seeds(1, "total_distance", lambda value: value * 1.2), "total_distance=1%,tested", 0),
    (in_seeds(1, "arrived", lambda value: value - 1), "arrived=0.2", 0),
    (in_seeds(1, "arrived", lambda value: value - 1), "arrived=0.2,tested", 1),
    (scaled("assignment_ms", 3), "assignment_ms=0.5", 0),
    (in_seeds(3, "run_ms", lambda value: value * 30), "run_ms=1000%", 0),
])
def test_a_given_tolerance_is_a_limit_on_the_mean(muster, steady, tmp_path, edit, rule, code):
    muster("gate", steady, edited(steady, tmp_path, edit), "--rule", rule, code=code)


def test_a_redrawn_crowd_passes_unless_strict(muster, baseline, tmp_path):
    muster("sweep", baseline / "small.json", "--seeds", 10, "--set", "groups.army.count=30",
           "--set", "unit_types.default.speed=3.000001", "--out", tmp_path)
    muster("gate", baseline, tmp_path, "--no-times")
    assert "state_hash" in muster("gate", baseline, tmp_path, "--no-times", "--strict", code=1).stdout
    muster("gate", baseline, baseline, "--strict")


def test_the_printed_command_repeats_the_worst_run(muster, small, tmp_path):
    other = write_scenario(tmp_path, "it's other.json", dt=0.04)
    before = tmp_path / "before"
    runs = muster.results("sweep", small, other, "--vary", "orders.0.goal=[17,8],[16,9]", "--set", "seed=5",
                          "--seeds", 2, out=before)["runs"]
    after = edited(before, tmp_path / "an after", lambda results: results["runs"][-1]["metrics"].update(stuck=3))
    command = muster("gate", before, after, code=1).stdout.splitlines()[-1]
    subprocess.run(command.replace("muster", shlex.quote(str(muster)), 1) + " --out again", shell=True, check=True,
                   cwd=tmp_path)
    (again,) = read_json(tmp_path / "again/runs.json")["runs"]
    assert again["metrics"]["state_hash"] == runs[-1]["metrics"]["state_hash"]
    assert list(tmp_path.glob("again/traces/*/trajectory.csv"))


def test_another_release_is_named(muster, baseline, tmp_path):
    edited(baseline, tmp_path, lambda results: results["build"].update(version="0.1.0"))
    assert "another release, muster 0.1.0" in muster("gate", tmp_path, baseline).stdout
    assert "another release" not in muster("gate", baseline, baseline).stdout


def logging_program(muster, path, *more_words):
    """A muster that notes its name in a log and is given further words."""
    path.write_text(f"#!/bin/sh\nprintf {path.name} >> {shlex.quote(str(path.parent / 'log'))}\n"
                    f'exec {shlex.quote(str(muster))} "$@" {" ".join(more_words)}\n')
    path.chmod(0o755)
    return path


def test_two_programs_take_turns(muster, small, tmp_path):
    a, b = logging_program(muster, tmp_path / "a"), logging_program(muster, tmp_path / "b")
    words = ["--ab", small, "--rounds", 4, "--vary", "formation.shape=grid", "--format", "json"]
    outcome = json.loads(muster("gate", a, b, *words, "--rule", "*_ms=1e9").stdout)
    assert (tmp_path / "log").read_text() in {"abbaabba", "abbabaab", "baababba", "baabbaab"}
    assert any(check["metric"] == "run_ms" and check["margin"] > 0 for check in outcome["checks"])

    worse = logging_program(muster, tmp_path / "c", "--set", "unit_types.default.speed=2")
    outcome = json.loads(muster("gate", a, worse, *words, code=1).stdout)
    assert "settle_tick" in [check["metric"] for check in outcome["checks"] if check["verdict"] == "worse"]
    assert outcome["rerun"].startswith(f"{worse} run {small} --set formation.shape=grid")
    assert outcome["compared_runs"] >= 5, "it adds seeds, since one tells nothing"
    assert "cannot be run" in muster("gate", a, tmp_path / "absent", *words, code=2).stderr


def first_seeds(count, edit=lambda results: None):
    def cut(results):
        results["runs"] = [run for run in results["runs"] if run["seed"] <= count]
        edit(results)
    return cut


def by_seed(metric, *factors):
    def edit(results):
        for run in results["runs"]:
            run["metrics"][metric] *= factors[run["seed"] - 1]
    return edit


@pytest.mark.parametrize("metric, factors, code", [
    ("settle_tick", (1,), 0), ("settle_tick", (1.001,), 4), ("settle_tick", (0.95, 1.6, 1.1), 4),
    ("settle_tick", (1.2, 1.9, 1.25, 1.3, 1.45), 1), ("total_distance", (0.9, 1.3, 1), 4),
    ("settle_tick", (0.6, 0.7, 0.65), 0), ("run_ms", (30, 30), 4), ("run_ms", (1, 3, 9), 4), ("run_ms", (1.1,), 0)])
def test_it_passes_only_what_rules_out_a_large_regression(muster, steady, tmp_path, metric, factors, code):
    before = edited(steady, tmp_path / "before", first_seeds(len(factors)))
    after = edited(steady, tmp_path / "after", first_seeds(len(factors), by_seed(metric, *factors)))
    done = muster("gate", before, after, "--out", tmp_path / "out", code=code)
    assert read_json(tmp_path / "out/gate.json")["inconclusive"] == (code == 4)
    assert code == 0 or (metric in done.stdout and "<failure" in (tmp_path / "out/gate.xml").read_text())


@pytest.mark.parametrize("setting, key", [
    ("orders.0.goal=[16,8]", "orders.0.goal"), ("groups.army.count=29", "groups.0.count"), ("dt=0.04", "dt"),
    ("map.walls=[[0,0,1,1]]", "map.walls"), ("arrival_radius=0.3", "arrival_radius")])
def test_another_task_is_inconclusive_unless_allowed(muster, baseline, tmp_path, setting, key):
    muster("sweep", baseline / "small.json", "--seeds", 10, "--set", "groups.army.count=30", "--set", setting,
           "--set", "unit_types.default.speed=3.2", "--out", tmp_path)
    words = ["gate", baseline, tmp_path, "--rule", "*=ignore", "--rule", "settle_time=lower", "--format", "json"]
    differences = json.loads(muster(*words, code=4).stdout)["differences"]
    assert {one["key"]: one["defines_task"] for one in differences} == {key: True, "unit_types.default.speed": False}
    muster(*words, "--allow", key.split(".")[0])


def test_an_edited_map_is_another_task_and_a_renamed_one_is_not(muster, tmp_path):
    for name, file, corner in ("before", "a.map", "."), ("renamed", "b.map", "."), ("edited", "a.map", "@"):
        (tmp_path / file).write_text("type octile\nheight 16\nwidth 24\nmap\n" + ("." * 23 + corner + "\n") * 16)
        muster("sweep", write_scenario(tmp_path, map={"file": file}), "--out", tmp_path / name)
    muster("gate", tmp_path / "before", tmp_path / "renamed", "--no-times")
    assert "map" in muster("gate", tmp_path / "before", tmp_path / "edited", "--no-times", code=4).stdout


@pytest.mark.parametrize("factor, rule, code", [
    (1.04, "total_distance@greedy=5%", 0), (1.04, "total_distance@algorithm=greedy=5%", 0),
    (1.04, "total_distance@auction=5%", 1), (1.04, "total_distance@gredy=5%", 2),
    (0.9, "total_distance=both", 1), (0.9, "total_distance=both,15%", 0)])
def test_a_rule_may_be_for_one_variant_or_both_ways(muster, baseline, tmp_path, factor, rule, code):
    edited(baseline, tmp_path, in_seeds(10, "total_distance", lambda value: value * factor))
    muster("gate", baseline, tmp_path, "--rule", rule, code=code)


def test_two_programs_take_several_maps(muster, tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.map").write_text("type octile\nheight 20\nwidth 20\nmap\n" + ("." * 20 + "\n") * 20)
    worse = logging_program(muster, tmp_path / "worse", "--set", "unit_types.default.speed=2")
    words = ["--ab", "a.map", "b.map", "--rounds", 3, "--seeds", 2, "--no-times", "--set", "workload.max_units=24"]
    outcome = json.loads(muster("gate", muster, worse, *words, "--format=json", code=1, cwd=tmp_path).stdout)
    assert outcome["compared_runs"] >= 15
    subprocess.run(outcome["rerun"], shell=True, check=True, cwd=tmp_path)
