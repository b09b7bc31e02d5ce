"""The order of events: trucks arrive, charge, wait, negotiate, depart and drive on."""

from collections.abc import Callable
from heapq import heappop, heappush, heapreplace
from math import inf
from typing import Any

from platoonhub.agents import LegResult, Truck
from platoonhub.agents.visit import Visit
from platoonhub.scenarios.network.roads import Road

from .declarations import Reception
from .departures import Departure, Negotiator
from .records.ledger import Ledger
from .release.announcements import Announcement, Board
from .release.policies import has_agreements, open_pool, policy_of
from .release.pool import OPTED_OUT, SAME_INSTANT_MIN, Pool
from .visits import Visits
from .ways import PoolKey, Ways

_PLAIN_LEARN = Truck.learn
"""It only tells the carrier, so a truck without one need not be asked."""


class Dispatcher:
    """Moves a model's trucks and its clock.

    Three heaps hold what is to come: the trucks `coming` from a road or a charger, the groups still `bargaining`, and
    the pools' timers. A timer that is overtaken stays in its heap, and does nothing in its turn.
    """

    def __init__(self, model: Any, ledger: Ledger) -> None:
        self._model, self._ledger = model, ledger
        self.visits = Visits(model.traffic, model.settings, model.carriers)
        self.ways = Ways(model.settings)
        self.pools: dict[PoolKey, Pool] = {}
        self.coming: list[tuple[float, int, Truck]] = []
        self.bargaining: list[tuple[float, int, Departure]] = []
        self.listeners: list[Callable[[Departure], object]] = []
        self.has_agreements = has_agreements(model.settings)
        self.reception = Reception(model, self.has_agreements)
        self.board = Board(model, self)
        self._timers: list[tuple[float, Any]] = []
        self._joined: dict[PoolKey, Pool] = {}
        self._policy = policy_of(model.settings)
        self._negotiator = Negotiator(model.settings, self.reception)
        self._first_pool_min = inf
        self._chargers_free_min: dict[str, list[float]] = {}

    def next_min(self) -> float:
        """Return the next instant. A truck that comes within rounding of a timer or an announcement comes first."""
        soonest = self.visits.next_min
        if self.coming and self.coming[0][0] + SAME_INSTANT_MIN < soonest:
            soonest = self.coming[0][0]
        if self.bargaining and self.bargaining[0][0] < soonest:
            soonest = self.bargaining[0][0]
        if self._timers and self._timers[0][0] + SAME_INSTANT_MIN < soonest:
            soonest = self._timers[0][0]
        if self.board.next_min + SAME_INSTANT_MIN < soonest:
            soonest = self.board.next_min
        return soonest

    def run(self, until_min: float) -> bool:
        """Run the instants up to a minute, but stop after one at which trucks depart. Return whether any did."""
        model, totals, board, visits = self._model, self._ledger.totals, self.board, self.visits
        coming, bargaining, timers = self.coming, self.bargaining, self._timers
        legs_before, receive = totals.legs, self.reception.receive
        if self.has_agreements:
            board.open()
        while totals.legs == legs_before:
            now = self.next_min()
            if now > until_min or now == inf:
                return False
            model.now_min = now
            if board.is_open:
                board.announce_visits(now + SAME_INSTANT_MIN)
            while coming and coming[0][0] <= now + SAME_INSTANT_MIN:
                self._admit_truck(self._take_coming_truck(now))
            while visits.next_min <= now:
                truck = receive(visits.pop())
                if truck.charge_min:
                    self._charge_truck(truck, now)
                else:
                    self._admit_truck(truck)
            while bargaining and bargaining[0][0] <= now:
                self._drive_leg(heappop(bargaining)[2])
            if self._joined or board.news:
                self._ask_policies(now)
            while timers and timers[0][0] <= now:
                pool = self.pools[heappop(timers)[1]]
                if pool.due_min <= now:
                    self._release_pool(pool, now)
        return True

    def introduce(self, visit: Visit) -> Truck | Visit:
        """Return who announces a visit: its truck, if that has anything to decide by then."""
        if not self.reception.makes_early:
            return visit
        truck = self.reception.expect(visit)
        if self.has_agreements:
            self._ask_to_take_part(truck)
        return truck

    def tell_pool(self, truck: Truck, key: PoolKey, announcement: Announcement) -> None:
        """Tell a truck's next pool when it will be ready."""
        pool = self.pools.get(key) or self._open_pool(key, truck.route[truck.leg - 1])
        pool.expect(truck, announcement.time_min, announcement.max_wait_min, self._model.now_min)

    def _ask_to_take_part(self, truck: Truck) -> None:
        """Let a truck opt out. One without a carrier has no partners where carriers keep to themselves."""
        if not truck.takes_part() or (self.ways.carriers_apart and not truck.carrier_name):
            truck.took_part = False

    def _open_pool(self, key: PoolKey, road: Road) -> Pool:
        pool = self.pools[key] = open_pool(key, self._model.settings, self.board, road)
        pool.watched_from_min = self._first_pool_min = min(self._first_pool_min, self._model.now_min)
        return pool

    def _charge_truck(self, truck: Truck, now: float) -> None:
        """Give the truck the first of its hub's chargers to come free."""
        hub = truck.route[0].hub
        if hub not in self._chargers_free_min:
            self._chargers_free_min[hub] = [0.0] * self._model.settings.charging.chargers
        free_min = self._chargers_free_min[hub]
        truck.ready_min = max(now, free_min[0]) + truck.charge_min
        heapreplace(free_min, truck.ready_min)
        self._expect_truck(truck)

    def _expect_truck(self, truck: Truck) -> None:
        """Note when a truck on a road or at a charger will be ready, and let it announce itself."""
        heappush(self.coming, (truck.ready_min, truck.number, truck))
        if self.board.is_open and truck.took_part:
            self.board.post_truck(truck, here=True)

    def _take_coming_truck(self, now: float) -> Truck:
        """Return the next truck from a road or a charger, with its times freed of rounding."""
        truck = heappop(self.coming)[2]
        truck.ready_min, truck.late_min = now, 0.0
        if not truck.charge_min:
            truck.arrival_min = now
        return truck

    def _admit_truck(self, truck: Truck) -> None:
        """Put a truck that is ready into the pool for its leg or, if it takes no part, send it on alone."""
        road = truck.route[truck.leg - 1]
        key = self.ways.key_of(road, truck.carrier_name)
        limit_min = truck.max_wait_min if road.stop else 0.0
        if truck.delay_left_min < limit_min:
            limit_min = truck.delay_left_min
        truck.deadline_min = truck.ready_min + limit_min
        if truck.leg == 1 and not self.has_agreements:
            self._ask_to_take_part(truck)
        if not truck.took_part:
            self.board.withdraw_truck(truck.number)
            self._drive_leg(self._negotiator.settle_group([truck], key, OPTED_OUT, truck.ready_min))
            return
        pool = self.pools.get(key) or self._open_pool(key, road)
        if pool.join(truck):
            self._joined[key] = pool

    def _ask_policy(self, pool: Pool) -> None:
        """Set the pool's timer to when it is now to leave."""
        due = pool.decide(self._policy)
        if due != pool.due_min:
            pool.due_min = due
            heappush(self._timers, (due, pool.key))

    def _ask_policies(self, now: float) -> None:
        """Ask about the pools that trucks have joined, and those whose policy follows announcements that changed."""
        joined, self._joined = self._joined, {}
        for pool in joined.values():
            self._ask_policy(pool)
        news, self.board.news = self.board.news, {}
        for key in news:
            told = self.pools.get(key)
            if told and told.listens and told.trucks and key not in joined:
                told.now_min = now
                self._ask_policy(told)

    def _release_pool(self, pool: Pool, now: float) -> None:
        """Let each of the pool's groups negotiate, and depart once its rounds have taken their time."""
        for group in pool.release():
            departure = self._negotiator.settle_group(group, pool.key, pool.reason, now)
            if departure.time_min > now:
                heappush(self.bargaining, (departure.time_min, departure.negotiation, departure))
            else:
                self._drive_leg(departure)
        if pool.trucks:
            pool.now_min = now
            self._ask_policy(pool)
        if self.board.news:
            self._ask_policies(now)

    def _drive_leg(self, departure: Departure) -> None:
        """Enter a group in the ledger, and drive its trucks to their next hub or to the end of their trips."""
        self._ledger.enter(departure)
        for listener in self.listeners:
            listener(departure)
        time_factors = departure.find_time_factors(self._model.traffic)
        all_learn = self._model.truck_class.learn is not _PLAIN_LEARN
        ended = []
        for k, truck in enumerate(departure.trucks):
            if truck.carrier or all_learn:
                truck.learn(self._find_result(departure, k))
            if truck.leg < len(truck.route):
                truck.drive_on(departure.time_min, time_factors[k])
                self._expect_truck(truck)
            else:
                truck.has_left = True
                ended.append(truck)
        if ended:
            self._ledger.totals.trucks += len(ended)
            self._model.remove_trucks(ended)

    def _find_result(self, departure: Departure, k: int) -> LegResult:
        """Return what came of the leg for the group's truck `k`."""
        truck, payoff_eur = departure.trucks[k], departure.payoff_eur[k]
        return LegResult(
            payoff_eur=payoff_eur,
            net_eur=payoff_eur - truck.waiting_cost_eur(departure.time_min),
            shapley_eur=departure.prediction.shapley_eur[k],
            wait_min=departure.time_min - truck.ready_min,
            let_down=self._ledger.walk_outs.let_down[truck.number, truck.leg],
        )
