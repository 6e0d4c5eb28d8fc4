"""The study's command line, and its README."""

import argparse
import os
import shutil
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from muster_plot.errors import PlotError
from muster_plot.results import load_results

from . import assignment, movement
from .prose import Answer, bullets, markdown_table
from .workbench import Workbench

QUESTIONS = (assignment.algorithms, assignment.shapes, assignment.crossings, assignment.epsilon,
             assignment.objectives, movement.navigation, movement.chokepoint)


def readme(bench: Workbench, answers: Sequence[Answer]) -> str:
    first = load_results(bench.raw / "algorithms")
    blocks = [
        "# Which algorithm should I use?",
        "`scripts/study` runs the sweeps in [scenarios](scenarios) and writes this page, its pictures and its CSV "
        "files from the results." + " **This is a quick trial with few units and seeds.**" * bench.quick,
        markdown_table(["For", "Choose"], (row for answer in answers for row in answer.advice), 2),
        "## Method",
        bullets([
            f"Each point is the mean of {first.runs['seed'].nunique()} seeds, and ± is half its 95% Student interval; "
            "no ± means that all seeds agree. [The metrics](../../docs/metrics.md) have their own page.",
            "Compared runs start alike, so differences are paired by seed. \"Within noise\" means that the interval of "
            "the difference includes zero. Intervals are not widened for the number of comparisons.",
            f"Times come from one thread a run, {bench.jobs} at once, and hold for this machine. All else is the same "
            "on any machine.",
            "Settings are the defaults unless a scenario says otherwise: `orca`, `dijkstra`, the `distance` cost, and "
            "no swapping of slots.",
            "Measured with muster {version}, built by {compiler}, on {cores} cores of {cpu} under {system}.".format(
                **first.document["build"], **first.document["machine"]),
        ]),
    ]
    for answer in answers:
        blocks += [f"## {answer.question}", *answer.blocks]
    return "\n\n".join(blocks) + "\n"


def main(root: Path) -> int:
    published = root / "results" / "study"
    parser = argparse.ArgumentParser(prog="scripts/study", description="Run the study's sweeps and rewrite its page.")
    parser.add_argument("--quick", action="store_true", help="few units and seeds, written to build/study")
    parser.add_argument("--out", type=Path, metavar="DIR", help="write here in place of results/study")
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1, metavar="N", help="runs at once (all cores)")
    args = parser.parse_args()
    out = args.out or (root / "build" / "study" if args.quick else published)
    try:
        # The published study is touched only once the new one is whole.
        with tempfile.TemporaryDirectory() as raw, tempfile.TemporaryDirectory() as draft:
            bench = Workbench(published / "scenarios", Path(raw), Path(draft), args.jobs, args.quick)
            page = readme(bench, [question(bench) for question in QUESTIONS])
            Path(draft, "README.md").write_text(page, encoding="utf-8")
            out.mkdir(parents=True, exist_ok=True)
            for path in Path(draft).iterdir():
                shutil.copyfile(path, out / path.name)
        if out.resolve() != published:
            shutil.copytree(published / "scenarios", out / "scenarios", dirs_exist_ok=True)
    except (PlotError, OSError) as error:
        print(f"study: {error}", file=sys.stderr)
        return 3
    print(out / "README.md")
    return 0
