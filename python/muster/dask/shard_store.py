"""The finished shards of a sweep, kept in DIR/shards until they are merged."""

import fcntl
import io
import json
import os
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..own_files import LEDGER, FileInTheWay, check_room, is_own, ledger_lines, publish

RESULT_FILES = ("journal.jsonl", "runs.json", "runs.csv", "summary.json", "summary.csv", "summary.md",
                "comparisons.csv")


@contextmanager
def locked(out: Path) -> Iterator[None]:
    out.mkdir(parents=True, exist_ok=True)
    folder = os.open(out, os.O_RDONLY)
    try:
        with suppress(OSError):  # A file system without locks is no reason to refuse.
            try:
                fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"{out}: is in use by another muster; wait for it, or choose another --out")
        yield
    finally:
        os.close(folder)


class ShardStore:
    def __init__(self, out: Path) -> None:
        self.out = out
        self.folder = out / "shards"
        self.record = self.folder / "job.json"
        self.job: dict[str, Any] = {}
        self.replaces_shards = False

    @property
    def count(self) -> int:
        return int(self.job["shards"])

    @property
    def replaces_results(self) -> bool:
        return bool(self.job.get("force", True))

    def _earlier_job(self) -> dict[str, Any]:
        """Release 0.2 listed no files, so the record is known by its keys."""
        if not os.path.lexists(self.record):
            return {}
        with suppress(OSError, ValueError, TypeError):
            if is_own(self.record) or set(json.loads(self.record.read_bytes())) == {"job", "shards"}:
                return dict(json.loads(self.record.read_bytes()))
        raise FileInTheWay(self.record)

    def open(self, job: list[str], modules: list[str], count: int, force: bool, resume: bool) -> None:
        """Begin `job` in `count` shards, or go on with the same job in as many as it had."""
        earlier = self._earlier_job()
        if resume and earlier:
            if earlier["job"] != job or earlier.get("modules", modules) != modules:
                raise InputError(f"{self.out}: cannot be resumed: the scenario, a map, a plug-in or a flag "
                                 "has changed since it began; restore that, or start afresh with --force")
            self.job = earlier
            return
        results = [path for name in RESULT_FILES if os.path.lexists(path := self.out / name)]
        if not any(path.name in ("runs.json", "journal.jsonl") for path in results):
            for path in results:  # Those of an unfinished sweep or an earlier release are for the merge to judge.
                check_room(path)
        if not force and (results or earlier):
            remedy = "--resume to finish them, " if earlier else ""
            raise InputError(f"{results[0] if results else self.folder}: is there already; if it holds results "
                             f"of muster's, use {remedy}--force to replace them; or choose another --out")
        if self.folder.is_symlink() or self.folder.is_file():
            raise FileInTheWay(self.folder)
        for path in self.folder.glob("[0-9]*/**/*"):
            if not path.is_dir() and path.relative_to(self.folder).parts[0].isdecimal():
                check_room(path)
        self.job = {"job": job, "modules": modules, "shards": count, "force": force}
        self.replaces_shards = bool(earlier)
        if not earlier:
            self._begin()

    def _begin(self) -> None:
        self.remove()
        publish(self.record, json.dumps(self.job).encode())
        self.replaces_shards = False

    def is_merged(self) -> bool:
        return (self.out / "runs.json").exists() and not self._earlier_job()

    def paths(self) -> list[Path]:
        return [self.folder / str(number) for number in range(1, self.count + 1)]

    def missing(self) -> list[int]:
        return [int(path.name) for path in self.paths() if self.replaces_shards or not (path / "runs.json").exists()]

    def keep(self, number: int, archive: bytes) -> None:
        """runs.json comes last, and marks the shard as whole."""
        if self.replaces_shards:
            self._begin()
        with zipfile.ZipFile(io.BytesIO(archive)) as files:
            for name in sorted(files.namelist(), key=lambda name: name == "runs.json"):
                if not name.endswith(("/", LEDGER)) and not name.startswith("/") and ".." not in Path(name).parts:
                    publish(self.folder / str(number) / name, files.read(name), home=self.folder)

    def remove(self) -> None:
        """Leaves any file that muster did not write."""
        if self._earlier_job():
            self.record.unlink()
        listed = [self.folder / os.fsdecode(line.partition(b"  ")[2]) for line in ledger_lines(self.folder)[1:] if line]
        for path in filter(is_own, listed):
            path.unlink()
        if listed:
            (self.folder / LEDGER).unlink()
        for folder in sorted({folder for path in listed for folder in path.parents}, reverse=True):
            if folder == self.folder or self.folder in folder.parents:
                with suppress(OSError):
                    folder.rmdir()
