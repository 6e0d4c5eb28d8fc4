"""What the experiments return."""

import tempfile
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from . import tables
from .arguments import FilePath
from .errors import InputError, printable
from .own_files import publish
from .plot.orders import telling_traces
from .plot.report_tables import ranking_rows
from .plot.report_page import report_html
from .plot.selection import difference_charts, fitting_charts, fitting_maps
from .plot.style import styled
from .results import load_results
from .traces import Trace, explained, read_table
from .verdict import ranked_summary, verdict_or_reason


class Result:
    """A result folder, and a path to it wherever one is taken."""

    def __init__(self, folder: Path, plugins: Sequence[FilePath] = ()) -> None:
        self._results = load_results(folder.absolute())
        self.folder = self._results.folder
        self.plugins = list(plugins)

    def __fspath__(self) -> str:
        return str(self.folder)

    @cached_property
    def _summary(self) -> dict[str, Any]:
        return ranked_summary(self.folder)

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A row for each: its id, varied keys, seed, map if it drew one, status and metrics."""
        return pd.DataFrame([{"run_id": run["run_id"], **run["params"], "seed": run["seed"],
                              **({"map": drawn} if (drawn := run.get("drawn", {}).get("map")) else {}),
                              "status": run["status"], **{name: float("nan") if value is None else value
                                                          for name, value in (run.get("metrics") or {}).items()}}
                             for run in self._results.document["runs"]])

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """A row for each contender, best first: its means, and its gap to the first in the ranked metric."""
        ranked = self._summary["verdict"]["metric"]
        return pd.DataFrame([{**{name: entry[name] for name in ("name", "rank", "decision", "seeds")},
                              **entry["params"], **{name: one["mean"] for name, one in entry["metrics"].items()},
                              **{name: entry["metrics"][ranked][name]
                                 for name in ("ratio", "difference", "ci_low", "ci_high")},
                              "reasons": "; ".join(entry["reasons"])} for entry in self._summary["ranking"]])

    @property
    def verdict(self) -> str:
        return "\n".join(self._summary["verdict"]["lines"]) or "Nothing competes here."

    @property
    def decided(self) -> bool:
        return bool(self._summary["verdict"]["decided"])

    @property
    def choice(self) -> str | None:
        """The contender to ship, if that is known."""
        choice: str | None = self._summary["verdict"]["choice"]
        return choice

    def _rows(self) -> list[list[str]]:
        return ranking_rows(self._results, verdict_or_reason(self._results))

    def to_latex(self) -> str:
        return tables.latex(self._rows(), 2)

    def to_markdown(self) -> str:
        return tables.markdown(self._rows(), 2)

    def __repr__(self) -> str:
        return self.verdict

    def _repr_html_(self) -> str:
        answer, *details = map(tables.text_html, self.verdict.splitlines())
        return f"<p><b>{answer}</b></p><p>{'<br>'.join(details)}</p>{tables.html(self._rows())}"

    def figures(self) -> dict[str, Figure]:
        """Those that `muster-plot DIR` draws, by name."""
        verdict = verdict_or_reason(self._results)
        with styled():
            figures = dict([*difference_charts(self._results, verdict), *fitting_charts(self._results),
                            *fitting_maps(self._results, telling_traces(self._results, verdict))])
            for figure in figures.values():
                figure.draw_without_rendering()  # Ticks take their style when they are first drawn.
        return figures

    def report(self, path: FilePath | None = None) -> Path:
        """Write the HTML report, by default into the folder."""
        with styled():
            page = report_html(self._results, self.plugins)
        publish(target := Path(path or self.folder / "report.html"), page.encode(), home=self.folder)
        return target

    def trajectories(self, run_id: str | None = None) -> pd.DataFrame:
        """Rows of run_id, tick, unit, x and y: of that run, or else of all. Runs that have no trace are repeated."""
        runs = self._results.runs
        chosen = runs if run_id is None else runs[runs["run_id"] == run_id]
        if chosen.empty:
            raise InputError(f'run_id: "{run_id}" is no finished run of {self.folder}; see the column of that name')
        parts = []
        for _, run in chosen.iterrows():
            with tempfile.TemporaryDirectory() as scratch:
                if not (trace := Trace(self._results, run)).folder.is_dir():
                    trace = explained(self._results, run, Path(scratch), self.plugins)
                parts.append(read_table(trace.folder / "trajectory.csv", None, float_precision="round_trip"))
            parts[-1].insert(0, "run_id", run["run_id"])
        return pd.concat(parts, ignore_index=True)


class Gate:
    """True if the candidate passed."""

    def __init__(self, document: dict[str, Any], text: str) -> None:
        self.document, self.verdict = document, text
        self.passed: bool = document["passed"]
        self.inconclusive: bool = document["inconclusive"]
        self.checks = pd.DataFrame(document["checks"])

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return self.verdict


class Explanation:
    """`delay` is what the mean unit of the run lost, in seconds, and `parts` are its causes."""

    def __init__(self, document: dict[str, Any]) -> None:
        self.document = document
        self.run_id: str = document["run_id"]
        self.delay: float = document["delay"]
        self.parts = pd.Series(document["parts"])
        self.worst_runs, self.places, self.latest_units = (
            pd.DataFrame(document[name]) for name in ("worst_runs", "places", "latest_units"))

    def __repr__(self) -> str:
        return f"In {printable(self.run_id)} the mean unit lost {self.delay:.2f} s:\n{self.parts.round(2).to_string()}"
