"""The files of roads and of hubs."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..clock import Floats, Texts
from ..errors import ScenarioError, did_you_mean
from ..reading import Reading, counted, listed
from ..settings.network import Network
from ..tables.distances import read_kilometres
from ..tables.names import name_key, read_names
from ..tables.numbers import read_numbers
from ..tables.table import Column, Table, open_table
from ..tables.vocabulary import has_word
from .limits import MAX_HUBS, MAX_ROAD_KM, MAX_ROADS, check_size
from .roads import Road, RoadNetwork

_ENDS = ("", " hub", " node", " city", " id")
_ROAD_HEADERS = {
    "start": (*(word + end for word in ("from", "origin", "source", "start") for end in _ENDS), "hub", "von", "u"),
    "end": (*(word + end for word in ("to", "destination", "target", "end") for end in _ENDS), "next hub", "nach", "v"),
    "length": (
        "km",
        *(word + unit for unit in (" km", "", " mi", " miles", " m") for word in ("distance", "length", "entfernung")),
        *("kilometres", "kilometers", "miles"),
    ),
    "minutes": (
        *("minutes", "min", "time min", "driving min", "driving time min", "travel time min", "duration min"),
        "fahrzeit min",
    ),
}
_HUB_HEADERS = {
    "hub": ("hub", "hub name", "hub id", "name", "city", "node", "id", "ort"),
    "lat": ("lat", "latitude", "breite"),
    "lon": ("lon", "lng", "long", "longitude", "länge"),
}
_OF_TIME = ("time", "hours", "h", "duration", "speed", "kmh", "mph", "maxspeed", "fahrzeit", "geschwindigkeit")
_LIKELY_KMH = (5, 150)


class NetworkFiles(NamedTuple):
    network: RoadNetwork
    readings: list[Reading]
    digests: list[str]


def read_network(settings: Network) -> NetworkFiles:
    """The roads, in the order of their hubs' names, and the places of those hubs that have one."""
    tables = [open_table(settings.roads or "", _ROAD_HEADERS)]
    network = RoadNetwork(_read_roads(tables[0], settings.speed_kmh))
    if settings.hubs:
        tables.append(open_table(settings.hubs, _HUB_HEADERS))
        network.places.update(_read_places(tables[1], network.hubs))
    return NetworkFiles(network, [table.close() for table in tables], [table.digest for table in tables])


def _read_roads(table: Table, speed_kmh: float) -> list[Road]:
    remedy = "Keep only the part of the network that the trucks use."
    check_size(int(table.kept.sum()), MAX_ROADS, "roads", table.name, remedy)
    hub, next_hub = _read_ends(table)
    column = _column(table, "length")
    km = read_kilometres(table, column, zero=False, most=MAX_ROAD_KM)
    table.reject(np.isnan(km), column, "is no length", "Give every road its kilometres")
    minutes = _read_minutes(table, km, speed_kmh)
    rows = pd.DataFrame({"hub": hub, "next_hub": next_hub, "km": km, "minutes": minutes}, table.row_numbers)[table.kept]
    given = _each_once(table, rows, ["hub", "next_hub"], "the road")
    back = given.rename(columns={"hub": "next_hub", "next_hub": "hub"})
    both = pd.concat([given, back]).drop_duplicates(["hub", "next_hub"])
    hubs = both["hub"].nunique()
    check_size(hubs, MAX_HUBS, "hubs", table.name, remedy)
    if (added := len(both) - len(given)) and (one_way := table.matching(["oneway"])):
        table.warn(f"'{one_way[0].name}' is not read: every road is open both ways.")
    table.reading.notes.append(
        f"Network: {counted(hubs, 'hub')} and {counted(len(both) // 2, 'road')}, each open both ways."
        + f" The way back was taken to be the same for the {added:,} listed in one direction." * bool(added)
    )
    return sorted(Road(*row) for row in both.itertuples(index=False))


def _read_ends(table: Table) -> tuple[Texts, Texts]:
    """A hub is spelt as in the first of the two columns that has it."""
    spellings: dict[str, str] = {}
    ends = []
    for column in (_column(table, "start"), _column(table, "end")):
        table.reject(column.texts == "", column, "is no hub", "Name both ends of every road")
        names = read_names(table, column)
        ends.append(np.array([spellings.setdefault(name_key(name), name) for name in names], object))
    table.reject(ends[0] == ends[1], column, "is also where the road starts", "A road joins two hubs: remove this one")
    return ends[0], ends[1]


