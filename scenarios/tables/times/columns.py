"""Which columns hold the time and the date."""

import re

import numpy as np

from ...clock import MINUTE_US
from ...reading import Choice, setting
from ..column import Column
from ..table import Table
from ..vocabulary import ENDING_WORDS, HEADERS, HOUR_HEADERS, UNIT_OF_HEADER, has_word, is_about, plain, weekday_numbers
from .parts import date_from_parts, join, plain_times, split_time_choices, whole_time
from .stamps import CLOCK_CODES, DATE_CODES


def unit_of(table: Table, column: Column) -> str | None:
    """Return the unit of a column of bare numbers, from the setting, the header or the numbers."""
    name = plain(column.name)
    if stated := table.settings.time_unit or UNIT_OF_HEADER.get(name):
        return stated
    signs = {"hhmm": _is_hhmm(column), "hours": name in HOUR_HEADERS, "unix": _is_unix(column)}
    return next((unit for unit, shows in signs.items() if shows), None)


def choose_time_columns(table: Table, *, of_intervals: bool) -> tuple[Column, Column | None]:
    """Use and return the time's column, and the date's if it stands apart."""
    spelling = table.settings.time_format or ""
    if not spelling:
        plain_times(table)
    date = join(named, is_date=True) if (named := table.given("date")) else None
    parts = table.given("time") or [_find_time(table, date, of_intervals)]
    if re.search(DATE_CODES, spelling):
        apart = not re.search(CLOCK_CODES, spelling)
        if not date and table.settings.columns.date is None and (apart or len(parts) < len(spelling.split())):
            whole = " " in "".join(parts[0].sample[:1]) and not apart
            date = None if whole else next((c for c in table.matching(HEADERS["date"]) if c not in parts), None)
        if not (date and apart):
            return table.use(join([date, *parts] if date else parts, spelling), "time"), None
        date, spelling = join(named or [date], spelling), ""
    time = join(parts, spelling)
    if len(parts) == 1 and not spelling:
        time = whole_time(table, time, time.content == "number" and unit_of(table, time) == "hours")

    if time.content == "date" and not of_intervals and not time.stamps().timed.any():
        raise table.ask(
            f"{table.name}: '{time.name}' holds dates without clock times, and a log needs both.",
            f"Name the clock times with arrivals.columns.time, or set arrivals.kind = counts. {table.contents()}",
            [*_number_choices(table.columns, beside_a_date=True), setting("If the rows count days", kind="counts")],
        )
    table.use(time, "time")
    needs_date = time.content == "clock" or (time.content == "number" and unit_of(table, time) in ("hours", "hhmm"))
    if not date and table.settings.columns.date is None and needs_date:
        date = _find_date(table)
    return time, date and table.use(date, "date")


