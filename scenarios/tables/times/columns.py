"""Which columns hold the time and the date, whole or in parts."""

import re

import numpy as np

from ...clock import MINUTE_US
from ...reading import Choice, setting
from ..fields import Sign
from ..fits import Fit, is_hhmm, time_unit_of
from ..table import Column, Table
from ..vocabulary import WORDS, has_word
from .parts import date_from_parts, join, plain_times, split_time_choices, whole_time
from .stamps import CLOCK_CODES, DATE_CODES


def choose_time_columns(table: Table, *, of_intervals: bool) -> tuple[Column, Column | None]:
    """Use and return the time's column, and the date's if it stands apart."""
    spelling = table.settings.time_format or ""
    if not spelling:
        plain_times(table)
    parts = table.given("time") or [_find_time(table, of_intervals)]
    dates = table.given("date")
    date = join(dates, is_date=True) if dates else None
    if re.search(DATE_CODES, spelling):
        has_clock = bool(re.search(CLOCK_CODES, spelling))
        if not has_clock or (len(parts) < len(spelling.split()) and " " not in "".join(parts[0].sample[:1])):
            dates = dates or [column for column in table.candidates("date") if column not in parts][:1]
        if has_clock or not dates:
            return table.use(join([date, *parts] if date else dates + parts, spelling), "time"), None
        date, spelling = join(dates, spelling), ""
    time = join(parts, spelling)
    if len(parts) == 1 and not spelling:
        time = whole_time(table, time)
    if time.content == "date" and not of_intervals and not time.stamps().timed.any():
        raise table.error(
            "no-clock-times",
            f"'{time.name}' holds dates without clock times, and a log needs both. "
            f"Name the clock times with arrivals.columns.time, or set arrivals.kind = counts. {table.contents()}",
            *_number_choices(table.columns, beside_a_date=True),
            setting("If the rows count days", kind="counts"),
            column=time,
        )
    table.use(time, "time")
    is_number_of_a_day = time.content == "number" and time_unit_of(time, table.settings) in ("hours", "hhmm")
    if not (date or table.is_settled("date")) and (time.content == "clock" or is_number_of_a_day):
        date = _find_date(table, time)
    return time, date and table.use(date, "date")


def gives_ends(column: Column, starts: Column) -> bool:
    """Return whether a column's clock times follow another's, and each is a later row's start or just before one."""
    if not (column.has_clock_times and starts.has_clock_times):
        return False
    begin, end = (c.stamps(c.texts[:2000]).clock_us // MINUTE_US % 1440 for c in (starts, column))
    ends = np.unique(end)
    unmatched = np.count_nonzero(~np.isin(ends, begin) & ~np.isin((ends + 1) % 1440, begin))
    return bool(0 < np.median((end - begin) % 1440) < 720 and unmatched <= max(1, len(ends) / 10) < len(ends))


def _find_time(table: Table, of_intervals: bool) -> Column:
    """Return the column of times. Where none is likely, hours will do, or else whole days."""
    found, _, fit = table.match("time")
    found = _prefer_starts(table, found)
    if fit < Fit.LIKELY and table.candidates("hour"):
        return _only(table, table.candidates("hour"))
    if fit == Fit.NO and not any(column.content == "number" for column in found) and (days := _whole_days(table)):
        return _only(table, days)
    if of_intervals and len(found) == 2:
        starts = [column for column, other in (found, found[::-1]) if not gives_ends(column, other)]
        if len(starts) == 1:
            return starts[0]
    if found:
        return table.choose("time", found)
    dated = [column for column in table.columns if column.content == "date"]
    choices = split_time_choices(table) or _number_choices(table.columns, bool(dated)) + table.offers("time", dated)
    raise table.lacks("time", choices, " If it is split, list its columns there, and set arrivals.time_format.")


def _prefer_starts(table: Table, found: list[Column]) -> list[Column]:
    """Pass over a column such as `End time` for other clock times. If their headers tell nothing, all are rivals."""
    starts = [column for column in found if not has_word(column.name, WORDS["ending"])]
    others = [column for column in table.columns if column.has_clock_times and column not in found]
    if starts or not found or not others:
        return starts or found
    return [column for column in others if table.sign(column, "time") >= Sign.HINT] or [*others, *found]


def _only(table: Table, found: list[Column]) -> Column:
    if len(found) > 1:
        raise table.torn_between(found, "time")
    return found[0]


def _whole_days(table: Table) -> list[Column]:
    """Return the columns that are headed as the date, and may be all that the file says of the time."""
    found, sign, fit = table.match("date")
    if table.is_settled("date") or sign < Sign.ALIKE:
        found = []
    if found and fit == Fit.SURE:
        return found
    if (parts := date_from_parts(table)) and not split_time_choices(table):
        return [parts]
    return [column for column in found if table.settings.time_format or ":" in column.sample[0]]


def _find_date(table: Table, time: Column) -> Column | None:
    """Return the column of dates, or else of their parts, or else of weekdays.

    One that is headed as the date is read even if its spelling is unknown, or all days would merge in silence.
    """
    found, _, fit = table.match("date")
    found = [column for column in found if column.sample]
    if fit < Fit.SURE and (parts := date_from_parts(table)):
        return parts
    if found and found[0].has_clock_times and not table.is_settled("time"):
        raise table.torn_between([time, found[0]], "time")
    if fit == Fit.SURE:
        return table.choose("date", found)
    weekdays = table.candidates("weekday")
    return next(iter([column for column in found if column not in weekdays] + weekdays), None)


def _number_choices(columns: list[Column], beside_a_date: bool) -> list[Choice]:
    units = {column.name: "hours" for column in columns if beside_a_date and _runs_through_hours(column)}
    units |= {column.name: "hhmm" for column in columns if is_hhmm(column)}
    return [setting(f"For '{name}'", {"time": name}, time_unit=unit) for name, unit in units.items()]


def _runs_through_hours(column: Column) -> bool:
    numbers = column.sample_numbers
    return bool(len(numbers) > 2 and numbers.max() <= 24 and np.median(np.diff(numbers)) in (0, 1) and np.ptp(numbers))
