#!/usr/bin/python3
"""Time single paths beside warthog's program, and many orders and the cost `path` on their own."""

import argparse
import csv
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

    def paths_ms(self, map_file: Path, method: str) -> float:
        """For the map's published queries, set-up included."""
        command = [str(self.path), "paths", str(map_file), f"{map_file}.scen", "--method", method, "--json"]
        return float(json.loads(subprocess.check_output(command, stderr=subprocess.DEVNULL))["navigation_ms"])


def warthog_ms(program: Path, map_file: Path, algorithm: str) -> float:
    """The sum of its own timings, which leave out its set-up."""
    command = [str(program), "--alg", algorithm, "--scen", f"{map_file}.scen", "--map", str(map_file), "--checkopt"]
    table = subprocess.check_output(command, stderr=subprocess.DEVNULL, text=True).splitlines()
    return sum(int(query["nanos"]) for query in csv.DictReader(table, delimiter="\t")) / 1e6


def published_queries(map_file: Path, count: int) -> list[Query]:
    lines = Path(f"{map_file}.scen").read_text().strip().splitlines()[1:]
    fields = (map(int, line.split()[-5:-1]) for line in lines[::max(1, len(lines) // count)])
    return [(x0, y0, x1, y1) for x0, y0, x1, y1 in fields]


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


def single_paths(muster: Program, warthog: Path, maps: list[Path]) -> None:
    print("| Map | `jps`, ms | warthog's JPS2 | Its JPS2+ |\n|---|--:|--:|--:|")
    for map_file in maps:
        rounds = [(muster.paths_ms(map_file, "jps"), warthog_ms(warthog, map_file, "jps2"),
                   warthog_ms(warthog, map_file, "jps2+")) for _ in range(3)]
        print(f"| {map_file.stem} |", *(f"{min(times):.0f} |" for times in zip(*rounds)), flush=True)


def many_orders(muster: Program) -> None:
    for case, scenario in (("1,000 groups of 5 on 1024x1024", many_groups(1000, 1024, 20)),
                           ("100 radii on 1024x1024", many_radii()),
                           ("30 groups and 100 changes on 256x256", many_changes())):
        run = muster.run(scenario)
        print(f"{case}: {run.seconds:.2f} s, {run.megabytes:.0f} MB")
    for side in 128, 2048:
        order = one_order({"width": side, "height": side, "walls": [[64, 56, 2, 16]]}, 20, [50, 64], [80, 64])
        least = min(muster.run(order).metrics["tick_max_ms"] for _ in range(3))
        print(f"the tick of an order over 30 cells on {side}x{side}: {least:.2f} ms")


def path_costs(muster: Program, game: Path) -> None:
    times = [muster.run(order).metrics["assignment_ms"]
             for order in orders_on(game, 8, 100, assignment={"cost": "path"})]
    print(f"the cost path for 100 units on {game.stem}: mean {statistics.mean(times):.1f} ms, most {max(times):.1f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("maps", type=Path, nargs="+", metavar="FILE.map", help="each beside its .map.scen")
    parser.add_argument("--warthog", type=Path, metavar="PROGRAM", help="warthog-jps")
    parser.add_argument("--muster", type=Path, default=Path(__file__).resolve().parents[2] / "build" / "muster")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        muster = Program(args.muster, Path(folder))
        if args.warthog:
            single_paths(muster, args.warthog, args.maps)
        many_orders(muster)
        path_costs(muster, args.maps[0])


if __name__ == "__main__":
    main()
