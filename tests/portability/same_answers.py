"""What the pins leave out, on another system: threads, scalar code, file names and encodings, resuming, a plug-in.

usage: same_answers.py BUILD_FOLDER [EMULATOR] MUSTER
"""
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
build, command = Path(sys.argv[1]), sys.argv[2:]
under_qemu = command[0].startswith("qemu")


def muster(*args, code=0):
    done = subprocess.run([*command, *map(str, args)], capture_output=True, encoding="utf-8")
    assert done.returncode == code, f"{args}: exit code {done.returncode}\n{done.stderr}"
    return done


def hashes(*args, out, code=0):
    muster(*args, "--out", out, code=code)
    return [run["metrics"]["state_hash"] for run in json.loads(Path(out, "runs.json").read_bytes())["runs"]]


def check_threads_and_scalar_code():
    crowd = ["run", ROOT / "scenarios/large/hundred-thousand.json", "--set", "ticks=5"]
    pins = (ROOT / "tests/pins/state_hashes.txt").read_text(encoding="utf-8")
    for flag in ("--threads=2", "--scalar"):
        [state] = hashes(*crowd, flag, out=flag[2:], code=1)  # Cut short, it misses its `expect`.
        assert f"large/hundred-thousand ticks=5 {state}" in pins, flag


def check_files():
    Path("forêt 🌲.tmx").write_text('<map width="8" height="1"><layer name="Walls é"><data encoding="csv">'
                                   '0,0,0,0,0,0,0,1</data></layer></map>', encoding="utf-16")
    Path("森.json").write_text(json.dumps({
        "map": {"file": "forêt 🌲.tmx"}, "groups": [{"name": "a", "count": 1, "spawn": {"around": [1.5, 0.5]}}],
        "orders": [{"group": "a", "goal": [5.5, 0.5]}]}))
    assert '12.5% wall, from layer "Walls é"' in muster("validate", "森.json").stderr
    sweep = ["sweep", "森.json", "--seeds", "3"]
    first = hashes(*sweep, out="résultats")
    assert "already holds results" in muster(*sweep, "--out", "résultats", code=2).stderr
    assert hashes(*sweep, "--resume", out="résultats") == hashes(*sweep, "--force", out="résultats") == first
    assert not Path("résultats/journal.jsonl").exists()


def check_plugin():
    Path("costs.csv").write_text("1,2\n2,9\n")
    plugin = next(path for path in build.glob("two_opt.*") if path.suffix in (".so", ".dll"))
    done = muster("assign", "--matrix", "costs.csv", "--plugin", plugin, "--algorithm", "two_opt", "--json")
    assert json.loads(done.stdout)["assignment"] == [1, 0]


checks = [check_threads_and_scalar_code, check_files]
if not under_qemu:  # Under it, muster cannot start itself as the plug-in's host.
    checks.append(check_plugin)
with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    for check in checks:
        check()
        print(check.__name__.removeprefix("check_").replace("_", " ") + ": as expected")
