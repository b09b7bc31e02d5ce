"""The hubs' coordinates, which serve the map and check the roads' lengths. Bad ones never stop a run."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..clock import Floats, Texts
from ..errors import did_you_mean
from ..reading import Choice, Finding, listed
from ..tables.column import number_in
from ..tables.table import Column, Table
from ..tables.vocabulary import LENGTHS, Unit, has_word, name_key
from .roads import EARTH_KM

_LEAST_DETOUR, _MOST_DETOUR = 0.9, 2.5
"""A usual road's length over the straight line between its ends."""
_IN_DEGREES = ("lat", "latitude", "breite")
_AXIS_WORDS = {"y": (*_IN_DEGREES, "y"), "x": ("lon", "lng", "long", "longitude", "x")}
_MOST_COMPARED = 5000
_NO_COORDINATES = Choice("If the coordinates are wrong, to do without them", {"network.columns.x": ""})


class Places(NamedTuple):
    """North and east of each hub that has them, from the file `name`."""

    points: dict[str, tuple[float, float]]
    is_plane: bool = False
    name: str = ""


def read_hubs(table: Table, hubs: list[str]) -> Texts:
    """Return each row's hub as the roads spell it, or "". Of a name and an id, the column is the one that they use."""
    spellings = {name_key(hub): hub for hub in hubs}
    named = table.candidates("hub") or table.columns
    column = table.use(max(named, key=lambda c: len(spellings.keys() & map(name_key, c.distinct[1]))), "hub")
    codes, texts = column.distinct
    return np.array([spellings.get(name_key(text), "") for text in texts], object)[codes]


def read_places(table: Table, names: Texts, links: pd.DataFrame, *, is_asked_for: bool) -> Places:
    """Return the coordinates of the rows' hubs. Only of a file that `is_asked_for` is it said what it lacks."""
    north_column, east_column = _axis(table, "y"), _axis(table, "x")
    if north_column is None or east_column is None:
        if is_asked_for and not (table.is_settled("x") or table.is_settled("y")):
            table.warn(
                "no-coordinates",
                f"no columns are known to hold coordinates. Set network.columns.x and .y. {table.contents()}",
            )
        table.expect(table.columns)
        return Places({})
    north, east = _read_axis(north_column, "N", "S"), _read_axis(east_column, "E", "W")
    on_earth = (np.abs(north) <= 90) & (np.abs(east) <= 180)
    is_number = np.isfinite(north + east)
    says_degrees = has_word(north_column.name, _IN_DEGREES) and 2 * on_earth.sum() >= is_number.sum()
    table.leave_out(names == "", "with a hub that no road reaches", warn=is_asked_for)
    table.leave_out(north_column.blank | east_column.blank, "without coordinates", warn=False)
    table.leave_out(~(on_earth if says_degrees else is_number), "with coordinates that cannot be read")
    rows = pd.DataFrame({"hub": names, "north": north, "east": east}).loc[table.kept].drop_duplicates()
    again = np.isin(np.arange(len(names)), rows.index[rows.duplicated("hub")])
    table.leave_out(again, "with other coordinates for a hub that already has some")
    points = {hub: (y, x) for hub, y, x in rows.drop_duplicates("hub").itertuples(index=False)}
    is_grid = not (north[table.kept] % 1).any() and not (east[table.kept] % 1).any()
    may_be_degrees = on_earth[table.kept].all() and not is_grid and _fits_some_unit(_detours(links, points))
    return Places(points, not (says_degrees or may_be_degrees), table.name)


def point_out_unplaced(table: Table, places: Places, hubs: list[str]) -> None:
    """Warn of the hubs that a file with coordinates does not place."""
    unplaced = [hub for hub in hubs if hub not in places.points]
    column = table.column_for("hub")
    if unplaced and column and places.name:
        nearest = did_you_mean(unplaced[0], column.distinct[1][:_MOST_COMPARED])
        table.reading.warn(
            "unplaced",
            f"{table.name} has no place for {listed([repr(hub) for hub in unplaced], 5)} of network.roads."
            f"{nearest if repr(unplaced[0]) not in nearest else ''} The map puts such hubs where their roads suggest.",
        )


def units_that_fit(links: pd.DataFrame, places: Places, read_as: Unit) -> list[Unit]:
    """Return the units in which the lengths agree with the coordinates, the best first. Plane ones tell nothing."""
    detours = _detours(links, {} if places.is_plane else places.points) / read_as.size
    return sorted((unit for unit in LENGTHS if _fits(detours * unit.size)), key=lambda unit: unit.size)


