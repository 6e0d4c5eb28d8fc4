import json
import shlex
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
    assert [check["metric"] for check in outcome["checks"] if check["verdict"] == "worse"] == ["total_distance"] * 3
    suite = ElementTree.parse(tmp_path / "gate.xml").find("testsuite")
    assert int(suite.get("tests")) == len(suite.findall("testcase")) == len(outcome["checks"])
    assert int(suite.get("failures")) == len(suite.findall("testcase/failure")) == 3
    assert (tmp_path / "gate.md").read_text().count("| WORSE | total_distance |") == 3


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
    low, _ = mstats.trimmed_mean_ci(shifts, alpha=2 * 0.02 / len(checks))
    for check in checks:
        assert check["change"] == pytest.approx(np.expm1(stats.trim_mean(shifts, 0.2)), rel=1e-4)
        assert check["change"] - check["margin"] == pytest.approx(np.expm1(low), rel=1e-4)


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
    assert "cannot be run" in muster("gate", a, tmp_path / "absent", *words, code=2).stderr
