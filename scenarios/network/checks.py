"""Could this be true? It is asked of every road, whatever its file's format.

A frame of links has `hub`, `next_hub`, `km` and `straight_km`, and is indexed by position in the file's table.
"""

from collections.abc import Collection

import numpy as np
import pandas as pd

from ..clock import Floats
from ..reading import Choice, Finding
from ..settings.network import Network
from ..tables.table import Table
from ..tables.units import LENGTH_UNIT
from ..tables.vocabulary import DURATIONS, LENGTHS, Unit, unit_in
from .places import Places, units_that_fit

SLOWEST_KMH, FASTEST_KMH = 5, 170
"""Published networks give the speeds of cars, and Anaheim's reach 162 km/h."""
_ROUNDING_MIN, _JUNCTION_MIN = 0.05, 5
"""By so much a short road's time may be too short, and too long."""
_LONG_ROAD_KM, _LONG_MEAN_TRIP_KM, _TOO_LONG_KM = 3000, 2000, 10_000
"""The first two are doubted until network.length_unit is set. The last is doubted of any road or trip."""
_NO_COORDINATES = Choice("If the coordinates are wrong, to do without them", {"network.columns.x": ""})


def check_unit(table: Table, links: pd.DataFrame, places: Places, shown: Unit | None) -> Unit | None:
    """Refuse or doubt the unit of the lengths. Return it if neither the coordinates nor a doubt have dealt with it."""
    unit = shown or LENGTHS[0]
    fitting = units_that_fit(links, unit)
    names = " or ".join(other.name for other in fitting)
    is_doubted = any(doubt.code == LENGTH_UNIT for doubt in table.reading.doubts)
    if is_doubted and shown is None and table.assumes("needs_unit"):
        table.reading.withdraw(LENGTH_UNIT)
        hint = f" The coordinates suggest {names}." if fitting else ""
        text = f"{table.name} is {table.format}, and nothing shows the unit of its lengths.{hint}"
        units = dict.fromkeys([*fitting, *LENGTHS])
        raise table.error(LENGTH_UNIT, f"{text} Set network.length_unit.", *map(_choose_unit, units))
    if fitting and unit not in fitting:
        table.reading.withdraw(LENGTH_UNIT)
        text = f"the lengths' unit was taken to be {unit.name}, but the coordinates in {places.name} show {names}."
        table.doubt(LENGTH_UNIT, text, *map(_choose_unit, fitting), _NO_COORDINATES)
    return None if fitting or is_doubted else unit


def doubt_long_roads(table: Table, links: pd.DataFrame, unit: Unit, are_routes: bool) -> bool:
    """Doubt roads of thousands of kilometres, and return whether there are any. Some tables list whole routes."""
    is_settled = bool(table.keys.length_unit)
    long = links["km"][links["km"] > (_TOO_LONG_KM if is_settled or are_routes else _LONG_ROAD_KM)]
    if len(long):
        rows = table.flags(long.index.to_numpy())
        table.reading.withdraw(LENGTH_UNIT)
        text = f"in {unit.name}, a road is up to {long.max():,.0f} km long: see {table.numbers_of(rows)}."
        choices = _other_units("that road", long.max(), unit)
        table.doubt(LENGTH_UNIT, f"{text} Check its length, and network.length_unit.", *choices, rows=rows)
    return bool(len(long))


def doubt_long_trips(km: Floats, weights: Floats, unit: Unit | None, settings: Network) -> list[Finding]:
    """Return a doubt, or none, about trips of thousands of kilometres, if the `unit` is still unchecked."""
    if unit is None or not len(km):
        return []
    mean_km = float(np.average(km, weights=weights))
    if km.max() <= _TOO_LONG_KM and (settings.length_unit or mean_km <= _LONG_MEAN_TRIP_KM):
        return []
    text = (
        f"network.roads: with its lengths in {unit.name}, the mean trip is {mean_km:,.0f} km and the longest "
        f"{km.max():,.0f} km. Check the lengths, and network.length_unit."
    )
    return [Finding(LENGTH_UNIT, "doubt", text, tuple(_other_units("the mean trip", mean_km, unit, km.max())))]


def _other_units(what: str, km: float, read_as: Unit, longest_km: float = 0) -> list[Choice]:
    """Return the choice of each far smaller unit, and that of the same one if it would end the doubt."""
    smaller = [unit for unit in LENGTHS if 10 * unit.size < read_as.size]
    choices = [_choose_unit(unit, f", so that {what} is {km * unit.size / read_as.size:,.2f} km") for unit in smaller]
    if max(km, longest_km) <= _TOO_LONG_KM:
        choices.append(_choose_unit(read_as))
    return choices


