"""Runs the muster program. Needs the standard library alone."""

import io
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

from .errors import Error, InputError

HERE = Path(__file__).resolve().parent
# In a wheel, a checkout, and an installed tree.
HOMES = (HERE / "bin", HERE / "../../build", HERE / "../../../../bin")


def find_muster(given: str | None = None) -> Path:
    """The one given or in $MUSTER; else the one that came with this package; else the one on PATH."""
    given = given or os.environ.get("MUSTER")
    for place in [given] if given else [*(str(home / "muster") for home in HOMES), "muster"]:
        if found := shutil.which(place):
            return Path(found).resolve()
    raise InputError(f"the program {given or 'muster'} was not found. Build it, put it on PATH, or set MUSTER to it.")


def relay(stream: io.TextIOBase, shown: bool) -> str:
    """Pass progress and warnings on as they come, and return what says why the program failed."""
    faults: list[str] = []
    line = ""
    for letter in iter(lambda: stream.read(1), ""):
        line += letter
        if letter not in "\r\n":
            continue
        if faults or line.startswith(("muster: ", "run failed: ")):
            faults.append(line.removeprefix("muster: "))
        elif shown:
            print(line, end="", file=sys.stderr, flush=True)
        line = ""
    return "".join(faults).strip()


def run_muster(*arguments: object, codes: tuple[int, ...] = (0,), notes: bool = False, progress: bool = False) -> str:
    """Its standard output. An interrupt is passed on, and raised once the program has put its folder in order."""
    environment = {**os.environ, "MUSTER_PROGRESS": str(int(progress))}
    with tempfile.TemporaryFile() as output, subprocess.Popen(
            [find_muster(), *map(str, arguments)], stdout=output, stderr=subprocess.PIPE, env=environment) as process:
        assert process.stderr
        messages = io.TextIOWrapper(process.stderr, encoding="utf-8", errors="replace", newline="")
        try:
            fault = relay(messages, notes)
            code = process.wait()
        except KeyboardInterrupt:
            process.send_signal(signal.SIGINT)
            relay(messages, notes)
            process.wait()
            raise
        if code not in codes:
            raise (InputError if code == InputError.code else Error)(fault or f"muster ended with code {code}")
        output.seek(0)
        return output.read().decode()
