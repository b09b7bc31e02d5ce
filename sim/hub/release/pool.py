"""The trucks that wait for one destination."""

from math import inf
from operator import attrgetter

from platoonhub.agents import Truck
from platoonhub.scenarios import Scenario

SAME_INSTANT_MIN = 1e-7
"""An arrival this soon after a timer comes first: 10:00:20 plus 30 minutes may round to just before 10:30:20."""

_BY_SAVING = attrgetter("saving_eur", "number")


class Pool:
    """What a release policy may look at. Nothing here tells of the future.

    `trucks` wait, in the order of joining; the last joined at `now_min`. `joined_min` has the time at which each truck
    joined, those that have left included. `deadline_min` is when the first wait limit is reached.
    """

    def __init__(self, destination: str, settings: Scenario) -> None:
        self.destination = destination
        self.settings = settings
        self.trucks: list[Truck] = []
        self.joined_min: list[float] = []
        self.now_min = 0.0
        self.deadline_min = inf
        self.due_min = inf

    def join(self, truck: Truck) -> None:
        self.trucks.append(truck)
        self.now_min = now = truck.ready_min
        self.joined_min.append(now)
        if now + truck.max_wait_min < self.deadline_min:
            self.deadline_min = now + truck.max_wait_min

    def release(self) -> list[list[Truck]]:
        """Empty the pool into the fewest groups, of near-equal size, with the lowest savers spread as their leaders.

        Each group is in the order of saving, then of arrival.
        """
        trucks = sorted(self.trucks, key=_BY_SAVING)
        self.trucks, self.deadline_min, self.due_min = [], inf, inf
        groups = -(-len(trucks) // self.settings.route.max_platoon)
        return [trucks[leader::groups] for leader in range(groups)]
