"""The hub plans with what has been announced. docs/model.md says where the constants come from."""

from bisect import bisect_left
from math import inf, sqrt

from platoonhub.agents import Truck
from platoonhub.scenarios import Scenario
from platoonhub.scenarios.network.roads import Road

from ..ways import PoolKey
from .adaptive import Seen, hold_until, traffic_seen
from .announcements import Announcement, Board
from .cuts import Beyond, Queue, find_first_cut
from .pool import SAME_INSTANT_MIN, Policy, Pool

LATE_SD = 2.0
"""A truck is given up on when it is this many standard deviations late."""
SOON_SD = 0.6
"""No truck with an error is expected sooner than this many standard deviations from now."""
TRUSTED_SHARE = 0.5
"""Announcements are passed over if their error is above this share of the time that a platoon takes to gather."""
LIMIT_SHARE, FEWEST_GATHERED = 0.8, 1.5
"""That platoon has no more trucks than come in this share of the wait limit, or on thin traffic than this many."""
PLANNED_PLATOONS = 2
"""A plan covers at most the trucks of this many full platoons."""
PLANNED_WITH_ERRORS = 20
"""With errors it covers at most this many announced trucks, since it is made again before later ones matter."""

_COUNTED = 200
_REVIEW = "review"
Expected = list[tuple[float, Announcement]]


