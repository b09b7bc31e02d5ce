"""Multiple comparisons with the best, for cells that share their random numbers.

A cell is behind once any other beats it by a paired t test, with Bonferroni's correction for its k − 1 rivals. That
assumes nothing of how cells are correlated. Each end of an interval may fail 2.5% of the time, so two cells get the
usual paired interval.
"""

from math import ceil, nan
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, stdtrit

from platoonhub.scenarios.clock import Floats

from .intervals import gaps, t_interval

MOST_REPLICATIONS = 10_000
_TAIL = 0.025
_POWER = 0.8


class Standing(NamedTuple):
    """How far a row is `behind` the highest mean, and from `low` to `high` behind the truly best.

    `twin` is the first row with the same score in every replication, which may be this one.
    """

    place: int
    among_best: bool
    behind: float
    low: float
    high: float
    twin: int


def standings(scores: Floats, margin: float = 0.0, drawn: bool = True) -> list[Standing]:
    """Rank rows of scores, with a column for each replication. Higher is better, and no row is all NaN.

    Where nothing was `drawn`, the scores are exact. Otherwise one replication tells no row from another.
    """
    means = np.array([t_interval(row).mean for row in scores])
    places, twins = _places(scores, means)
    distinct, position = np.unique(twins, return_inverse=True)
    behind = gaps(means.max(), means)
    low, high = np.full((2, len(scores)), nan)
    if drawn and scores.shape[1] > 1:
        low, high = _bounds(scores[distinct])[:, position]
        # With undefined runs, a mean of pairs need not be the difference of the means.
        low, high = np.minimum(low, behind), np.where(np.isinf(high), nan, np.maximum(high, behind))
    within_margin = gaps(behind, np.array(margin)) <= 0
    may_be_best = drawn & ~(low > 0)
    return [
        Standing(
            place=int(places[row]),
            among_best=bool(within_margin[row] or may_be_best[row]),
            behind=float(behind[row]),
            low=float(low[row]),
            high=float(high[row]),
            twin=int(twins[row]),
        )
        for row in range(len(scores))
    ]


def replications_to_settle(differences: Floats, rivals: int, margin: float) -> int | None:
    """Return how many in all would, 4 times in 5, show the gap to be above 0 or within the margin.

    The gap is taken to be as it seems, and to be undefined as often as it has been.
    """
    made, differences = len(differences), differences[~np.isnan(differences)]
    if len(differences) < 2:
        return None
    gap, n = abs(differences.mean()), np.arange(len(differences) + 1, MOST_REPLICATIONS + 1)
    reach = (stdtrit(n - 1, 1 - _TAIL / rivals) + ndtri(_POWER)) * differences.std(ddof=1) / np.sqrt(n)
    enough = n[reach < max(gap, margin - gap)]
    return ceil(enough[0] * made / len(differences)) if len(enough) else None


def _places(scores: Floats, means: Floats) -> tuple[np.ndarray, np.ndarray]:
    """Return each row's place and its twin. Equal means share a place, and only they can be twins."""
    order = np.argsort(-means, kind="stable")
    places, twins = np.zeros((2, len(scores)), int)
    place = 1
    steps_down = np.flatnonzero(gaps(means[order[:-1]], means[order[1:]]))
    for level in np.split(order, steps_down + 1):
        places[level] = place
        place += len(level)
        left = np.sort(level)
        while len(left):
            rows, first = scores[left], scores[left[0]]
            same = ((gaps(rows, first) == 0) | (np.isnan(rows) & np.isnan(first))).all(axis=1)
            twins[left[same]] = left[0]
            left = left[~same]
    return places, twins


def _bounds(scores: Floats) -> Floats:
    """Return how far each row is behind: at least as far as another surely leads, at most as a possible best may."""
    pairs = np.arange(scores.shape[1] + 1)
    critical = stdtrit(np.maximum(pairs - 1, 1), 1 - _TAIL / max(len(scores) - 1, 1))
    bounds = low, high = np.zeros((2, len(scores)))
    for index, row in enumerate(scores):
        leads = gaps(row, scores)
        n = np.count_nonzero(~np.isnan(leads), axis=1)
        lead = np.nansum(leads, axis=1) / np.maximum(n, 1)
        variance = np.nansum((leads - lead[:, None]) ** 2, axis=1) / np.maximum(n * (n - 1), 1)
        half = np.where(n > 1, critical[n] * np.sqrt(variance), np.inf)
        half[index] = 0
        np.maximum(low, lead - half, out=low)
        if (lead + half >= 0).all():
            np.maximum(high, lead + half, out=high)
    return bounds
