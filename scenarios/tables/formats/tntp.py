"""TNTP, the format of Transportation Networks for Research: files of links, of nodes and of trips."""

import re
import sys
from array import array
from collections.abc import Iterator

import pandas as pd

from ...errors import ScenarioError
from ...limits import KEEP_A_PART, MAX_FLOWS, MAX_ROADS, check_size
from ...text_files import decode
from ..column import number_in
from ..vocabulary import DURATIONS, LENGTHS, Unit, unit_in
from .grid import Grid, Metadata, grid_of

_HAS_A_TAG = r"(?=.*^[ \t]*<(END OF METADATA|NUMBER OF (ZONES|NODES|LINKS))>)"
START_OF_TRIPS = rf"(?ims)\s*Origin[ \t]*\d|{_HAS_A_TAG}.*^[ \t]*Origin[ \t]*\d"
START_OF_LINKS = rf"(?ims){_HAS_A_TAG}"
START_OF_NODES = r"(?i)[\s~]*node\w*\s+(x|lon)\w*\s+(y|lat)\w*[ \t;]*\n"
_TAG = re.compile(r"^[ \t]*<([^>\n]+)>(.*)", re.MULTILINE)
_ORIGIN = re.compile(r"^[ \t]*Origin[ \t]*(\d+)", re.MULTILINE | re.IGNORECASE)
_FLOW = re.compile(r"([^\s:;]+)\s*:\s*([^\s:;]+)")


def read_links(data: bytes, name: str) -> Grid:
    """Return the ends, length and free-flow time of each link. These have fixed places, whatever the header says."""
    text = decode(data, name).text
    check_size(len(re.findall(r"(?m)^[ \t]*\d", text)), MAX_ROADS, "roads", name, KEEP_A_PART)
    tags, rows = _tags(text), dict(_rows(text))
    for number, cells in rows.items():
        if len(cells) < 4:
            raise ScenarioError(f"{name}, row {number}: a link of TNTP needs its two nodes, a capacity and a length.")
    headers = " ".join([tags.get("ORIGINAL HEADER", ""), *re.findall(r"(?m)^[ \t]*~.*", text)])
    columns = {
        "from": [cells[0] for cells in rows.values()],
        "to": [cells[1] for cells in rows.values()],
        _with_unit("length", "length", headers, LENGTHS): [cells[3] for cells in rows.values()],
        _with_unit("time", "time|fftt", headers, DURATIONS): [_time(cells) for cells in rows.values()],
    }
    first_through = number_in(tags.get("FIRST THRU NODE", ""), ".")
    centroids = frozenset(node for node in {*columns["from"], *columns["to"]} if number_in(node, ".") < first_through)
    grid = grid_of(columns, list(rows), Metadata(centroids=centroids))
    stated = number_in(tags.get("NUMBER OF LINKS", ""), ".")
    if abs(stated - len(rows)) > 0:
        grid = grid._replace(warnings=(f"{name} states {stated:,.0f} links, but has {len(rows):,}. Is it whole?",))
    return grid


def read_nodes(data: bytes, name: str) -> Grid:
    """Return each node with its x and y."""
    text = decode(data, name).text
    rows = {number: [*cells, "", ""] for number, cells in _rows(text) if not cells[0].casefold().startswith("node")}
    columns = {header: [cells[n] for cells in rows.values()] for n, header in enumerate(("hub", "x", "y"))}
    return grid_of(columns, list(rows), Metadata())


def read_trips(data: bytes, name: str) -> Grid:
    """Return a row for each `destination : flow` under each `Origin`."""
    text = decode(data, name).text
    check_size(text.count(":"), MAX_FLOWS, "flows", name, KEEP_A_PART)
    origins, destinations, flows, rows = [], [], [], array("q")
    origin = ""
    for number, line in _lines(text):
        heading = _ORIGIN.match(line)
        if heading:
            origin = heading[1]
        cells = line[heading.end() :] if heading else line
        if not origin or _FLOW.sub("", cells).strip("; \t"):
            raise ScenarioError(f"{name}, row {number}: '{line[:80]}' is not `Origin 1` nor `2 : 36.5;` below one.")
        for destination, flow in _FLOW.findall(cells):
            origins.append(origin)
            destinations.append(sys.intern(destination))
            flows.append(sys.intern(flow))
            rows.append(number)
    grid = grid_of({"origin": origins, "destination": destinations, "flow": flows}, rows, Metadata())
    stated = number_in(_tags(text).get("TOTAL OD FLOW", ""), ".")
    total = pd.to_numeric(pd.Series(flows, dtype=object), errors="coerce").sum()
    if abs(stated - total) > 0.01 * total:
        grid = grid._replace(warnings=(f"{name} states a flow of {stated:,.0f}, but has {total:,.0f}. Is it whole?",))
    return grid


def _tags(text: str) -> dict[str, str]:
    return {" ".join(tag.upper().split()): value.strip() for tag, value in _TAG.findall(text[:100_000])}


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield the lines of data with their numbers, without tags and comments."""
    for number, line in enumerate(text.split("\n"), 1):
        data = line.partition("~")[0].strip()
        if data.strip(";") and not data.startswith("<"):
            yield number, data


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the cells of each line that starts with a node's number. Some files have a header without its ~."""
    for position, (number, line) in enumerate(_lines(text)):
        if position or line[0].isdigit():
            yield number, line.replace(";", " ").split() or [""]


def _time(cells: list[str]) -> str:
    """Return a link's time, or "" where it has none that can be driven."""
    return cells[4] if len(cells) > 4 and cells[4].casefold() != "inf" else ""


def _with_unit(name: str, words: str, headers: str, units: tuple[Unit, ...]) -> str:
    """Return a column's name, with the unit that follows one of its words in the headers, as in `Length (ft)`."""
    for text in re.findall(rf"(?:{words})[ _]*[(\[]?[ ]*(?:in )?([a-z]+)", headers, re.IGNORECASE):
        if unit := unit_in(text, units):
            return f"{name} ({unit.key})"
    return name
