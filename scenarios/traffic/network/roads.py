"""A network's roads and hubs."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Road(NamedTuple):
    """One direction of a road, from `hub` to `next_hub`."""

    hub: str
    next_hub: str
    km: float
    minutes: float


Route = tuple[Road, ...]


@dataclass(frozen=True)
class RoadNetwork:
    """`places` has the latitude and longitude of the hubs that were given one."""

    roads: list[Road]
    places: dict[str, tuple[float, float]] = field(default_factory=dict)
