import os
import pty
import resource
import signal
import subprocess
import time

import numpy as np
import pytest
from result_files import ENDLESS, ENDLESS_TICKS, exact_rows, read_csv, read_json, write_scenario
from scipy import stats

ALGORITHMS = ["greedy", "auction", "hungarian"]
SLOW = ["--set", "ticks=3000", *ENDLESS, "--vary", "formation.shape=grid,star", "--seeds", "4"]


def planned(muster, *words):
    """The rows of a dry run, without their ids, in the order of running."""
    return [tuple(line.split()[1:]) for line in muster("sweep", *words, "--dry-run").stdout.splitlines()[2:]]


def test_by_default_three_algorithms_take_turns_seed_by_seed(muster, small):
    plan = planned(muster, small, "--seeds", 3, "--set", "seed=5")
    assert [seed for _, seed in plan] == list("555666777")
    assert all(sorted(name for name, _ in plan[start:start + 3]) == sorted(ALGORITHMS) for start in (0, 3, 6))
    assert [name for name, _ in plan[::3]] == ALGORITHMS


def test_keys_vary_in_every_combination_unless_zipped(muster, small, tmp_path):
    vary = ["--vary", "map.width=30,40", "--vary", "orders.0.goal=[20,8],[30,8]", "--vary", "dt=0.1:0.3:0.1"]
    assert len(set(planned(muster, small, *vary))) == 12
    zipped = planned(muster, small, *vary, "--zip", "map.width,orders.0.goal")
    assert zipped == [(*pair, dt, "1") for pair in [("30", "[20,8]"), ("40", "[30,8]")] for dt in ["0.1", "0.2", "0.3"]]
    assert planned(muster, small, "--vary", "seed=9,4") == [("9",), ("4",)]
    other = write_scenario(tmp_path, "other.json", seed=3)
    assert planned(muster, small, other, "--vary", "ticks=5") == [("small", "5", "1"), ("other", "5", "3")]


def test_flags_come_before_the_sweep_block(muster, tmp_path):
    path = write_scenario(tmp_path, sweep={"vary": {"formation.shape": ["Grid", "star"], "ticks": "1:2"}, "seeds": 2})
    assert len(planned(muster, path)) == 8
    assert planned(muster, path, "--seeds", 1, "--set", "ticks=9") == [("grid", "1"), ("star", "1")]
    assert planned(muster, path, "--vary", "dt=0.5") == [("0.5", "1"), ("0.5", "2")]


@pytest.mark.parametrize("words, hint", [
    ("--vary formation.shape=grid,stra", '"star"'), ("--vary groups.army.cuont=1,2", '"count"'),
    ("--vary formation.shape=grid,Grid", "twice"), ("--vary dt=0.1 --vary dt=0.2", "twice"),
    ("--vary groups.0.count=1,2 --set groups.army.count=3", "both"), ("--vary map.width=30,10", "outside the map"),
    ("--vary dt=0.1,0.2 --vary ticks=1:3 --zip dt,ticks", "as many"), ("--shard 3/2", "I/N"),
    ("--seeds 999999", "limit")])
def test_the_whole_plan_is_checked_first(muster, small, tmp_path, words, hint):
    assert hint in muster("sweep", small, *words.split(), "--out", tmp_path / "out", code=2).stderr
    assert not (tmp_path / "out").exists()


def test_varying_an_overridden_key_draws_a_warning(muster, small):
    orders = [{"group": "army", "goal": [9, 9], "assignment": {"algorithm": "ease"}}]
    overriding = write_scenario(small.parent, "overriding.json", orders=orders)
    assert "overridden in orders.0" in muster("sweep", overriding, "--dry-run").stderr
    by_flag = ["--set", "groups.army.assignment.algorithm=ease"]
    assert "overridden in groups.0" in muster("sweep", small, *by_flag, "--dry-run").stderr
    assert not muster("sweep", small, "--dry-run").stderr


def test_a_dry_run_warns_of_a_variant_with_no_room(muster, small):
    done = muster("sweep", small, "--vary", "groups.army.count=4,5000", "--dry-run")
    assert "2-5000-s1 will fail" in done.stderr and "1-4-s1" not in done.stderr


def test_jobs_and_repeats_change_nothing_but_the_measured(muster, small, tmp_path):
    plain = muster.results("sweep", small, "--seeds", 2, out=tmp_path / "plain")
    timing = ["--jobs", 2, "--repeats", 3, "--warmup", 1]
    busy = muster.results("sweep", small, "--seeds", 2, *timing, out=tmp_path / "busy")
    assert exact_rows(tmp_path / "plain") == exact_rows(tmp_path / "busy")
    assert {run["jobs_beside"] for run in plain["runs"]} == {0} and busy["runs"][0]["jobs_beside"] == 1
    for run in busy["runs"]:
        assert run["metrics"]["run_ms"] == sorted(run["repeats"]["run_ms"])[1]


