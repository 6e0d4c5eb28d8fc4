#!/usr/bin/python3
"""Run every dimension that has a limit at a usual size and at ten times that, and print the growth of CPU time."""

import argparse
import json
import math
import tempfile
from pathlib import Path

from whole_job import ROOT, seconds_of


def squad(count=20, side=128, **keys):
    return {"ticks": 100, "stop": "ticks", "map": {"width": side, "height": side},
            "groups": [{"name": "a", "count": count, "spawn": {"around": [side / 4, side / 4]}}],
            "orders": [{"group": "a", "goal": [side / 4 + 60, side / 4 + 60]}], **keys}


def queued_orders(count):
    orders = [{"group": "a", "goal": [20 + i % 2, 20 + i // 2 % 2], "queued": True} for i in range(count)]
    return squad(1, ticks=40 * count, stop="settled", orders=orders)


def timed_orders(count):
    orders = [{"tick": 5 * i, "group": "a", "goal": [60, 30 + i % 50]} for i in range(count)]
    return squad(ticks=5 * count, orders=orders)


def waypoints(count):
    points = [[30 + 3 * (i % 2), 30 + 3 * (i // 2 % 2)] for i in range(count)]
    return squad(1, ticks=100 * count, stop="settled", orders=[{"group": "a", "goal": [40, 40], "waypoints": points}])


def groups(count):
    across = math.isqrt(count) + 1
    places = [[4 + i % across * 6, 4 + i // across * 6] for i in range(count)]
    return squad(side=6 * across + 10, ticks=60,
                 groups=[{"name": f"g{i}", "count": 3, "spawn": {"around": at}} for i, at in enumerate(places)],
                 orders=[{"group": f"g{i}", "goal": [x + 3, y + 3]} for i, (x, y) in enumerate(places)])


def unit_types(count):
    types = {f"t{i}": {"speed": 2 + i / count} for i in range(count)}
    return squad(side=256, unit_types=types,
                 groups=[{"name": "a", "units": [{"type": name} for name in types], "spawn": {"around": [64, 64]}}])


def events(count):
    changes = [{"tick": i, "type": "set_terrain", "rect": [i % 120, 120, 1, 1], "weight": 2 + i // 120}
               for i in range(count)]
    return squad(ticks=count, events=changes)


def short_lives(frames):
    """A log of 50 units at a time, each replaced after 20 frames, and one that stays."""
    rows = (f"{tick},{unit}_{tick // 20 if unit else 0},{unit % 30 * 1.5 + 10 * math.cos(tick * 0.015):.3f},"
            f"{unit // 30 * 1.5 + 10 * math.sin(tick * 0.015):.3f}\n" for tick in range(frames) for unit in range(50))
    return "tick,unit,x,y\n" + "".join(rows)


DIMENSIONS = {
    "Units": (2000, lambda count: squad(count, 1024, assignment={"algorithm": "auction"})),
    "Ticks": (10_000, lambda ticks: squad(ticks=ticks)),
    "Cells": (400_000, lambda cells: squad(side=math.isqrt(cells))),
    "Groups": (600, groups),
    "Unit types": (50, unit_types),
    "Queued orders": (400, queued_orders),
    "Orders in turn": (400, timed_orders),
    "Waypoints": (400, waypoints),
    "Events": (400, events),
    "Frames of a log of short-lived units": (3000, short_lives),
    "Seeds": (200, lambda seeds: squad(2, ticks=5, sweep={"seeds": seeds})),
}


def cpu_seconds(muster, content):
    with tempfile.TemporaryDirectory() as folder:
        is_log = isinstance(content, str)
        path = Path(folder, "log.csv" if is_log else "scenario.json")
        path.write_text(content if is_log else json.dumps(content))
        words = ["score", path, "--trace-every", 0] if is_log else ["sweep" if "sweep" in content else "run", path]
        return seconds_of(muster, *words)[0]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--muster", type=Path, default=ROOT / "build" / "muster")
    parser.add_argument("--only", default="", help="a part of a dimension's name")
    args = parser.parse_args()
    print("| Dimension | Usual size | CPU seconds at ten times that | Growth |\n|---|--:|--:|--:|")
    for name, (size, make) in DIMENSIONS.items():
        if args.only.lower() not in name.lower():
            continue
        usual = sum(cpu_seconds(args.muster, make(size)) for _ in range(4)) / 4
        large = cpu_seconds(args.muster, make(10 * size))
        print(f"| {name} | {size:,} | {large:.2f} | {large / usual:.1f} |", flush=True)


if __name__ == "__main__":
    main()
