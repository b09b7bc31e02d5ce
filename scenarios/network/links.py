"""A table of links: the ends, length, time and direction in each row."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..clock import Flags, Floats, Texts
from ..settings.network import Network
from ..tables.names import read_names
from ..tables.numbers import read_numbers
from ..tables.table import Column, Table
from ..tables.units import read_kilometres, read_minutes
from ..tables.vocabulary import DURATIONS, LENGTHS, WORDS, flag, has_word, header_words, name_key, plain, unit_in
from .formats.source import GMNS, GRAPHML, OSMNX, SQUARE, TNTP, Source
from .headers import find_ends, matching
from .limits import MAX_ROAD_KM

_LENGTH_WORDS = ("length", "len", "distance", "dist", "entfernung", "km", "miles", "mileage", "metres", "meters")
_COST_WORDS = ("cost", "weight", "impedance", "value")
_TIME_WORDS = ("time", "traveltime", "duration", "fftt", "fahrzeit", "minutes", "hours", "seconds")
_RATE_WORDS = ("per", "speed", "h", "kmh", "toll", "eur")
_TWO_WAY_HEADERS = ("twoway", "bidirectional", "bothways")
_NOT_FOR_TRUCKS = {"walk", "ped", "pedestrian", "bike", "bicycle", "w", "b", "bus", "rail", "transit", "tram"}
_SLOWEST_KMH, _FASTEST_KMH = 5, 150


def with_table_format(table: Table, source: Source) -> Source:
    """Return the source with the format that its headers show. GMNS and osmnx are tables like any other."""
    headers = {plain(column.name) for column in table.columns}
    if {"fromnodeid", "tonodeid"} <= headers and not source.format:
        return source._replace(format=GMNS, is_directed=True)
    if {"u", "v", "length"} <= headers and ({"osmid", "highway"} & headers or {"key", "oneway"} <= headers):
        return source._replace(format=OSMNX, is_directed=source.is_directed or source.format != GRAPHML)
    return source


def read_ends(table: Table) -> tuple[Texts, Texts]:
    """Return each link's two hubs, spelt as in the first of the two columns that has them."""
    columns = find_ends(table, ("from", "to"))
    if not any(columns) and not table.has_header and len(table.columns) == 3:
        columns = table.use(table.columns[0], "from"), table.use(table.columns[1], "to")
    spellings: dict[str, str] = {}
    ends = []
    for role, column in zip(("from", "to"), columns, strict=True):
        if column is None:
            choices = [table.choice(f"For '{other.name}'", {role: other.name}) for other in table.unused()[:4]]
            hint = f"Name it with network.columns.{role}. {table.contents()}"
            problem = f"{table.name}: no column is known to hold the hub that a road leads {role}."
            raise table.error("missing-column", f"{problem} {hint}", *choices)
        table.reject(column.texts == "", column, "is no hub", "Name both ends of every road")
        codes, names = pd.factorize(read_names(table, column))
        ends.append(np.array([spellings.setdefault(name_key(name), name) for name in names], object)[codes])
    return ends[0], ends[1]


def length_column(table: Table) -> Column:
    """Return the column of lengths: the usual one, or the only one whose header speaks of a length or else a cost."""
    column = table.find("length")
    if column:
        return column
    numbers = [column for column in table.unused() if column.sample[:1] and column.sample[0][0].isdigit()]
    free = [c for c in numbers if not has_word(c.name, _RATE_WORDS + _TIME_WORDS) and not table.is_settled("length")]
    found = [column for column in free if has_word(column.name, _LENGTH_WORDS) or unit_in(column.name, LENGTHS)]
    found = found or [column for column in free if has_word(column.name, _COST_WORDS) or not table.has_header]
    if len(found) != 1:
        raise table.lacks("length", [table.choice(f"For '{c.name}'", {"length": c.name}) for c in numbers[:6]])
    return table.use(found[0], "length")


def read_lengths(table: Table, column: Column, unit: str | None, *, may_lack: bool) -> Floats:
    """Return each link's kilometres. `unit` is the format's. In a table of distances, a pair `may_lack` a road."""
    km = read_kilometres(table, column, replace(table.kind.fields["length"], most=MAX_ROAD_KM, unit=unit))
    if may_lack:
        table.leave_out(np.isnan(km), "without a length", warn=False)
    table.reject(np.isnan(km), column, "is no length", "Give every road its length")
    return km


def leave_out_paths(table: Table) -> None:
    """Leave out the links that GMNS's `allowed_uses` keeps for walkers, cyclists and public transport."""
    for column in matching(table, ["alloweduses"]):
        is_closed = table.use(column, "uses").each(lambda uses: set(header_words(uses)) <= _NOT_FOR_TRUCKS)
        table.leave_out(is_closed & ~column.blank, f"that '{column.name}' closes to trucks")


