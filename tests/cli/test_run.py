import codecs
import json
import math
import os
import resource

import pytest
from result_files import SMALL, exact_rows, read_csv, read_json, write_scenario


def only_trace(folder):
    (trace,) = (folder / "traces").iterdir()
    return trace


def test_csv_and_json_hold_the_same_run(muster, small, tmp_path):
    results = muster.results("run", small, "--set", "ticks=3", "--set", "seed=7", out=tmp_path / "out")
    (run,), (row,) = results["runs"], read_csv(tmp_path / "out" / "runs.csv")
    assert list(row) == ["run_id", "seed", "status", *run["metrics"], "error"]
    assert (run["seed"], run["status"], run["params"], results["scenario"]["ticks"]) == (7, "ok", {}, 3)
    assert run["metrics"]["settle_tick"] is None and run["metrics"]["peak_memory_mb"] > 1
    for name, value in run["metrics"].items():
        assert row[name] == value if isinstance(value, str) else json.loads(row[name] or "null") == value


def test_resolved_scenario_repeats_the_run_from_anywhere(muster, tmp_path):
    (tmp_path / "a map é.csv").write_text(("1," * 23 + "1\n") * 16)
    path = write_scenario(tmp_path, map={"file": ".\\a map é.csv"})
    first = muster.results("run", path, "--set", "formation.shape=Half-Circle", out=tmp_path / "first")
    again = tmp_path / "first" / "again.json"
    again.write_text(json.dumps(first["scenario"]))
    second = muster.results("run", again, "--threads", 2, "--scalar", out=tmp_path / "second")
    assert second["scenario"] == first["scenario"]
    assert exact_rows(tmp_path / "second") == exact_rows(tmp_path / "first")


def test_trace_gives_the_metrics_and_can_be_thinned(muster, small, tmp_path):
    metrics = muster.results("run", small, "--trace-field", out=tmp_path / "all")["runs"][0]["metrics"]
    trace = only_trace(tmp_path / "all")
    rows = read_csv(trace / "trajectory.csv")
    points = [(float(row["x"]), float(row["y"])) for row in rows]
    assert len(rows) == 8 * (metrics["ticks_run"] + 1)
    assert sum(map(math.dist, points, points[8:])) == pytest.approx(metrics["total_distance"], rel=1e-9)
    assert [(float(row["start_x"]), float(row["start_y"])) for row in read_csv(trace / "assignments.csv")] == points[:8]
    assert (trace / "map.csv").read_text() == ("1," * 23 + "1\n") * 16
    assert not (trace / "map_changes.csv").exists()
    assert all(float(row["dx"]) > 0 for row in read_csv(trace / "field.csv") if float(row["x"]) < 3)

    assert muster.results("run", small, "--trace-every", 37, out=tmp_path / "thin")["trace_every"] == 37
    kept = [row for row in rows if int(row["tick"]) % 37 == 0 or int(row["tick"]) == metrics["ticks_run"]]
    assert read_csv(only_trace(tmp_path / "thin") / "trajectory.csv") == kept


def test_trace_follows_events(muster, tmp_path):
    events = [{"tick": 2, "type": "set_terrain", "rect": [0, 0, 1, 1], "weight": 255},
              {"tick": 3, "type": "remove_units", "group": "army", "count": 2}]
    muster("run", write_scenario(tmp_path, ticks=6, events=events), "--trace", "--out", tmp_path / "out")
    trace = only_trace(tmp_path / "out")
    assert (trace / "map_changes.csv").read_text() == "tick,x,y,weight\n2,0,0,255\n"
    ticks = [int(row["tick"]) for row in read_csv(trace / "trajectory.csv")]
    assert [ticks.count(tick) for tick in range(7)] == [8, 8, 8, 8, 6, 6, 6]
    assert [row["slot_x"] for row in read_csv(trace / "units.csv") if row["alive"] == "0"] == ["", ""]


@pytest.mark.parametrize("expect, code", [({"arrived": {"min": 8, "max": 8}}, 0), ({"arrived": {"min": 9}}, 1),
                                          ({"arrived": {"max": 7}}, 1), ({"state_hash": {"min": 0}}, 1)], ids=str)
