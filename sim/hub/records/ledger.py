"""Writing down what became of each released group. Every table and figure derives from these columns."""

from dataclasses import dataclass

from platoonhub.agents import Truck
from platoonhub.scenarios import Scenario
from platoonhub.scenarios.traffic.draw import Traffic

from ..departures import Departure, Platoon
from .book import Book
from .walk_outs import WalkOuts

_PACKED_AT_A_TIME = 1024


class Legs(Book):
    """A row for each truck as it leaves a hub. docs/reference.md explains the columns that trucks.csv has too."""

    number: list[int]
    unique_id: list[int]
    leg: list[int]
    truck: list[str | int]
    type: list[str]
    destination: list[str]
    carrier: list[str]
    distance_km: list[float]
    waiting_cost: list[float]
    arrival_min: list[float]
    charge_min: list[float]
    ready_min: list[float]
    deadline_min: list[float]
    platoon: list[int]
    place: list[int]
    defected: list[bool]
    saving_eur: list[float]
    saved_share: list[float]
    offered_eur: list[float]
    payoff_eur: list[float]
    waiting_cost_eur: list[float]
    shapley_eur: list[float]
    core_min_eur: list[float]
    core_max_eur: list[float]

    def add(self, departure: Departure, waiting_cost_eur: list[float], defectors: set[Truck]) -> None:
        """Write down a group's trucks."""
        for truck in departure.trucks:
            self.number.append(truck.number)
            self.unique_id.append(truck.unique_id)
            self.leg.append(truck.leg)
            self.truck.append(truck.name)
            self.type.append(truck.type)
            self.destination.append(truck.destination)
            self.carrier.append(truck.carrier_name)
            self.distance_km.append(truck.distance_km)
            self.waiting_cost.append(truck.waiting_cost)
            self.arrival_min.append(truck.arrival_min)
            self.charge_min.append(truck.charge_min)
            self.ready_min.append(truck.ready_min)
            self.deadline_min.append(truck.deadline_min)
            self.defected.append(truck in defectors)
        offer, prediction, seats = departure.outcome.first_offer, departure.prediction, departure.seats
        self.platoon += seats.platoon
        self.place += seats.place
        self.saving_eur += departure.saving_eur
        self.saved_share += seats.saved_share
        self.offered_eur += offer.payoffs
        self.payoff_eur += seats.payoff_eur
        self.waiting_cost_eur += waiting_cost_eur
        self.shapley_eur += prediction.shapley_eur
        self.core_min_eur += prediction.core_min_eur
        self.core_max_eur += prediction.core_max_eur


class Groups(Book):
    """A row for each released group, which may be one truck. Its trucks are `size` legs, from the row `first_leg`."""

    first_leg: list[int]
    size: list[int]
    negotiation: list[int]
    hub: list[str]
    next_hub: list[str]
    released_by: list[str]
    released_min: list[float]
    departure_min: list[float]
    value_eur: list[float]
    realised_eur: list[float]
    in_core: list[bool]
    stability_probability: list[float]
    defections: list[int]
    rounds: list[int]
    conceded_eur: list[float]

    def add(
        self, departure: Departure, first_leg: int, realised_eur: float, defections: int, conceded_eur: float
    ) -> None:
        """Write down a group."""
        self.first_leg.append(first_leg)
        self.size.append(len(departure.trucks))
        self.negotiation.append(departure.negotiation)
        self.hub.append(departure.road.hub)
        self.next_hub.append(departure.road.next_hub)
        self.released_by.append(departure.released_by)
        self.released_min.append(departure.released_min)
        self.departure_min.append(departure.time_min)
        self.value_eur.append(departure.prediction.value_eur)
        self.realised_eur.append(realised_eur)
        self.in_core.append(departure.prediction.in_core)
        self.stability_probability.append(departure.prediction.stability_probability)
        self.defections.append(defections)
        self.rounds.append(departure.outcome.rounds)
        self.conceded_eur.append(conceded_eur)


