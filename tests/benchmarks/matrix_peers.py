#!/usr/bin/python3
"""Times hybrid on cost matrices beside hungarian, SciPy and, if given, an earlier muster's hybrid.

Reading the file is not timed. Each time is the median of repeats. Exits with 1 if the costs disagree.
"""
import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from assignment_peers import instance
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

FAMILIES = {
    "0-100": lambda random, n: random.integers(0, 101, (n, n)),
    "0-1e6": lambda random, n: random.integers(0, 10 ** 6 + 1, (n, n)),
    "offsets": lambda random, n: (random.integers(0, 100, (n, n)) + random.integers(0, 1000, (n, 1))
                                  + random.integers(0, 1000, n)),
    "scatter": lambda random, n: cdist(*instance("scatter", n, 1)),
    "steps": lambda random, n: np.floor(cdist(*instance("scatter", n, 1), "cityblock")),
    "march-steps": lambda random, n: np.floor(cdist(*instance("march", n, 1), "cityblock")),
    "shared-ties": lambda random, n: np.floor(cdist(*instance("march", n, 1)) / 6),
}


def by_muster(muster, matrix, algorithm):
    command = [muster, "assign", "--matrix", matrix, "--algorithm", algorithm, "--repeat", "15", "--json"]
    result = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    return result["assignment_ms"], result["assignment_cost"]


def by_scipy(costs):
    times = []
    for _ in range(3):
        start = time.perf_counter()
        pairs = linear_sum_assignment(costs)
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times), costs[pairs].sum()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--muster", default=Path(__file__).resolve().parents[2] / "build" / "muster")
    parser.add_argument("--earlier", help="another muster program")
    parser.add_argument("--sizes", nargs="+", type=int, default=[300, 1000])
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    args = parser.parse_args()
    agree = True
    with tempfile.TemporaryDirectory() as folder:
        matrix = Path(folder) / "costs.csv"
        for size in args.sizes:
            for family in args.families:
                costs = FAMILIES[family](np.random.default_rng(1), size).astype(float)
                np.savetxt(matrix, costs, delimiter=",", fmt="%.17g")
                found = {name: by_muster(args.muster, matrix, name) for name in ("hybrid", "hungarian")}
                found["scipy"] = by_scipy(costs)
                if args.earlier:
                    found["earlier hybrid"] = by_muster(args.earlier, matrix, "hybrid")
                agree &= all(np.isclose(cost, found["scipy"][1], rtol=1e-9) for _, cost in found.values())
                print(f"{size:>5} {family:<12}", *(f" {name} {ms:8.2f} ms" for name, (ms, _) in found.items()),
                      flush=True)
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
