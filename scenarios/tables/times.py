"""When each row of a table happened."""

from dataclasses import dataclass

import numpy as np

from ..clock import DAY_US, MINUTE_US, Clock, Flags, Floats, Ints
from ..errors import ScenarioError
from ..period import inside_period
from ..reading import counted
from .numbers import read_numbers
from .stamps import Stamps, read_stamps
from .table import Column, Table
from .time_columns import LAST_EPOCH_YEAR, choose_time_columns, content_of, unit_of

_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_UNIT_US = {"seconds": 10**6, "minutes": MINUTE_US, "hours": 60 * MINUTE_US, "unix": 10**6, "excel": DAY_US}
_EXCEL_DAY_OF_1970 = 25569


@dataclass
class Times:
    """Each row's clock time in microseconds: from 1970 if `dated`, and with its UTC offset if the file gives one."""

    local_us: Ints
    dated: bool
    offset_min: Ints | None = None
    exact_min: Floats | None = None

    def on_run_clock(self, rows: Flags) -> tuple[Floats, Clock | None]:
        """These rows' minutes from the midnight before the first of them."""
        local = self.local_us[rows]
        if not self.dated or not len(local):
            return (local / MINUTE_US if self.exact_min is None else self.exact_min[rows]), None
        offsets = np.zeros_like(local) if self.offset_min is None else self.offset_min[rows]
        instants = local - offsets * MINUTE_US
        first = instants.argmin()
        zero = int(instants[first] - local[first] % DAY_US)
        minutes = (instants - zero) / MINUTE_US
        if self.offset_min is None:
            return minutes, Clock(zero)
        order = np.argsort(minutes, kind="stable")
        changes = order[np.flatnonzero(np.diff(offsets[order], prepend=10**6))]
        return minutes, Clock(zero, tuple(minutes[changes].tolist()), tuple(offsets[changes].tolist()))


def read_times(table: Table, *, dates_suffice: bool = False) -> Times:
    """Read the times, leave out the rows that have none or lie outside the period, and point out strays."""
    time, date = choose_time_columns(table, dates_suffice=dates_suffice)
    times = _from_numbers(table, time) if content_of(time) == "number" else _from_stamps(table, time, date is None)
    if date is not None:
        stamps = read_stamps(date.texts)
        table.leave_out(stamps.blank, "without a date")
        remedy = 'Correct it, set arrivals.columns.date = "" if all rows are of one day'
        times = Times(_days(table, date, stamps, remedy) * DAY_US + times.local_us, True, times.offset_min)
    inside = inside_period(table.settings, times.local_us, times.offset_min, times.dated)
    table.leave_out(~inside, "outside arrivals.start and arrivals.end", warn=False)
    if len(kept := np.flatnonzero(table.kept)):
        far = np.zeros(len(table.kept), bool)
        far[kept] = far_from_the_rest(times.local_us[kept] / MINUTE_US)
        if far.any():
            shown = " ".join(column.texts[far.argmax()] for column in (date, time) if column)
            table.reading.warnings.append(
                f"{table.name}: the time in {table.numbers_of(far)} ('{shown}') is far from all the others. "
                "It was kept; arrivals.start or arrivals.end would leave it out."
            )
    return times


def far_from_the_rest(minutes: Floats) -> Flags:
    """Times that lie outside the middle 80% by more than a week, and by more than three times its length."""
    if len(minutes) < 3:
        return np.zeros(len(minutes), bool)
    low, high = np.quantile(minutes, 0.1, method="higher"), np.quantile(minutes, 0.9, method="lower")
    reach = max(7 * 1440, 3 * (high - low))
    far: Flags = (minutes < low - reach) | (minutes > high + reach)
    return far


def _from_numbers(table: Table, column: Column) -> Times:
    unit = unit_of(table, column)
    if unit is None:
        raise ScenarioError(
            f"{table.name}: the times in '{column.name}' are bare numbers, such as "
            f"'{max(column.texts[:20], key=len)}'. Say what they count with arrivals.time_unit: {', '.join(_UNIT_US)}."
        )
    most = {"unix": 1e11, "excel": 1e6}.get(unit, 1e8 * MINUTE_US / _UNIT_US[unit])
    numbers = read_numbers(table, column, most=most)
    table.leave_out(np.isnan(numbers), "without a time")
    numbers = np.nan_to_num(numbers)
    table.reading.notes.append(f"Times are numbers, in the unit '{unit}'.")
    if unit == "excel":
        dated = bool(numbers.max() >= 2)
        milliseconds = np.rint((numbers - dated * _EXCEL_DAY_OF_1970) * (DAY_US // 1000))
        return Times(milliseconds.astype(np.int64) * 1000, dated)
    local = np.rint(numbers * _UNIT_US[unit]).astype(np.int64)
    if unit == "unix":
        return Times(local, True, np.zeros_like(local))
    return Times(local, False, exact_min=numbers if unit == "minutes" else None)


def _from_stamps(table: Table, column: Column, alone: bool) -> Times:
    stamps = read_stamps(column.texts)
    table.leave_out(stamps.blank, "without a time")
    dated = alone and content_of(column) != "clock"
    local = stamps.clock_us
    if dated:
        local = local + _days(table, column, stamps, "Correct it") * DAY_US
        bare = ~stamps.timed & table.kept
        if bare.any() and stamps.timed.any():
            table.reading.warnings.append(
                f"{table.name}: a date without a clock time was read as midnight in {table.numbers_of(bare)}."
            )
    else:
        own_date = stamps.dated & (stamps.year > LAST_EPOCH_YEAR) & alone
        table.reject(~stamps.timed | own_date, column, "is not a clock time like the others")
        if alone:
            table.reading.notes.append("The file has clock times and no dates, so they are all of one day.")
            back = np.diff(local[table.kept])
            if (back < 0).any() and (back[back < 0] < -DAY_US / 2).all():
                table.reading.warnings.append(
                    f"{table.name}: the clock goes back {counted((back < 0).sum(), 'time')} by over 12 hours. "
                    "If the file passes midnight, it needs dates."
                )
    zoned = stamps.zoned[table.kept]
    if not zoned.any():
        return Times(local, dated)
    with_offsets = bool(2 * zoned.sum() >= len(zoned))
    table.reject(
        stamps.zoned != with_offsets, column, f"has {'no' if with_offsets else 'a'} UTC offset, unlike most rows"
    )
    if alone and not dated:
        first = stamps.offset_min[table.kept][local[table.kept].argmin()] if table.kept.any() else 0
        return Times(np.maximum(local - (stamps.offset_min - first) * MINUTE_US, 0), False)
    return Times(local, dated, stamps.offset_min if with_offsets else None)


def _days(table: Table, column: Column, stamps: Stamps, remedy: str) -> Ints:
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
