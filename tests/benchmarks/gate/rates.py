#!/usr/bin/env python3
"""Count how often the gate fails each of several candidates, as folders and with --ab.

Every trial sweeps the scenario of `muster init` with ten seeds of its own. A candidate is a separate sweep, so it has
the machine's real noise; a regression that no setting causes is edited into it. With --ab, two stand-in programs hand
the gate recorded sweeps: the trial's own figures, with the times of other trials as its rounds.

The `repeatable` rows compare no times and give the same rates anywhere. The `gross` rows hardly depend on the machine,
and the `timed` ones need a quiet one.
"""

import argparse
import json
import random
import shutil
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Results = dict[str, Any]
Pair = tuple[Results, Results]
Runs = list[dict[str, Any]]

SEEDS = 10
ONE_ALGORITHM = ["--vary", "assignment.algorithm=hungarian"]
SWEEPS = {"three": [], "nudged": ["--set", "unit_types.default.speed=3.000001"], "one": ONE_ALGORITHM,
          "again": ONE_ALGORITHM, "slower": [*ONE_ALGORITHM, "--set", "unit_types.default.speed=2.82"]}
STAND_IN = '#!/bin/sh\nread round < "$0.round"\necho $((round + 1)) > "$0.round"\nexec mv "$0.$round" "$3"\n'


def leave(before: Runs, after: Runs) -> None:
    """The edit that changes nothing."""


@dataclass(frozen=True)
class Row:
    name: str
    kind: str
    fails_on: str | None  # the start of a metric's name; None if it must pass
    edit: Callable[[Runs, Runs], None] = leave
    baseline: str = "one"
    candidate: str = "again"
    trials_joined: int = 1  # into one sweep
    first_round_only: bool = False


def scaled(metric: str, factor: float, seeds: int = SEEDS) -> Callable[[Runs, Runs], None]:
    def edit(before: Runs, after: Runs) -> None:
        for run in after[:seeds]:
            run["metrics"][metric] *= factor
    return edit


def small_time(baseline_ms: float, candidate_ms: float) -> Callable[[Runs, Runs], None]:
    def edit(before: Runs, after: Runs) -> None:
        level = statistics.median(run["metrics"]["assignment_ms"] for run in before)
        for runs, wanted in (before, baseline_ms), (after, candidate_ms):
            for run in runs:
                run["metrics"]["assignment_ms"] *= wanted / level
    return edit


