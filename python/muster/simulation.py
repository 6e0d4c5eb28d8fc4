"""One simulation, to step and to command as a game would."""

import operator
import os
import sys
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._core import Game
from .arguments import Scenario, flags_of, json_of, scenario_words
from .errors import InputError
from .program import run_muster

MOST_THREADS = 1024


class Simulation:
    """Units are numbered in the order in which they appear. Every array is a copy, with a row for each."""

    def __init__(self, scenario: Scenario, *, set: Mapping[str, Any] | None = None, threads: int = 1) -> None:
        """`set` changes keys, as --set does."""
        if not 1 <= threads <= MOST_THREADS:
            raise InputError(f"threads: {threads} is not allowed; give a whole number from 1 to {MOST_THREADS}")
        if isinstance(scenario, Mapping) and not set:
            text = json_of(scenario, "scenario")
        else:
            with scenario_words(scenario) as words:
                text = run_muster("validate", "--resolved", *flags_of({"set": set}), "--", *words)
        self._game = Game(text, os.getcwd(), threads)

    def copy(self) -> "Simulation":
        """One that goes on to the same bits, apart from this."""
        twin = object.__new__(Simulation)
        twin._game = self._game.copy()
        return twin

    __copy__ = copy

    def __deepcopy__(self, memo: object) -> "Simulation":
        return self.copy()

    def give(self, order: Mapping[str, Any]) -> None:
        """An entry of a scenario's `orders`. If its tick has passed, the next step serves it."""
        self._game.give(json_of(order, "order"))

    def add_unit(self, group: str, position: Sequence[float], type: str = "") -> int:
        """Its number. It stands at `position`, or on the nearest free ground."""
        x, y = position
        return self._game.add_unit(group, x, y, type)

    def remove_unit(self, unit: int) -> None:
        self._game.remove_unit(operator.index(unit))

    def set_terrain(self, rect: Sequence[float], weight: int | None = None, surface: str = "ground") -> None:
        """The cells under [x, y, width, height] get a weight from 1 to 254, or by default become wall."""
        event = {"type": "set_terrain", "rect": rect, "weight": weight, "surface": surface}
        self._game.set_terrain(json_of(event, "set_terrain"))

    def step(self, ticks: int = 1) -> None:
        if ticks < 0:
            raise InputError(f"ticks: {ticks} is negative; to go back, keep a copy()")
        self._game.step(ticks, False)

    def run(self) -> None:
        """Step until it is `finished`, as `muster run` does."""
        self._game.step(sys.maxsize, True)

    @property
    def finished(self) -> bool:
        return self._game.finished()

    @property
    def tick(self) -> int:
        return self._game.tick()

    @property
    def state_hash(self) -> str:
        return f"{self._game.state_hash():016x}"

    @property
    def warnings(self) -> list[str]:
        return self._game.warnings()

    @property
    def metrics(self) -> dict[str, Any]:
        """As if the run ended now; None where undefined. The first call repeats the run so far."""
        return dict(self._game.metrics())

    @property
    def positions(self) -> NDArray[np.float64]:
        return self._game.positions()

    @property
    def velocities(self) -> NDArray[np.float64]:
        return self._game.velocities()

    @property
    def slots(self) -> NDArray[np.float64]:
        """NaN for a unit that has none."""
        return np.where(self._game.has_slot()[:, None], self._game.slots(), np.nan)

    @property
    def alive(self) -> NDArray[np.bool_]:
        return self._game.alive().astype(bool)

    @property
    def radii(self) -> NDArray[np.float64]:
        return self._game.radii()

    @property
    def groups(self) -> NDArray[np.intc]:
        """Places in the scenario's `groups`."""
        return self._game.groups()

    @property
    def weights(self) -> NDArray[np.uint8]:
        """The map, by row and column, as a land unit sees it; 255 is wall."""
        return self._game.weights()
