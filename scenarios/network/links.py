"""A table of links: the ends, direction, length and time in each row."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..clock import Flags, Floats, Texts
from ..limits import MAX_ROAD_KM
from ..reading import listed
from ..settings.network import Network
from ..tables.fields import Sign
from ..tables.names import read_names
from ..tables.parsing import parse
from ..tables.table import Column, Table
from ..tables.units import read_kilometres
from ..tables.vocabulary import DURATIONS, LENGTHS, SPEEDS, WORDS, Unit, name_key, plain, unit_in
from .checks import FASTEST_KMH, SLOWEST_KMH


def read_ends(table: Table, settings: Network) -> pd.DataFrame:
    """Return each row's `hub` and `next_hub`, in the order of driving, and whether it is `one_way`."""
    rowless = list(table.grid.metadata.rowless)
    if rowless and not table.is_settled("to"):
        table.doubt(
            "rowless",
            f"no row goes with the column of {listed(list(map(repr, rowless)), 5)}, which was taken for a hub.",
            table.choice("If that is no hub", ignore=rowless),
            table.choice("If it is one", {"to": "to"}),
        )
    table.find("to")  # It is then not offered for the other end.
    columns = table.require("from"), table.require("to")
    spellings: dict[str, str] = {}
    start, end = (_read_hubs(table, column, spellings) for column in columns)
    direction = _read_directions(table, settings)
    hub, next_hub = np.where(direction < 0, end, start), np.where(direction < 0, start, end)
    return pd.DataFrame({"hub": hub, "next_hub": next_hub}, dtype=object).assign(one_way=direction != 0)


def _read_hubs(table: Table, column: Column, spellings: dict[str, str]) -> Texts:
    """Return a column's hubs. One that `spellings` has is spelt that way, and any other is added to them."""
    table.reject(column.texts == "", column, "is no hub", "Name both ends of every road")
    codes, names = pd.factorize(read_names(table, column))
    hubs: Texts = np.array([spellings.setdefault(name_key(name), name) for name in names], object)[codes]
    return hubs


def _read_directions(table: Table, settings: Network) -> Floats:
    """Return 0 for both ways, 1 for as written and -1 for against that: as set, or as a row or else its format says."""
    usual = settings.directed
    if usual is None:
        usual = table.grid.metadata.is_directed
    if usual is None:
        usual = table.assumes("directed")
    column = table.find("one_way")
    if column and settings.directed is not None:
        table.note("overruled", f"network.directed overrules '{column.name}' in {table.name}.")
    if column is None or settings.directed is not None:
        return np.full(len(table.kept), float(usual))
    stated = parse(table, column, "one_way")
    if plain(column.name) in WORDS["two_way"]:
        table.reject(stated < 0, column, "is neither yes nor no", "Write true or false")
        stated = 1 - stated
    _check_directions(table, column, stated)
    return np.where(np.isnan(stated), float(usual), stated)


def _check_directions(table: Table, column: Column, stated: Floats) -> None:
    """Refuse or doubt directions that may mean something else."""
    backwards = stated < 0
    asks_yes_or_no = table.sign(column, "one_way") == Sign.USUAL
    if asks_yes_or_no and not table.kind.preset and set(column.sample) <= {"0", "-1"}:  # Databases write -1 for yes.
        remedy = "Write true or false. For a road that runs against its row, head the column 'direction'"
        table.reject(backwards, column, "is neither yes nor no", remedy)
    if not asks_yes_or_no and not backwards.any() and not table.is_settled("one_way"):
        table.doubt(
            "direction",
            f"'{column.name}' was read as 0 for both ways, and 1 for one way only.",
            table.choice("If that is so", {"one_way": column.name}),
            table.choice("If it says something else", {"one_way": ""}),
            column=column,
        )
    unordered: Flags = table.flags(np.array(table.grid.metadata.unordered, int)) & (abs(stated) == 1) & table.kept
    if unordered.any():
        table.doubt(
            "direction",
            f"the graph is undirected, so nothing shows which way the one-way roads in {table.numbers_of(unordered)} "
            "run. Export it as a directed graph.",
            table.choice("To open every road both ways", directed=False),
            rows=unordered,
            column=column,
        )


