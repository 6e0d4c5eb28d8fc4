"""What a result folder shows, in a few sentences whose every word follows from the intervals."""

import math

from .headlines import all_arrived, headline_metrics
from .results import Level, Metric, Results, describe
from .stats import Estimate, by_seed, differ, estimate, mean_of, percent_change
from .style import number


def with_interval(value: Estimate, unit: str = "") -> str:
    interval = f" ± {number(value.margin, 2)}" if value.margin > 0 else ""
    return f"{number(value.mean)}{interval} {unit}".rstrip()


def against_best(results: Results, key: str, level: Level, best: Level, metric: Metric) -> str:
    own, base = (by_seed(results.at(key, one), metric.name) for one in (level, best))
    gap, change, name = estimate(own - base), percent_change(own, base), describe(key, level)
    if gap.count < min(2, results.runs["seed"].nunique()):
        return f"{name} shares too few seeds with it to tell"
    if (own - base).abs().max() == 0:
        return f"{name} equals it"
    if gap.count > 1 and not differ(own, base):
        return f"{name} is within noise of it"
    direction = "higher" if gap.mean > 0 else "lower"
    if not math.isfinite(change.mean):
        return f"{name} is {with_interval(gap.scaled(math.copysign(1, gap.mean)), metric.spoken_unit)} {direction}"
    if change.mean >= 100:
        times = Estimate(change.mean + 100, change.low + 100, change.high + 100, change.count).scaled(0.01)
        return f"{name} is {with_interval(times)} times as high"
    return f"{name} is {with_interval(change.scaled(math.copysign(1, change.mean)))}% {direction}"


def is_beaten_somewhere(results: Results, key: str, best: Level, metric: Metric) -> bool:
    """Whether an average over the other keys hides a case in which the best clearly loses."""
    sign = -1 if metric.better == "higher" else 1
    parts = [results.at(other, level) for other in results.keys if other != key for level in results.levels(other)]
    gaps = (by_seed(part.at(key, best), metric.name) - by_seed(part.at(key, rival), metric.name)
            for part in parts for rival in results.levels(key))
    return any(estimate(gap).sign == sign for gap in gaps)


def ranking(results: Results, key: str, metric: Metric) -> str:
    means = {level: mean_of(results.at(key, level), metric.name) for level in results.levels(key)}
    ranked = sorted((level for level in means if means[level].count), key=lambda level: means[level].mean,
                    reverse=metric.better == "higher")
    subject = metric.words.capitalize()
    if not ranked:
        return f"{subject} is undefined in too many runs to compare."
    best, *others = ranked
    value = with_interval(means[best], metric.spoken_unit)
    if len(ranked) == len(means) and means[best].mean == means[ranked[-1]].mean:
        return f"{subject}: the same for all, {value}."
    clauses = [f"{describe(key, best)} is {'highest' if metric.better == 'higher' else 'lowest'} at {value}"]
    shown = others if len(others) <= 3 else [others[0], others[-1]]
    clauses += [against_best(results, key, level, best, metric) for level in shown]
    clauses += [f"{describe(key, level)} has no value" for level in means if level not in ranked]
    text = f"{subject}: {'; '.join(clauses)}."
    if missing := results.runs[metric.name].isna().sum():
        text += f" Runs with no value, left out: {missing}."
    return text + " In some of the cases averaged here, another wins." * is_beaten_somewhere(results, key, best, metric)


def arrival_sentence(results: Results) -> str:
    runs = results.runs
    unit = "unit" if (runs["survivors"] == runs["units"]).all() else "surviving unit"
    if all_arrived(results):
        return f"Every {unit} arrived{' in every run' * (len(runs) > 1)}."
    return (f"Not every {unit} arrived: {runs['arrived'].sum():,.0f} of {runs['survivors'].sum():,.0f} did, and "
            f"{(runs['arrived'] < runs['survivors']).sum()} of {len(runs)} runs fell short.")


def verdict(results: Results) -> list[str]:
    sentences = []
    if results.document.get("complete") is False:
        sentences.append("This sweep is unfinished, or one shard of several; what follows covers the runs here.")
    if results.failed:
        sentences.append(f"Failed and left out: {len(results.failed)} of {len(results.document['runs'])} runs.")
    if {"arrived", "survivors", "units"} <= set(results.metrics):
        sentences.append(arrival_sentence(results))
    key = results.series or next(iter(results.keys), None)
    for metric in headline_metrics(results):
        overall = with_interval(mean_of(results, metric.name), metric.spoken_unit)
        sentences.append(ranking(results, key, metric) if key else f"{metric.words.capitalize()}: {overall}.")
    return sentences


def verdict_method(results: Results) -> str:
    seeds = results.runs["seed"].nunique()
    text = (f"Means of {seeds} seeds; ± is a 95% interval, and differences are paired by seed." if seeds > 1 else
            "From one seed, so any difference may be chance: muster sweep --seeds N gives intervals.")
    pooled = results.axes if results.series else results.keys[1:]
    return text + (f" Averaged over {' and '.join(pooled)}." if pooled else "")
