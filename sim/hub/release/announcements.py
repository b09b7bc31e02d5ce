"""What trucks have announced of their coming. Nothing is kept until somebody asks."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import copy
from math import inf
from typing import Any, NamedTuple

from platoonhub.agents import Truck
from platoonhub.agents.truck import PoolKey, Visit
from platoonhub.scenarios.network.roads import Route
from platoonhub.scenarios.traffic.draw import Stream


class Announcement(NamedTuple):
    """A truck says that it can leave a hub by one road at `time_min`, give or take `error_min`.

    Its saving is for this road, `max_wait_min` is how long it may wait for it, and `onward` has its roads after it.
    `waited_eur` is the cost of any waiting that it has planned into `time_min`.
    """

    time_min: float
    number: int
    leg: int
    name: str | int
    type: str
    carrier_name: str
    saving_eur: float
    waiting_cost: float
    max_wait_min: float
    error_min: float
    waited_eur: float
    onward: Route


class Board:
    """`on[key]` has a pool's announcements in the order of time, and `news` the keys of those that have changed.

    `next_min` is when the next truck announces itself.
    """

    def __init__(self, model: Any = None, dispatcher: Any = None) -> None:
        self._model, self._dispatcher = model, dispatcher
        self.is_open = False
        self.next_min = inf
        self.on: dict[PoolKey, list[Announcement]] = defaultdict(list)
        self.news: dict[PoolKey, None] = {}
        self._posted: dict[int, dict[int, tuple[PoolKey, Announcement]]] = {}

    def open(self) -> None:
        """Start with all that has been announced by now."""
        if self.is_open or self._model is None:
            return
        model, self.is_open = self._model, True
        release = model.settings.release
        self._notice_min, self._error_min = release.notice_min, release.notice_error_min
        self._errors = Stream.NOTICE_ERROR.generator(model.settings.seed).standard_normal(model.truck_count)
        coming = set(model.coming)
        for truck in model.agents:
            if isinstance(truck, Truck) and truck.took_part and not truck.has_left:
                self.post(truck, here=truck in coming)
        self._visits = copy(self._dispatcher.visits)
        self.announce(model.now_min)

    def announce(self, now: float) -> None:
        """Post the trucks whose notice has begun. One that will charge adds the time for that, but for no queue."""
        while self._visits.next_min - self._notice_min <= now:
            visit = self._visits.pop()
            time_min = visit.arrival_min + visit.charge_min + self._error_min * float(self._errors[visit.number])
            self._post(visit, 1, time_min, self._error_min, (), here=True)
        self.next_min = self._visits.next_min - self._notice_min

    def post(self, truck: Truck, here: bool, plan: Sequence[float] = ()) -> None:
        """Replace what a truck has announced, for its later hubs and perhaps `here`, at the hub of its leg.

        It has `plan`ned to leave its hubs from this one on no sooner than those times, and otherwise will not wait.
        """
        if here or truck.leg < len(truck.route):
            self._post(truck, truck.leg, truck.ready_min, 0.0, plan, here)
        else:
            self.withdraw(truck.number)

    def withdraw(self, number: int) -> None:
        for posted in self._posted.pop(number, {}).values():
            self._remove(*posted)

    def at(self, hub: str) -> list[Announcement]:
        """The trucks that are announced for a hub, and do not wait there yet."""
        self.open()
        waiting = {(truck.number, truck.leg) for pool in self._model.pools.values() for truck in pool.trucks}
        lists = [listed for key, listed in self.on.items() if isinstance(key, str) or key[0] == hub]
        return sorted(its for listed in lists for its in listed if (its.number, its.leg) not in waiting)

    def _post(
        self, truck: Truck | Visit, first: int, time_min: float, error_min: float, plan: Sequence[float], here: bool
    ) -> None:
        """Only what has changed is news."""
        before, posted = self._posted.get(truck.number, {}), {}
        who = truck.name, truck.type, truck.carrier_name
        limit_min = min(truck.max_wait_min, truck.delay_left_min)
        for leg, (key, saving_eur, minutes) in enumerate(legs_of(truck, first), first):
            waited_eur = 0.0
            if leg - first < len(plan) and (planned_min := plan[leg - first]) > time_min:
                waited_eur, time_min = truck.waiting_cost * (planned_min - time_min) / 60, planned_min
            if here or leg > first:
                terms = saving_eur, truck.waiting_cost, limit_min, error_min, waited_eur
                new = key, Announcement(time_min, truck.number, leg, *who, *terms, truck.route[leg:])
                posted[leg], old = new, before.pop(leg, None)
                if new != old:
                    if old:
                        self._remove(*old)
                    insort(self.on[key], new[1])
                    self.news[key] = None
            time_min += minutes
        self.withdraw(truck.number)
        self._posted[truck.number] = posted

    def _remove(self, key: PoolKey, announcement: Announcement) -> None:
        listed = self.on[key]
        del listed[bisect_left(listed, announcement[:3])]
        self.news[key] = None


def legs_of(truck: Truck | Visit, leg: int) -> Iterable[tuple[PoolKey, float, float]]:
    """The pool, the saving and the driving time of each leg from this one on."""
    if not truck.route:
        return [(truck.destination, truck.saving_eur, 0.0)]
    per_km = truck.saving_per_km
    return [(road[:2], per_km * road.km, road.minutes) for road in truck.route[leg - 1 :]]
