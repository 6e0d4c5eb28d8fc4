"""What each muster-plot command does."""

import io
import re
import shlex
import sys
import tempfile
from argparse import Namespace
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from matplotlib.figure import Figure

from ..errors import InputError, printable
from ..own_files import is_own, publish
from ..results import Metric, Results, load_results
from ..traces import Trace, choose_traces
from ..verdict import load_verdict, verdict_or_reason
from . import charts, gallery, ground_plots, overview, tradeoffs, trail_plots
from .animation import animated_gif
from .headlines import TIMES, defined, headline_metrics
from .orders import orders_of, telling_traces, traces_of_orders
from .report_page import report_html
from .selection import SIZE_KEYS, Named, difference_charts, file_stem, fitting_charts, fitting_maps
from .style import save

PICTURE_ENDINGS = (".png", ".svg", ".pdf")


def results_of(args: Namespace, folder: Path | None = None) -> Results:
    results = load_results(folder or args.folder)
    for key, text in args.where:
        results = results.where(key, text)
    return results


def traces_of(args: Namespace) -> list[Trace]:
    # Labels and colours come from the whole folder, so that --where changes neither.
    whole = load_results(args.folder)
    return [replace(trace, results=whole, window=args.ticks) for trace in choose_traces(results_of(args))]


def metrics_of(args: Namespace, results: Results, default: list[Metric]) -> list[Metric]:
    metrics = [results.metric(name) for names in args.metric for name in names.split(",")] or default
    if not metrics:
        raise InputError(f"{results.folder} has none of the usual metrics. Name one with --metric.")
    return metrics


def key_of(named: str | None, results: Results, candidates: Iterable[str], example: str) -> str:
    key = results.require_key(named) if named else next(iter(candidates), "")
    if not key:
        raise InputError(f"{results.folder} does not vary a key to plot along. "
                         f"Produce one with, say: muster sweep SCENARIO --vary {example}")
    return key


def series_key(args: Namespace, results: Results, along: str | None) -> str | None:
    key = results.require_key(args.by) if args.by else results.series
    return None if key == along else key


def looks_like_file(path: Path) -> bool:
    return bool(re.fullmatch(r"\.[A-Za-z]{2,4}", path.suffix)) and not path.is_dir()


def target_of(args: Namespace, name: str, suffixes: tuple[str, ...], default: Path) -> Path:
    """--out is the file if it has one of `suffixes`; otherwise it, or `default`, is the folder."""
    out: Path = args.out or default
    if args.out and out.suffix.lower() not in suffixes and looks_like_file(out):
        raise InputError(f"--out {out}: this command cannot write {out.suffix}. End the name with "
                         f"{' or '.join(suffixes)}, or, for a folder of that name, make it first.")
    return out if out.suffix.lower() in suffixes else out / name


def write(args: Namespace, path: Path, content: bytes) -> None:
    publish(path, content, home=args.folder, inputs=[args.map] if "map" in args else [])
    print(printable(path), flush=True)


def write_figures(args: Namespace, figures: Iterable[Named]) -> None:
    default = args.folder / "plots" if args.folder else Path()
    for name, figure in figures:
        kinds = ("png", "svg") if args.format == "both" else (args.format,)
        for path in dict.fromkeys(target_of(args, f"{name}.{kind}", PICTURE_ENDINGS, default) for kind in kinds):
            save(figure, picture := io.BytesIO(), path.suffix[1:].lower())
            figure.set_layout_engine("none")
            write(args, path, picture.getvalue())


def write_figure(args: Namespace, figure: Figure, *details: str) -> None:
    write_figures(args, [(file_stem(args.command, *details), figure)])


def auto(args: Namespace) -> None:
    if args.out and looks_like_file(args.out):
        raise InputError(f"--out {args.out} is one file, but several are written. Give a folder, or name a command.")
    results = results_of(args)
    verdict = verdict_or_reason(results)
    write_figures(args, difference_charts(results, verdict))
    write_figures(args, fitting_charts(results))
    if traces := telling_traces(results, verdict):
        write_figures(args, fitting_maps(results, traces))
        write(args, target_of(args, "replay.gif", (), args.folder / "plots"), animated_gif(traces))
    else:
        print("muster-plot: no traces, so no trails, density or animation. Run muster with --trace for those.",
              file=sys.stderr)


def report(args: Namespace) -> None:
    results = results_of(args)
    path = target_of(args, "report.html", (".html", ".htm"), args.folder)
    write(args, path, report_html(results, args.plugin).encode())


