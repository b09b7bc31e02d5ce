"""Which day a date stands for, when day and month could swap."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ...clock import DAY_US, Flags, Ints
from ...reading import setting
from ..column import Column
from ..numbers import read_numbers
from ..table import Table
from ..vocabulary import PATTERNS, header_words, month_number, weekday_numbers
from .stamps import Stamps

EXCEL_DAY_OF_1970 = 25569
_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_WITHOUT_A_YEAR = re.compile(r"[0-3]?\d(\.[01]?\d\.|[-/][0-3]?\d|月[0-3]?\d日)")
_PACKED_DAY = re.compile(r"[0-3]\d\.(0[1-9]|1[0-2])|[0-3]?\d(0[1-9]|1[0-2])(20)?[0-3]\d|[01]?\d[0-3]\d(20)?[12]\d")


def may_hold_days(column: Column) -> bool:
    """Return whether a column's header speaks of days, or all its values could be dates of an unusual spelling."""
    values = set(column.sample)
    if column.content in ("clock", "date and clock") or not values:
        return False
    if column.content == "date" or all(map(_WITHOUT_A_YEAR.fullmatch, values)) or all(map(_names_a_day, values)):
        return True
    if 2 * len(values) > len(column.sample):  # A day stands for many rows, where an id or a measure does not.
        return False
    if any(map(PATTERNS["day"].search, header_words(column.name))):
        return all(re.search(r"\d", value) for value in values)
    if _holds_serial_days(column):
        return bool(np.ptp(column.sample_numbers) < 366)  # Gross weights lie further apart.
    return all(map(_PACKED_DAY.fullmatch, values))


def _holds_serial_days(column: Column) -> bool:
    """Return whether numbers are a spreadsheet's days of 2013 to 2036, which cannot be a packed day, month and year."""
    numbers = column.sample_numbers
    return bool(len(numbers) and ((numbers >= 41_300) & (numbers < 50_000)).all())


def _names_a_day(text: str) -> bool:
    """Return whether a text has a day's number beside a month's name or a year."""
    numbers, words = re.findall("[0-9]+", text), re.findall(r"[^\W\d_]{3,}", text)
    has_year = any(re.fullmatch(r"20\d\d", number) for number in numbers) and not re.fullmatch(r"\S*", text)
    return any(len(number) < 3 for number in numbers) and (has_year or any(map(month_number, words)))


def read_date_column(table: Table, column: Column, clock_us: Ints) -> tuple[Ints, bool]:
    """Return each row's day, and whether those are dates. Weekdays and numbered days count from the file's first."""
    column = _filled_down(table, column)
    if not column.time_format and column.content != "date":
        if (days := _counted_days(table, column, clock_us)) is not None:
            return days, False
        if _holds_serial_days(column):
            serials = read_numbers(table, column, least=1, most=1e6)
            table.note("serial-days", f"'{column.name}' was read as a spreadsheet's serial days.", column=column)
            return np.nan_to_num(serials).astype(np.int64) - EXCEL_DAY_OF_1970, True
        if column.content == "number" and any(len(text) > 5 for text in column.sample):
            column = column.respelled(_with_marks)
    stamps = column.stamps()
    if table.given("date") and not (column.time_format or stamps.dated.any()) and table.kept.any():
        text = f"'{column.name}' has no dates that can be read, so its values are days, in the order they come."
        table.warn("days-in-order", text, column=column)
        days = np.zeros(len(table.kept), np.int64)
        days[table.kept] = pd.factorize(column.texts[table.kept])[0]
        return days, False
    remedy = 'Give its arrivals.time_format, set arrivals.columns.date = "" if all rows are of one day'
    return read_days(table, column, stamps, clock_us, remedy), True


def _filled_down(table: Table, column: Column) -> Column:
    """Return the dates, each repeated in the empty cells below it if none is written twice, as in merged cells."""
    codes, blank = column.distinct[0], column.blank
    filled = np.zeros(len(blank), bool)
    if blank.any() and np.bincount(codes[~blank]).max(initial=0) == 1:
        above = np.maximum.accumulate(np.where(blank, -1, np.arange(len(blank))))
        if (filled := blank & (above >= 0) & table.kept).any():
            text = f"each date is written once, so {table.numbers_of(filled)} took the date above."
            table.warn("filled-down", text, rows=filled, column=column)
            column = replace(column, texts=np.where(filled, column.texts[above], column.texts))
    table.leave_out(blank & ~filled, "without a date")
    return column


