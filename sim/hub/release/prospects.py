"""Trucks as they would stand at a later departure, for a rule that sees trucks and is asked what it would pay."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from math import inf
from typing import Any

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


class Prospects:
    """Makes copies of the model's trucks. One that has not arrived is made without its class's constructor."""

    def __init__(self, model: Any) -> None:
        self._model = model
        self._trucks = {agent.number: agent for agent in model.agents if isinstance(agent, Truck)}
        self._arrived = model.totals.trucks + len(self._trucks)
        self._visits = Visits(model.traffic, model.settings, model.carriers, self._arrived)

    def announced(self, announcement: Announcement) -> Truck:
        """Return an announced truck as it would stand at its announced departure."""
        while announcement.number not in self._trucks:
            visit, truck = self._visits.pop(), object.__new__(self._model.truck_class)
            vars(truck).update(vars(visit), ready_min=visit.arrival_min + visit.charge_min, leg=1, deadline_min=inf)
            self._trucks[visit.number] = truck
        return self._drive_copy(self._trucks[announcement.number], announcement.leg, announcement.time_min)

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
