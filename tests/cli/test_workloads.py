import json
import math
import shutil
import subprocess
import sys

import pytest
from result_files import exact_rows, read_csv, read_json, write_scenario

WIDTH, HEIGHT = 48, 20
# A field with a wall and a door, beside a sealed strip in which no group has room.
ROWS = ["..@" + "." * 20 + ("." if 8 <= y < 12 else "@") + "." * 24 for y in range(HEIGHT)]
FEW = ["--units", "4:12", "--seeds", 4]


def write_map(path, rows):
    path.write_text("\n".join(["type octile", f"height {len(rows)}", f"width {len(rows[0])}", "map", *rows]))
    return path


@pytest.fixture
def maps(tmp_path):
    folder = tmp_path / "maps"
    (folder / "more").mkdir(parents=True)
    write_map(folder / "door.map", ROWS)
    write_map(folder / "more/open.map", ["." * 30] * 30)
    write_map(folder / "tiny.map", ["..."])
    (folder / "broken.map").write_text("type octile\nheight 9\n")
    (folder / "README.md").write_text("Not a map.")
    return folder


def plain_scenario(muster, out, run):
    return json.loads(muster("init", "-", "--from", out, "--run", run["run_id"]).stdout)


def test_a_folder_is_swept_and_any_run_repeats_as_a_plain_scenario(muster, maps, tmp_path):
    done = muster("sweep", "maps", *FEW, "--out", "out", cwd=tmp_path)
    assert "broken.map" in done.stderr and "tiny.map" in done.stderr and "README" not in done.stderr
    runs = read_json(tmp_path / "out/runs.json")["runs"]
    assert {run["drawn"]["map"] for run in runs} == {"maps/door.map", "maps/more/open.map"}
    assert all(4 <= run["metrics"]["units"] == run["metrics"]["arrived"] <= 12 for run in runs)
    for run in runs[::5]:
        scenario = plain_scenario(muster, tmp_path / "out", run)
        assert "workload" not in scenario
        (tmp_path / "plain.json").write_text(json.dumps(scenario))
        again = json.loads(muster("run", tmp_path / "plain.json", "--json").stdout)
        assert again["state_hash"] == run["metrics"]["state_hash"]


def test_a_map_stands_for_the_same_scenario_in_every_command(muster, maps, tmp_path):
    door = maps / "door.map"
    walls = sum(row.count("@") for row in ROWS) / (WIDTH * HEIGHT)
    assert f"{walls:.1%} wall" in muster("validate", door).stderr
    (swept,) = muster.results("sweep", door, "--seeds", 1, "--vary", "assignment.algorithm=hybrid",
                              out=tmp_path / "out")["runs"]
    assert json.loads(muster("run", door, "--json").stdout)["state_hash"] == swept["metrics"]["state_hash"]


def test_every_variant_gets_the_same_draw(muster, maps, tmp_path):
    vary = ["--vary", "unit_types.default.radius=0.3,0.7", "--vary", "formation.spacing=1.5,3"]
    runs = muster.results("sweep", maps / "door.map", *FEW, *vary, out=tmp_path / "out")["runs"]
    draws = set()
    for run in runs:
        scenario = plain_scenario(muster, tmp_path / "out", run)
        (group,), (order,) = scenario["groups"], scenario["orders"]
        draws.add((run["seed"], group["count"], *group["spawn"]["around"], *order["goal"]))
    assert len(draws) == len({draw[1:] for draw in draws}) == 4


def test_a_map_too_small_for_one_variant_is_left_out_for_all(muster, maps, tmp_path):
    words = [maps / "door.map", write_map(tmp_path / "yard.map", ["." * 8] * 8), "--vary", "groups.army.count=4,20"]
    runs = muster.results("sweep", *words, "--seeds", 2, out=tmp_path / "out")["runs"]
    assert {run["drawn"]["map"] for run in runs} == {"door.map"}


def test_dask_draws_and_ranks_as_a_sweep_does(muster, root, maps, tmp_path):
    pytest.importorskip("distributed")
    words = [maps, "--units", "4:12", "--seeds", "2", "--minimize", "turning", "--require", "stuck<=0"]
    muster("sweep", *words, "--out", tmp_path / "local")
    subprocess.run([sys.executable, root / "scripts/muster-dask", *words, "--muster", muster, "--workers", "1",
                    "--shards", "2", "--out", tmp_path / "dask"], check=True)
    assert exact_rows(tmp_path / "dask") == exact_rows(tmp_path / "local")
    verdict = read_json(tmp_path / "dask/summary.json")["verdict"]
    assert (verdict["metric"], verdict["requirements"]) == ("turning", ["stuck<=0"])


def test_init_plans_shards_and_resume_agree_with_the_sweep(muster, maps, tmp_path):
    muster("sweep", maps, *FEW, "--out", tmp_path / "direct")
    muster("init", "deep/my.json", "--map", "maps", "--units", "4:12", cwd=tmp_path)
    words = ["sweep", tmp_path / "deep/my.json", "--seeds", 4, "--minimize", "turning"]
    muster(*words, "--out", tmp_path / "edited")
    assert exact_rows(tmp_path / "edited") == exact_rows(tmp_path / "direct")
    muster(*words, "--save-plan", tmp_path / "plan.json")
    for path in (maps / "door.map", maps / "more/open.map"):
        before = path.read_text()
        path.write_text(before[:-1] + "@")
        assert "changed" in muster(*words, "--out", tmp_path / "edited", "--resume", code=2).stderr
        path.write_text(before)
    shutil.rmtree(maps)
    for part in "12":
        muster("sweep", "--plan", tmp_path / "plan.json", "--shard", f"{part}/2", "--out", tmp_path / part)
    muster("merge", tmp_path / "1", tmp_path / "2", "--out", tmp_path / "merged")
    assert exact_rows(tmp_path / "merged") == exact_rows(tmp_path / "direct")
    assert read_json(tmp_path / "merged/summary.json")["verdict"]["metric"] == "turning"


