"""Which metrics matter most for the keys that a sweep varied."""

import re

from ..errors import Error
from ..results import Metric, Results
from ..verdict import ranked_summary

TIMES = ("assignment_ms", "navigation_ms", "movement_ms")
MOST_SHOWN = 6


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
    try:
        usual = ranked_summary(results.folder)["headline_metrics"]
    except (Error, ValueError):
        usual = list(results.metrics)
    if all_arrived(results):
        usual = [name for name in usual if name not in ("arrived", "stuck")]
    chosen = defined(results, tuple(dict.fromkeys(chosen_names(results))))
    others = [metric for metric in defined(results, tuple(usual)) if metric not in chosen]
    times = [metric for metric in chosen if metric.measured] or [metric for metric in others if metric.measured][:1]
    qualities = [metric for metric in chosen + others if not metric.measured]
    return qualities[:max(len(chosen), MOST_SHOWN - len(times))] + times
