import json
import shlex

import pytest
from result_files import exact_rows, read_csv, read_json, write_scenario

SPEED = "unit_types.default.speed"


@pytest.fixture
def drawn(tmp_path):
    return write_scenario(tmp_path, groups=[], orders=[], ticks=4000, workload={"min_units": 4, "max_units": 12})


def summary_of(muster, command, out, *words):
    done = muster(command, *words, "--out", out)
    summary = read_json(out / "summary.json")
    return summary, {entry["name"]: entry for entry in summary["ranking"]}, done


def contenders(**settings):
    return [f"--contender={name}: {text}" for name, text in settings.items()]


def test_a_race_drops_the_worse_and_is_the_same_for_any_jobs_and_after_resuming(muster, drawn, tmp_path):
    words = [drawn, *contenders(own="", twin=f"{SPEED}=3.000001", slow=f"{SPEED}=2 formation.shape=circle")]
    summary, ranking, done = summary_of(muster, "race", tmp_path / "one", *words, "-j1")
    assert summary["verdict"]["decided"] and summary["verdict"]["choice"] in ("own", "twin")
    assert sorted(entry["decision"] for entry in ranking.values()) == ["best", "equal", "worse"]
    assert ranking["slow"]["decision"] == "worse" and ranking["slow"]["seeds"] < ranking["own"]["seeds"]
    assert ranking["own"]["params"] == {"contender": "own", SPEED: 3, "formation.shape": "grid"}
    assert done.stdout.splitlines()[1].startswith("Ship ") and "noisy" not in done.stderr

    summary, _, done = summary_of(muster, "race", tmp_path / "two", *words, "-j3", "--budget", "1ms")
    assert not summary["verdict"]["decided"] and summary["verdict"]["choice"] is None and "--resume" in done.stderr
    assert not summary_of(muster, "race", tmp_path / "two", *words, "--seeds", 13, "--resume")[0]["verdict"]["decided"]
    assert summary_of(muster, "race", tmp_path / "two", *words, "-j3", "--resume")[0]["verdict"]["decided"]
    assert exact_rows(tmp_path / "one") == exact_rows(tmp_path / "two")
    assert "began as `muster race`" in muster("sweep", *words, "--resume", "-o", tmp_path / "two", code=2).stderr


def test_among_equals_the_cheapest_is_chosen(muster, drawn, tmp_path):
    plugin = tmp_path / "sleepy.py"
    plugin.write_text("import time\ndef assign(units, slots):\n    time.sleep(0.003)\n"
                      "    return list(range(len(units)))\n")
    summary, ranking, done = summary_of(muster, "race", tmp_path / "out", drawn, "--plugin", plugin,
                                        "--vary", "assignment.algorithm=sleepy,in_order")
    assert [ranking[name]["decision"] for name in ("sleepy", "in_order")] == ["best", "equal"]
    assert summary["verdict"]["choice"] == "in_order"
    assert all(metric in done.stdout for metric in ("path_crossings", "total_distance", "assignment_ms"))


@pytest.mark.parametrize("grid, choice", [("2,4,6", "speed=6"), ("1,2", "speed=3"), ("2,3.0", "speed=3")])
def test_a_tuner_confirms_its_choice_on_fresh_seeds(muster, drawn, tmp_path, grid, choice):
    summary, ranking, _ = summary_of(muster, "race", tmp_path / "out", drawn, "--vary", f"{SPEED}={grid}")
    assert summary["verdict"]["choice"] == choice and len(ranking) == len(grid.split(","))
    if choice == "speed=6":
        raced = ranking[choice]["seeds"]
        runs = read_json(tmp_path / "out/runs.json")["runs"]
        fresh = [{run["seed"]: run["metrics"]["settle_time"] for run in runs
                  if run["params"][SPEED] == speed and run["seed"] > raced} for speed in (6, 3)]
        gain = 1
        for seed in fresh[1]:
            gain *= (fresh[0][seed] / fresh[1][seed]) ** (1 / len(fresh[1]))
        assert summary["verdict"]["confirmation"]["ratio"] == pytest.approx(gain) and len(fresh[1]) >= 30


