"""A result folder: its runs as a table, and which keys were varied."""

import json
import re
import shlex
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from .errors import InputError, did_you_mean, printable

FORMAT = 1
# What a sweep compares, if it varies one of these, is drawn in colours.
CONTENDER = "contender"
COMPARED_KEYS = (CONTENDER, "assignment.algorithm", "movement.model", "navigation.method", "assignment.cost")
MOST_SERIES = 8

Level = str | float


@dataclass(frozen=True)
class Metric:
    name: str
    unit: str = ""
    help: str = ""
    better: str = "neither"

    @property
    def measured(self) -> bool:
        return self.name.endswith(("_ms", "_mb"))

    @property
    def words(self) -> str:
        return re.sub("^work_|_mb$", "", re.sub("_ms$", " time", self.name)).replace("_", " ")

    @property
    def label(self) -> str:
        return f"{self.words} ({self.unit})" if self.unit and self.unit not in self.words.split() else self.words


@dataclass(frozen=True)
class Results:
    folder: Path
    document: dict[str, Any]
    runs: pd.DataFrame  # those that finished: run_id, each varied key, seed, then the numeric metrics
    varied: list[str]
    metrics: dict[str, Metric]

    @property
    def name(self) -> str:
        return printable(self.document.get("name") or self.folder.resolve().name)

    @property
    def failed(self) -> list[dict[str, Any]]:
        return [run for run in self.document["runs"] if not has_finished(run)]

    @cached_property
    def keys(self) -> list[str]:
        """The keys that take several values here. Of keys that were zipped together, the first stands for all."""
        keys: list[str] = []
        named = CONTENDER in self.varied and self.runs[CONTENDER].nunique() > 1
        for key in sorted(self.varied, key=lambda name: not name.endswith(".count")):
            count = self.runs[key].nunique()
            if named and key != CONTENDER and self.runs.groupby(CONTENDER)[key].nunique().max() == 1:
                continue
            if count > 1 and not any(self.runs[other].nunique() == count == self.runs.groupby([key, other]).ngroups
                                     for other in keys):
                keys.append(key)
        return sorted(keys, key=self.varied.index)

    @cached_property
    def series(self) -> str | None:
        """The key whose values are compared."""
        known = [key for ending in COMPARED_KEYS for key in self.keys if key.endswith(ending)]
        known.sort(key=lambda key: key != self.document.get("compared"))
        few = [key for key in self.keys if not self.is_numeric(key) and len(self.levels(key)) <= MOST_SERIES]
        return next(iter(known + few), None)

    @property
    def axes(self) -> list[str]:
        """The other keys."""
        return [key for key in self.keys if key != self.series]

    def is_numeric(self, key: str) -> bool:
        return bool(pd.api.types.is_numeric_dtype(self.runs[key]))

    def levels(self, key: str) -> list[Level]:
        values = list(self.runs[key].unique())
        return sorted(values) if self.is_numeric(key) else values

    def variants(self) -> list[pd.DataFrame]:
        """The runs, grouped so that only their seeds differ."""
        if not self.keys:
            return [self.runs]
        return [runs for _, runs in self.runs.groupby(self.runs.groupby(self.keys, sort=False).ngroup())]

    def at(self, key: str, level: Level) -> "Results":
        return replace(self, runs=self.runs[self.runs[key] == level])

    def holding_all_but(self, *shown: str | None) -> tuple["Results", str]:
        """Each other key at its first value, since a mean across values would describe none; and a note of it."""
        part, held = self, []
        for key in self.keys:
            if key not in shown and key in part.keys:
                part = part.at(key, level := part.levels(key)[0])
                held.append(f"{key}={level_text(level)}")
        return part, f" For {' and '.join(held)}; --where picks others." if held else ""

    def where(self, key: str, text: str) -> "Results":
        """The runs whose `key` (a varied key, seed or run_id) is one of the comma-separated values."""
        if key not in ("seed", "run_id"):
            key = self.require_key(key)
        names = self.runs[key].map(level_text)
        kept = self.runs[names.isin([text, *text.split(",")])]
        if kept.empty:
            raise InputError(f"no run has {key}={text}; its values are {', '.join(names.unique()[:20])}")
        return replace(self, runs=kept)

    def require_key(self, key: str) -> str:
        """A varied key, by its path or by an ending that only it has."""
        if key in self.varied:
            return key
        if len(endings := [name for name in self.varied if name.endswith(f".{key}")]) == 1:
            return endings[0]
        known = [path for path in key_paths(self.document.get("scenario")) if f".{path}".endswith(f".{key}")]
        varied = f"It varies {', '.join(self.varied)}." if self.varied else "It varies none."
        remedy = f" Produce it with: muster sweep SCENARIO --vary {min(known, key=len)}=A,B" if known else ""
        raise InputError(f'{self.folder} has no varied key "{key}".{did_you_mean(key, self.varied)} {varied}{remedy}')

    def metric(self, name: str) -> Metric:
        if name not in self.metrics:
            raise InputError(f'{self.folder} has no numeric metric "{name}".{did_you_mean(name, self.metrics)} '
                             "`muster list` names the metrics.")
        if self.runs[name].isna().all():
            raise InputError(f"{name} is undefined in every run of {self.folder}. {self.metrics[name].help}")
        return self.metrics[name]

    def setting(self, run: pd.Series, key: str, default: Any) -> Any:
        """The value of a scenario key in one run."""
        if key in self.varied and run[key] != "default":
            return run[key]
        value = self.document.get("scenarios", {}).get(run.get("scenario"), self.document.get("scenario", {}))
        for part in key.split("."):
            value = value.get(part, default) if isinstance(value, dict) else default
        return value

    def label(self, run: pd.Series) -> str:
        """What sets a run apart from the others, but for its seed."""
        name, compared = self.contenders.get(run["run_id"], ("", []))
        return ", ".join(filter(None, [name, *(describe(key, run[key]) for key in self.keys
                                               if key not in compared)])) or self.name

    @cached_property
    def contenders(self) -> dict[str, tuple[str, list[str]]]:
        """By run: the name that the verdict gives it, and the keys that this stands for."""
        try:
            summary = read_summary(self.folder)
            names = {json.dumps(entry["params"], sort_keys=True): entry["name"] for entry in summary["ranking"]}
            return {run["run_id"]: (printable(names[json.dumps(run["params"], sort_keys=True)]),
                                    summary["verdict"]["compared"]) for run in self.document["runs"]}
        except (KeyError, TypeError, ValueError):
            return {}

    @cached_property
    def records(self) -> dict[str, dict[str, Any]]:
        return {run["run_id"]: run for run in self.document["runs"]}

    def map_of(self, run: pd.Series) -> str:
        """The name of its map's file, or the path if two have one name; empty if it has no file."""
        path = self.records[run["run_id"]].get("drawn", {}).get("map") or self.setting(run, "map.file", "")
        listed = self.setting(run, "workload.maps", []) + (self.levels("map.file") if "map.file" in self.varied else [])
        twins = sum(Path(str(other)).name == Path(path).name for other in listed) > 1
        return printable(path if twins else Path(path).name)


