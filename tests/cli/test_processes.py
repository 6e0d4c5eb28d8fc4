"""Nothing that muster started outlives it."""

import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from result_files import read_json

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")


def eventually(holds):
    deadline = time.monotonic() + 30
    while not holds() and time.monotonic() < deadline:
        time.sleep(0.02)
    return holds()


def has_ended(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(") ")[2].startswith("Z")
    except (FileNotFoundError, ProcessLookupError):
        return True


@pytest.mark.parametrize("command, ending", [("run", signal.SIGTERM), ("run", signal.SIGKILL), ("run", None),
                                             ("gate", signal.SIGKILL), ("gate", signal.SIGINT)])
def test_a_plug_in_s_solver_ends_with_muster(muster, small, tmp_path, command, ending):
    noted, plugin = tmp_path / "solver", tmp_path / "child.py"
    plugin.write_text("import pathlib, subprocess\ndef assign(units, slots):\n"
                      "    solver = subprocess.Popen(['sleep', '100'])\n"
                      f"    pathlib.Path({str(noted)!r}).write_text(str(solver.pid))\n    solver.wait()\n")
    words = [plugin, plugin, "--ab", small] if command == "gate" else [
        small, "--plugin", plugin, "--set", "assignment.algorithm=child", *([] if ending else ["--timeout", "4"])]
    with subprocess.Popen([muster, command, *words], cwd=tmp_path, env={"TMPDIR": str(tmp_path), "PATH": "/usr/bin"},
                          stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        assert eventually(lambda: noted.exists() and noted.read_text())
        if ending:
            process.send_signal(ending)
    assert eventually(lambda: has_ended(noted.read_text()))


def test_a_plug_in_may_use_multiprocessing(muster, small, tmp_path):
    (tmp_path / "pool.py").write_text("import multiprocessing\ndef same(slot):\n    return slot\n"
                                      "def assign(units, slots):\n"
                                      "    with multiprocessing.get_context('spawn').Pool(1) as pool:\n"
                                      "        return pool.map(same, range(len(units)))\n")
    muster("run", small, "--plugin", tmp_path / "pool.py", "--set", "assignment.algorithm=pool", "-o", tmp_path / "out")
    assert read_json(tmp_path / "out/runs.json")["runs"][0]["metrics"]["arrived"] == 8
