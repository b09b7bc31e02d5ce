"""A date or a time that is split over columns, or that `arrivals.time_format` spells out."""

import re
from itertools import takewhile

import numpy as np

from ...reading import Choice, setting
from ..column import Column
from ..fields import Sign
from ..fits import time_unit_of
from ..spread import start_of_hour
from ..table import Table
from ..vocabulary import NO_VALUE, weekday_numbers

_HOURS = re.compile(r"\d\d?(\D{0,4}[-–~] ?\d\d?\D{0,4}| ?(h|uhr|時台?|时|시))", re.IGNORECASE)
_PACKED_RANGE = re.compile(r"(\d\d)(\d\d) ?[-–] ?(\d\d)(\d\d)")
_DOTTED = re.compile(r"([01]?\d|2[0-3])\.([0-5]\d)\.[0-5]\d")
_DIGITS = {"%Y": 4, "%j": 3} | dict.fromkeys(["%y", "%m", "%d", "%H", "%I", "%M", "%S"], 2)
_RANGES = {"%Y": (1970, 2100), "%m": (1, 12), "%d": (1, 31), "%H": (0, 24), "%M": (0, 59), "%S": (0, 59)}


def join(parts: list[Column], time_format: str | None = None, *, is_date: bool = False) -> Column:
    """Return one column of several. Without a format, numbers are a date's parts, then hour, minute and second."""
    if len(parts) == 1 and not time_format:
        return parts[0]
    spelled, marks = list(map(_bare, parts)), [" "] * len(parts)
    if not time_format:
        numeric = [part.content == "number" for part in parts]
        marks = [":" if numeric[n - 1] and numeric[n] else " " for n in range(len(parts))]
        if len(parts) > 2 and (is_date or is_year(parts[0]) or is_year(parts[2])):
            marks = [" ", "-", "-", " ", *marks[4:]][: len(parts)]
        if numeric[-1] and marks[-1] == " ":
            spelled[-1] = spelled[-1].respelled(_as_clock)
    elif len(fields := time_format.split()) == len(parts):
        spelled = list(map(_padded, spelled, fields))
    cells = spelled[0].texts
    for mark, part in zip(marks[1:], spelled[1:], strict=False):
        cells = cells + mark + part.texts
    cells = np.where(np.logical_and.reduce([part.texts == "" for part in spelled]), "", cells)
    return Column(" + ".join(part.name for part in parts), cells, tuple(parts), time_format)


def date_from_parts(table: Table) -> Column | None:
    """Return the date of the columns named year, month and day, or year and day of the year."""
    year, month, day, day_of_year = (_part(table, name) for name in ("year", "month", "day", "day_of_year"))
    if year and not is_year(year):
        year = year.respelled(lambda text: f"20{text:0>2}" if len(text) in (1, 2) else text)
    if year and month and day:
        return join([year, month, day])
    return join([year, day_of_year], "%Y %j") if year and day_of_year else None


def whole_time(table: Table, time: Column) -> Column:
    """Return the time with the minutes, seconds and AM or PM that stand apart from it."""
    parts = [time]
    in_hours = time.content == "number" and time_unit_of(time, table.settings) == "hours"
    if in_hours and (minute := _part(table, "minute")):
        parts += filter(None, [minute, _part(table, "second")])
    if not any("m" in text.lower() for text in time.sample):
        parts += table.candidates("half_of_day")[:1]
    return join(parts)


def plain_times(table: Table) -> None:
    """Respell the hours `6-7` and `6h` as clock times, and make two columns of `Mon 06:00`."""
    named = [c for c in table.columns if Sign.USUAL in (table.sign(c, "time"), table.sign(c, "hour"))]
    dates = [column for column in table.columns if column.content == "date"]
    for column in [column for column in dates if len(dates) > 1 and table.sign(column, "time") >= Sign.ALIKE]:
        clocks = list(map(_DOTTED.fullmatch, column.sample))
        if all(clocks) and any(clock and clock[2] > "31" for clock in clocks):  # 06.45.10 is no date.
            table.replace(column, column.respelled(lambda text: text.replace(".", ":")))
    for column in [column for column in table.columns if column.content == "other" and column.sample]:
        if all(map(_HOURS.fullmatch, column.sample)) and (column in named or _is_the_only_clock(table, column)):
            table.replace(column, column.respelled(_hour_range))
        elif column in named and all(map(_PACKED_RANGE.fullmatch, column.sample)):
            table.replace(column, column.respelled(lambda text: _PACKED_RANGE.sub(r"\1:\2 - \3:\4", text)))
        elif all(re.fullmatch(r"\w+\.?,? \d\d?:\d\d.{0,9}", text) for text in column.sample) and weekday_numbers(
            [text.split()[0] for text in column.sample]
        ):
            days = Column("weekday", column.each(lambda text: text.partition(" ")[0], object), (column,))
            table.replace(column, column.respelled(lambda text: text.partition(" ")[2]), days)


def split_time_choices(table: Table) -> list[Choice]:
    """Offer neighbouring columns that have the ranges of a year, a month, a day and so on."""
    for first in range(len(table.columns)):
        fitting = list(takewhile(lambda pair: _within(*pair), zip(table.columns[first:], _RANGES, strict=False)))
        if len(fitting) > 3:
            names = [column.name for column, _ in fitting]
            return [
                setting(f"If these are the year, month, day and so on to the {last}", {"time": names[:count]})
                for count, last in ((6, "second"), (5, "minute"), (4, "hour"))
                if count <= len(names)
            ]
    return []


def is_year(column: Column) -> bool:
    return _within(column, "%Y")


def _is_the_only_clock(table: Table, column: Column) -> bool:
    """Return whether a column alone goes through the hours of a day, which bands of length or speed do not."""
    starts = set(map(start_of_hour, column.sample))
    return len(starts) >= 12 and starts <= set(range(0, 1441, 60)) and not any(c.has_clock_times for c in table.columns)


def _part(table: Table, name: str) -> Column | None:
    return next(iter(table.candidates(name)), None)


def _within(column: Column, field: str) -> bool:
    numbers, (low, high) = column.sample_numbers, _RANGES[field]
    return bool(len(numbers) and ((numbers >= low) & (numbers <= high) & (numbers % 1 == 0)).all())


def _bare(part: Column) -> Column:
    """Return a column without the .0 that a column of whole numbers gets for having a gap."""
    if part.content != "number":
        return part
    return part.respelled(lambda text: "" if text.casefold() in NO_VALUE else re.sub(r"[.,]0$", "", text))


def _padded(column: Column, field: str) -> Column:
    """Return a column with the zero of 0122 that a spreadsheet drops, or %H%M would read it as 12:02."""
    codes = re.findall("%.|.", field)
    if len(codes) == 1 or not set(codes) <= set(_DIGITS):
        return column
    return column.respelled(lambda text: text.zfill(sum(map(_DIGITS.__getitem__, codes))) if text.isdigit() else text)


def _as_clock(digits: str) -> str:
    """Return 6, 605 or 60510 as a clock time."""
    if not digits.isdigit():
        return digits
    return ":".join(re.findall("..", digits.zfill(len(digits) + len(digits) % 2).ljust(4, "0")))


def _hour_range(text: str) -> str:
    start, hours = start_of_hour(text), re.findall(r"\d+", text)
    if start is None or len(hours) != 2:
        return f"{hours[0]}:00" if _HOURS.fullmatch(text) and len(hours) == 1 else text
    length = (int(hours[1]) - int(hours[0])) % (12 if "m" in text.lower() else 24) or 24
    return f"{start // 60}:00 - {(start // 60 + length) % 24}:00"