def test_expect_sets_the_exit_code(muster, tmp_path, expect, code):
    results = muster.results("run", write_scenario(tmp_path, expect=expect), out=tmp_path / "out", code=code)
    assert len(results["runs"][0].get("unmet", [])) == code


def test_results_are_never_overwritten_unasked(muster, small, tmp_path):
    for name in ["small", "small-2"]:
        assert f"results/{name}\n" in muster("run", small, "--trace", cwd=tmp_path).stderr
    out = tmp_path / "results" / "small"
    (out / "notes.txt").write_text("mine")
    before = {path: path.read_bytes() for path in out.glob("*.*")}
    assert "--force" in muster("run", small, "--out", out, code=2).stderr
    assert {path: path.read_bytes() for path in out.glob("*.*")} == before
    muster("run", small, "--out", out, "--force")
    assert (out / "notes.txt").exists() and not (out / "traces").exists()


def test_a_scenario_that_cannot_start_is_bad_input_and_leaves_nothing(muster, small, tmp_path):
    cramped = ["--set", 'groups.army.spawn={"rect": [1, 1, 1, 1]}', "--set", "groups.army.count=500"]
    assert "spawn" in muster("validate", small, *cramped, code=2).stderr
    assert "spawn" in muster("run", small, *cramped, "--out", tmp_path / "out", code=2).stderr
    assert not list((tmp_path / "out").iterdir())


@pytest.mark.parametrize("words, hint", [(["rnu"], "run"), (["run"], "SCENARIO"), (["run", "deom"], '"demo"'),
                                         (["run", "demo", "--threads", "0"], "--threads"),
                                         (["run", "demo", "--fast"], "--fast"),
                                         (["run", "demo", "--seeds", "3"], "belongs to `muster sweep`"),
                                         (["run", "demo", "--seed=3"], "--set seed="),
                                         (["sweep", "demo", "--job", "2"], '"--jobs"'),
                                         (["sweep", "demo", "--vary", "shape=grid,star"], "is formation.shape"),
                                         (["run", "demo", "--set", "formation=star"], "keys from: shape"),
                                         (["run", "demo", "--set", "expect.arrived=3"], "keys from: min, max"),
                                         (["run", "demo", "--set", "x"], "KEY=VALUE"),
                                         (["run", "demo", "--show", "arived"], '"arrived"'), ([], "sweep")], ids=str)
def test_bad_usage_is_explained(muster, tmp_path, words, hint):
    done = muster(*words, code=2, cwd=tmp_path)
    assert hint in done.stderr and not done.stdout and not list(tmp_path.iterdir())


def test_a_value_is_read_as_its_key_needs(muster, small):
    words = ["--set", "groups.army.team=1", "--set", "name=True", "--set", "formation.filled=True", "--resolved"]
    scenario = json.loads(muster("validate", small, *words).stdout)
    assert (scenario["groups"][0]["team"], scenario["name"], scenario["formation"]["filled"]) == ("1", "True", True)


def test_help_is_also_a_command(muster):
    assert muster("help").stdout == muster("--help").stdout
    assert muster("help", "sweep").stdout == muster("sweep", "--help").stdout


@pytest.mark.parametrize("file, text, hint", [
    ("arena.map.scen", "version 1\n", "holds queries"),
    ("town.json", '{"tilewidth": 32, "layers": []}', "save the map from Tiled again"),
    ("town.level", '{"tilewidth": 32, "layers": []}', "save the map from Tiled again"),
    ("runs.json", '{"scenario": {}, "runs": []}', "holds results"),
])
def test_another_kind_of_file_is_named_for_what_it_is(muster, tmp_path, file, text, hint):
    (tmp_path / file).write_text(text)
    assert hint in muster("run", file, code=2, cwd=tmp_path).stderr


@pytest.mark.parametrize("ending", [".scen", ".csv", ".tmx", ".yaml", ""])
def test_a_scenario_may_have_any_ending(muster, tmp_path, ending):
    file = tmp_path / f"mine{ending}"
    file.write_text("// An image at low resolution\n" + json.dumps({**SMALL, "name": "kept"}))
    assert muster.results("run", file, out=tmp_path / "out")["scenario"]["name"] == "kept"


