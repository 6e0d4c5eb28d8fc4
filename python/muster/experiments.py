"""The program's commands as functions. Each takes the command's flags as keywords: `trace_every=5`, `force=True`."""

import json
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from .arguments import FilePath, Scenario, flags_of, json_of, located, scenario_words, word_of
from .outcomes import Explanation, Gate, Result
from .program import run_muster

Keys = Mapping[str, Any]


def fresh_folder(name: str) -> Path:
    Path("results").mkdir(exist_ok=True)
    for number in count(1):
        with suppress(FileExistsError):
            (folder := Path("results", f"{name}-{number}")).mkdir()
            break
    return folder


def result_of(command: str, sources: Sequence[str], out: FilePath | None, progress: bool, flags: Keys) -> Result:
    """A run that misses its `expect` is a result like any other, and is told of."""
    folder = Path(out or fresh_folder(command))
    try:
        run_muster(command, *flags_of({"out": folder, **flags}), "--", *sources, codes=(0, 1), notes=True,
                   progress=progress)
    finally:
        if not out and not any(folder.iterdir()):
            folder.rmdir()
    plugins = flags.get("plugin") or []
    return Result(folder, plugins if isinstance(plugins, (list, tuple)) else [plugins])


def contest(command: str, scenario: Scenario | Sequence[Scenario], vary: Mapping[str, Iterable[Any]] | None,
            contenders: Mapping[str, Keys] | None, out: FilePath | None, progress: bool, flags: Keys) -> Result:
    def value_of(key: str, value: Any) -> Any:
        plain = json.loads(json_of(value, key))
        return located(plain, key) if isinstance(scenario, Mapping) else plain

    own = {"vary": {key: values if isinstance(values, str) else json_of(value_of(key, list(values)), key)[1:-1]
                    for key, values in (vary or {}).items()},
           "contender": [f"{name}: " + " ".join(f"{key}={json_of(value_of(key, value), key)}"
                                                for key, value in keys.items())
                         for name, keys in (contenders or {}).items()]}
    if isinstance(settings := flags.get("set"), Mapping):
        own["set"] = {key: value_of(key, value) for key, value in settings.items()}
    with scenario_words(scenario) as sources:
        return result_of(command, sources, out, progress, {**flags, **{name: given for name, given in own.items()
                                                                       if given}})


def sweep(scenario: Scenario | Sequence[Scenario], *, vary: Mapping[str, Iterable[Any]] | None = None,
          contenders: Mapping[str, Keys] | None = None, out: FilePath | None = None, progress: bool = True,
          **flags: Any) -> Result:
    """Run every combination of the values in `vary`, each a list or a range such as "1:2:0.25"."""
    return contest("sweep", scenario, vary, contenders, out, progress, flags)


def race(scenario: Scenario | Sequence[Scenario], *, vary: Mapping[str, Iterable[Any]] | None = None,
         contenders: Mapping[str, Keys] | None = None, out: FilePath | None = None, progress: bool = True,
         **flags: Any) -> Result:
    """Draw seeds until it is known what to ship."""
    return contest("race", scenario, vary, contenders, out, progress, flags)


def score(logs: FilePath | Sequence[FilePath], *, out: FilePath | None = None, progress: bool = True,
          **flags: Any) -> Result:
    """Measure logs of positions from any engine."""
    given = logs if isinstance(logs, (list, tuple)) else [logs]
    return result_of("score", [word_of(log, "logs") for log in given], out, progress, flags)


def load(folder: FilePath, plugin: Sequence[FilePath] = ()) -> Result:
    """Results that were written before. Plug-ins are needed only to repeat runs."""
    return Result(Path(folder), plugin)


def gate(baseline: FilePath, candidate: FilePath, *, ab: Scenario | Sequence[Scenario] = (), progress: bool = True,
         **flags: Any) -> Gate:
    """Compare two results or, with `ab`, two plug-ins or programs. A candidate that is worse raises nothing."""
    with tempfile.TemporaryDirectory() as scratch, scenario_words(ab) as sources:
        out = Path(flags.pop("out", scratch))
        run_muster("gate", word_of(baseline, "baseline"), word_of(candidate, "candidate"),
                   *flags_of({"out": out, **flags, "ab": sources}), codes=(0, 1, 4), notes=True, progress=progress)
        return Gate(json.loads((out / "gate.json").read_bytes()), (out / "gate.txt").read_text(encoding="utf-8"))


def explain(source: Scenario, run: str | None = None, **flags: Any) -> Explanation:
    """Where the worst run of a result, or the one named, lost its time. A scenario is run once."""
    if isinstance(source, Result):
        flags = {"plugin": source.plugins, **flags}
    with scenario_words(source) as sources:
        return Explanation(json.loads(run_muster("explain", "--json", *flags_of({"run": run, **flags}), "--", *sources,
                                                 notes=True)))
