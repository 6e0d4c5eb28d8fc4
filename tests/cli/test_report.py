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
from muster.plot.cli import main
from muster.plot.map_panels import choose_region
from muster.results import describe, load_results
from muster.plot.style import ALGORITHM_COLOURS
from muster.traces import Trace

CTRL = 2
SCREENS = [(1280, 800), (390, 800)]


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
    assert [cell.split("\n")[0] for cell in texts(page, ".ranking th")[2:4]] == ["path crossings", "total distance"]
    tops = [page.value(f"document.querySelector('{part}').getBoundingClientRect().top")
            for part in ("#answer", ".ranking", "#orders", "#player", "#lost", "#figures", "#plot-differences")]
    assert tops == sorted(tops)


def test_the_replay_shows_the_order_on_which_the_contenders_differ_most(page, folder):
    seed = most_different_runs(folder)["greedy"].run["seed"]
    assert texts(page, "#order option")[0].startswith(f"Seed {seed}: most different")
    assert len(texts(page, "#order option")) == 3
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
    page.call("Input.dispatchMouseEvent", type="mouseWheel", deltaX=0, deltaY=150, modifiers=CTRL,
              **page.middle_of("#stages canvas"))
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
    assert column(browser, 0) == [describe("name", name) for name in (HOSTILE, '"><b>bold')]


def report_of(muster, folder, *words, code=0, where=()):
    muster(*words, "--out", folder / "out", code=code)
    assert main(["report", str(folder / "out"), *where]) == 0
    return folder / "out/report.html"


def open_report(browser, path, screen=SCREENS[0]):
    browser.open(path, *screen)
    browser.wait_until("document.querySelector('#stages canvas')")
    browser.next_frame()


@pytest.fixture(scope="module")
def race(muster, tmp_path_factory):
    """Four contenders on two maps, with no trace."""
    folder = tmp_path_factory.mktemp("race")
    for name, wall in ("north", "." * 24), ("south", "#" * 18 + "." * 6):
        (folder / f"{name}.map").write_text("type octile\nheight 21\nwidth 24\nmap\n" + "\n".join(
            ["." * 24] * 10 + [wall] + ["." * 24] * 10))
    return report_of(muster, folder, "race", folder / "north.map", folder / "south.map", "--units", "12:20", "--seeds",
                     12, "--vary", "assignment.algorithm=greedy,hybrid", "--vary", "assignment.cost=distance,squared")


@pytest.mark.parametrize("screen", SCREENS)
def test_the_reader_gets_from_the_decision_to_a_contenders_worst_order(browser, race, screen):
    open_report(browser, race, screen)
    assert race.stat().st_size < 5e6 and browser.value("document.documentElement.scrollWidth") <= screen[0]
    assert sorted(cell.strip() for cell in texts(browser, "#maps td:first-child")) == ["north.map", "south.map"]
    names = [cell.split("\n")[0].split(". ")[1] for cell in texts(browser, ".ranking td:first-child")]
    orders = texts(browser, "#orders td:first-child")
    row = next(index for index, text in enumerate(orders) if f"worst for {names[-1]}" in text)
    assert len(orders) == 12 and ".map" in orders[row]
    browser.click(f"#orders tr:nth-child({row + 1}) .watch")
    browser.wait_until(f"order.value == {row} && Math.abs(player.getBoundingClientRect().top) < 20")
    assert browser.value("[...document.querySelectorAll('#stages canvas, #play, #order')].map((part) => "
                         "part.getBoundingClientRect()).every((box) => box.top >= 0 && box.bottom <= innerHeight)")
    assert browser.value("[...document.querySelectorAll('#stages canvas')].every((stage) => stage.clientHeight > 90)")
    assert texts(browser, "#stages b") == texts(browser, "#lost td:first-child") == names
    assert sorted(cell.strip() for cell in column(browser, 0)) == sorted(names)
    assert browser.value("new Set([...document.querySelectorAll('#stages b')].map((b) => b.style.color)).size") == 4
    assert browser.seen("Runtime.exceptionThrown") == []


