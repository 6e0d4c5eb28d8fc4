#!/usr/bin/python3
"""Run scenarios that combine all features at random on small maps, and count those that fail.

A run must end by itself with every unit that can reach its slot there, touch no wall, and keep the overlap that its
models promise. Each failed scenario is left in the output folder, and can be run as it is.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
SHAPES = ["grid", "star", "circle", "rectangle", "half_circle", "line", "column", "wedge", "vee", "rings", "fan",
          "cluster"]
MODELS = ["orca", "orca", "orca", "tiles", "tiles", "pibt", "pibt", "steering", "flocking"]
DEEPEST_OVERLAP = {"orca": 0.1, "tiles": 0.01, "pibt": 0.01, "steering": 1.0, "flocking": 1.0}
TICKS = 6000
Json = dict[str, Any]


class Draw(random.Random):
    """The parts of one scenario."""

    def __init__(self, seed: int, models: list[str], choices: dict[str, list[str]]) -> None:
        super().__init__(seed)
        self.known = choices
        self.width, self.height = self.randint(24, 48), self.randint(24, 48)
        self.models = [self.choice(models) for _ in range(2 if self.chance(0.15) else 1)]
        self.kind = self.choice(["open", "scattered", "rooms", "maze"])

    def chance(self, share: float) -> bool:
        return self.random() < share

    def some(self, share: float, **keys: Any) -> Json:
        return {key: value for key, value in keys.items() if self.chance(share)}

    def number(self, low: float, high: float) -> float:
        return round(self.uniform(low, high), 2)

    def point(self) -> list[float]:
        return [self.number(2, self.width - 2), self.number(2, self.height - 2)]

    def rect(self) -> list[int]:
        return [self.randrange(self.width), self.randrange(self.height), self.randint(1, 6), self.randint(1, 6)]

    def map(self) -> Json:
        generate = {"scattered": {"density": self.number(0.03, 0.2)}, "rooms": {"room_size": self.randint(6, 12)},
                    "maze": {"passage_width": self.randint(2, 5)}}
        size: Json = {"width": self.width, "height": self.height}
        return size if self.kind == "open" else size | {"generate": {"kind": self.kind} | generate[self.kind]}

    def unit_types(self) -> Json:
        types: Json = {"default": {}, "fast": {"speed": self.number(4, 8)}, "slow": {"speed": self.number(1.2, 2.5)},
                       "small": {"radius": self.number(0.15, 0.3)}, "ghost": {"ghost": True}}
        if "pibt" not in self.models:
            types["big"] = {"radius": self.number(0.45, 1.2)}
        if not {"pibt", "tiles"} & set(self.models):
            types["heavy"] = self.some(0.7, acceleration=self.number(2, 10), turn_rate=self.randint(90, 360))
        return types

    def tactics(self, share: float) -> Json:
        return self.some(
            share,
            formation={"shape": self.choice(SHAPES)} | self.some(
                0.25, spacing=self.number(1, 2.5), sizing="own", fitting="walls",
                on_loss=self.choice(self.known["formation.on_loss"])),
            assignment=self.some(0.4, algorithm=self.choice(self.known["assignment.algorithm"]), reassign="swap",
                                 cost=self.choice(self.known["assignment.cost"]))
            | self.some(0.1, work_per_tick=self.randint(5, 50)),
            navigation={"method": self.choice(self.known["navigation.method"])} | self.some(
                0.2, searches_per_tick=self.randint(1, 5), commander=True),
            march={"mode": self.choice(self.known["march.mode"])} | self.some(0.15, hold=True, keep_out=True))

    def movement(self) -> Json:
        return {"model": self.choice(self.models)} | self.some(
            0.2, group_speed=self.choice(self.known["movement.group_speed"]), terrain_slows=True, diagonals=False)

    def group(self, name: str, types: list[str]) -> Json:
        kinds = ["default"] + self.sample(types, self.randint(0, 2))
        units = [{"type": kind, "count": self.randint(1, 4 if kind == "big" else 12)} for kind in kinds]
        return {"name": name, "units": units, "spawn": {"around": self.point()}} | self.tactics(0.1) | self.some(
            0.5 if len(self.models) > 1 else 0, movement=self.movement())

    def order(self, group: str, tick: int) -> Json:
        # In a passage, a unit that holds may rightly bar the way for good.
        stances = ["move", "hold"] if self.kind == "open" else ["move"]
        return {"tick": tick, "group": group, "goal": self.point()} | self.tactics(0.1) | self.some(
            0.2, facing=self.randint(-180, 180), waypoints=[self.point()], queued=True, stance=self.choice(stances),
            unreachable="approach")

    def event(self, groups: list[str]) -> Json:
        group, count = self.choice(groups), self.randint(1, 4)
        kinds: list[Json] = [
            {"type": "set_terrain", "rect": self.rect(), "weight": self.choice([255, 255, 2, 3])},
            {"type": "clear_terrain", "rect": self.rect()},
            {"type": "add_units", "group": group, "count": count, "spawn": {"around": self.point()}},
            {"type": "remove_units", "group": group, "count": count}]
        return {"tick": self.randint(1, 300)} | self.choice(kinds)

    def scenario(self) -> Json:
        types = self.unit_types()
        names = [f"g{number}" for number in range(self.randint(1, 3))]
        groups = [self.group(name, list(types)) for name in names]
        if self.kind == "open" and self.chance(0.4):
            for group in groups:
                group["team"] = self.choice(["red", "blue"])
        ordered = [name for name in names if name == "g0" or self.chance(0.8)]
        if len(names) > 1 and self.chance(0.1):
            groups.append({"name": "all", "members": names})
            ordered = ["all"]
        orders = [self.order(name, self.choice([0, 0, self.randint(1, 100)])) for name in ordered]
        orders += [self.order(self.choice(ordered), self.randint(1, 300)) for _ in range(self.choice([0, 0, 1, 3]))]
        return {"format": 1, "seed": self.randrange(10**6), "ticks": TICKS, "map": self.map(), "unit_types": types,
                "movement": self.movement(), **self.tactics(0.6), "groups": groups, "orders": orders,
                "events": [self.event(names) for _ in range(self.choice([0, 0, 1, 3]))]}


def known_choices(muster: Path) -> dict[str, list[str]]:
    """From the schema, so that a new method is tried without being listed here."""
    schema = json.loads(subprocess.run([muster, "schema"], check=True, capture_output=True).stdout)

    def keys_of(node: Json) -> Json:
        keys: Json = (schema["$defs"][node["$ref"].split("/")[-1]] if "$ref" in node else node).get("properties", {})
        return keys

    return {f"{block}.{key}": value["enum"] for block, node in schema["properties"].items()
            for key, value in keys_of(node).items() if "enum" in value}


def fault_of(args: argparse.Namespace, path: Path, models: list[str]) -> str:
    settings = [word for setting in args.set for word in ("--set", setting)]
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run([args.muster, "run", path, "--out", folder, "--threads", "1", *settings],
                              capture_output=True, text=True)
        if done.returncode != 0:
            return done.stderr.strip() or f"exit code {done.returncode}"
        results = json.loads((Path(folder) / "runs.json").read_text())
    found = results["runs"][0]["metrics"]
    if found["ticks_run"] == results["scenario"]["ticks"]:
        return f"never ends; {found['arrived']} of {found['units']} arrived, {found['stuck']} stuck"
    if found["wall_penetration"] > 0.01:
        return f"wall penetration {found['wall_penetration']:.3f}"
    if (found["max_overlap"] or 0) > max(DEEPEST_OVERLAP[model] for model in models):
        return f"overlap {found['max_overlap']:.3f}"
    return ""


def passes(args: argparse.Namespace, seed: int, choices: dict[str, list[str]]) -> bool:
    draw = Draw(seed, args.models.split(","), choices)
    path = args.out / f"{seed}.json"
    fault = "has no room"
    while "has no room" in fault:
        path.write_text(json.dumps(draw.scenario()))
        fault = fault_of(args, path, draw.models)
    if fault:
        print(f"FAILED {path} ({', '.join(draw.models)}; {draw.kind}): {fault}", flush=True)
    else:
        path.unlink()
    return not fault


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=400)
    parser.add_argument("--seed", type=int, default=0, help="of the first scenario")
    parser.add_argument("--models", default=",".join(MODELS), help="those to draw from")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="passed on to muster")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--muster", type=Path, default=ROOT / "build" / "muster")
    parser.add_argument("--out", type=Path, default=ROOT / "results" / "random-scenarios")
    args = parser.parse_args()

    args.out.mkdir(parents=True, exist_ok=True)
    choices = known_choices(args.muster)
    with ThreadPoolExecutor(args.jobs) as pool:
        passed = sum(pool.map(lambda seed: passes(args, seed, choices), range(args.seed, args.seed + args.count)))
    print(f"{args.count - passed} of {args.count} scenarios failed")
    return int(passed < args.count)


if __name__ == "__main__":
    sys.exit(main())