def doubt_far_hubs(links: pd.DataFrame, places: Places) -> Finding | None:
    """Return a doubt about a hub most of whose roads are far shorter than the straight line, if there is one."""
    straight_km = _straight_km(links, {} if places.is_plane else places.points)
    measured = links.assign(straight_km=straight_km, is_far=straight_km > 2 * links["km"] + 10)
    if not measured["is_far"].any():
        return None
    both_ends = pd.concat([measured, measured.rename(columns={"hub": "next_hub", "next_hub": "hub"})])
    far = both_ends.dropna().groupby("hub")["is_far"].agg(["mean", "sum"]).sort_values(["mean", "sum"])
    hub = far.index[-1]
    if far["mean"].iloc[-1] <= 0.5:
        return None
    road = both_ends[(both_ends["hub"] == hub) & both_ends["is_far"]].iloc[0]
    return Finding(
        "coordinates",
        "doubt",
        f"{places.name}: '{hub}' lies {road['straight_km']:,.0f} km from '{road['next_hub']}', but their road is "
        f"{road['km']:,.1f} km long. Check that length, and whether a latitude and a longitude are swapped.",
        (_NO_COORDINATES,),
    )


def doubt_unit(name: str, places: Places, read_as: Unit, fitting: list[Unit]) -> Finding:
    """Return the doubt that the lengths of the file `name` are in one of the `fitting` units."""
    shown = " or ".join(unit.name for unit in fitting)
    choices = [Choice(f"If they are in {unit.name}", {"network.length_unit": unit.key}) for unit in fitting]
    return Finding(
        "coordinates",
        "doubt",
        f"{name}: the unit of the lengths was taken to be {read_as.name}, but the coordinates in {places.name} show "
        f"{shown}.",
        (*choices, _NO_COORDINATES),
    )


def _axis(table: Table, role: str) -> Column | None:
    """Return the usual column of a coordinate, or else the only one with a word for it."""
    found = table.candidates(role)
    if not found and not table.is_settled(role):
        found = [column for column in table.unused() if has_word(column.name, _AXIS_WORDS[role])]
    if not found and not table.has_header and not table.is_settled(role) and len(table.columns) == 3:
        found = [table.columns[1 if role == "x" else 2]]
    return table.use(found[0], role) if found else None


def _read_axis(column: Column, plus: str, minus: str) -> Floats:
    """Return numbers with either decimal mark and perhaps a point of the compass, and NaN for any other text."""
    codes, texts = column.distinct
    marks = re.compile(rf"^[{plus}{minus}]\s*|\s*°?\s*[{plus}{minus}]?$", re.IGNORECASE)
    numbers = np.array([number_in(marks.sub("", text).replace(",", ".").replace("−", "-"), ".") for text in texts])
    numbers[np.abs(numbers) > 1e12] = np.nan
    return np.where([minus in text.upper() for text in texts], -abs(numbers), numbers)[codes]


def _straight_km(links: pd.DataFrame, degrees: dict[str, tuple[float, float]]) -> Floats:
    """Return the great-circle distance between each link's ends, or NaN where one has no place."""
    hubs, radians = pd.Index(list(degrees), dtype=object), np.radians([*degrees.values(), (np.nan, np.nan)])
    (lat, lon), (next_lat, next_lon) = (radians[hubs.get_indexer(links[end])].T for end in ("hub", "next_hub"))
    haversine = np.sin((next_lat - lat) / 2) ** 2 + np.cos(lat) * np.cos(next_lat) * np.sin((next_lon - lon) / 2) ** 2
    km: Floats = 2 * EARTH_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))
    return km


def _detours(links: pd.DataFrame, degrees: dict[str, tuple[float, float]]) -> Floats:
    """Return length over straight line, for the links that have both."""
    straight_km, km = _straight_km(links, degrees), links["km"].to_numpy()
    measured = (straight_km > 0) & (km > 0)
    detours: Floats = km[measured] / straight_km[measured]
    return detours


def _fits(detours: Floats) -> bool:
    return bool(2 * ((detours > _LEAST_DETOUR) & (detours < _MOST_DETOUR)).sum() >= max(len(detours), 1))


def _fits_some_unit(detours: Floats) -> bool:
    """Return whether the lengths fit degrees in any unit, whichever they were read in."""
    return any(_fits(detours * unit.size / read_as.size) for unit in LENGTHS for read_as in LENGTHS)
