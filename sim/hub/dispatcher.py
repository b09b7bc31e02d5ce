"""The order of events: trucks arrive, charge, wait, negotiate, depart and drive on."""

from collections import defaultdict
from collections.abc import Callable, Container
from functools import partial
from heapq import heappop, heappush
from math import inf
from typing import Any

from platoonhub.agents import Truck
from platoonhub.agents.truck import PoolKey

from .chargers import Chargers
from .departures import Departure, Negotiator
from .records.ledger import Ledger
from .release.announcements import Board
from .release.policies import policy_of
from .release.pool import ONE_HUB, OPTED_OUT, SAME_INSTANT_MIN, Pool
from .visits import Visits, adopt_changes


class Dispatcher:
    """Moves a model's trucks and its clock.

    Three heaps hold what is to come: the trucks `coming` from a road or a charger, the groups still `bargaining`, and
    the pools' timers. A timer that is overtaken stays in its heap, and does nothing in its turn.
    """

    def __init__(self, model: Any, ledger: Ledger) -> None:
        self._model, self._ledger = model, ledger
        self.visits = Visits(model.traffic, model.settings, model.carriers)
        self.pools: dict[PoolKey, Pool] = {}
        self.coming: list[tuple[float, int, Truck]] = []
        self.bargaining: list[tuple[float, int, Departure]] = []
        self.listeners: list[Callable[[Departure], object]] = []
        self.board = Board(model, self)
        self._timers: list[tuple[float, Any]] = []
        self._policy, self._pool_class = policy_of(model.settings)
        self._negotiator = Negotiator(model.settings)
        self._chargers: dict[str, Chargers] = defaultdict(partial(Chargers, model.settings.charging.chargers))

    def next_min(self) -> float:
        """The next instant. A truck that comes within rounding of a timer or an announcement comes first."""
        soonest = self.visits.next_min
        if self.coming and self.coming[0][0] + SAME_INSTANT_MIN < soonest:
            soonest = self.coming[0][0]
        if self.bargaining and self.bargaining[0][0] < soonest:
            soonest = self.bargaining[0][0]
        if self._timers and self._timers[0][0] + SAME_INSTANT_MIN < soonest:
            soonest = self._timers[0][0]
        return self.board.next_min if self.board.next_min + SAME_INSTANT_MIN < soonest else soonest

    def run(self, until_min: float) -> bool:
        """Run the instants up to a minute, but stop after one at which trucks depart. Return whether any did."""
        model, totals, board, visits = self._model, self._ledger.totals, self.board, self.visits
        coming, bargaining, timers, departed = self.coming, self.bargaining, self._timers, totals.legs
        while totals.legs == departed and (now := self.next_min()) <= until_min and now < inf:
            model.now_min = now
            joined: dict[PoolKey, Pool] = {}
            if board.is_open:
                board.announce(now + SAME_INSTANT_MIN)
            while coming and coming[0][0] <= now + SAME_INSTANT_MIN:
                self._admit(self._come(now), joined)
            while visits.next_min <= now:
                visit = visits.pop()
                truck = model.truck_class(model, visit)
                if type(truck) is not Truck:
                    adopt_changes(truck, visit)
                if truck.charge_min:
                    self._charge(truck, now)
                else:
                    self._admit(truck, joined)
            while bargaining and bargaining[0][0] <= now:
                self._depart(heappop(bargaining)[2])
            for pool in joined.values():
                self._ask(pool)
            if board.news:
                self._tell_news(now, joined)
            while timers and timers[0][0] <= now:
                pool = self.pools[heappop(timers)[1]]
                if pool.due_min <= now:
                    self._release(pool, now)
        return totals.legs != departed

    def _charge(self, truck: Truck, now: float) -> None:
        truck.ready_min = self._chargers[truck.route[0].hub if truck.route else ONE_HUB].book(now, truck.charge_min)
        self._expect(truck)

    def _expect(self, truck: Truck) -> None:
        heappush(self.coming, (truck.ready_min, truck.number, truck))
        if self.board.is_open and truck.took_part:
            self.board.post(truck, here=True, plan=truck.planned_min)

    def _come(self, now: float) -> Truck:
        """The next truck from a road or a charger, with its times freed of rounding."""
        truck = heappop(self.coming)[2]
        truck.ready_min = now
        if not truck.charge_min:
            truck.arrival_min = now
        return truck

    def _admit(self, truck: Truck, joined: dict[PoolKey, Pool]) -> None:
        key = truck.route[truck.leg - 1][:2] if truck.route else truck.destination
        if not (truck.takes_part() if truck.leg == 1 else truck.took_part):
            truck.took_part = False
            self.board.withdraw(truck.number)
            self._depart(self._negotiator.settle([truck], key, OPTED_OUT, truck.ready_min))
            return
        pool = self.pools.get(key)
        if pool is None:
            pool = self.pools[key] = self._pool_class(key, self._model.settings, self.board)
        pool.join(truck)
        joined[key] = pool

    def _ask(self, pool: Pool) -> None:
        due = pool.decide(self._policy)
        if due != pool.due_min:
            pool.due_min = due
            heappush(self._timers, (due, pool.key))

    def _tell_news(self, now: float, asked: Container[PoolKey] = ()) -> None:
        """A policy that has looked at a pool's announcements is asked again when they change."""
        news, self.board.news = self.board.news, {}
        for key in news:
            pool = self.pools.get(key)
            if pool and pool.listens and pool.trucks and key not in asked:
                pool.now_min = now
                self._ask(pool)

    def _release(self, pool: Pool, now: float) -> None:
        for group in pool.release():
            departure = self._negotiator.settle(group, pool.key, pool.reason, now)
            if departure.time_min > now:
                heappush(self.bargaining, (departure.time_min, departure.negotiation, departure))
            else:
                self._depart(departure)
        if pool.trucks:
            pool.now_min = now
            self._ask(pool)
        if self.board.news:
            self._tell_news(now)

    def _depart(self, departure: Departure) -> None:
        self._ledger.enter(departure)
        for listener in self.listeners:
            listener(departure)
        ended = []
        for k, truck in enumerate(departure.trucks):
            if truck.carrier and truck.took_part:
                truck.tell_carrier(departure.time_min, departure.payoff_eur[k], departure.prediction.shapley_eur[k])
            if truck.route and truck.leg < len(truck.route):
                truck.drive_on(departure.time_min)
                self._expect(truck)
            else:
                truck.has_left = True
                ended.append(truck)
        if ended:
            self._ledger.totals.trucks += len(ended)
            self._model.remove_trucks(ended)
