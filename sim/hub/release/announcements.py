"""What trucks have announced of their coming. Nothing is kept until somebody asks."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from math import hypot, inf
from typing import Any, NamedTuple

from platoonhub.agents import Truck
from platoonhub.agents.visit import Visit
from platoonhub.scenarios.network.roads import Route

from ..records.walk_outs import WalkOuts
from ..ways import PoolKey


class Announcement(NamedTuple):
    """A truck says that it can leave `hub` by one road at `time_min`, give or take `error_min`.

    Its saving, which is for this road, and its cost of waiting are as declared. `max_wait_min` is how long it may wait
    for the road, and `onward` has its roads after it. `waited_eur` is the cost of any waiting planned into `time_min`.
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
    hub: str

    @property
    def declared_saving_eur(self) -> float:
        return self.saving_eur

    @property
    def declared_waited_eur(self) -> float:
        return self.waited_eur


class Board:
    """All announcements of a run.

    Attributes:
        on: Each pool's announcements, in the order of time.
        news: The keys of the pools whose announcements have changed.
        next_min: When the next truck announces itself.
        expected: The trucks that have been made for their announcements, and have not arrived.
        walk_outs: Where agreements are written down.
    """

    def __init__(self, model: Any = None, dispatcher: Any = None) -> None:
        self._model, self._dispatcher = model, dispatcher
        self.expected: dict[int, Truck] = dispatcher.reception.expected if dispatcher else {}
        self.walk_outs: WalkOuts = model.ledger_so_far.walk_outs if model else WalkOuts()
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
        self._time_spread = model.settings.network.time_spread
        self._errors = model.traffic.draw_notice_errors(model.settings.seed)
        self._ways = self._dispatcher.ways
        coming = set(model.coming)
        for truck in model.agents:
            if isinstance(truck, Truck) and truck.took_part and not truck.has_left:
                self.post_truck(truck, here=truck in coming)
        self._visits = copy(self._dispatcher.visits)
        self.announce_visits(model.now_min)

    def announce_visits(self, now: float) -> None:
        """Post the trucks whose notice has begun. One that will charge adds the time for that, but for no queue."""
        while self._visits.next_min - self._notice_min <= now:
            truck = self._dispatcher.introduce(self._visits.pop())
            if truck.took_part:
                time_min = truck.arrival_min + truck.charge_min + self._error_min * self._errors.item(truck.number)
                self._post_legs(truck, 1, time_min, self._error_min, (), here=True)
        self.next_min = self._visits.next_min - self._notice_min

    def post_truck(self, truck: Truck, here: bool) -> None:
        """Replace what a truck has announced, for its later hubs and perhaps `here`, at the hub of its leg.

        It goes by the roads' planned times. It will not wait, but for the departures that it has planned.
        """
        if not here and truck.leg == len(truck.route):
            self.withdraw_truck(truck.number)
            return
        error_min = self._time_spread * truck.route[truck.leg - 2].minutes if truck.late_min else 0.0
        self._post_legs(truck, truck.leg, truck.ready_min - truck.late_min, error_min, truck.planned_min, here)

    def withdraw_truck(self, number: int) -> None:
        """Take down all that a truck has announced."""
        for key, announcement in self._posted.pop(number, {}).values():
            self._take_down(key, announcement)

    def list_at(self, hub: str) -> list[Announcement]:
        """Return the trucks that are announced for a hub, and do not wait there yet."""
        self.open()
        waiting = {(truck.number, truck.leg) for pool in self._model.pools.values() for truck in pool.trucks}
        lists = [listed for listed in self.on.values() if listed and listed[0].hub == hub]
        return sorted(its for listed in lists for its in listed if (its.number, its.leg) not in waiting)

    def _post_legs(
        self, truck: Truck | Visit, first: int, time_min: float, error_min: float, plan: Sequence[float], here: bool
    ) -> None:
        """Announce a truck for each leg from the `first` on. Only what has changed is news."""
        before, posted = self._posted.pop(truck.number, {}), {}
        limit_min = min(truck.max_wait_min, truck.delay_left_min)
        saving_eur, waiting_cost = truck.untruth or (truck.saving_eur, truck.waiting_cost)
        for leg, road in enumerate(truck.route[first - 1 :], first):
            waited_eur = 0.0
            if leg - first < len(plan) and plan[leg - first] > time_min:
                waited_eur = waiting_cost * (plan[leg - first] - time_min) / 60
                time_min = plan[leg - first]
            if leg > first:
                saving_eur = truck.declared_factor * (truck.saving_per_km * road.km)
            if here or leg > first:
                key = self._ways.key_of(road, truck.carrier_name)
                announcement = Announcement(
                    time_min=time_min,
                    number=truck.number,
                    leg=leg,
                    name=truck.name,
                    type=truck.type,
                    carrier_name=truck.carrier_name,
                    saving_eur=saving_eur,
                    waiting_cost=waiting_cost,
                    max_wait_min=limit_min if road.stop else 0.0,
                    error_min=error_min,
                    waited_eur=waited_eur,
                    onward=truck.route[leg:],
                    hub=road.hub,
                )
                posted[leg] = key, announcement
                self._replace(before.pop(leg, None), key, announcement)
            time_min += road.minutes
            if self._time_spread:
                error_min = hypot(error_min, self._time_spread * road.minutes)
        for key, announcement in before.values():
            self._take_down(key, announcement)
        self._posted[truck.number] = posted
        if here and self._dispatcher.has_agreements:
            self._dispatcher.tell_pool(truck, *posted[first])

    def _replace(self, old: tuple[PoolKey, Announcement] | None, key: PoolKey, new: Announcement) -> None:
        if old == (key, new):
            return
        if old:
            self._take_down(*old)
        insort(self.on[key], new)
        self.news[key] = None

    def _take_down(self, key: PoolKey, announcement: Announcement) -> None:
        listed = self.on[key]
        del listed[bisect_left(listed, announcement[:3])]
        self.news[key] = None
