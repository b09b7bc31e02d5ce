"""The tables of hubs: where each lies, and which of them stand for zones."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..clock import Texts
from ..settings.arrivals import Arrivals
from ..settings.network import Network, NetworkColumns
from ..tables.binding import rank_of
from ..tables.formats.opening import Opened
from ..tables.opening import open_table, table_of
from ..tables.table import Table
from ..tables.vocabulary import WORDS, flag, has_word, name_key
from .beside import beside
from .places import Places, read_places


class Hubs(NamedTuple):
    """What is known of the hubs, and the `tables` that say it.

    Attributes:
        centroids: The hubs that no route may pass through.
        zones: The hub that each zone stands for, by the zone's `name_key`.
    """

    places: Places
    centroids: frozenset[str]
    zones: dict[str, str]
    tables: list[Table]


def read_hubs(settings: Network, roads: Table, links: pd.DataFrame) -> Hubs:
    """Return the places of the first table of hubs, and the zones of all. `links` are the kept rows of `roads`."""
    tables = _open_tables(settings, roads)
    spellings = {name_key(hub): hub for hub in sorted({*links["hub"].tolist(), *links["next_hub"].tolist()})}
    places, centroids, zones = Places({}), set(roads.grid.metadata.centroids), dict[str, str]()
    for table in tables:
        names = _read_names(table, spellings)
        centroids |= _read_centroids(table, names)
        zones = _read_zones(table, names, centroids) | zones
        if table is tables[0]:
            places = read_places(table, names, links, is_asked_for=bool(settings.hubs))
    centroids |= set(zones.values()) & _reached_only_by_connectors(roads, links)
    return Hubs(places, frozenset(centroids), zones, tables)


def _open_tables(settings: Network, roads: Table) -> list[Table]:
    """Return the table of `network.hubs`, and then the one that comes with the roads."""
    tables = []
    if settings.hubs:
        tables.append(open_table("hubs", Arrivals(file=settings.hubs), settings))
    keys = Network(ignore=True, columns=NetworkColumns() if tables else settings.columns)
    path = beside(settings.roads or "", "link", "node") if roads.assumes("files_beside") else None
    if path and path != settings.hubs:
        tables.append(open_table("hubs", Arrivals(file=path), keys))
    if roads.grid.metadata.nodes and not tables:
        tables.append(table_of(Opened(roads.name, [roads.grid], roads.digest), "hubs", roads.settings, keys))
    return tables


def _read_names(table: Table, spellings: dict[str, str]) -> Texts:
    """Return each row's hub as the roads spell it, or "". Of a name and an id, the column is the one that they use."""
    columns = table.given("hub") or table.holding("hub") or table.columns
    names = {column: column.each(lambda text: spellings.get(name_key(text), ""), object) for column in columns}
    columns.sort(key=lambda column: rank_of(column, table.kind.fields["hub"]))
    return names[table.use(max(columns, key=lambda column: len(set(names[column]) - {""})), "hub")]


def _read_centroids(table: Table, names: Texts) -> set[str]:
    """Return the hubs whose type is `centroid`, or that have a yes under such a header."""
    marked = np.zeros(len(names), bool)
    for column in table.candidates("node_type"):
        says_so = column.each(lambda text: has_word(text, WORDS["centroid"]), bool)
        if has_word(column.name, WORDS["centroid"]):
            says_so |= column.each(lambda text: flag(text) in WORDS["yes"], bool)
        if says_so.any():
            table.use(column, "node_type")
        marked |= says_so
    return set(names[marked & table.kept]) - {""}


def _read_zones(table: Table, names: Texts, centroids: set[str]) -> dict[str, str]:
    """Return the hub of each zone. Of several, it is a centroid, or else the one with the zone's id, or the first."""
    column = table.find("zone")
    if column is None:
        return {}
    rows = table.kept & ~column.blank & (names != "")
    members: dict[str, list[str]] = {}
    for zone, hub in zip(map(name_key, column.texts[rows]), names[rows], strict=True):
        members.setdefault(zone, []).append(hub)
    return {
        zone: max(hubs, key=lambda hub: (hub in centroids, name_key(hub) == zone)) for zone, hubs in members.items()
    }


def _reached_only_by_connectors(roads: Table, links: pd.DataFrame) -> set[str]:
    column = roads.column_for("road_class")
    if column is None:
        return set()
    is_connector = column.each(lambda text: has_word(text, WORDS["connector"]), bool)[links.index]
    ends = links[["hub", "next_hub"]].to_numpy()
    return set(ends[is_connector].ravel()) - set(ends[~is_connector].ravel())
