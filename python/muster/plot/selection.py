"""Picks the pictures that fit a result folder."""

import re
from collections.abc import Iterator, Sequence

from matplotlib.figure import Figure

from ..results import Results
from ..traces import Trace
from ..verdict import Verdict
from .charts import against_figure, bars_figure, can_scale, scaling_figure
from .differences import differences_figure
from .gallery import gallery_of_results, shape_keys
from .ground_plots import delay_figure, density_figure, field_figure, has_field
from .headlines import TIMES, defined, headline_metrics
from .tradeoffs import heatmap_figure, tradeoff_figure
from .trail_plots import assignment_figure, trails_figure

MOST_STRATA = 8
SIZE_KEYS = (".count", ".width", ".height")

Named = tuple[str, Figure]


def file_stem(*parts: str) -> str:
    return re.sub(r"[^\w-]+", "-", "-".join(parts), flags=re.ASCII)[:120]


def difference_charts(results: Results, verdict: Verdict) -> Iterator[Named]:
    for stratum in verdict.strata[:MOST_STRATA] if verdict.metrics else []:
        yield (file_stem("differences", *[stratum.title] * bool(stratum.title)),
               differences_figure(results.name, stratum, verdict.metrics))


def fitting_charts(results: Results) -> Iterator[Named]:
    metrics = headline_metrics(results)
    if not metrics:
        return
    qualities = [metric for metric in metrics if not metric.measured]
    if results.series or not results.keys:
        yield "metrics", bars_figure(results, metrics, results.series)
    for key in results.axes:
        yield file_stem("metrics", key), against_figure(results, key, metrics, results.series)
        if key.endswith(SIZE_KEYS) and can_scale(results, key) and (times := defined(results, TIMES)):
            yield file_stem("scaling", key), scaling_figure(results, key, times, results.series)
    if results.keys and qualities and metrics[-1].measured:
        yield "tradeoff", tradeoff_figure(results, metrics[-1], qualities[:3])
    if len(results.keys) > 1:
        across, down = [*results.axes, str(results.series)][:2]
        for metric in dict.fromkeys([metrics[0], metrics[-1]]):
            yield file_stem("heatmap", metric.name), heatmap_figure(results, across, down, metric)


def fitting_maps(results: Results, traces: Sequence[Trace]) -> Iterator[Named]:
    if not traces:
        return
    yield "trails", trails_figure(traces)
    if any(len(trace.assignments) for trace in traces):
        yield "assignment", assignment_figure(traces)
    yield "density", density_figure(traces)
    if all(trace.lost for trace in traces):
        yield "delay", delay_figure(traces)
    if any(map(has_field, traces)):
        yield "field", field_figure(traces)
    if shape_keys(results) and not traces[0].home:
        yield "shapes", gallery_of_results(results)
