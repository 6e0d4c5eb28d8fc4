"""Small scenarios, and readers of result folders, for the tests of the command line."""

import copy
import csv
import json

SMALL = {
    "name": "small",
    "ticks": 400,
    "map": {"width": 24, "height": 16},
    "groups": [{"name": "army", "count": 8, "spawn": {"around": [5, 8]}}],
    "orders": [{"group": "army", "goal": [17, 8]}],
}
# Far longer than any test waits, so that it ends only by a timeout or a signal.
ENDLESS = ["--set", "stop=ticks", "--set", "groups.army.count=100", "--set", "movement.model=flocking"]
ENDLESS_TICKS = 10_000_000


def write_scenario(folder, file="small.json", **changes):
    path = folder / file
    path.write_text(json.dumps({**copy.deepcopy(SMALL), **changes}), encoding="utf-8")
    return path


def read_json(path):
    return json.loads(path.read_text(encoding="utf-8"))


def read_csv(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def exact_rows(folder):
    """runs.csv without what is measured."""
    return [{name: cell for name, cell in row.items() if not name.endswith(("_ms", "_mb"))}
            for row in read_csv(folder / "runs.csv")]
