#!/usr/bin/python3
"""Time whole sweeps of maps in turns with another build of muster, and `pibt` in turns with `orca`."""

import argparse
import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def seconds_of(muster, *words):
    """CPU time and wall time."""
    with tempfile.TemporaryDirectory() as out:
        before, start = os.times(), time.perf_counter()
        subprocess.run([muster, *map(str, words), "--quiet", "--out", out], check=True, capture_output=True)
        after = os.times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return cpu, time.perf_counter() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the program to compare with, such as the last release's")
    parser.add_argument("maps", type=Path, nargs="+", metavar="FILE.map")
    parser.add_argument("--muster", type=Path, default=ROOT / "build" / "muster")
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--rounds", type=int, default=3, help="the least time of so many counts")
    args = parser.parse_args()

    print("| Map | Sweep, times as fast in CPU | Race on all cores, times as fast | CPU of `pibt` over `orca` |")
    print("|---|--:|--:|--:|")
    rows = []
    for path in args.maps:
        sweep, race = ([command, path, "--seeds", args.seeds] for command in ("sweep", "race"))
        jobs = [(args.other, *sweep), (args.muster, *sweep), (args.muster, *race, "--margin", "0%"),
                *((args.muster, *sweep, "--vary", f"movement.model={model}") for model in ("pibt", "orca"))]
        rounds = [[seconds_of(*job) for job in jobs] for _ in range(args.rounds)]
        other, own, raced, pibt, orca = (min(times) for times in zip(*rounds))
        rows.append([other[0] / own[0], other[1] / raced[1], pibt[0] / orca[0]])
        print(f"| {path.stem} |", *(f"{ratio:.2f} |" for ratio in rows[-1]), flush=True)
    print("| Geometric mean |", *(f"{statistics.geometric_mean(column):.2f} |" for column in zip(*rows)))


if __name__ == "__main__":
    main()
