"""Formats that are no tables, and that a file's first characters show. Each holds one kind of file."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from ...errors import ScenarioError
from ..vocabulary import load_data
from . import graphml, tntp
from .grid import Grid, Metadata, grid_of

_START_BYTES = 20_000


class Format(NamedTuple):
    """A format, the kind that it `holds`, and a pattern of its `start`. Without a way to `read` it, it is refused."""

    name: str
    holds: str
    start: str
    read: Callable[[bytes, str], Grid] | None = None
    suffixes: tuple[str, ...] = ()


_FORMATS = (
    Format("GraphML", "roads", graphml.START, graphml.read_graph),
    Format("TNTP", "flows", tntp.START_OF_TRIPS, tntp.read_trips),
    Format("TNTP", "roads", tntp.START_OF_LINKS, tntp.read_links),
    Format("TNTP", "hubs", tntp.START_OF_NODES, tntp.read_nodes),
    *(Format(name, **entries) for name, entries in load_data("formats").items()),
)


def read_known_format(data: bytes, name: str, glimpse: bool) -> Grid | None:
    """Return the cells of a file in one of the formats, or None for any other. A `glimpse` says only what it holds."""
    start, suffix = _start_of(data), Path(name).suffix.lower()
    found = next((each for each in _FORMATS if re.match(each.start, start) or suffix in each.suffixes), None)
    if found is None:
        return None
    if glimpse:
        grid = grid_of({"": []}, [], Metadata())
    elif found.read:
        grid = found.read(data, name)
    else:
        raise ScenarioError(
            f"{name} is {found.name}, a format that is not read. Export it as a table, such as CSV with a row for "
            "each truck, road, hub or flow. For a network, TNTP, GMNS, osmnx and GraphML are read too."
        )
    return grid._replace(form=found.name, format=found.name, metadata=grid.metadata._replace(holds=found.holds))


def _start_of(data: bytes) -> str:
    """Return the first bytes as text, well enough to tell the format."""
    start = data[:_START_BYTES]
    if start.startswith((b"\xff\xfe", b"\xfe\xff")):
        text = start.decode("utf-16", "replace")
    else:
        text = start.removeprefix(b"\xef\xbb\xbf").decode("latin-1")
    return re.sub(r"\r\n?", "\n", text)
