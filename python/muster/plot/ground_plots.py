"""Quantities spread over the map: a flow field, and where the crowd was."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, Normalize, PowerNorm
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator

from ..errors import InputError
from ..traces import Floats, Trace, read_table
from .map_panels import Region, Zoom, choose_region, draw_terrain, map_page, title_panel
from .style import INK, number

ARROWS_ACROSS = 30
DENSITY_BINS_ACROSS = 200
FIELD_COLOURS = LinearSegmentedColormap.from_list("field", ["#fdf6d8", "#bfe0cf", "#7fb1d3"])


def has_field(trace: Trace) -> bool:
    return (trace.folder / "field.csv").is_file()


def read_field(trace: Trace) -> pd.DataFrame:
    """That of the run's first mission."""
    rows = read_table(trace.folder / "field.csv", ["mission", "x", "y", "cost", "dx", "dy"], dtype=float)
    return rows[rows["mission"] == rows["mission"].min()]


def draw_field(axes: Axes, trace: Trace, field: pd.DataFrame, region: Region, levels: Floats, alone: bool) -> object:
    weights = trace.first_weights
    column, row = field["x"].astype(int), field["y"].astype(int)
    costs = np.full(weights.shape, np.nan)
    costs[row, column] = field["cost"]
    offset = field["x"].iloc[0] % 1
    nodes = np.arange(weights.shape[1]) + offset, np.arange(weights.shape[0]) + offset
    draw_terrain(axes, weights)
    image = axes.imshow(costs, cmap=FIELD_COLOURS, norm=Normalize(0, levels[-1]), interpolation="nearest",
                        extent=(0, weights.shape[1], weights.shape[0], 0))
    if min(weights.shape) > 1:
        axes.contour(*nodes, costs, levels[1:], colors="#3f7396", linewidths=0.6, corner_mask=False)
    stride = max(1, round(max(region.width, region.height) / (ARROWS_ACROSS if alone else 0.65 * ARROWS_ACROSS)))
    arrows = field[(column % stride == stride // 2) & (row % stride == stride // 2) & (field["cost"] > 1.5)]
    axes.quiver(arrows["x"], arrows["y"], arrows["dx"], arrows["dy"], angles="xy", units="xy", scale=1.35 / stride,
                width=0.07 * stride, headwidth=4, headlength=4.5, headaxislength=4, pivot="middle", color=INK, zorder=3)
    axes.scatter(*trace.slots.T, s=4, color="#882255", linewidths=0, zorder=4)
    method = trace.results.setting(trace.run, "navigation.method", "")
    axes.set_title(method if alone else trace.label, weight="bold")
    return image


def field_figure(traces: Sequence[Trace], zoom: Zoom = "fit") -> Figure:
    if not any(map(has_field, traces)):
        raise InputError(f"{traces[0].folder} has no field.csv. Run muster again with --trace-field, and with a "
                         "navigation.method other than astar.")
    # Runs that differ only in their assignment share a field.
    fields: list[tuple[Trace, pd.DataFrame]] = []
    for trace in filter(has_field, traces):
        field = read_field(trace)
        if len(field) and not any(field.equals(other) for _, other in fields):
            fields.append((trace, field))
    if not fields:
        raise InputError(f"the field in {traces[0].folder} is empty: its goal cannot be reached from anywhere.")
    region = choose_region(traces, "map" if zoom == "fit" else zoom)
    highest = max(field["cost"][field["x"].between(region.x, region.x + region.width)
                                & field["y"].between(region.y, region.y + region.height)].to_numpy().max(initial=1)
                  for _, field in fields)
    levels = MaxNLocator(16).tick_values(0, highest)
    caption = f"Arrows are the field's headings and dots the slots. Contours are {number(levels[1])} cells apart."
    figure, panels = map_page([trace for trace, _ in fields], "flow field", caption, region, figure_lines=0)
    images = [draw_field(axes, trace, field, region, levels, len(fields) == 1)
              for axes, (trace, field) in zip(panels, fields)]
    figure.colorbar(images[0], ax=panels, label="cost to go (cells)", shrink=0.8, pad=0.015, aspect=30)
    return figure


def dwell_times(trace: Trace, region: Region, size: int) -> Floats:
    """Unit-seconds for each cell of area, in squares of `size` cells, until each unit's last move."""
    positions = trace.positions
    moves = np.square(np.diff(positions, axis=0)).sum(axis=2) > 0
    under_way = np.logical_or.accumulate(moves[::-1])[::-1] & np.isfinite(positions[1:, :, 0])
    under_way &= ~(np.square(positions[1:] - trace.slots).sum(axis=2) < 1)
    seconds = np.broadcast_to(np.diff(trace.ticks)[:, None] * trace.dt, under_way.shape)[under_way]
    x, y = positions[1:][under_way].T
    edges = [np.floor(low) + size * np.arange(extent // size + 3)
             for low, extent in ((region.y, region.height), (region.x, region.width))]
    return np.asarray(np.histogram2d(y, x, edges, weights=seconds)[0] / size ** 2)


def density_figure(traces: Sequence[Trace], zoom: Zoom = "fit") -> Figure:
    region = choose_region(traces, zoom)
    size = int(max(region.width, region.height) // DENSITY_BINS_ACROSS) + 1
    tables = [dwell_times(trace, region, size) for trace in traces]
    scale = PowerNorm(0.7, 0, max(table.max() for table in tables) or 1)
    caption = "Time that units spent in each cell on their way, before they reached their slots. Jams are dark."
    figure, panels = map_page(traces, "crowd density", caption, region, figure_lines=1)
    left, top = np.floor(region.x), np.floor(region.y)
    for axes, trace, table in zip(panels, traces, tables):
        draw_terrain(axes, trace.weights_at(trace.ticks[-1]))
        image = axes.imshow(np.where(table > 0, table, np.nan), cmap="magma_r", norm=scale, interpolation="nearest",
                            extent=(left, left + size * table.shape[1], top + size * table.shape[0], top))
        title_panel(axes, trace, f"peak {number(table.max())} unit-seconds a cell")
    figure.colorbar(image, ax=panels, label="unit-seconds a cell", shrink=0.8, pad=0.015, aspect=30)
    return figure


def delay_figure(traces: Sequence[Trace], zoom: Zoom = "fit") -> Figure:
    """Of traces that know their lost time."""
    losses = [trace.lost or {} for trace in traces]
    scale = PowerNorm(0.6, 0, max((cell[2] for lost in losses for cell in lost["cells"]), default=1))
    caption = "Time that units lost in each cell, against the shortest route at top speed. The worst places are ringed."
    figure, panels = map_page(traces, "lost time", caption, choose_region(traces, zoom))
    for axes, trace, lost in zip(panels, traces, losses):
        draw_terrain(axes, weights := trace.weights_at(trace.ticks[-1]))
        table = np.full(weights.shape, np.nan)
        for x, y, seconds in lost["cells"]:
            table[min(max(y, 0), len(table) - 1), min(max(x, 0), table.shape[1] - 1)] = seconds
        image = axes.imshow(table, cmap="YlOrRd", norm=scale, interpolation="nearest", alpha=0.9,
                            extent=(0, weights.shape[1], weights.shape[0], 0))
        for rank, place in enumerate(lost["places"][:3], 1):
            axes.add_patch(Circle(place["at"], 3.5, fill=False, color=INK, linewidth=0.8))
            axes.annotate(str(rank), np.add(place["at"], (2.6, -2.6)), weight="bold", size=9)
        causes = sorted(lost["parts"].items(), key=lambda part: -float(part[1]))[:2] if lost["delay"] > 0 else []
        title_panel(axes, trace, f"the mean unit lost {number(lost['delay'])} s\n" + ", ".join(
            f"{seconds / lost['delay']:.0%} {cause.replace('_', ' ')}" for cause, seconds in causes))
    figure.colorbar(image, ax=panels, label="unit-seconds a cell", shrink=0.8, pad=0.015, aspect=30)
    return figure
