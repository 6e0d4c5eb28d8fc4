"""muster-plot, on results that muster wrote."""

import json
import re
import shlex
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image, ImageColor

from plotting import HOSTILE, SCRIPTS, write_results, write_scenario
from muster.plot.cli import main
from muster.plot.crossings import crossing_points, trail_points
from muster.plot.gallery import built_in_shapes, gallery_of_shapes
from muster.plot.ground_plots import dwell_times
from muster.plot.map_panels import WALL_COLOUR, Region
from muster.plot.overview import overview_figure
from muster.results import describe, load_results
from muster.plot.selection import difference_charts, fitting_charts
from muster.plot.style import ALGORITHM_COLOURS, styled
from muster.traces import choose_traces
from muster.verdict import load_verdict


@pytest.fixture(autouse=True)
def style():
    with styled():
        yield


@pytest.fixture(scope="module")
def traced(muster, tmp_path_factory):
    folder = tmp_path_factory.mktemp("traced")
    muster("sweep", write_scenario(folder, name=HOSTILE), "--seeds", 2, "--trace-field", "--out", folder / "out")
    return folder / "out"


@pytest.fixture(scope="module")
def untraced(muster, tmp_path_factory):
    folder = tmp_path_factory.mktemp("untraced")
    muster("sweep", write_scenario(folder), "--seeds", 2, "--vary", "assignment.algorithm=greedy,hungarian", "--vary",
           "groups.army.count=4,8,16", "--vary", "formation.shape=grid,star", "--out", folder / "out")
    return folder / "out"


def plot(*arguments):
    return main(list(map(str, arguments)))


def svg_text(path):
    """matplotlib draws letters as paths, with each string in a comment."""
    ElementTree.parse(path)
    return path.read_text(encoding="utf-8")


def test_without_options_it_draws_what_fits_in_both_formats(traced):
    assert plot(traced) == 0
    names = ("differences", "metrics", "tradeoff", "trails", "assignment", "density", "field")
    assert {path.name for path in (traced / "plots").iterdir()} == {
        "replay.gif", *(f"{name}.{kind}" for name in names for kind in ("png", "svg"))}
    assert "assignment time (ms)" in svg_text(traced / "plots/metrics.svg")
    for picture in ("metrics.png", "trails.png", "tradeoff.png"):
        colours = {colour for _, colour in Image.open(traced / "plots" / picture).convert("RGB").getcolors(1 << 24)}
        assert {name for name, colour in ALGORITHM_COLOURS.items() if ImageColor.getrgb(colour) in colours} - {
            "in_order"} == {"greedy", "auction", "hungarian"}
    assert Image.open(traced / "plots/replay.gif").n_frames > 40


def test_varied_keys_choose_the_charts(untraced):
    charts = dict(fitting_charts(load_results(untraced)))
    assert set(charts) == {"metrics", "metrics-groups-army-count", "scaling-groups-army-count", "tradeoff",
                           "metrics-formation-shape", "heatmap-settle_tick", "heatmap-assignment_ms"}
    scaling = charts["scaling-groups-army-count"].axes[0]
    assert (scaling.get_xscale(), scaling.get_yscale()) == ("log", "log")
    assert scaling.get_xlabel() == "group army count (units)" and list(scaling.get_xticks()) == [4, 8, 16]
    assert "greedy: slope" in scaling.get_legend().get_texts()[0].get_text()
    runs = load_results(untraced).runs.set_index(["assignment.algorithm", "groups.army.count", "formation.shape"])
    cell = charts["heatmap-settle_tick"].axes[1].images[0].get_array()[1, 2]
    assert cell == runs.sort_index().loc[("hungarian", 16, "star"), "settle_tick"].mean()


def test_differences_are_those_of_the_summary_for_each_stratum(untraced):
    results, summary = load_results(untraced), json.loads((untraced / "summary.json").read_text(encoding="utf-8"))
    charts = list(difference_charts(results, load_verdict(results)))
    assert len(charts) == 6
    for stratum, (_, figure) in enumerate(charts):
        first, second = (entry for entry in summary["ranking"] if entry["stratum"] == stratum)
        gap = second["metrics"]["settle_time"]
        *_, interval, point = figure.axes[0].lines
        assert [label.get_text().rstrip(" *") for label in figure.axes[0].get_yticklabels()] == [
            first["name"], second["name"]]
        assert list(point.get_xdata()) == [gap["ratio"]]
        np.testing.assert_equal(interval.get_xdata(), np.array([gap["ci_low"], gap["ci_high"]], dtype=float))


