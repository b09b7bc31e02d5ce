"""Trucks as they would stand at a later departure, for a rule that sees trucks and is asked what it would pay."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from math import inf
from typing import Any, NamedTuple

from platoonhub.agents import Truck
from platoonhub.scenarios import ScenarioError

from ..visits import Visits
from .announcements import Announcement


class _Later:
    """The model, with its clock at a departure."""

    def __init__(self, model: Any, now_min: float) -> None:
        self._model, self.now_min = model, now_min

    def __getattr__(self, name: str) -> Any:
        return getattr(self._model, name)


class StandIn(NamedTuple):
    """A truck at a departure, with all that the bundled rules need of it."""

    number: int
    carrier_name: str
    declared_saving_eur: float
    declared_waited_eur: float


def as_it_would_leave(truck: Truck, ready_min: float, departure_min: float, whole: bool) -> Truck | StandIn:
    """Return a truck as it would stand on leaving its next hub: as a `whole` copy, or else as a stand-in."""
    if not whole:
        waited_eur = truck.declared_waiting_cost * (departure_min - ready_min) / 60
        return StandIn(truck.number, truck.carrier_name, truck.declared_saving_eur, waited_eur)
    prospect = copy(truck)
    prospect.model, prospect.ready_min = _Later(truck.model, departure_min), ready_min
    prospect.arrival_min = min(truck.arrival_min, ready_min)
    return prospect


class Prospects:
    """Makes copies of trucks. One that is neither there nor `expected` is made without its class's constructor."""

    def __init__(self, model: Any, expected: dict[int, Truck]) -> None:
        self._model, self._expected = model, expected
        self._trucks = {agent.number: agent for agent in model.agents if isinstance(agent, Truck)} | expected
        self._arrived = model.totals.trucks + len(self._trucks)
        self._visits = Visits(model.traffic, model.settings, model.carriers, self._arrived)

    def announced(self, announcement: Announcement) -> Truck:
        """Return an announced truck as it would stand at its announced departure."""
        while announcement.number not in self._trucks:
            visit, truck = self._visits.pop(), object.__new__(self._model.truck_class)
            vars(truck).update(vars(visit), ready_min=visit.arrival_min + visit.charge_min, leg=1, deadline_min=inf)
            self._trucks[visit.number] = truck
        truck = copy(self._trucks[announcement.number])
        if announcement.number in self._expected:
            truck.ready_min += truck.charge_min
        return self._drive_copy(truck, announcement.leg, announcement.time_min)

    def planner(self, truck: Truck, leg: int, departure_min: float, wait_min: float) -> Truck:
        """Return the truck that plans, as it would stand on leaving a hub after this wait."""
        prospect = self._drive_copy(truck, leg, departure_min)
        if leg > truck.leg:
            prospect.arrival_min = prospect.ready_min = departure_min - wait_min
        return prospect

    @contextmanager
    def explaining(self) -> Iterator[None]:
        """Turn an attribute that a truck lacks, because it has not arrived, into an error that says so."""
        try:
            yield
        except AttributeError as error:
            if not isinstance(error.obj, Truck) or vars(error.obj).get("number", -1) < self._arrived:
                raise
            raise ScenarioError(
                f"negotiation.rule = {self._model.settings.negotiation.rule} reads a truck's {error.name}, but "
                "release.policy = own-plan also asks it about trucks that have not arrived, whose constructor has not "
                "run. Make that a property, or give it a default in the class."
            ) from error

    def _drive_copy(self, truck: Truck, leg: int, departure_min: float) -> Truck:
        prospect = copy(truck)
        prospect.model = _Later(self._model, departure_min)
        while prospect.leg < leg:
            prospect.drive_on(max([prospect.ready_min, *prospect.planned_min[:1]]))
        return prospect