def test_a_folder_does_not_hide_a_bundled_scenario(muster, tmp_path):
    (tmp_path / "Fan_Of_Three").mkdir()
    muster("validate", "Fan_Of_Three", cwd=tmp_path)
    assert "holds no map" in muster("validate", "Fan_Of_Three/", code=2, cwd=tmp_path).stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_scenario_reads_alike_in_every_encoding(muster, tmp_path, encoding):
    text = json.dumps({**SMALL, "name": "armée"}, indent=1, ensure_ascii=False).replace("\n", " \r\n")
    (tmp_path / "saved.json").write_bytes(codecs.encode(text, encoding))
    clean = write_scenario(tmp_path, name="armée")
    found, expected = (muster("validate", path, "--resolved").stdout for path in [tmp_path / "saved.json", clean])
    assert found == expected


def test_names_stay_text(muster, tmp_path):
    names = ["../../escaped", '=SUM(1,"2")', "\x1b[2Jred"]
    groups = [{**SMALL["groups"][0], "name": names[1]}]
    path = write_scenario(tmp_path, name=names[0], groups=groups, orders=[], sweep={"vary": {"description": names}})
    (tmp_path / "a" / "b").mkdir(parents=True)
    done = muster("sweep", path, "--trace", cwd=tmp_path / "a" / "b")
    out = tmp_path / "a" / "b" / "results" / "escaped"
    assert all(out in file.parents for file in tmp_path.rglob("*.csv"))
    assert "\x1b" not in done.stdout + done.stderr + (out / "summary.md").read_text()
    assert [run["params"]["description"] for run in read_json(out / "runs.json")["runs"]] == names
    assert read_csv(out / "runs.csv")[1]["description"] == "'" + names[1]
    assert read_csv(next(out.rglob("units.csv")))[0]["group"] == "'" + names[1]
    assert "\x1b" not in muster("validate", path, "--set", f"{names[2]}=1", code=2).stderr


def test_output_does_not_depend_on_the_locale(muster, small, tmp_path):
    muster("run", small, "--out", tmp_path / "plain")
    for locale in ["de_DE.UTF-8", "no_SUCH.locale"]:
        muster("run", small, "--out", tmp_path / locale, env={**os.environ, "LC_ALL": locale})
        assert exact_rows(tmp_path / locale) == exact_rows(tmp_path / "plain")


def within_limits():
    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (3, 3))


TOO_MUCH = {
    "bytes": lambda: " " * (17 << 20) + "{}",
    "nesting": lambda: '{"a":' * 500_000,
    "values": lambda: '{"a": [' + "0," * 7_000_000 + "0]}",
    "keys": lambda: json.dumps({f"k{number}": 0 for number in range(500_000)}),
    "entries": lambda: json.dumps({**SMALL, "orders": [{}] * 500_000}),
    "cells": lambda: json.dumps({**SMALL, "map": {"width": 16000, "height": 16000}}),
    "units": lambda: json.dumps({**SMALL, "groups": [{**SMALL["groups"][0], "count": 10**9}]}),
    "ticks": lambda: json.dumps({**SMALL, "ticks": 10**15}),
    "runs": lambda: json.dumps({**SMALL, "sweep": {"vary": {"ticks": "1:99999", "dt": "0.01:1:0.001"}}}),
}


@pytest.mark.parametrize("what", TOO_MUCH)
def test_too_much_is_refused_before_it_is_allocated(muster, tmp_path, what):
    (tmp_path / "big.json").write_text(TOO_MUCH[what]())
    assert "limit" in muster("sweep", "big.json", cwd=tmp_path, code=2, preexec_fn=within_limits).stderr


def test_results_of_the_first_format_still_open(muster, root, tmp_path):
    stored = root / "tests" / "cli" / "format_1"
    outcome = json.loads(muster("gate", stored, stored, "--format", "json").stdout)
    assert outcome["compared_runs"] == 2 and outcome["checks"]
    muster("merge", stored, "--out", tmp_path / "copy")
    assert read_json(tmp_path / "copy" / "runs.json")["runs"] == read_json(stored / "runs.json")["runs"]
    (tmp_path / "scenario.json").write_text(json.dumps(read_json(stored / "runs.json")["scenario"]))
    muster("validate", tmp_path / "scenario.json")
