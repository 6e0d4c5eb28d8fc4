"""One HTML file that needs nothing else: the decision, each map and order, replays, and then the rest."""

import base64
import hashlib
import io
import json
import tempfile
from collections.abc import Callable, Iterable, Sequence
from html import escape
from itertools import chain
from pathlib import Path
from string import Template

from matplotlib.figure import Figure
from PIL import Image

from ..arguments import FilePath
from ..errors import printable
from ..results import Results, load_results
from ..verdict import Verdict, verdict_or_reason
from .headlines import all_arrived
from .orders import orders_of, traces_of_orders, worth_watching
from .replay import pack_replay
from .report_tables import MOST_ORDERS, figures_html, maps_html, orders_html, ranking_html
from .selection import Named, difference_charts, fitting_charts, fitting_maps
from .style import PAGE_OPTIONS, save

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


def pictures_html(draw: Callable[[], Iterable[Named]]) -> str:
    """Each picture twice, since panels side by side cannot be read on a phone."""
    try:
        PAGE_OPTIONS.narrow = True
        narrow = [png_address(figure) for _, figure in draw()]
    finally:
        PAGE_OPTIONS.narrow = False
    return "\n".join(f'<picture><source media="(max-width: 700px)" srcset="{small}"><img id="plot-{name}" '
                     f'alt="{escape(figure.get_label())}" src="{png_address(figure)}"></picture>'
                     for (name, figure), small in zip(draw(), narrow))


def cautions(whole: Results, shown: Results) -> list[str]:
    """What the reader must know before trusting any figure."""
    runs, lines = whole.runs, []
    if whole.document.get("complete") is False:
        lines.append("This sweep is unfinished, or one shard of several; the figures cover the runs here.")
    if whole.failed:
        lines.append(f"Failed and left out: {len(whole.failed)} of {len(whole.document['runs'])} runs.")
    if len(shown.runs) < len(runs):
        lines.append(f"The decision and the maps cover all {len(runs):,} runs. What follows them covers the "
                     f"{len(shown.runs):,} that --where chose.")
    if not all_arrived(whole):
        lines.append(f"Not every unit arrived: {runs['arrived'].sum():,.0f} of {runs['survivors'].sum():,.0f} that "
                     f"lived did, and {(runs['arrived'] < runs['survivors']).sum()} of {len(runs)} runs fell short.")
    if runs["seed"].nunique() == 1:
        lines.append("From one seed, so any difference may be chance: muster sweep --seeds N gives intervals.")
    return lines


def list_html(lines: Iterable[str]) -> str:
    return "".join(f"<li>{escape(printable(line))}</li>" for line in lines)


def provenance(results: Results) -> list[str]:
    lines = [f"{part.capitalize()}: " + ", ".join(f"{name} {value}" for name, value in facts.items())
             for part in ("build", "machine") if isinstance(facts := results.document.get(part), dict)]
    return lines + [f"Run {run.get('run_id')}: {run.get('status')}. {run.get('error') or ''}"
                    for run in results.failed[:MOST_FAILURES_LISTED]]


def rankings_html(whole: Results, verdict: Verdict) -> str:
    """Each case has a verdict of its own."""
    return "\n".join(
        (f'<h3>{escape(stratum.title)}</h3><ul class="lines">{list_html(stratum.lines)}</ul>' if stratum.title else "")
        + ranking_html(whole, stratum, verdict.metrics) for stratum in verdict.strata)


def report_html(results: Results, plugins: Sequence[FilePath] = ()) -> str:
    whole, verdict = load_results(results.folder), verdict_or_reason(results)
    script = "\n".join(map(page_part, ("table.js", "tracks.js", "stage.js", "camera.js", "player.js")))
    answer, *details = verdict.lines or ["Nothing competes here, so there is no ranking."]
    orders = orders_of(results, verdict)
    wanted = worth_watching(results, orders)
    with tempfile.TemporaryDirectory() as scratch:
        traces, obstacle = traces_of_orders(whole, wanted, Path(scratch), plugins)
        replayed = [(order, own) for order, own in zip(wanted, traces) if own]
        replay = pack_replay([(": ".join(filter(None, [order.title(whole), ", ".join(order.reasons)])), own)
                              for order, own in replayed])
        plots = pictures_html(lambda: chain(difference_charts(results, verdict), fitting_charts(results),
                                            fitting_maps(results, replayed[0][1] if replayed else [])))
    return Template(page_part("report.html")).substitute(
        title=escape(results.name),
        subtitle=escape(printable(f"Varies {', '.join(whole.keys)}. " * bool(whole.keys)
                                  + f"Runs: {len(whole.document['runs']):,}.")),
        answer=escape(printable(answer)),
        details=list_html(details),
        cautions=list_html(cautions(whole, results)),
        rankings=rankings_html(whole, verdict),
        method=escape(printable(verdict.method)) * bool(verdict.lines),
        maps=f"<h2>By map</h2>{maps_html(verdict)}" if len(verdict.maps) > max(1, len(verdict.strata)) else "",
        orders=orders_html(whole, orders, [order for order, _ in replayed],
                           verdict.metrics[0].label if verdict.metrics else "settle tick"),
        orders_note=f"The first {MOST_ORDERS:,} of {len(orders):,}. " * (len(orders) > MOST_ORDERS)
        + "To watch any other: muster-plot report DIR --where seed=N" * (len(replayed) < len(orders)),
        replay_lead=escape(printable(f"Some runs cannot be repeated; --trace would have kept them. {obstacle}"
                                     * bool(obstacle))),
        replay_state="Loading the replay…" * bool(replayed),
        figures=figures_html(results),
        plots=plots,
        provenance=list_html(provenance(results)),
        # No "<" may reach the page: a name could end the script element with it.
        replay=json.dumps(replay, separators=(",", ":")).replace("<", "\\u003c"),
        style=page_part("report.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