def in_one_run(metric: str, value: float) -> Callable[[Runs, Runs], None]:
    return lambda before, after: after[len(after) // 2]["metrics"].update({metric: value})


ROWS = [
    Row("Speed 3.000001 in place of 3, three algorithms", "repeatable", None, baseline="three", candidate="nudged"),
    Row("Units 6% slower", "repeatable", "", candidate="slower"),
    Row("`greedy` in place of `hungarian`", "repeatable", "", candidate="greedy"),
    Row("One run of 100 with `max_overlap` 0.55", "repeatable", "max_overlap", in_one_run("max_overlap", 0.55),
        trials_joined=10),
    Row("One run of 100 with `wall_penetration` 0.09", "repeatable", "wall_penetration",
        in_one_run("wall_penetration", 0.09), trials_joined=10),
    Row("7 of 10 seeds 1,000 times as slow", "gross", "run_ms", scaled("run_ms", 1000, 7)),
    Row("3 of 10 seeds 30 times as slow", "gross", "run_ms", scaled("run_ms", 30, 3)),
    Row("4 of 10 seeds 30 times as slow", "gross", "run_ms", scaled("run_ms", 30, 4)),
    Row("3 of 10 seeds with 50 times the memory", "gross", "peak_memory", scaled("peak_memory_mb", 50, 3)),
    Row("4 of 10 seeds with 50 times the memory", "gross", "peak_memory", scaled("peak_memory_mb", 50, 4)),
    Row("`assignment_ms` from 0.047 to 0.413", "timed", "assignment_ms", small_time(0.047, 0.413)),
    Row("`assignment_ms` from 0.2 to 0.5", "timed", "assignment_ms", small_time(0.2, 0.5)),
    Row("The same program", "timed", None),
    Row("One stray run, 30 times as slow", "timed", None, scaled("run_ms", 30, 1), first_round_only=True),
]


def record_trial(muster: Path, scratch: Path, trial: int, rows: list[Row]) -> dict[str, Results]:
    wanted = {sweep.replace("greedy", "three") for row in rows for sweep in (row.baseline, row.candidate)}
    sweeps = {}
    for name in sorted(wanted):
        subprocess.run([muster, "sweep", "my.json", "--seeds", str(SEEDS), "--set", f"seed={1 + trial * SEEDS}",
                        *SWEEPS[name], "--out", "sweep", "--force"], cwd=scratch, capture_output=True)
        sweeps[name] = json.loads((scratch / "sweep/runs.json").read_text(encoding="utf-8"))
    if "three" in sweeps:
        greedy = [{**run, "params": {"assignment.algorithm": "hungarian"}} for run in sweeps["three"]["runs"]
                  if run["params"]["assignment.algorithm"] == "greedy"]
        sweeps["greedy"] = {**sweeps["three"], "runs": greedy}
    return sweeps


class Bench:
    def __init__(self, muster: Path, scratch: Path, trials: list[dict[str, Results]]) -> None:
        self.muster, self.scratch, self.trials = muster, scratch, trials

    def runs(self, row: Row, sweep: str, first: int) -> Runs:
        return [run for trial in range(first, first + row.trials_joined)
                for run in self.trials[trial % len(self.trials)][sweep]["runs"]]

    def pair(self, row: Row, trial: int, timed_in: int, edit: bool = True) -> Pair:
        """Both sides of one trial, with the times and memory of another."""
        def side(sweep: str) -> Results:
            runs = []
            for own, timed in zip(self.runs(row, sweep, trial), self.runs(row, sweep, timed_in)):
                times = {name: value for name, value in timed["metrics"].items() if name.endswith(("_ms", "_mb"))}
                runs.append({**own, "metrics": own["metrics"] | times})
            return {**self.trials[trial][sweep], "runs": runs}

        before, after = side(row.baseline), side(row.candidate)
        if edit:
            row.edit(before["runs"], after["runs"])
        return before, after

    def write(self, folder: str, results: Results) -> None:
        (self.scratch / folder).mkdir(exist_ok=True)
        (self.scratch / folder / "runs.json").write_text(json.dumps(results), encoding="utf-8")

    def gate(self, row: Row, *words: str) -> set[str]:
        """The metrics that the gate calls worse. A row that is failed for the wrong reason has passed."""
        if row.kind == "repeatable":
            words += ("--no-times",)
        done = subprocess.run([self.muster, "gate", *words, "--format", "json"], cwd=self.scratch,
                              stdout=subprocess.PIPE)
        outcome = json.loads(done.stdout)
        if outcome["problems"]:
            raise SystemExit(f"the gate itself failed: {outcome['problems']}")
        if outcome["inconclusive"] and row.fails_on is None:
            return {"inconclusive"}
        return {check["metric"] for check in outcome["checks"]
                if check["verdict"] == "worse" and check["metric"].startswith(row.fails_on or "")}

    def gate_folders(self, row: Row, trial: int) -> set[str]:
        for folder, results in zip(("before", "after"), self.pair(row, trial, trial)):
            self.write(folder, results)
        return self.gate(row, "before", "after")

    def gate_programs(self, row: Row, trial: int, rounds: int) -> set[str]:
        rounds = 3 if row.kind == "repeatable" else rounds
        for number, timed_in in enumerate(random.Random(trial).sample(range(len(self.trials)), rounds)):
            pair = self.pair(row, trial, timed_in, edit=number == 0 or not row.first_round_only)
            for name, results in zip(("old", "new"), pair):
                self.write(f"{name}.{number}", results)
        for name in "old", "new":
            (self.scratch / f"{name}.round").write_text("0\n")
        return self.gate(row, "./old", "./new", "--ab", "my.json", "--rounds", str(rounds), "--budget", "1e-9")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", choices=sorted({row.kind for row in ROWS}), help="one kind of row")
    parser.add_argument("--muster", type=Path, default=Path(__file__).resolve().parents[3] / "build/muster")
    parser.add_argument("--trials", type=int, default=40, help="at least 10 (40)")
    parser.add_argument("--rounds", type=int, default=10, help="of each --ab gate, at most --trials (10)")
    parser.add_argument("--keep", type=Path, metavar="FILE", help="keep the sweeps there, or use those that it holds")
    arguments = parser.parse_args()
    if arguments.trials < max(10, arguments.rounds):
        parser.error("--trials must be at least 10, and at least --rounds")
    rows = [row for row in ROWS if arguments.only in (None, row.kind)]
    muster = arguments.muster.resolve()
    # Not the system's folder for temporary files, which may forbid programs.
    scratch = Path(tempfile.mkdtemp(prefix="gate-rates-", dir=muster.parent))
    try:
        subprocess.run([muster, "init", "my.json"], cwd=scratch, check=True, capture_output=True)
        for name in "old", "new":
            (scratch / name).write_text(STAND_IN)
            (scratch / name).chmod(0o755)
        if arguments.keep and arguments.keep.exists():
            trials = json.loads(arguments.keep.read_text(encoding="utf-8"))
        else:
            trials = [record_trial(muster, scratch, trial, rows) for trial in range(arguments.trials)]
            if arguments.keep:
                arguments.keep.write_text(json.dumps(trials), encoding="utf-8")
        return report(Bench(muster, scratch, trials), rows, arguments.rounds)
    finally:
        shutil.rmtree(scratch)


def report(bench: Bench, rows: list[Row], rounds: int) -> int:
    """Print the rates. Returns 1 if a harmless row fails over 1 time in 40, or a harmful one passes over 2."""
    count = len(bench.trials)
    print(f"| Candidate | Must | Folders: failed of {count} | `--ab` | Most often on |\n|---|---|--:|--:|---|")
    met = True
    for row in rows:
        must_fail = row.fails_on is not None
        modes = [[bench.gate_folders(row, trial) for trial in range(count)],
                 [bench.gate_programs(row, trial, rounds) for trial in range(count)]]
        failures = [sum(map(bool, gates)) for gates in modes]
        met &= min(failures) >= count * 38 / 40 if must_fail else max(failures) <= count / 40
        causes = statistics.multimode(sorted(metric for gates in modes for worse in gates for metric in worse))
        print(f"| {row.name} | {'Fail' if must_fail else 'Pass'} | {failures[0]} | {failures[1]} | "
              f"{', '.join(causes[:3])} |", flush=True)
    return 0 if met else 1


if __name__ == "__main__":
    raise SystemExit(main())
