"""Run a sweep, or after the word `race` a race, on Dask. Scenarios and maps travel with the work."""

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from ..errors import InputError
from ..program import find_muster
from .cluster import Cluster, shard_task, usable_cores
from .plugins import packed
from .race import race
from .shard_store import ShardStore, locked

PLAN_OPTIONS = {"--vary": "KEY=VALUES", "--zip": "KEY,KEY", "--seeds": "N", "--set": "KEY=VALUE",
                "--units": "N[:N]", "--compare": "KEY,KEY", "--minimize": "METRIC", "--maximize": "METRIC",
                "--require": "'METRIC<=X'", "--require-each": "'METRIC<=X'", "--margin": "PERCENT",
                "--contender": "'NAME: KEY=VALUE ...'"}
PLAN_FLAGS = ["--allow-violations"]
RACE_OPTIONS = {"--budget": "TIME"}
RUN_OPTIONS = {"--threads": "N", "--repeats": "N", "--warmup": "N", "--timeout": "SECONDS", "--trace-every": "K",
               "--plugin-timeout": "SECONDS"}
PLUGIN_OPTIONS = {"--plugin": "FILE"}
RUN_FLAGS = ["--trace", "--trace-field", "--scalar"]
EXAMPLES = """examples:
  muster-dask my.json --seeds 100 --out results/many
  muster-dask my.json --seeds 1000 --scheduler tcp://HOST:8786 --out results/more
  muster-dask race my.map --budget 10m --scheduler tcp://HOST:8786 --out results/race"""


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
    parser.add_argument("--workers", type=positive, metavar="N",
                        help="workers of the local cluster; by default one for each core that this job may use")
    parser.add_argument("--shards", type=positive, default=64, metavar="N", help="tasks to cut the sweep into (64)")
    parser.add_argument("--muster", metavar="PATH", help="the muster program here")
    parser.add_argument("--worker-muster", metavar="PATH", help="the one on the workers; by default at the same "
                                                                "path as here, or else on their PATH")
    start = parser.add_mutually_exclusive_group()
    start.add_argument("--force", action="store_true", help="replace results that the folder holds")
    start.add_argument("--resume", action="store_true", help="keep the folder's finished shards and do the rest")
    passed_on = parser.add_argument_group("as for `muster sweep` and `muster race`")
    for option, value in {**PLAN_OPTIONS, **RACE_OPTIONS, **PLUGIN_OPTIONS, **RUN_OPTIONS}.items():
        passed_on.add_argument(option, dest=option, action="append", default=[], metavar=value)
    for flag in RUN_FLAGS + PLAN_FLAGS:
        passed_on.add_argument(flag, dest=flag, action="store_true")
    return parser.parse_args()


def words_for(arguments: argparse.Namespace, options: dict[str, str], flags: Sequence[str] = ()) -> list[str]:
    return [*(f"{option}={value}" for option in options for value in getattr(arguments, option)),
            *(flag for flag in flags if getattr(arguments, flag))]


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


def sweep(arguments: argparse.Namespace, muster: str, words: list[str], cluster: Cluster) -> int:
    with tempfile.TemporaryDirectory(prefix="muster-dask-") as scratch:
        path = Path(scratch, "plan.json")
        if code := subprocess.run([muster, "sweep", "--save-plan", str(path), *words]).returncode:
            return code
        plan = path.read_bytes()
    facts, flags = json.loads(plan), words_for(arguments, RUN_OPTIONS, RUN_FLAGS)
    job = plan, [packed(given) for given in getattr(arguments, "--plugin")]
    builds = [f"{name}={sha256}" for name, sha256 in facts.get("plugins", [])]
    store = ShardStore(arguments.out)
    if arguments.resume and store.is_merged():
        return resume_merged(muster, plan, [*flags, *words_for(arguments, PLUGIN_OPTIONS)], arguments.out)
    with locked(arguments.out):
        store.open([facts["fingerprint"], *flags, *builds], [sha256 for _, sha256 in facts.get("plugin_modules", [])],
                   min(arguments.shards, facts["runs"]), arguments.force, arguments.resume)
        if shards := {number: ["--shard", f"{number}/{store.count}"] for number in store.missing()}:
            for number, archive in cluster.run(job, shards):
                store.keep(number, archive)
                if sys.stderr.isatty():
                    print(f"{store.count - len(store.missing())}/{store.count} shards", end="\r", file=sys.stderr)
        return merge(muster, store)


def main() -> int:
    arguments = parse_arguments()
    first, *others = arguments.scenarios
    named = first in ("race", "sweep") and others and not Path(first).is_file()
    if getattr(arguments, "--budget") and not (named and first == "race"):
        raise InputError("--budget belongs to a race; write muster-dask race SCENARIO")
    muster, flags = str(find_muster(arguments.muster)), words_for(arguments, RUN_OPTIONS, RUN_FLAGS)
    words = [*words_for(arguments, PLAN_OPTIONS | RACE_OPTIONS | PLUGIN_OPTIONS, PLAN_FLAGS), *flags,
             *(others if named else arguments.scenarios)]
    task = shard_task([arguments.worker_muster] if arguments.worker_muster else [muster, "muster"], flags)
    threads = max([1, *(int(count) for count in getattr(arguments, "--threads") if count.isdecimal())])
    workers = arguments.workers or max(1, usable_cores() // threads)
    try:
        with closing(Cluster(task, arguments.scheduler, workers)) as cluster:
            if not named or first == "sweep":
                return sweep(arguments, muster, words, cluster)
            start = ["--force"] * arguments.force + ["--resume"] * arguments.resume
            return race(muster, [f"--out={arguments.out}", *start, *words],
                        [packed(given) for given in getattr(arguments, "--plugin")], cluster)
    except KeyboardInterrupt:
        note("Interrupted. To finish, repeat the command with --resume, and without --force")
        raise
