"""The least total cost, by SciPy's linear_sum_assignment."""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

Floats = NDArray[np.float64]


def assign(units: Floats, slots: Floats, costs: Floats) -> NDArray[np.int_]:
    forbidden = np.isinf(costs)
    if forbidden.any():
        # SciPy refuses a problem in which somebody must go without. At this price it forbids as few as it can.
        costs[forbidden] = 1 + 2 * len(units) * np.abs(costs[~forbidden]).max(initial=0)
    rows, columns = linear_sum_assignment(costs)
    slot_of = np.full(len(units), -1)
    slot_of[rows] = np.where(forbidden[rows, columns], -1, columns)
    return slot_of
