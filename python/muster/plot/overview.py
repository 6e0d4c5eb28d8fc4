"""A bare map, or a scenario with its spawns and goals, as muster itself reads it."""

import json
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import AutoMinorLocator, MaxNLocator

from ..errors import printable
from ..program import run_muster
from ..results import load_results
from ..traces import WALL, Trace, choose_traces
from .map_panels import HEAVY_GROUND, WALL_COLOUR, Zoom, choose_region, draw_discs, draw_terrain
from .style import INK, OTHER_COLOURS, legend_entry, new_page

MOST_NAMED_GROUPS = 12


def is_scenario(path: Path) -> bool:
    """Tiled's maps are JSON too, but have layers. A name that is no file may be a bundled scenario's."""
    if not path.is_file():
        return path.suffix in ("", ".json")
    text = path.read_bytes().replace(b"\0", b"") if path.suffix.lower() == ".json" else b'"layers"'
    return b'"layers"' not in text or b'"groups"' in text


def first_tick(path: Path, scratch: Path) -> Trace:
    source = path
    if not is_scenario(path):
        source = scratch / "map.json"
        source.write_text(json.dumps({
            "map": {"file": str(path.resolve())}, "unit_types": {"default": {"radius": 0.05}},
            "groups": [{"name": "probe", "count": 1, "spawn": {"around": [0, 0]}}]}), encoding="utf-8")
    # A scenario's `expect` is for its whole run, so it may well fail after one tick.
    run_muster("run", source, "--set", "ticks=1", "--trace", "--out", scratch / "out", codes=(0, 1))
    return choose_traces(load_results(scratch / "out"))[0]


def draw_orders(axes: Axes, trace: Trace, scenario: dict[str, Any]) -> None:
    names = [group["name"] for group in scenario["groups"]]
    for index, name in enumerate(names):
        colour, own = OTHER_COLOURS[index % len(OTHER_COLOURS)], np.asarray(trace.units["group"] == name)
        starts = trace.positions[0, own]
        draw_discs(axes, starts, trace.radii[own], facecolors=colour, linewidths=0, zorder=3)
        place = starts.mean(axis=0) if np.isfinite(starts).any() else None
        for order in (order for order in scenario["orders"] if order["group"] == name):
            for stop in [*order["waypoints"], order["goal"]]:
                if place is not None:
                    axes.annotate("", stop, place, arrowprops={"arrowstyle": "->", "color": colour, "shrinkB": 7})
                place = stop
            axes.plot(*order["goal"], "*", color=colour, markersize=14, markeredgecolor="white", zorder=4)
            if len(scenario["orders"]) <= MOST_NAMED_GROUPS:
                axes.annotate("[{:g}, {:g}]".format(*order["goal"]), order["goal"], (8, 6), textcoords="offset points",
                              size=8.5, bbox={"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1})


def overview_figure(path: Path, zoom: Zoom) -> Figure:
    with tempfile.TemporaryDirectory() as scratch:
        trace = first_tick(path, Path(scratch))
        weights, scenario = trace.first_weights, trace.results.document["scenario"]
        region = choose_region([trace], "map" if zoom == "fit" else zoom)
        legend = [legend_entry("closed to land units", "#%02x%02x%02x" % WALL_COLOUR, "s")]
        if ((weights > 1) & (weights != WALL)).any():
            legend.append(legend_entry("costly ground", "#%02x%02x%02x" % HEAVY_GROUND, "s"))
        if is_scenario(path):
            legend += [legend_entry(printable(group["name"]), OTHER_COLOURS[index % len(OTHER_COLOURS)], "o")
                       for index, group in enumerate(scenario["groups"][:MOST_NAMED_GROUPS])]
            legend.append(legend_entry("goal", INK, "*"))
        caption = (f"{weights.shape[1]} × {weights.shape[0]} cells, {(weights == WALL).mean():.0%} of them closed. "
                   "Scenarios give points as [x, y].")
        aspect = region.height / region.width
        side = min(9, 8 / aspect)
        figure, (axes,) = new_page(printable(path.name), caption, 1, (side + 0.7, side * aspect + 0.7), legend)
        axes.set(xlim=(region.x, region.x + region.width), ylim=(region.y + region.height, region.y), aspect="equal",
                 xlabel="x (cells)", ylabel="y (cells)", autoscale_on=False)
        axes.spines[:].set_visible(True)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
            axis.set_minor_locator(AutoMinorLocator())
        axes.grid(True, color=INK, alpha=0.12)
        draw_terrain(axes, weights)
        if is_scenario(path):
            draw_orders(axes, trace, scenario)
    return figure
