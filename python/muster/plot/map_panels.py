"""Panels that show a stretch of the map, one for each run."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path

import numpy as np
import numpy.typing as npt
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..results import level_text
from ..traces import WALL, Floats, Ints, Trace
from .style import NARROW_INCHES, PAGE_OPTIONS, best_columns, contender_colour, new_page, number

MOST_VECTOR_SHAPES = 100  # more go into an SVG file as an image
PAGE_WIDTH = 14  # inches
GROUND, HEAVY_GROUND, WALL_COLOUR = (252, 252, 250), (214, 196, 156), (176, 183, 191)
TEAM_COLOURS = {"blue": "#2255CC", "red": "#CC2222", "green": "#228833", "purple": "#8833AA", "orange": "#EE7711",
                "teal": "#119999", "yellow": "#BBA000", "black": "#222222"}
SIDE_COLOURS = tuple(TEAM_COLOURS.values())


@dataclass(frozen=True)
class Region:
    x: float
    y: float
    width: float
    height: float

    @staticmethod
    def around(point_sets: Sequence[Floats], fallback: "Region") -> "Region":
        """The bounds of the finite points, with a margin, and never a sliver."""
        points = np.concatenate([points.reshape(-1, 2) for points in point_sets])
        points = points[np.isfinite(points[:, 0])]
        if not len(points):
            return fallback
        low, high = points.min(axis=0), points.max(axis=0)
        size = high - low + 2 * max(2.0, 0.03 * (high - low).max())
        size = np.maximum(size, 0.3 * size.max())
        return Region(*((low + high - size) / 2), *size)


Zoom = Region | str  # or "fit", "formation" or "map"


def choose_region(traces: Sequence[Trace], zoom: Zoom, shown: Sequence[Floats] | None = None) -> Region:
    """With "fit", the region holds `shown`, which is by default wherever units went or should have."""
    if isinstance(zoom, Region):
        return zoom
    height, width = np.max([trace.first_weights.shape for trace in traces], axis=0)
    whole = Region(0, 0, width, height)
    if zoom == "map":
        return whole
    slots = [trace.slots for trace in traces]
    if zoom == "formation":
        return Region.around(slots, whole)
    if shown is None:
        shown = slots + [np.r_[np.fmin.reduce(trace.positions), np.fmax.reduce(trace.positions)] for trace in traces]
    return Region.around(shown, whole)


def terrain_image(weights: Ints) -> npt.NDArray[np.uint8]:
    heaviness = np.log(np.maximum(weights, 1)) / np.log(max(weights[weights != WALL].max(initial=1), 9))
    image = GROUND + heaviness[..., None] * np.subtract(HEAVY_GROUND, GROUND)
    image[weights == WALL] = WALL_COLOUR
    return np.asarray(image, dtype=np.uint8)


def run_colour(trace: Trace) -> str:
    return contender_colour(trace.results, trace.run)


def side_palette(trace: Trace) -> tuple[dict[str, str], Ints]:
    """The colour of each team or group, and which each unit has. One alone takes the run's."""
    choices, sides = trace.sides.factorize()
    named = {side: TEAM_COLOURS[side.lower()] for side in sides if side.lower() in TEAM_COLOURS}
    spare = cycle(colour for colour in SIDE_COLOURS if colour not in named.values())
    palette = {side: named.get(side) or next(spare) for side in sides}
    return palette if len(sides) > 1 else dict.fromkeys(sides, run_colour(trace)), np.asarray(choices, dtype=np.int64)


def unit_colours(trace: Trace) -> npt.NDArray[np.str_]:
    palette, choices = side_palette(trace)
    return np.array(list(palette.values()))[choices]


def figures_of(trace: Trace, templates: dict[str, str]) -> str:
    """Those of the run's metrics that are defined, each in its template."""
    values = {name: trace.run.get(name, np.nan) for name in templates}
    return " · ".join(templates[name].format(number(value)) for name, value in values.items() if np.isfinite(value))


def outcome_of(trace: Trace) -> str:
    """Counts all units, so that the dead are not forgotten."""
    units = trace.run.get("units", len(trace.units))
    gone = {name: text for name, text in (("casualties", "{} died"), ("removed", "{} removed")) if trace.run.get(name)}
    return figures_of(trace, {"arrived": f"{{}} of {units:,.0f} arrived", **gone, "settle_tick": "settled at tick {}"})


def map_page(traces: Sequence[Trace], subject: str, caption: str, region: Region, legend: Sequence[Line2D] = (),
             figure_lines: int = 2) -> tuple[Figure, list[Axes]]:
    aspect = region.height / region.width
    columns = len(traces) if len(traces) <= 3 and aspect > 0.42 else best_columns(len(traces), (1, aspect + 0.15))
    rows = -(-len(traces) // columns)
    inner = min(PAGE_WIDTH / columns - 0.6, 10, max(7.5 / rows, 2.8) / aspect)
    if PAGE_OPTIONS.narrow:
        columns, inner = 1, min(NARROW_INCHES - 0.6, 6 / aspect)
    run, results = traces[0].run, traces[0].results
    drawn = results.map_of(run)
    place = f"{drawn}, " * (Path(drawn).stem not in ("", results.name)) + f"seed {level_text(run['seed'])}"
    title = f"{results.name}: {subject}, {place}"
    panel = (max(inner + 0.6, 3.6), inner * aspect + 0.85 + 0.17 * figure_lines)
    figure, panels = new_page(title, caption, len(traces), panel, legend, columns)
    for index, axes in enumerate(panels):
        axes.set(xlim=(region.x, region.x + region.width), ylim=(region.y + region.height, region.y), aspect="equal",
                 xlabel="x (cells)", ylabel="" if index % columns else "y (cells)", autoscale_on=False,
                 facecolor=np.divide(WALL_COLOUR, 255))
        axes.spines[:].set_visible(True)
    return figure, panels


def draw_terrain(axes: Axes, weights: Ints) -> None:
    height, width = weights.shape
    axes.imshow(terrain_image(weights), extent=(0, width, height, 0), interpolation="nearest", zorder=0)


def title_panel(axes: Axes, trace: Trace, figures: str) -> None:
    lines = figures.count("\n") + 1 if figures else 0
    axes.set_title(textwrap.fill(trace.label, 44) if trace.results.keys else "", color=run_colour(trace), weight="bold",
                   pad=6 + 11.5 * lines)
    axes.annotate(figures, (0, 1), (0, 4), "axes fraction", "offset points", size=8.5, va="bottom")


def draw_discs(axes: Axes, centres: Floats, radii: Floats, **style: object) -> EllipseCollection:
    """Units at their true size, or at the least that can be seen."""
    widths = np.maximum(2 * radii, abs(np.ptp(axes.get_xlim())) / 260)
    discs = EllipseCollection(widths, widths, 0, units="xy", offsets=centres, offset_transform=axes.transData,
                              rasterized=len(centres) > MOST_VECTOR_SHAPES, **style)
    axes.add_collection(discs, autolim=False)
    return discs
