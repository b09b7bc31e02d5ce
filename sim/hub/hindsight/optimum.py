"""The best net benefit of a planner who knows every arrival, and whom nobody walks out on.

A plan is a set of side deals that share no truck. Each stretch that no platoon can span is bracketed by ever slower
means, until its optimum is proven or the time is up: the plan in order, the plan for two kinds of truck, the deals'
linear program, and that program in whole platoons.
"""

from contextlib import suppress
from math import fsum, inf
from time import monotonic
from typing import NamedTuple

import numpy as np
from scipy import sparse

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.clock import Floats

from ..records.book import Columns
from ..side_deals.day import Day
from ..side_deals.places import Choices, build_places, find_surpluses, list_choices
from ..side_deals.programs import DealPrograms, Unsolved
from ..side_deals.search import find_best_deals
from .in_order import plan_in_order
from .solver import PROOF_EUR, Bracket, maximise
from .two_kinds import plan_two_kinds

MAX_WHOLE_CHOICES = 400_000
"""No integer program is started over more choices: HiGHS takes about 14 KB for each."""
_CHOICES_IN_A_SECOND = 23_000
"""At its quickest in trials, HiGHS had a first bound after (choices / this) ** 1.5 seconds."""
_FEW_CHOICES = 3000
"""Up to here HiGHS is quicker if told that every choice is whole, for the cuts that follow; beyond, it is slower."""
_TRUCKS_PRICED_IN_A_SECOND = 10_000
"""Twice the most in trials. A linear program that would need more is not started."""
_TRUCKS_PRICED_AT_ONCE = 500
"""Short stretches share a linear program, since building one takes longer than solving it."""


class Optimum(NamedTuple):
    """The planner's net benefit. Unless it is `proven`, `net_eur` is an upper bound."""

    net_eur: float
    proven: bool


def hindsight_optimum(scenario: Scenario, trucks: Columns, terms: Columns) -> Optimum:
    """Return the optimum for all of a run's trucks, or the best bound on it within `hindsight.time_limit_s`.

    The planner keeps the size limit and each truck's deadline, and takes the times of being ready as they are.
    """
    give_up_s = monotonic() + scenario.hindsight.time_limit_s
    day = Day.of_run(scenario, trucks, terms).drop_useless_waits()
    stretches = sorted(day.split_into_stretches(), key=len)
    brackets = [plan_in_order(stretch) for stretch in stretches]

    def list_undecided() -> list[int]:
        return [k for k, bracket in enumerate(brackets) if not bracket.is_closed]

    for k in list_undecided():
        if monotonic() < give_up_s:
            brackets[k] = brackets[k].narrow_to(*plan_two_kinds(stretches[k], give_up_s))
    price_eur = _price_trucks(day, [stretches[k] for k in list_undecided()], give_up_s)
    for k in list_undecided():
        prices_eur = price_eur[stretches[k].row]
        if not np.isnan(prices_eur).any():
            brackets[k] = _plan_whole_platoons(stretches[k], prices_eur, brackets[k], give_up_s)
    net_eur = fsum(bracket.bound for bracket in brackets)
    return Optimum(max(net_eur, 0.0), not list_undecided())


def _price_trucks(day: Day, stretches: list[Day], give_up_s: float) -> Floats:
    """Return, by row, the least net results that leave no side deal in these stretches. It is NaN where not found."""

    def check_time() -> None:
        if monotonic() >= give_up_s:
            raise Unsolved("the time is up")

    batches: list[list[int]] = [[]]
    for stretch in stretches:
        if len(batches[-1]) + len(stretch) > _TRUCKS_PRICED_AT_ONCE:
            batches.append([])
        batches[-1] += stretch.row.tolist()
    price_eur, position = np.full(len(day), np.nan), np.argsort(day.row)
    for rows in filter(None, batches):
        if len(rows) > _TRUCKS_PRICED_IN_A_SECOND * (give_up_s - monotonic()):
            break
        with suppress(Unsolved):
            batch = day.select_trucks(np.sort(position[rows]))
            cover_eur = DealPrograms(batch, check_time).find_cheapest_cover()
            # Adding each truck's best deal closes what the solver's tolerance left open, so the bound is rigorous.
            price_eur[batch.row] = cover_eur + find_best_deals(batch, cover_eur).gain_eur
    return price_eur


def _plan_whole_platoons(stretch: Day, price_eur: Floats, known: Bracket, give_up_s: float) -> Bracket:
    """Return the narrowest bracket that the prices and the integer program give in the time.

    A plan nets at most the sum of the prices, less what any one of its deals falls short of its members' prices. So
    only the choices that fall short by little can be in a better plan than one that is known.
    """
    ceiling_eur = float(price_eur.sum())
    known = known.narrow_to(0.0, ceiling_eur)
    if known.is_closed or monotonic() >= give_up_s:
        return known
    choices, short_eur = list_choices(stretch), -find_surpluses(stretch, price_eur)
    # A quick search among the choices that nearly pay their way mostly finds the best plan.
    for tried_eur, time_share in ((float(stretch.saving_eur.mean()) / 50, 0.25), (inf, 1)):
        most_short_eur = min(tried_eur, ceiling_eur - known.found + PROOF_EUR)
        kept = choices.select(short_eur <= most_short_eur)
        among_kept = _solve_whole(stretch, kept, time_share * (give_up_s - monotonic()))
        known = known.narrow_to(among_kept.found, max(among_kept.bound, ceiling_eur - most_short_eur))
        if known.is_closed:
            break
    return known


def _solve_whole(stretch: Day, choices: Choices, seconds: float) -> Bracket:
    """Return what HiGHS finds among these choices. A hopeless program is not started."""
    if not len(choices.truck):
        return Bracket(0.0, 0.0)
    if seconds <= 0 or len(choices.truck) > min(MAX_WHOLE_CHOICES, _CHOICES_IN_A_SECOND * seconds ** (2 / 3)):
        return Bracket()
    places = build_places(stretch, choices)
    rows = [places.uses, places.filled, places.fits, places.on_time]
    heights = [block.shape[0] for block in rows]
    lower, upper = np.repeat([-inf, 0, -inf, -inf], heights), np.repeat([1, 0, 0, 0], heights)
    # Once the platoons at each time are counted, the rest is a transportation problem, whose optimum is whole anyway.
    is_whole = np.full(len(places.worth_eur), len(choices.truck) <= _FEW_CHOICES)
    is_whole[-places.on_time.shape[0] :] = True
    return maximise(seconds, places.worth_eur, constraints=(sparse.vstack(rows), lower, upper), integrality=is_whole)
