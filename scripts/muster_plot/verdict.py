"""The verdict and ranking that muster computed. Nothing here tests a difference again."""

import json
import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .errors import PlotError, printable
from .results import Metric, Results, key_column, level_text
from .stats import figure, merged_summary, read_summary


@dataclass(frozen=True)
class Gap:
    """A contender against the first of its stratum, in one metric. NaN stands for what is unknown."""

    mean: float  # the contender's own
    is_ratio: bool
    value: float  # a ratio, or a difference
    low: float
    high: float
    verdict: str
    is_shifted: bool  # the ratio is of values raised a little, since some are zero

    @property
    def beyond_noise(self) -> bool:
        return self.verdict in ("higher", "lower")


@dataclass(frozen=True)
class Contender:
    name: str
    params: dict[str, Any]
    rank: int | None
    decision: str
    reasons: list[str]
    gaps: dict[str, Gap]

    def runs_in(self, results: Results) -> Results:
        runs = results.runs
        for key, value in self.params.items():
            if key in results.varied:
                # A column that mixes numbers and names holds them all as text.
                runs = runs[runs[key].map(level_text).isin([level_text(key_column([value])[0]), json.dumps(value)])]
        return replace(results, runs=runs)


@dataclass(frozen=True)
class Stratum:
    """The contenders that share the values of all keys that are varied but not compared."""

    title: str
    lines: list[str]
    contenders: list[Contender]


@dataclass(frozen=True)
class Verdict:
    lines: list[str]
    method: str
    metrics: list[Metric]  # the ranked one first
    strata: list[Stratum]


def gap_of(figures: dict[str, Any]) -> Gap:
    is_ratio = figures.get("difference") is None
    mean, value, low, high = (figure(figures, name)
                              for name in ("mean", "ratio" if is_ratio else "difference", "ci_low", "ci_high"))
    return Gap(mean, is_ratio, value, low, high, figures.get("verdict", "untested"), bool(figures.get("shift")))


def contender_of(entry: dict[str, Any]) -> Contender:
    return Contender(printable(entry["name"]), entry["params"], entry["rank"], entry["decision"],
                     entry["reasons"], {name: gap_of(figures) for name, figures in entry["metrics"].items()})


def ranked_summary(folder: Path) -> dict[str, Any]:
    """Earlier releases decided by other rules or not at all, so muster ranks a copy of their results."""
    summary = read_summary(folder)
    return summary if "by_map" in summary else merged_summary(folder)


def load_verdict(results: Results) -> Verdict:
    """Of the whole sweep, with the strata that still have runs in `results`."""
    try:
        summary = ranked_summary(results.folder)
        verdict, strata = summary["verdict"], []
        for index, stratum in enumerate(verdict["strata"]):
            contenders = [contender_of(entry) for entry in summary["ranking"] if entry["stratum"] == index]
            title = ", ".join(f"{key}={level_text(key_column([value])[0])}" for key, value in stratum["params"].items())
            if len(contenders) > 1 and any(len(one.runs_in(results).runs) for one in contenders):
                strata.append(Stratum(title, stratum["lines"], contenders))
        return Verdict(verdict["lines"], verdict["method"],
                       [results.metrics[name] for name in verdict["metrics"] if name in results.metrics], strata)
    except (KeyError, TypeError, ValueError) as error:
        raise PlotError(f"{results.folder / 'summary.json'} is damaged ({error}). Delete it, and muster will rank "
                        "runs.json again.") from error


def verdict_or_reason(results: Results) -> Verdict:
    """A folder that cannot be ranked still has figures to show."""
    try:
        return load_verdict(results)
    except PlotError as error:
        return Verdict(["These results have no ranking."], str(error), [], [])


def most_different(results: Results, verdict: Verdict) -> list[Results]:
    """Each contender's run, in the ranking's order, on the seed and stratum where the ranked metric spreads most.

    A run that lacks the metric, beside one that has it, is the widest spread of all.
    """
    widest: tuple[float, list[Results]] = (-1, [])
    for stratum in verdict.strata if verdict.metrics else []:
        parts = [one.runs_in(results) for one in stratum.contenders]
        for seed in results.levels("seed"):
            runs = [run for part in parts if len((run := part.at("seed", seed)).runs)]
            values = [float(run.runs[verdict.metrics[0].name].iloc[0]) for run in runs]
            known = [value for value in values if math.isfinite(value)]
            if len(values) > 1 and known:
                spread = (max(known) - min(known)) / (abs(max(known)) + abs(min(known)) or 1)
                if (spread := spread + (len(known) < len(values))) > widest[0]:
                    widest = (spread, runs)
    return widest[1]
