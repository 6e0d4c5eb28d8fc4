#!/usr/bin/python3
"""Time single paths, many orders and the cost `path` beside the first release's program, on the same inputs."""

import argparse
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

Json = dict[str, Any]
Query = tuple[int, int, int, int]


class Run(NamedTuple):
    seconds: float
    megabytes: float
    metrics: Json


class Program(NamedTuple):
    path: Path
    folder: Path

    def run(self, scenario: Json) -> Run:
        """Time and memory are those of the whole process."""
        file = self.folder / "scenario.json"
        file.write_text(json.dumps(scenario))
        with tempfile.TemporaryDirectory() as out:
            start = time.perf_counter()
            child = subprocess.Popen([self.path, "run", file, "--out", out], stdout=subprocess.DEVNULL,
                                     stderr=subprocess.DEVNULL)
            _, status, usage = os.wait4(child.pid, 0)
            seconds = time.perf_counter() - start
            if status != 0:
                sys.exit(f"{self.path} failed on {json.dumps(scenario)[:300]}")
            metrics = json.loads(Path(out, "runs.json").read_text())["runs"][0]["metrics"]
        return Run(seconds, usage.ru_maxrss / 1024, metrics)

    def paths(self, map_file: Path, queries: list[Query], method: str) -> tuple[float, list[float]]:
        """The milliseconds, set-up included, and the lengths."""
        rows = rows_of(map_file)
        lines = [f"0 {map_file.name} {len(rows[0])} {len(rows)} {' '.join(map(str, query))} 0" for query in queries]
        (self.folder / "queries.scen").write_text("\n".join(["version 1", *lines]))
        command = [str(self.path), "paths", str(map_file), str(self.folder / "queries.scen"), "--method", method]
        answer = json.loads(subprocess.run([*command, "--json"], check=True, capture_output=True).stdout)
        return answer["navigation_ms"], [query["length"] for query in answer["queries"]]


def rows_of(map_file: Path) -> list[str]:
    return map_file.read_text().splitlines()[4:]


