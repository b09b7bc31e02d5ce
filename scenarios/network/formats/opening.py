"""From a file of a network or of flows, in any format, to a plain table."""

import re
from collections.abc import Collection
from pathlib import Path

from ...errors import ScenarioError
from ...limits import MAX_FILE_BYTES
from ...settings.arrivals import Arrivals
from ...settings.network import Network
from ...tables.fields import KINDS
from ...tables.formats.grid import Grid
from ...tables.formats.opening import read_sheets, unpack
from ...tables.opening import known_headers, open_table
from ...tables.table import Table
from ...text_files import decode, read_bytes
from . import square, tntp
from .graphml import read_graph
from .source import Source

_START_BYTES = 20_000
_GRAPHML = r"(?s)(?=\s*<).*<graphml\b"
_UNREAD_BY_START = {
    "GeoJSON": r'(?s)\s*\{.*"(Feature(Collection)?|features)"',
    "JSON": r'\s*(\{\s*"|\[\s*[\[{])',
    "OpenStreetMap XML": r"(?s)\s*<.*<osm\b|\s*<osm\b",
    "OpenStreetMap PBF": r"(?s).{0,8}OSMHeader",
    "MATSim XML": r"(?s)(?=\s*<).*<network\b",
    "SUMO XML": r"(?s)(?=\s*<).*<net\b",
    "GEXF": r"(?s)(?=\s*<).*<gexf\b",
    "KML": r"(?s)(?=\s*<).*<kml\b",
    "XML": r"\s*<(\?xml|!DOCTYPE)",
    "a shapefile": r"\x00\x00\x27\x0a",
    "a GeoPackage or SQLite database": r"SQLite format 3",
    "OMX or HDF5": r"\x89HDF",
    "GML": r"(?s)(\s*(Creator|Version) [^\n]*)*\s*graph\s*\[",
    "Pajek": r"(?i)\s*\*(vertices|network)\b",
    "DIMACS": r"(c\b.*\n)*p (sp|aux sp|edge) ",
    "PTV Visum": r"\s*\$(VISION|O[MNR]*;|V[MNR]*\b)",
}
_UNREAD_BY_SUFFIX = {".dbf": "a shapefile", ".shx": "a shapefile", ".prj": "a shapefile", ".kmz": "KML"}
_TNTP_KEYS = {"links": "network.roads", "nodes": "network.hubs", "trips": "arrivals.file"}


def open_source(
    kind: str, settings: Arrivals, network: Network | None = None, hubs: Collection[str] = ()
) -> tuple[Table, Source]:
    """Return the table of `settings.file`, and what its format says besides.

    `hubs` has the `name_key` of the network's hubs, if they are known.
    """
    name, keys = Path(settings.file or "").name, network or settings
    sources = []

    def split(data: bytes) -> list[Grid]:
        source = _read_own_format(data, name, {"roads": "links", "hubs": "nodes", "flows": "trips"}[kind])
        if source is None:
            sheets = read_sheets(data, name, settings, known_headers([KINDS[kind]], settings, keys), False, False)
            source = None if kind == "hubs" else square.unfold(sheets[0], KINDS[kind], keys.ignore, hubs)
            if source is None:
                return sheets
        sources.append(source)
        return [source.grid]

    table = open_table(kind, settings, network, split=split)
    return table, sources[0] if sources else Source(table.grid)


def starts_as(settings: Arrivals) -> str:
    """Return "links", "nodes" or "trips" for a file that is no table, by its first bytes; and otherwise ""."""
    path = Path(settings.file or "")
    start = _start_of(unpack(read_bytes(path, MAX_FILE_BYTES), path.name)[0])
    is_a_graph = re.match(_GRAPHML, start) or _unread_format(start, path.name) not in (None, "JSON", "XML")
    return "links" if is_a_graph else tntp.holds(start)


def _read_own_format(data: bytes, name: str, holds: str) -> Source | None:
    """Return a file that is no table, or None for one that may be. A format that is not read is refused by name."""
    start = _start_of(data)
    if re.match(_GRAPHML, start):
        if holds == "trips":
            raise ScenarioError(f"{name} is GraphML, which holds roads and no trips. Give it as network.roads.")
        graph = read_graph(data, name)
        return Source(graph.nodes, graph.format) if holds == "nodes" and graph.nodes else graph
    found = tntp.holds(start)
    if found and holds != found:
        raise ScenarioError(f"{name} is a TNTP file of {found}, not of {holds}. Give it as {_TNTP_KEYS[found]}.")
    if found:
        text = decode(data, name).text
        if found == "nodes":
            return tntp.read_nodes(text)
        return tntp.read_links(text, name) if found == "links" else tntp.read_trips(text, name)
    form = _unread_format(start, name)
    if form:
        raise ScenarioError(
            f"{name} is {form}, a format that is not read. Export it as a table, such as CSV with a row for each "
            "road, hub or flow. TNTP, GMNS, osmnx and GraphML are read too."
        )
    return None


def _unread_format(start: str, name: str) -> str | None:
    """Return the name of a known format that is not read, if the file has one."""
    by_start = (form for form, pattern in _UNREAD_BY_START.items() if re.match(pattern, start))
    return next(by_start, _UNREAD_BY_SUFFIX.get(Path(name).suffix.lower()))


def _start_of(data: bytes) -> str:
    """Return the first bytes as text, well enough to tell the format."""
    start = data[:_START_BYTES]
    if start.startswith((b"\xff\xfe", b"\xfe\xff")):
        text = start.decode("utf-16", "replace")
    else:
        text = start.removeprefix(b"\xef\xbb\xbf").decode("latin-1")
    return re.sub(r"\r\n?", "\n", text)
