"""The negotiation of a released group: offers, objections and defections.

A group's trucks are always in the order of saving, then of arrival, so its first truck leads.
"""

from collections.abc import Callable, Sequence
from itertools import compress
from math import fsum
from typing import NamedTuple

import numpy as np

from platoonhub.agents import Truck
from platoonhub.sim.game.objection import best_objection
from platoonhub.sim.game.value import tolerance, value


class Deal(NamedTuple):
    """Trucks, what each saves as a follower, and what each is to get."""

    trucks: Sequence[Truck]
    savings: tuple[float, ...]
    payoffs: Sequence[float]


class Defection(NamedTuple):
    """The trucks that walked out, and how much more than their offers they had to share."""

    trucks: Sequence[Truck]
    surplus_eur: float


class Outcome(NamedTuple):
    first_offer: Deal
    defections: list[Defection]
    departures: list[Deal]


Rule = Callable[[tuple[float, ...]], Sequence[float]]
Search = Callable[[Deal], Sequence[int] | None]
"""Finds a subgroup that objects to a deal, as ascending positions in it."""


def negotiate(group: Sequence[Truck], rule: Rule, search: Search) -> Outcome:
    """Negotiate until no group has an objection. Each defection splits a group, so this ends."""
    outcome = Outcome(_offer(group, rule), [], [])
    open_deals = [outcome.first_offer]
    while open_deals:
        deal = open_deals.pop()
        members = search(deal) if len(deal.trucks) > 1 else None
        if members is None:
            outcome.departures.append(deal)
            continue
        leaving = _part(deal, members)
        surplus = _surplus(leaving)
        outcome.defections.append(Defection(leaving.trucks, surplus))
        gone = set(members)
        open_deals.append(_offer([truck for i, truck in enumerate(deal.trucks) if i not in gone], rule))
        share = surplus / len(members)
        payoffs = [offer + share for offer in leaving.payoffs] if len(members) > 1 else [0.0]
        open_deals.append(Deal(leaving.trucks, leaving.savings, payoffs))
    return outcome


def exact_search(deal: Deal) -> Sequence[int] | None:
    """The subgroup with the largest surplus over its members' thresholds. If some refuse, the best without them."""
    slack = tolerance(deal.savings)
    willing = [i for i, truck in enumerate(deal.trucks) if not truck.loyal]
    while willing:
        trucks, savings, payoffs = deal if len(willing) == len(deal.trucks) else _part(deal, willing)
        demands = [offer + truck.min_gain_eur for truck, offer in zip(trucks, payoffs, strict=True)]
        objection = best_objection(savings, demands, slack, [truck.number for truck in trucks])
        if objection is None or len(objection.members) == len(deal.trucks):
            return None
        members = [willing[k] for k in objection.members]
        refusing = _refusing(_part(deal, members))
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
        part = _part(deal, members)
        thresholds = sum(truck.min_gain_eur for truck in part.trucks)
        if _surplus(part) - thresholds > slack and not _refusing(part):
            return members
    return None


def _offer(trucks: Sequence[Truck], rule: Rule) -> Deal:
    savings = tuple([truck.saving_eur for truck in trucks])
    return Deal(trucks, savings, rule(savings))


def _part(deal: Deal, members: Sequence[int]) -> Deal:
    trucks, savings, payoffs = deal
    return Deal([trucks[i] for i in members], tuple([savings[i] for i in members]), [payoffs[i] for i in members])


def _surplus(deal: Deal) -> float:
    return value(deal.savings) - fsum(deal.payoffs)


def _refusing(breakaway: Deal) -> set[Truck]:
    gain_eur = _surplus(breakaway) / len(breakaway.trucks)
    return {truck for truck in breakaway.trucks if not truck.joins_breakaway(gain_eur)}
