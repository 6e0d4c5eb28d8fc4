"""Maps that use the less common parts of each format's reference."""

import json
from pathlib import Path

import numpy as np
import pytest
from result_files import read_json, write_scenario

MAPS = Path(__file__).parents[1] / "faults/maps"


def walls_of(muster, tmp_path, file, **keys):
    """As cells (x, y), with the warnings."""
    group = {"name": "army", "count": 1, "spawn": {"around": [1.5, 1.5]}}
    path = write_scenario(tmp_path, map={"file": str(MAPS / file), **keys}, ticks=1, groups=[group], orders=[])
    done = muster("run", path, "--trace", "--force", "--out", tmp_path / "out")
    weights = np.loadtxt(next(tmp_path.rglob("traces/*/map.csv")), delimiter=",", ndmin=2)
    return {(x, y) for y, x in np.argwhere(weights == 255).tolist()}, done.stderr


@pytest.mark.parametrize("file, keys, walls", [
    ("oblique_offset.tmx", {}, {(1, 2)}), ("class_override.tmx", {}, {(0, 0)}),
    ("shape_override.tmx", {}, {(x, y) for x in range(5) for y in range(5)}),
    ("class_member.tmx", {}, {(0, 0), (2, 0), (3, 0), (4, 0)}),
    ("infinite_objects.tmx", {}, {(10, 0), *((x, y) for x in (0, 20) for y in range(10))}),
    ("groups.ldtk", {}, {(0, 0), (2, 0), (3, 0)}), ("values.ldtk", {"wall_values": [1]}, {(0, 0)}),
    ("offset.ldtk", {}, {(0, 0), (2, 0), (3, 0)}),
    ("empty-is-minus-one.csv", {"ground_values": [-1]}, {(12, y) for y in range(18)})])
def test_where_the_walls_are(muster, tmp_path, file, keys, walls):
    assert walls_of(muster, tmp_path, file, **keys)[0] == walls


@pytest.mark.parametrize("file, keys, count, warning", [
    ("fence-on-cell-edge.tmx", {}, 23, "blocks no cell"), ("black-floor.png", {"invert": True}, 92, ""),
    ("tile-closed-by-text-property.tmx", {"wall_property": "enter_from"}, 7, ""),
    ("colour-coded.png", {}, 1, "#787878, #ff0000"),
    ("colour-coded.png", {"wall_colours": ["#787878", "#FF0000", "#000000"]}, 20, "")])
def test_how_many_walls(muster, tmp_path, file, keys, count, warning):
    walls, said = walls_of(muster, tmp_path, file, **keys)
    assert len(walls) == count and warning in said


def test_gamma_changes_no_sample(muster, tmp_path):
    assert walls_of(muster, tmp_path, "gamma1.png")[0] == walls_of(muster, tmp_path, "plain.png")[0] != set()


def test_white_is_free_at_a_threshold_of_zero(muster, tmp_path):
    white = (MAPS / "m.pgm").read_bytes()[-12:].count(255)
    assert len(walls_of(muster, tmp_path, "free0.yaml")[0]) == 12 - white < 12


def test_a_small_map_is_valid_and_gets_the_units_that_fit(muster, tmp_path):
    assert "8 x 5 cells, 55.0% wall" in muster("validate", MAPS / "small-room.map").stderr
    muster("sweep", MAPS / "small-room.map", "--seeds", 2, "--out", tmp_path)
    assert all(0 < run["metrics"]["arrived"] < 24 for run in read_json(tmp_path / "runs.json")["runs"])
    assert "room" in muster("sweep", MAPS / "small-room.map", "--units", 24, code=2).stderr


def test_values_of_several_nameless_layers_are_refused(muster, tmp_path):
    text = (MAPS / "values.ldtk").read_text().replace("Collisions", "One").replace("walls", "rock")
    (tmp_path / "a.ldtk").write_text(text)
    words = ["validate", tmp_path / "a.ldtk", "--set", f"map.wall_values={json.dumps([1])}"]
    assert "map.wall_layers" in muster(*words, code=2).stderr


@pytest.mark.parametrize("file, named", [("scene.tscn", "Godot"), ("own-format.ini", "no known map format"),
                                         ("a.world", "Tiled world")])
def test_other_formats_are_named(muster, file, named):
    assert named in muster("validate", MAPS / file, code=2).stderr
