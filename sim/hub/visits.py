"""From the traffic's arrays to the visits of single trucks."""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import chain, count, repeat
from math import inf, isfinite
from numbers import Real
from typing import Any

import numpy as np

from platoonhub.agents import Carrier, Truck
from platoonhub.agents.truck import Visit
from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.traffic.draw import Traffic

_BLOCK = 4096
_NOBODY = Visit._make([None] * len(Visit._fields))._replace(number=2**62, arrival_min=inf)
_AMOUNTS = ("saving_eur", "waiting_cost", "charge_min")


class Visits:
    """A queue in the order of arrival, from the truck `start`. `next_min` is when its first truck comes."""

    def __init__(self, traffic: Traffic, settings: Scenario, carriers: Mapping[str, Carrier], start: int = 0) -> None:
        self._source = traffic, settings, carriers
        self._later = chain.from_iterable(map(partial(_list_block, *self._source), range(start, len(traffic), _BLOCK)))
        self._first = next(self._later, _NOBODY)
        self.next_min = self._first.arrival_min

    def pop(self) -> Visit:
        """Take the first truck from the queue."""
        visit, self._first = self._first, next(self._later, _NOBODY)
        self.next_min = self._first.arrival_min
        return visit

    def __getstate__(self) -> tuple[Any, ...]:
        return *self._source, self._first.number

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        Visits.__init__(self, *state)


def _list_block(traffic: Traffic, settings: Scenario, carriers: Mapping[str, Carrier], start: int) -> Iterator[Visit]:
    """Return the visits of one block of trucks. A block at a time, a long run takes no more memory."""
    fleet = settings.fleet

    def each(values: np.ndarray | None, otherwise: object = None) -> Any:
        return repeat(otherwise) if values is None else values[start : start + _BLOCK].tolist()

    fields = {
        "number": count(start),
        "name": each(traffic.truck),
        "type": map(("FPT", "ET").__getitem__, each(traffic.electric)),
        "destination": each(traffic.destination),
        "route": each(traffic.route),
        "distance_km": each(traffic.distance_km),
        "arrival_min": each(traffic.arrival_min),
        "saving_eur": each(traffic.saving_eur),
        "saving_per_km": each(traffic.saving_per_km),
        "waiting_cost": repeat(fleet.waiting_cost),
        "max_wait_min": repeat(fleet.max_wait_min),
        "delay_left_min": each(traffic.max_delay_min, inf),
        "loyal": each(traffic.loyal),
        "stubborn": each(traffic.stubborn, False),
        "min_gain_eur": repeat(fleet.min_gain_eur),
        "charge_min": each(traffic.charge_min, 0.0),
        "carrier": map(carriers.get, each(traffic.carrier)) if carriers else repeat(None),
        "carrier_name": each(traffic.carrier, ""),
        "reluctance": each(traffic.reluctance),
    }
    return map(tuple.__new__, repeat(Visit), zip(*[fields[name] for name in Visit._fields], strict=False))


def adopt_changes(truck: Truck, visit: Visit) -> None:
    """Carry through what a subclass's constructor has set, or refuse it where the run could not follow."""
    settings = truck.model.settings
    given = visit._asdict() | {"ready_min": visit.arrival_min}
    fixed = ["number", "arrival_min", "ready_min", "route"]
    if settings.network.roads:
        fixed += ["distance_km", "destination"]
    problems = [(name, "stay as it is") for name in fixed if getattr(truck, name) != given[name]]
    for name in (*_AMOUNTS, "max_wait_min"):
        amount = getattr(truck, name)
        if not isinstance(amount, Real) or not float(amount) >= 0 or (name in _AMOUNTS and not isfinite(amount)):
            problems.append((name, "be a number, and not negative"))
    if truck.saving_eur == 0:
        problems.append(("saving_eur", "be above 0"))
    if truck.type not in ("ET", "FPT"):
        problems.append(("type", "be 'ET' or 'FPT'"))
    if problems:
        name, need = problems[0]
        raise ScenarioError(
            f"{type(truck).__name__} set {name} to {getattr(truck, name)!r} for truck {visit.name}. It must {need}."
        )
    if truck.destination != visit.destination:
        truck.route = (visit.route[0]._replace(next_hub=truck.destination),)
    if truck.saving_eur != visit.saving_eur:
        truck.saving_per_km = truck.saving_eur / visit.distance_km
    if truck.carrier is not visit.carrier:
        truck.carrier_name = truck.carrier.name if truck.carrier else ""
