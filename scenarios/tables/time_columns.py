"""Which columns hold the time and the date."""

from collections import Counter
from functools import cache
from itertools import islice
from typing import Literal

import numpy as np

from ..errors import ScenarioError
from .numbers import is_number
from .stamps import read_stamps
from .table import Column, Table
from .vocabulary import HEADERS, HOUR_HEADERS, MINUTE_HEADERS, NO_VALUE, UNIT_OF_HEADER, plain

Content = Literal["date", "clock", "date and clock", "number", "other"]
_HALVES = ({"am"}, {"pm"}, {"am", "pm"})
LAST_EPOCH_YEAR = 1904
"""Spreadsheets show a clock time alone as a moment of 1899, 1900 or 1904."""


def content_of(column: Column) -> Content:
    """What most of a column's first cells are."""
    filled = (cell.strip() for cell in column.cells if cell.strip().casefold() not in NO_VALUE)
    sample = np.array(list(islice(filled, 300)), object)
    stamps = read_stamps(sample)
    dated = stamps.dated & (stamps.open | stamps.days("dmy")[1]) & (stamps.year > LAST_EPOCH_YEAR)
    dated &= stamps.year < 2200
    with_date: Content = "date and clock" if stamps.clock_us[dated].any() else "date"
    contents: list[Content] = [
        with_date if has_date else "number" if is_number(text) else "clock" if has_clock else "other"
        for text, has_date, has_clock in zip(sample, dated, stamps.timed, strict=True)
    ]
    return Counter(contents).most_common(1)[0][0] if contents else "other"


def unit_of(table: Table, column: Column) -> str | None:
    """The unit of a column of bare numbers, from the setting or the header."""
    name = plain(column.name)
    return table.settings.time_unit or ("hours" if name in HOUR_HEADERS else UNIT_OF_HEADER.get(name))


def choose_time_columns(table: Table, *, dates_suffice: bool) -> tuple[Column, Column | None]:
    """The time's column, and the date's if it stands apart. Known names come first, then what the cells look like."""
    settings = table.settings.columns
    content = cache(content_of)
    date = table.named(settings.date, "arrivals.columns.date") if settings.date else None
    others = [column for column in table.columns if column is not date]
    by_name = [column for column in table.matching(HEADERS["time"] + HEADERS["date"]) if column is not date]

    def holding(columns: list[Column], *contents: Content) -> list[Column]:
        return [column for column in columns if content(column) in contents]

    if settings.time:
        time = table.named(settings.time, "arrivals.columns.time")
    else:
        numbered = holding(table.matching(HEADERS["time"]), "number")
        found = (
            holding(by_name, "clock", "date and clock") + [column for column in numbered if unit_of(table, column)]
            or holding(table.matching(HOUR_HEADERS), "clock")
            or holding(others, "clock", "date and clock")
            or holding(table.matching(HOUR_HEADERS), "number")
            or [column for column in numbered if plain(column.name) not in HEADERS["count"]]
            or holding(by_name, "date")
            or table.matching(HEADERS["time"])
        )
        if len(found) != 1:
            raise table.torn_between(found, "time") if found else table.lacks("time")
        time = found[0]
        if time not in by_name and plain(time.name) not in HOUR_HEADERS:
            _own_up_to_a_guess(table, time, "time")

    if content(time) == "date" and not dates_suffice and not read_stamps(time.texts).timed.any():
        raise ScenarioError(
            f"{table.name}: '{time.name}' holds dates without clock times, and a log needs both. "
            f"Name the clock times with arrivals.columns.time. {table.contents()}"
        )
    if settings.date is None and (content(time) == "clock" or unit_of(table, time) in ("hours", "hhmm")):
        dates = holding(by_name, "date") or holding(others, "date")
        if len(dates) > 1:
            raise table.torn_between(dates, "date")
        # A column named as the date is read even if its spelling is unknown, or all days would merge in silence.
        unread = [column for column in table.matching(HEADERS["date"]) if column is not time and any(column.texts)]
        date = next(iter(dates or unread), None)
        if date and date not in by_name:
            _own_up_to_a_guess(table, date, "date")
    _refuse_a_split_time(table, time)
    return table.use(time, "time"), date and table.use(date, "date")


def _own_up_to_a_guess(table: Table, column: Column, role: str) -> None:
    table.reading.warnings.append(
        f"{table.name}: '{column.name}' was taken for the {role} of arrival, as the only column that holds {role}s. "
        f"Set arrivals.columns.{role} to confirm or change that."
    )


def _refuse_a_split_time(table: Table, time: Column) -> None:
    rest = table.matching(MINUTE_HEADERS) if unit_of(table, time) == "hours" else []
    if not any("m" in cell.lower() for cell in time.cells[:300]):
        rest += [column for column in table.columns if {plain(cell) for cell in column.cells[:50]} - {""} in _HALVES]
    if rest:
        raise ScenarioError(
            f"{table.name}: the time is split over '{time.name}' and '{rest[0].name}'. Join them in one column, as "
            "18:10."
        )
