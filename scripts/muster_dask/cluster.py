"""Sends shards to Dask workers, which need nothing but a muster program."""

import importlib
import logging
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import Any, Optional

from muster_dask.errors import BAD_INPUT, RUN_FAILED, Failure
from muster_dask.plugins import PackedPlugin

LOOPBACK = "127.0.0.1"
Job = tuple[bytes, list[PackedPlugin]]  # The plan and its plug-ins.


def shard_task(programs: list[str], flags: list[str]) -> Callable[[Job, str], bytes]:
    """The work on one shard. It is a closure so that it travels as code, to workers that lack this package."""

    def run_shard(job: Job, shard: str) -> bytes:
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
            done = subprocess.run([found[0], "sweep", "--plan", str(plan_file), "--shard", shard, "--out", str(out),
                                   *words], capture_output=True, encoding="utf-8", errors="replace")
            if not (out / "runs.json").exists() or (out / "journal.jsonl").exists():
                raise RuntimeError(done.stderr.strip() or f"muster ended with code {done.returncode}")
            return Path(shutil.make_archive(str(out), "zip", out)).read_bytes()

    return run_shard


def connect(distributed: Any, stack: ExitStack, scheduler: Optional[str], workers: int) -> Any:
    if scheduler is None:
        cluster = distributed.LocalCluster(
            n_workers=workers, threads_per_worker=1, host=LOOPBACK, silence_logs=logging.ERROR, dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"})
        return stack.enter_context(distributed.Client(stack.enter_context(cluster)))
    try:
        return stack.enter_context(distributed.Client(scheduler, timeout=30))
    except (OSError, ValueError) as error:
        raise Failure(BAD_INPUT, f"--scheduler: {scheduler} cannot be reached: {error}")


def run_shards(task: Callable[[Job, str], bytes], job: Job, shards: dict[int, str], scheduler: Optional[str],
               workers: int, note: Callable[[str], None]) -> Iterator[tuple[int, bytes]]:
    """Yield each shard's number and zipped folder as it ends. Dask does again whatever a lost worker held."""
    try:
        distributed = importlib.import_module("distributed")
    except ImportError:
        raise Failure(BAD_INPUT, "Dask is missing; install python3-distributed, or `pip install distributed`")
    with ExitStack() as stack:
        client = connect(distributed, stack, scheduler, workers)
        if not client.nthreads():
            note("The scheduler has no workers yet; waiting for one.")
        # As a task of its own the job is sent once, and the scheduler can restore it, unlike scattered data.
        # Restoring it must come first: before mid-2024, Dask could fill every worker with shards that waited for it.
        shared_job = client.submit(lambda: job, pure=False, priority=1)
        numbers = {client.submit(task, shared_job, shard, pure=False, retries=2): number
                   for number, shard in shards.items()}
        for future in distributed.as_completed(list(numbers)):
            number = numbers.pop(future)
            try:
                archive = future.result()
            except Exception as error:
                raise Failure(RUN_FAILED, f"shard {shards[number]}: {error}\nFinished shards are kept: remove the "
                                          "cause, then repeat the command with --resume")
            future.release()
            yield number, archive