def differences(args: Namespace) -> None:
    results = results_of(args)
    verdict = load_verdict(results)
    if not verdict.strata:
        raise InputError(f"nothing competes in {results.folder}. Produce a ranking with: "
                         "muster sweep SCENARIO --vary KEY=A,B --compare KEY")
    shown = metrics_of(args, results, verdict.metrics)
    if unranked := [metric.name for metric in shown if metric not in verdict.metrics]:
        raise InputError(f"{results.folder} is not ranked by {unranked[0]}. Rank it anew with: muster merge "
                         f"{shlex.quote(str(results.folder))} --minimize {unranked[0]} --out results/ranked")
    if len(verdict.strata) > 1 and args.out and looks_like_file(args.out):
        raise InputError(f"--out {args.out} is one file, but each stratum gets its own. Give a folder, or pick one: "
                         + " ".join(f"--where {shlex.quote(one)}" for one in verdict.strata[0].title.split(", ")))
    write_figures(args, difference_charts(results, replace(verdict, metrics=shown)))


def metrics(args: Namespace) -> None:
    results = results_of(args)
    shown = metrics_of(args, results, headline_metrics(results))
    key = results.require_key(args.x) if args.x else next((key for key in results.axes if key != args.by), "")
    by = series_key(args, results, key)
    if key:
        write_figure(args, charts.against_figure(results, key, shown, by), key)
    else:
        write_figure(args, charts.bars_figure(results, shown, by))


def scaling(args: Namespace) -> None:
    results = results_of(args)
    numeric = sorted(filter(results.is_numeric, results.keys), key=lambda key: not key.endswith(SIZE_KEYS))
    key = key_of(args.x, results, numeric, "groups.0.count=10,100,1000")
    shown = metrics_of(args, results, defined(results, TIMES))
    write_figure(args, charts.scaling_figure(results, key, shown, series_key(args, results, key)), key)


def tradeoff(args: Namespace) -> None:
    results = results_of(args)
    headlines = headline_metrics(results)
    time = results.metric(args.time or next((metric.name for metric in headlines if metric.measured), TIMES[0]))
    qualities = metrics_of(args, results, [metric for metric in headlines if not metric.measured][:3])
    write_figure(args, tradeoffs.tradeoff_figure(results, time, qualities))


def heatmap(args: Namespace) -> None:
    results = results_of(args)
    keys, example = results.axes + results.keys, "formation.shape=grid,star --vary groups.0.count=50,200"
    across = key_of(args.x, results, (key for key in keys if key != args.y), example)
    down = key_of(args.y, results, (key for key in keys if key != across), example)
    shown = metrics_of(args, results, headline_metrics(results)[:1])
    if len(shown) > 1 and args.out and looks_like_file(args.out):
        raise InputError(f"--out {args.out} is one file, but each metric gets its own. Give a folder.")
    for metric in shown:
        write_figure(args, tradeoffs.heatmap_figure(results, across, down, metric), metric.name)


def compare(args: Namespace) -> None:
    write_figure(args, tradeoffs.comparison_figure(results_of(args, args.baseline), results_of(args)))


def trails(args: Namespace) -> None:
    write_figure(args, trail_plots.trails_figure(traces_of(args), args.zoom, not args.no_crossings))


def assignment(args: Namespace) -> None:
    write_figure(args, trail_plots.assignment_figure(traces_of(args), args.zoom, not args.no_crossings))


def field(args: Namespace) -> None:
    write_figure(args, ground_plots.field_figure(traces_of(args), args.zoom))


def density(args: Namespace) -> None:
    write_figure(args, ground_plots.density_figure(traces_of(args), args.zoom))


def delay(args: Namespace) -> None:
    results = results_of(args)
    orders = orders_of(results, verdict_or_reason(results))
    worst = [order for order in orders if any(reason.startswith("worst") for reason in order.reasons)] or orders
    with tempfile.TemporaryDirectory() as scratch:
        (traces,), obstacle = traces_of_orders(load_results(args.folder), [max(worst, key=lambda one: one.spread)],
                                               Path(scratch), args.plugin)
        if obstacle:
            raise InputError(obstacle)
        write_figure(args, ground_plots.delay_figure(traces, args.zoom))


def shapes(args: Namespace) -> None:
    write_figure(args, gallery.gallery_of_results(results_of(args)) if args.folder else
                 gallery.gallery_of_shapes(args.count))


def draw_map(args: Namespace) -> None:
    # A picture that would take the map's own name, or that of a ROS map's image, is called NAME-map.
    name = file_stem(args.map.stem)
    taken = target_of(args, f"{name}.png", PICTURE_ENDINGS, Path())
    if taken.exists() and args.format in ("png", "both") and (not is_own(taken) or taken == args.map):
        name += "-map"
    write_figures(args, [(name, overview.overview_figure(args.map, args.zoom))])


def gif(args: Namespace) -> None:
    traces = traces_of(args)
    path = target_of(args, "replay.gif", (".gif",), args.folder / "plots")
    write(args, path, animated_gif(traces, args.zoom, args.frames))
