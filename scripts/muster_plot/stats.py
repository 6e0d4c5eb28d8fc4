"""Means and 95% intervals. A seed is the independent unit throughout."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
import numpy.typing as npt
import pandas as pd

from .results import Results

CONFIDENCE = 0.95


@dataclass(frozen=True)
class Estimate:
    """A mean and its interval, whose ends are NaN for fewer than two seeds."""

    mean: float
    low: float
    high: float
    count: int

    @property
    def margin(self) -> float:
        return (self.high - self.low) / 2

    @property
    def sign(self) -> int:
        """1 or -1 if the whole interval is on that side of zero; otherwise 0."""
        return int(self.low > 0) - int(self.high < 0)

    def scaled(self, factor: float) -> "Estimate":
        low, high = sorted((self.low * factor, self.high * factor))
        return Estimate(self.mean * factor, low, high, self.count)


@cache
def student_t(freedom: int) -> float:
    """The two-sided critical value. With t = sqrt(freedom) tan(angle), the density is cos(angle)^(freedom - 1)."""
    angles = np.linspace(0, min(math.pi / 2, 12 / math.sqrt(freedom)), 20_001)
    density = np.cos(angles) ** (freedom - 1)
    area = np.r_[0, np.cumsum(density[1:] + density[:-1])]
    return math.sqrt(freedom) * math.tan(np.interp(CONFIDENCE * area[-1], area, angles))


def estimate(samples: npt.ArrayLike) -> Estimate:
    """Student's interval for the mean of the defined samples."""
    values = np.asarray(samples, dtype=float)
    values = values[np.isfinite(values)]
    mean = float(values.mean()) if len(values) else math.nan
    if len(values) < 2:
        return Estimate(mean, math.nan, math.nan, len(values))
    margin = student_t(len(values) - 1) * float(values.std(ddof=1)) / math.sqrt(len(values))
    return Estimate(mean, mean - margin, mean + margin, len(values))


def by_seed(results: Results, metric: str) -> pd.Series:
    """Of one variant."""
    return results.runs.set_index("seed", verify_integrity=True)[metric]


def mean_of(results: Results, metric: str) -> Estimate:
    return estimate(by_seed(results, metric))


def percent_change(new: pd.Series, old: pd.Series) -> Estimate:
    """The ratio of the means over the seeds that both have, less one, in percent; its interval by the delta method."""
    both = (new - old).dropna().index
    base = old[both].mean()
    if not base > 0:
        return Estimate(math.nan, math.nan, math.nan, len(both))
    ratio = new[both].mean() / base
    return estimate(100 * (ratio - 1 + (new[both] - ratio * old[both]) / base))


def differ(new: pd.Series, old: pd.Series) -> bool:
    """Whether the intervals of the paired difference and, where there is one, of the change in percent exclude zero."""
    change = percent_change(new, old)
    return bool(estimate(new - old).sign and (change.sign or math.isnan(change.mean)))


def log_log_slope(results: Results, key: str, metric: str) -> Estimate:
    """The exponent of metric ~ key^slope, fitted for each seed."""
    runs = results.runs[(results.runs[key] > 0) & (results.runs[metric] > 0)]
    return estimate([np.polyfit(np.log(seed[key]), np.log(seed[metric]), 1)[0]
                     for _, seed in runs.groupby("seed") if seed[key].nunique() > 1])
