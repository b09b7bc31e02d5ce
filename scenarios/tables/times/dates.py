"""Which day a date stands for, when day and month could swap."""

import re
from dataclasses import replace

import numpy as np

from ...clock import DAY_US, Flags, Ints
from ...reading import setting
from ..column import Column
from ..table import Table
from ..vocabulary import PART_HEADERS, weekday_numbers
from .stamps import Stamps

_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def read_date_column(table: Table, column: Column, clock_us: Ints) -> tuple[Ints, bool]:
    """Return each row's day, and whether those are dates. Weekdays and numbered days count from the file's first."""
    column = _filled_down(table, column)
    if not column.time_format and column.content != "date":
        if (days := _counted_days(table, column, clock_us)) is not None:
            return days, False
        if column.content == "number" and any(len(text) > 5 for text in column.sample):
            column = column.respelled(_with_marks)
    stamps = column.stamps()
    remedy = 'Give its arrivals.time_format, set arrivals.columns.date = "" if all rows are of one day'
    return read_days(table, column, stamps, clock_us, remedy), True


def _filled_down(table: Table, column: Column) -> Column:
    """Return the dates, each repeated in the empty cells below it if none is written twice, as in merged cells."""
    codes, blank = column.distinct[0], column.blank
    filled = np.zeros(len(blank), bool)
    if blank.any() and np.bincount(codes[~blank]).max(initial=0) == 1:
        above = np.maximum.accumulate(np.where(blank, -1, np.arange(len(blank))))
        if (filled := blank & (above >= 0) & table.kept).any():
            table.warn(f"each date is written once, so {table.numbers_of(filled)} took the date above.")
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
    numbered = all(re.fullmatch("[0-9]{1,3}", name) for name in names) and not table.matching(PART_HEADERS["month"])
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
            f"the weekdays in '{column.name}' come round more than once, and were all taken for one week. "
            "Rows of several weeks need their dates.",
            setting("If they are of one week", {"date": column.name}),
        )
    first = days[table.kept][0] if in_order and steps.sum() < 7 else min(numbers)
    table.reading.notes.append(
        f"'{column.name}' has days in place of dates, and day 1 is '{names[numbers.index(first)]}'."
    )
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
        table.reading.notes.append(f"Dates were read {_ORDERS[order]}.")
    return np.where(exists, days, 0)


def _only_order(table: Table, column: Column, stamps: Stamps, clock_us: Ints) -> str:
    """Return the one order in which all dates exist, left out or not, or in which counts run on through midnight."""
    orders = ["dmy", "mdy", "ymd"] if stamps.may_start_with_year.any() else ["dmy", "mdy"]
    readings = {order: stamps.days(order) for order in orders}
    readable = np.logical_or.reduce([exists for _, exists in readings.values()])
    fitting = [order for order, (_, exists) in readings.items() if exists[readable].all()]

    if table.settings.kind == "counts" and len(fitting) > 1:
        moments = {order: np.unique((readings[order][0] * DAY_US + clock_us)[readable]) for order in fitting}
        fitting = [order for order in fitting if np.diff(moments[order]).max(initial=0) < DAY_US / 4] or fitting

    def cell(rows: Flags) -> str:
        return f"'{column.texts[rows.argmax()]}' in row {table.row_numbers[rows.argmax()]}"

    remedy = "Set arrivals.date_order."
    choices = [setting(f"For the {_ORDERS[order]}", date_order=order) for order in fitting or orders]
    if not fitting:
        misfits = [f"{cell(readable & ~exists)} cannot be {_ORDERS[order]}" for order, (_, exists) in readings.items()]
        raise table.ask(f"{table.name}, column '{column.name}': {', and '.join(misfits)}.", remedy, choices)
    for other in fitting[1:]:
        if (differs := readable & (readings[other][0] != readings[fitting[0]][0])).any():
            problem = f"{table.name}, column '{column.name}': dates such as {cell(differs)} can be read both ways."
            raise table.ask(problem, remedy, choices)
    return fitting[0]
