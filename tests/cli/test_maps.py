"""Map files through the command line, against Tiled's own export and its own drawing."""
import base64
import gzip
import json
import os
import random
import shutil
import struct
import subprocess
import zlib

import numpy as np
import pytest
from PIL import Image
from result_files import write_scenario

CELL = 16
SIDE = 16
ALIGNMENTS = ["unspecified", "topleft", "top", "topright", "left", "center", "right", "bottomleft", "bottom",
              "bottomright"]
needs_tiled = pytest.mark.skipif(not shutil.which("tiled"), reason="Tiled is not installed")


def run_tiled(program, *args, folder):
    home = {name: str(folder) for name in ("HOME", "XDG_CONFIG_HOME", "XDG_RUNTIME_DIR")}
    subprocess.run([program, *map(str, args)], env={**os.environ, **home, "QT_QPA_PLATFORM": "offscreen"}, check=True,
                   capture_output=True)


def weights_of(muster, path):
    group = {"name": "army", "count": 1, "spawn": {"around": [0.5, 0.5]}}
    scenario = write_scenario(path.parent, map={"file": path.name}, ticks=1, groups=[group], orders=[])
    out = path.parent / f"{path.name}.out"
    muster("run", scenario, "--trace", "--out", out)
    return np.loadtxt(next(out.rglob("map.csv")), delimiter=",")


def tile_data(ids, form):
    if form == "xml":
        return "", "".join(f'<tile gid="{id}"/>' for id in ids)
    if form == "csv":
        return 'encoding="csv"', ",".join(map(str, ids))
    packed = {"": bytes, "zlib": zlib.compress, "gzip": gzip.compress}[form](struct.pack(f"<{len(ids)}I", *ids))
    return f'encoding="base64" compression="{form}"', base64.b64encode(packed).decode()


def write_tileset(folder, name, rng, alignment, more_tiles=""):
    """Its first tile is black just where its collision shape is. No edge of that comes near a line of the grid."""
    pixels = np.zeros((48, 32, 4), np.uint8)
    pixels[4:28, 4:12, 3] = 255
    Image.fromarray(pixels).save(folder / "tile.png")
    (folder / name).write_text(f"""<tileset name="{name}" tilewidth="32" tileheight="48" objectalignment="{alignment}">
      <tileoffset x="{rng.choice([0, 16])}" y="{rng.choice([0, -16])}"/>
      <tile id="0"><image source="tile.png" width="32" height="48"/>
        <objectgroup><object x="4" y="4" width="8" height="24"/></objectgroup></tile>{more_tiles}</tileset>""")


def write_map(path, body, orientation="orthogonal", infinite=0):
    path.write_text(f"""<map version="1.8" orientation="{orientation}" width="{SIDE}" height="{SIDE}"
      tilewidth="{CELL}" tileheight="{CELL}" infinite="{infinite}">{body}</map>""")
    return path


@needs_tiled
@pytest.mark.parametrize("seed,form", enumerate(["xml", "csv", "", "zlib", "gzip"]))
def test_a_map_and_its_json_export_give_one_grid(muster, tmp_path, seed, form):
    rng = random.Random(seed)
    (tmp_path / "sets").mkdir()
    write_tileset(tmp_path / "sets", "a.tsx", rng, rng.choice(ALIGNMENTS), "".join(
        f'<tile id="{id}"><image source="tile.png" width="32" height="48"/><properties>{text}</properties></tile>'
        for id, text in [(1, '<property name="solid" type="bool" value="true"/>'),
                         (2, '<property name="weight" type="int" value="5"/>')]))
    (tmp_path / "sets/rock.tx").write_text("""<template><tileset firstgid="1" source="a.tsx"/>
      <object gid="2" width="20" height="24"/></template>""")
    ids = [rng.choice([5, 6, 7]) | rng.randrange(8) << 29 if rng.random() < 0.06 else 0 for _ in range(SIDE * SIDE)]
    keys, data = tile_data(ids, form)
    if seed % 2:
        data = f'<chunk x="0" y="0" width="{SIDE}" height="{SIDE}">{data}</chunk>'

    def placed(keys, inner=""):
        return (f'<object x="{rng.randrange(60, 230)}.5" y="{rng.randrange(60, 230)}" rotation="{rng.randrange(360)}" '
                f'{keys}>{inner}</object>')

    size = 'width="30" height="9"'
    tmx = write_map(tmp_path / "a.tmx", f"""<tileset firstgid="5" source="sets/a.tsx"/>
      <layer name="Ground" width="{SIDE}" height="{SIDE}"><data {keys}>{data}</data></layer>
      <objectgroup name="Props">{placed('template="sets/rock.tx"')}{placed(f'gid="5" {size}')}</objectgroup>
      <group name="Hitboxes" offsetx="7"><objectgroup name="a" offsety="-3">{placed(size)}{placed(size, "<ellipse/>")}
        {placed("", '<polygon points="0,0 30,4 9,25"/>')}{placed("", '<polyline points="0,0 40,9 3,30"/>')}
      </objectgroup></group>""", "isometric" if seed > 2 else "orthogonal", seed % 2)
    options = ["--embed-tilesets", "--detach-templates"] if seed % 3 else []
    run_tiled("tiled", *options, "--export-map", "json", tmx, tmp_path / "a.tmj", folder=tmp_path)
    weights = weights_of(muster, tmx)
    assert set(weights.flat) == {1, 5, 255}
    assert np.array_equal(weights, weights_of(muster, tmp_path / "a.tmj"))


