"""Two things at once: time against quality, a metric over two keys, one result folder against another."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from ..errors import InputError
from ..results import Metric, Results, describe, level_text
from ..stats import Estimate, mean_of, percent_changes
from .charts import (error_bars, format_axis, keep_to_means, label_levels, legend_of, method_caption, scale_to,
                     series_of, spans_decades)
from .labels import fitted_labels, key_label
from .style import FAINT, INK, MUTED, legend_entry, new_page, number

BETTER, WORSE = "#332288", "#CC3311"
MOST_LABELLED_CELLS = 100


def name_points(axes: Axes, names: Sequence[tuple[str, tuple[float, float]]]) -> None:
    """Beside its point, or, where another name is, further off on a thin line."""
    taken: list[Bbox] = []
    renderer = axes.figure.canvas.get_renderer()
    for name, point in names:
        if not np.isfinite(point).all():
            continue
        for step in range(12):
            rise = 6 + 12 * ((step + 1) // 2) * (-1) ** step
            text = axes.annotate(name, point, (8, rise), textcoords="offset points", size=8.5, color=MUTED,
                                 in_layout=False, arrowprops={"arrowstyle": "-", "color": FAINT} if step else None)
            text.update_positions(renderer)
            box = Text.get_window_extent(text, renderer).padded(2)
            if not box.count_overlaps(taken):
                taken.append(box)
                break
            text.remove()


def draw_tradeoff(axes: Axes, results: Results, time: Metric, quality: Metric, along: str | None) -> None:
    joined = along is not None and results.is_numeric(along)
    times: list[float] = []
    qualities: list[float] = []
    names: list[tuple[str, tuple[float, float]]] = []
    for one in series_of(results, results.series):
        parts = {describe(along, level): one.results.at(along, level) for level in one.results.levels(along)} \
            if along else {one.label: one.results}
        x, y = ([mean_of(part, metric.name) for part in parts.values()] for metric in (time, quality))
        axes.errorbar([value.mean for value in x], [value.mean for value in y], error_bars(y), error_bars(x),
                      color=one.colour, marker=one.marker, markersize=9 * 0.8 ** min(one.rank, 3), linewidth=1,
                      linestyle="-" if joined else "", capsize=2)
        if along and one.rank == 0:
            names = [(label, (at_x.mean, at_y.mean)) for label, at_x, at_y in zip(fitted_labels(list(parts)), x, y)]
        times += [value.mean for value in x]
        qualities += [value.mean for value in y]
    axes.set(xlabel=time.label, ylabel=quality.label)
    axes.margins(0.15)
    format_axis(axes.xaxis, spans_decades(times, 10))
    keep_to_means(axes.xaxis, times)
    scale_to(axes, qualities)
    name_points(axes, names[::max(1, len(names) - 1)] if joined else names)


def tradeoff_figure(results: Results, time: Metric, qualities: Sequence[Metric]) -> Figure:
    along = next(iter(results.axes), None)
    results, held = results.holding_all_but(results.series, along)
    caption = method_caption(results, [time, *qualities]) + held + " Further left is faster."
    figure, panels = new_page(f"{results.name}: time against quality", caption, len(qualities), (4.3, 3.6),
                              legend_of(series_of(results, results.series)), min(3, len(qualities)))
    for axes, quality in zip(panels, qualities):
        draw_tradeoff(axes, results, time, quality, along)
    return figure


def heatmap_figure(results: Results, across: str, down: str, metric: Metric) -> Figure:
    by = results.series if results.series not in (across, down) else None
    results, held = results.holding_all_but(across, down, by)
    series = series_of(results, by)
    columns, rows = results.levels(across), results.levels(down)
    tables = np.array([[[mean_of(one.results.at(down, row).at(across, column), metric.name).mean for column in columns]
                        for row in rows] for one in series])
    scale = (LogNorm if spans_decades(list(tables.flat)) else Normalize)()
    scale.autoscale(tables[np.isfinite(tables)] if np.isfinite(tables).any() else [0, 1])
    size = (min(8, 2.2 + 0.62 * len(columns)), min(7, 1.7 + 0.4 * len(rows)))
    figure, panels = new_page(f"{results.name}: {metric.words}",
                              method_caption(results, [metric], intervals=False) + held, len(series), size)
    for axes, one, table in zip(panels, series, tables):
        image = axes.imshow(table, cmap="cividis", norm=scale, aspect="auto")
        for (row, column), value in list(np.ndenumerate(table)) if table.size <= MOST_LABELLED_CELLS else []:
            axes.text(column, row, number(value), ha="center", va="center", size=8,
                      color="white" if np.isfinite(value) and scale(value) < 0.55 else INK)
        label_levels(axes, columns)
        axes.set_yticks(range(len(rows)), fitted_labels([level_text(row) for row in rows]))
        axes.set(xlabel=key_label(across), ylabel=key_label(down))
        axes.set_title(one.label if by else "", color=one.colour, weight="bold")
    bar = figure.colorbar(image, ax=panels, label=metric.label, format=lambda value, _: number(value), pad=0.02)
    bar.minorticks_off()
    return figure


class Change(NamedTuple):
    before: float
    after: float
    percent: Estimate  # NaN from a baseline of zero
    beyond_noise: bool


def changes_between(baseline: Results, candidate: Results) -> dict[Metric, Change]:
    """For each metric that has a better direction, over the runs that both have."""
    if set(baseline.varied) != set(candidate.varied):
        raise InputError(f"{baseline.folder} varies {baseline.varied} and {candidate.folder} varies {candidate.varied}."
                         " Run both sweeps with the same --vary.")
    keys = [*baseline.varied, "seed"]
    old, new = (results.runs.assign(**{key: results.runs[key].map(level_text) for key in keys}).set_index(keys)
                for results in (baseline, candidate))
    if old.index.intersection(new.index).empty:
        raise InputError(f"{baseline.folder} and {candidate.folder} have no run in common. "
                         "Run both sweeps with the same --vary and --seeds.")
    metrics = [metric for name, metric in baseline.metrics.items()
               if name in candidate.metrics and metric.better != "neither"]
    old, new = (table[[metric.name for metric in metrics]] for table in old.align(new, join="inner", axis=0))
    before, after = (table.where(old.notna() & new.notna()).groupby("seed").mean()
                     for table in (old, new))
    changes = percent_changes(before, after)
    return {metric: Change(before[metric.name].mean(), after[metric.name].mean(), *changes[metric.name])
            for metric in metrics if before[metric.name].any() or after[metric.name].any()}


def draw_change(axes: Axes, row: int, metric: Metric, change: Change) -> None:
    worse = (change.after > change.before) == (metric.better == "lower")
    colour = (WORSE if worse else BETTER) if change.beyond_noise else MUTED
    style = {"color": colour, "markerfacecolor": colour if change.beyond_noise else "white"}
    if np.isfinite(change.percent.mean):
        axes.errorbar(change.percent.mean, row, xerr=error_bars([change.percent]), capsize=2.5,
                      marker="s" if colour == WORSE else "o", **style)
        share = f"{'+' * int(change.percent.mean > 0)}{number(change.percent.mean, 2)}%"
    else:
        axes.plot(0.985, row, marker=">", transform=axes.get_yaxis_transform(), **style)
        share = "from zero"
    axes.annotate(f"{number(change.before, 4)} → {number(change.after, 4)} ({share})", (1, row), (8, 0),
                  ("axes fraction", "data"), "offset points", va="center", size=9, color=colour)


def comparison_figure(baseline: Results, candidate: Results) -> Figure:
    changes = changes_between(baseline, candidate)
    moved = {metric: change for metric, change in changes.items() if change.before != change.after}
    caption = (f"Change from {baseline.folder.resolve().name} to {candidate.folder.resolve().name} over the runs they "
               f"share, paired by seed, with 95% intervals. Unchanged and not shown: {len(changes) - len(moved)} "
               "metrics. muster gate gives the verdict.")
    legend = [legend_entry("better", BETTER, "o"), legend_entry("worse", WORSE, "s"),
              legend_entry("within noise, or one seed", MUTED, "o", markerfacecolor="white")]
    figure, (axes,) = new_page(f"{candidate.name}: baseline against candidate", caption, 1,
                               (9.5, 1.1 + 0.28 * len(moved)), legend)
    for row, (metric, change) in enumerate(moved.items()):
        draw_change(axes, row, metric, change)
    axes.axvline(0, color=INK, linewidth=0.8)
    axes.set_yticks(range(len(moved)), [metric.label for metric in moved], color=INK)
    axes.set(xlabel="change (%)", ylim=(max(len(moved), 1) - 0.4, -0.6))
    format_axis(axes.xaxis)
    if any(abs(change.percent.mean) > 300 for change in moved.values()):
        formatter = axes.xaxis.get_major_formatter()
        axes.set_xscale("symlog", linthresh=10)  # or one large change would flatten the rest
        axes.xaxis.set_major_formatter(formatter)
    axes.yaxis.grid(True)
    return figure
