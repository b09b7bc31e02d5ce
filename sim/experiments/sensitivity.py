"""How much each guess moves the gap between two choices, from the replications that were run anyway.

The gap is fitted by a sum of one polynomial for each guess. A polynomial's share of the variance estimates that
guess's first-order Sobol index. What is left is the traffic's chance, and guesses that act only together.
"""

from math import nan
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy.special import fdtrc

from platoonhub.scenarios.clock import Floats

_MOST_DEGREE = 6
_RUNS_A_TERM = 3
_ALONG = np.linspace(0, 1, 201)


class Effect(NamedTuple):
    """`curve` is the expected gap from the guess's low end to its high end. It is `sure` if chance would rarely do."""

    influence: float
    curve: Floats
    sure: bool


class _Fit(NamedTuple):
    terms: Floats
    weights: Floats
    residual: float
    freedom: int


def fewest_replications(guesses: int) -> int:
    return 2 * guesses + 4


def effects(points: Floats, gap: Floats) -> list[Effect]:
    """`points` has a row for each replication and a column for each guess, scaled to run from 0 to 1."""
    points, gap = points[~np.isnan(gap)], gap[~np.isnan(gap)]
    n, guesses = points.shape
    if n < fewest_replications(guesses):
        return [Effect(nan, np.full_like(_ALONG, nan), False)] * guesses
    total = float(np.sum((gap - gap.mean()) ** 2))
    if total <= 1e-20 * np.sum(gap**2):
        return [Effect(0.0, np.full_like(_ALONG, gap.mean()), False)] * guesses

    degrees = _degrees(points, gap)
    fit = _fit(points, gap, degrees)
    noise = max(fit.residual / fit.freedom, 1e-20 * total)
    found = []
    for guess, stop in enumerate(np.cumsum(degrees)):
        own = slice(stop - degrees[guess], stop)
        part = fit.terms[:, own] @ fit.weights[own]
        # Each term fits some noise too.
        influence = max(0.0, (float(np.sum((part - part.mean()) ** 2)) - degrees[guess] * noise) / total)
        without = _fit(points, gap, [0 if other == guess else degree for other, degree in enumerate(degrees)])
        chance = fdtrc(degrees[guess], fit.freedom, max(0.0, without.residual - fit.residual) / degrees[guess] / noise)
        curve = gap.mean() - part.mean() + _terms(_ALONG, degrees[guess]) @ fit.weights[own]
        found.append(Effect(influence, curve, bool(chance < 0.05 / guesses)))
    whole = max(1.0, sum(effect.influence for effect in found))
    return [effect._replace(influence=effect.influence / whole) for effect in found]


def flip(leads: list[Effect]) -> tuple[float, int, bool] | None:
    """Where, from 0 to 1, a choice with these leads stops being the best; to which rival; and whether above that point.

    Of several such points, it is the nearest to the middle.
    """
    rivals = [rival for rival, lead in enumerate(leads) if lead.sure]
    if not rivals:
        return None
    curves = np.array([leads[rival].curve for rival in rivals])
    least = curves.min(axis=0)
    steps = np.flatnonzero(np.diff(least < 0))
    if not len(steps):
        return None
    step = steps[np.abs(_ALONG[steps] - 0.5).argmin()]
    above = bool(least[step + 1] < 0)
    point = _ALONG[step] + _ALONG[1] * least[step] / (least[step] - least[step + 1])
    return float(point), rivals[curves[:, step + above].argmin()], above


def _degrees(points: Floats, gap: Floats) -> list[int]:
    """Start from straight lines, and raise one degree at a time while the Bayesian information criterion gains."""
    n, guesses = points.shape
    floor = 1e-16 * np.sum((gap - gap.mean()) ** 2)

    def criterion(degrees: list[int]) -> float:
        return float(n * np.log(_fit(points, gap, degrees).residual + floor) + sum(degrees) * np.log(n))

    degrees = [1] * guesses
    while True:
        raised = [
            [*degrees[:guess], degree, *degrees[guess + 1 :]]
            for guess in range(guesses)
            for degree in range(degrees[guess] + 1, min(_MOST_DEGREE, len(set(points[:, guess])) - 1) + 1)
        ]
        best = min([degrees, *(tried for tried in raised if sum(tried) * _RUNS_A_TERM <= n)], key=criterion)
        if best is degrees:
            return degrees
        degrees = best


def _fit(points: Floats, gap: Floats, degrees: list[int]) -> _Fit:
    terms = np.column_stack([*map(_terms, points.T, degrees), np.ones(len(gap))])
    weights = np.linalg.lstsq(terms, gap)[0]
    return _Fit(terms, weights, float(np.sum((gap - terms @ weights) ** 2)), len(gap) - len(weights))


def _terms(along: Floats, degree: int) -> Floats:
    return legendre.legvander(2 * along - 1, degree)[:, 1:].astype(float)
