"""The finished shards of a sweep, kept in DIR/shards until they are merged."""

import fcntl
import io
import json
import shutil
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from muster_dask.errors import BAD_INPUT, Failure


@contextmanager
def locked(out: Path) -> Iterator[None]:
    """Hold the lock that `muster sweep` takes on a result folder."""
    out.mkdir(parents=True, exist_ok=True)
    path = out / "journal.jsonl"
    with open(path, "ab") as journal:
        try:
            fcntl.lockf(journal, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            raise Failure(BAD_INPUT, f"{out}: is in use by another muster; wait for it, or choose another --out")
        try:
            yield
        finally:
            if path.stat().st_size == 0:
                path.unlink()


class ShardStore:
    def __init__(self, out: Path) -> None:
        self.out = out
        self.folder = out / "shards"
        self.count = 0

    def open(self, job: list[str], count: int, force: bool, resume: bool) -> None:
        """Begin `job` in `count` shards, or go on with the same job in as many as it had."""
        record = self.folder / "job.json"
        if resume and record.exists():
            earlier = json.loads(record.read_text(encoding="utf-8"))
            if earlier["job"] != job:
                raise Failure(BAD_INPUT, f"{self.out}: cannot be resumed: the scenario, a map, a plug-in or a flag "
                                         "has changed since it began; restore that, or start afresh with --force")
            self.count = earlier["shards"]
            return
        if not force and self._holds_results():
            remedy = "--resume to finish them, " if record.exists() else ""
            raise Failure(BAD_INPUT, f"{self.out}: already holds results; use {remedy}--force to replace them, "
                                     "or another --out")
        self.remove()
        self.folder.mkdir()
        record.write_text(json.dumps({"job": job, "shards": count}), encoding="utf-8")
        self.count = count

    def is_merged(self) -> bool:
        return (self.out / "runs.json").exists() and not self.folder.exists()

    def _holds_results(self) -> bool:
        names = ["runs.json", "runs.csv", "summary.json", "summary.csv", "summary.md", "traces", "shards"]
        return any((self.out / name).exists() for name in names) or (self.out / "journal.jsonl").stat().st_size > 0

    def paths(self) -> list[Path]:
        return [self.folder / str(number) for number in range(1, self.count + 1)]

    def missing(self) -> list[int]:
        return [int(path.name) for path in self.paths() if not path.exists()]

    def keep(self, number: int, archive: bytes) -> None:
        """A shard appears whole or not at all."""
        draft = self.folder / f"{number}.part"
        with zipfile.ZipFile(io.BytesIO(archive)) as files:
            files.extractall(draft)
        draft.rename(self.folder / str(number))

    def remove(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
