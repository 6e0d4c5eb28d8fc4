"""Metrics against the keys that a sweep varied."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from ..errors import InputError
from ..results import Level, Metric, Results, describe, level_text
from ..stats import Estimate, by_seed, log_log_slope, mean_of
from .labels import fitted_labels, key_label, key_words
from .style import INK, MUTED, colour_of, contender_colour, legend_entry, marker_of, new_page, number

MOST_TICKED_LEVELS = 7
MOST_BARS = 12
DASHES = ("-", (0, (4, 2)), (0, (1, 1.5)), (0, (6, 2, 1, 2)))
LOG_SPAN = 30  # values that span this factor get a logarithmic axis


@dataclass(frozen=True)
class Series:
    label: str
    colour: str
    marker: str
    results: Results
    rank: int = 0  # later series are thinner and dashed, so that those under them still show


def series_of(results: Results, key: str | None) -> list[Series]:
    if key is None:
        own = results.setting(results.runs.iloc[0], "assignment.algorithm", "hungarian")
        return [Series(own, colour_of(own), marker_of(own), results)]
    return [Series(describe(key, level), colour_of(level, index), marker_of(level, index), results.at(key, level),
                   index) for index, level in enumerate(results.levels(key))]


def variant_series(results: Results, by: str | None) -> list[Series]:
    """One for each variant, in the colours of the key `by`."""
    if not results.keys:
        return series_of(results, None)
    colours, series = series_of(results, by), []
    for runs in results.variants():
        run = runs.iloc[0]
        like = colours[results.levels(by).index(run[by]) if by else 0]
        series.append(replace(like, label=results.label(run), results=replace(results, runs=runs),
                              colour=contender_colour(results, run) if by == results.series else like.colour))
    return series


def legend_of(series: Sequence[Series]) -> list[Line2D]:
    return [legend_entry(one.label, one.colour, one.marker) for one in series] if len(series) > 1 else []


def method_caption(results: Results, metrics: Sequence[Metric], intervals: bool = True) -> str:
    """What a point stands for, and what it leaves out."""
    seeds = results.runs["seed"].nunique()
    text = f"Means of {seeds} seeds{' with 95% intervals' * intervals}." if seeds > 1 else \
        "One seed; muster sweep --seeds N gives intervals."
    for metric in metrics:
        if missing := results.runs[metric.name].isna().sum():
            text += f" Left out: {missing} of {len(results.runs)} runs with no {metric.words}."
    return text


def spans_decades(values: Sequence[float], factor: float = LOG_SPAN) -> bool:
    finite = [value for value in values if np.isfinite(value)]
    return bool(finite) and min(finite) > 0 and max(finite) >= factor * min(finite)


def format_axis(axis: Axis, log: bool = False) -> None:
    """Call once the data are drawn."""
    if log:
        axis.axes.set(**{f"{axis.axis_name}scale": "log"})
        low, high = sorted(axis.get_view_interval())
        if high < (30 if axis.axis_name == "x" else 300) * low:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 15 * low else (1, 3)))
        else:
            axis.set_major_locator(LogLocator(numticks=5))
        axis.set_minor_formatter(NullFormatter())
    else:
        axis.set_major_locator(MaxNLocator(4 if axis.axis_name == "x" else 5, steps=[1, 2, 2.5, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{round(value, 12) + 0.0:,.10g}"))
    axis.grid(True)


def error_bars(values: Sequence[Estimate]) -> list[float] | None:
    return [value.margin for value in values] if any(value.count > 1 for value in values) else None


def draw_estimates(axes: Axes, places: Sequence[float], values: Sequence[Estimate], one: Series, joined: bool) -> None:
    weight = 0.8 ** min(one.rank, 3)
    axes.errorbar(places, [value.mean for value in values], error_bars(values), color=one.colour, marker=one.marker,
                  markersize=7.5 * weight, linestyle=DASHES[one.rank % len(DASHES)] if joined else "",
                  linewidth=2.2 * weight, elinewidth=1.1, capsize=2.5, markeredgewidth=0.9)


def tick_log_levels(axes: Axes, levels: Sequence[Level]) -> None:
    if axes.get_xscale() == "log" and len(levels) <= MOST_TICKED_LEVELS:
        axes.set_xticks([level for level in levels if float(level) > 0])
        axes.tick_params(axis="x", which="minor", length=0)
        if len(levels) * max(len(level_text(level)) for level in levels) > 24:
            axes.tick_params(axis="x", labelrotation=45)


def draw_against(axes: Axes, results: Results, key: str, metric: Metric, series: Sequence[Series]) -> None:
    levels, numeric = results.levels(key), results.is_numeric(key)
    means: list[float] = []
    for index, one in enumerate(series):
        values = [mean_of(one.results.at(key, level), metric.name) for level in levels]
        shift = 0.6 * (index + 0.5) / len(series) - 0.3
        places = [float(level) if numeric else rank + shift for rank, level in enumerate(levels)]
        draw_estimates(axes, places, values, one, numeric)
        means += [value.mean for value in values]
    axes.set(xlabel=key_label(key), ylabel=metric.label)
    if numeric:
        format_axis(axes.xaxis, spans_decades([float(level) for level in levels], 16))
        tick_log_levels(axes, levels)
    else:
        label_levels(axes, levels)
    scale_to(axes, means)


def scale_to(axes: Axes, means: Sequence[float]) -> None:
    """Choose the y scale. To show zeros beside large values, as for planned crossings, it is linear only near zero."""
    format_axis(axes.yaxis, spans_decades(means))
    positive = [mean for mean in means if mean > 0]
    if 0 in means and spans_decades(positive):
        formatter, threshold = axes.yaxis.get_major_formatter(), 10 ** np.ceil(np.log10(min(positive)))
        axes.set_yscale("symlog", linthresh=threshold)
        axes.set_ylim(-0.3 * threshold, 2.5 * max(positive))
        axes.yaxis.set_major_formatter(formatter)
    keep_to_means(axes.yaxis, means)


def keep_to_means(axis: Axis, means: Sequence[float]) -> None:
    """Cut off an interval that would flatten all else, or lead a linear axis below zero where no mean is."""
    finite = [mean for mean in means if np.isfinite(mean)]
    if not finite or min(finite) < 0 or axis.get_scale() != "linear":
        return
    low, high = axis.get_view_interval()
    axis.axes.set(**{f"{axis.axis_name}lim": (max(low, 0), min(high, 2 * max(finite)) or 1)})
    for line in axis.axes.lines:
        line.set_clip_on(line.get_marker() in ("_", "|"))  # a marker on the axis stays whole


def label_levels(axes: Axes, levels: Sequence[Level]) -> None:
    names = fitted_labels([level_text(level) for level in levels])
    crowded = len(names) * max(len(line) for name in names for line in name.split("\n")) > 36
    axes.set_xticks(range(len(names)), names, **({"rotation": 35, "ha": "right"} if crowded else {}))
    axes.set_xlim(-0.5, len(names) - 0.5)


def against_figure(results: Results, key: str, metrics: Sequence[Metric], by: str | None) -> Figure:
    results, held = results.holding_all_but(key, by)
    series = series_of(results, by)
    figure, panels = new_page(f"{results.name}: metrics by {key_words(key)}", method_caption(results, metrics) + held,
                              len(metrics), (4.2, 3.1), legend_of(series))
    for axes, metric in zip(panels, metrics):
        draw_against(axes, results, key, metric, series)
    return figure


def draw_bars(axes: Axes, metric: Metric, series: Sequence[Series]) -> None:
    values = [mean_of(one.results, metric.name) for one in series]
    means = [value.mean for value in values]
    reach = 2 * np.nanmax([*means, 0]) or 1  # one stray seed, or its wide interval, must not flatten the bars
    ends = []
    for row, (one, value) in enumerate(zip(series, values)):
        seeds = by_seed(one.results, metric.name).dropna()
        axes.barh(row, value.mean, 0.66, color=one.colour)
        if value.count > 1:
            is_dark = np.dot(to_rgb(one.colour), (0.3, 0.59, 0.11)) < 0.3
            halo = [withStroke(linewidth=2.4, foreground="white")] if is_dark else []
            axes.plot(seeds[seeds <= reach], np.full((seeds <= reach).sum(), row + 0.22), "|", color=INK, alpha=0.45,
                      markersize=4, path_effects=halo)
            axes.errorbar(value.mean, row, xerr=[[value.margin], [min(value.high, reach) - value.mean]], color=INK,
                          capsize=3 * int(value.high <= reach), linewidth=1.1, path_effects=halo)
        ends.append(min(reach, np.nanmax([0, value.high, *seeds])))
        beyond = f" ({(seeds > reach).sum()} ▸)" * int((seeds > reach).any())
        axes.annotate(number(value.mean) + beyond, (ends[-1], row), (5, 0), textcoords="offset points", va="center",
                      size=9)
    axes.set_yticks(range(len(series)), fitted_labels([one.label for one in series]), color=INK)
    log = spans_decades(means)
    least = np.nanmin(means) / 3 if log else 0
    most = max(ends) * (max(ends) / least) ** 0.25 if log else 1.3 * max(ends) or 1
    axes.set(xlabel=metric.label, ylim=(len(series) - 0.4, -0.6), xlim=(least, most))
    axes.tick_params(axis="y", length=0)
    format_axis(axes.xaxis, log)


def bars_figure(results: Results, metrics: Sequence[Metric], by: str | None) -> Figure:
    results, held = (results, "") if len(results.variants()) <= MOST_BARS else results.holding_all_but(by)
    series = variant_series(results, by)
    caption = method_caption(results, metrics) + held + (
        " Each small stroke is a seed; ▸ counts those off the scale." * (results.runs["seed"].nunique() > 1))
    lines = max(label.count("\n") for label in fitted_labels([one.label for one in series]))
    figure, panels = new_page(f"{results.name}: metrics", caption, len(metrics),
                              (4.6, 0.9 + (0.36 + 0.1 * lines) * len(series)), columns=min(3, len(metrics)))
    for axes, metric in zip(panels, metrics):
        draw_bars(axes, metric, series)
    return figure


def can_scale(results: Results, key: str) -> bool:
    return results.is_numeric(key) and sum(float(level) > 0 for level in results.levels(key)) > 1


def draw_scaling(axes: Axes, key: str, metric: Metric, series: Sequence[Series]) -> None:
    entries = []
    for one in series:
        points = [(float(level), mean_of(one.results.at(key, level), metric.name)) for level in one.results.levels(key)]
        points = [(size, value) for size, value in points if size > 0 and value.mean > 0]
        sizes, values = [size for size, _ in points], [value for _, value in points]
        draw_estimates(axes, sizes, values, one, False)
        slope = log_log_slope(one.results, key, metric.name)
        if len(points) > 1 and slope.count:
            offset = np.mean(np.log([value.mean for value in values]) - slope.mean * np.log(sizes))
            axes.plot(sizes, np.exp(offset) * np.power(sizes, slope.mean), color=one.colour, linewidth=1.1, alpha=0.7)
            margin = f" ± {slope.margin:.2f}" if slope.count > 1 else ""
            entries.append(legend_entry(f"{one.label}: slope {slope.mean:.2f}{margin}", one.colour, one.marker))
    axes.set(xlabel=key_label(key), ylabel=metric.label)
    if entries:
        format_axis(axes.xaxis, log=True)
        tick_log_levels(axes, series[0].results.levels(key))
        format_axis(axes.yaxis, log=True)
        axes.legend(handles=entries, fontsize=8.5, handletextpad=0.1)
    else:
        axes.text(0.5, 0.5, "too few values above zero", transform=axes.transAxes, ha="center", color=MUTED)


def scaling_figure(results: Results, key: str, metrics: Sequence[Metric], by: str | None) -> Figure:
    if not can_scale(results, key):
        raise InputError(f"a log-log plot needs two or more positive numbers for {key}. "
                         "Produce them with, say: muster sweep SCENARIO --vary groups.0.count=10,100,1000")
    results, held = results.holding_all_but(key, by)
    caption = method_caption(results, metrics) + held + " A slope of 1 is linear growth, 2 quadratic."
    figure, panels = new_page(f"{results.name}: growth with {key_words(key)}", caption, len(metrics), (4.4, 3.7),
                              columns=min(3, len(metrics)))
    for axes, metric in zip(panels, metrics):
        draw_scaling(axes, key, metric, series_of(results, by))
    return figure
