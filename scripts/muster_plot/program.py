"""Runs the muster program."""

import os
import shutil
import subprocess
from pathlib import Path

from .errors import PlotError


def find_muster() -> Path:
    """$MUSTER; else the one built in this checkout or installed with this package; else the one on PATH."""
    here = Path(__file__).resolve().parent
    places = [os.environ["MUSTER"]] if os.environ.get("MUSTER") else [
        str(here / "../../build/muster"), str(here / "../../../../bin/muster"), "muster"]
    for place in places:
        if found := shutil.which(place):
            return Path(found).resolve()
    raise PlotError("the muster program was not found. Build it, put it on PATH, or set MUSTER to its path.")


def run_muster(*arguments: object, codes: tuple[int, ...] = (0,)) -> str:
    """Its standard output."""
    done = subprocess.run([find_muster(), *map(str, arguments)], capture_output=True, encoding="utf-8")
    if done.returncode not in codes:
        raise PlotError(f"muster {arguments[0]} ended with code {done.returncode}:\n{done.stderr.strip()}")
    return done.stdout
