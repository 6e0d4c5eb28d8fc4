"""muster replaces or removes only what it wrote, never an input, and only once the replacement exists."""

import json
import os
import random
import resource
import shlex
import shutil
import signal
import subprocess
import sys
import time

import pytest
from PIL import Image
from result_files import ENDLESS, ENDLESS_TICKS, exact_rows, read_json, write_scenario

CRAMPED = ["--set", 'groups.army.spawn={"rect": [1, 1, 1, 1]}', "--set", "groups.army.count=500"]
FOREVER = [*ENDLESS, "--set", f"ticks={ENDLESS_TICKS}"]
ROOM = "type octile\nheight 30\nwidth 40\nmap\n" + "".join(
    "." * 19 + ("." if 10 < row < 20 else "@") + "." * 20 + "\n" for row in range(30))


def contents(folder, hidden=True):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*")
            if path.is_file() and (hidden or ".muster-" not in str(path))}


def interrupt(words, folder, sign, ready=lambda: True):
    """Signal the command once it has begun to write."""
    def state():
        return list(os.walk(folder))  # Unlike rglob, it survives a folder that goes while it is listed.

    before = state()
    process = subprocess.Popen(list(map(str, words)), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    while process.poll() is None and (state() == before or not ready()):
        time.sleep(0.002)
    time.sleep(0.05)
    process.send_signal(sign)
    return process.communicate()[1]


@pytest.fixture
def script(muster, root, monkeypatch):
    monkeypatch.setenv("MUSTER", str(muster))

    def run(name, *words, code=0, **options):
        done = subprocess.run([sys.executable, root / "scripts" / name, *map(str, words)], capture_output=True,
                              text=True, **options)
        assert code is None or done.returncode == code, done.stderr
        return done
    return run


def test_no_command_harms_a_foreign_file(muster, root, script, small, tmp_path):
    source, out = tmp_path / "source", tmp_path / "out"
    muster("sweep", small, "--seeds", 1, "--trace", "--out", source)
    log = next(source.glob("traces/*/trajectory.csv"))
    plot, dask = ([sys.executable, root / "scripts" / name] for name in ("muster-plot", "muster-dask"))
    # Each command, what gets it refused, what keeps it going until a signal, and the flags that it takes.
    commands = [
        ([muster, "run", small, "--trace", "--out", out], CRAMPED, FOREVER, ["--force", "--resume"]),
        ([muster, "sweep", small, "--seeds", 1, "--trace", "--out", out], CRAMPED, FOREVER, ["--force", "--resume"]),
        ([muster, "merge", source, "--out", out], [source], None, ["--force"]),
        ([muster, "score", log, "--out", out], [small], None, ["--force"]),
        ([muster, "export", small, "--seeds", 2, "--out", out], CRAMPED, FOREVER, ["--force"]),
        ([muster, "init", out / "scenario.json"], ["--map", "absent.map"], None, ["--force"]),
        ([muster, "sweep", small, "--save-plan", out / "plan.json"], ["--set", "dt=0"], None, ["--force"]),
        ([muster, "gate", source, source, "--out", out], ["--rule", "nothing=1"], None, []),
        ([*plot, "metrics", source, "--out", out], None, None, []),
        ([*dask, small, "--seeds", 1, "--shards", 1, "--workers", 1, "--out", out], None, None, ["--force"]),
    ]
    always = ["traces/engine.csv", "shards/mine.txt", "plots/mine.png", "runs.csv.part", "scoring/log.csv",
              "seed-1/log.csv", "report.html", ".muster-draft-1/notes.txt"]
    draw = random.Random(24)
    for words, refusing, endless, flags in commands:
        words = list(map(str, words))
        subprocess.run(words, capture_output=True, check=True)
        written = shutil.move(out, tmp_path / "written")
        names = sorted(map(str, contents(written))) + ["journal.jsonl", "shards/job.json", "shards/1/runs.json"]
        trials = [(flag, ending) for flag in [None, *flags]
                  for ending in ["done", *["refused"] * bool(refusing), *["stopped"] * bool(endless)]]
        for flag, ending in trials * (1 if words[0] == sys.executable else 4):
            if draw.random() < 0.5:
                shutil.copytree(written, out)
            foreign = [out / name for name in always + draw.sample(names, draw.choice([0, 1, 1, 3]))]
            for path in foreign:
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(f"mine: {path.name}")
            trial = [*words, *filter(None, [flag])]
            if ending == "stopped":
                interrupt([*trial, *endless], out, draw.choice([signal.SIGINT, signal.SIGKILL]))
            else:
                done = subprocess.run([*trial, *map(str, refusing * (ending == "refused") if refusing else [])],
                                      capture_output=True, text=True)
                if ending == "done" and len(foreign) == len(always) and flag:
                    assert done.returncode == 0, (trial, done.stderr)
                if "in the way" in done.stderr:
                    assert done.returncode == 2 and any(str(path) in done.stderr for path in foreign), done.stderr
            assert [path.read_text() for path in foreign] == [f"mine: {path.name}" for path in foreign], (trial, ending)
            shutil.rmtree(out)
        shutil.rmtree(written)


def test_old_results_stay_until_new_ones_are_whole(muster, small, tmp_path):
    out = tmp_path / "out"
    words = ["sweep", small, "--seeds", 2, "--trace", "--out", out]
    muster(*words)
    before = contents(out, hidden=False)
    muster("run", small, *CRAMPED, "--out", out, "--force", code=2)
    assert "earlier results" in muster(*words, *CRAMPED, "--force", code=3).stderr
    assert "cannot be written" in muster(*words, "--force", code=3, preexec_fn=lambda: resource.setrlimit(
        resource.RLIMIT_FSIZE, (30_000, 30_000))).stderr
    for sign in (signal.SIGINT, signal.SIGKILL):
        interrupt([muster, *words, *FOREVER, "--force"], out, sign)
    assert contents(out, hidden=False) == before


def test_a_replacement_that_was_stopped_resumes(muster, small, tmp_path):
    out = tmp_path / "my out"
    muster("run", small, "--trace", "--out", out)
    words = ["sweep", small, "--seeds", 60, "--set", "groups.army.count=40", "--trace-every", 100, "--out", out]
    hint = interrupt([muster, *words, "--force"], out, signal.SIGINT).rpartition(" with ")[2]
    assert len(read_json(out / "runs.json")["runs"]) == 1
    muster(*words, *shlex.split(hint))
    muster(*words[:-1], tmp_path / "unbroken")
    assert exact_rows(out) == exact_rows(tmp_path / "unbroken")
    assert set(contents(out)) == set(contents(tmp_path / "unbroken"))


def test_an_edited_result_or_an_input_is_not_replaced(muster, small, tmp_path):
    out = tmp_path / "out"
    muster("run", small, "--trace", "--out", out)
    (terrain,) = out.glob("traces/*/map.csv")
    for source in ([terrain, "--set", "workload.min_units=4"], [f"{out}/runs.json#small"]):
        assert "is an input" in muster("run", *source, "--out", out, "--force", code=2).stderr
    with open(out / "summary.md", "a") as notes:
        notes.write("My notes")
    assert "summary.md: is in the way" in muster("run", small, "--out", out, "--force", code=2).stderr


def test_muster_takes_no_output_of_its_own_for_a_map(muster, script, tmp_path):
    (tmp_path / "room.map").write_text(ROOM)
    script("muster-plot", "map", "room.map", cwd=tmp_path)
    muster("export", "room.map", "--out", "instances", cwd=tmp_path)
    for _ in range(2):
        done = muster("sweep", ".", "--seeds", 2, "--units", 8, "--trace", "--out", "out", "--force", cwd=tmp_path)
        assert "passing over" not in done.stderr
        assert {run["drawn"]["map"] for run in read_json(tmp_path / "out/runs.json")["runs"]} == {"room.map"}
    assert "valid" in muster("validate", "room.png", cwd=tmp_path).stdout


def test_a_picture_never_replaces_a_map(script, tmp_path):
    Image.new("L", (20, 20), 255).save(tmp_path / "level.png")
    before = (tmp_path / "level.png").read_bytes()
    for _ in range(2):
        assert script("muster-plot", "map", "level.png", cwd=tmp_path).stdout == "level-map.png\n"
    assert "level.png: is in the way" in script("muster-plot", "map", "level.png", "--out", "level.png", cwd=tmp_path,
                                                code=2).stderr
    assert (tmp_path / "level.png").read_bytes() == before


@pytest.mark.parametrize("words", [["--out=", "--dry-run"], ["--out", "--dry-run"], ["--out", ""], ["-o", "-q"]])
def test_an_option_without_its_value_is_refused(muster, small, tmp_path, words):
    assert "--out: has no value" in muster("sweep", small, *words, cwd=tmp_path, code=2).stderr
    assert list(tmp_path.iterdir()) == [small]


@pytest.mark.parametrize("kind", ["folder", "varied", "plan"])
def test_a_moved_folder_reruns_without_its_maps(muster, tmp_path, kind):
    home = tmp_path / "alice"
    maps = [home / "maps" / part / "room.map" for part in "ab"]
    for path, text in zip(maps, [ROOM, ROOM.replace("@", "W", 5).replace("@", ".")]):
        path.parent.mkdir(parents=True)
        path.write_text(text)
    words = [home / "maps", "--units", 12]
    if kind == "varied":
        scenario = write_scenario(home, map={"file": "maps/a/room.map"}, orders=[{"group": "army", "goal": [33, 4]}])
        words = [scenario, "--vary", f"map.file={maps[0]},{maps[1]}"]
    words += ["--seeds", 2]
    if kind == "plan":
        muster("sweep", *words, "--save-plan", home / "kept/plan.json")
        words = ["--plan", home / "kept/plan.json"]
    results = muster.results("sweep", *words, out=home / "kept/out")
    muster("export", maps[0], "--out", home / "kept/instances")
    moved = shutil.move(home / "kept", tmp_path / "bob")
    shutil.rmtree(home)
    assert not [name for name, content in contents(moved).items() if b"alice" in content]

    def hash_of(*words):
        return json.loads(muster("run", *words, "--json").stdout)["state_hash"]

    assert len({run["metrics"]["state_hash"] for run in results["runs"]}) > 2
    for run in results["runs"]:
        settings = [f"--set={key}={value}" for key, value in {**run["params"], "seed": run["seed"]}.items()]
        assert hash_of(f"{moved}/out/runs.json#{results['name']}", *settings) == run["metrics"]["state_hash"]
        muster("init", tmp_path / "one.json", "--from", moved / "out", "--run", run["run_id"], "--force")
        assert hash_of(tmp_path / "one.json") == run["metrics"]["state_hash"]
    assert hash_of(moved / "instances/seed-1/instance.json")


def test_a_copy_of_a_map_takes_walls_and_is_checked(muster, tmp_path):
    (tmp_path / "room.map").write_text(ROOM)
    path = write_scenario(tmp_path, map={"file": "room.map"}, orders=[{"group": "army", "goal": [33, 15]}])
    walled = ["--json", "--set", "map.walls=[[19, 12, 1, 6]]"]
    expected = json.loads(muster("run", path, *walled).stdout)["state_hash"]
    recorded = muster.results("run", path, out=tmp_path / "out")["scenario"]
    (tmp_path / "room.map").write_text(ROOM.replace("@", "."))
    path.write_text(json.dumps(recorded))
    assert json.loads(muster("run", path, *walled).stdout)["state_hash"] == expected
    recorded["map_copies"][0]["data"] = recorded["map_copies"][0]["data"][4:]
    path.write_text(json.dumps(recorded))
    assert "copy of room.map is damaged" in muster("run", path, code=2).stderr


@pytest.mark.parametrize("fault", [["--rule", "nothing=1"], ["--risk", "7"], ["--no-such-flag"]])
def test_a_refused_gate_leaves_no_pass_behind(muster, small, tmp_path, fault):
    muster("run", small, "--out", tmp_path / "a")
    words = ["gate", tmp_path / "a", tmp_path / "a", "--out", tmp_path / "report"]
    muster(*words)
    muster(*words, *fault, code=2)
    assert "did not finish" in (tmp_path / "report/gate.md").read_text()
    assert not read_json(tmp_path / "report/gate.json")["passed"]


def test_plots_go_with_the_results_that_they_show(muster, script, small, tmp_path):
    out = tmp_path / "out"
    muster("sweep", small, "--out", out)
    script("muster-plot", "metrics", out)
    script("muster-plot", "report", out)
    muster("sweep", small, "--out", out, "--resume")
    assert (out / "report.html").exists() and list((out / "plots").iterdir())
    muster("sweep", small, "--out", out, "--force")
    assert not (out / "report.html").exists() and not (out / "plots").exists()


def test_settings_that_changed_on_the_way_are_recorded_as_mixed(muster, small, tmp_path):
    words = ["sweep", small, "--seeds", 60, "--set", "groups.army.count=40", "--out", tmp_path / "out"]
    journal = tmp_path / "out/journal.jsonl"
    interrupt([muster, *words, "--scalar", "--warmup", 1], tmp_path, signal.SIGINT,
              lambda: journal.exists() and journal.read_text().count("\n") > 1)
    assert "other settings" in muster(*words, "--resume").stderr
    results = read_json(tmp_path / "out/runs.json")
    assert results["settings"]["warmup"] == "mixed" and results["machine"]["mixed"]
    fresh = muster.results("run", small, out=tmp_path / "fresh")["settings"]["instruction_set"]
    assert results["settings"]["instruction_set"] == ("scalar" if fresh == "scalar" else "mixed")


@pytest.mark.parametrize("code", [
    "from parts import order\ndef assign(units, slots): return order.of(units)",
    "def assign(units, slots):\n    import parts.order\n    return parts.order.of(units)"])
def test_shards_of_a_plugin_whose_module_changed_do_not_merge(muster, small, tmp_path, code):
    (tmp_path / "mine.py").write_text(code)
    (tmp_path / "parts").mkdir()
    words = ["sweep", small, "--plugin", tmp_path / "mine.py", "--vary", "assignment.algorithm=mine", "--seeds", 2]
    for name, shard, step in [("a", "1/2", 1), ("b", "2/2", 1), ("c", "2/2", -1)]:
        (tmp_path / "parts/order.py").write_text(f"def of(units): return range(len(units))[::{step}]")
        muster(*words, "--shard", shard, "--out", tmp_path / name)
    muster("merge", tmp_path / "a", tmp_path / "b", "--out", tmp_path / "same")
    assert "modules" in muster("merge", tmp_path / "a", tmp_path / "c", "--out", tmp_path / "mixed", code=2).stderr