def gives_ends(column: Column, starts: Column) -> bool:
    """Return whether a column's clock times follow another's, and each is a later row's start or just before one."""
    if not (column.has_clock_times and starts.has_clock_times):
        return False
    begin, end = (c.stamps(c.texts[:2000]).clock_us // MINUTE_US % 1440 for c in (starts, column))
    ends = np.unique(end)
    unmatched = np.count_nonzero(~np.isin(ends, begin) & ~np.isin((ends + 1) % 1440, begin))
    return bool(0 < np.median((end - begin) % 1440) < 720 and unmatched <= max(1, len(ends) / 10) < len(ends))


def _find_time(table: Table, date: Column | None, of_intervals: bool) -> Column:
    """Return the time's column: the first that any of a list of ever weaker signs points to."""
    others = [column for column in table.columns if column is not date]
    by_name = [column for column in table.matching(HEADERS["time"] + HEADERS["date"]) if column is not date]
    alike = [column for column in others if is_about(column.name, "time")]
    if sum(column.has_clock_times for column in others) > 1:
        alike = [column for column in alike if not has_word(column.name, ENDING_WORDS)]
    numbered = [column for column in table.matching(HEADERS["time"]) if column.content == "number"]
    bare = [column for column in numbered if plain(column.name) not in HEADERS["count"]]
    hours, parts = table.matching(HOUR_HEADERS), date_from_parts(table)
    found = (
        [column for column in by_name if column.has_clock_times or (column in numbered and _has_a_unit(table, column))]
        or [column for column in hours if column.content == "clock"]
        or [column for column in alike if column.has_clock_times]
        or [column for column in alike if _is_hhmm(column) or (column in bare and _fits_hhmm(column))]
        or [column for column in others if column.has_clock_times]
        or [column for column in hours if column.content == "number"]
        or [column for column in alike if _is_unix(column)]
        or bare
        or [column for column in by_name if column.content == "date"]
        or ([parts] if parts and not split_time_choices(table) else [])
        or table.matching(HEADERS["time"])
        or [c for c in by_name or alike if c.sample and (table.settings.time_format or ":" in c.sample[0])]
    )
    if len(found) == 2 and of_intervals:
        found = [column for column, other in (found, found[::-1]) if not gives_ends(column, other)] or found
        alike += found
    if len(found) > 1:
        raise table.torn_between(found, "time")
    if not found:
        dated = [column for column in others if column.content == "date"]
        choices = split_time_choices(table) or [
            *_number_choices(others, beside_a_date=bool(dated)),
            *(setting(f"For '{column.name}'", {"time": column.name}) for column in dated),
        ]
        raise table.lacks("time", choices, " If it is split, list its columns there, and set arrivals.time_format.")
    if found[0] not in [*by_name, *alike, *hours, parts]:
        _own_up_to_a_guess(table, found[0], "time")
    return found[0]


def _find_date(table: Table) -> Column | None:
    others = table.unused()
    named = [column for column in table.matching(HEADERS["date"]) if column in others and column.sample]
    alike = [column for column in others if is_about(column.name, "date")]
    by_name = table.matching(HEADERS["time"] + HEADERS["date"])
    dates = [column for column in others if column.content == "date"]
    dates = [column for column in dates if column in by_name] or dates
    if len(dates) > 1:
        raise table.torn_between(dates, "date")
    if dates and dates[0] not in by_name + alike:
        _own_up_to_a_guess(table, dates[0], "date")
    weekdays = [column for column in others if len(set(weekday_numbers(column.sample))) > 1]
    # A column named as the date is read even if its spelling is unknown, or all days would merge in silence.
    unread = sorted(named or [c for c in alike if c.content == "number"], key=lambda column: column in weekdays)
    return next(filter(None, [*dates, date_from_parts(table), *unread, *weekdays]), None)


def _number_choices(columns: list[Column], *, beside_a_date: bool) -> list[Choice]:
    units = {column.name: "hours" for column in columns if beside_a_date and _is_hours(column)}
    units |= {column.name: "hhmm" for column in columns if _is_hhmm(column)}
    return [setting(f"For '{name}'", {"time": name}, time_unit=unit) for name, unit in units.items()]


def _has_a_unit(table: Table, column: Column) -> bool:
    return bool(table.settings.time_unit or plain(column.name) in UNIT_OF_HEADER)


def _fits_hhmm(column: Column) -> bool:
    numbers = column.sample_numbers
    valid = (numbers % 1 == 0) & (numbers >= 0) & (numbers <= 2400) & (numbers % 100 < 60)
    return bool(len(numbers) and valid.all() and numbers.max() >= 100)


def _is_hhmm(column: Column) -> bool:
    """Return whether numbers are clock times. Others would hardly skip 60 to 99, or be written as 0605."""
    if not _fits_hhmm(column):
        return False
    numbers = np.unique(column.sample_numbers)
    padded = any(re.fullmatch(r"0\d\d\d", text) for text in column.sample)
    return "hhmm" in plain(column.name) or bool(np.ptp(numbers) >= 100 and len(numbers) >= (2 if padded else 12))


def _is_unix(column: Column) -> bool:
    """Return whether numbers are seconds or milliseconds of 2001 to 2030, and no packed dates as 1403140605 is."""
    numbers = column.sample_numbers
    no_clock = (numbers % 100 >= 60) | (numbers // 100 % 100 > 24) | (numbers > 1e12)
    return bool(no_clock.any()) and any(((numbers > unit) & (numbers < 1.9 * unit)).all() for unit in (1e9, 1e12))


def _is_hours(column: Column) -> bool:
    numbers = column.sample_numbers
    return bool(len(numbers) > 2 and numbers.max() <= 24 and np.median(np.diff(numbers)) in (0, 1) and np.ptp(numbers))


def _own_up_to_a_guess(table: Table, column: Column, role: str) -> None:
    table.warn(
        f"'{column.name}' was taken for the {role} of arrival, as the only column that holds {role}s. "
        f"{setting('To confirm that', {role: column.name})}"
    )
