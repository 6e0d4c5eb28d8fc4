#!/usr/bin/python3
"""Time whole dijkstra and eikonal fields beside SciPy and scikit-fmm, and check that the answers agree.

Each side gets its map ready-made: muster its terrain view, SciPy its sparse graph, scikit-fmm its masked array.
Needs python3-scipy and python3-scikit-fmm. Exits 1 if any cost differs.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import skfmm  # type: ignore[import]
from numpy.typing import NDArray
from scipy.sparse import coo_matrix  # type: ignore[import]
from scipy.sparse.csgraph import dijkstra  # type: ignore[import]

Costs = NDArray[np.float64]
Solver = Callable[[], Costs]

WALL = 255
TOLERANCE = 1e-6
PROGRAM = Path(__file__).resolve().parents[2] / "build/tests/benchmarks/navigation_benchmark"


def run_muster(program: Path, map_file: Path, method: str) -> tuple[float, Costs, Costs]:
    """Return the milliseconds a field takes, the map's weights and the field's costs."""
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run(
            [program, f"--benchmark_filter=field/{method}", "--benchmark_format=json", "--benchmark_min_time=0.1"],
            env={**os.environ, "MUSTER_MAP": str(map_file), "MUSTER_COSTS": folder}, stdout=subprocess.PIPE, check=True)
        values = np.fromfile(Path(folder) / method)
    weights, costs = values[2:].reshape(2, int(values[0]), int(values[1]))
    return json.loads(done.stdout)["benchmarks"][0]["real_time"], weights, costs


def scipy_solver(weights: Costs, goal: Costs) -> Solver:
    padded = np.pad(weights, 1, constant_values=WALL)
    number = np.cumsum(padded != WALL).reshape(padded.shape) - 1
    y, x = np.nonzero(padded != WALL)
    edges = []
    for dx, dy in [(dx, dy) for dx in (-1, 0, 1) for dy in (-1, 0, 1) if dx or dy]:
        free = (padded[y + dy, x + dx] != WALL) & (padded[y, x + dx] != WALL) & (padded[y + dy, x] != WALL)
        cost = np.hypot(dx, dy) * (padded[y, x] + padded[y + dy, x + dx]) / 2
        edges.append((cost[free], number[y, x][free], number[y + dy, x + dx][free]))
    cost, tail, head = map(np.concatenate, zip(*edges))
    graph = coo_matrix((cost, (tail, head)), shape=(len(x), len(x))).tocsr()
    source = int(np.flatnonzero(goal[weights != WALL])[0])
    return lambda: np.asarray(dijkstra(graph, indices=source))


def fmm_solver(weights: Costs, goal: Costs) -> Solver:
    free = weights != WALL
    front = np.ma.MaskedArray(1.0 - goal, ~free)  # type: ignore[no-untyped-call,var-annotated]
    if (weights[free] == 1).all():
        return lambda: np.asarray(skfmm.distance(front, order=1).filled(np.inf)[free])
    return lambda: np.asarray(skfmm.travel_time(front, 1 / weights, order=1).filled(np.inf)[free])


PEERS = {"dijkstra": ("scipy.sparse.csgraph", scipy_solver), "eikonal": ("scikit-fmm", fmm_solver)}


def compare(program: Path, map_file: Path, method: str, rounds: int) -> bool:
    """Print one row, from rounds that alternate between the two sides; return whether they agree."""
    peer, make_solver = PEERS[method]
    _, weights, costs = run_muster(program, map_file, method)
    solve = make_solver(weights, (costs == 0).astype(float))
    ours, theirs = [], []
    for _ in range(rounds):
        ours.append(run_muster(program, map_file, method)[0])
        start = time.perf_counter()
        solve()
        theirs.append(1000 * (time.perf_counter() - start))
    agree = bool(np.allclose(costs[weights != WALL], solve(), rtol=TOLERANCE, atol=0))
    our_ms, their_ms = statistics.median(ours), statistics.median(theirs)
    print(f"{method:<10}{our_ms:>10.2f}  {peer:<22}{their_ms:>8.2f}{their_ms / our_ms:>8.1f}  "
          f"{'equal' if agree else 'DIFFERENT'}")
    return agree


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("map", type=Path, help="a map file; the goal is the open cell nearest its centre")
    parser.add_argument("--program", type=Path, default=PROGRAM, help="the built navigation_benchmark")
    parser.add_argument("--rounds", type=int, default=7, help="timings on each side; the median is reported")
    args = parser.parse_args()
    for path in (args.map, args.program):
        if not path.is_file():
            parser.error(f"{path} does not exist")
    print(f"{'field':<10}{'muster ms':>10}  {'peer':<22}{'peer ms':>8}{'ratio':>8}  costs")
    return 0 if all([compare(args.program, args.map, method, args.rounds) for method in PEERS]) else 1


if __name__ == "__main__":
    sys.exit(main())
