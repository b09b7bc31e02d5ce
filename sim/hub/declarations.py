"""Making trucks and hearing their declarations: on arrival or, where they decide before it, as they announce."""

from functools import cached_property
from math import inf
from numbers import Real
from typing import Any

from platoonhub.agents import Declaration, Truck
from platoonhub.agents.visit import Visit
from platoonhub.scenarios import ScenarioError

from .visits import adopt_changes

_PLAIN_DECLARE = Truck.declare


class Reception:
    """Makes a model's trucks. Those that are `expected` have announced themselves, and are not yet among its agents.

    A truck that only tells the truth, and makes no agreements, has nothing to decide before it arrives. So it is made
    then, and its announcement goes by the scenario.
    """

    def __init__(self, model: Any, has_agreements: bool) -> None:
        self._model, self._has_agreements = model, has_agreements
        self._lies = model.traffic.lies
        self.expected: dict[int, Truck] = {}

    @cached_property
    def may_lie(self) -> bool:
        """Whether any truck may. It is settled with the first, since `truck_class` can be set until then."""
        return self._lies is not None or self._model.truck_class.declare is not _PLAIN_DECLARE

    @cached_property
    def makes_early(self) -> bool:
        """Whether trucks have something to decide when they announce themselves."""
        return self._has_agreements or self.may_lie

    def expect(self, visit: Visit) -> Truck:
        """Make the truck of a visit that is yet to come."""
        truck = self.expected[visit.number] = self.receive(visit)
        self._model.deregister_agent(truck)
        return truck

    def receive(self, visit: Visit) -> Truck:
        """Return the truck of a visit as an agent of the model, with its declaration made."""
        model = self._model
        truck: Truck
        if self.makes_early and visit.number in self.expected:
            truck = self.expected.pop(visit.number)
            unique_id = truck.unique_id
            model.register_agent(truck)
            truck.unique_id = unique_id  # Mesa 3.5 numbers an agent anew.
            return truck
        truck = model.truck_class(model, visit)
        if type(truck) is not Truck:
            adopt_changes(truck, visit)
        if not self.may_lie:
            return truck
        if self._lies is not None:
            truck.drawn_to_lie = bool(self._lies[visit.number])
        truck.stand_by(_check_declaration(truck, truck.declare()))
        return truck


def _check_declaration(truck: Truck, answer: object) -> Declaration:
    """Return a truck's answer if it is two positive numbers. One whose waiting is free may say so."""
    if isinstance(answer, tuple) and len(answer) == 2:
        saving_eur, waiting_cost = answer
        is_free = isinstance(waiting_cost, Real) and waiting_cost == truck.waiting_cost == 0
        if _is_positive(saving_eur) and (_is_positive(waiting_cost) or is_free):
            return Declaration(float(saving_eur), float(waiting_cost))
    raise ScenarioError(
        f"{type(truck).__name__}.declare() returned {answer!r} for truck {truck.name}. It must return a "
        "Declaration(saving_eur, waiting_cost) of two positive numbers."
    )


def _is_positive(amount: object) -> bool:
    return isinstance(amount, Real) and not isinstance(amount, bool) and 0 < float(amount) < inf
