"""The orders of a sweep, each with every contender's run of it, and those that are worth watching."""

import math
import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from ..arguments import FilePath
from ..errors import Error
from ..results import Results, describe, level_text
from ..traces import Trace, choose_traces, explained, traced_runs
from ..verdict import Verdict

MOST_PANELS = 6
MOST_REPEATED_ORDERS = 8
MOST_TRACED_ORDERS = 24
MOST_REPEATED_STEPS = 2e7  # units times ticks
POSITIONS_A_TRACE = 60_000


@dataclass
class Order:
    """One seed, with one value of each key that does not compete."""

    case: str
    seed: int
    runs: dict[str, pd.Series]  # by contender, best first
    values: dict[str, float]  # of the ranked metric; NaN for a run that lacks it
    reasons: list[str] = field(default_factory=list)  # to watch it

    @property
    def first(self) -> pd.Series:
        return next(iter(self.runs.values()))

    @property
    def spread(self) -> float:
        """From 0 to 1; more if a run lacks the metric and another has it."""
        known = [value for value in self.values.values() if math.isfinite(value)]
        if not known:
            return 0
        return (max(known) - min(known)) / (abs(max(known)) + abs(min(known)) or 1) + (len(known) < len(self.values))

    def shown_runs(self) -> list[pd.Series]:
        """Of too many, the first ones and the last."""
        runs = list(self.runs.values())
        del runs[MOST_PANELS - 1:-1]
        return runs

    def title(self, results: Results) -> str:
        return ", ".join(filter(None, [f"Seed {level_text(self.seed)}", results.map_of(self.first), self.case]))


def orders_of(results: Results, verdict: Verdict) -> list[Order]:
    metric = verdict.metrics[0].name if verdict.metrics else "settle_tick"
    fields = [(stratum.title, {one.name: one.runs_in(results).runs for one in stratum.contenders})
              for stratum in verdict.strata]
    if not fields:
        fields = [(", ".join(describe(key, runs[key].iloc[0]) for key in results.keys), {results.name: runs})
                  for runs in results.variants()]
    orders: dict[tuple[str, int], Order] = {}
    for case, contenders in fields:
        for name, runs in contenders.items():
            for _, run in runs.iterrows():
                order = orders.setdefault((case, run["seed"]), Order(case, int(run["seed"]), {}, {}))
                order.runs[name], order.values[name] = run, float(run.get(metric, math.nan))
    give_reasons(list(orders.values()), verdict.maximize)
    return list(orders.values())


def give_reasons(orders: Sequence[Order], maximize: bool) -> None:
    def badness(order: Order, name: str) -> float:
        """A long trip is not a bad one, so a time counts against its bound where there is one."""
        run, value = order.runs[name], order.values[name]
        if not math.isfinite(value):
            return math.inf
        return float(run["settle_time"] / run["settle_bound"] if run.get("settle_bound", 0) > 0
                     and value == run.get("settle_time") else -value if maximize else value)

    if len(orders) < 2:
        return
    fullest = max(len(order.runs) for order in orders)
    whole = sorted((order for order in orders if len(order.runs) == fullest), key=lambda order: order.spread)
    if fullest > 1:
        max(whole, key=lambda order: order.spread).reasons.append("most different")
    whole[len(whole) // 2].reasons.append("typical")
    for name in dict.fromkeys(name for order in orders for name in order.runs):
        worst = max((order for order in orders if name in order.runs), key=lambda order: badness(order, name))
        worst.reasons.append(f"worst for {name}" if fullest > 1 else "worst")


def worth_watching(results: Results, orders: Sequence[Order]) -> list[Order]:
    """Those with a reason, most different first, and all that were traced."""
    traced = set(traced_runs(results).runs["run_id"])
    ranked = sorted(orders, key=lambda order: ("most different" not in order.reasons, "typical" not in order.reasons,
                                               not order.reasons))
    at_hand = [order for order in ranked if order.first["run_id"] in traced][:MOST_TRACED_ORDERS]
    repeated = [order for order in ranked if order.first["run_id"] not in traced
                and (order.reasons or len(orders) <= MOST_REPEATED_ORDERS)
                and order.first.get("units", 0) * order.first.get("ticks_run", 0) <= MOST_REPEATED_STEPS]
    chosen = {id(order) for order in at_hand + repeated[:MOST_REPEATED_ORDERS]}
    return [order for order in ranked if id(order) in chosen]


def traces_of_orders(results: Results, orders: Sequence[Order], scratch: Path,
                     plugins: Sequence[FilePath]) -> tuple[list[list[Trace]], str]:
    """For each order, the runs that can be shown; and why the first of the others cannot."""
    obstacles = []

    def trace_of(run: pd.Series) -> list[Trace]:
        steps = run.get("units", 0) * run.get("ticks_run", 0)
        try:
            return [explained(results, run, scratch, plugins, min(4, 1 + int(steps // POSITIONS_A_TRACE)))]
        except Error as error:
            obstacles.append(str(error))
            return [Trace(results, run)] * Trace(results, run).folder.is_dir()

    with ThreadPoolExecutor(min(4, os.cpu_count() or 1)) as pool:
        asked = [[pool.submit(trace_of, run) for run in order.shown_runs()] for order in orders]
        traces = [[trace for future in futures for trace in future.result()] for futures in asked]
    return traces, min(obstacles, default="")


def telling_traces(results: Results, verdict: Verdict) -> list[Trace]:
    """The traced order on which the contenders differ most."""
    traced = traced_runs(results)
    if traced.runs.empty:
        return []
    if not verdict.strata:
        return choose_traces(results, MOST_PANELS)
    order = max(orders_of(traced, verdict), key=lambda order: order.spread)
    return [Trace(results, run) for run in order.shown_runs()]