def published_queries(map_file: Path, count: int) -> list[Query]:
    lines = Path(f"{map_file}.scen").read_text().strip().splitlines()[1:]
    fields = (map(int, line.split()[-5:-1]) for line in lines[::max(1, len(lines) // count)])
    return [(x0, y0, x1, y1) for x0, y0, x1, y1 in fields]


def write_rooms(file: Path, side: int) -> list[Query]:
    """Like Moving AI's maps of rooms: four walls in five have a door one cell wide. Returns random queries."""
    draw = random.Random(1)
    cells = [["@" if x % side == 0 or y % side == 0 else "." for x in range(512)] for y in range(512)]
    for y in range(0, 512, side):
        for x in range(0, 512, side):
            for dx, dy in (draw.randrange(1, side), 0), (0, draw.randrange(1, side)):
                cells[y + dy][x + dx] = "." if draw.random() < 0.8 else "@"
    file.write_text("\n".join(["type octile", "height 512", "width 512", "map", *map("".join, cells)]))
    inside = [place for place in range(512) if place % side]
    return [(draw.choice(inside), draw.choice(inside), draw.choice(inside), draw.choice(inside)) for _ in range(1000)]


def rocky(side: int) -> Json:
    return {"width": side, "height": side, "generate": {"kind": "scattered", "density": 0.1}}


def many_groups(groups: int, side: int, ticks: int) -> Json:
    draw = random.Random(1)
    places = [[draw.randrange(10, side - 10), draw.randrange(10, side - 10)] for _ in range(2 * groups)]
    return {"ticks": ticks, "map": rocky(side),
            "groups": [{"name": f"g{i}", "count": 5, "spawn": {"around": places[2 * i]}} for i in range(groups)],
            "orders": [{"group": f"g{i}", "goal": places[2 * i + 1]} for i in range(groups)]}


def many_radii() -> Json:
    types = {f"t{i}": {"radius": 0.3 + i / 1000} for i in range(100)}
    return {"ticks": 20, "map": rocky(1024), "unit_types": types, "orders": [{"group": "g", "goal": [383, 593]}],
            "groups": [{"name": "g", "units": [{"type": name} for name in types], "spawn": {"around": [100, 100]}}]}


def many_changes() -> Json:
    draw = random.Random(2)
    events = [{"tick": tick, "type": "set_terrain", "rect": [draw.randrange(256), draw.randrange(256), 1, 1],
               "weight": 255} for tick in range(1, 101)]
    return {**many_groups(30, 256, 120), "events": events}


def one_order(map_keys: Json, count: int, start: list[float], goal: list[float], **keys: Any) -> Json:
    return {"ticks": 2, "map": map_keys, "groups": [{"name": "g", "count": count, "spawn": {"around": start}}],
            "orders": [{"group": "g", "goal": goal}], **keys}


def orders_on(map_file: Path, trips: int, count: int, **keys: Any) -> list[Json]:
    return [one_order({"file": str(map_file.resolve())}, count, [x0 + 0.5, y0 + 0.5], [x1 + 0.5, y1 + 0.5], **keys)
            for x0, y0, x1, y1 in published_queries(map_file, trips)[1:]]


def row(case: str, unit: str, before: float | None, now: float, target: str = "") -> None:
    compared = f"{before:>10.2f}{now:>10.2f}{before / now:>8.2f}" if before else f"{'':>10}{now:>10.2f}{'':>8}"
    print(f"{case:<50}{unit:<7}{compared}  {target}", flush=True)


def single_paths(first: Program, today: Program, game: Path, maze: Path) -> None:
    rooms = today.folder / "rooms-of-16.map"
    ratios = []
    for map_file, queries in ((game, published_queries(game, 1000)), (rooms, write_rooms(rooms, 16)),
                              (maze, published_queries(maze, 600))):
        before, expected = first.paths(map_file, queries, "astar")
        now, found = today.paths(map_file, queries, "jps")
        if found != expected:
            sys.exit(f"jps and astar differ on {map_file}")
        row(f"jps against astar, {map_file.stem}", "ms", before, now)
        ratios.append(before / now)
    row("  geometric mean", "ratio", None, statistics.geometric_mean(ratios), "20 or more")
    farthest = published_queries(game, 1000)[-40:]
    row("set-up", "ms", None, statistics.median(today.paths(game, [(0, 0, 0, 0)], "jps")[0] for _ in range(5)), "10")
    fields = (min(program.paths(game, farthest, "dijkstra")[0] for _ in range(3)) for program in (first, today))
    row("40 fields across the map", "ms", next(fields), next(fields), "no slower")
    walks = orders_on(game, 8, 1, ticks=20000, navigation={"method": "astar"})
    walked = (sum(program.run(walk).metrics["total_distance"] for walk in walks) for program in (first, today))
    row("walks of lone units by astar", "cells", next(walked), next(walked))


def many_orders(first: Program, today: Program) -> None:
    for case, scenario, both, seconds, megabytes in (
            ("100 groups of 5 on 1024x1024", many_groups(100, 1024, 20), True, "", ""),
            ("1,000 groups of 5 on 1024x1024", many_groups(1000, 1024, 20), False, "4", "500"),
            ("100 radii on 1024x1024", many_radii(), True, "0.5", "150"),
            ("30 groups and 100 changes on 256x256", many_changes(), True, "0.4", "")):
        before, now = first.run(scenario) if both else None, today.run(scenario)
        row(case, "s", before.seconds if before else None, now.seconds, seconds)
        row("", "MB", before.megabytes if before else None, now.megabytes, megabytes)
    ticks = []
    for side in 128, 2048:
        order = one_order({"width": side, "height": side, "walls": [[64, 56, 2, 16]]}, 20, [50, 64], [80, 64])
        slow, quick = (min(program.run(order).metrics["tick_max_ms"] for _ in range(3)) for program in (first, today))
        row(f"the tick of an order over 30 cells on {side}x{side}", "ms", slow, quick)
        ticks.append(quick)
    row("  large against small", "ratio", None, ticks[1] / ticks[0], "2")


def path_costs(first: Program, today: Program, game: Path) -> None:
    orders = orders_on(game, 8, 100, assignment={"cost": "path"})
    before, now = ([program.run(order).metrics["assignment_ms"] for order in orders] for program in (first, today))
    row("cost path for 100 units, mean", "ms", statistics.mean(before), statistics.mean(now), "5")
    row("  slowest", "ms", max(before), max(now))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first_release", type=Path, help="the program of release 0.1")
    parser.add_argument("game", type=Path, help="a Moving AI game map, such as Aftershock.map, beside its .map.scen")
    parser.add_argument("maze", type=Path, help="the same for a maze, such as maze512-8-0.map")
    parser.add_argument("--muster", type=Path, default=Path(__file__).resolve().parents[2] / "build" / "muster")
    args = parser.parse_args()
    print(f"{'':<57}{'0.1':>10}{'today':>10}{'ratio':>8}  target")
    with tempfile.TemporaryDirectory() as folder:
        first, today = Program(args.first_release, Path(folder)), Program(args.muster, Path(folder))
        single_paths(first, today, args.game, args.maze)
        many_orders(first, today)
        path_costs(first, today, args.game)


if __name__ == "__main__":
    main()
