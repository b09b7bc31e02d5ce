"""The keys under `network`: the files of roads and hubs, how they are read, and where trucks may wait."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, create_model

from .arrivals import Ignored
from .fields import Positive, Section, Text


def _check_stops(given: object) -> object:
    """Refuse anything but one of two words or a list. A union's own errors would name each of its arms."""
    if given in ("all", "origins") or (isinstance(given, list) and _are_names(given)):
        return given
    raise ValueError('should be "all", "origins" or a list of hubs such as ["Kassel", "Ulm"]')


def _are_names(items: list[object]) -> bool:
    return all(type(item) in (str, int, float) for item in items)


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
    hubs: Text | None = None
    speed_kmh: Positive = 80.0
    length_unit: Literal["km", "m", "mi", "ft"] | None = Field(default=None, title="Unit of the roads' lengths")
    time_unit: Literal["minutes", "hours", "seconds"] | None = None
    directed: bool | None = None
    stops: Annotated[Literal["all", "origins"] | list[Text], BeforeValidator(_check_stops)] | None = Field(
        default=None, title="Stops"
    )
    time_spread: float = Field(default=0.0, ge=0, le=1, title="Spread of driving times")
    ignore: Ignored = False
    columns: NetworkColumns = NetworkColumns()
