"""A truck, from its first hub to its departure from its last."""

from collections.abc import Sequence
from math import inf, isclose

import mesa

from platoonhub.scenarios import ScenarioError

from .choices import Declaration, LegResult, Proposal
from .visit import Visit

_ROUNDING_EUR = 1e-9


class Truck(mesa.Agent):  # type: ignore[misc]
    """A truck and its decisions. It is among the model's agents from its arrival until it leaves its last hub.

    Its distance, saving and times are those of its `leg`, counted from 1. At one hub, its `route` has one leg. A
    subclass may change what it is in its constructor, but for its number and its times.

    Args:
        model: The model that it joins.
        visit: What it brings to its first hub. A subclass passes both on.

    Attributes:
        number: Its place in the order of arrival, from 0.
        ready_min: When it has charged, and starts to wait.
        saving_eur: What it saves on this leg in the middle of a platoon.
        waiting_cost: In euros an hour.
        declared: What it has told the hub of those two. The hub plans and pays by this.
        max_wait_min, delay_left_min: How long it may wait at one hub, and still on its whole trip.

    >>> from platoonhub.sim.hub import HubModel
    >>> class Faithful(Truck):
    ...     def joins_breakaway(self, gain_eur):
    ...         return False
    >>> class FaithfulHub(HubModel):
    ...     truck_class = Faithful
    >>> model = FaithfulHub("paper", **{"negotiation.rule": "even"})
    >>> model.run_model()
    >>> model.totals.defections
    0
    """

    took_part = True
    drawn_to_lie = False
    untruth: Declaration | None = None
    """Its declaration for this leg, if that is false."""
    declared_factor = 1.0
    """The saving that it declares, as a multiple of the true one."""
    has_left = False
    planned_min: Sequence[float] = ()
    """When it means to leave this hub and each later one, where it makes plans of its own."""
    late_min = 0.0
    """On a road: how much later than planned it will reach the next hub."""
    net_eur = shortfall_eur = 0.0
    """The trip so far, for a carrier that learns."""

    def __init__(self, model: mesa.Model, visit: Visit) -> None:
        super().__init__(model)
        self.number = visit.number
        self.name = visit.name
        self.type = visit.type
        self.destination = visit.destination
        self.route = visit.route
        self.leg = 1
        self.distance_km = visit.distance_km
        self.arrival_min = self.ready_min = visit.arrival_min
        self.deadline_min = inf
        self.saving_eur = visit.saving_eur
        self.saving_per_km = visit.saving_per_km
        self.waiting_cost = visit.waiting_cost
        self.max_wait_min = visit.max_wait_min
        self.delay_left_min = visit.delay_left_min
        self.loyal = visit.loyal
        self.stubborn = visit.stubborn
        self.min_gain_eur = visit.min_gain_eur
        self.charge_min = visit.charge_min
        self.carrier = visit.carrier
        self.carrier_name = visit.carrier_name
        self.reluctance = visit.reluctance

    # What it chooses

    def declare(self) -> Declaration:
        """Return what it tells the hub: the truth or, for a liar, the multiples of it under `lying`."""
        if not self.drawn_to_lie:
            return Declaration(self.saving_eur, self.waiting_cost)
        lying = self.model.settings.lying
        return Declaration(lying.saving * self.saving_eur, lying.waiting_cost * self.waiting_cost)

    def takes_part(self) -> bool:
        """Return whether it waits for platoons at all on this trip."""
        return self.carrier is None or self.reluctance < self.carrier.participation

    def propose(self, options: list[Proposal]) -> Sequence[Proposal]:
        """Return those of its options, which come best first, that it would put to the others, in that order."""
        return [option for option in options if self.accepts(option)]

    def accepts(self, proposal: Proposal) -> bool:
        """Return whether it agrees: for any gain or, if it has to walk out, for more than its threshold."""
        if proposal.gain_eur <= _ROUNDING_EUR:
            return False
        return not proposal.walks_out or (not self.loyal and proposal.gain_eur > self.min_gain_eur + _ROUNDING_EUR)

    def joins_breakaway(self, gain_eur: float) -> bool:
        """Return whether it would leave its group for `gain_eur` more than it is offered."""
        return not self.loyal and gain_eur > self.min_gain_eur

    def concedes(self, counter_eur: float, fallback_eur: float) -> bool:
        """Return whether it takes `counter_eur` to keep the objectors, rather than `fallback_eur` once they go."""
        return not self.stubborn and counter_eur >= fallback_eur - _ROUNDING_EUR

    def learn(self, result: LegResult) -> None:
        """Add a leg to its trip's account, from which its carrier learns after the last."""
        self.net_eur += result.net_eur
        self.shortfall_eur += result.shapley_eur - result.payoff_eur
        if self.carrier and self.took_part and self.leg == len(self.route):
            self.carrier.learn(self.net_eur, max(0.0, self.shortfall_eur))

    # What it is, and what the hub knows of it

    @property
    def declared(self) -> Declaration:
        return self.untruth or Declaration(self.saving_eur, self.waiting_cost)

    @property
    def declared_saving_eur(self) -> float:
        return self.saving_eur if self.untruth is None else self.untruth.saving_eur

    @property
    def declared_waiting_cost(self) -> float:
        return self.waiting_cost if self.untruth is None else self.untruth.waiting_cost

    @property
    def declared_waited_eur(self) -> float:
        """What its waiting at this hub has cost so far, by its declaration."""
        if self.declared_waiting_cost == self.waiting_cost:
            return self.waited_eur
        return float(self.declared_waiting_cost * (self.model.now_min - self.ready_min) / 60)

    def stand_by(self, declaration: Declaration) -> None:
        """Keep a declaration for its first leg. Later legs follow in proportion."""
        if not all(map(isclose, declaration, (self.saving_eur, self.waiting_cost))):
            self.untruth, self.declared_factor = declaration, declaration.saving_eur / self.saving_eur

    def waiting_cost_eur(self, departure_min: float) -> float:
        """Return what it costs to wait from being ready until `departure_min`."""
        return self.waiting_cost * (departure_min - self.ready_min) / 60

    @property
    def waited_eur(self) -> float:
        """What its waiting at this hub has cost so far."""
        return self.waiting_cost_eur(self.model.now_min)

    def remove(self) -> None:
        """Remove it from the model, which is an error before it has departed."""
        if not self.has_left and not self.model.has_ended:
            raise ScenarioError(
                f"truck {self.name} cannot be removed before it has departed, since every truck's trip is accounted "
                "for. To keep a truck out of platoons, let its takes_part() return False."
            )
        super().remove()

    def drive_on(self, departure_min: float, time_factor: float = 1.0) -> None:
        """Take the state in which it reaches its next hub, after `time_factor` times the road's planned time."""
        road_min = self.route[self.leg - 1].minutes
        self.delay_left_min = max(0.0, self.delay_left_min - (departure_min - self.ready_min))
        self.arrival_min = self.ready_min = departure_min + time_factor * road_min
        self.late_min = (time_factor - 1) * road_min
        self.distance_km = self.route[self.leg].km
        self.saving_eur = self.saving_per_km * self.distance_km
        if self.untruth:
            self.untruth = Declaration(self.declared_factor * self.saving_eur, self.untruth.waiting_cost)
        self.charge_min = 0.0
        self.planned_min = self.planned_min[1:]
        self.leg += 1
