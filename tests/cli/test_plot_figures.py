"""The numbers and words behind the plots, against independent answers."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from plotting import write_results
from muster.plot.charts import against_figure
from muster.plot.crossings import crossing_points
from muster.plot.labels import fitted_labels
from muster.plot.replay import keyframes
from muster.results import load_results
from muster.plot.selection import fitting_charts
from muster.stats import log_log_slope, mean_of, percent_changes
from muster.plot.style import ALGORITHM_COLOURS, OTHER_COLOURS, colour_of
from muster.plot.tradeoffs import changes_between

ALGORITHM = "assignment.algorithm"


def crossings_by_algorithm(folder, **values):
    return load_results(write_results(folder, [({ALGORITHM: name}, seed, {"path_crossings": value})
                                               for name, seeds in values.items() for seed, value in enumerate(seeds)]))


@pytest.mark.parametrize("count", [2, 400])
def test_intervals_of_results_without_a_summary_match_scipy(tmp_path, count):
    values = np.random.default_rng(count).normal(size=count)
    found = mean_of(crossings_by_algorithm(tmp_path, greedy=values), "path_crossings")
    assert (found.low, found.high) == pytest.approx(stats.t.interval(0.95, count - 1, values.mean(), stats.sem(values)))


def test_the_interval_of_a_change_matches_scipy():
    random = np.random.default_rng(1)
    old = pd.DataFrame({"turning": random.normal(100, 15, 20)})
    new = 1.2 * old + random.normal(0, 8, (20, 1))
    change, beyond_noise = percent_changes(old, new)["turning"]
    ends = stats.ttest_rel(new["turning"], old["turning"]).confidence_interval()
    assert beyond_noise and [change.low, change.high] == pytest.approx(100 * np.array(ends) / old["turning"].mean())


def test_slopes_recover_a_power_law(tmp_path):
    results = load_results(write_results(tmp_path, [({"n": n}, seed, {"assignment_ms": (1 + seed) * n ** 2.5})
                                                    for n in (10, 40, 900) for seed in range(3)]))
    assert log_log_slope(results, "n", "assignment_ms").mean == pytest.approx(2.5)


def test_no_chart_averages_across_a_varied_key(tmp_path):
    runs = [({ALGORITHM: name, "formation.shape": shape, "dt": dt}, seed, {"path_crossings": base * dt + seed})
            for name in ("greedy", "auction") for shape, base in (("grid", 10), ("star", 100)) for dt in (1, 2)
            for seed in (1, 2, 3)]
    charts = dict(fitting_charts(load_results(write_results(tmp_path, runs))))
    assert [bar.get_width() for bar in charts["metrics"].axes[0].patches] == [12, 22, 102, 202] * 2
    assert charts["metrics-dt"].axes[0].lines[0].get_ydata().tolist() == [12, 22]
    assert "For formation.shape=grid" in charts["metrics-dt"].get_label()


def test_a_wide_interval_takes_no_time_below_zero_and_flattens_nothing(tmp_path):
    runs = [({"n": n}, seed, {"assignment_ms": time}) for n, times in ((1, (1, 9)), (2, (3, 3.1)))
            for seed, time in enumerate(times)]
    results = load_results(write_results(tmp_path, runs))
    assert against_figure(results, "n", [results.metric("assignment_ms")], None).axes[0].get_ylim() == (0, 10)


@pytest.mark.parametrize("pad", [0, 30, 200])
def test_long_labels_stay_distinct(pad):
    names = [f"{'heavy_infantry_with_long_pikes' + 'x' * pad}_v{version}{'y' * pad}" for version in (1, 2)]
    first, second = fitted_labels(names)
    assert first != second and max(map(len, first.split("\n"))) <= 24 and first.count("\n") <= 3


def test_zipped_keys_are_one_axis(tmp_path):
    runs = [({"map.width": 10 * n, "groups.0.count": n, ALGORITHM: name}, 1, {"path_crossings": 1})
            for n in (5, 9) for name in ("greedy", "auction")]
    results = load_results(write_results(tmp_path, runs))
    assert (results.series, results.axes) == (ALGORITHM, ["groups.0.count"])


def test_a_comparison_uses_only_the_runs_that_both_have(tmp_path):
    old = crossings_by_algorithm(tmp_path / "old", greedy=[10, 20, 30, 9000], auction=[5, 5, 5])
    new = crossings_by_algorithm(tmp_path / "new", greedy=[11, 22, 33])
    (change,) = changes_between(old, new).values()
    assert (change.before, change.after, change.percent.mean) == pytest.approx((20, 22, 10))


def test_an_algorithm_keeps_its_colour_whatever_its_place():
    assert {colour_of("auction", index) for index in range(8)} == {ALGORITHM_COLOURS["auction"]}
    assert len({*ALGORITHM_COLOURS.values(), *OTHER_COLOURS}) == len(ALGORITHM_COLOURS) + len(OTHER_COLOURS)


def test_a_pair_that_crosses_twice_is_marked_once_at_its_first_crossing():
    lines = [[(0, 0), (10, 0)], [(8, 1), (8, -1), (2, -1), (2, 1)], [(5, 0), (5, 3)]]
    assert crossing_points([np.array(line, dtype=float) for line in lines]).tolist() == [[2, 0]]


def test_keyframes_reproduce_every_position_within_the_tolerance():
    ticks = np.arange(0, 900, 3.0)
    positions = np.random.default_rng(2).normal(0, 0.01, (len(ticks), 8, 2)).cumsum(axis=0).cumsum(axis=0)
    positions[:40, 1] = positions[200:, 2] = np.nan
    positions[:, 3] = 7
    kept = keyframes(ticks, positions, 0.05)
    assert kept[:, 3].sum() == 2 and kept.mean() < 0.3
    for unit in range(8):
        present, keys = np.isfinite(positions[:, unit, 0]), kept[:, unit]
        for axis in positions[:, unit].T:
            assert np.abs(np.interp(ticks, ticks[keys], axis[keys]) - axis)[present].max() <= 0.05 + 1e-9
