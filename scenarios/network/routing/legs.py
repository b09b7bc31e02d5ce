"""From roads to legs, so that results do not depend on where a file happens to cut its roads.

A leg ends at a stop, or where the file's routes start, join, part or end.
"""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace
from math import fsum

import numpy as np
import pandas as pd

from ...clock import Floats, Ints
from ..roads import Ends, Road, RoadNetwork, Route
from .joins import join_ends
from .paths import END, Paths, reached

_STEPS_AT_A_TIME = 1_000_000


@dataclass(frozen=True)
class Routes:
    """A file's different routes, which are made tuples of legs only when trucks take them.

    Attributes:
        network: The network, with its stops and legs.
        paths: The routes' roads.
        firsts: Each route's first step in `paths`.
        legs: For each road, the leg that starts with it, or None.
    """

    network: RoadNetwork
    paths: Paths
    firsts: Ints
    legs: np.ndarray

    def measure(self) -> tuple[Floats, Floats]:
        """Return each route's kilometres and number of legs."""
        km_by_road = np.array([leg.km if leg else 0.0 for leg in self.legs])
        km, legs = self.paths.sum_onward(km_by_road, np.sign(km_by_road))
        return km[self.firsts], legs[self.firsts]

    def spell_out(self, which: Ints) -> list[Route]:
        """Return the routes with these numbers."""
        routes: list[list[Road]] = [[] for _ in range(len(which))]
        starts_a_leg = self.legs.astype(bool)
        for going, roads in self.paths.walk(self.firsts[which]):
            starting = starts_a_leg[roads]
            for position, leg in zip(going[starting].tolist(), self.legs[roads[starting]], strict=True):
                routes[position].append(leg)
        return list(map(tuple, routes))

    def describe_trips(self, codes: Ints) -> dict[str, np.ndarray]:
        """Return what `Process.known` holds of trucks with these routes. Trucks share one route's tuple."""
        positions, which = pd.factorize(codes)
        routes = self.spell_out(which)
        return {
            "route": np.fromiter(routes, object, len(routes))[positions],
            "destination": np.array([route[-1].next_hub for route in routes], object)[positions],
            "distance_km": np.array([sum(leg.km for leg in route) for route in routes], float)[positions],
        }


def make_legs(
    network: RoadNetwork, paths: Paths, firsts: Ints, stops: Collection[str] | None, trip_ends: Collection[str]
) -> Routes:
    """Return the routes that start with these steps, cut into legs.

    Args:
        network: The roads that `paths` number.
        paths: The routes' roads.
        firsts: The first step of each different route. None is of no length.
        stops: Where trucks may wait, or None for everywhere.
        trip_ends: The hubs where the routes start and end.
    """
    roads = network.roads
    if any(road.km == 0 for road in roads):
        driven = set(pd.unique(paths.road[reached(paths.onward, firsts)]).tolist())
        roads, places = join_ends(roads, driven, {*trip_ends, *(stops or ())})
        is_joined = np.array([road.hub == road.next_hub for road in roads])
        paths, firsts = Paths(paths.road, paths.skip(is_joined, paths.onward)), paths.skip(is_joined, firsts)
        stops = None if stops is None else {places[hub] for hub in stops}
    if stops is not None:
        roads = [Road(*road[:4], stop=road.hub in stops) for road in roads]
    before, after = _turns(paths, firsts)
    chains = _chain_roads(roads, before, after)
    legs = np.full(len(roads), None, object)
    for chain in chains:
        legs[chain[0]] = _leg_of([roads[number] for number in chain])
    # Of roads that a join has given the same ends, the map keeps the one that is driven.
    drawn = {road[:2]: road for road in [*roads, *(roads[number] for number in after)] if road.hub != road.next_hub}
    network = replace(
        network,
        roads=sorted(drawn.values()),
        via={_ends(roads, chain): tuple(roads[n].hub for n in chain[1:]) for chain in chains if len(chain) > 1},
        unjoined=frozenset(_ends(roads, c) for c in chains if len(before[c[0]]) == 1 and END not in before[c[0]]),
    )
    return Routes(network, paths, firsts, legs)


def _turns(paths: Paths, firsts: Ints) -> tuple[dict[int, set[int]], dict[int, set[int]]]:
    """Return, for each road that is driven, the roads that routes take before it and after it; END for none."""
    is_taken, width = reached(paths.onward, firsts), int(paths.road.max(initial=0)) + 2
    turns = [np.zeros(0, np.int64)]
    for start in range(0, len(is_taken), _STEPS_AT_A_TIME):
        steps = start + np.flatnonzero(is_taken[start : start + _STEPS_AT_A_TIME])
        next_road = np.where(paths.onward[steps] == END, END, paths.road[paths.onward[steps]])
        turns.append(pd.unique(paths.road[steps].astype(np.int64) * width + next_road + 1))
    roads, next_roads = np.divmod(pd.unique(np.concatenate(turns)), width)
    before, after = defaultdict[int, set[int]](set), defaultdict[int, set[int]](set)
    for road, following in zip(roads.tolist(), (next_roads - 1).tolist(), strict=True):
        after[road].add(following)
        before[following].add(road)
    for road in pd.unique(paths.road[firsts]).tolist():
        before[road].add(END)
    before.pop(END, None)
    return before, after


def _chain_roads(roads: list[Road], before: dict[int, set[int]], after: dict[int, set[int]]) -> list[list[int]]:
    """Return the roads of each leg. No leg is a loop, and no two have the same ends, since ends name a pool."""
    cuts = {roads[n].hub for n, others in before.items() if len(others) > 1 or END in others or roads[n].stop}
    cuts |= {roads[n].next_hub for n, others in after.items() if len(others) > 1 or END in others}
    while True:
        chains = [[number] for number in sorted(after) if roads[number].hub in cuts]
        for chain in chains:
            while roads[chain[-1]].next_hub not in cuts:
                chain.extend(after[chain[-1]])
        by_ends = defaultdict(list)
        for chain in chains:
            by_ends[_ends(roads, chain)].append(chain)
        clashing = [chain for (hub, next_hub), loops in by_ends.items() if hub == next_hub for chain in loops]
        for twins in (twins for twins in by_ends.values() if len(twins) > 1):
            # The one that stays whole has no inner node, or else is the shortest.
            clashing += sorted(twins, key=lambda chain: (len(chain) > 1, fsum(roads[n].km for n in chain)))[1:]
        if not clashing:
            return chains
        cuts |= {roads[chain[len(chain) // 2]].hub for chain in clashing}


def _ends(roads: list[Road], chain: list[int]) -> Ends:
    return roads[chain[0]].hub, roads[chain[-1]].next_hub


def _leg_of(pieces: list[Road]) -> Road:
    if len(pieces) == 1:
        return pieces[0]
    km, minutes = fsum(piece.km for piece in pieces), fsum(piece.minutes for piece in pieces)
    return Road(pieces[0].hub, pieces[-1].next_hub, km, minutes, pieces[0].stop)
