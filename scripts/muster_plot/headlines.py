"""Which metrics matter most for the keys that a sweep varied."""

import re

from .results import Metric, Results

# The first of each is the quality that is set against time; the last is that time.
BY_SECTION = {
    "assignment": ("path_crossings", "planned_crossings", "total_distance", "settle_tick", "mean_arrival_time",
                   "assignment_ms"),
    "movement": ("mean_arrival_time", "settle_tick", "max_overlap", "turning", "detour_ratio", "movement_ms"),
    "navigation": ("travel_cost", "mean_arrival_time", "settle_tick", "turning", "work_cells_expanded",
                   "navigation_ms"),
}
TIMES = ("assignment_ms", "navigation_ms", "movement_ms")


def defined(results: Results, names: tuple[str, ...]) -> list[Metric]:
    return [results.metrics[name] for name in names if name in results.metrics and results.runs[name].notna().any()]


def all_arrived(results: Results) -> bool:
    runs = results.runs
    return not {"arrived", "survivors"} <= set(runs) or bool((runs["arrived"] == runs["survivors"]).all())


def chosen_names(results: Results) -> list[str]:
    """The metrics that the sweep was told to rank by, and to require."""
    criteria = results.document.get("criteria") or {}
    return [re.split("[<>]", text)[0].strip()
            for text in (criteria.get("minimize"), criteria.get("maximize"), *criteria.get("require", [])) if text]


def headline_metrics(results: Results) -> list[Metric]:
    """Those that were chosen and those that suit the varied keys, with the measured ones last."""
    parts = [part for key in [results.series or "", *results.axes] for part in key.split(".")]
    names = BY_SECTION[next((part for part in parts if part in BY_SECTION), "assignment")]
    if not all_arrived(results):
        names = (*names[:-2], "arrived", names[-1])
    chosen = defined(results, tuple(chosen_names(results)))
    usual = [metric for metric in defined(results, names) if metric not in chosen]
    while len(chosen) + len(usual) > len(names) and len(usual) > 1:
        del usual[min(1, len(usual) - 2)]
    shown = [metric for metric in chosen if not metric.measured] + usual + [
        metric for metric in chosen if metric.measured]
    return shown or defined(results, tuple(results.metrics))[:len(names)]