def test_results_without_a_ranking_are_ranked_by_muster(muster, untraced, tmp_path, monkeypatch):
    monkeypatch.setenv("MUSTER", str(muster))
    shutil.copy(untraced / "runs.json", tmp_path)
    assert load_verdict(load_results(tmp_path)).lines == load_verdict(load_results(untraced)).lines != []


def test_marks_agree_with_the_reported_crossings_and_arrivals(traced):
    for trace in choose_traces(load_results(traced)):
        assert len(crossing_points(trail_points(trace.positions))) == trace.run["path_crossings"] > 0
        assert trace.astray.sum() == 20 - trace.run["arrived"]


def test_density_adds_up_to_the_time_on_the_way(traced):
    trace = choose_traces(load_results(traced))[0]
    ticks_away = (np.linalg.norm(trace.positions[1:] - trace.slots, axis=2) >= 1).sum()
    assert 4 * dwell_times(trace, Region(0, 0, 40, 24), 2).sum() == pytest.approx(0.05 * ticks_away)


def test_units_that_did_not_arrive_are_marked_in_a_thinned_trace_with_events(muster, tmp_path):
    events = [{"tick": 20, "type": "set_terrain", "rect": [19, 10, 2, 4], "weight": 255}]
    muster("run", write_scenario(tmp_path, ticks=33, events=events), "--trace-every", 5, "--out", tmp_path / "out")
    assert plot("trails", tmp_path / "out", "--zoom", "0,0,30,24", "--out", tmp_path / "a.svg") == 0
    assert "not arrived" in svg_text(tmp_path / "a.svg")
    (trace,) = choose_traces(load_results(tmp_path / "out"))
    assert [trace.weights_at(tick)[12, 19] for tick in (20, 21)] == [1, 255]


@pytest.mark.parametrize("command, changes", [
    (["run", "--trace"], {"orders": [], "ticks": 1}),
    (["sweep", "--vary", "assignment.algorithm=greedy,auction", "--vary", "ticks=1,400"], {})])
def test_one_seed_and_undefined_metrics_still_make_a_report(muster, tmp_path, command, changes):
    muster(command[0], write_scenario(tmp_path, **changes), *command[1:], "--out", tmp_path / "out")
    assert plot("report", tmp_path / "out") == 0
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "From one seed" in page and "Not every unit arrived" in page


def test_the_gallery_shows_the_slots_of_every_shape(muster, monkeypatch):
    monkeypatch.setenv("MUSTER", str(muster))
    slots = {axes.get_title("left"): axes.collections[0].get_offsets() for axes in gallery_of_shapes(12).axes}
    assert list(slots) == built_in_shapes() and {"grid", "star", "fan"} <= set(slots)
    assert {len(points) for points in slots.values()} == {12}
    assert np.ptp(slots["line"], axis=0).tolist() == pytest.approx([11 * 1.5, 0])


def test_a_comparison_shows_what_changed(tmp_path):
    for name, factor in (("old", 1), ("new", 2)):
        runs = [({}, seed, {"path_crossings": factor * seed, "stuck": 3, "unplaced": factor - 1})
                for seed in (1, 2, 3)]
        write_results(tmp_path / name, runs)
    assert plot("compare", tmp_path / "old", tmp_path / "new", "--format", "svg") == 0
    text = svg_text(tmp_path / "new/plots/compare.svg")
    assert "2 → 4 (+100%)" in text and "0 → 1 (from zero)" in text and "stuck" not in text


@pytest.mark.parametrize("arguments, remedy", [
    (["trails"], "--trace"), (["gif"], "--trace"), (["shapes"], "--trace"),
    (["metrics", "--x", "dt"], "--vary dt="), (["metrics", "--metric", "setle_tick"], '"settle_tick"'),
    (["scaling", "--x", "formation.shape"], "--vary"), (["metrics", "--where", "formation.shape=vee"], "grid, star"),
    (["auto", "--out", "one.png"], "Give a folder"), (["metrics", "--out", "f.jpg"], ".pdf"),
    (["metrics", "--where", "spacing=1"], "--vary formation.spacing="), (["metrics", "--size", "3x1"], "--title"),
    (["differences", "--metric", "turning"], "--minimize turning"), (["differences", "--out", "one.pdf"], "--where")])
