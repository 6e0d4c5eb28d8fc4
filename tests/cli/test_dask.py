import shlex
import subprocess
import sys
import time
from contextlib import ExitStack

import plotting
import pytest
from result_files import exact_rows, read_json, write_scenario

from muster.dask.cluster import usable_cores, version_faults

pytest.importorskip("distributed")
ON_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
SWEEP = ["--seeds", "2", "--vary", "formation.shape=grid,star,circle", "--trace-every", "50"]


def start(stack, *words, **options):
    process = stack.enter_context(subprocess.Popen([sys.executable, *words], **options))
    stack.callback(process.kill)
    return process


def wait_for(condition, *processes):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline and all(process.poll() is None for process in processes)
        time.sleep(0.02)


@pytest.fixture
def scenario(muster, tmp_path):
    """A scenario with a map file, and its sweep in `local`."""
    (tmp_path / "terrain.csv").write_text(("1," * 23 + "3\n") * 16)
    path = write_scenario(tmp_path, map={"file": "terrain.csv"})
    muster("sweep", path, *SWEEP, "--out", tmp_path / "local")
    return path


@pytest.mark.parametrize("at_once", [2, 1], ids=["beside another", "before another comes"])
def test_a_worker_killed_midway_changes_nothing(muster, root, scenario, tmp_path, at_once):
    # The first worker to take shard 3 names itself and stalls until it is killed.
    program = tmp_path / "stalling-muster"
    program.write_text('#!/bin/sh\nif [ "$5" = 3/6 ] && mkdir stalled; then\n  echo $PPID > pid; mv pid stalled/pid\n'
                       '  while kill -0 $PPID; do sleep 0.05; done; exit 1\nfi\n'
                       f'exec {shlex.quote(str(muster))} "$@"\n')
    program.chmod(0o755)
    remote, address = tmp_path / "remote", tmp_path / "scheduler.json"
    remote.mkdir()
    with ExitStack() as stack:
        scheduler = start(stack, "-m", "distributed.cli.dask_scheduler", *ON_LOOPBACK, "--port", "0",
                          "--scheduler-file", address, cwd=remote)
        wait_for(lambda: address.exists() and address.read_text().rstrip().endswith("}"), scheduler)
        url = read_json(address)["address"]
        client = start(stack, root / "scripts" / "muster-dask", scenario, *SWEEP, "--out", tmp_path / "dask",
                       "--scheduler", url, "--muster", muster, "--worker-muster", program)
        wait_for((tmp_path / "dask" / "shards").exists, client)
        scenario.unlink()
        (tmp_path / "terrain.csv").unlink()
        as_worker = ["-m", "distributed.cli.dask_worker", url, *ON_LOOPBACK, "--no-nanny", "--nthreads", "1",
                     "--local-directory", remote]
        workers = [start(stack, *as_worker, cwd=remote) for _ in range(at_once)]
        wait_for((remote / "stalled" / "pid").exists, client, *workers)
        (victim,) = [worker for worker in workers if worker.pid == int((remote / "stalled" / "pid").read_text())]
        victim.kill()
        victim.wait()
        if at_once == 1:
            start(stack, *as_worker, cwd=remote)
        assert client.wait(timeout=120) == 0
    assert exact_rows(tmp_path / "dask") == exact_rows(tmp_path / "local")
    assert len(list((tmp_path / "dask").glob("traces/*/trajectory.csv"))) == 6


def test_a_plugin_travels_to_the_workers(muster, root, small, tmp_path):
    plugin = tmp_path / "mine.py"
    plugin.write_text("def assign(units, slots):\n    print(__file__, file=open(%r, 'a'))\n    return range(8)\n"
                      % str(tmp_path / "callers"))
    flags = [small, "--plugin", f"sent={plugin}", "--vary", "assignment.algorithm=in_order,sent", "--seeds", "1"]
    subprocess.run([sys.executable, root / "scripts" / "muster-dask", *flags, "--muster", muster, "--workers", "1",
                    "--out", tmp_path / "dask"], check=True)
    built_in, sent = exact_rows(tmp_path / "dask")
    assert built_in["state_hash"] == sent["state_hash"]
    assert str(plugin) not in (tmp_path / "callers").read_text()
    assert list(read_json(tmp_path / "dask" / "runs.json")["plugins"]) == ["sent"]


def test_a_local_cluster_is_the_default(muster, root, scenario, tmp_path):
    def dask(*words):
        return subprocess.run([sys.executable, root / "scripts" / "muster-dask", scenario, "--muster", muster,
                               "--workers", "1", "--out", tmp_path / "dask", *words], capture_output=True, text=True)

    assert dask(*SWEEP).returncode == 0
    assert exact_rows(tmp_path / "dask") == exact_rows(tmp_path / "local")
    finished = (tmp_path / "dask" / "runs.csv").read_bytes()
    assert dask(*SWEEP, "--resume").returncode == 0
    assert (tmp_path / "dask" / "runs.csv").read_bytes() == finished
    for words, hint in [(SWEEP, "--force"), (["--seeds", "3", "--resume"], "cannot be resumed"),
                        (["--vary", "formation.shape=stra"], '"star"')]:
        done = dask(*words)
        assert done.returncode == 2 and hint in done.stderr


def test_a_race_on_a_cluster_is_the_race_at_home(muster, scenario, tmp_path):
    flags = [scenario, "--vary", "formation.spacing=1,2", "--margin", "5%", "--trace-every", "50"]
    muster("race", *flags, "--out", tmp_path / "home")
    subprocess.run([sys.executable, plotting.SCRIPTS / "muster-dask", "race", *flags, "--muster", muster, "--workers",
                    "1", "--out", tmp_path / "dask"], check=True)
    assert exact_rows(tmp_path / "dask") == exact_rows(tmp_path / "home")
    assert read_json(tmp_path / "dask/summary.json")["verdict"]["decided"]
    assert len(list(tmp_path.glob("dask/traces/*"))) == len(exact_rows(tmp_path / "home"))


def test_a_job_gets_a_worker_for_each_core_that_it_was_given(monkeypatch):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "1")
    assert usable_cores() == 1


def test_other_versions_on_the_cluster_are_named():
    def place(python, dask):
        return {"packages": {"python": python, "dask": dask}}

    assert version_faults({"client": place("3.11.2.final.0", "1"), "scheduler": place("3.11.7.final.0", "1"),
                           "workers": dict.fromkeys("ab", place("3.13.0.final.0", "2"))}) == [
        "a worker has python 3.13, and this client 3.11", "a worker has dask 2, and this client 1"]
