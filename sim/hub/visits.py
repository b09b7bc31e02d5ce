"""From the traffic's arrays to the visits of single trucks."""

from collections.abc import Mapping
from math import inf, isfinite
from numbers import Real

from platoonhub.agents import Carrier, Truck
from platoonhub.agents.visit import Roster, Visit
from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.traffic.draw import Traffic

_IN_A_ROSTER = 1024
_AMOUNTS = ("saving_eur", "waiting_cost", "charge_min")


class Visits:
    """A queue in the order of arrival, from the truck `start`. `next_min` is when its first truck comes."""

    next_min: float

    def __init__(self, traffic: Traffic, settings: Scenario, carriers: Mapping[str, Carrier], start: int = 0) -> None:
        self._traffic, self._fleet, self._carriers = traffic, settings.fleet, carriers
        self._list_from(start)

    def pop(self) -> Visit:
        """Take the first truck from the queue."""
        roster = self._roster
        visit = Visit(roster, self._row)
        self._row += 1
        if self._row < len(roster.arrival_min):
            self.next_min = roster.arrival_min[self._row]
        else:
            self._list_from(visit.number + 1)
        return visit

    def _list_from(self, start: int) -> None:
        """List the next trucks. A roster at a time, a long run takes no more memory than a short one."""
        numbers = range(start, len(self._traffic))[:_IN_A_ROSTER]
        self._roster, self._row = Roster(self._traffic, self._fleet, self._carriers, numbers), 0
        self.next_min = self._roster.arrival_min[0] if numbers else inf


def adopt_changes(truck: Truck, visit: Visit) -> None:
    """Carry through what a subclass's constructor has set, or refuse it where the run could not follow."""
    settings = truck.model.settings
    given = vars(visit) | {"ready_min": visit.arrival_min}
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
