"""A gallery of formation shapes, as muster itself lays them out."""

import json
import math
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from ..program import run_muster
from ..results import Results, load_results
from ..traces import Trace, choose_traces, traced_runs
from .map_panels import Region, draw_discs, draw_terrain
from .style import OTHER_COLOURS, new_page

MOST_SHAPES = 24


def shape_keys(results: Results) -> list[str]:
    return [key for key in results.keys if "formation" in key.split(".")]


def gallery_figure(traces: Sequence[Trace], title: str, caption: str) -> Figure:
    figure, panels = new_page(title, caption, len(traces), (2.9, 3.0))
    for axes, trace in zip(panels, traces):
        region = Region.around([trace.slots], Region(0, 0, 1, 1))
        half = max(region.width, region.height) / 2
        centre = np.array([region.x + region.width / 2, region.y + region.height / 2])
        draw_terrain(axes, trace.first_weights)
        picture = axes.images[0]
        picture.set_extent(np.subtract(picture.get_extent(), centre.repeat(2)))
        axes.set(xlim=(-half, half), ylim=(half, -half), xlabel="x (cells)", ylabel="y (cells)", aspect="equal")
        axes.set_title(trace.label, weight="bold")
        draw_discs(axes, trace.slots - centre, trace.radii, facecolors=OTHER_COLOURS[0], linewidths=0)
    return figure


def gallery_of_results(results: Results) -> Figure:
    """The slots of each formation that a traced sweep varied."""
    choose_traces(results)
    shapes = traced_runs(results)
    for key in results.keys:
        if key not in shape_keys(results) and (key == results.series or not key.endswith(".count")):
            shapes = shapes.at(key, shapes.levels(key)[0])
    return gallery_figure(choose_traces(shapes, MOST_SHAPES), f"{results.name}: formations",
                          "The slots held at the end, after fitting to the terrain. Each panel has its own scale.")


def built_in_shapes() -> list[str]:
    schema = json.loads(run_muster("schema"))
    names = schema["properties"]["formation"]["properties"]["shape"]["enum"]
    return [name for name in names if name != "custom"]


def gallery_of_shapes(count: int) -> Figure:
    """Every built-in shape, from a sweep of one tick on open ground."""
    side = math.ceil(1.6 * count) + 40  # room for a single file
    scenario = {"format": 1, "ticks": 1, "map": {"width": side, "height": side},
                "assignment": {"algorithm": "in_order"}, "navigation": {"method": "bfs"},
                "groups": [{"name": "army", "count": count, "spawn": {"around": [side / 2, side / 2]}}],
                "orders": [{"group": "army", "goal": [side / 2, side / 2], "facing": -90}]}
    with tempfile.TemporaryDirectory() as scratch:
        path, out = Path(scratch, "shapes.json"), Path(scratch, "out")
        path.write_text(json.dumps(scenario), encoding="utf-8")
        run_muster("sweep", path, "--vary", "formation.shape=" + ",".join(built_in_shapes()), "--seeds", 1, "--trace",
                   "--out", out)
        return gallery_figure(choose_traces(load_results(out), MOST_SHAPES), f"Formation shapes for {count:,} units",
                              "With default settings, facing up the page. Each panel has its own scale.")