@needs_tiled
@pytest.mark.parametrize("alignment", ALIGNMENTS)
def test_collision_shapes_lie_where_tiled_draws_them(muster, tmp_path, alignment):
    rng = random.Random(alignment)
    write_tileset(tmp_path, "a.tsx", rng, alignment)
    ids = [0] * SIDE * SIDE
    for cell in rng.sample([y * SIDE + x for y in range(5, 12) for x in range(3, 12)], 3):
        ids[cell] = 1 | rng.randrange(8) << 29
    objects = "".join(
        f'<object gid="{1 | rng.randrange(4) << 30}" x="{rng.randrange(5, 11) * CELL + 2}" '
        f'y="{rng.randrange(5, 11) * CELL + 2}" width="{rng.choice([32, 64])}" height="48" '
        f'rotation="{rng.randrange(4) * 90}"/>' for _ in range(3))
    tmx = write_map(tmp_path / "a.tmx", f"""<tileset firstgid="1" source="a.tsx"/>
      <layer name="a" width="{SIDE}" height="{SIDE}"><data encoding="csv">{tile_data(ids, "csv")[1]}</data></layer>
      <objectgroup name="b">{objects}</objectgroup>""")
    run_tiled("tmxrasterizer", "--no-smoothing", tmx, tmp_path / "a.png", folder=tmp_path)
    drawn = np.asarray(Image.open(tmp_path / "a.png"))[..., 3].reshape(SIDE, CELL, SIDE, CELL).any(axis=(1, 3))
    assert drawn.sum() > 6
    assert np.array_equal(weights_of(muster, tmx) == 255, drawn)


def test_validate_and_run_say_what_the_walls_are(muster, tmp_path):
    ids = ",".join("1" if cell % SIDE == 10 and cell < 64 else "0" for cell in range(SIDE * SIDE))
    write_map(tmp_path / "a.tmx", f'<layer name="Hitboxes"><data encoding="csv">{ids}</data></layer>')
    scenario = write_scenario(tmp_path, map={"file": "a.tmx"}, orders=[{"group": "army", "goal": [13, 8]}])
    for command in (["validate", scenario], ["run", scenario, "--out", tmp_path / "out"]):
        first_line = muster(*command).stderr.splitlines()[0]
        assert first_line.endswith('a.tmx: 16 x 16 cells, 1.6% wall, from layer "Hitboxes"')


def test_real_ldtk_and_ros_maps(muster, shared, tmp_path):
    project = shutil.copy(shared / "maps/ldtk/Typical_TopDown_example.ldtk", tmp_path / "a.ldtk")
    layers = json.loads(project.read_text(encoding="utf-8"))["levels"][0]["layerInstances"]
    walls = next(layer["intGridCsv"] for layer in layers if layer["__identifier"] == "Collisions")
    assert np.array_equal(weights_of(muster, project).ravel() == 255, walls)

    scenario = write_scenario(tmp_path, map={"file": str(shared / "maps/ros/levine.yaml"), "pixels_per_cell": 8})
    known_free = (255 - np.asarray(Image.open(shared / "maps/ros/levine.png"))) / 255 < 0.196
    share = 1 - known_free.reshape(256, 8, 256, 8).all(axis=(1, 3)).mean()
    assert f"256 x 256 cells (0.4 m each), {share:.1%} wall" in muster("validate", scenario).stderr


def test_assign_says_how_it_read_doubtful_tables(muster, tmp_path):
    def solved(*args, **files):
        for flag, text in files.items():
            (tmp_path / flag).write_text(text)
            args += (f"--{flag}", tmp_path / flag)
        done = muster("assign", *args, "--json")
        return json.loads(done.stdout), done.stderr

    numbered = "0,1,2\n40,10,30\n20,50,60\n30,20,25\n"
    assert "--header or --no-header" in solved(matrix=numbered)[1]
    for flag, cost in [("--header", 55), ("--no-header", 32)]:
        result, said = solved(flag, matrix=numbered)
        assert (result["assignment_cost"], said) == (cost, "")
    result, said = solved(units="x,y,z\n0,0,0\n0,0,10\n", slots="x,y,z\n1,0,10\n1,0,0\n")
    assert result["assignment"] == [1, 0] and "x and z were used" in said
    result, said = solved("--plane", "xz", units="x,y,z\n0,0,0\n0,99,10\n", slots="x,y,z\n1,0,10\n1,99,0\n")
    assert (result["assignment"], said) == ([1, 0], "")
