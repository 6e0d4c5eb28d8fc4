#!/usr/bin/env python3
"""Count how often the A/B gate raises an alarm: for a copy of muster, and for a build that is 10% slower.

Build both first: cmake --build build --target muster muster_slowed
"""

import argparse
import json
import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent


def one_gate(baseline: Path, candidate: Path, rounds: int) -> tuple[list[str], float]:
    """The metrics that the gate calls worse, and its estimate of the change in run_ms."""
    done = subprocess.run([baseline, "gate", baseline, candidate, "--ab", HERE / "scenario.json", "--format", "json",
                           "--rounds", str(rounds)], stdout=subprocess.PIPE)
    outcome = json.loads(done.stdout)
    if outcome["problems"]:
        raise SystemExit(f"the gate itself failed: {outcome['problems']}")
    worse = [check["metric"] for check in outcome["checks"] if check["verdict"] == "worse"]
    return worse, next(check["change"] for check in outcome["checks"] if check["metric"] == "run_ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=HERE.parents[2] / "build")
    parser.add_argument("--gates", type=int, default=40, help="of each kind")
    parser.add_argument("--rounds", type=int, default=60, help="of each gate")
    parser.add_argument("--identical", action="store_true", help="leave out the slower build")
    arguments = parser.parse_args()
    muster = arguments.build.resolve() / "muster"
    with tempfile.TemporaryDirectory() as scratch:
        candidates = {"identical": Path(shutil.copy(muster, scratch)), "10% slower": muster.with_name("muster_slowed")}
        if arguments.identical:
            del candidates["10% slower"]
        start = time.perf_counter()
        trials = [[one_gate(muster, other, arguments.rounds) for other in candidates.values()]
                  for _ in range(arguments.gates)]
    for name, gates in zip(candidates, zip(*trials)):
        changes = [change for _, change in gates]
        causes = sorted({metric for worse, _ in gates for metric in worse})
        print(f"{name}: {sum(bool(worse) for worse, _ in gates)} alarms in {len(gates)} {causes}; run_ms changed by "
              f"{statistics.median(changes):+.1%} ({min(changes):+.1%} to {max(changes):+.1%})")
    print(f"{(time.perf_counter() - start) / (len(candidates) * arguments.gates):.1f} s a gate")


if __name__ == "__main__":
    main()