class PlanningPool(Pool):
    """It keeps its plan until that is due for review, or no longer fits the news."""

    def __init__(self, key: PoolKey, settings: Scenario, board: Board, road: Road) -> None:
        super().__init__(key, settings, board, road)
        self.started_min: list[float] = []
        self.review_min = inf
        self._good_below = self._news_below = 0
        self._exact_size: int | None = None

    def join(self, truck: Truck) -> bool:
        if truck.leg == 1:
            self.started_min.append(truck.ready_min)
        return super().join(truck)

    def decide(self, policy: Policy) -> float:
        if len(self.trucks) < self._good_below and self._plan_fits():
            return self.due_min
        self.review_min, self.waits_for, self._good_below = inf, [], 0
        due = super().decide(policy)
        if self.review_min < due:
            self.reason, due = _REVIEW, self.review_min
        return due

    def release(self) -> list[list[Truck]]:
        self._good_below, self.due_min = 0, inf
        return [] if self.reason == _REVIEW else super().release()

    def hold_for(self, awaited: Expected) -> None:
        """Hold the pool for these trucks. A plan with errors is made again half-way to the last of them."""
        now, waiting, until = self.now_min, len(self.trucks), awaited[-1][0]
        self.waits_for = [announcement for _, announcement in awaited]
        error_min = max([announcement.error_min for announcement in self.waits_for])
        self.review_min = min(until, now + max(SOON_SD * error_min, (until - now) / 2)) if error_min else until
        self._good_below = waiting + ((len(awaited) + 1) // 2 if error_min else len(awaited))
        self._exact_size = None if error_min else waiting + len(awaited)
        listed = len(self.listen())
        self._news_below = len(self.joined_min) + listed + listed // 3

    def _plan_fits(self) -> bool:
        """Return whether the plan stands. News of later trucks waits until a third as many are new."""
        listed = self.listen()
        in_time = bisect_left(listed, (self.review_min + SAME_INSTANT_MIN,))
        return (
            len(self.joined_min) + len(listed) < self._news_below
            and self.due_min <= self.deadline_min
            and self._exact_size in (None, len(self.trucks) + in_time)
        )


def look_ahead(pool: PlanningPool) -> float | None:
    """Cut the waiting and the announced trucks into the best platoons, and hold the pool for the first."""
    listed, now, settings = pool.listen(), pool.now_min, pool.settings
    most, notice_min, error_min = (
        settings.route.max_platoon,
        settings.release.notice_min,
        settings.release.notice_error_min,
    )
    seen = traffic_seen(pool.started_min, now, pool.watched_from_min)
    per_min = _estimate_starts_per_min(pool, seen, listed)
    saving_eur = pool.expect_saving(pool.trucks[0])
    if error_min or settings.network.time_spread:
        trusted_min = TRUSTED_SHARE * _estimate_gathering_min(pool, saving_eur, per_min)
        if error_min > trusted_min:
            notice_min = 0.0
        if error_min > trusted_min or settings.network.time_spread:
            listed = [announcement for announcement in listed if announcement.error_min <= trusted_min]

    planned = PLANNED_PLATOONS * most
    if notice_min and error_min:
        planned = min(planned, max(most, PLANNED_WITH_ERRORS))
    expected = _list_expected(listed, now, pool.deadline_min, planned)
    known_until_min = expected[-1][0] if len(expected) == planned else now + notice_min
    beyond = Beyond(known_until_min, per_min, reach=saving_eur / pool.trucks[0].declared_saving_eur)
    size = find_first_cut(pool.game, _line_up(pool, expected), most, beyond)
    if size == len(pool.trucks):
        return now
    if not expected:
        return hold_until(pool, seen) if pool.started_min else now
    pool.hold_for(expected if size is None else expected[: size - len(pool.trucks)])
    return None


def _estimate_starts_per_min(pool: PlanningPool, seen: Seen, listed: list[Announcement]) -> float:
    """Return the rate of the trucks that start here. Those from other hubs are announced in good time."""
    trucks, minutes = seen
    notice_min = pool.settings.release.notice_min
    if len(listed) > _COUNTED:
        listed, notice_min = listed[:_COUNTED], min(notice_min, max(0.0, listed[_COUNTED].time_min - pool.now_min))
    trucks += [announcement.leg for announcement in listed].count(1)
    return trucks / (minutes + notice_min) if minutes + notice_min else 0.0


def _estimate_gathering_min(pool: Pool, saving_eur: float, per_min: float) -> float:
    """Return how long a platoon of the best size that the limits allow takes to gather, in steady traffic."""
    if not per_min:
        return inf
    truck = pool.trucks[0]
    size = min(pool.settings.route.max_platoon, max(FEWEST_GATHERED, LIMIT_SHARE * truck.max_wait_min * per_min))
    if truck.declared_waiting_cost:
        best = sqrt(120 * pool.game.loss(saving_eur, saving_eur) * per_min / truck.declared_waiting_cost)
        for_a_pair = sqrt(120 * pool.game.pair_share * saving_eur * per_min / truck.declared_waiting_cost)
        size = min(size, max(best, min(for_a_pair, 2)))
    return size / per_min


def _list_expected(listed: list[Announcement], now: float, deadline_min: float, most: int) -> Expected:
    """Return the first announced trucks that are not overdue, each with the time at which it is expected.

    The next is expected by the pool's deadline if it is announced for less than one error after it.
    """
    expected = []
    for announcement in listed:
        time_min, error_min = announcement.time_min, announcement.error_min
        if time_min + LATE_SD * error_min > now + SAME_INSTANT_MIN:
            soonest_min = now + SOON_SD * error_min
            expected.append((time_min if time_min > soonest_min else soonest_min, announcement))
            if len(expected) == most:
                break
    expected.sort()
    if expected and now + SAME_INSTANT_MIN < deadline_min:
        time_min, nearest = expected[0]
        if nearest.time_min - nearest.error_min < deadline_min < time_min:
            expected[0] = deadline_min, nearest
    return expected


def _line_up(pool: Pool, expected: Expected) -> Queue:
    """Return the waiting and the expected trucks as one queue."""
    waiting, coming = pool.trucks, [announcement for _, announcement in expected]
    costs = [truck.declared_waiting_cost for truck in waiting] + [its.waiting_cost for its in coming]
    return Queue(
        waiting=len(waiting),
        km=waiting[0].distance_km,
        time_min=[pool.now_min] * len(waiting) + [time_min for time_min, _ in expected],
        deadline_min=[pool.deadline_min] * len(waiting) + [time + its.max_wait_min for time, its in expected],
        eur_per_min=[cost / 60 for cost in costs],
        saving_eur=[truck.declared_saving_eur for truck in waiting] + [its.saving_eur for its in coming],
        onward=[truck.route[truck.leg :] for truck in waiting] + [announcement.onward for announcement in coming],
    )