def _with_marks(text: str) -> str:
    """Return 230314 and 14032023, also without a leading zero, as dates whose order is open."""
    if not re.fullmatch(r"\d{5,8}", text) or (len(text) == 8 and text[4:6] not in ("19", "20")):
        return text
    text = text.zfill(len(text) + len(text) % 2)
    return f"{text[:2]}-{text[2:4]}-{text[4:]}"


def _counted_days(table: Table, column: Column, clock_us: Ints) -> Ints | None:
    """Return weekdays or numbered days from 0: from Monday, unless the file goes through them from another."""
    codes, texts = column.distinct
    present = np.unique(codes[table.kept])
    names = [texts[code] for code in present]
    numbered = all(re.fullmatch("[0-9]{1,3}", name) for name in names) and not table.holding("month")
    numbers = list(map(int, names)) if numbered else weekday_numbers(names)
    if not numbers:
        return None
    days = np.zeros(len(texts), np.int64)
    days[present] = numbers
    days = days[codes]
    steps = np.diff(days[table.kept])
    if numbered and (steps < 0).any():
        return None
    steps = steps[steps != 0] % 7
    by_the_clock = 0 < np.count_nonzero(np.diff(clock_us[table.kept])) < len(steps) / 2  # All days for each hour.
    in_order = not (numbered or by_the_clock) and bool((steps <= 3).all())
    if in_order and steps.sum() >= 7 and not table.is_settled("date"):
        table.doubt(
            "several-weeks",
            f"the weekdays in '{column.name}' come round more than once, and were all taken for one week. "
            "Rows of several weeks need their dates.",
            setting("If they are of one week", {"date": column.name}),
            column=column,
        )
    first = days[table.kept][0] if in_order and steps.sum() < 7 else min(numbers)
    text = f"'{column.name}' has days in place of dates, and day 1 is '{names[numbers.index(first)]}'."
    table.note("counted-days", text, column=column)
    return days - first if numbered else (days - first) % 7


def read_days(table: Table, column: Column, stamps: Stamps, clock_us: Ints, remedy: str) -> Ints:
    """Return the days since 1970, in the order that was set, or else the only one that fits."""
    is_open = stamps.open.any()
    order = "dmy"
    if is_open:
        order = table.settings.date_order or _only_order(table, column, stamps, clock_us)
    days, exists = stamps.days(order)
    read_as = f", read {_ORDERS[order]} (arrivals.date_order)" if is_open else ""
    table.reject(~exists, column, f"is not a date or time that can be read{read_as}", remedy)
    if is_open:
        table.note("date-order", f"Dates were read {_ORDERS[order]}.", column=column)
    return np.where(exists, days, 0)


def _only_order(table: Table, column: Column, stamps: Stamps, clock_us: Ints) -> str:
    """Return the one order in which all dates exist, left out or not, or in which counts run on through midnight."""
    orders = ["dmy", "mdy", "ymd"] if stamps.may_start_with_year.any() else ["dmy", "mdy"]
    readings = {order: stamps.days(order) for order in orders}
    readable = np.logical_or.reduce([exists for _, exists in readings.values()])
    fitting = [order for order, (_, exists) in readings.items() if exists[readable].all()]

    if table.kind.name == "counts" and len(fitting) > 1:
        moments = {order: np.unique((readings[order][0] * DAY_US + clock_us)[readable]) for order in fitting}
        fitting = [order for order in fitting if np.diff(moments[order]).max(initial=0) < DAY_US / 4] or fitting

    def cell(rows: Flags) -> str:
        return f"'{column.texts[rows.argmax()]}' in row {table.row_numbers[rows.argmax()]}"

    place, remedy = f"{table.name}, column '{column.name}'", "Set arrivals.date_order."
    choices = [setting(f"For the {_ORDERS[order]}", date_order=order) for order in fitting or orders]
    if not fitting:
        misfits = [f"{cell(readable & ~exists)} cannot be {_ORDERS[order]}" for order, (_, exists) in readings.items()]
        raise table.error("date-order", f"{place}: {', and '.join(misfits)}. {remedy}", *choices, column=column)
    for other in fitting[1:]:
        if (differs := readable & (readings[other][0] != readings[fitting[0]][0])).any():
            text = f"{place}: dates such as {cell(differs)} can be read both ways. {remedy}"
            raise table.error("date-order", text, *choices, rows=differs, column=column)
    return fitting[0]
