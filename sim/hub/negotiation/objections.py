"""The two ways to find a subgroup that objects to a deal."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import compress

import numpy as np

from platoonhub.agents import Truck
from platoonhub.sim.game.game import Game
from platoonhub.sim.game.value import tolerance

from .offers import Deal

Search = Callable[[Deal], Sequence[int] | None]
"""Finds a subgroup that objects to a deal, as ascending positions in it."""


def exact_search(deal: Deal) -> Sequence[int] | None:
    """The subgroup with the largest surplus over its members' thresholds. If some refuse, the best without them."""
    if not _any_surplus(deal.savings, deal.payoffs) and not [t for t in deal.trucks if t.min_gain_eur < 0.0]:
        return None
    willing = [i for i, truck in enumerate(deal.trucks) if not truck.loyal]
    while willing:
        trucks, savings, payoffs = deal if len(willing) == len(deal.trucks) else deal.part(willing)
        demands = [payoffs[i] + truck.min_gain_eur for i, truck in enumerate(trucks)]
        objection = Game().best_objection(savings, demands, [truck.number for truck in trucks])
        if objection is None or len(objection.members) == len(deal.trucks):
            return None
        members = [willing[k] for k in objection.members]
        refusing = _refusing(deal.part(members))
        if not refusing:
            return members
        willing = [i for i in willing if deal.trucks[i] not in refusing]
    return None


def random_search(deal: Deal, tries: int, rng: np.random.Generator) -> Sequence[int] | None:
    """The first of `tries` subgroups, drawn uniformly from the 2^n − 2, that objects."""
    n, slack = len(deal.trucks), tolerance(deal.savings)
    for _ in range(tries):
        members: list[int] = []
        while not 0 < len(members) < n:
            members = list(compress(range(n), (rng.random(n) < 0.5).tolist()))
        part = deal.part(members)
        if part.surplus_eur - thresholds_eur(part) > slack and not _refusing(part):
            return members
    return None


def thresholds_eur(objectors: Deal) -> float:
    return float(sum([truck.min_gain_eur for truck in objectors.trucks]))


@lru_cache(maxsize=2048)
def _any_surplus(savings: tuple[float, ...], payoffs: tuple[float, ...]) -> bool:
    """Make-ups repeat, and where no subgroup has a surplus there is nothing to ask the trucks."""
    return Game().best_objection(savings, payoffs) is not None


def _refusing(breakaway: Deal) -> set[Truck]:
    gain_eur = breakaway.surplus_eur / len(breakaway.trucks)
    return {truck for truck in breakaway.trucks if not truck.joins_breakaway(gain_eur)}