def read_one_way(table: Table, source: Source, settings: Network) -> Flags:
    """Return whether each link runs one way only: as set, else as its row says, else as its format does."""
    is_set = settings.directed is not None
    one_way = np.full(len(table.kept), settings.directed if is_set else source.is_directed)
    column = table.find("one_way")
    if column is None:
        return one_way
    if is_set:
        table.note("directed", f"network.directed overrules '{column.name}' in {table.name}.")
        return one_way
    says_yes = column.each(lambda text: flag(text) in WORDS["yes"] and "-" not in text)
    says_no = column.each(lambda text: flag(text) in WORDS["no"])
    is_stated = says_yes | says_no
    if source.format != OSMNX:  # It writes [False, True] for merged roads, and lists each direction anyway.
        table.reject(~is_stated & ~column.blank, column, "is neither yes nor no", "Write true or false")
    stated = says_no if plain(column.name) in _TWO_WAY_HEADERS else says_yes
    return np.where(is_stated, stated, one_way)


def read_times(table: Table, source: Source, km: Floats, settings: Network, speed_unit_kmh: float) -> Floats:
    """Return each link's minutes: by its time, else by GMNS's `free_speed`, else at `network.speed_kmh`."""
    minutes = np.full(len(km), np.nan)
    column = _time_column(table, source)
    if column:
        minutes = _read_time_column(table, source, column, km, settings)
    elif source.format == GMNS and not table.is_settled("time"):
        for speeds in matching(table, ["freespeed"])[:1]:
            kmh = speed_unit_kmh * read_numbers(table, table.use(speeds, "speed"))
            minutes = 60 * km / np.where(kmh > 0, kmh, np.nan)
    if settings.time_unit and not column:
        table.reading.warn("no-effect", f"network.time_unit has no effect: {table.name} has no column of times.")
    untimed = ~(minutes > 0) & (km > 0) & table.kept
    if untimed.any():
        where = f" ({table.numbers_of(untimed)})" if (minutes > 0).any() else ""
        table.note("usual-speed", f"Roads without minutes{where} are driven at {settings.speed_kmh:g} km/h.")
    elif settings.speed_kmh != Network().speed_kmh:
        table.reading.warn("no-effect", f"network.speed_kmh has no effect: {table.name} gives every road its minutes.")
    return np.where(untimed | (km == 0), km * 60 / settings.speed_kmh, minutes)


def _time_column(table: Table, source: Source) -> Column | None:
    """Return the usual column of times, or else the only one whose header speaks of a time."""
    column = table.find("time")
    if column or table.is_settled("time") or source.format in (GMNS, SQUARE):
        return column
    found = [column for column in table.unused() if has_word(column.name, _TIME_WORDS) and column.content == "number"]
    return table.use(found[0], "time") if len(found) == 1 else None


def _read_time_column(table: Table, source: Source, column: Column, km: Floats, settings: Network) -> Floats:
    """Return a column's minutes, and doubt a unit that nothing shows or that the lengths contradict."""
    unit = unit_in(settings.time_unit or column.heading, DURATIONS)
    if unit is None and source.format == OSMNX:
        unit = unit_in("seconds", DURATIONS)
    minutes = read_minutes(table, column, replace(table.kind.fields["time"], unit=unit.key if unit else None))
    timed = (minutes > 0) & (km > 0) & table.kept
    if not timed.any():
        return minutes
    kmh = 60 * km / np.where(timed, minutes, np.nan)
    usual_kmh = float(np.nanmedian(kmh))
    is_likely = _SLOWEST_KMH <= usual_kmh <= _FASTEST_KMH
    choices = [table.choice(f"If it is in {other.name}", time_unit=other.key) for other in DURATIONS]
    pace = f"the middle road is driven at {usual_kmh:,.1f} km/h"
    if unit is None and not is_likely and not (source.format == TNTP or table.is_settled("time")):
        unread = table.choice("If it is no driving time", {"time": ""})
        table.doubt(
            "time-unit", f"'{column.name}' shows no unit, and was not used: in minutes, {pace}.", *choices, unread
        )
        return np.full(len(km), np.nan)
    if unit is None and not (is_likely and source.format == TNTP):
        table.doubt("time-unit", f"'{column.name}' shows no unit, and was read as minutes, so {pace}.", *choices)
    elif not is_likely or source.format not in (TNTP, OSMNX):
        odd = (kmh < _SLOWEST_KMH) | (kmh > _FASTEST_KMH)
        if odd.any():
            table.warn(
                "speeds",
                f"the speed is not between {_SLOWEST_KMH} and {_FASTEST_KMH} km/h in {table.numbers_of(odd)}. "
                "Check the units, which network.length_unit and network.time_unit set.",
            )
    return minutes
