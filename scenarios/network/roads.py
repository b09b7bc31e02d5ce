"""A network's roads and hubs."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple


class Road(NamedTuple):
    """One direction of a road, from `hub` to `next_hub`. `stop` says whether trucks may wait at `hub`."""

    hub: str
    next_hub: str
    km: float
    minutes: float
    stop: bool = True


Route = tuple[Road, ...]


@dataclass(frozen=True)
class RoadNetwork:
    """`places` has the latitude and longitude of the hubs that were given one."""

    roads: list[Road]
    places: dict[str, tuple[float, float]] = field(default_factory=dict)

    @cached_property
    def hubs(self) -> list[str]:
        """The ends of all roads, in the order of their names."""
        return sorted({hub for road in self.roads for hub in (road.hub, road.next_hub)})
