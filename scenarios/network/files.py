"""A network from its files: the roads, and beside them the hubs and GMNS's node.csv and config.csv."""

import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ..clock import Texts
from ..errors import ScenarioError
from ..reading import Finding, Reading, listed
from ..settings.arrivals import Arrivals
from ..settings.network import Network, NetworkColumns
from ..tables.account import FORM, accounting, close
from ..tables.opening import open_table
from ..tables.table import Table
from ..tables.units import LENGTH_UNIT
from ..tables.vocabulary import LENGTHS, Unit, name_key, unit_in
from .formats.opening import open_source
from .formats.source import GMNS, GRAPHML, OSMNX, SQUARE, TNTP, Source
from .headers import matching
from .limits import KEEP_A_PART, MAX_ROADS, check_size
from .links import (
    leave_out_paths,
    length_column,
    read_ends,
    read_lengths,
    read_one_way,
    read_times,
    with_table_format,
)
from .places import Places, doubt_far_hubs, doubt_unit, point_out_unplaced, read_hubs, read_places, units_that_fit
from .roads import RoadNetwork
from .tidying import roads_of

_KM, _MILES, _FEET, _METRES = (unit_in(key, LENGTHS) or LENGTHS[0] for key in ("km", "mi", "ft", "m"))


class NetworkFiles(NamedTuple):
    """A network as its files have it, before any traffic.

    Attributes:
        network: The roads and places.
        format: That of the file of roads, or "" for a plain table.
        zones: The hubs that no route may pass through.
        centroids: The hub that each zone of GMNS stands for, by the zone's `name_key`.
        readings: The account of each file.
        digests: The hash of each file.
    """

    network: RoadNetwork
    format: str
    zones: frozenset[str]
    centroids: dict[str, str]
    readings: list[Reading]
    digests: list[str]

    @property
    def is_published(self) -> bool:
        """Whether the format is one in which most nodes are mere junctions."""
        return self.format in (TNTP, GMNS, OSMNX, GRAPHML)


class _Config(NamedTuple):
    """The units that a format gives to lengths, and to speeds as a number of km/h."""

    length: Unit | None = None
    speed_kmh: float | None = None
    digest: str = ""


def read_network(settings: Network) -> NetworkFiles:
    """Read `network.roads`, and the files that go with it."""
    table, source = open_source("roads", Arrivals(file=settings.roads), settings)
    with accounting(table):
        check_size(int(table.kept.sum()), MAX_ROADS, "roads", table.name, KEEP_A_PART)
        source = with_table_format(table, source)
        config = _read_config(settings, source)
        links, unit, is_of_distances = _read_links(table, source, settings, config)
        is_published = source.format not in ("", SQUARE)
        roads = roads_of(table, links, is_published=is_published, is_of_distances=is_of_distances)
        hubs = RoadNetwork(roads).hubs
        node_tables = _open_nodes(settings, source)
        places, centroids = _read_nodes(node_tables, settings, hubs, links)
        _check_lengths(table, source, links, places, unit)
    if source.format in (TNTP, GMNS, OSMNX):
        table.expect(table.columns)
    readings = [close(each) for each in (table, *node_tables)]
    if source.format:  # Its columns are the format's, and need no account.
        readings[0].withdraw(FORM, "network-columns")
        readings[0].findings.insert(0, Finding(FORM, "note", f"Read {table.name} as {source.format}."))
    digests = [each.digest for each in (table, *node_tables)] + [config.digest]
    network = RoadNetwork(roads, places.points, places.is_plane)
    return NetworkFiles(network, source.format, source.zones, centroids, readings, list(filter(None, digests)))


def beside(path: str, kind: str, other: str) -> str | None:
    """Return the GMNS file of the `other` kind in the same folder: `node.csv` or `a_nodes.csv` for `a_links.csv`."""
    name = Path(path).name.casefold()
    with suppress(OSError):
        files = {file.name.casefold(): file for file in Path(path).parent.iterdir() if file.is_file()}
        for wanted in (name.replace(kind, other), re.sub(f"{kind}s", other, name), f"{other}.csv"):
            if wanted != name and wanted in files:
                return str(files[wanted])
    return None


def _read_config(settings: Network, source: Source) -> _Config:
    """Return the units that osmnx always has, or that GMNS's config.csv states."""
    if source.format == OSMNX:
        return _Config(_METRES)
    path = beside(settings.roads or "", "link", "config") if source.format == GMNS else None
    if path is None:
        return _Config()
    table = open_table("config", Arrivals(file=path), Network(ignore=True))
    length, speed = ("".join(c.sample[:1]) if c else "" for c in map(table.find, ("long_length", "speed")))
    speed_kmh = None
    if speed:
        known = {r"mph|mi(les?)?\W*(per)?\W*h.*": _MILES.size, r"k.*h(r|our)?": 1.0, r"mps|m/s(ec)?": 3.6}
        speed_kmh = next((kmh for words, kmh in known.items() if re.fullmatch(words, speed.casefold())), None)
        if speed_kmh is None:
            raise ScenarioError(f"{table.name}: '{speed[:80]}' is no known unit of speed. Write mph or kph.")
    return _Config(unit_in(length, LENGTHS), speed_kmh, table.digest)


