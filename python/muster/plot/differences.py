"""Each contender against the best, paired by seed, with the intervals that muster computed."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from ..results import Metric
from ..verdict import Contender, Gap, Stratum
from .charts import format_axis
from .labels import fitted_labels
from .style import INK, MUTED, legend_entry, new_page, number
from .tradeoffs import BETTER, WORSE

MOST_CONTENDERS = 18
MOST_PANELS = 6
LOG_RATIO = 2  # beyond this ratio, either way, the axis counts times and not percent


def signed(difference: float) -> str:
    return "+" * int(difference > 0) + number(difference, 2)


def ratio_text(ratio: float) -> str:
    if ratio >= LOG_RATIO or 0 < ratio <= 1 / LOG_RATIO:
        return f"{number(ratio, 2)}×"
    percent = round(100 * (ratio - 1), 1) + 0.0
    return f"{percent:+.{0 if abs(percent) >= 10 else 1}f}%"


def gap_text(gap: Gap) -> str:
    if gap.verdict == "equal":
        return "equal"
    if not math.isfinite(gap.value):
        return "–"
    if not gap.is_ratio:
        return signed(gap.value)
    if gap.is_shifted:  # A ratio to nearly nothing would tell little.
        return signed(gap.mean - gap.first)
    return ratio_text(gap.value)


def colour_of_gap(gap: Gap, metric: Metric) -> str:
    if not gap.beyond_noise:
        return MUTED
    return INK if metric.better == "neither" else BETTER if gap.verdict == metric.better else WORSE


def draw_gaps(axes: Axes, contenders: Sequence[Contender], metric: Metric) -> None:
    gaps = [one.gaps[metric.name] for one in contenders]
    is_ratio = all(gap.is_ratio for gap in gaps)
    level = float(is_ratio)
    axes.axvline(level, color=INK, linewidth=0.8)
    for row, gap in enumerate(gaps):
        colour = colour_of_gap(gap, metric)
        if row:
            axes.plot([gap.low, gap.high], [row, row], color=colour, linewidth=1.6)
        axes.plot(gap.value if row else level, row, marker="s" if colour == WORSE else "o", color=colour,
                  markerfacecolor=colour if gap.beyond_noise else "white")
        axes.annotate(gap_text(gap) if row else number(gap.mean), (1, row), (4, 0), ("axes fraction", "data"),
                      "offset points", va="center", size=9, color=colour)
    axes.set_yticks(range(len(contenders)), fitted_labels([one.name + " *" * (one.rank is None) for one in contenders]),
                    color=INK)
    axes.set(ylim=(len(contenders) - 0.5, -0.5))
    axes.set_title(metric.label, weight="bold")
    axes.tick_params(axis="y", length=0)
    values = [level, *(gap.value for gap in gaps if math.isfinite(gap.value))]
    in_times = is_ratio and min(values) > 0 and max(max(values), 1 / min(values)) >= LOG_RATIO
    # One wide interval must not flatten the others.
    low, high = axes.get_xlim()
    if in_times:
        ends = [end for gap in gaps for end in (gap.low, gap.high) if end > 0] + values
        axes.set_xlim(max(min(ends), min(values) / 3) / 1.2, min(max(ends), max(values) * 3) * 1.2)
    elif is_ratio:
        axes.set_xlim(min(max(low, 0), 0.995), max(min(high, 2 * LOG_RATIO), 1.005))
    format_axis(axes.xaxis, in_times)
    axes.set_xlabel("ratio to the first" if in_times else "change from the first")
    if is_ratio:
        axes.xaxis.set_major_formatter(FuncFormatter(
            lambda value, _: f"{value:,g}×" if in_times else f"{round(100 * (value - 1), 6) + 0.0:+g}%".replace(
                "+0%", "0")))


def differences_figure(name: str, stratum: Stratum, metrics: Sequence[Metric]) -> Figure:
    contenders = stratum.contenders[:MOST_CONTENDERS]
    metrics = [metrics[0], *(metric for metric in metrics[1:]
                             if any(one.gaps[metric.name].verdict != "equal" for one in contenders[1:]))][:MOST_PANELS]
    shifted = any(one.gaps[metric.name].is_shifted for one in contenders for metric in metrics)
    beaten = any(one.decision == "worse" and not one.gaps[metrics[0].name].beyond_noise for one in contenders)
    caption = ("Paired by seed, with 95% intervals corrected for the number of comparisons. The first row gives its "
               "own mean." + f" For {stratum.title}." * bool(stratum.title)
               + " * Not eligible." * any(one.rank is None for one in contenders)
               + " Some that are within noise of the first were shown to be worse than another." * beaten
               + " Where values may be zero, the figure is the difference of the means." * shifted
               + f" The first {len(contenders)} of {len(stratum.contenders)}." * (contenders != stratum.contenders))
    legend = [legend_entry("better", BETTER, "o"), legend_entry("worse", WORSE, "s"),
              legend_entry("within noise", MUTED, "o", markerfacecolor="white")]
    lines = max(label.count("\n") for label in fitted_labels([one.name + " *" for one in contenders]))
    figure, panels = new_page(f"{name}: against {contenders[0].name}", caption, len(metrics),
                              (4.7, 1 + (0.27 + 0.14 * lines) * len(contenders)), legend,
                              2 if len(metrics) == 4 else min(3, len(metrics)))
    for axes, metric in zip(panels, metrics):
        draw_gaps(axes, contenders, metric)
    return figure
