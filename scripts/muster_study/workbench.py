"""Runs the study's sweeps on each kind of terrain, and has muster rank them."""

import json
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from muster.plot.differences import differences_figure
from muster.program import run_muster
from muster.plot.report import compact_png
from muster.results import Results, load_results
from muster.verdict import Verdict, load_verdict

QUICK_SEEDS = 2
QUICK_WORKLOAD = {"min_units": 6, "max_units": 10, "min_distance": 10, "max_distance": 20}
GENERATED, REAL = "generated", "real"


@dataclass(frozen=True)
class Ranked:
    results: Results
    verdict: Verdict


ByTerrain = dict[str, Ranked]


def with_plain_names(verdict: Verdict) -> Verdict:
    """The switch that makes ORCA plain is zipped with the model, and would show in every model's name."""
    return replace(verdict, strata=[
        replace(stratum, contenders=[replace(one, name="plain ORCA" if one.params.get("movement.orca.plain") else
                                             one.name.split(" + ")[0] if "movement.model" in one.params else one.name)
                                     for one in stratum.contenders]) for stratum in verdict.strata])


@dataclass(frozen=True)
class Workbench:
    scenarios: Path
    raw: Path  # muster's own result folders
    out: Path
    jobs: int
    quick: bool
    maps: Sequence[Path]
    detour: Path  # the plug-in

    @property
    def terrains(self) -> list[str]:
        return [GENERATED] + [REAL] * bool(self.maps)

    def sweep(self, name: str, terrain: str) -> Path:
        folder = self.raw / f"{name}-{terrain}"
        if folder.exists():
            return folder
        print(f"study: {folder.name}", file=sys.stderr, flush=True)
        scenario = json.loads((self.scenarios / f"{name}.json").read_text(encoding="utf-8"))
        if terrain == REAL:
            del scenario["map"]
            scenario["workload"]["maps"] = [str(path.resolve()) for path in self.maps]
        if self.quick:
            scenario["workload"] |= QUICK_WORKLOAD
            scenario["sweep"]["seeds"] = QUICK_SEEDS
        path = self.raw / f"{folder.name}.json"
        path.write_text(json.dumps(scenario), encoding="utf-8")
        run_muster("sweep", path, "--jobs", self.jobs, "--out", folder, "--plugin", self.detour)
        return folder

    def rank(self, name: str, keys: str, metric: str, *requirements: str) -> ByTerrain:
        ranked = {}
        for terrain in self.terrains:
            folder = self.raw / "ranked" / f"{name}-{terrain}-{keys}-{metric}-{len(requirements)}"
            if not folder.exists():
                run_muster("merge", self.sweep(name, terrain), "--compare", keys, "--minimize", metric, "--out", folder,
                           *(word for text in requirements for word in ("--require", text)))
            results = load_results(folder)
            ranked[terrain] = Ranked(results, with_plain_names(load_verdict(results)))
        return ranked

    def save_table(self, name: str, ranked: ByTerrain) -> str:
        rows = [{"terrain": terrain, **one.params, "rank": one.rank or "", "decision": one.decision, "metric": metric,
                 "mean": gap.mean, "ratio": gap.value, "low": gap.low, "high": gap.high, "verdict": gap.verdict}
                for terrain, part in ranked.items() for each in part.verdict.strata for one in each.contenders
                for metric, gap in one.gaps.items()]
        pd.DataFrame(rows).to_csv(self.out / f"{name}.csv", index=False, float_format="%.5g")
        return f"{name}.csv"

    def publish(self, name: str, ranked: ByTerrain, metrics: Sequence[str]) -> str:
        """Save the ranking and a picture of it, and return the Markdown that shows them."""
        part = ranked[GENERATED]
        figure = differences_figure(name, part.verdict.strata[0], [part.results.metrics[one] for one in metrics])
        (self.out / f"{name}.png").write_bytes(compact_png(figure))
        return (f"![Each contender against the best, on generated maps]({name}.png)\n\n"
                f"[Scenario](scenarios/{name}.json), [all figures]({self.save_table(name, ranked)}).")
