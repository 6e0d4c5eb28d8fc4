"""The numbers and words behind the plots, against independent answers."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from plotting import write_results
from muster_plot.crossings import crossing_points
from muster_plot.replay import keyframes
from muster_plot.results import load_results
from muster_plot.stats import estimate, log_log_slope, mean_of, percent_change
from muster_plot.style import ALGORITHM_COLOURS, OTHER_COLOURS, colour_of
from muster_plot.tradeoffs import changes_between
from muster_plot.verdict import verdict
from muster_study.movement import break_even
from muster_study.prose import lowest

ALGORITHM = "assignment.algorithm"


def crossings_by_algorithm(folder, **values):
    return load_results(write_results(folder, [({ALGORITHM: name}, seed, {"path_crossings": value})
                                               for name, seeds in values.items() for seed, value in enumerate(seeds)]))


@pytest.mark.parametrize("count", [2, 3, 5, 20, 400, 10_000])
def test_intervals_match_scipy(count):
    values = np.random.default_rng(count).normal(size=count)
    found = estimate(values)
    assert (found.low, found.high) == pytest.approx(stats.t.interval(0.95, count - 1, values.mean(), stats.sem(values)),
                                                    rel=1e-5)


def test_the_interval_of_a_change_covers_the_truth_19_times_in_20():
    random, covered = np.random.default_rng(1), 0
    for _ in range(400):
        old = random.normal(100, 15, 20)
        change = percent_change(pd.Series(1.2 * old + random.normal(0, 8, 20)), pd.Series(old))
        covered += change.low <= 20 <= change.high
    assert 368 <= covered <= 392


def test_slopes_recover_a_power_law(tmp_path):
    results = load_results(write_results(tmp_path, [({"n": n}, seed, {"assignment_ms": (1 + seed) * n ** 2.5})
                                                    for n in (10, 40, 900) for seed in range(3)]))
    assert log_log_slope(results, "n", "assignment_ms").mean == pytest.approx(2.5)


def test_the_verdict_pairs_runs_by_seed(tmp_path):
    # Seeds differ far more than algorithms do: only pairing shows that greedy is always worse.
    results = crossings_by_algorithm(tmp_path, greedy=[120, 525, 930] * 2, auction=[130, 480, 905] * 2,
                                     hungarian=[100, 500, 900] * 2)
    (sentence,) = verdict(results)
    assert "hungarian is lowest at 500" in sentence
    assert "auction is within noise of it" in sentence
    assert "greedy is 5 ± " in sentence and "% higher" in sentence
    assert lowest(results, ALGORITHM, "path_crossings").endswith("within noise of it: auction")


def test_the_verdict_owns_up_to_missing_values(tmp_path):
    results = crossings_by_algorithm(tmp_path, greedy=[None, None, None], auction=[1, None, 2], hungarian=[0, 0, 0])
    (sentence,) = verdict(results)
    assert "greedy has no value" in sentence and "left out: 4" in sentence


def test_averaging_over_a_key_does_not_count_its_values_as_seeds(tmp_path):
    runs = [({"formation.shape": shape}, seed, {"path_crossings": base + seed})
            for shape, base in (("grid", 0), ("star", 100)) for seed in (1, 2, 3)]
    found = mean_of(load_results(write_results(tmp_path, runs)), "path_crossings")
    assert found == estimate([51, 52, 53])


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


def test_break_even_is_where_the_ratio_last_passes_one():
    counts = [1, 10, 100]
    assert break_even(pd.Series(np.log([0.05, 0.5, 5]), counts)) == pytest.approx(20)
    assert break_even(pd.Series([1, -1, -1], counts)) == math.inf
    assert break_even(pd.Series([1, 1, 1], counts)) == -math.inf
