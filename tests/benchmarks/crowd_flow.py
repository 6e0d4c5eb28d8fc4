#!/usr/bin/python3
"""Run crowds until everyone has arrived, and print their time, overlap and cost together, as Markdown.

The scenes are doors, a circle, two blocks that change places, and with --maps random orders on Moving AI maps.
"""

import argparse
import json
import math
import random
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from scipy import ndimage

ROOT = Path(__file__).resolve().parents[2]
RULES = ["contact_limit", "closing_up", "nearest_first", "swerving", "smoothing", "short_horizon", "streams", "queues",
         "caution", "lanes", "right_of_way"]
DOOR_X, DT = 50, 0.05


def door(width, seed):
    draw = random.Random(seed)
    top = 30 - width // 2
    starts = [[44.4 - i // 20 + 0.2 * draw.random(), 20.4 + i % 20 + 0.2 * draw.random()] for i in range(300)]
    walls = [[DOOR_X, 0, 1, top], [DOOR_X, top + width, 1, 60 - top - width]]
    return {"ticks": 1500 + 5000 // width, "dt": DT, "map": {"width": 130, "height": 60, "walls": walls},
            "assignment": {"algorithm": "hybrid", "cost": "squared"},
            "groups": [{"name": "army", "spawn": {"positions": starts}}],
            "orders": [{"group": "army", "goal": [100, 30]}]}


def blocks(units):
    side = math.ceil(math.sqrt(units / 2))
    trip = max(60, 1.5 * side) + 10
    scenario = {"ticks": 2000 + units, "dt": 0.1, "arrival_radius": 0.4, "groups": [], "orders": [],
                "map": {"width": int(2 * trip) + 21, "height": int(1.5 * side) + 31},
                "unit_types": {"default": {"radius": 0.4, "speed": 2}}, "movement": {"direct_distance": 2 * trip},
                "assignment": {"algorithm": "in_order", "gap_limit": 0}}
    for name, way in [("east", 1), ("west", -1)]:
        front = trip + 10 - 2 * way
        offsets = [[-way * 1.5 * (i // side), 1.5 * (i % side)] for i in range(units // 2)]
        scenario["groups"].append({"name": name, "spawn": {"positions": [[front + x, 15 + y] for x, y in offsets]}})
        scenario["orders"].append({"group": name, "goal": [front + way * trip, 15], "facing": 0,
                                   "formation": {"shape": "custom", "spacing": 1, "slots": offsets}})
    return scenario


def circle():
    return {**json.loads((ROOT / "tests/cases/blocked/circle-250.json").read_text()), "expect": {}}


def random_orders(path, opposed, count):
    """24 to 200 units a group, between two cells of the map's largest region."""
    labels, _ = ndimage.label([[letter in ".GS" for letter in row] for row in path.read_text().splitlines()[4:]])
    cells = np.argwhere(labels == np.bincount(labels[labels > 0]).argmax())[:, ::-1] + 0.5
    for seed in range(count):
        draw = random.Random(f"{path.name} {seed}")
        ends = [cells[draw.randrange(len(cells))].tolist() for _ in range(2)]
        units = min(draw.randint(24, 200), len(cells) // 10)
        sides = range(2 if opposed else 1)
        yield {"seed": seed, "ticks": 15000, "map": {"file": str(path.resolve())},
               "groups": [{"name": f"g{side}", "count": units, "spawn": {"around": ends[side]}} for side in sides],
               "orders": [{"group": f"g{side}", "goal": ends[1 - side]} for side in sides]}


def door_flow(out):
    """Units a second, between the 30th and the 270th that is through."""
    tick, unit, x, _ = np.loadtxt(next(out.glob("traces/*/trajectory.csv")), delimiter=",", skiprows=1, unpack=True)
    through = x > DOOR_X + 1
    ticks = np.sort(tick[through][np.unique(unit[through], return_index=True)[1]])
    return 240 / ((ticks[269] - ticks[29]) * DT) if len(ticks) >= 270 else 0


def run(muster, scenario, settings, flow=False):
    with tempfile.TemporaryDirectory() as folder:
        path, out = Path(folder, "scenario.json"), Path(folder, "out")
        path.write_text(json.dumps({"format": 1, **scenario}))
        flags = [word if word.startswith("--") else f"--set={word}" for word in settings]
        flags += (["--trace", "--trace-every", "4"] if flow else [])
        subprocess.run([muster, "run", path, "--out", out, "--threads", "1", *flags], check=True, capture_output=True)
        metrics = json.loads((out / "runs.json").read_text())["runs"][0]["metrics"]
        return {**metrics, "flow": door_flow(out) if flow else None}


def print_row(variant, scene, figure, runs):
    settled = [one["settle_tick"] for one in runs if one["settle_tick"] is not None]
    cost = 1e6 * sum(one["movement_ms"] for one in runs) / sum(one["units"] * one["ticks_run"] for one in runs)
    ticks = f"{np.mean(settled):,.0f}" if settled else "-"
    print(f"| {variant} | {scene} | {figure} | {len(settled)} of {len(runs)} | {ticks} | "
          f"{max(one['max_overlap'] for one in runs):.0%} | {cost:.0f} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--muster", type=Path, default=ROOT / "build" / "muster")
    parser.add_argument("--doors", type=int, nargs="*", default=[1, 3, 5, 8], metavar="WIDTH")
    parser.add_argument("--seeds", type=int, default=3, help="runs for each door")
    parser.add_argument("--blocks", type=int, nargs="*", default=[1000, 10000], metavar="UNITS")
    parser.add_argument("--maps", type=Path, nargs="*", default=[], metavar="FILE.map")
    parser.add_argument("--orders", type=int, default=6, help="for each map")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="passed on to muster")
    parser.add_argument("--rules", action="store_true", help="also run without each rule of orca, and without any")
    parser.add_argument("--peer", type=Path, metavar="PLUGIN", help="also run this model, whose keys are movement.peer")
    parser.add_argument("--peer-set", action="append", default=[], metavar="KEY=VALUE", help="for the peer alone")
    args = parser.parse_args()

    variants = {"as given": []}
    if args.peer:
        variants[args.peer.stem] = [f"--plugin=peer={args.peer}", "movement.model=peer", *args.peer_set]
    if args.rules:
        variants |= {f"no `{rule}`": [f"movement.orca.{rule}=false"] for rule in RULES}
        variants["plain"] = ["movement.orca.plain=true"]
    scenes = {f"Door of {width}": [door(width, seed) for seed in range(args.seeds)] for width in args.doors}
    scenes |= {"Circle of 250": [circle()], **{f"Blocks of {units // 2:,}": [blocks(units)] for units in args.blocks}}
    for name, opposed in [("One group", False), ("Two opposed", True)] if args.maps else []:
        scenes[name] = [order for path in args.maps for order in random_orders(path, opposed, args.orders)]

    print("| Variant | Scene | Figure | Runs settled | Mean settle tick | Deepest overlap | ns a unit-step |")
    print("|---|---|---|--:|--:|--:|--:|")
    for name, scenarios in scenes.items():
        is_door, on_map = name.startswith("Door"), "file" in scenarios[0]["map"]
        free = [run(args.muster, one, ["movement.model=steering"])["ticks_run"] for one in scenarios if on_map]
        # In turns, so that a slow spell of the machine falls on all.
        turns = [[run(args.muster, one, args.set + own, is_door) for own in variants.values()] for one in scenarios]
        for variant, runs in zip(variants, zip(*turns)):
            figure = f"{np.mean([one['flow'] for one in runs]):.1f} units/s" if is_door else ""
            if on_map:
                ratio = np.percentile([one["ticks_run"] / ticks for one, ticks in zip(runs, free)], 90)
                figure = f"{ratio:.2f} times `steering`, 90th percentile"
            print_row(variant, name, figure, runs)


if __name__ == "__main__":
    main()
