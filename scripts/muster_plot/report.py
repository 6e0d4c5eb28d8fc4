"""One HTML file that needs nothing else: the verdict, the ranking, a replay and the plots."""

import base64
import hashlib
import io
import json
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from html import escape
from itertools import chain
from pathlib import Path
from string import Template

from matplotlib.figure import Figure
from PIL import Image

from .differences import gap_text
from .errors import printable
from .headlines import all_arrived, defined, headline_metrics
from .replay import pack_replay
from .results import Metric, Results, level_text
from .selection import Named, difference_charts, fitting_charts, fitting_maps
from .stats import mean_of
from .style import PAGE_OPTIONS, colour_of, number, save
from .traces import Trace
from .verdict import Gap, Stratum, Verdict, most_different

PAGE = Path(__file__).parent / "page"
MOST_FAILURES_LISTED = 20


def page_part(name: str) -> str:
    return (PAGE / name).read_text(encoding="utf-8")


def compact_png(figure: Figure) -> bytes:
    """With a palette, which takes a third of the room."""
    full, small = io.BytesIO(), io.BytesIO()
    save(figure, full, "png")
    Image.open(full).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(small, "PNG")
    return small.getvalue()


def png_address(figure: Figure) -> str:
    return f"data:image/png;base64,{base64.b64encode(compact_png(figure)).decode()}"


def figures_html(draw: Callable[[], Iterable[Named]]) -> str:
    """Each picture twice, since panels side by side cannot be read on a phone."""
    try:
        PAGE_OPTIONS.narrow = True
        narrow = [png_address(figure) for _, figure in draw()]
    finally:
        PAGE_OPTIONS.narrow = False
    return "\n".join(f'<picture><source media="(max-width: 700px)" srcset="{small}"><img id="plot-{name}" '
                     f'alt="{escape(figure.get_label())}" src="{png_address(figure)}"></picture>'
                     for (name, figure), small in zip(draw(), narrow))


def gap_cell(gap: Gap, is_first: bool) -> str:
    note = "" if is_first else gap_text(gap) + ", within noise" * (gap.verdict == "within_noise")
    return f'<td class="number">{number(gap.mean)}<small>{note}</small></td>'


def ranking_html(stratum: Stratum, metrics: Sequence[Metric]) -> str:
    headings = "".join(f'<th scope="col" class="number" title="{escape(metric.help)}">{escape(metric.words)}'
                       f"<small>{escape(metric.unit)}</small></th>" for metric in metrics)
    rows = "\n".join(
        f'<tr class="{one.decision}"><td>{f"{one.rank}. " if one.rank else ""}{escape(one.name)}'
        f'<small>{escape(printable(": ".join(filter(None, [one.decision, "; ".join(one.reasons)]))))}</small></td>'
        + "".join(gap_cell(one.gaps[metric.name], index == 0) for metric in metrics) + "</tr>"
        for index, one in enumerate(stratum.contenders))
    return (f"<h3>{escape(stratum.title)}</h3>" * bool(stratum.title) + '<div class="scroll"><table class="ranking">'
            f'<thead><tr><th scope="col">contender<small></small></th>{headings}</tr></thead>\n'
            f"<tbody>\n{rows}\n</tbody></table></div>")


def cautions(results: Results) -> list[str]:
    """What the reader must know before trusting any figure."""
    runs, all_runs, lines = results.runs, results.document["runs"], []
    if results.document.get("complete") is False:
        lines.append("This sweep is unfinished, or one shard of several; the figures cover the runs here.")
    if results.failed:
        lines.append(f"Failed and left out: {len(results.failed)} of {len(all_runs)} runs.")
    if len(runs) + len(results.failed) < len(all_runs):
        lines.append("The verdict and the ranking cover the whole sweep; --where narrows the rest.")
    if not all_arrived(results):
        lines.append(f"Not every unit arrived: {runs['arrived'].sum():,.0f} of {runs['survivors'].sum():,.0f} did, and "
                     f"{(runs['arrived'] < runs['survivors']).sum()} of {len(runs)} runs fell short.")
    if runs["seed"].nunique() == 1:
        lines.append("From one seed, so any difference may be chance: muster sweep --seeds N gives intervals.")
    return lines


