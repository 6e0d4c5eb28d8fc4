#!/usr/bin/python3
"""How much longer a march in formation takes than a free walk, over random orders on the maps given."""

import argparse
import json
import random
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from scipy import ndimage

ROOT = Path(__file__).resolve().parents[2]
SHAPES = ["grid", "wedge", "column", "line", "circle"]


def open_ground(path):
    """The points of a Moving AI map's largest region that have room round them."""
    ground = np.array([[cell in ".GS" for cell in row] for row in path.read_text().split("\n")[4:] if row])
    labels, _ = ndimage.label(ground)
    roomy = ndimage.binary_erosion(labels == np.bincount(labels[labels > 0]).argmax(), iterations=2)
    return np.argwhere(roomy)[:, ::-1] + 0.5


def random_order(draw, path, points):
    start = points[draw.randrange(len(points))]
    apart = np.linalg.norm(points - start, axis=1)
    goals = points[(apart > min(40, apart.max() / 2)) & (apart < 200)]
    shape = draw.choice(SHAPES)
    formation = {"shape": shape, **({"units_per_line": 3} if shape == "column" else {})}
    count = draw.randint(12, 30) if shape in ("line", "circle") else draw.randint(24, 100)
    return {"format": 1, "seed": draw.randrange(10**6), "ticks": 30000, "map": {"file": str(path.resolve())},
            "formation": formation, "groups": [{"name": "a", "count": count, "spawn": {"around": start.tolist()}}],
            "orders": [{"group": "a", "goal": goals[draw.randrange(len(goals))].tolist()}]}


def metrics_of(args, scenario, *settings):
    with tempfile.TemporaryDirectory() as folder:
        flags = [word for setting in [*args.set, *settings] for word in ("--set", setting)]
        subprocess.run([args.muster, "run", scenario, "--out", folder, *flags], check=True, capture_output=True)
        return json.loads((Path(folder) / "runs.json").read_text())["runs"][0]["metrics"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("maps", nargs="+", type=Path)
    parser.add_argument("--orders", type=int, default=40)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--mode", default="anchor")
    parser.add_argument("--set", action="append", default=[])
    parser.add_argument("--muster", default=ROOT / "build" / "muster")
    parser.add_argument("--out", type=Path, default=Path("results/march-pace"), help="where the scenarios are left")
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    draw = random.Random(args.seed)
    grounds = [(path, open_ground(path)) for path in args.maps]
    ratios, broken = [], 0
    for number in range(args.orders):
        path, points = grounds[number % len(grounds)]
        order = random_order(draw, path, points)
        scenario = args.out / f"{number}.json"
        scenario.write_text(json.dumps(order))
        free, march = metrics_of(args, scenario), metrics_of(args, scenario, f"march.mode={args.mode}")
        ratios.append((march["settle_tick"] or np.inf) / (free["settle_tick"] or free["ticks_run"]))
        broken += march["formation_breaks"] > 0
        print(f"{number} {path.stem} {order['formation']['shape']} of {march['units']}: {free['settle_tick']} ticks "
              f"free, {ratios[-1]:.2f} times that, {march['formation_breaks']} breaks, "
              f"error {march['formation_error_mean'] or 0:.2f}", flush=True)
    median, worst_of_nine = np.quantile(ratios, [0.5, 0.9], method="inverted_cdf")
    print(f"median {median:.2f}, nine in ten at most {worst_of_nine:.2f}; {broken} of {args.orders} broke ranks")


if __name__ == "__main__":
    main()
