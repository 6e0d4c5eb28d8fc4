"""Colours, number formats and the page layout that all pictures share."""

import io
import math
import re
import sys
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import matplotlib
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D

from ..errors import InputError
from ..results import Level, Results

INK, MUTED, FAINT = "#1d2329", "#5c6670", "#e3e6e9"
DPI = 120
NARROW_INCHES = 4.3

# Okabe and Ito's colour-blind-safe set belongs to the assignment algorithms.
ALGORITHM_COLOURS = {"greedy": "#D55E00", "auction": "#0072B2", "hungarian": "#009E73", "hybrid": "#CC79A7",
                     "bottleneck": "#E69F00", "greedy_pairs": "#56B4E9", "ease": "#B8A900", "in_order": "#555555"}
# Everything else draws on Paul Tol's muted set, so that it is never taken for an algorithm.
OTHER_COLOURS = ("#332288", "#CC6677", "#999933", "#44AA99", "#AA4499", "#6699CC", "#882255", "#117733")
NAMED_LEVELS = (tuple(ALGORITHM_COLOURS), ("orca", "steering", "flocking", "tiles", "pibt"),
                ("dijkstra", "astar", "eikonal", "bfs", "gradient8", "gradient16", "jps"),
                ("distance", "squared", "time", "path"))
MARKERS = "os^DvPX*"

RC_PARAMS: dict[str, Any] = {
    "font.size": 10, "axes.titlesize": 10.5, "axes.titlelocation": "left", "legend.frameon": False,
    "text.color": INK, "axes.labelcolor": INK, "axes.edgecolor": MUTED, "xtick.color": MUTED, "ytick.color": MUTED,
    "xtick.labelsize": 9, "ytick.labelsize": 9, "axes.spines.top": False, "axes.spines.right": False,
    "grid.color": FAINT, "axes.axisbelow": True, "svg.hashsalt": "muster", "pdf.fonttype": 42,
    "text.parse_math": False,  # a dollar sign in a scenario's name is not mathematics
}


@dataclass
class PageOptions:
    """What the command line asks of every picture."""

    size: tuple[float, float] | None = None  # inches
    dpi: int | None = None
    title: str | None = None  # if empty, the caption goes too
    narrow: bool = False  # one panel under another, for a phone


PAGE_OPTIONS = PageOptions()


@contextmanager
def styled(**options: Any) -> Iterator[None]:
    """For drawing and saving. A notebook's own settings are left as they were."""
    before = vars(PAGE_OPTIONS).copy()
    vars(PAGE_OPTIONS).update(options)
    try:
        with matplotlib.rc_context(RC_PARAMS):
            yield
    finally:
        vars(PAGE_OPTIONS).update(before)


class Page(Figure):  # type: ignore[misc]
    """A notebook shows it, whether or not pyplot is in use."""

    def _repr_png_(self) -> bytes:
        with styled():
            save(self, picture := io.BytesIO(), "png")
        return picture.getvalue()


def rank_of(level: Level, index: int) -> int:
    return next((names.index(level) for names in NAMED_LEVELS if level in names), index)


def colour_of(level: Level, index: int = 0) -> str:
    """The same for a named algorithm in every picture; otherwise by `index`."""
    return ALGORITHM_COLOURS.get(str(level), OTHER_COLOURS[rank_of(level, index) % len(OTHER_COLOURS)])


def contender_colour(results: Results, run: pd.Series) -> str:
    """One of its own for each contender."""
    if name := results.contenders.get(run["run_id"], ("",))[0]:
        names = list(dict.fromkeys(name for name, _ in results.contenders.values()))
        usual = [colour_of(other, index) for index, other in enumerate(names)]
        distinct = usual if len(set(usual)) == len(names) else [*OTHER_COLOURS, *ALGORITHM_COLOURS.values()]
        return distinct[names.index(name) % len(distinct)]
    if results.series:
        return colour_of(run[results.series], results.levels(results.series).index(run[results.series]))
    return colour_of(results.setting(run, "assignment.algorithm", "hungarian"))


def marker_of(level: Level, index: int = 0) -> str:
    return MARKERS[rank_of(level, index) % len(MARKERS)]


