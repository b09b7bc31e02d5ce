"""When the trucks set out, which tells apart the platoons that share an id."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ....clock import MINUTE_US, Floats, Texts
from ....reading import Choice, UnsettledError, setting
from ....tables.fields import Sign
from ....tables.fits import Fit
from ....tables.table import Column, Table
from ....tables.times.dates import may_hold_days, read_date_column
from ....tables.times.instants import read_times
from ....tables.vocabulary import DURATIONS, unit_in
from .rows import flag_rows, refuse, warn

_DAY_MIN = 1440
_APART_MIN = 180
"""Trucks that set out further apart than this are not one platoon."""


class Starts(NamedTuple):
    """When each row's truck set out, by the file's `columns` for each of the roles `date` and `time`.

    `cells` has `start_min`, NaN where nothing says, and the file's own words for it under `time` or `time_min`.
    """

    columns: dict[str, Column]
    cells: dict[str, np.ndarray]


def read_starts(table: Table, ids: Texts) -> Starts:
    """Return the file's dates and clock times. They only tell platoons apart, so one that is unclear is no error."""
    columns = _find_columns(table)
    if not columns:
        return Starts({}, {"start_min": np.full(len(table.kept), np.nan)})
    start_min = _read_likeliest(table, columns, ids)
    unread = np.isnan(start_min) & table.kept & ~np.any([column.blank for column in columns.values()], axis=0)
    warn(
        table,
        "bad-times",
        pd.Series(unread),
        "the time cannot be read, so the truck is taken to have set out with its platoon.",
    )
    if "date" not in columns and _unit_in_header(columns["time"]):
        return Starts(columns, {"start_min": start_min, "time_min": start_min})
    return Starts(columns, {"start_min": start_min, "time": _join_texts(list(columns.values()))})


def _find_columns(table: Table) -> dict[str, Column]:
    """Use the most telling columns of the date and the time. Clock times under an unknown header may be durations."""
    times, sign, fit = table.match("time")
    if fit < Fit.LIKELY or sign < Sign.ALIKE:
        times = [column for column in table.unused() if column.content == "date and clock"]
    found = {"time": times}
    if times and times[0].content == "date and clock":
        table.expect(table.holding("date"))
    elif table.is_settled("date"):
        found = {"date": table.given("date")} | found
    else:
        dates = table.candidates("date") or filter(may_hold_days, table.unused())
        found = {"date": [column for column in dates if column not in times]} | found
    columns = {}
    for role, parts in found.items():
        if len(parts) > 1 and table.is_settled(role):
            parts = [Column(" + ".join(part.name for part in parts), _join_texts(parts), tuple(parts))]
        if parts:
            columns[role] = table.use(parts[0], role)
    return columns


def _join_texts(columns: list[Column]) -> Texts:
    rows = zip(*(column.texts for column in columns), strict=True)
    return np.array([" ".join(cells).strip() for cells in rows], object)


def _unit_in_header(column: Column) -> str | None:
    unit = unit_in(column.heading, DURATIONS)
    return unit.key if unit and column.content == "number" else None


def _read_likeliest(table: Table, columns: dict[str, Column], ids: Texts) -> Floats:
    """Return the minutes. Of several ways to read them, take clock times, or else what splits the fewest platoons."""
    ways: list[Choice] = []
    try:
        return _read_as_a_log(table, columns, ids, {})
    except UnsettledError as open_question:
        ways += open_question.finding.choices
    readings = []
    for way in ways:
        with suppress(UnsettledError):
            readings.append((way, _read_as_a_log(table, columns, ids, way.settings)))
    if not readings:
        return np.full(len(ids), np.nan)
    outings = [_number_outings(pd.Series(ids), pd.Series(start_min)) for _, start_min in readings]
    best = int(np.argmin([numbers.groupby(ids).max().sum() for numbers in outings]))
    best = next((n for n, (way, _) in enumerate(readings) if "hhmm" in way.settings.values()), best)
    way, start_min = readings[best]
    splits_ids = table.given("date") or table.given("time")
    if splits_ids and not all(numbers.equals(outings[best]) for numbers in outings):
        table.doubt(
            "unclear-times",
            f"the times in {' and '.join(repr(column.name) for column in columns.values())} can be read in several "
            f"ways, which make different platoons. They were read as with {way.flags}.",
            *(way for way, _ in readings),
        )
    return start_min


