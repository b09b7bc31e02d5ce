"""A released group as the page remembers it: without its agents, which change or go."""

from collections.abc import Iterable
from typing import NamedTuple

from platoonhub.agents import Truck

from ...hub import Departure
from ...hub.negotiation.offers import Deal
from ...hub.records.summary import WORSE_OFF_EUR
from ...hub.release.pool import OPTED_OUT


class Member(NamedTuple):
    """A truck of the group. One that drives alone has 0 for its `platoon` and its `place`."""

    name: str
    type: str
    carrier: str
    platoon: int
    place: int
    saved_eur: float
    offered_eur: float
    shapley_eur: float
    core_max_eur: float
    payoff_eur: float
    waiting_cost_eur: float

    @property
    def leads(self) -> bool:
        """Whether it is the first of a platoon."""
        return self.place == 1

    @property
    def transfer_eur(self) -> float:
        """What it receives from the others, or pays them if negative."""
        return self.payoff_eur - self.saved_eur

    @property
    def net_eur(self) -> float:
        """What it got, less the cost of its waiting at this hub."""
        return self.payoff_eur - self.waiting_cost_eur

    @property
    def is_worse_off(self) -> bool:
        """Whether its waiting at this hub cost more than it got."""
        return self.net_eur < WORSE_OFF_EUR


class Turn(NamedTuple):
    """An objection to `offers`, and the `counter` if there was one. A truck is known by its index in the group."""

    offers: dict[int, float]
    objectors: list[int]
    surplus_eur: float
    counter: dict[int, float]
    amount_eur: float
    refusing: list[int]
    defected: bool

    @property
    def others(self) -> list[int]:
        """The trucks that the objectors would leave behind."""
        return sorted(self.offers.keys() - self.objectors)

    @property
    def changes(self) -> dict[int, float]:
        """What the counter-offer would give each truck, or take from it."""
        moved = {index: eur - self.offers[index] for index, eur in self.counter.items()}
        return {index: eur for index, eur in moved.items() if abs(eur) > 1e-12}


class Story(NamedTuple):
    """A group that left `hub` for `destination`, which on a network is the next hub."""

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
        """The turns that ended in a walk-out."""
        return [turn for turn in self.turns if turn.defected]

    @property
    def move_count(self) -> int:
        """The moves in which it is told: the offer, each objection, counter-offer and walk-out, and the end."""
        counter_offers = [turn for turn in self.turns if turn.counter]
        return 2 + len(self.turns) + len(counter_offers) + len(self.defections)

    @property
    def walked_out(self) -> set[int]:
        """The trucks whose last split was their own doing."""
        gone: set[int] = set()
        for turn in self.defections:
            gone = gone.difference(turn.offers).union(turn.objectors)
        return gone

    @property
    def parts(self) -> list[list[int]]:
        """The platoons that left, each from its leader to its tail, and then each lone truck."""
        platoons: dict[int, list[int]] = {}
        for index, member in sorted(enumerate(self.members), key=lambda pair: pair[1].place):
            platoons.setdefault(member.platoon, []).append(index)
        lone = platoons.pop(0, [])
        return [platoons[number] for number in sorted(platoons)] + [[index] for index in lone]


def story_of(departure: Departure) -> Story:
    """Return what the page needs of a departure, while its trucks are still as they were."""
    return Story(
        time_min=departure.time_min,
        hub=departure.road.hub,
        destination=departure.road.next_hub,
        took_part=departure.released_by != OPTED_OUT,
        members=_list_members(departure),
        turns=_list_turns(departure),
        in_core=departure.prediction.in_core,
        value_eur=departure.prediction.value_eur,
    )


def _list_members(departure: Departure) -> list[Member]:
    places, saved_eur = departure.place, departure.saved_eur
    return [
        Member(
            name=str(truck.name),
            type=truck.type,
            carrier=truck.carrier_name,
            platoon=departure.platoon[index],
            place=places[index],
            saved_eur=saved_eur[index],
            offered_eur=departure.outcome.first_offer.payoffs[index],
            shapley_eur=departure.prediction.shapley_eur[index],
            core_max_eur=departure.prediction.core_max_eur[index],
            payoff_eur=departure.payoff_eur[index],
            waiting_cost_eur=truck.waiting_cost_eur(departure.time_min),
        )
        for index, truck in enumerate(departure.trucks)
    ]


def _list_turns(departure: Departure) -> list[Turn]:
    index_of = {truck: index for index, truck in enumerate(departure.trucks)}

    def indices(trucks: Iterable[Truck]) -> list[int]:
        return [index_of[truck] for truck in trucks]

    def offers(deal: Deal) -> dict[int, float]:
        return dict(zip(indices(deal.trucks), deal.payoffs, strict=True))

    return [
        Turn(
            offers=offers(move.deal),
            objectors=indices(move.objectors),
            surplus_eur=move.surplus_eur,
            counter=offers(move.counter.deal) if move.counter else {},
            amount_eur=move.counter.amount_eur if move.counter else 0.0,
            refusing=indices(move.counter.refusing) if move.counter else [],
            defected=move.is_defection,
        )
        for move in departure.outcome.moves
    ]
