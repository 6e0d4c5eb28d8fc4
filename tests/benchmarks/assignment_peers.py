#!/usr/bin/python3
"""Times muster's solvers beside SciPy's linear_sum_assignment and POT's emd, on one thread.

Building the costs is counted on both sides, and reading files on neither. Each time is the median of repeats, taken
in turns so that a busy spell slows both sides. Exits with 1 if the costs disagree.
"""
import argparse
import itertools
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np  # noqa: E402
from numpy.typing import NDArray  # noqa: E402
from scipy.optimize import linear_sum_assignment  # type: ignore[import]  # noqa: E402
from scipy.spatial.distance import cdist  # type: ignore[import]  # noqa: E402

Array = NDArray[np.float64]
SPACING = 1.5
METRICS = {"distance": "euclidean", "squared": "sqeuclidean"}
FAMILIES = {
    "scatter": "units and slots uniform in one square",
    "march": "a loose crowd sent to a grid six widths away",
    "reshape": "a grid becomes a wedge where it stands",
    "ring": "a grid spreads into a circle",
    "shift": "a grid moves a third of its width, onto its own lattice",
    "files": "a grid with one straggler in sixty marches along its files",
}
# From this size on SciPy needs up to a minute for all but scatter, many times as long as POT.
SCIPY_CRAWLS_FROM = 2000


def instance(family: str, count: int, seed: int) -> tuple[Array, Array]:
    index = np.arange(count)
    side = int(np.ceil(count ** 0.5))
    width = SPACING * count ** 0.5
    grid = SPACING * (np.c_[index // side, index % side] - (side - 1) / 2)
    crowd, other = np.random.default_rng(seed).uniform(-width / 2, width / 2, (2, count, 2))
    rank = np.floor(np.sqrt(index))
    turn = np.exp(2j * np.pi * index / count) * count * SPACING / (2 * np.pi)
    return {
        "scatter": (crowd, other),
        "march": (crowd, grid + [6 * width, 0]),
        "reshape": (grid, SPACING * np.c_[2 * count ** 0.5 / 3 - rank, index - rank * (rank + 1)]),
        "ring": (grid, np.c_[turn.real, turn.imag]),
        "shift": (grid, grid + [SPACING * (side // 3), 0]),
        "files": (grid + (index % 60 == 0)[:, None] * crowd * 8 / width, grid + [1.5 * width, 0]),
    }[family]


def by_scipy(costs: Array) -> Callable[[], float]:
    pairs = linear_sum_assignment(costs)
    return lambda: float(costs[pairs].sum())


def by_pot(costs: Array) -> Callable[[], float]:
    weights = np.ones(len(costs))
    plan = sys.modules["ot"].emd(weights, weights, costs, numItermax=2 ** 31 - 1)
    return lambda: float((plan * costs).sum())


# Each solves, and returns a function for the total cost, whose summing is not timed.
PEERS = {"scipy": by_scipy, "pot": by_pot}


def time_peer(peer: str, points: tuple[Array, Array], cost: str, repeats: int) -> tuple[float, float]:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        total = PEERS[peer](cdist(*points, METRICS[cost]))
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times), total()


def time_muster(muster: Path, folder: Path, algorithm: str, cost: str, repeats: int) -> Any:
    command = [str(muster), "assign", "--units", str(folder / "units.csv"), "--slots", str(folder / "slots.csv"),
               "--algorithm", algorithm, "--cost", cost, "--threads", "1", "--repeat", str(repeats), "--json"]
    return json.loads(subprocess.run(command, check=True, capture_output=True, text=True).stdout)


def compare(args: argparse.Namespace, folder: Path, count: int, family: str, cost: str) -> bool:
    """Prints one row of the table, and returns whether all costs agree."""
    points = instance(family, count, args.seed)
    for name, rows in zip(("units.csv", "slots.csv"), points):
        np.savetxt(folder / name, rows, delimiter=",", fmt="%.17g")
    large = count >= SCIPY_CRAWLS_FROM
    peers = [peer for peer in args.peers if peer != "scipy" or family == "scatter" or not large or args.slow]
    algorithms = [name for name in args.algorithms if name != "hungarian" or not large or args.slow]
    repeats = max(1, 2000 // count // 4)
    times: dict[str, list[float]] = {name: [] for name in peers + algorithms}
    totals = {}
    for _ in range(1 if large else args.turns):
        for peer in peers:
            elapsed, totals[peer] = time_peer(peer, points, cost, repeats)
            times[peer].append(elapsed)
        for algorithm in algorithms:
            result = time_muster(args.muster, folder, algorithm, cost, max(repeats, 3))
            times[algorithm].append(result["assignment_ms"])
            totals[algorithm] = result["assignment_cost"]
    median = {name: statistics.median(values) for name, values in times.items()}
    cells = [f"{median[name]:.3f}" if name in median else "-" for name in args.peers + args.algorithms]
    for algorithm in args.algorithms:
        rivals = [median[peer] for peer in peers if algorithm == "hybrid" or peer == "scipy"]
        cells.append(f"{min(rivals) / median[algorithm]:.1f}" if rivals and algorithm in median else "-")
    best = min(totals.values())
    agree = all(total <= best * (1.001 if name == "auction" else 1 + 1e-9) for name, total in totals.items())
    print(f"{count:>6} {family:<8} {cost:<8}", *(f"{cell:>15}" for cell in cells),
          "" if agree else f"COSTS DISAGREE: {totals}", flush=True)
    return agree


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, epilog="; ".join(f"{k}: {v}" for k, v in FAMILIES.items()))
    parser.add_argument("--muster", type=Path, default=Path(__file__).resolve().parents[2] / "build" / "muster")
    parser.add_argument("--sizes", nargs="+", type=int, default=[50, 100, 200, 500, 1000, 4000])
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    parser.add_argument("--costs", nargs="+", choices=METRICS, default=list(METRICS))
    parser.add_argument("--peers", nargs="+", choices=PEERS, default=list(PEERS))
    algorithms = ["hybrid", "hungarian", "auction"]
    parser.add_argument("--algorithms", nargs="+", choices=algorithms, default=algorithms)
    parser.add_argument("--turns", type=int, default=3, help="times that each side takes its turn")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--slow", action="store_true",
                        help=f"from {SCIPY_CRAWLS_FROM} units on, also run hungarian, and SciPy beyond scatter")
    args = parser.parse_args()
    if "pot" in args.peers:
        try:
            __import__("ot")
        except ImportError:
            parser.error("POT is missing: install python3-pot, or pass --peers scipy")

    ratios = [f"{'best' if name == 'hybrid' else 'scipy'}/{name}" for name in args.algorithms]
    print(f"{'units':>6} {'family':<8} {'cost':<8}",
          *(f"{head:>15}" for head in [f"{name} ms" for name in args.peers + args.algorithms] + ratios))
    with tempfile.TemporaryDirectory() as folder:
        agreed = [compare(args, Path(folder), *case)
                  for case in itertools.product(args.sizes, args.families, args.costs)]
    return 0 if all(agreed) else 1


if __name__ == "__main__":
    sys.exit(main())
