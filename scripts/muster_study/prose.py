"""Tables and sentences made from the data, so that no figure or verdict is typed by hand."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from muster_plot.results import Results, describe, level_text
from muster_plot.stats import by_seed, differ, estimate, mean_of
from muster_plot.verdict import arrival_sentence, ranking, with_interval


@dataclass(frozen=True)
class Answer:
    question: str
    blocks: list[str]  # of Markdown
    advice: list[tuple[str, str]]  # what one may want, and what gives it


def markdown_table(headings: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int) -> str:
    rule = ["---"] * text_columns + ["--:"] * (len(headings) - text_columns)
    return "\n".join(f"| {' | '.join(row)} |" for row in [headings, rule, *rows])


def figure_cell(results: Results, metric: str) -> str:
    value, seeds = mean_of(results, metric), results.runs["seed"].nunique()
    return with_interval(value) + (f" ({value.count} of {seeds} seeds)" if value.count < seeds else "")


def table(results: Results, keys: Sequence[str], metrics: Sequence[str]) -> str:
    parts: list[tuple[list[str], Results]] = [([], results)]
    for key in keys:
        parts = [([*names, level_text(level)], part.at(key, level))
                 for names, part in parts for level in part.levels(key)]
    headings = [key.rsplit(".", 1)[-1].replace("_", " ") for key in keys]
    return markdown_table(headings + [results.metrics[name].label for name in metrics],
                          (names + [figure_cell(part, name) for name in metrics] for names, part in parts), len(keys))


def bullets(lines: Iterable[str]) -> str:
    return "\n".join(f"- {line}" for line in lines)


def rankings(results: Results, key: str, metrics: Sequence[str]) -> str:
    return bullets(ranking(results, key, results.metrics[name]) for name in metrics)


def completeness(results: Results) -> str:
    failed = f" Failed runs, left out: {len(results.failed)}." if results.failed else ""
    return arrival_sentence(results) + failed


def lowest(results: Results, key: str, metric: str) -> str:
    """The value of `key` with the lowest mean, and any that the paired intervals cannot tell from it."""
    seeds = {level: by_seed(results.at(key, level), metric) for level in results.levels(key)}
    # One that settles only on its easy seeds must not win by them.
    seeds = {level: values for level, values in seeds.items() if values.notna().all()}
    if not seeds:
        return "undefined in too many runs"
    best = min(seeds, key=lambda level: float(seeds[level].mean()))
    tied = [describe(key, level) for level in seeds if level != best and not differ(seeds[level], seeds[best])]
    value = with_interval(estimate(seeds[best]), results.metrics[metric].spoken_unit)
    return f"**{describe(key, best)}**, {value}" + (f"; within noise of it: {', '.join(tied)}" if tied else "")
