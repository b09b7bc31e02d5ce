"""The hub plans with what has been announced. docs/model.md says where the constants come from."""

from bisect import bisect_left
from math import inf, sqrt

from platoonhub.agents import Truck
from platoonhub.agents.truck import PoolKey
from platoonhub.scenarios import Scenario

from .adaptive import hold_until, traffic_seen
from .announcements import Announcement, Board
from .cuts import Queue, first_cut
from .pool import SAME_INSTANT_MIN, Policy, Pool

LATE_SD = 2.0
"""A truck is given up on when it is this many standard deviations late."""
SOON_SD = 0.6
"""No truck with an error is expected sooner than this many standard deviations from now."""
TRUSTED_SHARE = 0.5
"""Announcements are passed over if their error is above this share of the time that a platoon takes to gather."""
LIMIT_SHARE, FEWEST_GATHERED = 0.8, 1.5
"""That platoon has no more trucks than come in this share of the wait limit, or on thin traffic than this many."""
ONWARD_SHARE = 0.6
"""What counts of a truck's saving on the further road that it would share with an earlier member."""
PLANNED_PLATOONS = 2
"""A plan covers at most the trucks of this many full platoons."""
PLANNED_WITH_ERRORS = 20
"""With errors it covers at most this many announced trucks, since it is made again before later ones matter."""

_COUNTED = 200
_REVIEW = "review"
Expected = list[tuple[float, Announcement]]


class PlanningPool(Pool):
    """It keeps its plan until that is due for review, or no longer fits the news."""

    def __init__(self, key: PoolKey, settings: Scenario, board: Board) -> None:
        super().__init__(key, settings, board)
        self.started_min: list[float] = []
        self.review_min = inf
        self._good_below = self._news_below = 0
        self._exact_size: int | None = None

    def join(self, truck: Truck) -> None:
        super().join(truck)
        if truck.leg == 1:
            self.started_min.append(truck.ready_min)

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
        """An exact plan holds until its last truck. One with errors is made again half-way."""
        now, waiting, until = self.now_min, len(self.trucks), awaited[-1][0]
        self.waits_for = [announcement for _, announcement in awaited]
        error_min = max([announcement.error_min for announcement in self.waits_for])
        self.review_min = min(until, now + max(SOON_SD * error_min, (until - now) / 2)) if error_min else until
        self._good_below = waiting + ((len(awaited) + 1) // 2 if error_min else len(awaited))
        self._exact_size = None if error_min else waiting + len(awaited)
        listed = len(self.listen())
        self._news_below = len(self.joined_min) + listed + listed // 3

    def _plan_fits(self) -> bool:
        """News of later trucks seldom moves the first cut, so it waits until a third as many are new."""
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
    most, notice_min = settings.route.max_platoon, settings.release.notice_min
    per_min = _starts_per_min(pool, listed)
    if settings.release.notice_error_min > TRUSTED_SHARE * _gathering_min(pool.trucks[0], per_min, most):
        listed, notice_min = [announcement for announcement in listed if not announcement.error_min], 0.0

    planned = PLANNED_PLATOONS * most
    if notice_min and settings.release.notice_error_min:
        planned = min(planned, max(most, PLANNED_WITH_ERRORS))
    expected = _expected(listed, now, pool.deadline_min, planned)
    known_until_min = expected[-1][0] if len(expected) == planned else now + notice_min
    size = first_cut(_queue(pool, expected), most, known_until_min, per_min)
    if size == len(pool.trucks):
        return now
    if not expected:
        return hold_until(pool.trucks, pool.started_min, now) if pool.started_min else now
    pool.hold_for(expected[: size and size - len(pool.trucks)])
    return None


def _starts_per_min(pool: PlanningPool, listed: list[Announcement]) -> float:
    """Trucks from other hubs are announced in good time, so only those that start here can come unannounced."""
    trucks, minutes = traffic_seen(pool.started_min, pool.now_min)
    notice_min = pool.settings.release.notice_min
    if len(listed) > _COUNTED:
        listed, notice_min = listed[:_COUNTED], min(notice_min, max(0.0, listed[_COUNTED].time_min - pool.now_min))
    trucks += [announcement.leg for announcement in listed].count(1)
    return trucks / (minutes + notice_min) if minutes + notice_min else 0.0


def _gathering_min(truck: Truck, per_min: float, most: int) -> float:
    """How long a platoon of the best size that the limits allow takes to gather, in steady traffic of such trucks."""
    if not per_min:
        return inf
    best = sqrt(120 * truck.saving_eur * per_min / truck.waiting_cost) if truck.waiting_cost else most
    return min(best, most, max(FEWEST_GATHERED, LIMIT_SHARE * truck.max_wait_min * per_min)) / per_min


def _expected(listed: list[Announcement], now: float, deadline_min: float, most: int) -> Expected:
    """The first announced trucks that are not overdue, each with the time at which it is expected.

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
    for time_min, its in expected[:1]:
        if its.time_min - its.error_min < deadline_min < time_min and now + SAME_INSTANT_MIN < deadline_min:
            expected[0] = deadline_min, its
    return expected


def _queue(pool: Pool, expected: Expected) -> Queue:
    waiting, coming = pool.trucks, [announcement for _, announcement in expected]
    trucks: list[Truck | Announcement] = [*waiting, *coming]
    savings = [truck.saving_eur for truck in trucks]
    return Queue(
        waiting=len(waiting),
        time_min=[pool.now_min] * len(waiting) + [time_min for time_min, _ in expected],
        deadline_min=[pool.deadline_min] * len(waiting) + [time + its.max_wait_min for time, its in expected],
        eur_per_min=[truck.waiting_cost / 60 for truck in trucks],
        saving_eur=savings,
        onward=[truck.route[truck.leg :] for truck in waiting] + [announcement.onward for announcement in coming],
        onward_eur_per_km=[ONWARD_SHARE * saving / waiting[0].distance_km for saving in savings],
    )
