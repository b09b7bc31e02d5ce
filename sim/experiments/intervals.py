"""Means with 95% t intervals."""

from math import nan, sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from platoonhub.scenarios.clock import Floats


class Interval(NamedTuple):
    """NaN stands for what `n` values cannot give: one gives no interval, and none no mean."""

    mean: float
    low: float
    high: float
    n: int


def t_interval(values: Floats) -> Interval:
    """The interval of the values that are defined."""
    values = values[~np.isnan(values)]
    n = len(values)
    if n < 2:
        return Interval(float(values[0]) if n else nan, nan, nan, n)
    if (values == values[0]).all():
        return Interval(float(values[0]), float(values[0]), float(values[0]), n)
    mean, half = float(values.mean()), float(stdtrit(n - 1, 0.975) * values.std(ddof=1) / sqrt(n))
    return Interval(mean, mean - half, mean + half, n)


def paired_interval(values: Floats, baseline: Floats) -> Interval:
    """The interval of the differences by replication. Rounding counts as none, or it would look certain."""
    rounding = np.isclose(values, baseline, rtol=1e-11, atol=1e-12)
    return t_interval(np.where(rounding, 0.0, values - baseline))
