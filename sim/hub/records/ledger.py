"""Writing down what became of each released group."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from platoonhub.agents import Truck
from platoonhub.sim.game.core import in_core
from platoonhub.sim.game.value import value

from ..negotiation.protocol import Outcome
from .prediction import Prediction
from .rows import NONE, DefectionRecord, NegotiationRecord, PlatoonRecord, Records, TruckRecord


class Settlement(NamedTuple):
    """A group that left at `time_min`, which may be one truck alone."""

    time_min: float
    outcome: Outcome
    prediction: Prediction
    took_part: bool


@dataclass(slots=True)
class Totals:
    """The headline figures so far. `trucks` have departed; `broken` and `predicted_broken` count negotiations."""

    trucks: int = 0
    platoons: int = 0
    negotiations: int = 0
    broken: int = 0
    predicted_broken: int = 0
    defections: int = 0
    value_eur: float = 0.0
    realised_eur: float = 0.0
    waiting_cost_eur: float = 0.0


class Ledger:
    def __init__(self) -> None:
        self.totals = Totals()
        self.trucks = Records(TruckRecord)
        self.platoons = Records(PlatoonRecord)
        self.negotiations = Records(NegotiationRecord)
        self.defections = Records(DefectionRecord)

    def enter(self, settlement: Settlement) -> list[TruckRecord]:
        """Record a group, and return its trucks' records in the order of its first offer."""
        now, (first, defections, departures), prediction, took_part = settlement
        totals = self.totals
        negotiation = totals.negotiations + 1 if len(first.trucks) > 1 else NONE

        realised_eur = 0.0
        places: dict[Truck, tuple[int, bool, float]] = {}
        for trucks, savings, payoffs in departures:
            platoon = NONE
            if len(trucks) > 1:
                totals.platoons = platoon = totals.platoons + 1
                value_eur = value(savings)
                realised_eur += value_eur
                stable = in_core(savings, payoffs) if defections else prediction.in_core
                self.platoons.add(
                    PlatoonRecord(platoon, negotiation, now, *_make_up(trucks), trucks[0].number, value_eur, stable)
                )
            for truck, payoff in zip(trucks, payoffs, strict=True):
                places[truck] = platoon, truck is trucks[0], payoff

        defectors: set[Truck] = set()
        for trucks, surplus_eur in defections:
            self.defections.add(DefectionRecord(negotiation, now, *_make_up(trucks), surplus_eur))
            defectors.update(trucks)

        records = []
        theory = prediction.shapley_eur, prediction.core_min_eur, prediction.core_max_eur
        for truck, saving, offer, shapley, least, most in zip(*first, *theory, strict=True):
            platoon, leads, payoff = places[truck]
            cost = truck.waiting_cost_eur(now)
            totals.waiting_cost_eur += cost
            records.append(
                TruckRecord(
                    truck.number,
                    truck.ready_min,
                    now,
                    negotiation,
                    platoon,
                    leads,
                    saving,
                    offer,
                    shapley,
                    least,
                    most,
                    payoff,
                    cost,
                    truck in defectors,
                    took_part,
                )
            )
        self.trucks.add(*records)
        totals.trucks += len(records)

        if negotiation:
            self.negotiations.add(
                NegotiationRecord(
                    negotiation,
                    now,
                    *_make_up(first.trucks),
                    prediction.value_eur,
                    realised_eur,
                    prediction.in_core,
                    prediction.stability_probability,
                    len(defections),
                )
            )
            totals.negotiations = negotiation
            totals.broken += bool(defections)
            totals.predicted_broken += not prediction.in_core
            totals.defections += len(defections)
            totals.value_eur += prediction.value_eur
            totals.realised_eur += realised_eur
        return records


def _make_up(trucks: Sequence[Truck]) -> tuple[int, int]:
    n_et = [truck.type for truck in trucks].count("ET")
    return n_et, len(trucks) - n_et