class Platoons(Book):
    """A row for each platoon."""

    platoon: list[int]
    value_eur: list[float]
    in_core: list[bool]

    def add(self, platoon: Platoon) -> None:
        """Write down a platoon."""
        self.platoon.append(platoon.number)
        self.value_eur.append(platoon.value_eur)
        self.in_core.append(platoon.in_core)


class Defections(Book):
    """A row for each subgroup that left its group."""

    negotiation: list[int]
    time_min: list[float]
    n_et: list[int]
    n_fpt: list[int]
    surplus_eur: list[float]

    def add(self, departure: Departure, types: list[str], surplus_eur: float) -> None:
        """Write down that trucks of these types left a group."""
        self.negotiation.append(departure.negotiation)
        self.time_min.append(departure.released_min)
        self.n_et.append(types.count("ET"))
        self.n_fpt.append(len(types) - types.count("ET"))
        self.surplus_eur.append(surplus_eur)


class Lies(Book):
    """A row for each leg whose truck's declaration was false. `row` is that of the leg."""

    row: list[int]
    declared_saving_eur: list[float]
    declared_waiting_cost: list[float]

    def add(self, departure: Departure, first_leg: int) -> None:
        """Write down a group's liars."""
        for row, truck in enumerate(departure.trucks, first_leg):
            if truck.untruth:
                self.row.append(row)
                self.declared_saving_eur.append(truck.untruth.saving_eur)
                self.declared_waiting_cost.append(truck.untruth.waiting_cost)


@dataclass(slots=True)
class Totals:
    """The running totals that Mesa collects. `trucks` have left their last hub; the two `broken` count groups."""

    trucks: int = 0
    platoons: int = 0
    negotiations: int = 0
    broken: int = 0
    predicted_broken: int = 0
    defections: int = 0
    value_eur: float = 0.0
    realised_eur: float = 0.0
    waiting_cost_eur: float = 0.0
    legs: int = 0

    def add(self, departure: Departure, waiting_cost_eur: list[float], realised_eur: float, defections: int) -> None:
        """Count a group."""
        self.legs += len(departure.trucks)
        self.waiting_cost_eur = sum(waiting_cost_eur, self.waiting_cost_eur)
        if departure.negotiation:
            self.negotiations += 1
            self.platoons += len(departure.platoons)
            self.defections += defections
            self.broken += defections > 0
            self.predicted_broken += not departure.prediction.in_core
            self.value_eur += departure.prediction.value_eur
            self.realised_eur += realised_eur


class Ledger:
    """What has departed in the run of a scenario on this traffic, in the order of departure."""

    def __init__(self, scenario: Scenario, traffic: Traffic, has_agreements: bool) -> None:
        self.scenario, self.traffic, self.has_agreements = scenario, traffic, has_agreements
        self.lies, self.walk_outs = Lies(), WalkOuts()
        self.legs = Legs(room=sum(map(len, traffic.route)))
        self.groups, self.platoons, self.defections = Groups(), Platoons(), Defections()
        self.totals = Totals()
        self.group_count = 0

    def enter(self, departure: Departure) -> None:
        """Write down a group as it leaves."""
        waiting_cost_eur = [truck.waiting_cost_eur(departure.time_min) for truck in departure.trucks]
        realised_eur, conceded_eur, defections = 0.0, 0.0, 0
        defectors: set[Truck] = set()
        for platoon in departure.platoons:
            self.platoons.add(platoon)
            realised_eur += platoon.value_eur
        for move in departure.outcome.moves:
            if move.is_defection:
                self.defections.add(departure, [truck.type for truck in move.objectors], move.surplus_eur)
                defectors.update(move.objectors)
                defections += 1
            elif move.counter:
                conceded_eur += move.counter.amount_eur
        if departure.has_liars:
            self.lies.add(departure, self.totals.legs)
        self.groups.add(departure, self.totals.legs, realised_eur, defections, conceded_eur)
        self.legs.add(departure, waiting_cost_eur, defectors)
        self.group_count += 1
        self.totals.add(departure, waiting_cost_eur, realised_eur, defections)
        if len(self.legs.number) >= _PACKED_AT_A_TIME:
            for book in (self.legs, self.groups, self.platoons, self.defections, self.lies):
                book.pack()
