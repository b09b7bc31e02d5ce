"""How much each guess moves a result, or the gap between two choices, from the replications that were run anyway.

The outcome is fitted by a sum of one polynomial for each guess. A polynomial's share of the variance estimates that
guess's first-order Sobol index. What is left is the traffic's chance, and guesses that act only together.
"""

from math import nan
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy.special import fdtrc

from platoonhub.scenarios.clock import Floats

_MOST_DEGREE = 6
_MOST_DEGREE_OF_A_VALUE = 3
"""A report quotes these curves' ends, where higher degrees swing wildly."""
_RUNS_A_TERM = 3
_ROOTS = (2, 4, 8)
_ALONG = np.linspace(0, 1, 201)


class Effect(NamedTuple):
    """A guess's share of the variance, and the expected outcome along its range: `sure` if chance would rarely do."""

    influence: float
    curve: Floats
    sure: bool


UNKNOWN = Effect(nan, np.full_like(_ALONG, nan), False)


class Flip(NamedTuple):
    """The `rival` takes over `above` the `point`, from 0 to 1, or else below it."""

    point: float
    rival: int
    above: bool


class _Fit(NamedTuple):
    terms: Floats
    weights: Floats
    residuals: Floats


class _RootFit(NamedTuple):
    """A fit of the `root` of each run's excess over a `floor`. `parts` is what each guess adds to that in each run."""

    root: int
    floor: float
    rooted: Floats
    effects: list[Effect]
    parts: Floats
    error: float


def fewest_replications(guesses: int) -> int:
    """Return how many replications it takes to tell the effects of so many guesses apart."""
    return 2 * guesses + 4


def effects(points: Floats, outcome: Floats, most_degree: int = _MOST_DEGREE) -> list[Effect]:
    """Return each guess's effect. `points` has a row a replication and a column a guess, scaled from 0 to 1."""
    points, outcome = points[~np.isnan(outcome)], outcome[~np.isnan(outcome)]
    n, guesses = points.shape
    if n < fewest_replications(guesses):
        return [UNKNOWN] * guesses
    total = float(np.sum((outcome - outcome.mean()) ** 2))
    if total <= 1e-20 * np.sum(outcome**2):
        return [Effect(0.0, np.full_like(_ALONG, outcome.mean()), False)] * guesses

    degrees = _degrees(points, outcome, most_degree)
    fit = _fit(points, outcome, degrees)
    freedom = n - len(fit.weights)
    noise = float(np.sum(fit.residuals**2)) / freedom
    covariance = _robust_covariance(fit) + 1e-20 * total * np.eye(len(fit.weights))
    found = []
    for degree, stop in zip(degrees, np.cumsum(degrees), strict=True):
        own = slice(stop - degree, stop)
        weights, part = fit.weights[own], fit.terms[:, own] @ fit.weights[own]
        explained = float(np.sum((part - part.mean()) ** 2)) - degree * noise  # Each term fits some noise too.
        chance = fdtrc(degree, freedom, weights @ np.linalg.pinv(covariance[own, own]) @ weights / degree)
        curve = outcome.mean() - part.mean() + _terms(_ALONG, degree) @ weights
        found.append(Effect(max(0.0, explained), curve, bool(chance < 0.05 / guesses)))
    whole = sum(effect.influence for effect in found) + (n - 1) * noise
    return [effect._replace(influence=effect.influence / whole) for effect in found]


def effects_on_value(points: Floats, value: Floats) -> list[Effect]:
    """Return each guess's effect on a result in which guesses may multiply, as a distance and a saving do.

    A sum of polynomials fits such a result poorly, and its root well. So a root is fitted where that predicts the runs
    better. A curve is then the mean of all runs with that one guess moved, and never falls below 0 or the worst run.
    """
    points, value = points[~np.isnan(value)], value[~np.isnan(value)]
    plain = effects(points, value, _MOST_DEGREE_OF_A_VALUE)
    if plain[0] is UNKNOWN or not any(effect.influence for effect in plain):
        return plain
    fit = min((_fit_root(points, value, root) for root in (1, *_ROOTS)), key=lambda fit: fit.error)
    if fit.root == 1:
        return plain
    found = []
    for along, part, effect in zip(points.T, fit.parts, fit.effects, strict=True):
        moved = (fit.rooted - part)[None, :] + (effect.curve - fit.rooted.mean())[:, None]
        curve = fit.floor + np.mean(np.maximum(moved, 0) ** fit.root, axis=1)
        found.append(Effect(float(np.var(np.interp(along, _ALONG, curve))), curve, effect.sure))
    whole = max(float(value.var()), sum(effect.influence for effect in found))
    return [effect._replace(influence=effect.influence / whole) for effect in found]


