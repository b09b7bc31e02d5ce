"""Which day a date stands for, when day and month could swap."""

import numpy as np

from ..clock import Flags, Ints
from ..errors import ScenarioError
from .stamps import Stamps, read_stamps
from .table import Column, Table

_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def read_date_column(table: Table, column: Column) -> Ints:
    """Each row's day. If no date is written twice, as under merged cells, each holds for the empty cells below it."""
    stamps = read_stamps(column.texts)
    written = column.texts[~stamps.blank]
    above = np.maximum.accumulate(np.where(stamps.blank, -1, np.arange(len(stamps.blank))))
    filled = stamps.blank & (above >= 0) & table.kept
    if filled.any() and len(set(written)) == len(written):
        table.reading.warnings.append(
            f"{table.name}: each date is written once, so {table.numbers_of(filled)} took the date above."
        )
        column = Column(column.name, np.where(filled, column.texts[above], column.texts))
        stamps = read_stamps(column.texts)
    table.leave_out(stamps.blank, "without a date")
    return read_days(
        table, column, stamps, 'Write dates there, set arrivals.columns.date = "" if all rows are of one day'
    )


def read_days(table: Table, column: Column, stamps: Stamps, remedy: str) -> Ints:
    """Days since 1970, in the order that was set, or else the only one that fits."""
    is_open = stamps.open.any()
    order = (table.settings.date_order or _only_order(table, column, stamps)) if is_open else "dmy"
    days, exists = stamps.days(order)
    read_as = f", read {_ORDERS[order]} (arrivals.date_order)" if is_open else ""
    table.reject(~exists, column, f"is not a date or time that can be read{read_as}", remedy)
    if is_open:
        table.reading.notes.append(f"Dates were read {_ORDERS[order]}.")
    return np.where(exists, days, 0)


def _only_order(table: Table, column: Column, stamps: Stamps) -> str:
    """The one order in which all the file's dates exist, the rows that are left out included."""
    orders = ["dmy", "mdy", "ymd"] if stamps.may_start_with_year.any() else ["dmy", "mdy"]
    readings = {order: stamps.days(order) for order in orders}
    readable = np.logical_or.reduce([exists for _, exists in readings.values()])
    fitting = [order for order, (_, exists) in readings.items() if exists[readable].all()]

    def cell(rows: Flags) -> str:
        return f"'{column.texts[rows.argmax()]}' in row {table.row_numbers[rows.argmax()]}"

    remedy = f"Set arrivals.date_order to {' or '.join(f'{order} ({_ORDERS[order]})' for order in fitting or orders)}."
    if not fitting:
        misfits = [f"{cell(readable & ~exists)} cannot be {_ORDERS[order]}" for order, (_, exists) in readings.items()]
        raise ScenarioError(f"{table.name}, column '{column.name}': {', and '.join(misfits)}. {remedy}")
    for other in fitting[1:]:
        if (differs := readable & (readings[other][0] != readings[fitting[0]][0])).any():
            raise ScenarioError(
                f"{table.name}, column '{column.name}': dates such as {cell(differs)} can be read both ways. {remedy}"
            )
    return fitting[0]
