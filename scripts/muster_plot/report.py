"""One HTML file that needs nothing else: the verdict, a table, the plots and a replay."""

import base64
import hashlib
import io
import json
import math
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from string import Template

from matplotlib.figure import Figure
from PIL import Image

from .errors import printable
from .headlines import defined, headline_metrics
from .replay import pack_replay
from .results import Metric, Results, level_text
from .selection import fitting_charts, fitting_maps
from .stats import estimate
from .style import colour_of, number, save
from .traces import Trace
from .verdict import verdict, verdict_method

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


def figures_html(figures: Iterable[tuple[str, Figure]]) -> str:
    return "\n".join(f'<img id="plot-{name}" alt="{escape(figure.get_label())}" '
                     f'src="data:image/png;base64,{base64.b64encode(compact_png(figure)).decode()}">'
                     for name, figure in figures)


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
            value = estimate(runs[metric.name])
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


def report_html(results: Results, traces: Sequence[Trace]) -> str:
    script = "\n".join(map(page_part, ("table.js", "tracks.js", "stage.js", "player.js")))
    compared = f"Compares {', '.join(results.keys)}. " if results.keys else ""
    return Template(page_part("report.html")).substitute(
        title=escape(results.name),
        subtitle=escape(printable(f"{compared}Runs: {len(results.document['runs']):,}.")),
        verdict=list_html(verdict(results)),
        method=escape(printable(verdict_method(results))),
        table=table_html(results),
        plots=figures_html(fitting_charts(results)) + figures_html(fitting_maps(results, traces)),
        provenance=list_html(provenance(results)),
        # No "<" may reach the page: a name could end the script element with it.
        replay=json.dumps(pack_replay(traces) if traces else None).replace("<", "\\u003c"),
        style=page_part("report.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
