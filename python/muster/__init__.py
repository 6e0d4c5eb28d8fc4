"""Experiments on RTS group movement: sweeps and races, a simulation to step, and fast assignment."""

import importlib
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .errors import Error, InputError

if TYPE_CHECKING:
    from .assignment import Assignment, assign, linear_sum_assignment
    from .experiments import explain, gate, load, race, score, sweep
    from .outcomes import Explanation, Gate, Result
    from .simulation import Simulation

__all__ = ["Assignment", "Error", "Explanation", "Gate", "InputError", "Result", "Simulation", "assign", "explain",
           "gate", "linear_sum_assignment", "load", "race", "score", "sweep"]
_HOMES = {"assignment": ("Assignment", "assign", "linear_sum_assignment"), "simulation": ("Simulation",),
          "outcomes": ("Explanation", "Gate", "Result"),
          "experiments": ("explain", "gate", "load", "race", "score", "sweep")}

# In a checkout, the compiled module lies in the build folder.
__path__.append(str(Path(os.environ.get("MUSTER") or Path(__file__).parents[2] / "build/muster").parent / "python"))


def __getattr__(name: str) -> Any:
    """Modules are loaded on first use, since muster-dask needs neither pandas nor NumPy."""
    if name not in __all__:
        raise AttributeError(f"module 'muster' has no attribute {name!r}")
    module = next(module for module, names in _HOMES.items() if name in names)
    try:
        return getattr(importlib.import_module(f".{module}", __name__), name)
    except ModuleNotFoundError as error:
        if error.name != f"{__name__}._core":
            raise
        raise Error(f"muster.{name} needs the compiled module, which was not built for this Python; "
                    "install muster with pip, or configure it with -DMUSTER_BUILD_PYTHON=ON") from None


def __dir__() -> list[str]:
    return __all__
