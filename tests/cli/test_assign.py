"""`muster assign`, against SciPy."""
import json

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

METRICS = {"distance": "euclidean", "squared": "sqeuclidean"}
INSTANCES_A_KIND = 125


def saved(path, rows):
    path.write_text("".join(",".join(map(repr, row)) + "\n" for row in np.asarray(rows, float).tolist()))
    return path


def assign(muster, *args):
    return json.loads(muster("assign", *args, "--json").stdout)


def lattice(count, rng):
    width = rng.integers(1, 2 * count ** 0.5 + 1)
    return np.c_[np.arange(count) % width, np.arange(count) // width] + rng.integers(0, 6, 2)


POINTS = {
    "scatter": lambda count, rng: rng.uniform(0, 30, (count, 2)) + rng.choice([0, 150]),
    "lattice": lattice,
    "collinear": lambda count, rng: np.outer(rng.integers(0, 50, count), [0.6, 0.8]),
    "coincident": lambda count, rng: rng.integers(0, rng.integers(1, 4), (count, 2)),
}
MATRICES = {
    "equal": lambda shape, rng: np.full(shape, rng.integers(-2, 3), float),
    "negative": lambda shape, rng: rng.uniform(-100, rng.choice([-1, 100]), shape),
    "forbidden": lambda shape, rng: np.where(rng.random(shape) < rng.random() ** 0.3, np.inf, rng.random(shape)),
    "huge": lambda shape, rng: np.where(rng.random(shape) < rng.random() ** 0.3, 1e18, rng.uniform(1, 2, shape)),
}


def scipy_optimum(costs):
    """The units placed and their cost. SciPy refuses to leave one out, so forbidden pairs get a high price."""
    chosen = costs[linear_sum_assignment(np.where(np.isinf(costs), 1e4, costs))]
    return np.isfinite(chosen).sum(), chosen[np.isfinite(chosen)].sum()


@pytest.mark.parametrize("kind", [*POINTS, *MATRICES])
def test_exact_algorithms_match_scipy(muster, tmp_path, kind):
    for seed in range(INSTANCES_A_KIND):
        rng = np.random.default_rng([seed, *kind.encode()])
        # Up to 150 units hybrid is hungarian, so some instances are larger than that.
        sizes = (151, 220) if seed % (2 if kind in POINTS else 8) == 0 else (1, 30)
        units = rng.integers(*sizes)
        slots = units if seed % 3 == 0 else rng.integers(*sizes)
        if kind in POINTS:
            cost = rng.choice(list(METRICS))
            points = [POINTS[kind](count, rng) for count in (units, slots)]
            costs = cdist(*points, METRICS[cost])
            args = ["--units", saved(tmp_path / "u.csv", points[0]), "--slots", saved(tmp_path / "s.csv", points[1]),
                    "--cost", cost]
        else:
            costs = MATRICES[kind]((units, slots), rng)
            args = ["--matrix", saved(tmp_path / "c.csv", costs)]
        placed, optimum = scipy_optimum(costs)
        for algorithm in ("hungarian", "hybrid"):
            result = assign(muster, *args, "--algorithm", algorithm)
            pairs = [pair for pair in enumerate(result["assignment"]) if pair[1] is not None]
            assert len({slot for _, slot in pairs}) == len(pairs) == placed == units - result["unplaced"], seed
            for total in (sum(costs[pair] for pair in pairs), result["assignment_cost"]):
                assert total == pytest.approx(optimum, rel=1e-11, abs=1e-9), (seed, algorithm)


def test_gap_and_duals(muster, tmp_path):
    costs = saved(tmp_path / "c.csv", [[1, 2], [1, 9]])
    greedy = assign(muster, "--matrix", costs, "--algorithm", "greedy", "--gap", "--duals")
    assert (greedy["assignment_cost"], greedy["optimum"], greedy["unit_duals"]) == (10, 3, None)
    assert greedy["assignment_gap"] == pytest.approx(7 / 3)
    exact = assign(muster, "--matrix", costs, "--duals", "--repeat", 3)
    assert sum(exact["unit_duals"]) + sum(exact["slot_duals"]) == exact["assignment_cost"] == 3
    assert "assignment_cost       3\n" in muster("assign", "--matrix", costs).stdout


def test_time_reads_speeds_and_path_reads_a_map(muster, tmp_path):
    (tmp_path / "u.csv").write_text("x,y,speed\n0.5,0.5,4\n")
    (tmp_path / "m.map").write_text("type octile\nheight 2\nwidth 3\nmap\n.@.\n...\n")
    points = ["--units", tmp_path / "u.csv", "--slots", saved(tmp_path / "s.csv", [[2.5, 0.5]])]
    assert assign(muster, *points, "--cost", "time")["assignment_cost"] == 0.5
    assert assign(muster, *points, "--cost", "path", "--map", tmp_path / "m.map")["assignment_cost"] == pytest.approx(4)
    assert "--map" in muster("assign", *points, "--cost", "path", code=2).stderr


def test_bad_input_is_refused_with_its_place(muster, tmp_path):
    costs = saved(tmp_path / "c.csv", [[1, 2, 3], [4, 5, np.nan]])
    error = muster("assign", "--matrix", costs, code=2).stderr
    assert "row 2" in error and "column 3" in error
    assert "hungarian" in muster("assign", "--matrix", costs, "--algorithm", "best", code=2).stderr
    assert "--slots" in muster("assign", "--units", costs, code=2).stderr
