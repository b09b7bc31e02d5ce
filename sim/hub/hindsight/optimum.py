"""The best net benefit of a planner who knows every arrival, and whom nobody walks out on.

A plan loses each leader's saving, a lone truck's included, and pays for the waiting; the planner minimises that loss.
It keeps the size and wait limits, and takes the times at which trucks are ready, after charging, as they are.
"""

from collections.abc import Iterator
from math import inf
from time import monotonic
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.clock import Floats

from ..release.pool import SAME_INSTANT_MIN
from .solver import solve

MAX_CHOICES = 400_000
"""A stretch with more pairs of a truck and a departure time gets only its bound: HiGHS takes about 14 KB for each."""
_CHOICES_IN_A_SECOND = 23_000
"""At its quickest in trials, HiGHS had a first bound after (pairs / this) ** 1.5 seconds."""


class Optimum(NamedTuple):
    """Unless it is `proven`, `net_eur` is an upper bound."""

    net_eur: float
    proven: bool


class _Limits(NamedTuple):
    size: int
    wait_min: float
    eur_per_min: float


def hindsight_optimum(scenario: Scenario, trucks: Any, terms: Any, destination: Any = None) -> Optimum:
    """Return the optimum for a run's trucks and their terms."""
    if destination is None:
        return _optimum(scenario, terms["ready_min"], trucks["saving_eur"], terms["pool"])
    return _optimum(scenario, trucks, terms, destination)


def _optimum(scenario: Scenario, ready_min: Floats, saving_eur: Floats, destination: np.ndarray) -> Optimum:
    """Solve each stretch that no platoon can span on its own, the shortest first, within one time limit for all."""
    fleet = scenario.fleet
    eur_per_min = fleet.waiting_cost / 60
    # No truck adds more to a platoon than the highest saving, so none is worth holding for longer than that costs.
    worth_waiting_min = saving_eur.max(initial=0) / eur_per_min if eur_per_min else inf
    limits = _Limits(
        scenario.route.max_platoon, min(fleet.max_wait_min, worth_waiting_min) + SAME_INSTANT_MIN, eur_per_min
    )

    give_up = monotonic() + scenario.hindsight.time_limit_s
    net_eur, proven = float(saving_eur.sum()), True
    for trucks in sorted(_stretches(ready_min, destination, limits.wait_min), key=len):
        ready, savings = ready_min[trucks] - ready_min[trucks[0]], saving_eur[trucks]
        loss, exact = _loss_with_equal_leaders(ready, savings, limits)
        if not exact and (seconds := give_up - monotonic()) > 0:
            solver_loss, exact = _loss_by_integer_program(ready, savings, limits, seconds)
            loss = max(loss, solver_loss)
        net_eur -= loss
        proven &= exact
    return Optimum(max(net_eur, 0.0), proven)


def _stretches(ready_min: Floats, destination: np.ndarray, wait_min: float) -> Iterator[np.ndarray]:
    pools = pd.factorize(destination)[0]
    order = np.lexsort((ready_min, pools))
    cuts = (np.diff(ready_min[order]) > wait_min) | (np.diff(pools[order]) != 0)
    return filter(len, np.split(order, np.flatnonzero(cuts) + 1))


def _loss_with_equal_leaders(ready: Floats, savings: Floats, limits: _Limits) -> tuple[float, bool]:
    """A lower bound, as if every leader lost only the lowest saving, and whether its plan really loses no more.

    With equal losses, some best plan takes the trucks in order, so dynamic programming finds it.
    """
    lowest, times = float(savings.min()), ready.tolist()
    losses, firsts = [0.0], [0]
    for last, departure in enumerate(times):
        best, best_first, waited = inf, last, 0.0
        for first in range(last, max(last - limits.size, -1), -1):
            if departure - times[first] > limits.wait_min:
                break
            waited += departure - times[first]
            if (loss := losses[first] + limits.eur_per_min * waited) < best:
                best, best_first = loss, first
        losses.append(best + lowest)
        firsts.append(best_first)
    end = len(times)
    while end and savings[firsts[end] : end].min() == lowest:
        end = firsts[end]
    return losses[-1], not end


def _loss_by_integer_program(ready: Floats, savings: Floats, limits: _Limits, seconds: float) -> tuple[float, bool]:
    """A lower bound on the loss, and whether it is the optimum. A hopeless program is not started."""
    times, earliest = np.unique(ready, return_inverse=True)
    choices = np.searchsorted(times, ready + limits.wait_min, side="right") - earliest
    if choices.sum() > min(MAX_CHOICES, _CHOICES_IN_A_SECOND * seconds ** (2 / 3)):
        return 0.0, False
    return solve(seconds, ready, savings, choices, limits.size, limits.eur_per_min)
