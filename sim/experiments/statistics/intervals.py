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


def t_interval(values: Floats, drawn: bool = True) -> Interval:
    """The interval of the values that are defined. Where nothing was `drawn`, they repeat one run and have none."""
    values = values[~np.isnan(values)]
    n = len(values)
    if n < 2 or not drawn:
        return Interval(float(values[0]) if n else nan, nan, nan, n)
    if (values == values[0]).all():
        return Interval(float(values[0]), float(values[0]), float(values[0]), n)
    mean, half = float(values.mean()), float(stdtrit(n - 1, 0.975) * values.std(ddof=1) / sqrt(n))
    return Interval(mean, mean - half, mean + half, n)


def gaps(values: Floats, others: Floats) -> Floats:
    """The differences by replication. Rounding counts as none, or it would look certain."""
    differences = values - others
    return np.where(np.abs(differences) <= 1e-12 + 1e-11 * np.abs(others), 0.0, differences)