def key_paths(value: object, prefix: str = "") -> list[str]:
    """Of every value in a resolved scenario."""
    if isinstance(value, list) and value and isinstance(value[0], dict):
        value = dict(enumerate(value))
    if not isinstance(value, dict):
        return [prefix[:-1]]
    return [path for name, inner in value.items() for path in key_paths(inner, f"{prefix}{name}.")]


def has_finished(run: dict[str, Any]) -> bool:
    return bool(run["status"] == "ok")


def level_text(level: Level) -> str:
    return level if isinstance(level, str) else f"{level:.12g}"


def short_key(key: str) -> str:
    """The path from its last name, such as "count" or "goal.0"."""
    return key[key.rstrip(".0123456789").rfind(".") + 1:]


def describe(key: str, level: Level) -> str:
    """A name speaks for itself; a number or a switch needs its key."""
    text = level_text(level)
    named = text[:1].isalpha() and text not in ("true", "false", "null", "default")
    return text if named else f"{short_key(key)} {text}"


def is_number(value: object) -> bool:
    return isinstance(value, (int, float)) and not isinstance(value, bool)


def key_column(values: list[Any]) -> list[Any]:
    if all(map(is_number, values)):
        return values
    return [printable(value if isinstance(value, str) else json.dumps(value)) for value in values]


def read_document(folder: Path) -> dict[str, Any]:
    path = folder / "runs.json"
    if not path.is_file() and (folder / "journal.jsonl").is_file():
        raise InputError(f"{folder} has no runs.json, because its sweep is unfinished. "
                         "Wait for it, or repeat its command with --resume.")
    if folder.is_file():
        name = shlex.quote(str(folder))
        raise InputError(f"{folder} is a file, not a result folder. If it is a scenario or a map, draw it with: "
                         f"muster-plot map {name}\nOr get results to plot with: "
                         f"muster sweep {name} --out {shlex.quote(f'results/{folder.stem}')}")
    if not path.is_file():
        raise InputError(f"{folder} is not a result folder: it has no runs.json. "
                         f"Produce one with: muster sweep SCENARIO --out {shlex.quote(str(folder))}")
    try:
        document = json.loads(path.read_text(encoding="utf-8-sig"))
    except ValueError as error:
        raise InputError(f"{path} is damaged ({error}). `muster sweep --resume` rewrites it.") from error
    if not isinstance(document, dict) or not isinstance(document.get("runs"), list):
        raise InputError(f'{path} was not written by muster: it has no list of "runs".')
    if document.get("format") != FORMAT:
        raise InputError(f"{path} has format {document.get('format')}; this package reads {FORMAT}. Upgrade it.")
    return document


def read_summary(folder: Path) -> dict[str, Any]:
    path = folder / "summary.json"
    return dict(json.loads(path.read_text(encoding="utf-8-sig"))) if path.is_file() else {}


def load_results(folder: Path) -> Results:
    if folder.is_file() and folder.stem in ("runs", "summary"):
        folder = folder.parent
    document = read_document(folder)
    try:
        finished = [run for run in document["runs"] if has_finished(run)]
        if not finished:
            raise InputError(f"no run in {folder} finished; runs.csv gives the reasons.")
        varied = list(dict.fromkeys(key for run in finished for key in run["params"] if key != "seed"))
        columns = {name: [run[name] for run in finished] for name in ("run_id", "seed")}
        columns |= {key: key_column([run["params"].get(key, "default") for run in finished]) for key in varied}
        notes = {note["name"]: note for note in document.get("metrics", [])}
        metrics = {}
        for name in dict.fromkeys(name for run in finished for name in run["metrics"]):
            values = [run["metrics"].get(name) for run in finished]
            if name not in columns and all(value is None or is_number(value) for value in values):
                columns[name] = [float("nan" if value is None else value) for value in values]
                note = notes.get(name, {})
                metrics[name] = Metric(name, note.get("unit", ""), note.get("help", ""), note.get("better", "neither"))
    except (AttributeError, KeyError, TypeError) as error:
        raise InputError(f"{folder / 'runs.json'} is damaged: a run lacks or misstates {error}.") from error
    return Results(folder, document, pd.DataFrame(columns), varied, metrics)
