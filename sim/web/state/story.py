"""A released group as the page shows it: its rows of the ledger, and the turns of its negotiation."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from platoonhub.agents import Declaration, Truck

from ...hub import Departure
from ...hub.negotiation.offers import Deal
from ...hub.records.book import Columns
from ...hub.records.ledger import Ledger
from ...hub.records.legs import WORSE_OFF_EUR, read_legs
from ...hub.release.pool import OPTED_OUT


class Member(NamedTuple):
    """A truck of the group, by the columns of trucks.csv. One that drives alone has 0 for `platoon` and `place`."""

    truck: str | int
    type: str
    carrier: str
    platoon: int
    place: int
    defected: bool
    saved_eur: float
    offered_eur: float
    shapley_eur: float
    core_max_eur: float
    payoff_eur: float
    transfer_eur: float
    net_eur: float

    @property
    def leads(self) -> bool:
        """Whether it is the first of a platoon."""
        return self.place == 1

    @property
    def is_worse_off(self) -> bool:
        """Whether its waiting at this hub cost more than it got."""
        return self.net_eur < WORSE_OFF_EUR


class Lie(NamedTuple):
    """What a truck declared for this leg, and the truth."""

    declared: Declaration
    true: Declaration


class GroupFigures(NamedTuple):
    """The group, by the columns of negotiations.csv."""

    value_eur: float
    realised_eur: float
    conceded_eur: float
    in_core: bool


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

    @property
    def payers(self) -> list[int]:
        """The trucks that the counter-offer would take from."""
        return [index for index, eur in self.changes.items() if eur < 0]

    @property
    def takers(self) -> list[int]:
        """The trucks that the counter-offer would give to."""
        return [index for index, eur in self.changes.items() if eur > 0]

    @property
    def refused_eur(self) -> float:
        """The part of the counter-offer that the refusing trucks would have paid."""
        return -sum(self.changes.get(index, 0) for index in self.refusing)

    @property
    def objectors_eur(self) -> float:
        """What the objectors are offered."""
        return sum(self.offers[index] for index in self.objectors)

    @property
    def breakaway_eur(self) -> float:
        """What the objectors would save by themselves."""
        return self.objectors_eur + self.surplus_eur

    @property
    def others_eur(self) -> float:
        """What the others are offered."""
        return sum(self.offers[index] for index in self.others)

    @property
    def others_add_eur(self) -> float:
        """What the others add to the platoon."""
        return self.others_eur - self.surplus_eur


class Story:
    """The ledger's latest group, which left `hub` for `destination`. On a network, that is the next hub.

    Offers go by what the trucks declared, and what they save and get by the truth. `lies` has, by truck, where the two
    differ, and `agreed_eur` each truck's last offer, which is its payoff unless it lied.
    """

    def __init__(self, ledger: Ledger, departure: Departure) -> None:
        self._ledger, self._row = ledger, ledger.group_count - 1
        self.time_min, self.size = departure.time_min, len(departure.trucks)
        self.hub, self.destination = departure.road.hub, departure.road.next_hub
        self.took_part = departure.released_by != OPTED_OUT
        self.turns = _list_turns(departure)
        self.lies: dict[int, Lie] = {}
        self.agreed_eur = departure.payoff_eur
        if departure.has_liars:
            self.lies, self.agreed_eur = _find_lies(departure), _list_last_offers(departure)

    @cached_property
    def figures(self) -> GroupFigures:
        """What the group was worth, and what came of it."""
        group = self._read_group()
        return GroupFigures(**{name: group[name].item() for name in GroupFigures._fields})

    @cached_property
    def members(self) -> list[Member]:
        """Its trucks, in the order of saving."""
        legs = read_legs(self._ledger, self._read_group())
        return [Member(**{name: legs[name].item(row) for name in Member._fields}) for row in range(self.size)]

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

    def _read_group(self) -> Columns:
        return self._ledger.groups.read(slice(self._row, self._row + 1))


def _find_lies(departure: Departure) -> dict[int, Lie]:
    return {
        index: Lie(declared=truck.untruth, true=Declaration(truck.saving_eur, truck.waiting_cost))
        for index, truck in enumerate(departure.trucks)
        if truck.untruth
    }


def _list_last_offers(departure: Departure) -> list[float]:
    offers: dict[Truck, float] = {}
    for platoon in departure.platoons:
        offers.update(zip(platoon.deal.trucks, platoon.deal.payoffs, strict=True))
    return [offers.get(truck, 0.0) for truck in departure.trucks]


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
