"""When the trucks set out, which tells apart the platoons that share an id."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ....clock import MINUTE_US, Floats, Texts
from ....reading import setting
from ....tables.table import Column, Table
from ....tables.times.dates import may_hold_days
from ....tables.units import DURATIONS, read_minutes, unit_in
from .rows import flag_rows, refuse

_DAY_MIN = 1440
_APART_MIN = 180
"""Trucks that set out further apart than this are not one platoon."""


class Starts(NamedTuple):
    """When each row's truck set out, by the file's `columns` for each of the roles `date` and `time`.

    `cells` has `start_min`, NaN where nothing says, and the file's own words for it under `time` or `time_min`.
    """

    columns: dict[str, Column]
    cells: dict[str, np.ndarray]


def read_starts(table: Table) -> Starts:
    """Return the file's dates and clock times. They only tell platoons apart, so one that is unclear is no error."""
    columns = {}
    time = _find_column(table, "time", "date and clock", lambda column: column.has_clock_times or _is_duration(column))
    if time and time.content == "date and clock":
        table.expect(column.name for column in table.candidates("date"))
    elif date := _find_column(table, "date", "date", lambda column: bool(column.sample)):
        columns["date"] = date
    if time:
        columns["time"] = time
    if not columns:
        return Starts({}, {"start_min": np.full(len(table.kept), np.nan)})
    start_min = np.sum([_minutes_in(table, column) for column in columns.values()], axis=0)
    if "date" not in columns and _is_duration(columns["time"]):
        return Starts(columns, {"start_min": start_min, "time_min": start_min})
    return Starts(columns, {"start_min": start_min, "time": _join_texts(columns.values())})


def _find_column(table: Table, role: str, content: str, fits: Callable[[Column], bool]) -> Column | None:
    """Use the columns that were named for a role; or else a usual one that `fits`; or else one with this content."""
    if table.is_settled(role):
        found = table.given(role)
        if len(found) > 1:
            found = [Column(" + ".join(part.name for part in found), _join_texts(found), tuple(found))]
    else:
        found = list(filter(fits, table.candidates(role)))
        found += [column for column in table.unused() if column.content == content]
        found += filter(may_hold_days, table.unused() if role == "date" else [])
    return table.use(found[0], role) if found else None


def _join_texts(columns: Iterable[Column]) -> Texts:
    rows = zip(*(column.texts for column in columns), strict=True)
    return np.array([" ".join(cells).strip() for cells in rows], object)


def _is_duration(column: Column) -> bool:
    return column.content == "number" and unit_in(column.heading, DURATIONS) is not None


def _minutes_in(table: Table, column: Column) -> Floats:
    """Return a column's times in minutes. Dates that cannot be read, such as weekdays, are each a day of their own."""
    if _is_duration(column):
        return read_minutes(table, column, most=1e9)
    if column.content in ("number", "other"):
        return np.where(column.blank, np.nan, 2.0 * _DAY_MIN * column.distinct[0])
    stamps = column.stamps()
    orders = [table.settings.date_order] if table.settings.date_order else ["dmy", "mdy"]
    days, exists = max(map(stamps.days, orders), key=lambda reading: reading[1].sum())
    minutes = stamps.clock_us / MINUTE_US - stamps.offset_min
    if column.content == "clock":
        return np.where(stamps.timed, minutes, np.nan)
    unread = ~exists & ~column.blank
    days = np.where(unread, -2 * column.distinct[0], days)
    return np.where(column.blank, np.nan, days * _DAY_MIN + minutes)


def split_reused_ids(table: Table, trucks: pd.DataFrame, starts: Starts) -> pd.DataFrame:
    """Refuse an id whose trucks set out hours apart. Where the user has named the time's column, make it two ids."""
    together = trucks[trucks["platoon"] != ""]
    if not starts.columns:
        _doubt_ids_that_return(table, together["platoon"])
        return trucks
    start_min = together.groupby("platoon")["start_min"].ffill().groupby(together["platoon"]).bfill()
    start_min = start_min.sort_values(kind="stable")
    ids = together["platoon"][start_min.index]
    outing = (start_min.groupby(ids).diff() > _APART_MIN).groupby(ids).cumsum() + 1
    reused = outing.groupby(ids).transform("max") > 1
    if not reused.any():
        return trucks
    named = {role: column.name for role, column in starts.columns.items()}
    if not (table.given("date") or table.given("time")):
        refuse(
            table,
            reused & (ids == ids[reused].iloc[0]),
            f"the trucks of platoon '{ids[reused].iloc[0]}' set out on different dates or hours apart, by "
            f"{' and '.join(map(repr, named.values()))}. Give each platoon an id of its own.",
            setting("If an id is used again for another platoon", named),
            setting("If each id is one platoon", {"date": "", "time": ""}),
        )
    renamed = ids[reused] + " (" + outing[reused].astype(str) + ")"
    refuse(table, renamed.isin(ids), "this id is used again, and its numbered form is taken. Give each its own.")
    table.reading.notes.append(f"Ids that are used again are numbered by time, as in '{renamed.iloc[0]}'.")
    return trucks.assign(platoon=renamed.reindex(trucks.index).fillna(trucks["platoon"]))


def _doubt_ids_that_return(table: Table, ids: pd.Series) -> None:
    """Doubt an id that comes again further down, in a file without times that lists its platoons one by one."""
    is_first = ids != ids.shift()
    returns = is_first & ids.duplicated()
    if returns.any() and is_first.cumsum().value_counts().min() > 1 and not table.is_settled("date"):
        table.doubt(
            f"an id comes again after other platoons in {table.numbers_of(flag_rows(table, returns))}, and its trucks "
            "were billed as one platoon. Give each its own id, or name a column in arrivals.columns.date.",
            setting("If each id is one platoon", {"date": ""}),
        )
