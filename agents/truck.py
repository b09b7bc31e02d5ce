"""A truck on one visit to the hub."""

from typing import NamedTuple

import mesa

from .carrier import Carrier


class Visit(NamedTuple):
    """What a truck brings to the hub. `number` is its place in the order of arrival, from 0."""

    number: int
    name: str | int
    type: str
    destination: str
    arrival_min: float
    saving_eur: float
    waiting_cost: float
    max_wait_min: float
    loyal: bool
    min_gain_eur: float
    charge_min: float
    carrier: Carrier | None
    reluctance: float


class Truck(mesa.Agent):  # type: ignore[misc]
    """It joins the model when it arrives, and is removed when it departs.

    It has the fields of its `Visit`, and `ready_min`, when it has charged and starts to wait. `saving_eur` is what it
    saves as a follower, and `waiting_cost` is in euros an hour. A subclass may change them in its constructor.
    """

    def __init__(self, model: mesa.Model, visit: Visit) -> None:
        super().__init__(model)
        (
            self.number,
            self.name,
            self.type,
            self.destination,
            self.arrival_min,
            self.saving_eur,
            self.waiting_cost,
            self.max_wait_min,
            self.loyal,
            self.min_gain_eur,
            self.charge_min,
            self.carrier,
            self.reluctance,
        ) = visit
        self.ready_min = self.arrival_min

    def takes_part(self) -> bool:
        """Whether it waits for a platoon at all."""
        return self.carrier is None or self.reluctance < self.carrier.participation

    def joins_breakaway(self, gain_eur: float) -> bool:
        """Whether it would leave its group for this much more than it is offered."""
        return not self.loyal and gain_eur > self.min_gain_eur

    def waiting_cost_eur(self, departure_min: float) -> float:
        """What it costs to wait, from being ready, until then."""
        return self.waiting_cost * (departure_min - self.ready_min) / 60
