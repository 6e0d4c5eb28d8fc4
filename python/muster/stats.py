"""Means and 95% intervals, as muster computed them. A seed is the independent unit throughout."""

import json
import math
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .program import run_muster
from .results import FORMAT, Results, read_summary

Figures = dict[str, Any]  # of one metric, as in summary.json


@dataclass(frozen=True)
class Estimate:
    """A mean and its interval, whose ends are NaN for fewer than two seeds."""

    mean: float
    low: float
    high: float
    count: int

    @property
    def margin(self) -> float:
        return (self.high - self.low) / 2


def figure(figures: Figures, name: str) -> float:
    return math.nan if figures.get(name) is None else float(figures[name])


def estimate_in(figures: Figures) -> Estimate:
    return Estimate(figure(figures, "mean"), figure(figures, "ci_low"), figure(figures, "ci_high"), figures.get("n", 0))


def merged_summary(results: Path) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as scratch:
        run_muster("merge", results, "--out", Path(scratch, "out"), codes=(0, 1))
        return read_summary(Path(scratch, "out"))


def summary_of(samples: Mapping[str, pd.DataFrame]) -> dict[str, Any]:
    """Of tables that no folder holds, each with a row for each seed and a column for each metric."""
    rows = [(name, seed, row) for name, table in samples.items() for seed, row in table.to_dict("index").items()]
    runs = [{"run_id": str(index), "params": {"sample": name}, "seed": int(seed), "status": "ok",
             "metrics": {metric: value for metric, value in row.items() if math.isfinite(value)}}
            for index, (name, seed, row) in enumerate(rows)]
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "runs.json")
        path.write_text(json.dumps({"format": FORMAT, "plan": {"runs": len(runs)}, "varied": ["sample"],
                                    "compared": "sample", "runs": runs}), encoding="utf-8")
        return merged_summary(path)


@cache
def known_figures(folder: Path) -> dict[tuple[str, ...], dict[str, Figures]]:
    """By the ids of the runs that they cover; at first, those of each whole variant."""
    try:
        variants = {json.dumps(one["params"], sort_keys=True): one for one in read_summary(folder)["variants"]}
        ids: dict[str, list[str]] = {}
        for run in json.loads((folder / "runs.json").read_text(encoding="utf-8-sig"))["runs"]:
            if run["status"] == "ok":
                ids.setdefault(json.dumps(run["params"], sort_keys=True), []).append(run["run_id"])
        return {tuple(own): variants[params]["metrics"] for params, own in ids.items()
                if variants[params]["ok"] == len(own)}
    except (KeyError, TypeError, ValueError):
        return {}


def by_seed(results: Results, metric: str) -> pd.Series:
    """Of one variant."""
    return results.runs.set_index("seed")[metric]


def mean_of(results: Results, metric: str) -> Estimate:
    """Of one variant."""
    values = results.runs[metric].dropna()
    if len(values) < 2:
        return Estimate(float(values.mean()), math.nan, math.nan, len(values))
    known, ids = known_figures(results.folder), tuple(results.runs["run_id"])
    if metric not in known.get(ids, {}):
        table = results.runs.set_index("seed")[list(results.metrics)]
        known[ids] = summary_of({"part": table})["variants"][0]["metrics"]
    return estimate_in(known[ids][metric])


def log_log_slope(results: Results, key: str, metric: str) -> Estimate:
    """The exponent of metric ~ key^slope, fitted for each seed."""
    runs = results.runs[(results.runs[key] > 0) & (results.runs[metric] > 0)]
    slopes = pd.Series({seed: np.polyfit(np.log(own[key]), np.log(own[metric]), 1)[0]
                        for seed, own in runs.groupby("seed") if own[key].nunique() > 1}, dtype=float)
    if len(slopes) < 2:
        return Estimate(float(slopes.mean()), math.nan, math.nan, len(slopes))
    return estimate_in(summary_of({"fit": slopes.to_frame("slope")})["variants"][0]["metrics"]["slope"])


def percent_changes(old: pd.DataFrame, new: pd.DataFrame) -> dict[str, tuple[Estimate, bool]]:
    """For each metric, the paired difference as a percentage of the old mean, and whether it is beyond noise."""
    changes = {}
    for metric, figures in summary_of({"old": old, "new": new})["comparisons"][0]["metrics"].items():
        base, low, high = (figure(figures, name) for name in ("reference_mean", "ci_low", "ci_high"))
        scale = 100 / base if base > 0 else math.nan
        changes[metric] = (Estimate(scale * figure(figures, "difference"), scale * low, scale * high, figures["n"]),
                           low > 0 or high < 0)
    return changes
