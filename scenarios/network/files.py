"""A network from its files: the roads, the hubs, and what GMNS keeps beside them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..clock import Floats
from ..limits import KEEP_A_PART, MAX_HUBS, MAX_ROADS, check_size
from ..reading import Reading, counted
from ..settings.arrivals import Arrivals
from ..settings.network import Network
from ..tables.account import accounting, close
from ..tables.formats.square import SQUARE
from ..tables.opening import open_table
from ..tables.table import Table
from ..tables.units import LENGTH_UNIT
from ..tables.vocabulary import Unit
from .access import leave_out_closed_ways
from .beside import Config, read_config
from .checks import check_unit, doubt_detours, doubt_long_roads, doubt_speeds
from .hubs import Hubs, read_hubs
from .links import fill_minutes, read_ends, read_lengths, read_minutes, usual_speed_unit
from .places import Places
from .roads import RoadNetwork
from .tidying import roads_of


class NetworkFiles(NamedTuple):
    """A network as its files have it, before any traffic.

    Attributes:
        network: The roads and places.
        is_published: Whether the format is one in which most nodes are mere junctions.
        centroids, zones: As in `Hubs`. `zones` is None unless the format's trips may go by zone.
        closed_off: The hubs that only ways closed to trucks reach.
        unchecked_unit: That of the lengths, if only the trips can show it to be wrong.
        readings, digests: The account and the hash of each file.
    """

    network: RoadNetwork
    is_published: bool
    centroids: frozenset[str]
    zones: dict[str, str] | None
    closed_off: frozenset[str]
    unchecked_unit: Unit | None
    readings: list[Reading]
    digests: list[str]


def read_network(settings: Network) -> NetworkFiles:
    """Read `network.roads`, and the files that go with it."""
    table = open_table("roads", Arrivals(file=settings.roads), settings)
    is_published = table.format not in ("", SQUARE)
    with accounting(table):
        check_size(int(table.kept.sum()), MAX_ROADS, "roads", table.name, KEEP_A_PART)
        config = Config()
        if table.assumes("files_beside"):
            config = read_config(settings.roads or "", has_uses=bool(table.candidates("uses")))
        is_closed = leave_out_closed_ways(table, config.use_groups)
        links = read_ends(table, settings)
        names = pd.unique(links.loc[table.kept, ["hub", "next_hub"]].to_numpy().ravel()).tolist()
        check_size(len(names), MAX_HUBS, "hubs", table.name, KEEP_A_PART)
        links["km"], unit = read_lengths(table, settings, config.length)
        is_of_distances = table.format == SQUARE or (not is_published and _has_a_diagonal(links[table.kept]))
        if is_of_distances:
            table.leave_out(links["km"].isna().to_numpy(), "without a length", warn=False)

        hubs = read_hubs(settings, table, links[table.kept])
        links["straight_km"] = hubs.places.straight_km(links)
        unchecked_unit = _check_lengths(table, links[table.kept], hubs, unit, is_of_distances)
        km = _fill_lengths(table, links, hubs.places)
        minutes = read_minutes(table, settings, km, config.speed or usual_speed_unit(unit))
        doubt_speeds(table, links.assign(km=km, minutes=minutes)[table.kept], settings.speed_kmh)
        links = links.assign(km=km, minutes=fill_minutes(table, settings, km, minutes))
        roads = roads_of(table, links[table.kept], is_published=is_published, is_of_distances=is_of_distances)
    if hubs.centroids:
        table.note("centroids", f"Routes pass through no centroid of a zone. The files mark {len(hubs.centroids):,}.")
    network, tables = RoadNetwork(roads, hubs.places.points, hubs.places.is_plane), [table, *hubs.tables]
    return NetworkFiles(
        network=network,
        is_published=is_published,
        centroids=hubs.centroids,
        zones=hubs.zones if table.assumes("trips_by_zone") else None,
        closed_off=frozenset(links.loc[is_closed, ["hub", "next_hub"]].to_numpy().ravel()) - set(network.hubs),
        unchecked_unit=unchecked_unit,
        readings=[close(each) for each in tables],
        digests=[*(each.digest for each in tables), *config.digests],
    )


def _has_a_diagonal(links: pd.DataFrame) -> bool:
    """Return whether most hubs have a row to themselves, as in a list of the distances of all pairs."""
    return bool(2 * links["hub"][links["hub"] == links["next_hub"]].nunique() > links["hub"].nunique())


def _check_lengths(table: Table, links: pd.DataFrame, hubs: Hubs, unit: Unit | None, are_routes: bool) -> Unit | None:
    """Doubt the lengths' unit, or else single roads. Return the unit if nothing speaks for it or against it."""
    unchecked = check_unit(table, links, hubs.places, unit)
    if unchecked and doubt_long_roads(table, links, unchecked, are_routes):
        return None
    if not any(doubt.code == LENGTH_UNIT for doubt in table.reading.doubts):
        doubt_detours(table, links, hubs.places, hubs.centroids)
    return unchecked


def _fill_lengths(table: Table, links: pd.DataFrame, places: Places) -> Floats:
    """Return every road's kilometres. Where the format lets a length be absent, it is the straight line."""
    km: Floats = links["km"].to_numpy()
    column, missing = table.column_for("length"), np.isnan(km) & table.kept
    if table.assumes("optional_length"):
        km = np.where(missing, links["straight_km"], km)
    if np.isnan(km[table.kept]).any():
        table.reject(np.isnan(km), column or table.require("length"), "is no length", "Give every road its length")
    if missing.any():
        text = (
            f"no length is given for {counted(missing.sum(), 'road')} ({table.numbers_of(missing)}), so it is the "
            f"straight line between the ends in {places.name}. A real road is longer."
        )
        accept = table.choice("If that will do", {"length": column.name if column else ""})
        table.doubt_unless_settled("length", "straight-lengths", text, accept, rows=missing)
    return km
