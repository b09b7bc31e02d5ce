"""The negotiation of a released group: offers, objections, counter-offers and defections."""

from collections.abc import Sequence
from typing import NamedTuple

from platoonhub.agents import Truck

from .counter_offers import CounterOffer, counter_offer
from .objections import Search
from .offers import Deal, Offers


class Move(NamedTuple):
    """An objection to `deal` by trucks that had `surplus_eur` to gain, and the `counter` if a round was left."""

    deal: Deal
    objectors: Sequence[Truck]
    surplus_eur: float
    counter: CounterOffer | None

    @property
    def is_defection(self) -> bool:
        return self.counter is None or bool(self.counter.refusing)


class Outcome(NamedTuple):
    """`departures` are the platoons and lone trucks that the group ends as, after `rounds` counter-offers."""

    first_offer: Deal
    moves: Sequence[Move]
    departures: Sequence[Deal]
    rounds: int


def negotiate(group: Sequence[Truck], offers: Offers, search: Search, most_rounds: int) -> Outcome:
    """Negotiate until no group has an objection. Each uses up a round or splits a group, so this ends."""
    first_offer = offers(group)
    moves, departures, rounds = [], [], 0
    open_deals = [first_offer]
    while open_deals:
        deal = open_deals.pop()
        members = search(offers.game, deal) if len(deal.trucks) > 1 else None
        if members is None:
            departures.append(deal)
            continue
        counter = None
        if rounds < most_rounds:
            counter, rounds = counter_offer(deal, members, offers), rounds + 1
        objectors = deal.part(members)
        surplus_eur = objectors.find_surplus(offers.game)
        moves.append(Move(deal, objectors.trucks, surplus_eur, counter))
        if counter and not counter.refusing:
            open_deals.append(counter.deal)
        else:
            open_deals += offers(deal.without(members).trucks), _break_away(objectors, surplus_eur)
    return Outcome(first_offer, moves, departures, rounds)


def _break_away(objectors: Deal, surplus_eur: float) -> Deal:
    """Return the deal on which objectors leave: their offers, and equal shares of the surplus."""
    trucks, savings, payoffs = objectors
    share = surplus_eur / len(trucks)
    return Deal(trucks, savings, tuple([offer + share for offer in payoffs]) if len(trucks) > 1 else (0.0,))