def test_what_is_missing_is_named_with_its_remedy(untraced, capsys, arguments, remedy):
    assert plot(arguments[0], untraced, *arguments[1:]) == 2
    assert remedy in capsys.readouterr().err


@pytest.mark.parametrize("text, cause", [(None, "no runs.json"), ("{", "damaged"), ("[]", "not written by muster"),
                                         ('{"format": 2, "runs": []}', "format 2"),
                                         ('{"format": 1, "runs": [{}]}', "damaged"),
                                         ('{"format": 1, "runs": [{"status": "failed"}]}', "no run")])
def test_bad_folders_are_refused(tmp_path, capsys, text, cause):
    if text:
        (tmp_path / "runs.json").write_text(text)
    assert plot(tmp_path) == 2
    assert cause in capsys.readouterr().err


def test_the_hint_for_a_scenario_is_a_command_that_works(muster, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert plot(write_scenario(tmp_path).name) == 2
    muster(*shlex.split(capsys.readouterr().err.rsplit("with: muster ", 1)[1]))
    assert plot("metrics", "results/scenario") == 0


def test_a_figure_for_a_paper_has_the_size_format_and_title_asked_for(untraced, tmp_path):
    options = ["--x", "count", "--metric", "settle_tick", "--size", "127x76.2mm", "--dpi", 200, "--title", "Mine"]
    for name in ("f.png", "f.pdf", "f.svg"):
        assert plot("metrics", untraced, *options, "--out", tmp_path / name) == 0
    assert Image.open(tmp_path / "f.png").size == (1000, 600)
    assert re.search(rb"^%PDF.*/MediaBox \[ 0 0 360 216 \]", (tmp_path / "f.pdf").read_bytes(), re.DOTALL)
    assert "<!-- Mine -->" in svg_text(tmp_path / "f.svg")


def test_missing_glyphs_are_named(tmp_path, capsys):
    write_results(tmp_path, [({"name": name}, 1, {"path_crossings": 5}) for name in ("兵", "b")])
    assert plot("metrics", tmp_path) == 0
    assert "the font lacks 兵" in capsys.readouterr().err


def test_a_map_and_a_scenario_are_drawn_as_muster_reads_them(muster, tmp_path, monkeypatch):
    monkeypatch.setenv("MUSTER", str(muster))
    (tmp_path / "a.map").write_text("type octile\nheight 2\nwidth 4\nmap\n@...\n..@.\n")
    picture = overview_figure(tmp_path / "a.map", "fit").axes[0].images[0].get_array()
    assert np.argwhere((picture == WALL_COLOUR).all(axis=2)).tolist() == [[0, 0], [1, 2]]
    assert plot("map", write_scenario(tmp_path, expect={"arrived": {"min": 20}}), "--out", tmp_path / "a.svg") == 0
    assert all(text in svg_text(tmp_path / "a.svg") for text in ("army", "[31, 12]", "40 × 24 cells"))


def test_a_killed_sweep_is_told_to_resume(tmp_path, capsys):
    (tmp_path / "journal.jsonl").touch()
    assert plot(tmp_path) == 2
    assert "--resume" in capsys.readouterr().err


def test_an_entry_of_a_list_is_labelled_with_the_name_of_the_list():
    assert [describe(key, 5) for key in ("orders.0.goal.1", "groups.0.count", "dt")] == ["goal.1 5", "count 5", "dt 5"]


@pytest.mark.parametrize("name, text", [("map.csv", ""), ("units.csv", "unit\n0\n"), ("trajectory.csv", None),
                                        ("trajectory.csv", "tick,unit,x,y\n0,0,1,1\n1,"),
                                        ("trajectory.csv", "tick,unit,x,y\n0,99,1,1\n")])
def test_a_damaged_trace_is_named(traced, tmp_path, capsys, name, text):
    shutil.copytree(traced, tmp_path / "copy")
    for path in tmp_path.glob(f"copy/traces/*/{name}"):
        path.unlink() if text is None else path.write_text(text)
    assert plot("trails", tmp_path / "copy") == 2
    assert name in capsys.readouterr().err


def test_the_launcher_works_through_a_link_from_another_folder(traced, tmp_path):
    (tmp_path / "muster-plot").symlink_to(SCRIPTS / "muster-plot")
    done = subprocess.run(["./muster-plot", "assignment", traced, "--where", "assignment.algorithm=greedy", "--out",
                           "a.png"], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "a.png\n"), done.stderr
    assert Image.open(tmp_path / "a.png").width > 500