def read_lengths(table: Table, settings: Network, by_config: Unit | None) -> tuple[Floats, Unit | None]:
    """Return each row's kilometres or NaN, and the unit that a key, the header or the format gives to them."""
    field = table.kind.fields["length"]
    column = table.find("length") if table.assumes("optional_length") else table.require("length")
    stated = unit_in(settings.length_unit or (column.heading if column else ""), LENGTHS)
    unit = stated or by_config or unit_in(field.unit or "", LENGTHS)
    if column is None:
        return np.full(len(table.kept), np.nan), unit
    field = replace(field, most=MAX_ROAD_KM)
    if unit and not stated:  # A format may say miles and hold feet, which is a doubt and no bad value.
        field = replace(field, unit=unit.key, most=MAX_ROAD_KM * unit.size / min(other.size for other in LENGTHS))
    return read_kilometres(table, column, field), unit


def read_minutes(table: Table, settings: Network, km: Floats, speed_unit: Unit) -> Floats:
    """Return the minutes that each row gives, by its time or else by its speed; or NaN."""
    minutes = np.full(len(km), np.nan)
    times = table.match("time")
    if times.sign == Sign.USUAL or len(times.columns) == 1:
        column = table.find("time")
        minutes = _read_times(table, column, settings, km) if column else minutes
    elif column := table.find("free_speed"):
        kmh = speed_unit.size * parse(table, column, "free_speed")
        minutes = 60 * km / np.where(kmh > 0, kmh, np.nan)
    if settings.time_unit and not table.column_for("time"):
        table.reading.warn("no-effect", f"network.time_unit has no effect: {table.name} has no column of times.")
    return np.where(minutes > 0, minutes, np.nan)


def fill_minutes(table: Table, settings: Network, km: Floats, minutes: Floats) -> Floats:
    """Return every road's minutes. One that has none is driven at `network.speed_kmh`."""
    untimed = np.isnan(minutes) & (km > 0) & table.kept
    if untimed.any():
        where = f" ({table.numbers_of(untimed)})" if (minutes > 0).any() else ""
        table.note("untimed", f"Roads without minutes{where} are driven at {settings.speed_kmh:g} km/h.")
    elif settings.speed_kmh != Network().speed_kmh:
        text = f"network.speed_kmh has no effect: {table.name} gives every road its minutes."
        table.reading.warn("no-effect", text)
    return np.where(untimed | (km == 0), km * 60 / settings.speed_kmh, minutes)


def usual_speed_unit(length_unit: Unit | None) -> Unit:
    """Return the unit of speeds that goes with that of the lengths."""
    is_imperial = length_unit is not None and length_unit.key in ("mi", "ft")
    return next(unit for unit in SPEEDS if unit.key == ("mph" if is_imperial else "kph"))


def _read_times(table: Table, column: Column, settings: Network, km: Floats) -> Floats:
    """Return a column's minutes. One that shows no unit is a doubt, and is used only if it could be minutes."""
    minutes = parse(table, column, "time")
    timed = (minutes > 0) & (km > 0) & table.kept
    is_stated = settings.time_unit or table.kind.fields["time"].unit or unit_in(column.heading, DURATIONS)
    is_in_cells = all(text[-1].isalpha() for text in column.sample)
    if is_stated or is_in_cells or not timed.any():
        return minutes
    usual_kmh = np.median(60 * km[timed] / minutes[timed])
    pace = f"the middle road is driven at {usual_kmh:,.1f} km/h"
    choices = [table.choice(f"If it is in {unit.name}", time_unit=unit.key) for unit in DURATIONS]
    if SLOWEST_KMH <= usual_kmh <= FASTEST_KMH or table.is_settled("time"):
        text = f"'{column.name}' shows no unit, and was read as minutes, so {pace}."
        table.doubt("time-unit", text, *choices, column=column)
        return minutes
    text = f"'{column.name}' shows no unit, and was not used: in minutes, {pace}."
    table.doubt("time-unit", text, *choices, table.choice("If it is no driving time", {"time": ""}), column=column)
    return np.full(len(km), np.nan)
