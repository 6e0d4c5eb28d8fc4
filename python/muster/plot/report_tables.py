"""The report's tables: the ranking, the maps, the orders, and all figures."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from html import escape

from ..errors import printable
from ..results import Metric, Results
from ..stats import by_seed, mean_of
from ..verdict import Contender, Gap, Stratum, Verdict
from .differences import gap_text, ratio_text, signed
from .headlines import defined, headline_metrics
from .orders import Order
from .style import contender_colour, number

MOST_ORDERS = 1000


def heading(text: str, note: str = "", tip: str = "", kind: str = "") -> str:
    return (f'<th scope="col" class="{kind}" title="{escape(tip)}"><button type="button">{escape(text)}'
            f"<small>{escape(note)}</small></button></th>")


def text_cell(text: str, note: str = "", before: str = "") -> str:
    return f'<td data-value="{escape(text)}">{before}{escape(text)}<small>{escape(printable(note))}</small></td>'


def number_cell(value: float, note: str = "", kind: str = "number", text: str = "") -> str:
    return (f'<td class="{kind}" data-value="{value if math.isfinite(value) else ""}">{escape(text) or number(value)}'
            f"<small>{escape(printable(note))}</small></td>")


def table(attributes: str, headings: Iterable[str], rows: Iterable[str]) -> str:
    return (f'<div class="scroll"><table {attributes}><thead><tr>{"".join(headings)}</tr></thead>\n<tbody>\n'
            + "\n".join(rows) + "\n</tbody></table></div>")


def swatch(results: Results) -> str:
    """Of one contender's runs."""
    return f'<i style="background:{contender_colour(results, results.runs.iloc[0])}"></i>' if len(results.runs) else ""


def gap_of_means(results: Results, one: Contender, first: Contender, metric: Metric) -> str:
    """Means over different seeds cannot be compared, so the first's is then taken again, over the other's seeds."""
    gap = one.gaps[metric.name]
    own, others = (by_seed(each.runs_in(results), metric.name).dropna() for each in (one, first))
    if one is first or not math.isfinite(gap.mean) or not own.index.isin(others.index).all():
        return ""
    base = others[own.index].mean()
    text = "same" if gap.verdict == "equal" else ratio_text(gap.mean / base) if base > 0 else signed(gap.mean - base)
    return text + f" of {number(base)} on these seeds" * (len(own) < len(others))


def paired_text(gap: Gap) -> str:
    if gap.verdict == "equal" or gap.is_shifted or not math.isfinite(gap.low + gap.high):
        return gap_text(gap)
    return f"{gap_text(gap)} ({gap_text(replace(gap, value=gap.low))} to {gap_text(replace(gap, value=gap.high))})"


def ranking_rows(results: Results, verdict: Verdict) -> list[list[str]]:
    """As plain text, with a header."""
    if not verdict.metrics:
        return [["contender", "decision"]]
    ranked = verdict.metrics[0].name
    return [["contender", "decision", "gap, seed by seed", *(metric.label for metric in verdict.metrics)],
            *([", ".join(filter(None, [one.name, stratum.title])), one.decision,
               paired_text(one.gaps[ranked]) * (one is not stratum.contenders[0]),
               *(number(one.gaps[metric.name].mean) for metric in verdict.metrics)]
              for stratum in verdict.strata for one in stratum.contenders)]


def ranking_html(results: Results, stratum: Stratum, metrics: Sequence[Metric]) -> str:
    first, rows = stratum.contenders[0], []
    for one in stratum.contenders:
        paired = one.gaps[metrics[0].name]
        estimate, _, interval = paired_text(paired).partition(" ") if one is not first else (" ", "", "")
        rows.append(f'<tr class="{one.decision}">'
                    + text_cell(f"{one.rank}. " * bool(one.rank) + one.name, before=swatch(one.runs_in(results)),
                                note=": ".join(filter(None, [one.decision, "; ".join(one.reasons)])))
                    + number_cell(paired.value, interval.strip("()"), text=estimate)
                    + "".join(number_cell(one.gaps[metric.name].mean, gap_of_means(results, one, first, metric))
                              for metric in metrics) + "</tr>")
    return table('class="ranking"', [
        heading("contender"), heading("gap, seed by seed", f"in {metrics[0].words}", kind="number"),
        *(heading(metric.words, f"mean, {metric.unit}".strip(", "), metric.help, "number")
          for metric in metrics)], rows)


