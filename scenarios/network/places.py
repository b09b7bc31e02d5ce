"""The hubs' coordinates, which serve the map and check the roads' lengths. Bad ones never stop a run."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..clock import Floats, Texts
from ..errors import did_you_mean
from ..reading import listed
from ..tables.parsing import parse
from ..tables.table import Table
from ..tables.vocabulary import LENGTHS, WORDS, Unit, has_word
from .roads import EARTH_KM

_LEAST_DETOUR, _MOST_DETOUR = 0.9, 2.5
"""A usual road's length over the straight line between its ends."""
_MOST_COMPARED = 5000


class Places(NamedTuple):
    """North and east of each hub that has them, from the file `name`."""

    points: dict[str, tuple[float, float]]
    is_plane: bool = False
    name: str = ""

    def straight_km(self, links: pd.DataFrame) -> Floats:
        """Return the great-circle distance between each link's ends, or NaN where one has no place in degrees."""
        degrees = {} if self.is_plane else self.points
        hubs, radians = pd.Index(list(degrees), dtype=object), np.radians([*degrees.values(), (np.nan, np.nan)])
        lat, lon = radians[hubs.get_indexer(links["hub"])].T
        next_lat, next_lon = radians[hubs.get_indexer(links["next_hub"])].T
        north, east = np.sin((next_lat - lat) / 2), np.sin((next_lon - lon) / 2)
        haversine = north**2 + np.cos(lat) * np.cos(next_lat) * east**2
        km: Floats = 2 * EARTH_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))
        return km


def read_places(table: Table, names: Texts, links: pd.DataFrame, *, is_asked_for: bool) -> Places:
    """Return the coordinates of the rows' hubs. Only of a file that `is_asked_for` is it said what it lacks."""
    north_columns, east_columns = table.candidates("y"), table.candidates("x")
    if not (north_columns and east_columns):
        if is_asked_for and not (table.is_settled("x") or table.is_settled("y")):
            text = f"no columns are known to hold coordinates. Set network.columns.x and .y. {table.contents()}"
            slips = [table.lacks(name).finding for name in "xy" if table.misspelt(name)]
            table.warn("no-coordinates", slips[0].text if slips else text, *(slips[0].choices if slips else ()))
        table.expect(table.columns)
        return Places({})
    north_column, east_column = table.use(north_columns[0], "y"), table.use(east_columns[0], "x")
    north, east = parse(table, north_column, "y"), parse(table, east_column, "x")
    on_earth, is_number = (np.abs(north) <= 90) & (np.abs(east) <= 180), np.isfinite(north + east)
    says_degrees = has_word(north_column.name, WORDS["latitude"]) and 2 * on_earth.sum() >= is_number.sum()
    table.leave_out(names == "", "with a hub that no road reaches", warn=is_asked_for and not table.format)
    table.leave_out(north_column.blank | east_column.blank, "without coordinates", warn=False)
    table.leave_out(~(on_earth if says_degrees else is_number), "with coordinates that cannot be read")

    points: dict[str, tuple[float, float]] = {}
    elsewhere = np.zeros(len(names), bool)
    for row in np.flatnonzero(table.kept).tolist():
        point = float(north[row]), float(east[row])
        elsewhere[row] = points.setdefault(names[row], point) != point
    table.leave_out(elsewhere, "with other coordinates for a hub that already has some")
    places = Places(points, name=table.name)
    _point_out_unplaced(table, places, links)
    is_grid = not (north[table.kept] % 1).any() and not (east[table.kept] % 1).any()
    if says_degrees or (on_earth[table.kept].all() and not is_grid and _may_be_degrees(places, links)):
        return places
    return places._replace(is_plane=True)


def units_that_fit(links: pd.DataFrame, read_as: Unit) -> list[Unit]:
    """Return the units in which most links' `km` would agree with their `straight_km`, from the smallest."""
    km, straight_km = links["km"].to_numpy(), links["straight_km"].to_numpy()
    measured = (straight_km > 0) & (km > 0)
    detours = km[measured] / straight_km[measured] / read_as.size
    fitting = []
    for unit in sorted(LENGTHS, key=lambda unit: unit.size):
        is_usual = (detours * unit.size > _LEAST_DETOUR) & (detours * unit.size < _MOST_DETOUR)
        if 2 * is_usual.sum() >= max(len(detours), 1):
            fitting.append(unit)
    return fitting


def _may_be_degrees(places: Places, links: pd.DataFrame) -> bool:
    """Return whether the lengths fit degrees in any unit, whichever they were read in; or there are no lengths."""
    links = links.assign(straight_km=places.straight_km(links))
    return bool(links["km"].isna().all()) or any(units_that_fit(links, read_as) for read_as in LENGTHS)


def _point_out_unplaced(table: Table, places: Places, links: pd.DataFrame) -> None:
    """Warn of the hubs that a file with coordinates does not place."""
    unplaced = sorted({*links["hub"].tolist(), *links["next_hub"].tolist()} - places.points.keys())
    column = table.column_for("hub")
    if unplaced and column:
        nearest = did_you_mean(unplaced[0], column.distinct[1][:_MOST_COMPARED])
        if repr(unplaced[0]) in nearest:
            nearest = ""
        table.warn(
            "unplaced",
            f"{table.name} has no place for {listed(list(map(repr, unplaced)), 5)} of network.roads.{nearest} "
            "The map puts such hubs where their roads suggest.",
        )
