"""Run a muster sweep on Dask distributed. Scenarios and maps travel with the work, so no files need be shared."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from muster_dask.cluster import run_shards, shard_task
from muster_dask.errors import BAD_INPUT, INTERRUPTED, RUN_FAILED, Failure
from muster_dask.plugins import packed
from muster_dask.shard_store import ShardStore, locked
from muster_plot.own_files import FileInTheWay

PLAN_OPTIONS = {"--vary": "KEY=VALUES", "--zip": "KEY,KEY", "--seeds": "N", "--set": "KEY=VALUE",
                "--units": "N[:N]", "--compare": "KEY,KEY", "--minimize": "METRIC", "--maximize": "METRIC",
                "--require": "'METRIC<=X'"}
RUN_OPTIONS = {"--threads": "N", "--repeats": "N", "--warmup": "N", "--timeout": "SECONDS", "--trace-every": "K",
               "--plugin-timeout": "SECONDS"}
PLUGIN_OPTIONS = {"--plugin": "FILE"}
RUN_FLAGS = ["--trace", "--trace-field", "--scalar"]
EXAMPLES = """examples:
  muster-dask my.json --seeds 100 --out results/many
  muster-dask my.json --seeds 1000 --scheduler tcp://HOST:8786 --out results/more"""


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1")
    return int(text)


def folder(text: str) -> Path:
    if not text:
        raise argparse.ArgumentTypeError("has no value; name a folder")
    return Path(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="muster-dask", description=__doc__, epilog=EXAMPLES, allow_abbrev=False,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scenarios", nargs="+", metavar="SCENARIO", help="scenarios, or maps and folders of maps")
    parser.add_argument("--out", type=folder, required=True, metavar="DIR", help="folder for the results")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="a running scheduler; by default a local cluster")
    parser.add_argument("--workers", type=positive, default=os.cpu_count() or 1, metavar="N",
                        help="workers of the local cluster; by default one a core")
    parser.add_argument("--shards", type=positive, default=64, metavar="N", help="tasks to cut the sweep into (64)")
    parser.add_argument("--muster", metavar="PATH", help="the muster program here")
    parser.add_argument("--worker-muster", metavar="PATH", help="the one on the workers; by default at the same "
                                                                "path as here, or else on their PATH")
    start = parser.add_mutually_exclusive_group()
    start.add_argument("--force", action="store_true", help="replace results that the folder holds")
    start.add_argument("--resume", action="store_true", help="keep the folder's finished shards and do the rest")
    passed_on = parser.add_argument_group("as for `muster sweep`")
    for option, value in {**PLAN_OPTIONS, **PLUGIN_OPTIONS, **RUN_OPTIONS}.items():
        passed_on.add_argument(option, dest=option, action="append", default=[], metavar=value)
    for flag in RUN_FLAGS:
        passed_on.add_argument(flag, dest=flag, action="store_true")
    return parser.parse_args()


def words_for(arguments: argparse.Namespace, options: dict[str, str]) -> list[str]:
    return [f"{option}={value}" for option in options for value in getattr(arguments, option)]


def find_muster(given: str) -> str:
    """The one named, or that of this checkout or installation, or the one on PATH."""
    home = Path(__file__).resolve().parents[1]
    for place in [given] if given else [str(home / "../build/muster"), str(home / "../../../bin/muster"), "muster"]:
        if program := shutil.which(place):
            return os.path.realpath(program)
    raise Failure(BAD_INPUT, f"{given or 'muster'} was not found; build it, or give its path with --muster")


def checked_plan(muster: str, words: list[str]) -> bytes:
    with tempfile.TemporaryDirectory(prefix="muster-dask-") as scratch:
        plan = Path(scratch, "plan.json")
        if code := subprocess.run([muster, "sweep", "--save-plan", str(plan), *words]).returncode:
            raise Failure(code)
        return plan.read_bytes()


def note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def resume_merged(muster: str, plan: bytes, flags: list[str], out: Path) -> int:
    """No shards are left, so muster itself checks that the folder is this sweep's, and retries any failed run."""
    with tempfile.TemporaryDirectory(prefix="muster-dask-") as scratch:
        path = Path(scratch, "plan.json")
        path.write_bytes(plan)
        return subprocess.run([muster, "sweep", f"--plan={path}", *flags, "--resume", f"--out={out}"]).returncode


def merge(muster: str, store: ShardStore) -> int:
    def version_of_results() -> int | None:
        return (store.out / "runs.json").stat().st_ino if (store.out / "runs.json").exists() else None

    before = version_of_results()
    force = ["--force"] if store.replaces_results else []
    code = subprocess.run([muster, "merge", *force, f"--out={store.out}", "--", *store.paths()]).returncode
    if version_of_results() != before:
        store.remove()
    else:
        note("The shards are kept: remove the cause, then repeat the command with --resume, and without --force")
    return code


def sweep(arguments: argparse.Namespace) -> int:
    muster = find_muster(arguments.muster or os.environ.get("MUSTER", ""))
    flags = words_for(arguments, RUN_OPTIONS) + [flag for flag in RUN_FLAGS if getattr(arguments, flag)]
    local_flags = [*flags, *words_for(arguments, PLUGIN_OPTIONS)]
    plan = checked_plan(muster, [*words_for(arguments, PLAN_OPTIONS), *local_flags, *arguments.scenarios])
    facts = json.loads(plan)
    job = plan, [packed(given) for given in getattr(arguments, "--plugin")]
    builds = [f"{name}={sha256}" for name, sha256 in facts.get("plugins", [])]
    task = shard_task([arguments.worker_muster] if arguments.worker_muster else [muster, "muster"], flags)
    store = ShardStore(arguments.out)
    if arguments.resume and store.is_merged():
        return resume_merged(muster, plan, local_flags, arguments.out)
    with locked(arguments.out):
        store.open([facts["fingerprint"], *flags, *builds], [sha256 for _, sha256 in facts.get("plugin_modules", [])],
                   min(arguments.shards, facts["runs"]), arguments.force, arguments.resume)
        if shards := {number: f"{number}/{store.count}" for number in store.missing()}:
            for number, archive in run_shards(task, job, shards, arguments.scheduler, arguments.workers, note):
                store.keep(number, archive)
                if sys.stderr.isatty():
                    print(f"{store.count - len(store.missing())}/{store.count} shards", end="\r", file=sys.stderr)
        return merge(muster, store)


def main() -> int:
    try:
        return sweep(parse_arguments())
    except Failure as failure:
        if str(failure):
            note(f"muster-dask: {failure}")
        return failure.code
    except (FileInTheWay, OSError) as error:
        note(f"muster-dask: {error}")
        return RUN_FAILED if isinstance(error, OSError) else BAD_INPUT
    except KeyboardInterrupt:
        note("Interrupted. To finish, repeat the command with --resume, and without --force")
        return INTERRUPTED
