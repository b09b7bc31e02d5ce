"""A network as SVG: what stands still, which is drawn once, and what moves over it."""

from collections import Counter
from math import sqrt
from typing import NamedTuple

import numpy as np

from platoonhub.scenarios.network.roads import RoadNetwork

from ..report.network.layout import hub_positions
from .watch import Watch
from .yard import short

_WIDTH, _HEIGHT, _MARGIN = 360, 500, 26
_MOST_NAMES, _MOST_MARKS = 12, 1500
_NAME_HEIGHT, _LETTER = 13, 6.5


class Dot(NamedTuple):
    at: complex
    radius: float
    text: str = ""
    style: str = ""


class Map:
    """Points are complex numbers, in a view box of `width` by `height`."""

    def __init__(self, network: RoadNetwork) -> None:
        positions = hub_positions(network)
        points = np.array(list(positions.values())) * [1, -1]
        points -= points.min(axis=0)
        extent = points.max(axis=0) + 1e-9
        scale = ((np.array([_WIDTH, _HEIGHT]) - 2 * _MARGIN) / extent).min()
        size = np.maximum(extent * scale + 2 * _MARGIN, _WIDTH / 2)
        self.width, self.height = size.round().tolist()
        points = points * scale + (size - extent * scale) / 2
        self.hubs = {hub: complex(x, y) for hub, (x, y) in zip(positions, points, strict=True)}
        self.radius = float(np.clip(40 / sqrt(len(self.hubs)), 1.5, 7))
        self._ends = [road[:2] for road in network.roads if road.hub < road.next_hub]

    @property
    def roads(self) -> str:
        """As the data of one path."""
        return "".join(f"M{_xy(self.hubs[start])}L{_xy(self.hubs[end])}" for start, end in self._ends)

    @property
    def names(self) -> list[Dot]:
        """Those of the hubs with the most roads, where there is room."""
        names: list[Dot] = []
        for hub, _ in Counter(hub for ends in self._ends for hub in ends).most_common(3 * _MOST_NAMES):
            name = self.name(hub)
            gaps = [(abs((name.at - n.at).real) - name.radius - n.radius, abs((name.at - n.at).imag)) for n in names]
            if all(across > 4 or down > _NAME_HEIGHT for across, down in gaps):
                names.append(name)
        return names[:_MOST_NAMES]

    def name(self, hub: str) -> Dot:
        """Above the hub, and within the view. Its radius is half its width."""
        text, at = short(hub), self.hubs[hub]
        half = _LETTER * len(text) / 2
        return Dot(complex(min(max(at.real, half), self.width - half), at.imag - self.radius - 5), half, text)

    def waiting(self, watch: Watch) -> list[Dot]:
        """A hub's circle grows with the trucks that wait there."""
        trucks: Counter[str] = Counter()
        for pool in watch.model.pools.values():
            trucks[pool.hub] += len(pool.trucks)
        return [Dot(self.hubs[hub], self.radius + min(sqrt(n), 8)) for hub, n in trucks.items() if n]

    def moving(self, watch: Watch) -> list[Dot]:
        """Each released group, the largest on top. It keeps to the right of its road."""
        dots = []
        for progress, story in sorted(watch.driving, key=lambda drive: len(drive[1].members))[-_MOST_MARKS:]:
            start, size = self.hubs[story.hub], len(story.members)
            road = self.hubs[story.destination] - start
            at = start + progress * road + (2j * road / abs(road) if road else 0)
            style = "lone" if size == 1 else "broke" if story.defections else "platoon"
            dots.append(Dot(at, 1.3 if size == 1 else min(sqrt(size) * (1 + self.radius / 7), 9), style=style))
        return dots


def _xy(point: complex) -> str:
    return f"{point.real:.1f} {point.imag:.1f}"
