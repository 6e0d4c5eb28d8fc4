"""Sends shards to Dask workers, which need nothing but a muster program."""

import importlib
import logging
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from typing import Any

from ..errors import Error, InputError
from .plugins import PackedPlugin

LOOPBACK = "127.0.0.1"
Job = tuple[bytes, list[PackedPlugin]]  # The plan and its plug-ins.


def shard_task(programs: list[str], flags: list[str]) -> Callable[[Job, list[str]], bytes]:
    """The work on one shard. It is a closure so that it travels as code, to workers that lack this package."""

    def run_shard(job: Job, part: list[str]) -> bytes:
        import shutil
        import subprocess
        import tempfile
        from pathlib import Path

        found = [program for program in programs if shutil.which(program)]
        if not found:
            raise RuntimeError(f"the worker has no {' or '.join(programs)}; install muster, or give --worker-muster")
        with tempfile.TemporaryDirectory(prefix="muster-dask-") as scratch:
            plan_file, out = Path(scratch, "plan.json"), Path(scratch, "out")
            plan, plugins = job
            plan_file.write_bytes(plan)
            words = list(flags)
            for prefix, name, code in plugins:
                plugin_file = Path(tempfile.mkdtemp(dir=scratch), name)
                plugin_file.write_bytes(code)
                words.append(f"--plugin={prefix}{plugin_file}")
            done = subprocess.run([found[0], "sweep", "--plan", str(plan_file), *part, "--out", str(out), *words],
                                  capture_output=True, encoding="utf-8", errors="replace")
            if not (out / "runs.json").exists() or (out / "journal.jsonl").exists():
                raise RuntimeError(done.stderr.strip() or f"muster ended with code {done.returncode}")
            return Path(shutil.make_archive(str(out), "zip", out)).read_bytes()

    return run_shard


def usable_cores() -> int:
    """Dask heeds affinity and cgroups; a batch system may enforce neither."""
    granted = [int(count) for name in ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NCPUS", "NSLOTS")
               if (count := os.environ.get(name, "")).isdecimal() and int(count) > 0]
    return int(min([importlib.import_module("dask.system").CPU_COUNT, *granted[:1]]))


def version_faults(versions: dict[str, Any]) -> list[str]:
    """Of `Client.get_versions()`. Tasks travel as code, which only the same Python and Dask are sure to read."""
    def own(place: dict[str, Any], name: str) -> str:
        return ".".join(str(place["packages"].get(name)).split(".")[:2 if name == "python" else None])

    places = [("the scheduler", versions["scheduler"]), *(("a worker", one) for one in versions["workers"].values())]
    return list(dict.fromkeys(f"{who} has {name} {own(place, name)}, and this client {own(versions['client'], name)}"
                              for who, place in places for name in ("python", "dask", "distributed", "cloudpickle")
                              if own(place, name) != own(versions["client"], name)))


class Cluster(ExitStack):
    """Connects when there is work, and sends the job once."""

    def __init__(self, task: Callable[[Job, list[str]], bytes], scheduler: str | None, workers: int) -> None:
        super().__init__()
        self.task, self.scheduler, self.workers = task, scheduler, workers
        self.distributed = importlib.import_module("distributed")
        self.client: Any = None
        self.job: Any = None
        self.faults: list[str] = []

    def _connect(self) -> None:
        address = self.scheduler or self.enter_context(self.distributed.LocalCluster(
            n_workers=self.workers, threads_per_worker=1, host=LOOPBACK, silence_logs=logging.ERROR,
            dashboard_address=None, scheduler_kwargs={"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"}))
        try:
            self.client = self.enter_context(self.distributed.Client(address, timeout=30))
        except (OSError, ValueError) as error:
            raise InputError(f"--scheduler: {self.scheduler} cannot be reached: {error}")
        if not self.client.nthreads():
            print("The scheduler has no workers yet; waiting for one.", file=sys.stderr, flush=True)
        self._note_versions()

    def _note_versions(self) -> None:
        """Also before the work, since a worker that cannot read it may die."""
        with suppress(Exception):
            self.faults = list(dict.fromkeys(self.faults + version_faults(self.client.get_versions())))

    def threads(self) -> int:
        if not self.client:
            self._connect()
        return max(1, int(sum(self.client.nthreads().values())))

    def run(self, job: Job, parts: dict[int, list[str]]) -> Iterator[tuple[int, bytes]]:
        """Yield each part's number and zipped folder as it ends. Dask does again whatever a lost worker held."""
        self.threads()
        # As a task of its own the job is sent once, and the scheduler can restore it, unlike scattered data.
        # Restoring it must come first: before mid-2024, Dask could fill every worker with shards that waited for it.
        self.job = self.job or self.client.submit(lambda: job, pure=False, priority=1)
        numbers = {self.client.submit(self.task, self.job, words, pure=False, retries=2): number
                   for number, words in parts.items()}
        for future in self.distributed.as_completed(list(numbers)):
            number = numbers.pop(future)
            try:
                archive = future.result()
            except Exception as error:
                self._note_versions()
                raise Error("\n".join([
                    f"{' '.join(parts[number]).lstrip('-'):.40}: {type(error).__name__}: {error}",
                    *(f"The cause may be that {fault}; install the same everywhere." for fault in self.faults),
                    "Finished runs are kept: remove the cause, then repeat the command with --resume"])) from None
            future.release()
            yield number, archive
