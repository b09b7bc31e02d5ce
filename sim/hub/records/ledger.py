"""Writing down what became of each released group. Every table and metric derives from these records."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, NamedTuple

from ..departures import Departure
from .rows import Rows

_LEGS_A_BLOCK = 1024


class Leg(NamedTuple):
    """A truck as it leaves a hub. Each field is its attribute of that name."""

    number: int
    unique_id: int
    leg: int
    name: object
    type: object
    destination: object
    carrier_name: object
    distance_km: float
    arrival_min: float
    charge_min: float
    ready_min: float
    deadline_min: float
    waiting_cost: float


class Accounts(NamedTuple):
    """The platoon and the money of each leg of one group. Each field is found in its `Departure`."""

    platoon: Sequence[int]
    payoff_eur: Sequence[float]
    saving_eur: Annotated[Sequence[float], "outcome.first_offer.savings"]
    offered_eur: Annotated[Sequence[float], "outcome.first_offer.payoffs"]
    shapley_eur: Annotated[Sequence[float], "prediction.shapley_eur"]
    core_min_eur: Annotated[Sequence[float], "prediction.core_min_eur"]
    core_max_eur: Annotated[Sequence[float], "prediction.core_max_eur"]
    waiting_cost_eur: Sequence[float]


class Group(NamedTuple):
    """A released group, whose legs are the next `size`. Each field is found in its `Departure`."""

    size: int
    negotiation: int
    hub: Annotated[object, "road.hub"]
    next_hub: Annotated[object, "road.next_hub"]
    released_by: object
    released_min: float
    departure_min: Annotated[float, "time_min"]
    rounds: Annotated[int, "outcome.rounds"]
    value_eur: Annotated[float, "prediction.value_eur"]
    realised_eur: float
    in_core: Annotated[bool, "prediction.in_core"]
    stability_probability: Annotated[float, "prediction.stability_probability"]


class Platoon(NamedTuple):
    value_eur: float
    in_core: bool


class Objection(NamedTuple):
    """Trucks that objected, and either `defected` or were kept by `conceded_eur`."""

    negotiation: int
    n_et: int
    n_fpt: int
    defected: bool
    surplus_eur: float
    conceded_eur: float


@dataclass(slots=True)
class Totals:
    """The headline figures so far. `trucks` have left their last hub; `broken` and `predicted_broken` count groups."""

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


class Ledger:
    """What has departed, in the order of departure. `defectors` has the rows of the legs that were in a breakaway."""

    def __init__(self) -> None:
        self.totals = Totals()
        self.legs, self.accounts = Rows(Leg), Rows(Accounts)
        self.groups, self.platoons, self.objections = Rows(Group), Rows(Platoon), Rows(Objection)
        self.defectors: list[int] = []
        self._packed_legs = 0

    def enter(self, departure: Departure) -> None:
        """Write down a group as it leaves."""
        totals, trucks = self.totals, departure.trucks
        departure.waiting_cost_eur = [truck.waiting_cost_eur(departure.time_min) for truck in trucks]
        if departure.negotiation:
            departure.realised_eur = self._enter_negotiation(departure)
        self.legs.add_copies(trucks)
        self.accounts.add_copies([departure])
        self.groups.add_copies([departure])
        totals.waiting_cost_eur = sum(departure.waiting_cost_eur, totals.waiting_cost_eur)
        totals.legs += len(trucks)
        if totals.legs >= self._packed_legs + _LEGS_A_BLOCK:
            self._packed_legs = totals.legs
            for rows in (self.legs, self.accounts, self.groups, self.platoons, self.objections):
                rows.pack()

    def _enter_negotiation(self, departure: Departure) -> float:
        """Write down a group's platoons and objections, and return what the platoons save."""
        totals, outcome, prediction = self.totals, departure.outcome, departure.prediction
        values = [prediction.value_eur]
        if outcome.moves:
            self._enter_objections(departure)
            values = [departure.game.value(deal.savings) for deal in outcome.platoons]
        realised_eur = 0.0
        for k, value_eur in enumerate(values):
            self.platoons.add(Platoon(value_eur, departure.stable[k]))
            realised_eur += value_eur
        totals.platoons += len(values)
        totals.negotiations += 1
        totals.predicted_broken += not prediction.in_core
        totals.value_eur += prediction.value_eur
        totals.realised_eur += realised_eur
        return realised_eur

    def _enter_objections(self, departure: Departure) -> None:
        totals, defections = self.totals, 0
        for move in departure.outcome.moves:
            n_et = [truck.type for truck in move.objectors].count("ET")
            defected = move.is_defection
            objection = Objection(
                negotiation=departure.negotiation,
                n_et=n_et,
                n_fpt=len(move.objectors) - n_et,
                defected=defected,
                surplus_eur=move.surplus_eur,
                conceded_eur=move.counter.amount_eur if move.counter and not defected else 0.0,
            )
            self.objections.add(objection)
            if defected:
                defections += 1
                objectors = set(move.objectors)
                self.defectors += [row for row, truck in enumerate(departure.trucks, totals.legs) if truck in objectors]
        totals.broken += bool(defections)
        totals.defections += defections