def test_row_names_stay_in_view_and_gaps_agree_with_their_figures(browser, race):
    open_report(browser, race, SCREENS[1])
    browser.value("document.querySelector('.ranking').parentElement.scrollLeft = 400")
    assert browser.value("document.querySelector('.ranking td').getBoundingClientRect().left") >= 0
    first, *others = (cell.split("\n") for cell in texts(browser, ".ranking td:nth-child(3)"))
    for mean, gap in others:
        assert 100 * (float(mean) / float(first[0]) - 1) == pytest.approx(float(gap.rstrip("%")), abs=1.2)


def test_the_wheel_scrolls_the_page_and_keys_and_fingers_move_the_view(page):
    page.set("#scrub", 100)
    middle, before = page.middle_of("#stages canvas"), unit_pixels(page)
    top = page.value("scrollY")
    page.call("Input.dispatchMouseEvent", type="mouseWheel", deltaX=0, deltaY=150, **middle)
    page.wait_until(f"scrollY > {top} + 100")
    assert np.array_equal(unit_pixels(page), before)
    page.click("#stages canvas")
    page.call("Input.dispatchKeyEvent", type="keyDown", key="ArrowLeft")
    page.next_frame()
    assert unit_pixels(page)[:, 1].mean() > before[:, 1].mean() + 10
    page.click("#zoom-fit")
    middle, centre = page.middle_of("#stages canvas"), np.array(greedy_stage(page).shape[:2]) / 2
    for kind, span in ("touchStart", 100), ("touchMove", 120), ("touchEnd", 0):
        page.call("Input.dispatchTouchEvent", type=kind, touchPoints=[
            {"x": middle["x"] + side * span, "y": middle["y"]} for side in (-1, 1) if span])
    page.next_frame()
    assert unit_pixels(page).mean(axis=0) - centre == pytest.approx(1.2 * (before.mean(axis=0) - centre), abs=3)


def test_holding_the_slider_holds_the_replay(page):
    page.set("#speed", "1")
    page.click("#play")
    page.call("Input.dispatchMouseEvent", type="mousePressed", button="left", clickCount=1, **page.middle_of("#scrub"))
    page.next_frame()
    held = page.value("scrub.value")
    page.value("new Promise((done) => setTimeout(done, 300))")
    assert page.value("scrub.value") == held
    page.call("Input.dispatchMouseEvent", type="mouseReleased", button="left", **page.middle_of("#scrub"))
    page.wait_until(f"scrub.value != {held}")


def test_teams_keep_their_colours_and_the_dead_are_counted(muster, browser, tmp_path):
    open_report(browser, report_of(muster, tmp_path, "sweep", "skirmish", "--seeds", 1, "--vary",
                                   "movement.model=orca,tiles", code=None))
    assert sorted(texts(browser, "#sides span")) == ["blue", "red"]
    browser.set("#scrub", 10 ** 6)
    runs = load_results(tmp_path / "out").runs.set_index("movement.model")
    for caption in texts(browser, "#stages figcaption"):
        run = runs.loc["orca" if caption.startswith("orca") else "tiles"]
        assert f"of {run['units']:.0f} arrived · {run['casualties']:.0f} died" in caption
        assert sum(int(side.split()[0]) for side in caption.split("by now: ")[1].split(", ")) == run["casualties"]


def test_each_case_has_its_verdict_and_a_narrowed_report_does_not_contradict_itself(muster, browser, tmp_path):
    scenario = write_scenario(tmp_path, expect={"arrived": {"min": 8}})
    open_report(browser, report_of(muster, tmp_path, "sweep", scenario, "--seeds", 3, "--vary", "groups.army.count=4,9",
                                   "--vary", "assignment.algorithm=greedy,hybrid", code=1, where=["--where", "seed=2"]))
    strata = json.loads((tmp_path / "out/summary.json").read_text())["verdict"]["strata"]
    assert texts(browser, "h3 + .lines li") == [line for stratum in strata for line in stratum["lines"]]
    assert "arrived is 4, expected at least 8" in texts(browser, ".ranking")[0]
    assert texts(browser, "#cautions li") == ["The decision and the maps cover all 12 runs. What follows them covers "
                                              "the 4 that --where chose."]