def maps_html(verdict: Verdict) -> str:
    names, ranked = dict.fromkeys(one.name for each in verdict.maps for one in each.contenders), verdict.metrics[0]
    rows = []
    for each in verdict.maps:
        there = {one.name: one for one in each.contenders}
        rows.append(f"<tr>{text_cell(each.title)}" + "".join(
            number_cell(there[name].gaps[ranked.name].mean, there[name].decision) if name in there
            else number_cell(math.nan) for name in names) + "</tr>")
    return table('id="maps"', [heading("map"), *(heading(name, ranked.label, kind="number") for name in names)], rows)


def order_cell(results: Results, order: Order, name: str) -> str:
    if name not in order.runs:
        return number_cell(math.nan, "not run")
    run = order.runs[name]
    notes = list(results.records[run["run_id"]].get("unmet", []))
    if run.get("arrived", math.inf) < run.get("survivors", 0):
        notes.append(f"{run['survivors'] - run['arrived']:,.0f} did not arrive")
    return number_cell(order.values[name], "; ".join(notes))


def orders_html(results: Results, orders: Sequence[Order], replayed: Sequence[Order], label: str) -> str:
    """Those that can be watched come first."""
    places = {id(order): place for place, order in enumerate(replayed)}
    names = dict.fromkeys(name for order in orders for name in order.runs)
    rows = []
    for order in sorted(orders, key=lambda order: places.get(id(order), len(places)))[:MOST_ORDERS]:
        watch = f'<button type="button" class="watch" value="{places[id(order)]}">Watch</button>' \
            if id(order) in places else ""
        known = [value for value in order.values.values() if math.isfinite(value)]
        spread = max(known) / min(known) if len(known) > 1 and min(known) > 0 else math.nan
        rows.append("<tr>" + text_cell(order.title(results), ", ".join(order.reasons), watch)
                    + "".join(order_cell(results, order, name) for name in names)
                    + number_cell(spread, text=ratio_text(spread) if math.isfinite(spread) else "") * (len(names) > 1)
                    + number_cell(order.first.get("units", math.nan)) + "</tr>")
    return table('id="orders"', [heading("order"), *(heading(name, label, kind="number") for name in names),
                                 heading("widest gap", kind="number") * (len(names) > 1),
                                 heading("units", kind="number")], rows)


def figures_html(results: Results) -> str:
    """A row for each variant. Metrics beyond the headline ones are there too, hidden at first."""
    first = dict.fromkeys(defined(results, ("arrived",)) + headline_metrics(results))
    kinds = {metric: "number" if metric in first else "number more"
             for metric in [*first, *defined(results, tuple(results.metrics))]}
    rows = []
    for runs in results.variants():
        variant = replace(results, runs=runs)
        cells = [text_cell(results.label(runs.iloc[0]), before=swatch(variant)), number_cell(len(runs))]
        for metric, kind in kinds.items():
            value = mean_of(variant, metric.name)
            notes = [f"± {number(value.margin, 2)}"] * (value.margin > 0)
            notes += [f"({value.count} of {len(runs)})"] * (0 < value.count < len(runs))
            cells.append(number_cell(value.mean, " ".join(notes), kind))
        rows.append(f"<tr>{''.join(cells)}</tr>")
    return table('id="figures"', [heading("variant"), heading("runs", kind="number"), *(
        heading(metric.words, metric.unit, metric.help, kind) for metric, kind in kinds.items())], rows)