def _choose_unit(unit: Unit, result: str = "") -> Choice:
    return Choice(f"If they are in {unit.name}{result}", {"network.length_unit": unit.key})


def doubt_detours(table: Table, links: pd.DataFrame, places: Places, zones: Collection[str]) -> None:
    """Doubt a hub that lies far from its neighbours, or else roads whose length is far from their ends' distance.

    A zone's centroid stands for an area, so its roads may have any length.
    """
    links = links[links["straight_km"].notna() & ~links["hub"].isin(zones) & ~links["next_hub"].isin(zones)]
    km, straight_km = links["km"], links["straight_km"]
    is_far = straight_km > 2 * km + 10
    is_odd = (straight_km > 4 * km + 1) | (km > 8 * straight_km + 20)
    if hub := _find_stray_hub(links, is_far):
        road = links[is_far & ((links["hub"] == hub) | (links["next_hub"] == hub))].iloc[0]
        neighbour = road["next_hub"] if road["hub"] == hub else road["hub"]
        text = (
            f"{places.name}: '{hub}' lies {road['straight_km']:,.0f} km from '{neighbour}', but their road is "
            f"{road['km']:,.1f} km long. Check that length, and whether a latitude and a longitude are swapped."
        )
        table.reading.doubt("coordinates", text, _NO_COORDINATES)
    elif is_odd.any():
        road, rows = links[is_odd].iloc[0], table.flags(links.index[is_odd].to_numpy())
        text = (
            f"the length in {table.numbers_of(rows)} is far from the distance of the road's ends in {places.name}. "
            f"From '{road['hub']}' to '{road['next_hub']}' it is {road['km']:,.1f} km, and the straight line is "
            f"{road['straight_km']:,.1f} km."
        )
        table.doubt("coordinates", text, _NO_COORDINATES, rows=rows)


def _find_stray_hub(links: pd.DataFrame, is_far: pd.Series) -> str:
    """Return the hub that has the largest share of roads that are too short, if that is most of them; or else ""."""
    if not is_far.any():
        return ""
    ends = pd.concat([links["hub"], links["next_hub"]]).to_numpy()
    far = pd.concat([is_far, is_far]).groupby(ends).agg(["mean", "sum"]).sort_values(["mean", "sum"])
    return str(far.index[-1]) if far["mean"].iloc[-1] > 0.5 else ""


def doubt_speeds(table: Table, links: pd.DataFrame, speed_kmh: float) -> None:
    """Doubt the roads whose length over their `minutes` is no truck's speed, and offer the units that would fit."""
    column = table.column_for("time") or table.column_for("free_speed")
    links = links[links["km"] > 0]
    km, minutes = links["km"], links["minutes"]
    is_odd = _is_no_speed(km, minutes)
    if column is None or not is_odd.any() or table.is_doubted(column):
        return
    choices = []
    if table.column_for("time"):
        spellings = (table.keys.time_unit, column.heading, table.kind.fields["time"].unit, "minutes")
        read_as = next(unit for text in spellings if (unit := unit_in(text or "", DURATIONS)))
        for unit in DURATIONS:
            if _is_no_speed(km, minutes * unit.size / read_as.size).sum() < is_odd.sum() / 2:
                choices.append(table.choice(f"If the times are in {unit.name}", time_unit=unit.key))
    choices.append(table.choice(f"To drive every road at {speed_kmh:g} km/h", {"time": ""}))
    rows, kmh = table.flags(links.index[is_odd].to_numpy()), (60 * km / minutes)[is_odd]
    speeds = " to ".join(dict.fromkeys(f"{speed:,.1f}" for speed in (kmh.min(), kmh.max())))
    text = (
        f"the speed is not between {SLOWEST_KMH} and {FASTEST_KMH} km/h in {table.numbers_of(rows)}, but {speeds} "
        f"km/h. Check '{column.name}', the lengths, and their units."
    )
    table.doubt("speed", text, *choices, rows=rows, column=column)


def _is_no_speed(km: pd.Series, minutes: pd.Series) -> pd.Series:
    return (minutes + _ROUNDING_MIN < 60 * km / FASTEST_KMH) | (minutes - _JUNCTION_MIN > 60 * km / SLOWEST_KMH)
