"""A released group as the page remembers it: without its agents, which change or go."""

from collections.abc import Iterable
from typing import NamedTuple

from platoonhub.agents import Truck

from ..hub import Departure
from ..hub.negotiation.offers import Deal
from ..hub.release.pool import ONE_HUB, OPTED_OUT


class Member(NamedTuple):
    """A `platoon` of 0 is none."""

    name: str
    type: str
    carrier: str
    platoon: int
    leads: bool
    saving_eur: float
    offered_eur: float
    shapley_eur: float
    core_max_eur: float
    payoff_eur: float

    @property
    def follows(self) -> bool:
        return bool(self.platoon) and not self.leads

    @property
    def transfer_eur(self) -> float:
        """What it receives from the others, or pays them if negative."""
        return self.payoff_eur - self.saving_eur * self.follows


class Turn(NamedTuple):
    """An objection to `offers`, and the `counter` if there was one. Trucks are known by their places in the group."""

    offers: dict[int, float]
    objectors: list[int]
    surplus_eur: float
    counter: dict[int, float]
    amount_eur: float
    refusing: list[int]
    defected: bool

    @property
    def others(self) -> list[int]:
        return sorted(self.offers.keys() - self.objectors)

    @property
    def changes(self) -> dict[int, float]:
        """What the counter-offer would move."""
        moved = {place: eur - self.offers[place] for place, eur in self.counter.items()}
        return {place: eur for place, eur in moved.items() if abs(eur) > 1e-12}


class Story(NamedTuple):
    time_min: float
    hub: str
    destination: str
    took_part: bool
    members: list[Member]
    turns: list[Turn]
    in_core: bool
    value_eur: float

    @property
    def defections(self) -> list[Turn]:
        return [turn for turn in self.turns if turn.defected]

    @property
    def walked_out(self) -> set[int]:
        """Those whose last split was their own doing."""
        gone: set[int] = set()
        for turn in self.defections:
            gone = gone.difference(turn.offers).union(turn.objectors)
        return gone


def story_of(departure: Departure) -> Story:
    prediction, first_offer = departure.prediction, departure.outcome.first_offer
    place_of = {truck: place for place, truck in enumerate(departure.trucks)}
    leader_of = {platoon: place for place, platoon in reversed(list(enumerate(departure.platoon))) if platoon}

    def places(trucks: Iterable[Truck]) -> list[int]:
        return [place_of[truck] for truck in trucks]

    def offers(deal: Deal) -> dict[int, float]:
        return dict(zip(places(deal.trucks), deal.payoffs, strict=True))

    members = [
        Member(
            name=str(truck.name),
            type=truck.type,
            carrier=truck.carrier_name,
            platoon=departure.platoon[k],
            leads=leader_of.get(departure.platoon[k]) == k,
            saving_eur=first_offer.savings[k],
            offered_eur=first_offer.payoffs[k],
            shapley_eur=prediction.shapley_eur[k],
            core_max_eur=prediction.core_max_eur[k],
            payoff_eur=departure.payoff_eur[k],
        )
        for truck, k in place_of.items()
    ]
    turns = [
        Turn(
            offers=offers(move.deal),
            objectors=places(move.objectors),
            surplus_eur=move.surplus_eur,
            counter=offers(move.counter.deal) if move.counter else {},
            amount_eur=move.counter.amount_eur if move.counter else 0.0,
            refusing=places(move.counter.refusing) if move.counter else [],
            defected=move.is_defection,
        )
        for move in departure.outcome.moves
    ]
    hub, destination = departure.pool if isinstance(departure.pool, tuple) else (ONE_HUB, departure.pool)
    took_part = departure.released_by != OPTED_OUT
    return Story(
        departure.time_min, hub, destination, took_part, members, turns, prediction.in_core, prediction.value_eur
    )
