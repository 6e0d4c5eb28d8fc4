"""Runs the study's sweeps and keeps what it publishes of them."""

import json
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from muster_plot.program import run_muster
from muster_plot.report import compact_png
from muster_plot.results import Results, load_results
from muster_plot.stats import estimate

QUICK_SEEDS = 3
QUICK_UNITS = 40
COUNT = "groups.army.count"


@dataclass(frozen=True)
class Workbench:
    scenarios: Path
    raw: Path  # muster's own result folders
    out: Path
    jobs: int
    quick: bool

    def scenario(self, name: str) -> dict[str, Any]:
        scenario: dict[str, Any] = json.loads((self.scenarios / f"{name}.json").read_text(encoding="utf-8"))
        if self.quick:
            army, sweep = scenario["groups"][0], scenario["sweep"]
            army["count"], sweep["seeds"] = min(army["count"], QUICK_UNITS), QUICK_SEEDS
            if COUNT in sweep["vary"]:
                sweep["vary"][COUNT] = [count for count in sweep["vary"][COUNT] if count <= QUICK_UNITS]
        return scenario

    def sweep(self, name: str, traced: bool = False) -> Results:
        """All seeds; or, if `traced`, the first."""
        folder = self.raw / (f"{name}-traced" if traced else name)
        print(f"study: {folder.name}", file=sys.stderr, flush=True)
        path = self.raw / f"{name}.json"
        path.write_text(json.dumps(self.scenario(name)), encoding="utf-8")
        run_muster("sweep", path, "--jobs", self.jobs, "--out", folder, "--force",
                   *(["--seeds", 1, "--trace"] if traced else []))
        return load_results(folder)

    def picture(self, name: str, figure: Figure) -> str:
        """Save it, and return the Markdown that shows it."""
        (self.out / f"{name}.png").write_bytes(compact_png(figure))
        return f"![{figure.get_label().split('. ')[0]}]({name}.png)"

    def summary(self, results: Results, metrics: Sequence[str]) -> str:
        """Save each variant's means and intervals, and return the Markdown that says where."""
        rows = []
        for runs in results.variants():
            for name in dict.fromkeys(["arrived", *metrics]):
                value = estimate(runs[name])
                rows.append({**runs[results.keys].iloc[0], "metric": name, "seeds": value.count, "mean": value.mean,
                             "low": value.low, "high": value.high})
        pd.DataFrame(rows).to_csv(self.out / f"{results.name}.csv", index=False, float_format="%.6g")
        return f"[Scenario](scenarios/{results.name}.json), [figures]({results.name}.csv)."


def renamed(results: Results, name: str, keys: Sequence[str], labels: Sequence[str]) -> Results:
    """Replace `keys` by the one key `name`, whose values are `labels` in the order of the sweep."""
    combination = results.runs.groupby(list(keys), sort=False).ngroup()
    runs = results.runs.assign(**{name: [labels[index] for index in combination]})
    return replace(results, runs=runs, varied=[key for key in results.varied if key not in keys] + [name],
                   document={**results.document, "compared": name if results.series in keys else results.series})
