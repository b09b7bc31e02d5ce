"""Carriers as players.

In the paper's game, a set of carriers is worth what each makes alone, plus the same game again on their lowest savings.
So each carrier's lowest saver negotiates for it, and its other trucks keep their own savings and go where it goes.
"""

from collections.abc import Sequence
from typing import Any

from platoonhub.agents import Truck

from .offers import Deal, Offers
from .protocol import Outcome


class Delegation:
    """`speakers` has the first truck of each carrier in a group, and each truck that has no carrier."""

    def __init__(self, group: Sequence[Truck]) -> None:
        first: dict[str, Truck] = {}
        self._speaker_of = {truck: truck for truck in group}
        for truck in group:
            if truck.carrier_name:
                self._speaker_of[truck] = first.setdefault(truck.carrier_name, truck)
        self.speakers = [truck for truck, speaker in self._speaker_of.items() if truck is speaker]

    def deal(self, speakers: Sequence[Truck], amounts: Sequence[float]) -> Deal:
        """Return the amounts of some speakers, with their carriers' other trucks at their own savings."""
        paid = dict(zip(speakers, amounts, strict=True))
        trucks = self._with_colleagues(speakers)
        savings = tuple([truck.declared_saving_eur for truck in trucks])
        return Deal(trucks, savings, tuple(map(paid.get, trucks, savings)))

    def outcome(self, of_speakers: Outcome) -> Outcome:
        """Return what became of the whole group."""

        def whole(deal: Deal) -> Deal:
            return self.deal(deal.trucks, deal.payoffs)

        first_offer, moves, departures, rounds = of_speakers
        moves = [
            move._replace(
                deal=whole(move.deal),
                objectors=self._with_colleagues(move.objectors),
                counter=move.counter and move.counter._replace(deal=whole(move.counter.deal)),
            )
            for move in moves
        ]
        return Outcome(whole(first_offer), moves, [whole(deal) for deal in departures], rounds)

    def _with_colleagues(self, speakers: Sequence[Truck]) -> list[Truck]:
        chosen = set(speakers)
        return [truck for truck, speaker in self._speaker_of.items() if speaker in chosen]


def first_payoffs(group: Sequence[Any], offers: Offers, by_carrier: bool) -> tuple[float, ...]:
    """Return what each truck of a group would first be offered, with trucks or with carriers as the players."""
    if not by_carrier:
        return offers(group).payoffs
    delegation = Delegation(group)
    return delegation.deal(delegation.speakers, offers(delegation.speakers).payoffs).payoffs
