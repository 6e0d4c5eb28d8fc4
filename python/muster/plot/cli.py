"""The muster-plot command line."""

import argparse
import math
import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ..commands import exit_code
from ..errors import did_you_mean, printable
from . import commands
from .map_panels import Region, Zoom
from .style import styled

EXAMPLES = """examples:
  muster-plot results/door                             every fitting plot, into results/door/plots
  muster-plot report results/door                      results/door/report.html
  muster-plot trails results/door --zoom formation --where assignment.algorithm=greedy
  muster-plot metrics results/sizes --x groups.army.count --metric settle_tick --out settle.pdf
  muster-plot map my.map --out my.png"""


def parse_where(text: str) -> tuple[str, str]:
    key, equals, values = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f'"{text}" is not KEY=VALUE')
    return key, values


def parse_out(text: str) -> Path:
    if not text:
        raise argparse.ArgumentTypeError("has no value; name a file or a folder, or leave it out")
    return Path(text)


def parse_zoom(text: str) -> Zoom:
    if text in ("fit", "formation", "map"):
        return text
    try:
        x, y, width, height = map(float, text.split(","))
        if width > 0 and height > 0 and math.isfinite(x + y + width + height):
            return Region(x, y, width, height)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f'"{text}" is not fit, formation, map or X,Y,WIDTH,HEIGHT with a size above 0')


def parse_ticks(text: str) -> tuple[float, float]:
    try:
        first, last = text.split(":")
        return int(first or 0), int(last) if last else math.inf
    except ValueError:
        raise argparse.ArgumentTypeError(f'"{text}" is not FIRST:LAST, such as 100:400 or 100:') from None


def parse_size(text: str) -> tuple[float, float]:
    match = re.fullmatch(r"(\d+\.?\d*)[x×,](\d+\.?\d*)(in|cm|mm)?", text)
    if match:
        width, height = (float(side) / {"cm": 2.54, "mm": 25.4}.get(match[3], 1) for side in match.groups()[:2])
        if 1 <= min(width, height) and max(width, height) <= 40:
            return width, height
    raise argparse.ArgumentTypeError(f'"{text}" is not WIDTHxHEIGHT from 1 to 40 inches, such as 7x3 or 18x8cm')


