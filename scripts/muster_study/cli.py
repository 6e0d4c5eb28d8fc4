"""The study's command line."""

import argparse
import os
import shutil
import sys
import tempfile
from pathlib import Path

from muster.errors import PlotError
from muster.program import find_muster

from .page import study_page
from .workbench import Workbench

DETOUR = "examples/detour_crowd/detour_crowd.so"


def main(root: Path) -> int:
    published = root / "results" / "study"
    parser = argparse.ArgumentParser(prog="scripts/study", description="Run the study's sweeps and rewrite its page.")
    parser.add_argument("--quick", action="store_true", help="few units and seeds, written to build/study")
    parser.add_argument("--out", type=Path, metavar="DIR", help="write here in place of results/study")
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1, metavar="N", help="runs at once (all cores)")
    parser.add_argument("--maps", type=Path, nargs="+", default=[], metavar="FILE", help="confirm it on these maps")
    parser.add_argument("--credit", default="", metavar="TEXT", help="a sentence on whose those maps are")
    args = parser.parse_args()
    if args.maps and not args.credit:
        parser.error("--maps needs --credit, to say whose they are")
    out = args.out or (root / "build" / "study" if args.quick else published)
    try:
        if not (detour := find_muster().parent / DETOUR).is_file():
            raise PlotError(f"{detour} is missing. scripts/test builds it.")
        # The published study is touched only once the new one is whole.
        with tempfile.TemporaryDirectory() as raw, tempfile.TemporaryDirectory() as draft:
            bench = Workbench(published / "scenarios", Path(raw), Path(draft), args.jobs, args.quick, args.maps,
                              detour)
            Path(draft, "README.md").write_text(study_page(bench, args.credit), encoding="utf-8")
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
