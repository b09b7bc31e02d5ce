"""Which of a network's files a file is, where nobody has said."""

import os
import re
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Literal

from ..errors import ScenarioError
from ..settings.arrivals import Arrivals
from ..settings.network import Network
from ..tables.table import Table, keys_of
from ..tables.units import LENGTHS, unit_in
from ..tables.vocabulary import TRUCK_WORDS, has_word, plain
from .files import beside
from .formats.opening import open_source, starts_as
from .formats.source import SQUARE
from .headers import CONFIG_HEADERS, HUB_HEADERS, ROAD_HEADERS, find_ends, keys_for
from .links import length_column

Role = Literal["roads", "hubs", "config", "traffic"]
FILE_KEYS_BY_ROLE = {"roads": "network.roads", "hubs": "network.hubs", "traffic": "arrivals.file"}
"""GMNS's config.csv has no key: it is found by its name, beside the file of links."""
_OF_TRAFFIC = (*TRUCK_WORDS, "trips", "flow", "flows", "demand", "od", "weight", "volume", "route", "arrival")
_BY_CONTENT: dict[str, Role] = {"links": "roads", "nodes": "hubs", "trips": "traffic"}


def keys_for_files(paths: Sequence[str], given: Collection[str] = ()) -> dict[str, str]:
    """Return the keys that name these files, each by its role.

    A file alone is the traffic if the keys that are `given` say how to read traffic.
    A file of GMNS's nodes or units stands for the links beside it too.
    """
    roles = [file_role(path) for path in paths]
    if len(paths) == 1 and any(key.startswith("arrivals.") for key in given) and "arrivals.file" not in given:
        roles = ["traffic"]
    keys: dict[str, str] = {}
    for path, role in zip(paths, roles, strict=True):
        key = FILE_KEYS_BY_ROLE.get(role)
        if key == "network.roads" and (key in keys or key in given):  # Flows and distances can look alike.
            key = "arrivals.file"
        if key in keys:
            raise ScenarioError(f"{keys[key]} and {path} were both taken for {key}. Name one's key with --set.")
        if key:
            keys[key] = path
    for path, role in zip(paths, roles, strict=True):
        if role in ("hubs", "config") and "network.roads" not in {*keys, *given}:
            links = beside(path, "node" if role == "hubs" else "config", "link")
            if links is None:
                raise ScenarioError(f"{path} holds a network's {role}, which go with its roads. Name that file too.")
            keys["network.roads"] = links
    return keys


def file_role(path: str | os.PathLike[str]) -> Role:
    """Return what a file holds, by its format and its headers. One that shows nothing else is traffic."""
    if not os.path.isfile(path):  # noqa: PTH113 - unlike Path.is_file, it never raises. A pipe is read only once.
        return "traffic"
    settings = Arrivals(file=os.fspath(path))
    keys = keys_for(Network(), ROAD_HEADERS)
    keys = keys._replace(headers={**keys_of(settings).headers, **CONFIG_HEADERS, **HUB_HEADERS, **ROAD_HEADERS})
    try:
        content = starts_as(settings, keys)
        if content:
            return _BY_CONTENT[content]
        table, source = open_source(settings, keys, "links", glimpse=True)
        if source.format == SQUARE:
            words = f"{source.title} {Path(path).stem}"
            return "traffic" if has_word(words, _OF_TRAFFIC) and not unit_in(words, LENGTHS) else "roads"
        return _role_of_table(table)
    except ScenarioError:
        return "traffic"


def _role_of_table(table: Table) -> Role:
    headers = {plain(column.name) for column in table.columns}
    if "longlength" in headers or {"datasetname", "crs"} <= headers:
        return "config"
    if {"fromnodeid", "tonodeid", "length"} <= headers or {"u", "v", "length"} <= headers:
        return "roads"
    if any(column.has_clock_times or re.match("arriv", plain(column.name)) for column in table.columns):
        return "traffic"
    if not table.has_header:
        kinds = [column.content for column in table.columns]
        return "roads" if kinds == ["other", "other", "number"] else "traffic"
    if not all(find_ends(table, ("from", "to"))):
        return "hubs" if table.candidates("x") and table.candidates("y") else "traffic"
    if any(has_word(column.name, _OF_TRAFFIC) for column in table.unused()):
        return "traffic"
    length_column(table)  # It refuses a table without lengths.
    return "roads"