def _read_links(
    table: Table, source: Source, settings: Network, config: _Config
) -> tuple[pd.DataFrame, Unit | None, bool]:
    """Return the links, the unit that was shown for their lengths, and whether they are a table of distances."""
    if source.format == GMNS:
        leave_out_paths(table)
    if source.rowless and not table.is_settled("to"):
        table.doubt(
            "rowless",
            f"{listed([repr(name) for name in source.rowless], 5)} has a column but no row, and was taken for a hub.",
            table.choice("If that is no hub", ignore=list(source.rowless)),
            table.choice("If it is one", {"to": "to"}),
        )
    hub, next_hub = read_ends(table)
    column = length_column(table)
    unit = unit_in(settings.length_unit or column.heading, LENGTHS) or config.length
    # A list of all pairs shows itself by its diagonal.
    has_diagonal = not source.format and 2 * len(set(hub[table.kept & (hub == next_hub)])) > len(set(hub[table.kept]))
    is_of_distances = source.format == SQUARE or has_diagonal
    km = read_lengths(table, column, unit.key if unit else None, may_lack=is_of_distances)
    speed_kmh = config.speed_kmh or (_MILES.size if unit in (_MILES, _FEET) else 1.0)
    minutes = read_times(table, source, km, settings, speed_kmh)
    one_way = read_one_way(table, source, settings)
    links = pd.DataFrame({"hub": hub, "next_hub": next_hub, "km": km, "minutes": minutes, "one_way": one_way})
    return links[table.kept], unit, is_of_distances


def _open_nodes(settings: Network, source: Source) -> list[Table]:
    """Return the tables of nodes: first `network.hubs`, then the one that comes with the roads."""
    keys = settings
    tables = []
    if settings.hubs:
        table, own = open_source("hubs", Arrivals(file=settings.hubs), keys)
        if own.format or matching(table, ["xcoord", "osmid"]):
            table.expect(table.columns)
        tables.append(table)
        keys = keys.model_copy(update={"columns": NetworkColumns()})
    keys = keys.model_copy(update={"ignore": True})
    path = beside(settings.roads or "", "link", "node") if source.format == GMNS else None
    if path and path != settings.hubs:
        tables.append(open_table("hubs", Arrivals(file=path), keys))
    nodes = source.nodes
    if nodes and len(nodes.columns) > 2 and not tables:
        tables.append(open_table("hubs", Arrivals(file=settings.roads), keys, split=lambda _: [nodes]))
    return tables


def _read_nodes(
    tables: list[Table], settings: Network, hubs: list[str], links: pd.DataFrame
) -> tuple[Places, dict[str, str]]:
    """Return the places of the first table, and the zones of the first that has any."""
    places, centroids = Places({}), dict[str, str]()
    for table in tables:
        names = read_hubs(table, hubs)
        centroids = _read_centroids(table, names) | centroids
        if table is tables[0]:
            places = read_places(table, names, links, is_asked_for=bool(settings.hubs))
            point_out_unplaced(table, places, hubs)
    return places, centroids


def _read_centroids(table: Table, names: Texts) -> dict[str, str]:
    """Return the hub of each zone: of several, the one with the zone's id, or else the first."""
    centroids: dict[str, str] = {}
    column = table.find("zone")
    if column:
        rows = table.kept & ~column.blank & (names != "")
        for zone, hub in zip(map(name_key, column.texts[rows]), names[rows], strict=True):
            if zone not in centroids or zone == name_key(hub):
                centroids[zone] = hub
    return centroids


def _check_lengths(table: Table, source: Source, links: pd.DataFrame, places: Places, shown: Unit | None) -> None:
    """Refuse TNTP or GMNS without a unit, and doubt lengths that the coordinates contradict."""
    unit = shown or _KM
    fitting = units_that_fit(links, places, unit)
    if shown is None and source.format in (TNTP, GMNS):
        table.reading.withdraw(LENGTH_UNIT)
        table.reading.findings = [f for f in table.reading.findings if f.level != "note" or f.code == FORM]
        # They tell of kilometres that are not known.
        hint = f" The coordinates suggest {' or '.join(other.name for other in fitting)}." if fitting else ""
        choices = [table.choice(f"For {u.name}", length_unit=u.key) for u in dict.fromkeys([*fitting, *LENGTHS])]
        problem = f"{table.name} is {source.format}, and nothing shows the unit of its lengths."
        raise table.error(LENGTH_UNIT, f"{problem}{hint} Set network.length_unit.", *choices)
    if fitting and unit not in fitting:
        table.reading.withdraw(LENGTH_UNIT)
        doubt: Finding | None = doubt_unit(table.name, places, unit, fitting)
    else:
        doubt = doubt_far_hubs(links, places)
    if doubt:
        table.reading.findings.append(doubt)
