"""Where units were sent, and where they went."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ..errors import printable
from ..traces import Floats, Ints, Trace
from .crossings import crossing_points, trail_points
from .map_panels import (MOST_VECTOR_SHAPES, Zoom, choose_region, draw_discs, draw_terrain, figures_of, map_page,
                         outcome_of, run_colour, side_palette, title_panel, unit_colours)
from .style import INK, MUTED, legend_entry, number

MOST_MARKS = 500
MOST_MARKED_UNITS = 400
MOST_TRAILS = 2000
MOST_TRAIL_POINTS = 150_000
MOST_NUMBERED = 20
MOST_NAMED_SIDES = 8
ASTRAY = "#E4002B"


def sample_of(count: int, size: int) -> Ints:
    return np.sort(np.random.default_rng(0).permutation(count)[:size])


def marked_share(traces: Sequence[Trace], metric: str) -> float:
    """The share of units whose crossings are marked: one for all panels, so that their marks can be compared."""
    crossings = np.nanmax([1, *(trace.run.get(metric, 1) for trace in traces)])
    units = max(1, *(len(trace.units) for trace in traces))
    return float(min(1, np.sqrt(MOST_MARKS / crossings), MOST_MARKED_UNITS / units))


def marks_caption(share: float) -> str:
    among = "" if share == 1 else f" among a sample of {number(100 * share, 2)}% of the units; the figures count all"
    return f"One dot for each pair that crosses{among}."


def mark_crossings(axes: Axes, lines: list[Floats]) -> None:
    axes.scatter(*crossing_points(lines).T, s=3.5, color=INK, linewidths=0, zorder=4)


def draw_lines(axes: Axes, lines: Sequence[Floats], colours: object) -> None:
    crowding = max(len(lines), 1) ** 0.5
    axes.add_collection(LineCollection(lines, colors=colours, linewidths=np.clip(9 / crowding, 0.4, 1.4),
                                       alpha=np.clip(6 / crowding, 0.15, 0.8),
                                       rasterized=len(lines) > MOST_VECTOR_SHAPES))


def mark_astray(axes: Axes, trace: Trace) -> None:
    units = np.flatnonzero(trace.astray)
    ends = trace.positions[-1, units]
    axes.scatter(*ends.T, s=60, facecolors="none", edgecolors=ASTRAY, linewidths=1.1, zorder=6)
    if len(units) <= MOST_NUMBERED:
        axes.add_collection(LineCollection(np.stack([ends, trace.slots[units]], axis=1), colors=ASTRAY, linewidths=0.8,
                                           linestyles=":", zorder=6))
        for unit, end in zip(units, ends):
            axes.annotate(str(unit), end, (5, 5), textcoords="offset points", color=ASTRAY, size=8, zorder=6)


def last_seen(trace: Trace) -> Floats:
    """Where the units that are gone by the last frame last stood."""
    present = np.isfinite(trace.positions[:, :, 0])
    return np.asarray(trace.positions[:-1][present[:-1] & ~present[1:]])


def draw_trails(axes: Axes, trace: Trace) -> None:
    positions, colours = trace.positions, unit_colours(trace)
    drawn = sample_of(len(colours), MOST_TRAILS)
    stride = 1 + len(positions) * len(drawn) // MOST_TRAIL_POINTS
    frames = np.r_[0:len(positions):stride, len(positions) - 1]
    draw_terrain(axes, trace.weights_at(trace.ticks[-1]))
    draw_lines(axes, list(positions[frames][:, drawn].swapaxes(0, 1)), colours[drawn])
    draw_discs(axes, positions[0], trace.radii, facecolors="white", edgecolors=MUTED, linewidths=0.4, zorder=3)
    draw_discs(axes, positions[-1], trace.radii, facecolors=colours, edgecolors=INK, linewidths=0.3, zorder=5)
    axes.scatter(*last_seen(trace).T, s=22, color=INK, marker="x", linewidths=1, zorder=5)
    title_panel(axes, trace, "\n".join([
        figures_of(trace, {"path_crossings": "{} pairs cross", "total_distance": "{} cells travelled"}),
        outcome_of(trace)]))


def trails_figure(traces: Sequence[Trace], zoom: Zoom = "fit", crossings: bool = True) -> Figure:
    share = marked_share(traces, "path_crossings")
    cut = traces[0].window != (0, np.inf)
    ended = [trace for trace in traces if not trace.ticks[-1] < trace.run.get("ticks_run", 0)]
    legend = [legend_entry("start", MUTED, "o", markerfacecolor="white"), legend_entry("end", MUTED, "o")]
    caption = f"Ticks {traces[0].ticks[0]} to {max(trace.ticks[-1] for trace in traces)}. " if cut else ""
    if any(len(trace.units) > MOST_TRAILS for trace in traces):
        caption += f"The trails of {MOST_TRAILS:,} units are drawn. "
    if crossings:
        legend.append(legend_entry("trails cross", INK, "."))
        caption += marks_caption(share)
    if 1 < len(sides := side_palette(traces[0])[0]) <= MOST_NAMED_SIDES:
        legend += [legend_entry(printable(side), colour) for side, colour in sides.items()]
    if any(len(last_seen(trace)) for trace in traces):
        legend.append(legend_entry("killed or removed", INK, "x"))
    if any(trace.astray.any() for trace in ended):
        legend.append(legend_entry("not arrived", ASTRAY, "o", markerfacecolor="none", markersize=8))
    figure, panels = map_page(traces, "trails", caption, choose_region(traces, zoom), legend)
    for axes, trace in zip(panels, traces):
        draw_trails(axes, trace)
        if crossings:
            marked = sample_of(len(trace.units), round(share * len(trace.units)))
            mark_crossings(axes, trail_points(trace.positions[:, marked]))
        if any(trace is other for other in ended):
            mark_astray(axes, trace)
    return figure


def assignment_figure(traces: Sequence[Trace], zoom: Zoom = "fit", crossings: bool = True) -> Figure:
    def lines_of(rows: object) -> Floats:
        return np.asarray(rows, dtype=float).reshape(-1, 2, 2)

    ends = ["start_x", "start_y", "slot_x", "slot_y"]
    share = marked_share(traces, "planned_crossings")
    legend = [legend_entry("unit", MUTED, "o", markerfacecolor="white"), legend_entry("slot", MUTED, "o")]
    legend += [legend_entry("lines cross", INK, ".")] * crossings
    caption = "A straight line from each unit to the slot it was given. " + marks_caption(share) * crossings
    region = choose_region(traces, zoom, [lines_of(trace.assignments[ends]) for trace in traces])
    figure, panels = map_page(traces, "assignment", caption, region, legend)
    for axes, trace in zip(panels, traces):
        plan = trace.assignments
        lines, radii = lines_of(plan[ends]), trace.radii[plan["unit"].astype(int)]
        draw_terrain(axes, trace.first_weights)
        draw_lines(axes, list(lines[sample_of(len(lines), MOST_TRAILS)]), run_colour(trace))
        draw_discs(axes, lines[:, 0], radii, facecolors="white", edgecolors=MUTED, linewidths=0.4, zorder=3)
        draw_discs(axes, lines[:, 1], radii, facecolors=run_colour(trace), edgecolors=INK, linewidths=0.3, zorder=5)
        for _, order in plan.groupby(["order", "tick"]) if crossings else ():
            mark_crossings(axes, list(lines_of(order[ends])[sample_of(len(order), round(share * len(order)))]))
        title_panel(axes, trace, "\n".join([
            figures_of(trace, {"planned_crossings": "{} pairs cross", "assignment_ms": "solved in {} ms"}),
            figures_of(trace, {"planned_distance": "{} cells in all", "planned_longest": "longest {}"})]))
    return figure
