"""The rule of output_folder.hpp, for the scripts: replace or remove only what muster can show that it wrote.

It needs the standard library alone, and no muster program.
"""

import hashlib
import os
import secrets
from collections.abc import Iterable
from pathlib import Path

from .errors import InputError

LEDGER = ".muster-files"
HEADING = b"# muster wrote these files, and replaces them only while they are unchanged."


class FileInTheWay(InputError):
    def __init__(self, path: Path, why: str = "muster did not write it or it has been changed since") -> None:
        super().__init__(f"{path}: is in the way, and {why}; move it, or write elsewhere with --out")


def located(path: Path) -> Path:
    return path.parent.resolve() / path.name


def ledger_line(content: bytes, path: Path, folder: Path) -> bytes:
    return f"{hashlib.sha256(content).hexdigest()}  ".encode() + os.fsencode(path.relative_to(folder).as_posix())


def ledger_lines(folder: Path) -> list[bytes]:
    ledger = folder / LEDGER
    return ledger.read_bytes().split(b"\n") if os.path.isfile(ledger) and os.access(ledger, os.R_OK) else []


def is_own(path: Path) -> bool:
    if path.is_symlink() or not path.is_file():
        return False
    path, content = located(path), path.read_bytes()
    return any((lines := ledger_lines(folder)) and ledger_line(content, path, folder) in lines
               for folder in path.parents)


def check_room(path: Path, inputs: Iterable[Path] = ()) -> None:
    if not os.path.lexists(path):
        return
    if not is_own(path):
        raise FileInTheWay(path)
    if any(source.exists() and source.samefile(path) for source in inputs):
        raise FileInTheWay(path, "is an input of this command")


def publish(path: Path, content: bytes, home: Path | None = None, inputs: Iterable[Path] = ()) -> None:
    """Write the file whole or not at all. It is listed in `home`'s ledger if it lies below there, or else beside it."""
    place = located(path)
    folder = home.resolve() if home and home.resolve() in place.parents else place.parent
    ledger, lines = folder / LEDGER, ledger_lines(folder)
    if ledger.is_symlink() or (ledger.exists() and not (lines and HEADING.startswith(lines[0]))):
        raise FileInTheWay(ledger)
    check_room(path, inputs)
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".muster-{secrets.token_hex(8)}")
    try:
        draft.write_bytes(content)
        if (line := ledger_line(content, place, folder)) not in lines:
            with open(ledger, "ab") as file:
                file.write((b"" if any(lines) else HEADING) + b"\n" + line + b"\n")
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