def test_peak_memory_is_each_runs_own(muster, small, tmp_path):
    size = ["--vary", "map.width=1500,24", "--vary", "map.height=1500,16", "--zip", "map.width,map.height"]
    runs = muster.results("sweep", small, *size, "--set", "ticks=1", out=tmp_path / "out")["runs"]
    assert runs[0]["metrics"]["peak_memory_mb"] > runs[1]["metrics"]["peak_memory_mb"] + 10


@pytest.mark.parametrize("seeds", [2, 13])
def test_statistics_match_scipy(muster, small, tmp_path, seeds):
    runs = muster.results("sweep", small, "--seeds", seeds, out=tmp_path)["runs"]
    summary = read_json(tmp_path / "summary.json")

    def sample(algorithm):
        return np.array([run["metrics"]["total_distance"] for run in runs if algorithm in run["params"].values()])

    assert len(summary["variants"]) == len(summary["comparisons"]) == 3
    for variant in summary["variants"]:
        values = sample(variant["params"]["assignment.algorithm"])
        low, high = stats.t.interval(0.95, seeds - 1, values.mean(), stats.sem(values))
        assert variant["metrics"]["total_distance"] == pytest.approx(
            {"n": seeds, "mean": values.mean(), "median": np.median(values), "sd": values.std(ddof=1),
             "min": values.min(), "max": values.max(), "ci_low": low, "ci_high": high}, rel=1e-8)
    for comparison in summary["comparisons"][:2]:
        test = stats.ttest_rel(sample(comparison["params"]["assignment.algorithm"]), sample(comparison["reference"]))
        found = comparison["metrics"]["total_distance"]
        assert [found["p_value"], found["ci_low"], found["ci_high"]] == pytest.approx(
            [test.pvalue, *test.confidence_interval()], rel=1e-7)
    for file, part, figure in [("summary.csv", "variants", "ci_low"), ("comparisons.csv", "comparisons", "difference")]:
        cells = [float(row[figure]) for row in read_csv(tmp_path / file) if row["metric"] == "total_distance"]
        assert cells == [entry["metrics"]["total_distance"][figure] for entry in summary[part]]
    assert "| total_distance |" in (tmp_path / "summary.md").read_text()


def test_a_failed_run_is_a_row_and_the_rest_go_on(muster, small, tmp_path):
    cramped = ["--set", 'groups.army.spawn={"rect": [1, 1, 4, 4]}', "--vary", "groups.army.count=500,2"]
    runs = muster.results("sweep", small, *cramped, out=tmp_path / "on", code=3)["runs"]
    assert [run["status"] for run in runs] == ["refused", "ok"] and "spawn" in runs[0]["error"]
    assert read_csv(tmp_path / "on" / "runs.csv")[0]["error"] == runs[0]["error"]
    stopped = muster.results("sweep", small, *cramped, "--fail-fast", out=tmp_path / "stop", code=3)
    assert len(stopped["runs"]) == 1 and not stopped["complete"]


def test_a_run_that_takes_too_long_is_ended(muster, small, tmp_path):
    words = [*ENDLESS, "--vary", f"ticks={ENDLESS_TICKS},1", "--timeout", 0.5]
    runs = muster.results("sweep", small, *words, out=tmp_path / "out", code=3)["runs"]
    assert [run["status"] for run in runs] == ["timeout", "ok"]


