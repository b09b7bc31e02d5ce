"""The trucks that wait at one hub for one road."""

from collections import deque
from collections.abc import Callable
from itertools import takewhile
from math import inf
from numbers import Real
from operator import attrgetter

from platoonhub.agents import Truck
from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.network.roads import Road, Route
from platoonhub.scenarios.traffic.draw import ONE_HUB

from ..game_of import game_of
from ..ways import PoolKey
from .announcements import Announcement, Board

__all__ = ["AT_LIMIT", "BY_POLICY", "FULL", "NO_STOP", "ONE_HUB", "OPTED_OUT", "SAME_INSTANT_MIN", "Policy", "Pool"]

SAME_INSTANT_MIN = 1e-7
"""An arrival this soon after a timer comes first: 10:00:20 plus 30 minutes may round to just before 10:30:20."""
BY_POLICY, FULL, AT_LIMIT, OPTED_OUT, NO_STOP = "policy", "full", "wait limit", "opted out", "no stop"
"""Why a group left."""
RECENT_TRUCKS = 20
"""A pool remembers which way this many trucks went at the forks before their next stop."""

_NUMBER, _SAVING = attrgetter("number"), attrgetter("declared_saving_eur")


class Pool:
    """The trucks that wait for one road, and what a release policy may look at. The model makes its own pools.

    Args:
        destination: Its key in `HubModel.pools`.
        settings: The scenario.
        board, road: The run's announcements, and the road that its trucks wait for.

    Attributes:
        trucks: They wait at `hub` to drive to `destination`, in the order of joining.
        now_min: The time.
        joined_min: When each truck joined, those that have left included.
        watched_from_min: When the run's first truck joined any pool. This one has been empty, or not, since then.
        deadline_min: When the first wait limit is reached.

    >>> from platoonhub.sim.hub import HubModel
    >>> model = HubModel("day")
    >>> model.advance_to(10)
    >>> pool = model.pools["D"]
    >>> pool.deadline_min == pool.trucks[0].ready_min + 30
    True
    """

    heeds_arrivals = True

    def __init__(
        self, destination: PoolKey, settings: Scenario, board: Board | None = None, road: Road | None = None
    ) -> None:
        self.key = destination
        ends = road or destination
        self.hub, self.destination = (ONE_HUB, ends) if isinstance(ends, str) else (str(ends[0]), str(ends[1]))
        self.board = board or Board()
        self.settings = settings
        self.game = game_of(settings)
        self.trucks: list[Truck] = []
        self.joined_min: list[float] = []
        self.waits_for: list[Announcement] = []
        self.now_min = self.watched_from_min = 0.0
        self.deadline_min = self.due_min = inf
        self.listens = False
        self.reason = BY_POLICY
        self._deciding = False
        self._most = settings.route.max_platoon
        self._on_network = bool(settings.network.roads)
        self._recent: deque[tuple[int, Route, int]] = deque(maxlen=RECENT_TRUCKS)

    @property
    def announced(self) -> list[Announcement]:
        """The trucks that have announced themselves for this pool and are not yet in it, in the order of time."""
        return list(self.listen())

    def listen(self) -> list[Announcement]:
        """Return the board's own list. A policy that has asked for it is asked again whenever it changes."""
        if not self.board.is_open:
            self.board.open()
        self.listens = self.listens or self._deciding
        return self.board.on[self.key]

    def expect(self, truck: Truck, time_min: float, limit_min: float, now: float) -> None:
        """Hear that a truck, whose next pool this is, will be ready at a minute. Only agreements need that."""

    def join(self, truck: Truck) -> bool:
        """Take in a truck that is ready, and return whether that may change when the pool leaves."""
        self.trucks.append(truck)
        self.now_min = truck.ready_min
        self.joined_min.append(truck.ready_min)
        if self._on_network:
            self._recent.append((truck.number, truck.route, truck.leg))
        if self.board.is_open:
            self.board.post_truck(truck, here=False)
        if truck.deadline_min < self.deadline_min:
            self.deadline_min = truck.deadline_min
            return True
        return self.heeds_arrivals or len(self.trucks) == 1 or len(self.trucks) >= self._most

    def decide(self, policy: "Policy") -> float:
        """Return when the pool leaves if nothing else happens, and note its `reason`."""
        if len(self.trucks) >= self._most:
            self.reason = FULL
            return self.now_min
        self._deciding = True
        due = policy(self)
        self._deciding = False
        if due is not None and (type(due) is not float or not due >= self.now_min):
            due = self._check_minute(due)
        if due is None or due > self.deadline_min + SAME_INSTANT_MIN:
            self.reason = AT_LIMIT
            return self.deadline_min
        self.reason = BY_POLICY
        return due if due < self.deadline_min else self.deadline_min

    def release(self) -> list[list[Truck]]:
        """Empty the pool, and return its trucks in groups."""
        trucks = self.trucks
        self.trucks, self.deadline_min, self.due_min = [], inf, inf
        return self._form_groups(trucks)

    def expect_saving(self, truck: Truck) -> float:
        """Return what a truck would save up to its next stop, with others that go as recent ones did."""
        if truck.leg == len(truck.route) or truck.route[truck.leg].stop:
            return truck.declared_saving_eur
        ahead = tuple(takewhile(lambda road: not road.stop, truck.route[truck.leg :]))
        shared = [shared_km(ahead, route[leg:]) for number, route, leg in self._recent if number != truck.number]
        eur_per_km = truck.declared_factor * truck.saving_per_km
        return truck.declared_saving_eur + eur_per_km * sum(shared) / max(len(shared), 1)

    def _form_groups(self, trucks: list[Truck]) -> list[list[Truck]]:
        """Return the fewest groups, of near-equal size, with the lowest savers spread as their leaders.

        Each group is in the order of saving, then of arrival.
        """
        if len(trucks) == 1:
            return [trucks]
        trucks = sorted(trucks, key=_NUMBER)
        trucks.sort(key=_SAVING)
        groups = -(-len(trucks) // self._most)
        return [trucks] if groups == 1 else [trucks[leader::groups] for leader in range(groups)]

    def _check_minute(self, answer: object) -> float:
        """Return a policy's answer as a minute. One from before any truck waited was meant as a delay."""
        earliest = self.trucks[0].ready_min - 2 * SAME_INSTANT_MIN
        if isinstance(answer, bool) or not isinstance(answer, Real) or not float(answer) >= earliest:
            raise ScenarioError(
                f"the release policy '{self.settings.release.policy}' returned {answer!r} at minute {self.now_min:g}. "
                "It must return a minute on the clock: pool.now_min for at once, pool.now_min + 5 for soon, or None."
            )
        return float(answer)


class ScheduledPool(Pool):
    """The pool of a policy whose answer does not depend on who joins, and which is asked once a departure."""

    heeds_arrivals = False


class Junction(Pool):
    """A hub that is no stop: trucks that come together go on together, and no policy is asked."""

    def decide(self, policy: "Policy") -> float:
        self.reason = NO_STOP
        return self.now_min


def shared_km(one: Route, other: Route, past_a_stop: float = 1.0) -> float:
    """Return how far two routes run together. From the first stop on, a kilometre counts as `past_a_stop`."""
    km, weight = 0.0, 1.0
    for road, its in zip(one, other, strict=False):
        if road != its:
            break
        if road.stop:
            weight = past_a_stop
        km += weight * road.km
    return km


Policy = Callable[[Pool], float | None]
