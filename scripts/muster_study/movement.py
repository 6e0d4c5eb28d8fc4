"""The questions about navigation and movement."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from muster_plot.charts import draw_against, legend_of, method_caption, series_of
from muster_plot.results import Results
from muster_plot.stats import by_seed, estimate
from muster_plot.style import new_page, number
from muster_plot.traces import choose_traces
from muster_plot.trail_plots import trails_figure

from .prose import Answer, bullets, completeness, lowest, rankings, table
from .workbench import COUNT, Workbench

METHOD, TERRAIN, MODEL = "navigation.method", "map.generate.kind", "movement.model"
TOLERABLE_OVERLAP = 0.1


def break_even(ratios: pd.Series) -> float:
    """The count from which a log ratio, indexed by count, stays above 0. Infinite if it is outside the counts."""
    behind = np.flatnonzero(ratios.to_numpy() <= 0)
    if not len(behind):
        return -math.inf
    if behind[-1] == len(ratios) - 1:
        return math.inf
    around = ratios.iloc[behind[-1]:behind[-1] + 2]
    return math.exp(np.interp(0, around.to_numpy(), np.log(around.index)))


def overtaking(results: Results, metric: str) -> str:
    """Where the field becomes the cheaper: the geometric mean of each seed's break-even count."""
    counts = results.levels(COUNT)
    ratios = pd.DataFrame({count: np.log(by_seed(results.at(COUNT, count).at(METHOD, "astar"), metric)
                                         / by_seed(results.at(COUNT, count).at(METHOD, "dijkstra"), metric))
                           for count in counts}).dropna()
    points = ratios.apply(break_even, axis=1)
    always, never = (points == -math.inf).sum(), (points == math.inf).sum()
    if never:
        return f"in {never} of {len(points)} seeds not up to {counts[-1]} units"
    if always == len(points):
        return "from **a single unit**, in every seed"
    value = estimate(np.log(points.clip(lower=counts[0])))
    return (f"from **{number(math.exp(value.mean), 2)} units** (interval {number(math.exp(value.low), 2)} to "
            f"{number(math.exp(value.high), 2)})"
            + f", and at every count in {always} of {len(points)} seeds" * bool(always))


def navigation(bench: Workbench) -> Answer:
    results = bench.sweep("navigation")
    metrics = ["navigation_ms", "work_cells_expanded", "tick_max_ms", "detour_ratio"]
    terrains = {terrain: results.at(TERRAIN, terrain) for terrain in results.levels(TERRAIN)}
    time = results.metrics["navigation_ms"]
    figure, panels = new_page("navigation: one field against a search for each unit",
                              method_caption(results, results.keys, [time]), len(terrains), (4.6, 3.4),
                              legend_of(series_of(results, METHOD)))
    for axes, (terrain, part) in zip(panels, terrains.items()):
        draw_against(axes, part, COUNT, time, series_of(part, METHOD))
        axes.set_title(terrain)
    size = results.document["scenario"]["map"]
    blocks = [
        f"A group crosses a generated map of {size['width']}×{size['height']} cells from corner to corner; each seed "
        "draws its own. The field costs about the same for any group, so the break-even point moves with the size of "
        f"the map and the length of the trip. {completeness(results)} {bench.summary(results, metrics)}",
        bullets(f"{str(terrain).capitalize()}: the field takes less time {overtaking(part, 'navigation_ms')}. "
                f"It expands fewer cells {overtaking(part, 'work_cells_expanded')}."
                for terrain, part in terrains.items()),
        bench.picture("navigation", figure),
        table(results, [TERRAIN, COUNT, METHOD], metrics),
    ]
    return Answer("Where does a flow field overtake A* for each unit?", blocks,
                  [(f"A flow field in place of A*, on {terrain} maps", overtaking(part, "navigation_ms"))
                   for terrain, part in terrains.items()])


def chokepoint(bench: Workbench) -> Answer:
    results, traces = bench.sweep("chokepoint"), choose_traces(bench.sweep("chokepoint", traced=True))
    metrics = ["settle_tick", "mean_arrival_time", "max_overlap", "overlap_time", "turning", "movement_ms"]
    blocks = [
        f"{results.runs['units'].max():.0f} units pass a door three cells wide. `steering` units ignore each other, so "
        f"read each time beside its overlap. {completeness(results)} {bench.summary(results, metrics)}",
        bench.picture("chokepoint", trails_figure(traces, crossings=False)),
        rankings(results, MODEL, ["settle_tick", "max_overlap", "turning", "movement_ms"]),
        table(results, [MODEL], ["arrived", *metrics]),
    ]
    worst = results.runs.groupby(MODEL)["max_overlap"].transform("max")
    apart = replace(results, runs=results.runs[worst <= TOLERABLE_OVERLAP])
    return Answer("Which movement model at a chokepoint?", blocks,
                  [(f"Soonest through a door, overlapping by {TOLERABLE_OVERLAP:.0%} at most",
                    lowest(apart, MODEL, "settle_tick")),
                   ("Least overlap at a door", lowest(results, MODEL, "max_overlap"))])