@pytest.mark.parametrize("command, words", [("sweep", ["--seeds", 10]), ("race", [])])
def test_seeds_that_change_nothing_are_one_sample(muster, tmp_path, command, words):
    starts = [[3.5 + 1.2 * (unit % 4), 3.5 + 1.2 * (unit // 4)] for unit in range(12)]
    path = write_scenario(tmp_path, groups=[{"name": "army", "spawn": {"positions": starts}}])
    summary, ranking, done = summary_of(muster, command, tmp_path / "out", path, *words,
                                        "--vary", "assignment.algorithm=greedy,hungarian")
    assert {entry["decision"] for entry in ranking.values()} == {"undecided"} and not summary["verdict"]["decided"]
    assert ranking["greedy"]["metrics"]["settle_time"]["n"] == 1 and "one sample" in done.stdout


@pytest.mark.parametrize("command, words", [("sweep", ["--seeds", 24]), ("race", [])])
def test_a_winner_that_depends_on_the_map_is_given_by_map(muster, tmp_path, command, words):
    for name, weight in ("field", "1"), ("bog", "2"):
        (tmp_path / f"{name}.csv").write_text((",".join([weight] * 24) + "\n") * 24)
    summary, ranking, done = summary_of(
        muster, command, tmp_path / "out", tmp_path / "field.csv", tmp_path / "bog.csv", "--units", 4, *words,
        "--set", "ticks=4000", *contenders(wheels=f"{SPEED}=4 movement.terrain_slows=true", tracks=""))
    assert {entry["map"]: entry["choice"] for entry in summary["by_map"]} == {
        "field.csv": "wheels", "bog.csv": "tracks"}
    assert summary["verdict"]["choice"] is None and summary["verdict"]["depends_on"] == ["map"]
    assert "depends on the map" in done.stdout and "equal" not in [entry["decision"] for entry in ranking.values()]
    assert {row["map"] for row in read_csv(tmp_path / "out/runs.csv")} == {"field.csv", "bog.csv"}


def test_steps_are_ranked_in_seconds(muster, drawn, tmp_path):
    words = [drawn, "--vary", "dt=1/10,1/60", "--compare", "dt", "--seeds", 6]
    summary, ranking, _ = summary_of(muster, "sweep", tmp_path / "out", *words)
    assert all(entry["metrics"]["settle_time"]["ratio"] < 1.1 for entry in ranking.values())
    assert "settle_tick" not in summary["verdict"]["metrics"]
    assert "settle_time" in muster("sweep", *words, "--minimize", "settle_tick", code=2).stderr


def test_requirements_rule_out_only_on_evidence(muster, drawn, tmp_path):
    muster("sweep", drawn, "--seeds", 20, "--vary", "assignment.algorithm=hungarian,hybrid", "-o", tmp_path / "out")
    results = read_json(tmp_path / "out/runs.json")
    for run in results["runs"]:
        spiky = run["params"]["assignment.algorithm"] == "hungarian"
        run["metrics"]["tick_max_ms"] = (20 if run["seed"] <= 8 else 1) if spiky else 2
        run["metrics"]["assignment_ms"] = 30 if spiky and run["seed"] == 1 else 0.5
    (tmp_path / "edited.json").write_text(json.dumps(results))

    def hungarian(name, *words):
        return summary_of(muster, "merge", tmp_path / name, tmp_path / "edited.json", *words)[1]["hungarian"]

    assert hungarian("mean", "--require", "tick_max_ms<=16")["eligible"]
    assert hungarian("each", "--require-each", "tick_max_ms<=16")["reasons"] == [
        "misses tick_max_ms<=16 in 8 of 20 runs"]
    noisy = hungarian("noise", "--require", "assignment_ms<=1")
    assert noisy["eligible"] and noisy["doubts"] and noisy["metrics"]["assignment_ms"]["mean"] > 1.9
    assert not hungarian("sure", "--require", "assignment_ms<=0.1")["eligible"]


def test_a_race_has_one_job_when_times_count(muster, drawn, tmp_path):
    muster("race", drawn, "--minimize", "run_ms", "--seeds", 2, "-o", tmp_path / "out")
    assert read_json(tmp_path / "out/runs.json")["settings"]["jobs"] == 1


def test_contenders_survive_a_plan_and_can_be_written_out(muster, drawn, tmp_path):
    muster("sweep", drawn, *contenders(own="", fast=f"{SPEED}=5"), "--save-plan", tmp_path / "plan.json")
    runs = muster.results("sweep", "--plan", tmp_path / "plan.json", out=tmp_path / "out")["runs"]
    for run in runs:
        muster("init", tmp_path / "one.json", "--force", "--from", tmp_path / "out", "--run", run["run_id"])
        again = json.loads(muster("run", tmp_path / "one.json", "--json").stdout)
        assert again["state_hash"] == run["metrics"]["state_hash"]
    assert runs[1]["metrics"]["settle_time"] < runs[0]["metrics"]["settle_time"]


@pytest.mark.parametrize("words, hint", [
    ("--margin 2", "2%"), ("--budget soon", "90s"), ("--contender dt=0.1", "NAME: KEY=VALUE"),
    ("--contender a: --contender a:", "twice"), ("--contender 'a: dt=0.1' --vary dt=0.1,0.2", "varies itself"),
    ("--contender 'a: formation.shap=grid'", '"shape"'), ("--set assignment.algorithm=greedy", "nothing competes"),
    ("--vary assignment.cost=distance,squared --minimize assignment_cost", "changes what it measures"),
    ("--vary movement.model=orca,tiles --set unit_types.default.acceleration=2", "acceleration")])
def test_what_cannot_be_raced_is_refused_before_any_run(muster, small, tmp_path, words, hint):
    assert hint in muster("race", small, *shlex.split(words), code=2, cwd=tmp_path).stderr
    assert not (tmp_path / "results").exists()
