import json
import math

import pytest

ROWS = ["....@.", ".@@.@.", "....@W"]


@pytest.fixture
def ask(muster, tmp_path):
    """Run `muster paths` on ROWS, for queries of (start x, start y, goal x, goal y, length)."""
    def run(queries, *flags, code=0):
        (tmp_path / "a.map").write_text("type octile\nheight 3\nwidth 6\nmap\n" + "\n".join(ROWS))
        lines = ["version 1"] + ["0 a.map 6 3 " + " ".join(map(str, query)) for query in queries]
        (tmp_path / "a.scen").write_text("\n".join(lines))
        return muster("paths", tmp_path / "a.map", tmp_path / "a.scen", *flags, code=code)
    return run


@pytest.mark.parametrize("method", ["dijkstra", "astar", "jps", "bfs", "gradient8", "gradient16"])
def test_lengths_and_reasons_come_in_file_order(ask, method):
    queries = [(0, 0, 3, 2, 5), (0, 0, 5, 0, 0), (0, 0, 1, 1, 0), (5, 2, 5, 0, 0), (3, 1, 3, 1, 0)]
    answers = json.loads(ask(queries, "--method", method, "--threads", 2, "--json").stdout)["queries"]
    assert [answer["length"] for answer in answers] == [5, None, None, None, 0]
    assert [answer["reason"] for answer in answers[1:4]] == [
        "no route joins the start to the goal", "the goal is blocked", "the start is blocked"]


def test_the_summary_counts_lengths_that_differ(ask):
    table = ask([(0, 0, 3, 0, 3), (0, 0, 3, 2, 3 + math.sqrt(2)), (0, 0, 1, 1, 0)]).stdout
    counts = dict(line.rsplit(None, 1) for line in table.splitlines())
    assert [counts[row] for row in ("of the published length", "of another length", "impossible")] == ["1", "1", "1"]


def test_a_query_in_water_points_to_boats(ask):
    queries = [(5, 2, 5, 2, 0), (5, 2, 5, 0, 0)]
    in_water, ashore = ask(queries).stdout.splitlines()[:2]
    assert "--mobility boat" in in_water and "--mobility" not in ashore
    assert "--mobility boat" in json.loads(ask(queries, "--json").stdout)["queries"][0]["hint"]
    assert json.loads(ask(queries, "--json", "--mobility", "boat").stdout)["queries"][0]["length"] == 0


def test_an_unknown_method_is_refused_with_the_choices(ask):
    assert "eikonal" in ask([(0, 0, 3, 0, 3)], "--method", "theta", code=2).stderr


@pytest.mark.parametrize("method", ["dijkstra", "astar", "jps"])
def test_a_sample_of_real_queries_has_the_published_lengths(muster, shared, tmp_path, method):
    asked = [(map_file, queries) for map_file in sorted((shared / "maps").glob("*.map"))
             for queries in sorted(map_file.parent.glob(map_file.stem + "*.scen"))[:1]]
    assert asked
    for map_file, queries in asked:
        header, *lines = queries.read_text().strip().splitlines()
        sample = lines[::len(lines) // 25]
        (tmp_path / "sample.scen").write_text("\n".join([header, *sample]))
        done = muster("paths", map_file, tmp_path / "sample.scen", "--method", method, "--json")
        rows = map_file.read_text().splitlines()[4:]
        for line, answer in zip(sample, json.loads(done.stdout)["queries"], strict=True):
            x0, y0, x1, y1, published = line.split()[-5:]
            on_land = rows[int(y0)][int(x0)] in ".GS" and rows[int(y1)][int(x1)] in ".GS"
            assert answer["length"] == (pytest.approx(float(published), abs=0.006) if on_land else None), line
