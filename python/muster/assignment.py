"""muster's solvers, on arrays."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._core import assign_matrix, assign_points
from .arguments import json_of
from .errors import InputError

LARGEST_COST = 1e100  # that the solvers take


class Assignment(NamedTuple):
    slots: NDArray[np.intp]  # for each unit, its slot or -1
    cost: float
    lower_bound: float | None


def table_of(values: ArrayLike, name: str, columns: int | None = None) -> NDArray[np.float64]:
    table = np.asarray(values)
    if table.dtype.kind not in "biuf":
        raise InputError(f"{name}: holds {table.dtype}; give real numbers")
    if table.ndim != 2 or table.shape[1] != (columns or table.shape[1]):
        raise InputError(f"{name}: has the shape {table.shape}; expected " + (
            "a row [x, y] for each point" if columns else "a matrix (2-D array)"))
    return np.ascontiguousarray(table, dtype=float)


def assign(units: ArrayLike, slots: ArrayLike | None = None, *, algorithm: str = "hybrid", speeds: ArrayLike = (),
           **keys: Any) -> Assignment:
    """Match points to points or, without `slots`, the rows of a cost matrix to its columns, where inf forbids a pair.

    `keys` are those of a scenario's `assignment`, such as cost="squared".
    """
    config = json_of({"algorithm": algorithm, **keys}, "assign")
    rows = table_of(units, "costs") if slots is None else table_of(units, "units", 2)
    columns = rows if slots is None else table_of(slots, "slots", 2)
    if not rows.size or not columns.size:
        return Assignment(np.full(len(rows), -1, dtype=np.intp), 0, 0)
    chosen, cost, bound = assign_matrix(rows, config) if slots is None else assign_points(
        rows, columns, np.asarray(speeds, dtype=float).ravel().tolist(), config)
    return Assignment(chosen.astype(np.intp), cost, bound)


def linear_sum_assignment(cost_matrix: ArrayLike, maximize: bool = False) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """As SciPy's: the rows in rising order, and their columns. Of equally good answers it may give another."""
    costs = table_of(cost_matrix, "cost_matrix")
    costs = -costs if maximize else costs
    try:
        columns = assign(costs).slots
    except InputError:
        if not (costs > -np.inf).all():
            raise InputError("matrix contains invalid numeric entries") from None
        # A power of two changes no comparison.
        excess = np.frexp(np.abs(costs[np.isfinite(costs)]).max() / LARGEST_COST)[1]
        columns = assign(np.ldexp(costs, -excess)).slots
    rows = np.flatnonzero(columns >= 0)
    if len(rows) < min(costs.shape):
        raise InputError("cost matrix is infeasible")
    return rows, columns[rows]
