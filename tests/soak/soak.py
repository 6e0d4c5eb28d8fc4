#!/usr/bin/python3
"""Give random orders on a folder of maps, and count the runs in which every unit arrives.

Each failed order is left in the output folder as a scenario that can be run again, with a picture of its trails.
"""

import argparse
import json
import random
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse import csgraph

ROOT = Path(__file__).resolve().parents[2]
SHAPES = ["grid", "star", "circle", "rectangle", "half_circle", "line", "column", "wedge", "vee", "rings", "fan",
          "cluster"]
ALGORITHMS = ["greedy", "auction", "hungarian"]
CELLS_A_UNIT = 4  # A small map gets no more units than it has room for.
SPEED, DT = 3.0, 0.05


def run(args, name, scenario, *flags):
    """The metrics of one run, or its error message."""
    path = args.out / f"{name}.json"
    path.write_text(json.dumps(scenario))
    shutil.rmtree(args.out / name, ignore_errors=True)
    settings = [word for setting in args.set for word in ("--set", setting)]
    done = subprocess.run([args.muster, "run", path, "--out", args.out / name, *settings, *flags],
                          capture_output=True, text=True)
    if done.returncode != 0:
        return done.stderr.strip() or f"exit code {done.returncode}"
    return json.loads((args.out / name / "runs.json").read_text())["runs"][0]["metrics"]


def discard(args, name):
    shutil.rmtree(args.out / name, ignore_errors=True)
    (args.out / f"{name}.json").unlink()


class Ground:
    """The largest connected part of a map, as muster reads it."""

    def __init__(self, args, path):
        self.path = path.resolve()
        probe = {"format": 1, "map": {"file": str(self.path)}, "ticks": 1,
                 "groups": [{"name": "probe", "count": 1, "spawn": {"around": [0.5, 0.5]}}]}
        outcome = run(args, "probe", probe, "--trace")
        if isinstance(outcome, str):
            sys.exit(outcome)
        labels, _ = ndimage.label(np.loadtxt(next(args.out.glob("probe/traces/*/map.csv")), delimiter=",") < 255)
        discard(args, "probe")
        inside = labels == np.bincount(labels[labels > 0]).argmax()
        self.cells = np.argwhere(inside)[:, ::-1] + 0.5
        number = np.cumsum(inside).reshape(inside.shape) - 1
        across, down = inside[:, 1:] & inside[:, :-1], inside[1:] & inside[:-1]
        ends = np.r_[number[:, 1:][across], number[1:][down]], np.r_[number[:, :-1][across], number[:-1][down]]
        self.graph = sparse.csr_matrix((np.ones(len(ends[0])), ends), shape=(len(self.cells),) * 2)

    def order(self, draw, algorithm):
        start, goal = draw.randrange(len(self.cells)), draw.randrange(len(self.cells))
        steps = csgraph.dijkstra(self.graph, directed=False, indices=start)
        count = min(draw.randint(50, 1000), len(self.cells) // CELLS_A_UNIT)
        # Time to walk there, then to the end of a line of them all, and to queue at a door one unit wide.
        seconds = 60 + (1.5 * steps[goal] + min(1.5 * count, steps.max())) / SPEED + count
        return {"format": 1, "seed": draw.randrange(10**6), "ticks": int(seconds / DT), "map": {"file": str(self.path)},
                "formation": {"shape": draw.choice(SHAPES)}, "assignment": {"algorithm": algorithm},
                "groups": [{"name": "army", "count": count, "spawn": {"around": self.cells[start].tolist()}}],
                "orders": [{"tick": 0, "group": "army", "goal": self.cells[goal].tolist()}]}


def try_order(args, name, scenario):
    """Whether every unit arrived, cleanly."""
    found = run(args, name, scenario)
    if isinstance(found, str):
        print(f"FAILED {name}: {found}", flush=True)
        return False
    passed = found["arrived"] == found["units"] and found["max_overlap"] <= 0.1 and found["wall_penetration"] <= 0.01
    if args.verbose or not passed:
        print(f"{'ok' if passed else 'FAILED'} {name} {scenario['formation']['shape']}: {found['arrived']} of "
              f"{found['units']} arrived after {found['ticks_run']} of {scenario['ticks']} ticks, overlap "
              f"{found['max_overlap']:.3f}, wall penetration {found['wall_penetration']:.3f}", flush=True)
    if passed:
        discard(args, name)
    elif args.pictures:
        run(args, name, scenario, "--trace", "--trace-every", "20")
        subprocess.run([ROOT / "scripts" / "muster-plot", "trails", args.out / name], check=False)
    return passed


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("maps", type=Path, help="a folder of .map, .png, .csv or .tmj maps")
    parser.add_argument("--orders", type=int, default=210)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", default="", help="run only the orders whose name contains this")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="passed on to muster")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--muster", type=Path, default=ROOT / "build" / "muster")
    parser.add_argument("--out", type=Path, default=ROOT / "results" / "soak")
    parser.add_argument("--no-pictures", dest="pictures", action="store_false")
    parser.add_argument("--verbose", action="store_true", help="also list the orders that pass")
    args = parser.parse_args()

    args.out.mkdir(parents=True, exist_ok=True)
    paths = sorted(path for path in args.maps.glob("*") if path.suffix in (".map", ".png", ".csv", ".tmj"))
    if not paths:
        sys.exit(f"{args.maps}: no maps here; name a folder of .map, .png, .csv or .tmj files")
    grounds, orders = {}, {}
    for number in range(args.orders):
        path, algorithm = paths[number % len(paths)], ALGORITHMS[number // len(paths) % len(ALGORITHMS)]
        name = f"{number:03}-{path.stem}-{algorithm}"
        if args.only in name:
            if path not in grounds:
                grounds[path] = Ground(args, path)
            orders[name] = grounds[path].order(random.Random(f"{args.seed} {number}"), algorithm)
    with ThreadPoolExecutor(args.jobs) as pool:
        passed = sum(pool.map(lambda name: try_order(args, name, orders[name]), orders))
    print(f"every unit arrived in {passed} of {len(orders)} runs")
    return 0 if orders and passed >= 0.99 * len(orders) else 1


if __name__ == "__main__":
    sys.exit(main())
