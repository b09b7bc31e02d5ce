"""Routes over a network: the shortest, or one that is written out."""

import re
from collections.abc import Collection
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from ...clock import Ints
from ...errors import did_you_mean
from ...limits import MAX_SEARCHED, MAX_STEPS, check_size
from ...tables.vocabulary import name_key
from ..roads import RoadNetwork
from .paths import END, Paths, one_after_another, reached, shifted

_ARROW = re.compile("[>→]")
_CELLS_AT_A_TIME = 200_000
_FEWER = "Keep fewer destinations, or fewer hubs."


class RouteError(Exception):
    """What is wrong with a cell, as the words that follow its text."""

    def problem(self) -> str:
        """Return those words."""
        return str(self)


class UnknownHubError(RouteError):
    """A name that no hub has."""

    def problem(self) -> str:
        """Return the words with the nearest name. That search is slow, so it waits until the error is shown."""
        words, name, hubs = self.args
        nearest = did_you_mean(name, hubs) or did_you_mean(name.title(), hubs)
        if nearest:
            return f"{words} of network.roads ({nearest.strip().replace('Did', 'did', 1)})"
        return f"{words} of network.roads"


class Router:
    """Finds routes that pass through none of the `zones`. No open way reaches a hub that is `closed_off`.

    Hubs and roads are numbered by their places in `network.hubs` and `network.roads`, which is sorted.
    """

    def __init__(self, network: RoadNetwork, zones: Collection[str] = (), closed_off: Collection[str] = ()) -> None:
        self.network, self._closed_off = network, set(map(name_key, closed_off))
        hubs = network.hubs
        self._numbers = {hub: number for number, hub in enumerate(hubs)}
        self.spellings = {name_key(hub): number for hub, number in self._numbers.items()}
        self._between = {
            (self._numbers[road.hub], self._numbers[road.next_hub]): number for number, road in enumerate(network.roads)
        }
        # Roads into a zone end at a copy of it, which no road leaves.
        self._is_zone = np.array([hub in zones for hub in hubs])
        self._arrival = np.where(self._is_zone, len(hubs) - 1 + self._is_zone.cumsum(), np.arange(len(hubs)))
        self._size = len(hubs) + int(self._is_zone.sum())
        self._starts, ends = np.array(list(self._between)).T
        self._ends = self._arrival[ends]
        # In whole millimetres, sums are exact, so that 0.1 + 0.2 km ties with 0.3.
        self._mm = np.maximum(np.rint([road.km * 1e6 for road in network.roads]), 1)
        self._backwards = csr_matrix((self._mm, (self._ends, self._starts)), shape=(self._size, self._size))

    def find_hub(self, name: str) -> int:
        """Return the number of the hub with this name, however it is spelt."""
        number = self._known(name)
        if number is None and name_key(name) in self._closed_off:
            raise RouteError("lies only on ways of network.roads that are closed to trucks")
        if number is None:
            raise UnknownHubError("is not a hub", name[:80], self.network.hubs)
        return number

    def parse_route(self, text: str) -> tuple[list[int], list[int]]:
        """Return the hubs of 'A > B > C', and the roads between them. Arrows may also be -> or →."""
        hubs, names = [], self.network.hubs
        for part in _ARROW.split(text):
            name = part.strip() if self._known(part.strip()) is not None else part.rstrip("-").strip()
            hub = self._known(name)
            if hub is None and not name:
                raise RouteError("has an arrow without a hub")
            if hub is None:
                raise UnknownHubError(f"names '{name[:80]}', which is not a hub", name[:80], names)
            hubs.append(hub)
        for hub, next_hub in pairwise(hubs):
            if (hub, next_hub) not in self._between:
                raise RouteError(f"needs a road from '{names[hub]}' to '{names[next_hub]}', which network.roads lacks")
        for hub in hubs[1:-1]:
            if self._is_zone[hub]:
                raise RouteError(f"passes through '{names[hub]}', a zone where trips only start and end")
        return hubs, [self._between[pair] for pair in pairwise(hubs)]

    def find_shortest(self, origins: Ints, destinations: Ints, file: str) -> tuple[Paths, Ints]:
        """Return the routes of fewest kilometres, and each trip's first step, which is END where there is no way.

        Of equally short ways on from a hub, a route takes the one to the hub whose name comes first.
        """
        is_goal = np.bincount(destinations) > 0
        goals, goal_of = np.flatnonzero(is_goal), (is_goal.cumsum() - 1)[destinations]
        check_size(len(goals) * len(self._numbers), MAX_SEARCHED, "pairs of a destination and a hub", file, _FEWER)
        at_a_time = max(_CELLS_AT_A_TIME // len(self._mm), 1)
        by_goal = np.argsort(goal_of.astype(np.min_scalar_type(len(goals))), kind="stable")
        bounds = np.searchsorted(goal_of[by_goal], np.arange(0, len(goals) + at_a_time, at_a_time))
        parts, firsts, steps = [], np.empty(len(origins), np.int64), 0
        for batch, (low, high) in enumerate(pairwise(bounds.tolist())):
            trips, some = by_goal[low:high], goals[batch * at_a_time : (batch + 1) * at_a_time]
            paths, own_firsts = self._grow_trees(some, goal_of[trips] % at_a_time, origins[trips])
            firsts[trips] = shifted(own_firsts, steps)
            parts.append(paths)
            steps += len(paths.road)
            check_size(steps, MAX_STEPS, "roads on the way to the destinations", file, _FEWER)
        return one_after_another(parts), firsts

    def _grow_trees(self, goals: Ints, trees: Ints, origins: Ints) -> tuple[Paths, Ints]:
        """Return the shortest routes to a few goals. Each trip has its origin, and its goal's place in `trees`."""
        left_mm = dijkstra(self._backwards, indices=self._arrival[goals])
        left_mm[np.isinf(left_mm)] = np.nan
        is_on_the_way = left_mm.take(self._starts, axis=1) == self._mm + left_mm.take(self._ends, axis=1)
        tree, road = np.divmod(np.flatnonzero(is_on_the_way)[::-1], len(self._mm))
        # A cell is a hub in one goal's tree. Of several roads for a cell, the last assigned has the first name.
        cells = tree * self._size + self._starts[road]
        road_at, next_cell = np.full(left_mm.size, END), np.full(left_mm.size, END)
        road_at[cells], next_cell[cells] = road, tree * self._size + self._ends[road]
        first_cells = trees * self._size + origins
        taken = np.flatnonzero(reached(next_cell, first_cells) & (road_at != END))
        step_at = np.full(left_mm.size, END, np.int32)
        step_at[taken] = np.arange(len(taken))
        return Paths(road_at[taken].astype(np.int32), step_at[next_cell[taken]]), step_at[first_cells]

    def _known(self, name: str) -> int | None:
        number = self._numbers.get(name)
        return self.spellings.get(name_key(name)) if number is None else number
