"""When each row of a table happened."""

from dataclasses import dataclass

import numpy as np

from ..clock import DAY_US, MINUTE_US, Clock, Flags, Floats, Ints
from ..errors import ScenarioError
from .dates import read_date_column, read_days
from .doubts import counts_from_one, point_out_passing_midnight, point_out_strays, point_out_unread_dates
from .numbers import read_numbers
from .period import inside_period
from .stamps import read_stamps
from .table import Column, Table
from .time_columns import LAST_EPOCH_YEAR, choose_time_columns, content_of, unit_of

_UNIT_US = {
    "seconds": 10**6,
    "minutes": MINUTE_US,
    "hours": 60 * MINUTE_US,
    "hhmm": MINUTE_US,
    "unix": 10**6,
    "excel": DAY_US,
}
_EXCEL_DAY_OF_1970 = 25569


@dataclass
class Times:
    """Each row's clock time in microseconds: from 1970 if `dated`, and with its UTC offset if the file gives one."""

    local_us: Ints
    dated: bool
    offset_min: Ints | None = None
    exact_min: Floats | None = None
    end_us: Ints | None = None
    """For times written as 06:00-09:00, the clock time of the end; -1 in a row that has none."""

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


def read_times(table: Table, *, of_intervals: bool = False) -> Times:
    """Read the times, leave out the rows that have none or lie outside the period, and point out what is doubtful."""
    time, date = choose_time_columns(table, dates_suffice=of_intervals)
    times = (
        _from_numbers(table, time, date is None)
        if content_of(time) == "number"
        else _from_stamps(table, time, date is None)
    )
    if date is not None:
        times.local_us, times.dated, times.exact_min = (
            read_date_column(table, date) * DAY_US + times.local_us,
            True,
            None,
        )
    if not times.dated:
        point_out_unread_dates(table)
    if not of_intervals and (times.dated or content_of(time) == "clock"):
        point_out_passing_midnight(table, times.local_us, times.dated)
    inside = inside_period(table.settings, times.local_us, times.offset_min, times.dated)
    table.leave_out(~inside, "outside arrivals.start and arrivals.end", warn=False)
    point_out_strays(table, times.local_us, [column for column in (date, time) if column])
    return times


def _from_numbers(table: Table, column: Column, alone: bool) -> Times:
    unit = unit_of(table, column)
    if unit is None:
        raise ScenarioError(
            f"{table.name}: the times in '{column.name}' are bare numbers, such as "
            f"'{max(column.texts[:20], key=len)}'. Say what they count with arrivals.time_unit: {', '.join(_UNIT_US)}."
        )
    most = {"unix": 1e11, "excel": 1e6}.get(unit, 1e8 * MINUTE_US / _UNIT_US[unit])
    numbers = read_numbers(
        table, column, most=most if alone else min(most, DAY_US / _UNIT_US[unit] * (2 if unit == "hhmm" else 1))
    )
    table.leave_out(np.isnan(numbers), "without a time")
    numbers = np.nan_to_num(numbers)
    table.reading.notes.append(f"Times are numbers, in the unit '{unit}'.")
    if unit == "hhmm":
        hours, minutes = np.divmod(np.rint(numbers * (100 if (numbers % 1).any() else 1)), 100)
        table.reject(minutes > 59, column, "is not a clock time")
        numbers = 60 * hours + minutes
    if unit == "hours" and counts_from_one(table, numbers, last=24):
        numbers = np.maximum(numbers - 1, 0)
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
        local = local + read_days(table, column, stamps, "Correct it") * DAY_US
        bare = ~stamps.timed & table.kept
        if bare.any() and stamps.timed.any():
            table.reading.warnings.append(
                f"{table.name}: a date without a clock time was read as midnight in {table.numbers_of(bare)}."
            )
    else:
        own_date = stamps.dated & (stamps.year > LAST_EPOCH_YEAR)
        table.reject(
            own_date,
            column,
            "has a date, where a clock time alone is expected",
            "Correct it, unset arrivals.columns.date if all rows have one",
        )
        table.reject(~stamps.timed, column, "is not a clock time like the others")
        if alone:
            table.reading.notes.append("The file has clock times and no dates, so they are all of one day.")
    zoned = stamps.zoned[table.kept]
    if not zoned.any():
        return Times(local, dated, end_us=stamps.end_us if (stamps.end_us >= 0).any() else None)
    with_offsets = bool(2 * zoned.sum() >= len(zoned))
    table.reject(
        stamps.zoned != with_offsets, column, f"has {'no' if with_offsets else 'a'} UTC offset, unlike most rows"
    )
    if alone and not dated:
        first = stamps.offset_min[table.kept][local[table.kept].argmin()] if table.kept.any() else 0
        return Times(np.maximum(local - (stamps.offset_min - first) * MINUTE_US, 0), False)
    return Times(local, dated, stamps.offset_min if with_offsets else None)
