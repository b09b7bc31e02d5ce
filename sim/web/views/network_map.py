"""What the map of a network shows: roads and hubs, which are drawn once, and the trucks that move over them."""

import re
from bisect import bisect_right
from cmath import phase, rect
from collections import Counter
from functools import cached_property
from itertools import accumulate, pairwise
from math import degrees, radians
from typing import NamedTuple

import numpy as np

from platoonhub.scenarios.network.roads import RoadNetwork

from ...report.network.layout import hub_positions
from ..state.watch import Drive, Watch
from .yard import shorten

MOST_HUBS, MOST_GROUPS = 3000, 1500
_SIZE = 1000
_CROWD = 40
"""Where there are more hubs, their names are spaced out, so that they do not hide the roads."""
_ASIDE_PX = 8
_NAME_HEIGHT_PX, _LETTER_PX = 22, 8


class Hub(NamedTuple):
    """A hub on the map. Its name has room while a pixel spans less than `room` of the map's units."""

    name: str
    label: str
    at: complex
    is_stop: bool
    room: float


class Group(NamedTuple):
    """A released group on its road, heading in degrees clockwise from east. `style` is a class in page.css."""

    at: complex
    heading: float
    trucks: int
    style: str

    @property
    def aside(self) -> complex:
        """How many pixels its mark is shifted, so that it keeps to the right of its road."""
        return rect(_ASIDE_PX, radians(self.heading + 90))


class Map:
    """A network laid out in `width` by `height` units. Points are complex numbers, with south as the imaginary axis.

    `hubs` has the `MOST_HUBS` that come first: stops before junctions, and each by the `legs` that start there.
    `numbers` has their positions in that list.
    """

    def __init__(self, network: RoadNetwork, legs: Counter[str]) -> None:
        self._network = network
        positions = hub_positions(network)
        points = np.array(list(positions.values())) * [1, -1]
        points -= points.min(axis=0)
        points *= _SIZE / (points.max() or 1)
        self.width, self.height = points.max(axis=0).tolist()
        self.points = {hub: complex(x, y) for hub, (x, y) in zip(positions, points.tolist(), strict=True)}
        ranked = sorted(self.points, key=lambda hub: (hub not in network.stops, -legs[hub]))
        self.hubs = self._label_hubs(ranked[:MOST_HUBS])
        self.numbers = {hub.name: number for number, hub in enumerate(self.hubs)}
        self.is_crowded = len(self.hubs) > _CROWD

    @cached_property
    def usual_road(self) -> float:
        """The median length of a road on the map. Marks shrink while it spans few pixels."""
        return float(np.median([abs(self.points[r.next_hub] - self.points[r.hub]) for r in self._network.roads]))

    def sort_hubs(self, stops: bool) -> list[str]:
        """Return the names of the stops, or of the junctions, in alphabetical order with 2 before 10."""
        return sorted((hub.name for hub in self.hubs if hub.is_stop == stops), key=_pad_numbers)

    def trace_roads(self, one_way: bool) -> str:
        """Return the one-way roads, or the others, as the data of an SVG path."""
        if one_way:
            ends = sorted(self._network.one_way)
        else:
            ends = [road[:2] for road in self._network.roads if road.hub < road.next_hub]
            ends = [pair for pair in ends if pair not in self._network.one_way]
        return "".join(f"M{_as_xy(self.points[start])}L{_as_xy(self.points[end])}" for start, end in ends)

    def count_waiting(self, watch: Watch) -> dict[str, int]:
        """Return how many trucks wait at each hub where any do."""
        trucks: Counter[str] = Counter()
        for pool in watch.model.pools.values():
            trucks[pool.hub] += len(pool.trucks)
        return +trucks

    def locate_groups(self, watch: Watch) -> list[Group]:
        """Return the `MOST_GROUPS` largest groups on the road, with the largest last so that it is drawn on top."""
        drives = sorted(watch.drives, key=lambda drive: (drive.story.size, drive.order))
        return [self._locate_group(drive, watch.model.now_min) for drive in drives[-MOST_GROUPS:]]

    def _locate_group(self, drive: Drive, now_min: float) -> Group:
        corners = [self.points[hub] for hub in self._network.path(drive.story.hub, drive.story.destination)]
        distances = [0, *accumulate(abs(end - start) for start, end in pairwise(corners))]
        driven = drive.progress(now_min) * distances[-1]
        piece = min(bisect_right(distances, driven), len(corners) - 1) - 1
        way = corners[piece + 1] - corners[piece]
        at = corners[piece] + way / (abs(way) or 1) * (driven - distances[piece])
        trucks = drive.story.size
        style = "platoon" if trucks > 1 else "lone"
        return Group(at, degrees(phase(way)), trucks, "broke" if drive.story.defections else style)

    def _label_hubs(self, ranked: list[str]) -> list[Hub]:
        """Return the hubs, each with the room in which its name clears the names of all before it."""
        labels = _shorten_apart(ranked)
        at = np.array([self.points[name] for name in ranked])
        half_px = np.array([_LETTER_PX * (len(label) + 2) / 2 for label in labels])
        hubs = []
        for k, name in enumerate(ranked):
            apart = at[:k] - at[k]
            clear = np.maximum(abs(apart.real) / (half_px[:k] + half_px[k]), abs(apart.imag) / _NAME_HEIGHT_PX)
            room = float(clear.min(initial=_SIZE))
            hubs.append(Hub(name, labels[k], self.points[name], name in self._network.stops, room))
        return hubs


def _shorten_apart(names: list[str]) -> list[str]:
    """Return the names shortened, except those that would then look the same."""
    alike = Counter(map(shorten, names))
    return [shorten(name) if alike[shorten(name)] == 1 else name for name in names]


def _pad_numbers(name: str) -> str:
    return re.sub(r"\d+", lambda number: number[0].zfill(20), name.casefold())


def _as_xy(point: complex) -> str:
    return f"{point.real:.2f} {point.imag:.2f}"
