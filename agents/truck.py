"""A truck, from its first hub to its departure from its last."""

from collections.abc import Sequence
from typing import NamedTuple

import mesa

from platoonhub.scenarios import ScenarioError
from platoonhub.scenarios.network.roads import Route

from .carrier import Carrier

_ROUNDING_EUR = 1e-9
PoolKey = str | tuple[str, str]
"""What a truck waits for: at one hub its destination, and on a network the road from this hub to the next."""


class Visit(NamedTuple):
    """What a truck brings to its first hub. `number` is its place in the order of arrival, from 0."""

    number: int
    name: str | int
    type: str
    destination: str
    route: Route
    distance_km: float
    arrival_min: float
    saving_eur: float
    saving_per_km: float
    waiting_cost: float
    max_wait_min: float
    delay_left_min: float
    loyal: bool
    stubborn: bool
    min_gain_eur: float
    charge_min: float
    carrier: Carrier | None
    carrier_name: str
    reluctance: float


class Truck(mesa.Agent):  # type: ignore[misc]
    """It joins the model when it arrives, and is removed when it leaves its last hub.

    It has the fields of its `Visit`, and `ready_min`, when it has charged and starts to wait. `saving_eur` is what it
    saves as a follower, `waiting_cost` is in euros an hour, and `delay_left_min` is how long it may still wait on its
    whole trip. A subclass may change them in its constructor, but for its number and its times.

    On a network, `route` has its roads, and its distance, saving and times are those of its `leg`, counted from 1.
    """

    took_part = True
    has_left = False
    planned_min: Sequence[float] = ()
    """When it means to leave this hub and each later one, where it makes plans of its own."""
    net_eur = shortfall_eur = 0.0
    """The trip so far, for a carrier that learns."""

    def __init__(self, model: mesa.Model, visit: Visit) -> None:
        super().__init__(model)
        (
            self.number,
            self.name,
            self.type,
            self.destination,
            self.route,
            self.distance_km,
            self.arrival_min,
            self.saving_eur,
            self.saving_per_km,
            self.waiting_cost,
            self.max_wait_min,
            self.delay_left_min,
            self.loyal,
            self.stubborn,
            self.min_gain_eur,
            self.charge_min,
            self.carrier,
            self.carrier_name,
            self.reluctance,
        ) = visit
        self.ready_min = self.arrival_min
        self.leg = 1

    def takes_part(self) -> bool:
        """Whether it waits for platoons at all on this trip."""
        return self.carrier is None or self.reluctance < self.carrier.participation

    def joins_breakaway(self, gain_eur: float) -> bool:
        """Whether it would leave its group for this much more than it is offered."""
        return not self.loyal and gain_eur > self.min_gain_eur

    def concedes(self, counter_eur: float, fallback_eur: float) -> bool:
        """Whether it takes this lower payoff to keep the objectors, rather than its offer once they have gone."""
        return not self.stubborn and counter_eur >= fallback_eur - _ROUNDING_EUR

    def waiting_cost_eur(self, departure_min: float) -> float:
        """What it costs to wait, from being ready, until then."""
        return self.waiting_cost * (departure_min - self.ready_min) / 60

    @property
    def waited_eur(self) -> float:
        """What its waiting at this hub has cost so far."""
        return self.waiting_cost_eur(self.model.now_min)

    def remove(self) -> None:
        if not self.has_left and not self.model.has_ended:
            raise ScenarioError(
                f"truck {self.name} cannot be removed before it has departed, since every truck's trip is accounted "
                "for. To keep a truck out of platoons, let its takes_part() return False."
            )
        super().remove()

    def tell_carrier(self, departure_min: float, payoff_eur: float, shapley_eur: float) -> None:
        """Add a leg to its trip's account, from which its carrier learns after the last."""
        self.net_eur += payoff_eur - self.waiting_cost_eur(departure_min)
        self.shortfall_eur += shapley_eur - payoff_eur
        if self.carrier and self.leg >= len(self.route):
            self.carrier.learn(self.net_eur, max(0.0, self.shortfall_eur))

    def drive_on(self, departure_min: float) -> None:
        """Take the state in which it reaches its next hub."""
        self.delay_left_min = max(0.0, self.delay_left_min - (departure_min - self.ready_min))
        self.arrival_min = self.ready_min = departure_min + self.route[self.leg - 1].minutes
        self.distance_km = self.route[self.leg].km
        self.saving_eur = self.saving_per_km * self.distance_km
        self.charge_min = 0.0
        self.planned_min = self.planned_min[1:]
        self.leg += 1