def replay_lead(results: Results, verdict: Verdict, traces: Sequence[Trace]) -> str:
    """Which order is shown, and how to see a more telling one."""
    widest = most_different(results, verdict)
    seed = level_text(widest[0].runs["seed"].iloc[0]) if widest else ""
    differ = f"the contenders differ most in {verdict.metrics[0].words}" if widest else ""
    if not traces:
        return "No run was traced. For a replay, run muster again with --trace." + (
            f" On seed {seed} {differ}: --vary seed={seed} in place of --seeds runs only that." if widest else "")
    shown = level_text(traces[0].run["seed"])
    if not widest or results.runs["seed"].nunique() == 1:
        return f"Seed {shown}."
    return f"Seed {seed}, where {differ}." if shown == seed else f"Seed {shown}. On seed {seed}, not traced, {differ}."


def heading_cell(text: str, unit: str = "", note: str = "", kind: str = "") -> str:
    return (f'<th scope="col" class="{kind}" title="{escape(note)}"><button type="button">{escape(text)}'
            f"<small>{escape(unit)}</small></button></th>")


def table_html(results: Results) -> str:
    """A row for each variant. Metrics beyond the headline ones are there too, hidden at first."""
    first = dict.fromkeys(defined(results, ("arrived",)) + headline_metrics(results))
    kinds: dict[Metric, str] = {metric: "number" if metric in first else "number more"
                                for metric in [*first, *defined(results, tuple(results.metrics))]}
    headings = [heading_cell(printable(key)) for key in results.keys] + [heading_cell("runs", kind="number")]
    headings += [heading_cell(metric.words, metric.unit, metric.help, kind) for metric, kind in kinds.items()]
    rows = []
    for runs in results.variants():
        cells = []
        for key in results.keys:
            level = runs[key].iloc[0]
            swatch = f'<i style="background:{colour_of(level, results.levels(key).index(level))}"></i>' \
                if key == results.series else ""
            text = escape(level_text(level))
            cells.append(f'<td data-value="{text}">{swatch}{text}</td>')
        cells.append(f'<td class="number" data-value="{len(runs)}">{len(runs)}</td>')
        for metric, kind in kinds.items():
            value = mean_of(replace(results, runs=runs), metric.name)
            notes = [f"± {number(value.margin, 2)}"] * (value.margin > 0)
            notes += [f"({value.count} of {len(runs)})"] * (0 < value.count < len(runs))
            cells.append(f'<td class="{kind}" data-value="{value.mean if math.isfinite(value.mean) else ""}">'
                         f'{number(value.mean)}<small>{" ".join(notes)}</small></td>')
        rows.append(f"<tr>{''.join(cells)}</tr>")
    return f"<thead><tr>{''.join(headings)}</tr></thead>\n<tbody>\n" + "\n".join(rows) + "\n</tbody>"


def list_html(lines: Iterable[str]) -> str:
    return "".join(f"<li>{escape(printable(line))}</li>" for line in lines)


def provenance(results: Results) -> list[str]:
    lines = [f"{part.capitalize()}: " + ", ".join(f"{name} {value}" for name, value in facts.items())
             for part in ("build", "machine") if isinstance(facts := results.document.get(part), dict)]
    return lines + [f"Run {run.get('run_id')}: {run.get('status')}. {run.get('error') or ''}"
                    for run in results.failed[:MOST_FAILURES_LISTED]]


def report_html(results: Results, verdict: Verdict, traces: Sequence[Trace]) -> str:
    script = "\n".join(map(page_part, ("table.js", "tracks.js", "stage.js", "player.js")))
    varied = f"Varies {', '.join(results.keys)}. " if results.keys else ""
    answer, *details = verdict.lines or ["Nothing competes here, so there is no ranking."]
    return Template(page_part("report.html")).substitute(
        title=escape(results.name),
        subtitle=escape(printable(f"{varied}Runs: {len(results.document['runs']):,}.")),
        answer=escape(printable(answer)),
        details=list_html(details),
        cautions=list_html(cautions(results)),
        rankings="\n".join(ranking_html(stratum, verdict.metrics) for stratum in verdict.strata),
        method=escape(printable(verdict.method)) * bool(verdict.lines),
        differences=figures_html(lambda: difference_charts(results, verdict)),
        replay_lead=escape(replay_lead(results, verdict, traces)),
        replay_state="Loading the replay…" * bool(traces),
        table=table_html(results),
        plots=figures_html(lambda: chain(fitting_charts(results), fitting_maps(results, traces))),
        provenance=list_html(provenance(results)),
        # No "<" may reach the page: a name could end the script element with it.
        replay=json.dumps(pack_replay(traces) if traces else None).replace("<", "\\u003c"),
        style=page_part("report.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
