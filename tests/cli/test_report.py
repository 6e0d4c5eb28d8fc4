"""The HTML report, in a real browser."""

import base64
import io
import json
import shutil

import numpy as np
import pytest
from PIL import Image, ImageColor

from browser import Browser
from plotting import HOSTILE, write_results, write_scenario
from muster_plot.cli import main
from muster_plot.map_panels import choose_region
from muster_plot.results import load_results
from muster_plot.style import ALGORITHM_COLOURS
from muster_plot.traces import Trace


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not program:
        pytest.skip("Chromium is not on PATH")
    browser = Browser(program, tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture(scope="module")
def folder(muster, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    muster("sweep", write_scenario(folder, name=HOSTILE), "--seeds", 3, "--trace", "--minimize", "path_crossings",
           "--require", "total_distance<=5000", "--out", folder / "out")
    assert main(["report", str(folder / "out")]) == 0
    # On its own, as it would be when mailed.
    (folder / "out/report.html").rename(folder / "report.html")
    return folder


@pytest.fixture
def page(browser, folder):
    browser.open(folder / "report.html")
    browser.wait_until("!/^Loading/.test(document.getElementById('replay-note').textContent)")
    browser.next_frame()
    yield browser
    assert browser.seen("Runtime.exceptionThrown") + browser.seen("Log.entryAdded") == []


def texts(page, selector):
    return page.value(f"[...document.querySelectorAll({json.dumps(selector)})].map((element) => element.innerText)")


def greedy_stage(page):
    url = page.value("[...document.querySelectorAll('#stages figure')].find((figure) => "
                     "figure.innerText.startsWith('greedy')).querySelector('canvas').toDataURL()")
    return np.asarray(Image.open(io.BytesIO(base64.b64decode(url.split(",")[1]))).convert("RGB"))


def unit_pixels(page):
    """Rows of y, x."""
    return np.argwhere((greedy_stage(page) == ImageColor.getrgb(ALGORITHM_COLOURS["greedy"])).all(axis=2))


def most_different_runs(folder):
    results = load_results(folder / "out")
    crossings = results.runs.groupby("seed")["path_crossings"]
    runs = results.at("seed", (crossings.max() / crossings.min()).idxmax()).runs
    return {run["assignment.algorithm"]: Trace(results, run) for _, run in runs.iterrows()}


def column(page, index):
    return page.value(f"[...document.querySelectorAll('#figures tbody tr')].map((row) => row.cells[{index}].innerText)")


def test_it_needs_nothing_else_and_names_stay_text(page):
    assert {event["request"]["url"].split(":")[0] for event in page.seen("Network.requestWillBeSent")} <= {
        "file", "data"}
    assert page.value("document.querySelector('h1').textContent") == HOSTILE
    assert page.value("document.querySelectorAll('picture img').length") == page.value("document.images.length") >= 5
    assert page.value("[...document.images].every((image) => image.naturalWidth > 0)")


def test_it_leads_with_the_verdict_and_ranking_of_the_summary(page, folder):
    summary = json.loads((folder / "out/summary.json").read_text(encoding="utf-8"))
    assert texts(page, "#answer, #details li") == summary["verdict"]["lines"]
    assert [cell.split("\n")[0] for cell in texts(page, ".ranking td:first-child")] == [
        f"{entry['rank']}. {entry['name']}" for entry in summary["ranking"]]
    assert [cell.split("\n")[0] for cell in texts(page, ".ranking th")[1:3]] == ["path crossings", "total distance"]
    tops = [page.value(f"document.querySelector('{part}').getBoundingClientRect().top")
            for part in ("#answer", ".ranking", "#plot-differences", "#player", "#figures")]
    assert tops == sorted(tops)


def test_the_replay_shows_the_order_on_which_the_contenders_differ_most(page, folder):
    seed = most_different_runs(folder)["greedy"].run["seed"]
    assert texts(page, "#replay-lead") == [f"Seed {seed}, where the contenders differ most in path crossings."]
    assert ">Loading the replay" in (folder / "report.html").read_text(encoding="utf-8")


def test_at_phone_width_nothing_is_cut_off_or_shrunk_out_of_sight(browser, folder):
    browser.open(folder / "report.html", width=390, height=800)
    browser.wait_until("document.querySelector('#stages canvas')")
    assert browser.value("document.documentElement.scrollWidth") <= 390
    assert browser.value("Math.min(...[...document.images].map((image) => image.width / image.naturalWidth))") > 0.55
    assert browser.value("[...document.querySelectorAll('figcaption')].every((caption) => "
                         "caption.scrollWidth <= caption.clientWidth && /settled at tick/.test(caption.innerText))")


def test_the_table_sorts_names_and_numbers(page, folder):
    page.click("#figures th:nth-child(1)")
    assert column(page, 0) == ["auction", "greedy", "hungarian"]
    page.click("#figures th:nth-child(1)")
    assert column(page, 0) == ["hungarian", "greedy", "auction"]
    page.click("#figures th:nth-child(4)")
    means = load_results(folder / "out").runs.groupby("assignment.algorithm")["path_crossings"].mean()
    assert means[column(page, 0)].is_monotonic_increasing


def test_scrubbing_draws_each_unit_where_the_trace_has_it(page, folder):
    traces = most_different_runs(folder)
    region = choose_region(list(traces.values()), "fit")
    for tick in (0, 97, int(traces["greedy"].ticks[-1])):
        page.set("#scrub", tick)
        picture = greedy_stage(page)
        size = np.array(picture.shape[1::-1])
        scale = (size / (region.width, region.height)).min()
        middle = (region.x + region.width / 2, region.y + region.height / 2)
        x, y = (size / 2 + scale * (traces["greedy"].positions[tick] - middle)).astype(int).T
        assert (picture[y, x] == ImageColor.getrgb(ALGORITHM_COLOURS["greedy"])).all()


def test_it_plays_to_the_end_and_stops(page):
    page.set("#speed", "16")
    page.click("#play")
    page.wait_until("document.getElementById('play').textContent === 'Play'")
    assert page.value("scrub.value") == page.value("scrub.max") != "0"


def test_zoom_pan_and_trails_change_the_view(page):
    page.set("#scrub", 100)
    before = unit_pixels(page)
    page.drag("#stages canvas", 30)
    assert unit_pixels(page).mean(axis=0) - before.mean(axis=0) == pytest.approx([0, 30], abs=1)
    page.click("#zoom-fit")
    page.click("#zoom-in")
    assert np.ptp(unit_pixels(page)[:, 0]) == pytest.approx(1.5 * np.ptp(before[:, 0]), abs=4)
    page.call("Input.dispatchMouseEvent", type="mouseWheel", deltaX=0, deltaY=150, **page.middle_of("#stages canvas"))
    page.next_frame()
    page.next_frame()
    assert np.ptp(unit_pixels(page)[:, 0]) == pytest.approx(np.ptp(before[:, 0]), abs=3)
    brightness = []
    for trails in ("whole", "recent", "none"):
        page.set("#trails", trails)
        brightness.append(greedy_stage(page).mean())
    assert brightness[0] < brightness[1] < brightness[2]


def test_without_traces_it_says_how_to_get_a_replay(browser, tmp_path):
    write_results(tmp_path, [({"name": name}, 1, {"path_crossings": 5}) for name in (HOSTILE, '"><b>bold')])
    assert main(["report", str(tmp_path)]) == 0
    browser.open(tmp_path / "report.html")
    assert "--trace" in texts(browser, "#replay-lead")[0]
    assert column(browser, 0) == [HOSTILE, '"><b>bold']
