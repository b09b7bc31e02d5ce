"""A network's roads and hubs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Self

from ..reading import listed

EARTH_KM = 6371
Ends = tuple[str, str]


class Road(NamedTuple):
    """One direction of a road, or a leg, from `hub` to `next_hub`. `stop` says whether trucks may wait at `hub`."""

    hub: str
    next_hub: str
    km: float
    minutes: float
    stop: bool = True


Route = tuple[Road, ...]
"""A trip's legs. No two different legs of one network have the same ends."""


@dataclass(frozen=True)
class RoadNetwork:
    """The roads of a file, and what the traffic's legs make of them.

    Attributes:
        roads: Each direction that can be driven.
        places: North and east of the hubs that have coordinates: in degrees, or in any unit if `is_plane`.
        via: The hubs inside each leg of several roads, by the leg's ends.
        unjoined: The legs at whose first hub no route starts or joins.
    """

    roads: list[Road]
    places: dict[str, tuple[float, float]] = field(default_factory=dict)
    is_plane: bool = False
    via: dict[Ends, tuple[str, ...]] = field(default_factory=dict)
    unjoined: frozenset[Ends] = frozenset()

    @cached_property
    def hubs(self) -> list[str]:
        """The ends of all roads, in the order of their names."""
        return sorted({hub for road in self.roads for hub in (road.hub, road.next_hub)})

    @cached_property
    def stops(self) -> frozenset[str]:
        """The hubs where trucks may wait."""
        return frozenset(road.hub for road in self.roads if road.stop)

    @cached_property
    def one_way(self) -> frozenset[Ends]:
        """The ends of the roads that have no way back."""
        ends = frozenset((road.hub, road.next_hub) for road in self.roads)
        return ends - {(next_hub, hub) for hub, next_hub in ends}

    def path(self, hub: str, next_hub: str) -> tuple[str, ...]:
        """Return every hub of the leg with these ends, in the order of driving."""
        return (hub, *self.via.get((hub, next_hub), ()), next_hub)

    def as_data(self) -> dict[str, Any]:
        """Return what a map needs, in a form that JSON can hold."""
        paths = [self.path(*ends) for ends in self.via]
        return {"roads": self.roads, "places": self.places, "is_plane": self.is_plane, "paths": paths}

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> Self:
        """Return the network of `as_data`. Earlier releases stored only roads and places."""
        return cls(
            [Road(*road) for road in data["roads"]],
            {hub: (north, east) for hub, (north, east) in data["places"].items()},
            data.get("is_plane", False),
            {(path[0], path[-1]): tuple(path[1:-1]) for path in data.get("paths", [])},
        )


def point_out_needless_stops(
    network: RoadNetwork, hubs: Iterable[str], next_hubs: Iterable[str], wait_min: Iterable[float]
) -> list[str]:
    """Return a warning, or none, about waiting where no route starts or joins. The arguments are columns of legs."""
    if not network.unjoined:
        return []
    waits = [
        (hub, minutes)
        for hub, next_hub, minutes in zip(hubs, next_hubs, wait_min, strict=True)
        if minutes > 1e-6 and (hub, next_hub) in network.unjoined and hub in network.stops
    ]
    if not waits:
        return []
    names = listed([repr(hub) for hub in sorted({hub for hub, _ in waits})], 3)
    return [
        f"Trucks waited {sum(minutes for _, minutes in waits):,.1f} minutes in all at {names}, where no route starts "
        "or joins theirs, so nobody new could ever join them. If these are only points on a road, set network.stops "
        'to "origins" or to a list of the real stops.'
    ]
