"""The verdict and ranking that muster computed. Nothing here tests a difference again."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .errors import InputError, printable
from .results import Metric, Results, key_column, level_text, read_summary
from .stats import figure, merged_summary


@dataclass(frozen=True)
class Gap:
    """A contender against the first of its stratum, in one metric. NaN stands for what is unknown."""

    mean: float  # the contender's own
    first: float  # the mean of the first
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
    maps: list[Stratum]  # the rankings on each map, titled with it
    maximize: bool = False


def gap_of(figures: dict[str, Any], first: dict[str, Any]) -> Gap:
    is_ratio = figures.get("difference") is None
    mean, value, low, high = (figure(figures, name)
                              for name in ("mean", "ratio" if is_ratio else "difference", "ci_low", "ci_high"))
    return Gap(mean, figure(first, "mean"), is_ratio, value, low, high, figures.get("verdict", "untested"),
               bool(figures.get("shift")))


def contenders_of(entries: list[dict[str, Any]]) -> list[Contender]:
    return [Contender(printable(entry["name"]), entry["params"], entry["rank"], entry["decision"], entry["reasons"],
                      {name: gap_of(own, entries[0]["metrics"][name]) for name, own in entry["metrics"].items()})
            for entry in entries]


def title_of(params: dict[str, Any]) -> str:
    return ", ".join(f"{key}={level_text(key_column([value])[0])}" for key, value in params.items())


def ranked_summary(folder: Path) -> dict[str, Any]:
    """Earlier releases decided by other rules or not at all, so muster ranks a copy of their results."""
    summary = read_summary(folder)
    return summary if "headline_metrics" in summary else merged_summary(folder)


def load_verdict(results: Results) -> Verdict:
    """Of the whole sweep, with the strata that still have runs in `results`."""
    try:
        summary = ranked_summary(results.folder)
        verdict, strata = summary["verdict"], []
        for index, stratum in enumerate(verdict["strata"]):
            contenders = contenders_of([entry for entry in summary["ranking"] if entry["stratum"] == index])
            if len(contenders) > 1 and any(len(one.runs_in(results).runs) for one in contenders):
                strata.append(Stratum(title_of(stratum["params"]), stratum["lines"], contenders))
        maps = [Stratum(", ".join(filter(None, [printable(one["map"]), title_of(one["params"])])), [],
                        contenders_of(one["ranking"])) for one in summary["by_map"]]
        return Verdict(verdict["lines"], verdict["method"],
                       [results.metrics[name] for name in verdict["metrics"] if name in results.metrics], strata, maps,
                       verdict["goal"] == "maximize")
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{results.folder / 'summary.json'} is damaged ({error}). Delete it, and muster will rank "
                         "runs.json again.") from error


def verdict_or_reason(results: Results) -> Verdict:
    """A folder that cannot be ranked still has figures to show."""
    try:
        return load_verdict(results)
    except InputError as error:
        return Verdict(["These results have no ranking."], str(error), [], [], [])
