"""The two ways to find a subgroup that objects to a deal."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import compress

import numpy as np

from platoonhub.agents import Truck
from platoonhub.sim.game.game import Game
from platoonhub.sim.game.objection import Objection

from .offers import Deal

Search = Callable[[Game, Deal], Sequence[int] | None]
"""Finds a subgroup that objects to a deal, as ascending positions in it."""


def exact_search(game: Game, deal: Deal) -> Sequence[int] | None:
    """Return the subgroup with the largest surplus over its members' thresholds; if some refuse, the best without."""
    has_surplus = _find_objection(game, deal.savings, deal.payoffs) is not None
    if not has_surplus and not [truck for truck in deal.trucks if truck.min_gain_eur < 0.0]:
        return None
    willing = [i for i, truck in enumerate(deal.trucks) if not truck.loyal]
    while willing:
        trucks, savings, payoffs = deal if len(willing) == len(deal.trucks) else deal.part(willing)
        demands = [payoffs[i] + truck.min_gain_eur for i, truck in enumerate(trucks)]
        objection = game.best_objection(savings, demands, [truck.number for truck in trucks])
        if objection is None or len(objection.members) == len(deal.trucks):
            return None
        members = [willing[k] for k in objection.members]
        refusing = _find_refusing(game, deal.part(members))
        if not refusing:
            return members
        willing = [i for i in willing if deal.trucks[i] not in refusing]
    return None


def random_search(game: Game, deal: Deal, tries: int, rng: np.random.Generator) -> Sequence[int] | None:
    """Return the first of `tries` subgroups, drawn uniformly from the 2^n − 2, that objects."""
    n, slack = len(deal.trucks), game.tolerance(deal.savings)
    for _ in range(tries):
        members: list[int] = []
        while not 0 < len(members) < n:
            members = list(compress(range(n), (rng.random(n) < 0.5).tolist()))
        part = deal.part(members)
        if part.find_surplus(game) - sum_thresholds(part) > slack and not _find_refusing(game, part):
            return members
    return None


def sum_thresholds(objectors: Deal) -> float:
    """Return what the objectors must gain together before they leave."""
    return float(sum([truck.min_gain_eur for truck in objectors.trucks]))


@lru_cache(maxsize=2048)
def _find_objection(game: Game, savings: tuple[float, ...], payoffs: tuple[float, ...]) -> Objection | None:
    """Return the best objection of trucks without thresholds. It is remembered, since make-ups repeat."""
    return game.best_objection(savings, payoffs)


def _find_refusing(game: Game, breakaway: Deal) -> set[Truck]:
    """Return the members that would not leave for an equal share of the surplus."""
    gain_eur = breakaway.find_surplus(game) / len(breakaway.trucks)
    return {truck for truck in breakaway.trucks if not truck.joins_breakaway(gain_eur)}