def _read_minutes(table: Table, km: Floats, speed_kmh: float) -> Floats:
    minutes = np.full(len(km), np.nan)
    if column := table.find("minutes"):
        minutes = read_numbers(table, column, unit="min", zero=False, most=1e6)
        kmh, (slowest, fastest) = 60 * km / minutes, _LIKELY_KMH
        if (odd := ((kmh < slowest) | (kmh > fastest)) & table.kept).any():
            table.warn(
                f"the speed is not between {slowest} and {fastest} km/h in {table.numbers_of(odd)}. "
                f"Check that '{column.name}' is in minutes, and the length in kilometres."
            )
    else:
        for other in [other for other in table.unused() if has_word(other.name, _OF_TIME)][:1]:
            table.warn(f"'{other.name}' is not read. For a road's own driving time, give it in a column 'minutes'.")
    if (untimed := np.isnan(minutes) & table.kept).any():
        where = f" ({table.numbers_of(untimed)})" if column else ""
        table.reading.notes.append(f"Roads without minutes{where} are driven at {speed_kmh:g} km/h.")
    elif speed_kmh != Network().speed_kmh:
        table.reading.warnings.append(f"network.speed_kmh has no effect: {table.name} gives every road its minutes.")
    return np.where(untimed, km * 60 / speed_kmh, minutes)


def _read_places(table: Table, hubs: list[str]) -> dict[str, tuple[float, float]]:
    spellings = {name_key(hub): hub for hub in hubs}
    # Of a hub's name and its id, the one that the roads use.
    named = table.candidates("hub") or [table.require("hub")]
    column = table.use(max(named, key=lambda c: len(spellings.keys() & map(name_key, c.distinct[1]))), "hub")
    lat, lon = _degrees(table, "lat", "N", "S", 90), _degrees(table, "lon", "E", "W", 180)
    codes, texts = column.distinct
    names = np.array([spellings.get(name_key(text), "") for text in texts], object)[codes]
    strangers = column.texts[(names == "") & table.kept]
    table.leave_out(names == "", "with a hub that no road reaches")
    table.leave_out(np.isnan(lat + lon), "without a latitude or a longitude", warn=False)
    rows = pd.DataFrame({"hub": names, "lat": lat, "lon": lon}, table.row_numbers)[table.kept]
    places = {row.hub: (row.lat, row.lon) for row in _each_once(table, rows, ["hub"], "the hub").itertuples()}
    if unplaced := [hub for hub in hubs if hub not in places]:
        nearest = did_you_mean(unplaced[0], [*strangers[:MAX_HUBS], *places])
        table.reading.warnings.append(
            f"{table.name} has no place for {listed([repr(hub) for hub in unplaced], 5)} of network.roads.{nearest} "
            "The map puts such hubs where their roads suggest."
        )
    return places


def _degrees(table: Table, role: str, plus: str, minus: str, most: int) -> Floats:
    column = _column(table, role)
    degrees = read_numbers(table, column, unit=rf"°?\s*[{plus}{minus}]|°", least=-most, most=most)
    return np.where([minus in text.upper() for text in column.texts], -abs(degrees), degrees)


def _each_once(table: Table, rows: pd.DataFrame, key: list[str], thing: str) -> pd.DataFrame:
    """Without the rows that repeat another. Two that have one key, and disagree, are an error."""
    rows = rows.drop_duplicates()
    if (again := rows.duplicated(key)).any():
        clash = rows[(rows[key] == rows[again].iloc[0][key]).all(axis=1)][:2]
        name = next(name for name in clash if clash[name].nunique() > 1)
        raise ScenarioError(
            f"{table.name}, row {clash.index[1]}: {thing} '{' > '.join(clash.iloc[0][key])}' has {name} "
            f"{clash[name].iloc[1]:.10g}, but {clash[name].iloc[0]:.10g} in row {clash.index[0]}. Keep one of the two."
        )
    return rows


def _column(table: Table, role: str) -> Column:
    """Of several that could serve, such as kilometres and miles, the one with the most telling header."""
    return table.find(role) or table.require(role)