def workload_file(folder, **workload):
    path = folder / "drawn.json"
    path.write_text(json.dumps({"map": {"file": "maps/door.map"}, "assignment": {"algorithm": "hybrid"},
                                "workload": {"min_units": 3, "max_units": 6, **workload}}))
    return path


def test_groups_get_orders_in_a_row_at_the_distances_asked(muster, maps, tmp_path):
    path = workload_file(tmp_path, groups=2, orders=3, min_distance=10, max_distance=14)
    words = ["--set", "map.file=maps/more/open.map", "--vary", "seed=1:5"]
    for run in muster.results("sweep", path, *words, out=tmp_path / "out")["runs"]:
        assert run["metrics"]["settle_tick"] is not None
        scenario = plain_scenario(muster, tmp_path / "out", run)
        assert len(scenario["groups"]) == 2
        for group in scenario["groups"]:
            orders = [order for order in scenario["orders"] if order["group"] == group["name"]]
            assert [order["queued"] for order in orders] == [False, True, True]
            stops = [group["spawn"]["around"], *(order["goal"] for order in orders)]
            for (x, y), (to_x, to_y) in zip(stops, stops[1:]):
                short, long = sorted([abs(to_x - x), abs(to_y - y)])
                assert 10 <= long + (math.sqrt(2) - 1) * short <= 14


def test_queries_take_turns_and_travel_in_a_plan(muster, maps, tmp_path):
    usable = [(5, 5, 40, 15), (30, 3, 10, 10), (44, 9, 33, 9)]
    lines = [f"0 door.map {WIDTH} {HEIGHT} {x} {y} {to_x} {to_y} 20" for x, y, to_x, to_y in [*usable, (0, 0, 9, 9)]]
    (tmp_path / "door.scen").write_text("\n".join(["version 1", *lines]))
    words = ["sweep", workload_file(tmp_path, queries="door.scen"), "--vary", "seed=1:3"]
    runs = muster.results(*words, out=tmp_path / "out")["runs"]
    scenarios = [plain_scenario(muster, tmp_path / "out", run) for run in runs]
    assert sorted(tuple(map(int, one["groups"][0]["spawn"]["around"] + one["orders"][0]["goal"]))
                  for one in scenarios) == sorted(usable)
    muster(*words, "--save-plan", tmp_path / "plan.json")
    (tmp_path / "door.scen").unlink()
    muster("sweep", "--plan", tmp_path / "plan.json", "--out", tmp_path / "planned")
    assert exact_rows(tmp_path / "planned") == exact_rows(tmp_path / "out")


def test_the_tick_limit_follows_the_trip_unless_given(muster, maps, tmp_path):
    def limit(*words):
        results = muster.results("run", workload_file(tmp_path), "--force", *words, out=tmp_path / "out")
        return results["runs"][0]["drawn"]["ticks"]

    assert limit("--set", "unit_types.default.speed=1") == pytest.approx(3 * limit(), abs=3)
    assert limit("--set", "ticks=7") == 7


@pytest.mark.parametrize("workload, hint", [
    ({"min_units": 900, "max_units": 900}, "ask for fewer"), ({"min_distance": 500}, "widen that range"),
    ({"min_units": 9}, "above max_units"), ({"queries": "none.scen"}, "workload.queries"),
    ({"maps": ["maps/door.map"]}, "keep one")], ids=str)
def test_an_impossible_workload_is_explained(muster, maps, tmp_path, workload, hint):
    assert hint in muster("validate", workload_file(tmp_path, **workload), code=2).stderr


def test_the_real_maps_can_be_swept(muster, shared, tmp_path):
    words = ["--units", 24, "--seeds", 20, "--set", "assignment.algorithm=hybrid"]
    runs = muster.results("sweep", shared / "maps", *words, out=tmp_path / "out")["runs"]
    assert len({run["drawn"]["map"] for run in runs}) >= 14
    assert all(run["metrics"]["arrived"] > 0 and run["metrics"]["unplaced"] == 0 for run in runs)


@pytest.mark.parametrize("spawn", [{"around": [6, 8]}, {"rect": [1, 1, 9, 12]}], ids=str)
def test_tiles_start_on_the_cells_nearest_the_same_crowd(muster, tmp_path, spawn):
    groups = [{"name": name, "count": 20, "spawn": spawn} for name in ("army", "idle")]
    path = write_scenario(tmp_path, groups=groups, ticks=1)
    muster("sweep", path, "--vary", "movement.model=orca,tiles", "--trace", "--out", tmp_path / "out")
    free, tiled = ([(float(row["x"]), float(row["y"])) for row in read_csv(trace) if row["tick"] == "0"]
                   for trace in sorted(tmp_path.glob("out/traces/*/trajectory.csv")))
    assert len(set(tiled)) == 40
    for (x, y), cell in zip(free, tiled):
        own = (math.floor(x) + 0.5, math.floor(y) + 0.5)
        assert cell == own or (own in tiled and math.dist((x, y), cell) < 1.6)


def test_a_group_without_an_order_does_not_hold_up_settling(muster, small, tmp_path):
    groups = [*read_json(small)["groups"], {"name": "idle", "count": 1, "spawn": {"around": [22, 1]}}]
    alone, watched = (json.loads(muster("run", path, "--json").stdout)["settle_tick"]
                      for path in (small, write_scenario(tmp_path, "two.json", groups=groups)))
    assert watched == alone > 0
