#!/usr/bin/python3
"""Time the Python package: linear_sum_assignment beside SciPy's, and stepping tick by tick beside one long call."""

import sys
import time
from pathlib import Path

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python"))
import muster  # noqa: E402

SCENARIO = {"map": {"width": 160, "height": 60}, "orders": [{"group": "a", "goal": [140, 30]}],
            "groups": [{"name": "a", "count": 200, "spawn": {"around": [20, 30]}}]}


def least_seconds(*calls):
    """Of seven rounds, in turns."""
    def seconds(call):
        start = time.perf_counter()
        call()
        return time.perf_counter() - start
    return np.min([[seconds(call) for call in calls] for _ in range(7)], axis=0)


def step_and_read(simulation):
    for _ in range(500):
        simulation.step()
        simulation.positions


def main():
    draw = np.random.default_rng(1)
    for size in 50, 200, 1000:
        matrices = {"random": draw.random((size, size)), "distances": cdist(*draw.random((2, size, 2)))}
        for name, costs in matrices.items():
            own, peer = least_seconds(lambda: muster.linear_sum_assignment(costs), lambda: linear_sum_assignment(costs))
            print(f"{size} by {size}, {name}: {peer / own:.2f} times as fast as SciPy")
    start = muster.Simulation(SCENARIO)
    stepped, whole = least_seconds(lambda: step_and_read(start.copy()), lambda: start.copy().step(500))
    print(f"200 units, stepped and read tick by tick: {stepped / whole - 1:+.1%}")


if __name__ == "__main__":
    main()