def _read_as_a_log(table: Table, columns: dict[str, Column], ids: Texts, answers: Mapping[str, Any]) -> Floats:
    """Return the minutes that a log's reader finds with these further settings, and NaN where it finds none.

    It works on a copy of the table, since a log leaves out a row without a time, and a bill must keep it.
    """
    named = {role: [part.name for part in table.given(role) or [column]] for role, column in columns.items()}
    settings = {key.removeprefix("arrivals."): value for key, value in answers.items()}
    settings |= {"skip_bad_rows": True, "columns": table.settings.columns.model_copy(update={"date": ""} | named)}
    if "time" in columns and _unit_in_header(columns["time"]):
        settings["time_unit"] = _unit_in_header(columns["time"])
    log = table.copy(table.kind)
    log.settings = log.keys = table.settings.model_copy(update=settings)
    if "time" not in columns or columns["time"].content == "date":
        date = columns.get("date") or columns["time"]
        days, _ = read_date_column(log, date, np.zeros(len(ids), np.int64))
        return np.where(log.kept, days * _DAY_MIN, np.nan)
    times = read_times(log)
    start_min = np.where(log.kept, times.local_us / MINUTE_US if times.exact_min is None else times.exact_min, np.nan)
    if times.offset_min is not None:
        start_min -= times.offset_min
    is_a_clock = "date" not in columns and not _unit_in_header(columns["time"])
    if is_a_clock and np.nanmax(start_min, initial=0) <= _DAY_MIN:
        return _across_midnight(start_min, ids)
    return start_min


def _across_midnight(clock_min: Floats, ids: Texts) -> Floats:
    """Put a clock time on the next day where it comes soon after one of its platoon that is before midnight."""
    latest_min = pd.Series(clock_min).groupby(ids).transform("max").to_numpy()
    return np.where(clock_min + _DAY_MIN - latest_min <= _APART_MIN, clock_min + _DAY_MIN, clock_min)


def _number_outings(ids: pd.Series, start_min: pd.Series) -> pd.Series:
    """Return for each truck which use of its id it belongs to, from 1. One without a time goes with the row above."""
    start_min = start_min.groupby(ids).ffill().groupby(ids).bfill().sort_values(kind="stable")
    return (start_min.groupby(ids).diff() > _APART_MIN).groupby(ids).cumsum().sort_index() + 1


def split_reused_ids(table: Table, trucks: pd.DataFrame, starts: Starts) -> pd.DataFrame:
    """Refuse an id whose trucks set out hours apart. Where the user has named the time's column, make it two ids."""
    together = trucks[trucks["platoon"] != ""]
    if not starts.columns:
        _doubt_ids_that_return(table, together["platoon"])
        return trucks
    ids = together["platoon"]
    outing = _number_outings(ids, together["start_min"])
    reused = outing.groupby(ids).transform("max") > 1
    if not reused.any():
        return trucks
    named = {role: column.name for role, column in starts.columns.items()}
    if not (table.given("date") or table.given("time")):
        refuse(
            table,
            "reused-id",
            reused & (ids == ids[reused].iloc[0]),
            f"the trucks of platoon '{ids[reused].iloc[0]}' set out on different dates or hours apart, by "
            f"{' and '.join(map(repr, named.values()))}. Give each platoon an id of its own.",
            setting("If an id is used again for another platoon", named),
            setting("If each id is one platoon", {"date": "", "time": ""}),
        )
    renamed = ids[reused] + " (" + outing[reused].astype(str) + ")"
    refuse(
        table,
        "reused-id",
        renamed.isin(ids),
        "this id is used again, and its numbered form is taken. Give each its own.",
    )
    table.note("reused-id", f"Ids that are used again are numbered by time, as in '{renamed.iloc[0]}'.")
    return trucks.assign(platoon=renamed.reindex(trucks.index).fillna(trucks["platoon"]))


def _doubt_ids_that_return(table: Table, ids: pd.Series) -> None:
    """Doubt an id that comes again further down, in a file without times that lists its platoons one by one."""
    is_first = ids != ids.shift()
    returns = is_first & ids.duplicated()
    if returns.any() and is_first.cumsum().value_counts().min() > 1 and not table.is_settled("date"):
        table.doubt(
            "reused-id",
            f"an id comes again after other platoons in {table.numbers_of(flag_rows(table, returns))}, and its trucks "
            "were billed as one platoon. Give each its own id, or name a column in arrivals.columns.date.",
            setting("If each id is one platoon", {"date": ""}),
        )
