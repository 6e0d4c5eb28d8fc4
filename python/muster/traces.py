"""The trace of one run, and the choice of runs to show side by side."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd

from .arguments import FilePath, flags_of
from .errors import InputError
from .program import run_muster
from .results import Results

Floats = npt.NDArray[np.float64]
Ints = npt.NDArray[np.int64]
Flags = npt.NDArray[np.bool_]

WALL = 255
MOST_PANELS = 9


def read_table(path: Path, columns: list[str] | None, **options: Any) -> pd.DataFrame:
    try:
        return pd.read_csv(path, usecols=columns, **options)
    except FileNotFoundError as error:
        raise InputError(f"{path} is missing. Run muster again with --trace.") from error
    except ValueError as error:
        raise InputError(f"{path} is damaged ({str(error).strip()}). Run muster again with --trace.") from error


@dataclass(frozen=True)
class Trace:
    results: Results
    run: pd.Series
    window: tuple[float, float] = (0, np.inf)  # the ticks to keep
    home: Path | None = None  # its folder, if the run was repeated for it
    lost: dict[str, Any] | None = None  # as `muster explain --json` prints it

    @property
    def folder(self) -> Path:
        return self.home or self.results.folder / "traces" / Path(str(self.run["run_id"])).name

    @property
    def label(self) -> str:
        return self.results.label(self.run)

    @property
    def dt(self) -> float:
        return float(self.results.setting(self.run, "dt", 0.05))

    @cached_property
    def units(self) -> pd.DataFrame:
        types = {"unit": int, "group": str, "radius": float, "slot_x": float, "slot_y": float}
        table = read_table(self.folder / "units.csv", list(types), dtype=types, keep_default_na=False,
                           na_values={"slot_x": "", "slot_y": ""})
        return table.sort_values("unit")

    @property
    def sides(self) -> pd.Series:
        """Of each unit: its team or, without one, its group. A workload's copies of a group are of its team."""
        teams = {group["name"]: group.get("team") for group in self.results.setting(self.run, "groups", [])}
        return self.units["group"].map(lambda name: teams.get(name, teams.get(name.rpartition("-")[0])) or name)

    @property
    def radii(self) -> Floats:
        return np.asarray(self.units["radius"], dtype=float)

    @property
    def slots(self) -> Floats:
        return np.asarray(self.units[["slot_x", "slot_y"]], dtype=float)

    @cached_property
    def assignments(self) -> pd.DataFrame:
        columns = ["order", "tick", "unit", "start_x", "start_y", "slot_x", "slot_y"]
        return read_table(self.folder / "assignments.csv", columns, dtype=float)

    @cached_property
    def _trajectory(self) -> tuple[Ints, Floats]:
        path = self.folder / "trajectory.csv"
        types = {"tick": np.int32, "unit": np.int32, "x": float, "y": float}
        rows = read_table(path, list(types), dtype=types)
        if not rows["unit"].between(0, len(self.units) - 1).all():
            raise InputError(f"{path} has units that units.csv lacks. Run muster again with --trace.")
        rows = rows[rows["tick"].between(*self.window)]
        if rows.empty:
            raise InputError(f"{path} has no positions between ticks {self.window[0]:g} and {self.window[1]:g}.")
        frame, ticks = pd.factorize(rows["tick"], sort=True)
        positions = np.full((len(ticks), len(self.units), 2), np.nan)
        positions[frame, rows["unit"]] = rows[["x", "y"]]
        return np.asarray(ticks, dtype=np.int64), positions

    @property
    def ticks(self) -> Ints:
        return self._trajectory[0]

    @property
    def positions(self) -> Floats:
        """[frame, unit, xy]; NaN while a unit does not exist."""
        return self._trajectory[1]

    def positions_at(self, tick: float) -> Floats:
        place = float(np.interp(tick, self.ticks, np.arange(len(self.ticks))))
        before, share = self.positions[int(place)], place % 1
        return np.asarray(before + share * (self.positions[int(place) + 1] - before) if share else before)

    @property
    def astray(self) -> Flags:
        """Which units exist and have a slot at the last frame, but are not there. Workers are meant to be under way."""
        if self.run.get("trips_per_minute", 0) > 0 and self.run.get("stuck") == 0:
            return np.zeros(len(self.slots), dtype=bool)
        gaps = np.linalg.norm(self.positions[-1] - self.slots, axis=1)
        return np.asarray(gaps > float(self.results.setting(self.run, "arrival_radius", 0.2)) + 1e-9)

    @cached_property
    def first_weights(self) -> Ints:
        return np.asarray(read_table(self.folder / "map.csv", None, header=None, dtype=np.int64))

    @cached_property
    def map_changes(self) -> Ints:
        """Rows of tick, x, y, weight."""
        path, columns = self.folder / "map_changes.csv", ["tick", "x", "y", "weight"]
        if not path.exists():
            return np.empty((0, 4), dtype=np.int64)
        return np.asarray(read_table(path, columns, dtype=np.int64)[columns])

    def weights_at(self, tick: float) -> Ints:
        weights = self.first_weights.copy()
        _, x, y, weight = self.map_changes[self.map_changes[:, 0] < tick].T
        weights[y, x] = weight
        return weights


def explained(results: Results, run: pd.Series, scratch: Path, plugins: Sequence[FilePath], every: int = 1) -> Trace:
    """With its lost time. A run that has no trace is repeated, and traced into a new folder in `scratch`."""
    trace = Trace(results, run)
    home = None if trace.folder.is_dir() else scratch / trace.folder.name
    flags = flags_of({"run": run["run_id"], "plugin": list(plugins), "trace": home, "trace_every": every})
    return replace(trace, home=home, lost=json.loads(run_muster("explain", "--json", *flags, "--", results.folder)))


def traced_runs(results: Results) -> Results:
    folder = results.folder / "traces"
    present = {entry.name for entry in folder.iterdir()} if folder.is_dir() else set()
    return replace(results, runs=results.runs[results.runs["run_id"].isin(present)])


def choose_traces(results: Results, most: int = MOST_PANELS) -> list[Trace]:
    """Every variant at the first traced seed. If that is too many, the keys not compared keep their first value."""
    traced = traced_runs(results)
    if traced.runs.empty:
        raise InputError(f"{results.folder} has no traces. Run muster again with --trace to write them.")
    traced = traced.at("seed", traced.runs["seed"].min())
    while len(traced.runs) > most and len(traced.keys) > 1:
        key = traced.axes[-1]
        traced = traced.at(key, traced.levels(key)[0])
    return [Trace(results, run) for _, run in traced.runs.head(most).iterrows()]