def whole_number(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not text.isdecimal() or not least <= int(text) <= most:
            raise argparse.ArgumentTypeError(f'"{text}" is not a whole number from {least} to {most}')
        return int(text)
    return parse


OPTIONS: dict[str, dict[str, Any]] = {
    "out": {"type": parse_out, "metavar": "PATH", "help": "a folder, or a file if one is written (default: in DIR)"},
    "where": {"type": parse_where, "action": "append", "default": [], "metavar": "KEY=A,B",
              "help": "only these values of a varied key, of seed or of run_id; repeatable"},
    "format": {"choices": ["png", "svg", "pdf", "both"], "default": "png",
               "help": "both is png and svg (default: %(default)s)"},
    "size": {"type": parse_size, "metavar": "WxH", "help": "in inches, or with cm or mm after it"},
    "dpi": {"type": whole_number(30, 600), "metavar": "N", "help": "dots an inch (default: 120)"},
    "title": {"metavar": "TEXT", "help": 'in place of the usual title; "" leaves out the caption too'},
    "metric": {"action": "append", "default": [], "metavar": "NAME", "help": "a metric to show; repeatable"},
    "x": {"metavar": "KEY", "help": "the varied key along the x axis"},
    "y": {"metavar": "KEY", "help": "the varied key along the y axis"},
    "by": {"metavar": "KEY", "help": "the varied key shown in colours (default: the algorithm)"},
    "time": {"metavar": "NAME", "help": "the time along the x axis, such as assignment_ms"},
    "zoom": {"type": parse_zoom, "default": "fit", "metavar": "VIEW",
             "help": "fit (the default), formation, map, or X,Y,WIDTH,HEIGHT in cells"},
    "ticks": {"type": parse_ticks, "default": (0, math.inf), "metavar": "FIRST:LAST", "help": "only these ticks"},
    "no-crossings": {"action": "store_true", "help": "do not mark crossings"},
    "plugin": {"action": "append", "default": [], "metavar": "FILE", "help": "to repeat runs that used it"},
    "frames": {"type": whole_number(2, 1000), "default": 80, "metavar": "N", "help": "(default: %(default)s)"},
    "count": {"type": whole_number(1, 1000), "default": 60, "metavar": "N",
              "help": "units in each shape, without DIR (default: %(default)s)"},
}

# Each command's function, help and options.
COMMANDS = (
    (commands.auto, "every plot that fits the varied keys and traces (the default)", "format"),
    (commands.report, "one offline HTML file: the decision, each order, replays and plots", "plugin"),
    (commands.differences, "each contender against the best, paired by seed, with intervals", "format metric"),
    (commands.metrics, "metrics against a varied key, by algorithm, with intervals", "format metric x by"),
    (commands.scaling, "growth on log-log axes, with fitted slopes", "format metric x by"),
    (commands.tradeoff, "time against quality", "format metric time"),
    (commands.heatmap, "a metric over two varied keys", "format metric x y"),
    (commands.compare, "the change in each metric from a baseline to a candidate", "format"),
    (commands.trails, "trails side by side, with crossings and units that did not arrive",
     "format zoom ticks no-crossings"),
    (commands.assignment, "the line from each unit to its slot", "format zoom no-crossings"),
    (commands.field, "flow-field arrows over distance contours", "format zoom"),
    (commands.density, "where the crowd spent its time", "format zoom ticks"),
    (commands.delay, "where on the map time was lost, in a bad order or that of --where", "format zoom plugin"),
    (commands.shapes, "a gallery of DIR's formations, or without DIR of all built-in shapes", "format count"),
    (commands.draw_map, "a map with coordinates, or a scenario with its spawns and goals", "format zoom"),
    (commands.gif, "an animation of traced runs", "zoom ticks frames"),
)


def name_of(action: Callable[[argparse.Namespace], None]) -> str:
    return action.__name__.removeprefix("draw_")


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="muster-plot", usage="muster-plot [COMMAND] DIR [options]", epilog=EXAMPLES,
                                     description="Plots and reports from muster's result folders.",
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", prog="muster-plot", required=True)
    for action, summary, options in COMMANDS:
        command = subparsers.add_parser(name_of(action), help=summary, description=summary)
        if action is commands.compare:
            command.add_argument("baseline", type=Path, metavar="BASELINE", help="the result folder to compare with")
        if action is commands.draw_map:
            command.add_argument("map", type=Path, metavar="MAP", help="a map file or a scenario")
            command.set_defaults(folder=None)
        else:
            folder = command.add_argument("folder", type=Path, metavar="DIR", help="a result folder that muster wrote")
            if action is commands.shapes:
                folder.nargs, folder.required = "?", False
            options += " where"
        for option in ("out", *options.replace("format", "format size dpi title").split()):
            command.add_argument(f"--{option}", **OPTIONS[option])
        command.set_defaults(action=action, ticks=OPTIONS["ticks"]["default"], plugin=[],
                             format="both" if action is commands.auto else "png")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    names = [name_of(action) for action, _, _ in COMMANDS]
    parser = build_parser()
    if words and words[0] not in (*names, "-h", "--help"):
        if not Path(words[0]).exists() and (hint := did_you_mean(words[0], names)):
            parser.error(f'"{printable(words[0])}" is neither a command nor a folder.{hint}')
        words.insert(0, "auto")
    args = parser.parse_args(words)
    return exit_code("muster-plot", lambda: draw(args))


def draw(args: argparse.Namespace) -> None:
    with styled(size=getattr(args, "size", None), dpi=getattr(args, "dpi", None), title=getattr(args, "title", None)):
        args.action(args)
