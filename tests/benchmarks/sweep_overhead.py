#!/usr/bin/env python3
"""Measure what a sweep adds to its runs in time and memory, and how it scales to two jobs."""

import argparse
import json
import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
TINY = {"ticks": 1, "map": {"width": 8, "height": 8}, "orders": [{"group": "a", "goal": [6, 6]}],
        "groups": [{"name": "a", "count": 1, "spawn": {"around": [2, 2]}}]}
MANY = {"seeds": "--vary assignment.algorithm=greedy --seeds {runs}",
        "variants": "--vary arrival_radius=0.001:{last}:0.001"}


def timed(*commands: list[str]) -> tuple[float, float]:
    """Seconds for the commands, all started at once, and the largest peak memory among them in KiB."""
    start = time.perf_counter()
    processes = [subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) for words in commands]
    endings = [os.wait4(process.pid, 0) for process in processes]
    if any(status != 0 for _, status, _ in endings):
        raise SystemExit(f"failed: {commands}")
    return time.perf_counter() - start, max(usage.ru_maxrss for _, _, usage in endings)


def overhead(muster: str, scratch: Path) -> None:
    scenario = scratch / "tiny.json"
    scenario.write_text(json.dumps(TINY))
    for kind, flags in MANY.items():
        seconds, memory, size = {}, {}, {}
        for runs in (10_000, 20_000):
            out = scratch / f"{kind}{runs}"
            words = flags.format(runs=runs, last=runs // 1000).split()
            seconds[runs], memory[runs] = timed([muster, "sweep", str(scenario), *words, "--out", str(out)])
            size[runs] = (out / "runs.json").stat().st_size
        print(f"10,000 {kind}: {seconds[10_000] / 10:.3f} ms a run, its simulation included; each further run takes "
              f"{(memory[20_000] - memory[10_000]) * 1024 / 10_000:.0f} bytes of memory and "
              f"{(size[20_000] - size[10_000]) / 10_000:.0f} of runs.json")


def scaling(muster: str, scratch: Path, rounds: int) -> None:
    def sweep(name: str, seeds: int, jobs: int) -> list[str]:
        return [muster, "sweep", str(HERE / "gate" / "scenario.json"), "--seeds", str(seeds), "--jobs", str(jobs),
                "--force", "--out", str(scratch / name)]

    gains = []
    for _ in range(rounds):
        one = timed(sweep("a", 80, 1))[0]
        gains.append((one / timed(sweep("a", 80, 2))[0], one / timed(sweep("a", 40, 1), sweep("b", 40, 1))[0]))
    jobs, processes = map(statistics.median, zip(*gains))
    print(f"two jobs give {jobs:.2f} times the throughput of one; two independent processes give {processes:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--muster", default=str(HERE.parents[1] / "build" / "muster"))
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        overhead(arguments.muster, Path(scratch))
        scaling(arguments.muster, Path(scratch), arguments.rounds)


if __name__ == "__main__":
    main()
