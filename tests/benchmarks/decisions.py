#!/usr/bin/env python3
"""Measure on real runs how soon a race decides, and how often a race, a sweep or the gate is wrong.

Exits with 1 if a rate misses its target.
"""

import argparse
import json
import math
import statistics
import subprocess
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import Any

ARMY = {"name": "army"}
WATCHER = {"name": "watcher", "count": 1, "spawn": {"positions": [[0.5, 0.5]]}}
SCENARIO = {
    "map": {"width": 40, "height": 24, "walls": [[1, 0, 1, 24], [20, 0, 1, 10], [20, 13, 1, 11]]},
    "workload": {"min_units": 4, "max_units": 20, "min_distance": 15, "max_distance": 30},
    "assignment": {"algorithm": "hybrid"},
    "groups": [ARMY, WATCHER],
}
# A group's place in the list seeds its crowd, so this one gets the same orders and different luck.
TWIN = "twin: groups=" + json.dumps([WATCHER, ARMY], separators=(",", ":"))
SEEDS_APART = 100_000


class Lab:
    def __init__(self, muster: Path, scratch: Path) -> None:
        self.muster, self.scratch = muster, scratch
        self.scenario = scratch / "equal.json"
        self.scenario.write_text(json.dumps(SCENARIO))

    def run(self, *words: object, out: str = "out") -> Any:
        """The summary."""
        subprocess.run([self.muster, *map(str, words), "--quiet", "--force", "--out", out], cwd=self.scratch,
                       check=True, stderr=subprocess.DEVNULL)
        return json.loads((self.scratch / out / "summary.json").read_text())

    def duel(self, command: str, trial: int, rival: str, *words: object) -> dict[str, Any]:
        summary = self.run(command, self.scenario, f"--set=seed={trial * SEEDS_APART}", "--contender=own:",
                           f"--contender={rival}", *words)
        return {entry["name"]: entry for entry in summary["ranking"]}


def race_maps(lab: Lab, maps: list[Path]) -> bool:
    seconds, decided = [], 0
    for path in maps:
        start = time.perf_counter()
        summary = lab.run("race", path.resolve())
        seconds.append(time.perf_counter() - start)
        decided += summary["verdict"]["decided"]
        print(f"{path.name}: {seconds[-1]:.1f} s, {summary['verdict']['choice']};",
              ", ".join(f"{one['name']} {one['decision']} in {one['seeds']}" for one in summary["ranking"]), flush=True)
    print(f"Decided on {decided} of {len(maps)} maps, in a median of {statistics.median(seconds):.1f} s")
    return decided >= 0.95 * len(maps) and statistics.median(seconds) < 15


def race_twins(lab: Lab, trials: int) -> bool:
    def slower(speed: float) -> str:
        return f"{TWIN} unit_types.default.speed={speed}"

    def gap_at(speed: float) -> float:
        ranking = lab.duel("sweep", trials, slower(speed), "--seeds=3000", "--jobs=2")
        return math.log(ranking["twin"]["metrics"]["settle_time"]["ratio"])

    # Not all of the time is spent at full speed, so the speed for a gap of 4% is found on other seeds.
    speed = 3 / 1.04 ** (math.log(1.04) / gap_at(3 / 1.04))
    wrong = Counter(command for trial in range(trials) for command, *words in (["race"], ["sweep", "--seeds=10"])
                    if any(one["decision"] == "worse" for one in lab.duel(command, trial, TWIN, *words).values()))
    print(f"Of {trials} between equals, {wrong['race']} races and {wrong['sweep']} sweeps of ten seeds call one worse")
    found = Counter(lab.duel("race", trial, slower(speed))["twin"]["decision"] for trial in range(trials))
    print(f"With a gap of {math.expm1(gap_at(speed)):.1%}, the slower one is {dict(found)}")
    return wrong["race"] <= 0.05 * trials and found["worse"] >= 0.95 * trials and found["equal"] <= 0.01 * trials


def gate_slower_units(lab: Lab, path: Path, trials: int) -> bool:
    """Every trial has seeds of its own. The fewer seeds and the one algorithm are cut from the same two sweeps."""
    most = 10
    sides = {}
    for side, speed in ("before", 3), ("after", 2), ("nudged", 3.000001):
        lab.run("sweep", path.resolve(), f"--seeds={trials * most}", f"--set=unit_types.default.speed={speed}", "-j2")
        sides[side] = json.loads((lab.scratch / "out/runs.json").read_text())

    def gate(candidate: str, trial: int, seeds: int, algorithms: tuple[str, ...]) -> int:
        for side in "before", candidate:
            runs = [run for run in sides[side]["runs"] if 0 < run["seed"] - trial * most <= seeds
                    and run["params"]["assignment.algorithm"] in algorithms]
            (lab.scratch / f"{side}.json").write_text(json.dumps({**sides[side], "runs": runs}))
        return subprocess.run([lab.muster, "gate", "before.json", f"{candidate}.json", "--no-times"], cwd=lab.scratch,
                              stdout=subprocess.DEVNULL).returncode

    met = True
    print("| Speed | Algorithms | Seeds | Passed | Inconclusive | Failed |\n|--:|--:|--:|--:|--:|--:|")
    for candidate, speed, counts in ("after", 2, (1, 2, 3, 5, most)), ("nudged", 3.000001, (5, most)):
        for algorithms in ("greedy", "auction", "hungarian"), ("hungarian",):
            for seeds in counts:
                codes = Counter(gate(candidate, trial, seeds, algorithms) for trial in range(trials))
                print(f"| {speed} | {len(algorithms)} | {seeds} | {codes[0]} | {codes[4]} | {codes[1]} |", flush=True)
                met &= candidate != "after" or (codes[0] == 0 and (seeds < 5 or codes[1] >= 0.95 * trials))
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--muster", type=Path, default=Path(__file__).resolve().parents[2] / "build/muster")
    parser.add_argument("--race", type=Path, nargs="+", metavar="MAP", help="time the default race on each")
    parser.add_argument("--twins", type=int, metavar="N", help="race equal and nearly equal contenders N times")
    parser.add_argument("--gate", type=Path, metavar="MAP", help="gate units a third slower on it, 40 times")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        lab = Lab(arguments.muster.resolve(), Path(scratch))
        met = ([race_maps(lab, arguments.race)] if arguments.race else []) + (
            [race_twins(lab, arguments.twins)] if arguments.twins else []) + (
            [gate_slower_units(lab, arguments.gate, 40)] if arguments.gate else [])
    if not met:
        parser.error("give --race, --twins or --gate")
    return 0 if all(met) else 1


if __name__ == "__main__":
    raise SystemExit(main())