def number(value: float, digits: int = 3) -> str:
    """At least `digits` significant digits, with thousands marked."""
    if not math.isfinite(value):
        return "–"
    if abs(value) >= 10 ** (digits - 1):
        return f"{value:,.0f}"
    return f"{value + 0.0:.{digits}g}"


def legend_entry(label: str, colour: str, marker: str = "", **style: Any) -> Line2D:
    return Line2D([], [], color=colour, marker=marker, label=label, **{"linestyle": "" if marker else "-", **style})


def best_columns(count: int, panel: tuple[float, float]) -> int:
    """The number of columns that gives a landscape page with few empty places."""
    def badness(columns: int) -> float:
        rows = math.ceil(count / columns)
        return abs(math.log(columns * panel[0] / (rows * panel[1]) / 2)) + 3 * (rows * columns - count) / count
    return min(range(1, count + 1), key=badness)


def new_page(title: str, caption: str, count: int, panel: tuple[float, float] = (3.9, 3.0),
             legend: Sequence[Line2D] = (), columns: int | None = None) -> tuple[Figure, list[Axes]]:
    """A title, a caption and a legend above `count` panels of `panel` inches each."""
    columns = 1 if PAGE_OPTIONS.narrow else columns or best_columns(count, panel)
    rows = math.ceil(count / columns)
    label, size = f"{title}. {caption}", PAGE_OPTIONS.size
    if PAGE_OPTIONS.title is not None:
        title, caption = PAGE_OPTIONS.title, caption * bool(PAGE_OPTIONS.title)
    width = size[0] if size else max(NARROW_INCHES if PAGE_OPTIONS.narrow else 7.5, columns * panel[0])
    titles = textwrap.wrap(title, int(width * 8.5), max_lines=3, placeholder="…")
    lines = textwrap.wrap(caption, int(width * 13.5))
    legend_columns = max(1, int(width / (0.65 + 0.075 * max((len(entry.get_label()) for entry in legend), default=0))))
    title_height = 0.16 + 0.24 * len(titles) if titles else 0
    text_height = title_height + 0.02 + 0.18 * len(lines)
    header = text_height + 0.26 * math.ceil(len(legend) / legend_columns) + 0.05
    height = size[1] if size else rows * panel[1] + header
    if height < header + 0.5:
        raise InputError(f"--size: a height of {height:g} inches leaves no room under the title and legend. "
                         f'Give at least {header + 1:.1f}, or --title "".')
    layout = ConstrainedLayoutEngine(rect=(0, 0, 1, 1 - header / height), w_pad=0.1, h_pad=0.08)
    figure = Page(figsize=(width, height), dpi=PAGE_OPTIONS.dpi or DPI, layout=layout)
    FigureCanvasAgg(figure)
    figure.set_label(label)
    left = 0.12 / width
    figure.text(left, 1 - 0.12 / height, "\n".join(titles), size=13, weight="bold", va="top")
    figure.text(left, 1 - title_height / height, "\n".join(lines), size=9.5, color=MUTED, va="top", linespacing=1.3)
    if legend:
        figure.legend(handles=legend, loc="upper left", bbox_to_anchor=(left, 1 - (text_height + 0.04) / height),
                      ncols=legend_columns, borderaxespad=0, borderpad=0, handletextpad=0.4, columnspacing=1.4,
                      handlelength=1.4, fontsize=9.5)
    grid = figure.add_gridspec(rows, columns)
    return figure, [figure.add_subplot(grid[index]) for index in range(count)]


def save(figure: Figure, target: Path | IO[bytes], kind: str) -> None:
    """Write "png", "svg" or "pdf", with the same bytes each time."""
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        figure.savefig(target, format=kind, metadata=undated.get(kind, {}))
    notes = dict.fromkeys(str(warning.message) for warning in caught if warning.category is UserWarning)
    if missing := [chr(int(found[1])) for note in notes if (found := re.match(r"Glyph (\d+)", note))]:
        print(f"muster-plot: the font lacks {' '.join(missing[:10])}, so they are drawn as boxes. "
              "Set font.family in a matplotlibrc file to a font that has them.", file=sys.stderr)
    if any("constrained_layout" in note for note in notes):
        print("muster-plot: the labels do not fit the picture. Give a larger --size.", file=sys.stderr)
