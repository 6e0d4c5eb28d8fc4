#!/usr/bin/python3
"""Count how often a sweep names a winner between two contenders that are truly equal."""

import argparse
import json
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

METRICS = ["settle_tick", "path_crossings", "overlap_time", "assignment_ms"]
ARMY = {"name": "army"}
WATCHER = {"name": "watcher", "count": 1, "spawn": {"positions": [[0.5, 0.5]]}}
# A group's place in the list seeds its crowd, so the two get the same orders and different luck.
SCENARIO = {
    "map": {"width": 40, "height": 24, "walls": [[1, 0, 1, 24], [20, 0, 1, 10], [20, 13, 1, 11]]},
    "workload": {"min_units": 4, "max_units": 20, "min_distance": 5, "max_distance": 25},
    "assignment": {"algorithm": "hybrid"},
    "groups": [ARMY, WATCHER],
    "sweep": {"vary": {"groups": [[ARMY, WATCHER], [WATCHER, ARMY]]}},
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--muster", default="build/muster")
    parser.add_argument("--comparisons", type=int, default=200)
    parser.add_argument("--seeds", type=int, default=10)
    arguments = parser.parse_args()
    winners: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        scenario, runs, ranked = (Path(scratch, name) for name in ("equal.json", "runs", "ranked"))
        scenario.write_text(json.dumps(SCENARIO))

        def muster(*words: object) -> None:
            subprocess.run([arguments.muster, *map(str, words), "--quiet", "--force"], check=True)

        for comparison in range(arguments.comparisons):
            muster("sweep", scenario, f"--set=seed={comparison * arguments.seeds}", "--seeds", arguments.seeds,
                   "--compare=groups", "--out", runs)
            for metric in METRICS:
                muster("merge", runs, "--minimize", metric, "--out", ranked)
                (stratum,) = json.loads((ranked / "summary.json").read_text())["verdict"]["strata"]
                winners[metric] += stratum["outcome"] in ("winner", "unopposed")
    for metric in METRICS:
        print(f"{metric}: {winners[metric]} of {arguments.comparisons} name a winner")


if __name__ == "__main__":
    main()
