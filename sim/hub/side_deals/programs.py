"""The three programs over net results y ≥ 0 and a margin ε ≥ 0, under which no side deal gains more than ε a member.

Clarabel solves each over the likely choices. The exact search then checks its answer against every deal, and the
choices of any that still gain are added.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from threading import Event
from typing import Any, NamedTuple

import clarabel
import numpy as np
from scipy import sparse

from platoonhub.scenarios.clock import Floats

from .day import Day
from .places import Places, build_places, find_surpluses, list_choices

MAX_CHOICES = 20_000_000
"""The most that are listed and searched."""
MAX_CHOICES_IN_A_PROGRAM = 500_000
_TOLERANCE = 1e-6
"""A deal is closed if its surplus is less than this, in the programs' unit."""
_FIRST_CHOICES = 12
"""At first a time is open to a platoon's worth of the latest trucks, and to this many more."""
_POLL_S = 0.1


class Unsolved(Exception):
    """A program has no answer that can be trusted. The message says why."""


class Goal(NamedTuple):
    """Over the vector v of y and then ε: minimise v·squares·v / 2 + linear·v, where `fixed` times v is `fixed_to`."""

    squares: Floats
    linear: Floats
    fixed: Floats
    fixed_to: Floats


class DealPrograms:
    """The programs of one day. They call `poll` several times a second, and stop if it raises."""

    def __init__(self, day: Day, poll: Callable[[], None]) -> None:
        # The programs count in twentieths of the highest saving, so that they converge alike in any currency.
        self._unit_eur = unit_eur = float(day.saving_eur.max()) / 20
        day = replace(day, saving_eur=day.saving_eur / unit_eur, eur_per_min=day.eur_per_min / unit_eur)
        self._day = day = day.drop_useless_waits()
        self._poll = poll
        if day.count_choices() > MAX_CHOICES:
            raise Unsolved(f"its trucks have over {MAX_CHOICES:,} times to leave at between them")
        self._choices = list_choices(day)
        trucks_since = day.slots.last[self._choices.slot] - self._choices.truck
        self._included = trucks_since < day.max_platoon + _FIRST_CHOICES
        self._sum_of_y = np.append(np.ones(len(day)), 0)
        self._margin = 1 - self._sum_of_y

    def find_cheapest_cover(self) -> Floats:
        """Return net results of the least sum that leave no side deal."""
        goal = Goal(0 * self._margin, self._sum_of_y, np.array([self._margin]), np.zeros(1))
        return self._solve(goal)[:-1]

    def find_least_margin(self, total_eur: float) -> float:
        """Return the least ε that some sharing of this total allows."""
        total = np.array([total_eur / self._unit_eur])
        goal = Goal(0 * self._margin, len(self._day) * self._margin, np.array([self._sum_of_y]), total)
        return float(self._solve(goal)[-1])

    def find_nearest(self, net_eur: Floats, margin_eur: float) -> Floats:
        """Return the sharing of the same total that is nearest to these results by least squares, at this ε."""
        fixed, fixed_to = np.array([self._sum_of_y, self._margin]), np.array([max(net_eur.sum(), 0), margin_eur])
        linear = np.append(-net_eur / self._unit_eur, 0)
        return self._solve(Goal(self._sum_of_y, linear, fixed, fixed_to / self._unit_eur))[:-1]

    def _solve(self, goal: Goal) -> Floats:
        """Return y and then ε, once the search finds no deal that gains more."""
        slot = self._choices.slot
        while True:
            if self._included.sum() > MAX_CHOICES_IN_A_PROGRAM:
                raise Unsolved(f"it would have to weigh over {MAX_CHOICES_IN_A_PROGRAM:,} times for trucks to leave at")
            self._poll()
            places = build_places(self._day, self._choices.select(self._included))
            answer = _minimise(goal, places, self._poll)
            surplus = find_surpluses(self._day, answer[:-1] + answer[-1])
            gains = surplus > _TOLERANCE
            if not gains.any():
                return answer * self._unit_eur
            best = np.zeros(slot.max() + 1)
            np.maximum.at(best, slot, surplus)
            wanted = gains & (surplus > best[slot] / 2) & ~self._included
            if not wanted.any():
                raise Unsolved("the solver's answer left a side deal open")
            self._included |= wanted


def _minimise(goal: Goal, places: Places, poll: Callable[[], None]) -> Floats:
    """Return y and then ε. The other variables are those of the dual of `places`, with y + ε as the trucks' prices."""
    covers = sparse.hstack([places.uses.T, places.uses.sum(axis=0)[:, None], places.filled.T, places.fits.T])
    asked, count = len(goal.linear), covers.shape[1]
    not_negative = sparse.eye_array(count, format="csr")[np.r_[:asked, asked + places.filled.shape[0] : count]]
    fixed = sparse.hstack([sparse.csr_array(goal.fixed), sparse.csr_array((len(goal.fixed), count - asked))])
    rows = sparse.vstack([fixed, -covers, -not_negative], format="csc")
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-11
    settings.reduced_tol_gap_abs = settings.reduced_tol_gap_rel = settings.reduced_tol_feas = 1e-8
    solver = clarabel.DefaultSolver(
        sparse.diags_array(np.pad(goal.squares, (0, count - asked)), format="csc"),
        np.pad(goal.linear, (0, count - asked)),
        rows,
        np.concatenate([goal.fixed_to, -places.worth_eur, np.zeros(not_negative.shape[0])]),
        [clarabel.ZeroConeT(len(goal.fixed)), clarabel.NonnegativeConeT(rows.shape[0] - len(goal.fixed))],
        settings,
    )
    solution = _solve_while_polling(solver, poll)
    if solution.status not in (clarabel.SolverStatus.Solved, clarabel.SolverStatus.AlmostSolved):
        raise Unsolved(f"the solver did not converge ({solution.status})")
    answer: Floats = np.maximum(solution.x[:asked], 0)
    return answer


def _solve_while_polling(solver: Any, poll: Callable[[], None]) -> Any:
    """Return Clarabel's solution. It works in another thread, because in this one it would swallow Ctrl-C."""
    stop = Event()
    solver.set_termination_callback(lambda _: stop.is_set())
    with ThreadPoolExecutor(1) as worker:
        try:
            solving = worker.submit(solver.solve)
            while not wait([solving], _POLL_S).done:
                poll()
        finally:
            stop.set()
    return solving.result()
