"""Turns Python's values into what the program and the compiled module take."""

import json
import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .errors import InputError

FilePath = str | os.PathLike[str]
Scenario = Mapping[str, Any] | FilePath  # its keys, its file, a bundled one's name, a map, or a folder of maps
FILE_KEYS = ("map.file", "workload.maps", "workload.queries", "orders_file")


def plain(value: Any) -> Any:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return dict(value) if isinstance(value, Mapping) else list(value)
    raise TypeError(f"{value!r} is no number, text, list or dict")


def json_of(value: object, name: str) -> str:
    try:
        return json.dumps(value, default=plain, allow_nan=False, separators=(",", ":"))
    except (TypeError, ValueError) as error:
        raise InputError(f"{name}: cannot be written as JSON: {error}") from None


def word_of(value: object, name: str) -> str:
    return os.fspath(value) if isinstance(value, (str, os.PathLike)) else json_of(value, name)


def flags_of(options: Mapping[str, Any]) -> list[str]:
    """`trace_every=5` is --trace-every=5, True is a bare flag, and a list repeats it; so does a dict, with its keys."""
    words = []
    for name, given in options.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(given, Mapping):
            given = [f"{key}={word_of(value, key)}" for key, value in given.items()]
        for value in given if isinstance(given, (list, tuple)) else [given]:
            if value is not None and value is not False:
                words.append(flag if value is True else f"{flag}={word_of(value, name)}")
    return words


def located(value: Any, key: str = "") -> Any:
    """With the files that it names as seen from the working folder, so that it can be saved anywhere."""
    if isinstance(value, dict):
        return {name: located(inner, f"{key}.{name}") for name, inner in value.items()}
    if not key.endswith(FILE_KEYS):
        return value
    if isinstance(value, list):
        return [located(inner, key) for inner in value]
    return os.path.abspath(value) if isinstance(value, str) and os.path.isfile(value) else value


@contextmanager
def scenario_words(scenarios: Scenario | Sequence[Scenario]) -> Iterator[list[str]]:
    """What names them to the program. A dict gets a file for as long as this lasts."""
    given = scenarios if isinstance(scenarios, (list, tuple)) else [scenarios]
    with tempfile.TemporaryDirectory() as scratch:
        words = []
        for number, scenario in enumerate(given):
            if isinstance(scenario, Mapping):
                keys = located(json.loads(json_of(scenario, "scenario")))
                scenario = Path(scratch, f"scenario-{number + 1}.json" if len(given) > 1 else "scenario.json")
                scenario.write_text(json.dumps(keys), encoding="utf-8")
            words.append(word_of(scenario, "scenario"))
        try:
            yield words
        except InputError as error:
            raise InputError(str(error).replace(scratch + os.sep, "")) from None
