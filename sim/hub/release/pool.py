"""The trucks that wait at one hub for one road."""

from collections.abc import Callable
from math import inf
from numbers import Real
from operator import attrgetter

from platoonhub.agents import Truck
from platoonhub.agents.truck import PoolKey
from platoonhub.scenarios import Scenario, ScenarioError

from .announcements import Announcement, Board

SAME_INSTANT_MIN = 1e-7
"""An arrival this soon after a timer comes first: 10:00:20 plus 30 minutes may round to just before 10:30:20."""
ONE_HUB = "O"
BY_POLICY, FULL, AT_LIMIT, OPTED_OUT = "policy", "full", "wait limit", "opted out"
"""Why a group left."""

_NUMBER, _SAVING = attrgetter("number"), attrgetter("saving_eur")


class Pool:
    """What a release policy may look at.

    `trucks` wait at `hub` to drive to `destination`, in the order of joining; the time is `now_min`.
    `joined_min` has the time at which each truck joined, those that have left included. `deadline_min` is when the
    first wait limit is reached. `waits_for` has the announced trucks that look-ahead holds it for.
    """

    def __init__(self, destination: PoolKey, settings: Scenario, board: Board | None = None) -> None:
        self.key = key = destination
        self.board = board or Board()
        self.hub, self.destination = key if isinstance(key, tuple) else (ONE_HUB, key)
        self.settings = settings
        self.trucks: list[Truck] = []
        self.joined_min: list[float] = []
        self.waits_for: list[Announcement] = []
        self.now_min = 0.0
        self.deadline_min = self.due_min = inf
        self.listens = False
        self.reason = BY_POLICY
        self._deciding = False
        self._most = settings.route.max_platoon

    @property
    def announced(self) -> list[Announcement]:
        """The trucks that have announced themselves for this pool and are not yet in it, in the order of time."""
        return list(self.listen())

    def listen(self) -> list[Announcement]:
        """The board's own list. A policy that has asked for it is asked again whenever it changes."""
        self.board.open()
        self.listens = self.listens or self._deciding
        return self.board.on[self.key]

    def join(self, truck: Truck) -> None:
        self.trucks.append(truck)
        self.now_min = now = truck.ready_min
        self.joined_min.append(now)
        if self.board.is_open:
            self.board.post(truck, here=False)
        limit = now + (truck.max_wait_min if truck.max_wait_min < truck.delay_left_min else truck.delay_left_min)
        if limit < self.deadline_min:
            self.deadline_min = limit

    def decide(self, policy: "Policy") -> float:
        """When the pool leaves if nothing else happens, and for what `reason`."""
        if len(self.trucks) >= self._most:
            self.reason = FULL
            return self.now_min
        self._deciding = True
        due = policy(self)
        self._deciding = False
        if due is not None and (type(due) is not float or not due >= self.now_min):
            due = self._as_minute(due)
        if due is None or due > self.deadline_min:
            self.reason = AT_LIMIT if due is None or due > self.deadline_min + SAME_INSTANT_MIN else BY_POLICY
            return self.deadline_min
        self.reason = BY_POLICY
        return due

    def release(self) -> list[list[Truck]]:
        trucks = self.trucks
        self.trucks, self.deadline_min, self.due_min = [], inf, inf
        return self._in_groups(trucks)

    def _in_groups(self, trucks: list[Truck]) -> list[list[Truck]]:
        """The fewest groups, of near-equal size, with the lowest savers spread as their leaders.

        Each group is in the order of saving, then of arrival.
        """
        if len(trucks) == 1:
            return [trucks]
        trucks = sorted(trucks, key=_NUMBER)
        trucks.sort(key=_SAVING)
        groups = -(-len(trucks) // self._most)
        return [trucks] if groups == 1 else [trucks[leader::groups] for leader in range(groups)]

    def _as_minute(self, answer: object) -> float:
        """A minute that has passed means at once, but one from before any truck waited was meant as a delay."""
        earliest = self.trucks[0].ready_min - 2 * SAME_INSTANT_MIN
        if isinstance(answer, bool) or not isinstance(answer, Real) or not float(answer) >= earliest:
            raise ScenarioError(
                f"the release policy '{self.settings.release.policy}' returned {answer!r} at minute {self.now_min:g}. "
                "It must return a minute on the clock: pool.now_min for at once, pool.now_min + 5 for soon, or None."
            )
        return float(answer)


Policy = Callable[[Pool], float | None]