@pytest.fixture(scope="module")
def unbroken(muster, tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    muster("sweep", write_scenario(folder), *SLOW, "--out", folder)
    return exact_rows(folder)


def started_sweep(muster, small, out):
    """A sweep that has finished its first run."""
    process = subprocess.Popen([muster, "sweep", small, *SLOW, "--out", out], stdout=subprocess.DEVNULL)
    journal = out / "journal.jsonl"
    while process.poll() is None and not (journal.exists() and journal.read_bytes().count(b"\n") > 1):
        time.sleep(0.002)
    return process


@pytest.mark.parametrize("sign, code", [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_resume_after_a_signal_equals_an_unbroken_sweep(muster, small, tmp_path, unbroken, sign, code):
    out = tmp_path / "out"
    process = started_sweep(muster, small, out)
    process.send_signal(sign)
    assert process.wait() == code
    first = (out / "journal.jsonl").read_text().splitlines()[1]
    assert "--resume" in muster("sweep", small, *SLOW, "--out", out, code=2).stderr
    muster("sweep", small, *SLOW, "--out", out, "--resume")
    assert exact_rows(out) == unbroken
    assert first in (out / "runs.json").read_text(), "a finished run was done again"
    assert not (out / "journal.jsonl").exists()


def test_resume_after_a_full_disk_equals_an_unbroken_sweep(muster, small, tmp_path, unbroken):
    muster("sweep", small, *SLOW, "--shard", "1/8", "--out", tmp_path / "one")
    room = (tmp_path / "one" / "runs.json").stat().st_size + 2000
    done = muster("sweep", small, *SLOW, "--out", tmp_path / "out", code=3,
                  preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    assert "cannot be written" in done.stderr and "--resume" in done.stderr
    muster("sweep", small, *SLOW, "--out", tmp_path / "out", "--resume")
    assert exact_rows(tmp_path / "out") == unbroken


def test_two_sweeps_cannot_share_a_folder(muster, small, tmp_path):
    process = started_sweep(muster, small, tmp_path / "out")
    process.send_signal(signal.SIGSTOP)
    try:
        for flag in ["--force", "--resume"]:
            assert "in use" in muster("sweep", small, *SLOW, "--out", tmp_path / "out", flag, code=2).stderr
    finally:
        process.kill()
        process.wait()


def test_resume_notices_a_changed_scenario_or_map(muster, tmp_path):
    terrain = tmp_path / "terrain.csv"
    terrain.write_text(("1," * 23 + "1\n") * 16)
    words = ["sweep", write_scenario(tmp_path, map={"file": "terrain.csv"}), "--out", tmp_path / "out", "--resume"]
    muster(*words)
    before = (tmp_path / "out" / "runs.csv").read_text()
    assert "changed" in muster(*words, "--set", "dt=0.1", code=2).stderr
    muster(*words)
    terrain.write_text(terrain.read_text().replace("1", "2", 1))
    assert "changed" in muster(*words, code=2).stderr
    assert (tmp_path / "out" / "runs.csv").read_text() == before


def test_shards_merge_into_the_whole_sweep(muster, small, tmp_path):
    words = ["sweep", small, "--seeds", 2, "--trace-every", 50]
    muster(*words, "--out", tmp_path / "whole")
    a, b, c, d = parts = [tmp_path / f"part{number}" for number in range(4)]
    for number, part in enumerate(parts):
        muster(*words, "--shard", f"{number}/4", "--out", part)
    muster("merge", *parts, "--out", tmp_path / "merged")
    assert exact_rows(tmp_path / "merged") == exact_rows(tmp_path / "whole")
    assert len(list((tmp_path / "merged").glob("traces/*/trajectory.csv"))) == 6

    muster(*words, "--set", "dt=0.1", "--shard", "3/4", "--out", tmp_path / "foreign")
    for folders, hint in [((a, b, c), "missing shards: 3/4"), ((a, b, c, d, b), "duplicate"),
                          ((tmp_path / "foreign", a, b, c), "foreign is foreign")]:
        assert hint in muster("merge", *folders, "--out", tmp_path / "bad", code=2).stderr
    assert not (tmp_path / "bad").exists()
    assert "one of the shards" in muster("merge", *parts, "--out", a, "--force", code=2).stderr


def test_a_saved_plan_needs_no_other_file(muster, tmp_path):
    rows = ["type octile", "height 16", "width 24", "map", *["." * 24] * 15, "W@T" * 8]
    (tmp_path / "terrain.map").write_text("\n".join(rows))
    path = write_scenario(tmp_path, map={"file": "terrain.map"})
    muster("sweep", path, "--seeds", 2, "--out", tmp_path / "direct")
    muster("sweep", path, "--seeds", 2, "--save-plan", tmp_path / "plan.json")
    path.unlink()
    (tmp_path / "terrain.map").unlink()
    muster("sweep", "--plan", tmp_path / "plan.json", "--out", tmp_path / "saved")
    assert exact_rows(tmp_path / "saved") == exact_rows(tmp_path / "direct")


def test_progress_is_drawn_only_on_a_terminal(muster, small, tmp_path):
    assert "\r" not in subprocess.run([muster, "sweep", small], cwd=tmp_path, capture_output=True).stderr.decode()
    ours, theirs = pty.openpty()
    subprocess.run([muster, "sweep", small], cwd=tmp_path, stdout=subprocess.DEVNULL, stderr=theirs, check=True)
    assert b"] 0/3" in os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)


@pytest.mark.parametrize("vary, columns", [("movement.model=orca,steering", {"model", "max_overlap"}),
                                           ("groups.0.navigation.method=bfs,astar", {"method", "navigation_ms"}),
                                           ("orders.0.goal.1=6,9", {"goal.1", "planned_crossings"})])
def test_the_table_suits_the_varied_key(muster, small, tmp_path, vary, columns):
    table = muster("sweep", small, "--vary", vary, "--out", tmp_path / "out").stdout.split("\nMetrics\n")[1]
    assert columns <= set(table.split())
