"""Means with 95% intervals. Each is for the mean of runs of that length, and not for the long run."""

from math import isnan, nan, sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv, stdtrit

from platoonhub.scenarios.clock import Floats


class Interval(NamedTuple):
    """The mean of `n` values and its interval. One value gives no interval and none no mean, which NaN stands for."""

    mean: float
    low: float
    high: float
    n: int


class Spread(NamedTuple):
    """The mean of some runs, their 10th and 90th percentile, and their median. All are NaN if no run has the figure."""

    mean: float
    low: float
    high: float
    median: float


def spread_of(values: Floats) -> Spread:
    """Return the spread of the values that are defined."""
    values = values[~np.isnan(values)]
    if not len(values):
        return Spread(nan, nan, nan, nan)
    low, median, high = np.percentile(values, [10, 50, 90]).tolist()
    return Spread(mean=float(values.mean()), low=low, high=high, median=median)


def t_interval(values: Floats, drawn: bool = True) -> Interval:
    """Return the t interval of the defined values. Where nothing was `drawn`, they repeat one run and have none."""
    values = values[~np.isnan(values)]
    n = len(values)
    if n < 2 or not drawn:
        return Interval(float(values[0]) if n else nan, nan, nan, n)
    if (values == values[0]).all():
        return Interval(float(values[0]), float(values[0]), float(values[0]), n)
    mean, half = float(values.mean()), float(stdtrit(n - 1, 0.975) * values.std(ddof=1) / sqrt(n))
    return Interval(mean, mean - half, mean + half, n)


def share_interval(shares: Floats, chances: Floats, drawn: bool = True) -> Interval:
    """Return the interval of a share, of which each run had so many independent `chances`.

    Where most runs saw no case, their spread says too little, and is 0 if none did. The upper end is then at least
    Clopper and Pearson's for all the runs' chances together. Likewise the lower end, where most saw nothing else.
    """
    found = t_interval(shares, drawn)
    if isnan(found.low):
        return found
    trials = max(float(chances[~np.isnan(shares)].sum()), found.n)
    if 2 * np.count_nonzero(shares == 0) > found.n:
        return found._replace(high=max(found.high, _highest_share(found.mean, trials)))
    if 2 * np.count_nonzero(shares == 1) > found.n:
        return found._replace(low=min(found.low, 1 - _highest_share(1 - found.mean, trials)))
    return found


def _highest_share(seen: float, trials: float) -> float:
    return float(betaincinv(seen * trials + 1, (1 - seen) * trials, 0.975))


def gaps(values: Floats, others: Floats) -> Floats:
    """Return the differences by replication. Rounding counts as none, or it would look certain."""
    differences = values - others
    return np.where(np.abs(differences) <= 1e-12 + 1e-11 * np.abs(others), 0.0, differences)
