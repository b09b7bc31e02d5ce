"""Routes over a network: the shortest, or one that is written out."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from ..errors import did_you_mean
from ..tables.names import name_key
from .roads import RoadNetwork, Route

_ARROW = re.compile("[>→]")


class RouteError(Exception):
    """What is wrong with a cell, as the words that follow its text."""

    def problem(self) -> str:
        return str(self)


class UnknownHubError(RouteError):
    def problem(self) -> str:
        """The search for the nearest name is slow, so it waits until the error is shown."""
        words, name, hubs = self.args
        nearest = did_you_mean(name, hubs) or did_you_mean(name.title(), hubs)
        return f"{words} of network.roads" + f" ({nearest.strip().replace('Did', 'did', 1)})" * bool(nearest)


class Router:
    def __init__(self, network: RoadNetwork) -> None:
        self._network = network
        self._spellings = {name_key(hub): hub for hub in network.hubs} | {hub: hub for hub in network.hubs}
        self._numbers = {hub: number for number, hub in enumerate(network.hubs)}
        self._roads = sorted(network.roads)
        self._between = {(road.hub, road.next_hub): road for road in self._roads}
        self._starts, self._ends = np.array([[self._numbers[hub] for hub in pair] for pair in self._between]).T
        # In whole millimetres, sums are exact, so that 0.1 + 0.2 km ties with 0.3.
        self._mm = np.maximum(np.rint([road.km * 1e6 for road in self._roads]), 1)
        self._backwards = csr_matrix((self._mm, (self._ends, self._starts)), shape=(len(self._numbers),) * 2)

    def hub(self, name: str) -> str:
        """The network's own spelling."""
        if (hub := self._known(name)) is None:
            raise UnknownHubError("is not a hub", name[:80], self._network.hubs)
        return hub

    def parse(self, text: str) -> tuple[list[str], Route]:
        """The hubs of 'A > B > C', and the roads between them. Arrows may also be -> or →."""
        hubs = []
        for part in _ARROW.split(text):
            hub = self._known(part.strip()) or self._known(name := part.rstrip("-").strip())
            if hub is None and not name:
                raise RouteError("has an arrow without a hub")
            if hub is None:
                raise UnknownHubError(f"names '{name[:80]}', which is not a hub", name[:80], self._network.hubs)
            hubs.append(hub)
        try:
            return hubs, tuple(self._between[pair] for pair in pairwise(hubs))
        except KeyError as missing:
            hub, next_hub = missing.args[0]
            raise RouteError(f"needs a road from '{hub}' to '{next_hub}', which network.roads lacks") from None

    def shortest(self, origins: Iterable[str], destination: str) -> Iterator[Route | None]:
        """The route of fewest kilometres from each origin; None where there is no way.

        Of equally short ways on from a hub, it takes the one to the hub whose name comes first.
        """
        left_mm = dijkstra(self._backwards, indices=self._numbers[destination])
        left_before = left_mm[self._starts]
        on_the_way = np.flatnonzero(np.isfinite(left_before) & (left_before == self._mm + left_mm[self._ends]))
        onward = {self._roads[index].hub: self._roads[index] for index in on_the_way[::-1].tolist()}
        for hub in origins:
            route = []
            while road := onward.get(hub):
                route.append(road)
                hub = road.next_hub
            yield tuple(route) if hub == destination else None

    def _known(self, name: str) -> str | None:
        return self._spellings.get(name) or self._spellings.get(name_key(name))
