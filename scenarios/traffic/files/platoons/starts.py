"""When the trucks set out, which tells apart the platoons that share an id."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ....clock import MINUTE_US, Floats
from ....reading import setting
from ....tables.table import Column, Table
from ....tables.units import DURATIONS, read_minutes, unit_in
from .rows import refuse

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
    clocks = [column for column in table.candidates("time") if column.has_clock_times or _is_duration(column)]
    if not table.is_settled("time"):
        clocks += [column for column in table.unused() if column.content == "date and clock"]
    if clocks:
        columns["time"] = table.use(clocks[0], "time")
    dates = [column for column in table.candidates("date") if column.sample and column not in clocks[:1]]
    if not table.is_settled("date"):
        dates += [column for column in table.unused() if column.content == "date"]
    if clocks and clocks[0].content == "date and clock":
        table.expect(column.name for column in table.candidates("date"))
    elif dates:
        columns = {"date": table.use(dates[0], "date"), **columns}
    if not columns:
        return Starts({}, {"start_min": np.full(len(table.kept), np.nan)})
    start_min = np.sum([_minutes_in(table, column) for column in columns.values()], axis=0)
    if "date" not in columns and _is_duration(columns["time"]):
        return Starts(columns, {"start_min": start_min, "time_min": start_min})
    words = map(" ".join, zip(*(column.texts for column in columns.values()), strict=True))
    return Starts(columns, {"start_min": start_min, "time": np.array(list(map(str.strip, words)), object)})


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
    start_min = together.groupby("platoon")["start_min"].ffill().groupby(together["platoon"]).bfill()
    start_min = start_min.sort_values(kind="stable")
    ids = together["platoon"][start_min.index]
    outing = (start_min.groupby(ids).diff() > _APART_MIN).groupby(ids).cumsum() + 1
    reused = outing.groupby(ids).transform("max") > 1
    if not reused.any():
        return trucks
    named = {role: column.name for role, column in starts.columns.items()}
    if not any(map(table.is_settled, named)):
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