def _fit_root(points: Floats, value: Floats, root: int) -> _RootFit:
    floor = min(0.0, value.min())
    rooted = (value - floor) ** (1 / root)
    found = effects(points, rooted, _MOST_DEGREE_OF_A_VALUE)
    at_points = [np.interp(along, _ALONG, effect.curve) for along, effect in zip(points.T, found, strict=True)]
    parts = np.array(at_points, np.float64) - rooted.mean()
    fitted = floor + np.maximum(rooted.mean() + parts.sum(axis=0), 0) ** root
    error = float(np.sum((fitted - value) ** 2))
    return _RootFit(root=root, floor=floor, rooted=rooted, effects=found, parts=parts, error=error)


def flip(along: Floats, leads: list[Floats], fitted: list[Effect]) -> Flip | None:
    """Return where a choice stops being the best, from its `leads` over each rival at the points `along` one guess.

    A curve can overshoot, so the runs beyond the point must bear it out. Of several, it is the nearest to the middle.
    """
    rivals = [rival for rival, effect in enumerate(fitted) if effect.sure]
    if not rivals:
        return None
    curves = np.array([fitted[rival].curve for rival in rivals])
    least = curves.min(axis=0)
    steps = np.flatnonzero(np.diff(least < 0))
    points = _ALONG[steps] + _ALONG[1] * least[steps] / (least[steps] - least[steps + 1])
    stretch = np.searchsorted(points, along)
    for index in np.argsort(np.abs(points - 0.5)):
        above = bool(least[steps[index] + 1] < 0)
        rival = rivals[curves[:, steps[index] + above].argmin()]
        if np.nansum(leads[rival][stretch == index + above]) < 0:
            return Flip(float(points[index]), rival, above)
    return None


def _degrees(points: Floats, outcome: Floats, most_degree: int) -> list[int]:
    """Return each guess's degree, raised from 1 one guess at a time while the Bayesian information criterion gains."""
    n, guesses = points.shape
    floor = 1e-16 * np.sum((outcome - outcome.mean()) ** 2)

    def criterion(degrees: list[int]) -> float:
        squares = np.sum(_fit(points, outcome, degrees).residuals ** 2)
        return float(n * np.log(squares + floor) + sum(degrees) * np.log(n))

    degrees = [1] * guesses
    while True:
        tried = [degrees]
        for guess in range(guesses):
            highest = min(most_degree, len(set(points[:, guess])) - 1)
            for degree in range(degrees[guess] + 1, highest + 1):
                raised = [*degrees[:guess], degree, *degrees[guess + 1 :]]
                if sum(raised) * _RUNS_A_TERM <= n:
                    tried.append(raised)
        best = min(tried, key=criterion)
        if best is degrees:
            return degrees
        degrees = best


def _fit(points: Floats, outcome: Floats, degrees: list[int]) -> _Fit:
    terms = np.column_stack([*map(_terms, points.T, degrees), np.ones(len(outcome))])
    weights = np.linalg.lstsq(terms, outcome)[0]
    return _Fit(terms, weights, outcome - terms @ weights)


def _robust_covariance(fit: _Fit) -> Floats:
    """Return the weights' covariance by HC3. A gap is often 0 but for a few runs, which fools the usual estimator."""
    inverse = np.linalg.pinv(fit.terms)
    leverage = np.einsum("ij,ji->i", fit.terms, inverse)
    spread: Floats = inverse * fit.residuals / np.maximum(1 - leverage, 1e-6)
    return spread @ spread.T


def _terms(along: Floats, degree: int) -> Floats:
    return legendre.legvander(2 * along - 1, degree)[:, 1:].astype(float)
