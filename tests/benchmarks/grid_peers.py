#!/usr/bin/python3
"""Run `tiles` and `pibt` on Moving AI's multi-agent instances, beside the makespans of lacam3 and TSWAP.

As in those solvers, units move in 4 directions, one step a tick. Each run lasts until all have arrived. The peers'
figures are for the first agents of NAME-random-1.scen. `--crossing` instead times two blocks that change places.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
# Agents, then the makespan of lacam3's first solution and of TSWAP.
INSTANCES = {"random-32-32-20": (400, 122, 14), "room-32-32-4": (200, 95, 12), "maze-32-32-2": (200, 197, 26),
             "warehouse-10-20-10-2-1": (400, 206, 19)}
Json = dict[str, Any]


def instance(maps: Path, name: str, agents: int, skip: int, any_goal: bool) -> Json:
    rows = [line.split() for line in (maps / f"{name}-random-1.scen").read_text().splitlines()[1:] if line.strip()]
    rows = (rows[skip:] + rows[:skip])[:agents]
    starts = [[int(row[4]) + 0.5, int(row[5]) + 0.5] for row in rows]
    goals = [[int(row[6]) + 0.5, int(row[7]) + 0.5] for row in rows]
    scenario: Json = {"ticks": 3000, "dt": 1, "map": {"file": str(maps.resolve() / f"{name}.map")},
                      "unit_types": {"default": {"speed": 1}}, "movement": {"diagonals": False},
                      "formation": {"fitting": "walls", "spacing": 1}}
    if any_goal:
        scenario["formation"] |= {"shape": "custom", "slots": [[x - goals[0][0], y - goals[0][1]] for x, y in goals]}
        return scenario | {"assignment": {"cost": "path", "reassign": "swap"},
                           "groups": [{"name": "all", "spawn": {"positions": starts}}],
                           "orders": [{"group": "all", "goal": goals[0], "facing": 0}]}
    return scenario | {"groups": [{"name": f"g{i}", "spawn": {"positions": [at]}} for i, at in enumerate(starts)],
                       "orders": [{"group": f"g{i}", "goal": at, "facing": 0} for i, at in enumerate(goals)]}


def crossing(units: int) -> Json:
    side = int((units / 2) ** 0.5 * 1.5) + 2
    ends = [[side / 2 + 10, side / 2 + 30], [2 * side + 10, side / 2 + 30]]
    return {"ticks": 20000, "map": {"width": 5 * side // 2 + 20, "height": side + 60}, "movement": {},
            "assignment": {"algorithm": "greedy", "gap_limit": 0},
            "groups": [{"name": f"g{i}", "count": units // 2, "spawn": {"around": ends[i]}} for i in (0, 1)],
            "orders": [{"group": f"g{i}", "goal": ends[1 - i]} for i in (0, 1)]}


def measure(args: argparse.Namespace, scenario: Json, model: str) -> Json:
    scenario["movement"]["model"] = model
    settings = [word for setting in args.set for word in ("--set", setting)]
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "case.json").write_text(json.dumps(scenario))
        subprocess.run([args.muster, "run", "case.json", "--out", "out", "--threads", "1", *settings], cwd=folder,
                       check=True, stdout=subprocess.DEVNULL)
        metrics: Json = json.loads((Path(folder) / "out/runs.json").read_text())["runs"][0]["metrics"]
    return metrics


def run_peer(program: Path, maps: Path, name: str, agents: int) -> None:
    start = time.perf_counter()
    makespan = subprocess.check_output([program, maps / f"{name}.map", maps / f"{name}-random-1.scen", str(agents)])
    print(f"{name}: {program.name} takes {int(makespan)} steps, in {1000 * (time.perf_counter() - start):.0f} ms")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("maps", type=Path, nargs="?", help="the folder of the .map and .scen files")
    parser.add_argument("--crossing", type=int, metavar="UNITS")
    parser.add_argument("--models", default="pibt,tiles")
    parser.add_argument("--goals", default="own,any", help="own: each unit has one; any: units may exchange them")
    parser.add_argument("--skip", type=int, default=0, help="start at this agent, for another instance on each map")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="passed on to muster")
    parser.add_argument("--muster", type=lambda path: Path(path).resolve(), default=ROOT / "build" / "muster")
    parser.add_argument("--peer", type=Path, metavar="PROGRAM", help="given MAP SCEN AGENTS, it prints a makespan")
    args = parser.parse_args()
    if not (args.maps or args.crossing):
        parser.error("name a folder of maps, or give --crossing")

    cases = [("crossing blocks", crossing(args.crossing), "")] if args.crossing else [
        (f"{name}, {goals}", instance(args.maps, name, agents, args.skip, goals == "any"),
         "" if args.skip else tswap if goals == "any" else lacam)
        for goals in args.goals.split(",") for name, (agents, lacam, tswap) in INSTANCES.items()]
    columns = ["arrived", "units", "settle_tick", "total_distance", "max_overlap", "movement_ms", "navigation_ms",
               "run_ms", "tick_p99_ms", "tick_max_ms"]
    print(f"{'instance':28} model  peer", *columns)
    failed = False
    for name, scenario, peer in cases:
        for model in args.models.split(","):
            found = measure(args, scenario, model)
            failed |= found["arrived"] < found["units"]
            cells = ("-" if found[key] is None else f"{found[key]:.6g}" for key in columns)
            print(f"{name:28} {model:5} {peer:5}", *(cell.rjust(len(key)) for cell, key in zip(cells, columns)),
                  flush=True)
    for name, (agents, *_) in INSTANCES.items() if args.peer else []:
        run_peer(args.peer, args.maps, name, agents)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
