"""The keys under `network`: the files of roads and hubs, how they are read, and where trucks may wait."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, create_model

from .about import Condition, key
from .arrivals import Ignored
from .conditions import ROADS
from .fields import Positive, Section, Text

_DRIVING_TIME_COUNTS = Condition(
    "network.roads", lambda scenario: bool(scenario.network.roads) or scenario.fleet.max_delay_share is not None
)
_STOPS = {"all": "stops at all hubs", "origins": "stops at all origins", "[]": "no stops"}


def _check_stops(given: object) -> object:
    """Refuse anything but one of two words or a list. A union's own errors would name each of its arms."""
    if given in ("all", "origins") or (isinstance(given, list) and _are_names(given)):
        return given
    raise ValueError('should be "all", "origins" or a list of hubs such as ["Kassel", "Ulm"]')


def _are_names(items: list[object]) -> bool:
    return all(type(item) in (str, int, float) for item in items)


Stops = Annotated[Literal["all", "origins"] | list[Text], BeforeValidator(_check_stops)]

# `from` is a keyword of Python, so a class body cannot declare it.
_WithFrom = create_model("_WithFrom", __base__=Section, **{"from": (Text | None, None)})  # type: ignore[call-overload]


class NetworkColumns(_WithFrom):  # type: ignore[misc, valid-type]
    """A file's header for each thing read. None looks for the usual names; "" reads no such column."""

    to: Text | None = None
    length: Text | None = None
    time: Text | None = None
    one_way: Text | None = None
    hub: Text | None = None
    x: Text | None = None
    y: Text | None = None


class Network(Section):
    """Without `roads` there is one hub. A key that is None is as the files show."""

    roads: Text | None = None
    """A file of [roads](networks.md). Without it there is one hub"""

    hubs: Text | None = None
    """A file of the hubs' coordinates, for the map"""

    speed_kmh: Positive = key(80.0, "speed", "km/h", needs=_DRIVING_TIME_COUNTS)
    """On a road that has no minutes"""

    length_unit: Literal["km", "m", "mi", "ft"] | None = key(None, needs=ROADS)
    """`km`, `m`, `mi` or `ft`. By default as the file shows"""

    time_unit: Literal["minutes", "hours", "seconds"] | None = key(None, needs=ROADS)
    """`minutes`, `hours` or `seconds`. Likewise"""

    directed: bool | None = key(None, needs=ROADS)
    """Whether every row is one way. By default [as the row or the format says](networks.md#roads-and-hubs)"""

    stops: Stops | None = key(
        None, "stops", group="Traffic", needs=ROADS, choice=True, phrase="stops at {}", phrases=_STOPS
    )
    """[Where trucks may wait](networks.md#stops-and-legs): `all`, `origins` or a list of hubs"""

    time_spread: float = key(
        0.0, "spread of driving times", "%", ge=0, le=1, group="Traffic", needs=ROADS, stated="if changed"
    )
    """The coefficient of variation of a leg's time"""

    ignore: Ignored = key(False, needs=ROADS)
    """As `arrivals.ignore`. In a square table of roads, the columns that are not hubs"""

    columns: NetworkColumns = key(NetworkColumns(), needs=ROADS)
    """Headers in the files of roads and hubs; `""` for none"""
