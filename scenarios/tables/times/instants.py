"""When each row of a table happened."""

from dataclasses import dataclass, field

import numpy as np

from ...clock import DAY_US, MINUTE_US, Clock, Flags, Floats, Ints
from ...reading import Choice, setting
from ..column import LAST_EPOCH_YEAR, Column
from ..fits import time_unit_of
from ..numbers import read_numbers
from ..table import Table
from ..vocabulary import WORDS, plain
from .columns import choose_time_columns
from .dates import EXCEL_DAY_OF_1970, read_date_column, read_days
from .doubts import counts_from_one, point_out_strays
from .period import inside_period
from .stamps import MAX_OFFSET_MIN, Stamps

_UNIT_US = {
    "seconds": 10**6,
    "minutes": MINUTE_US,
    "hours": 60 * MINUTE_US,
    "hhmm": MINUTE_US,
    "unix": 10**6,
    "excel": DAY_US,
}


@dataclass
class Times:
    """Each row's clock time in microseconds: from 1970 if `dated`, and with its UTC offset if the file gives one."""

    local_us: Ints
    dated: bool
    offset_min: Ints | None = None
    exact_min: Floats | None = None
    end_us: Ints | None = None
    """For times written as 06:00-09:00, the clock time of the end; -1 in a row that has none."""
    columns: list[Column] = field(default_factory=list)
    clock_us: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    """The time of day as it was written, where 24:00 is not yet the next day's 00:00."""

    def on_run_clock(self, rows: Flags) -> tuple[Floats, Clock | None]:
        """Return these rows' minutes from the midnight before the first of them."""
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
    """Find the times and read them, and leave out the rows that have none."""
    time, date = choose_time_columns(table, of_intervals=of_intervals)
    if time.content == "clock" and date is None:
        table.note("one-day", "The file has clock times and no dates, so they are all of one day.")
    return parse_times(table, time, date, of_intervals=of_intervals)


def parse_times(table: Table, time: Column, date: Column | None, *, of_intervals: bool = False) -> Times:
    """Return the times in a column, on the days in another. This is the one parser of times, for every kind of file."""
    columns = [column for column in (date, time) if column]
    for column in columns if of_intervals else ():
        table.leave_out(column.each(lambda text: text[:1].isalpha() and plain(text) in WORDS["total"]), "of totals")
    if time.content == "number":
        times = _from_numbers(table, time, date is None, of_intervals)
    else:
        times = _from_stamps(table, time, date is None)
    times.columns = columns
    if not len(times.clock_us):
        times.clock_us = times.local_us
    if date is not None:
        days, times.dated = read_date_column(table, date, times.clock_us)
        times.local_us, times.exact_min = days * DAY_US + times.local_us, None
    if not times.dated and times.offset_min is not None and table.kept.any():
        first = times.offset_min[table.kept][times.local_us[table.kept].argmin()]
        times.local_us, times.offset_min = np.maximum(times.local_us - (times.offset_min - first) * MINUTE_US, 0), None
    return times


def keep_period(table: Table, times: Times) -> None:
    """Keep the rows from `arrivals.start` to `arrivals.end`, and warn of times far from the rest."""
    inside = inside_period(table.settings, times.local_us, times.offset_min, times.dated)
    table.leave_out(~inside, "outside arrivals.start and arrivals.end", warn=False)
    point_out_strays(table, times.local_us, times.columns)


def _from_numbers(table: Table, column: Column, alone: bool, of_intervals: bool) -> Times:
    unit = time_unit_of(column, table.settings) or table.kind.fields["time"].unit
    if unit is None:
        raise table.error(
            "time-unit",
            f"the times in '{column.name}' are bare numbers, such as '{max(column.sample, key=len)}'. "
            "Say what they count with arrivals.time_unit, or how they are spelled with arrivals.time_format.",
            *_unit_choices(column, alone),
            column=column,
        )
    scale = 1
    if unit == "unix" and 2 * (column.sample_numbers > 1e11).sum() > len(column.sample):
        scale = 1000  # They are milliseconds.
    numbers = read_numbers(table, column, most=_most(unit, alone) * scale) / scale
    table.leave_out(np.isnan(numbers), "without a time")
    numbers = np.nan_to_num(numbers)
    table.note("time-unit", f"Times are numbers, in the unit '{unit}'.", column=column)
    if unit == "hhmm":
        hours, minutes = np.divmod(np.rint(numbers * (100 if (numbers % 1).any() else 1)), 100)
        table.reject(minutes > 59, column, "is not a clock time")
        numbers = 60 * hours + minutes
    if unit == "hours" and not of_intervals and counts_from_one(table, numbers, last=24):
        numbers = np.maximum(numbers - 1, 0)
    if unit == "excel":
        dated = bool(numbers.max() >= 2)
        milliseconds = np.rint((numbers - dated * EXCEL_DAY_OF_1970) * (DAY_US // 1000))
        return Times(milliseconds.astype(np.int64) * 1000, dated)
    local = np.rint(numbers * _UNIT_US[unit]).astype(np.int64)
    if unit == "unix":
        return Times(local, True, np.zeros_like(local))
    return Times(local, False, exact_min=numbers if unit == "minutes" else None)


def _most(unit: str, alone: bool) -> float:
    """Return the largest time. Beside a date, it is one of that day."""
    most = {"unix": 1e11, "excel": 1e6}.get(unit, 1e8 * MINUTE_US / _UNIT_US[unit])
    of_a_day = DAY_US / _UNIT_US[unit] * (2 if unit == "hhmm" else 1)
    return most if alone else min(most, of_a_day)


def _unit_choices(column: Column, alone: bool) -> list[Choice]:
    """Return the units and spellings that the column's first numbers fit."""
    numbers = column.sample_numbers
    largest, is_whole = numbers.max(initial=0), not (numbers % 1).any()
    fits = {unit: largest <= _most(unit, alone) for unit in _UNIT_US}
    fits["unix"] = alone and largest > 1e8
    fits["hhmm"] &= (np.rint(numbers * (1 if is_whole else 100)) % 100 < 60).all()
    choices = [setting(f"For {unit}", time_unit=unit) for unit in _UNIT_US if fits[unit]]
    if is_whole and 2400 < largest <= 240000 and (numbers % 100 < 60).all() and (numbers % 10000 < 6000).all():
        choices.append(setting("For hhmmss", time_format="%H%M%S"))
    return choices


def _from_stamps(table: Table, column: Column, alone: bool) -> Times:
    stamps = column.stamps()
    _settle_suffix(table, column, stamps)
    table.leave_out(stamps.blank, "without a time")
    dated = alone and column.content != "clock"
    local = stamps.clock_us
    if dated:
        remedy = "Correct it, describe the spelling with arrivals.time_format"
        local = local + read_days(table, column, stamps, local, remedy) * DAY_US
        bare = ~stamps.timed & table.kept
        if bare.any() and stamps.timed.any():
            text = f"a date without a clock time was read as midnight in {table.numbers_of(bare)}."
            table.warn("bare-dates", text, rows=bare, column=column)
    else:
        own_date = stamps.dated & (stamps.year > LAST_EPOCH_YEAR)
        remedy = "Correct it, unset arrivals.columns.date if all rows have one"
        table.reject(own_date, column, "has a date, where a clock time alone is expected", remedy)
        table.reject(~stamps.timed, column, "is not a clock time like the others")
    zoned = stamps.zoned[table.kept]
    if not zoned.any():
        end_us = stamps.end_us if (stamps.end_us >= 0).any() else None
        return Times(local, dated, end_us=end_us, clock_us=stamps.clock_us)
    with_offsets = bool(2 * zoned.sum() >= len(zoned))
    problem = f"has {'no' if with_offsets else 'a'} UTC offset, unlike most rows"
    table.reject(stamps.zoned != with_offsets, column, problem)
    return Times(local, dated, stamps.offset_min if with_offsets else None, clock_us=stamps.clock_us)


def _settle_suffix(table: Table, column: Column, stamps: Stamps) -> None:
    """Decide for the whole column whether the -07:00 of 06:00-07:00 is a UTC offset or the interval's end."""
    either = stamps.zoned & (stamps.end_us >= 0)
    if not either.any():
        return
    suffix = table.settings.time_suffix or _suffix(stamps, either, column.texts[either.argmax()])
    if suffix is None:
        raise table.error(
            "time-suffix",
            f"{table.cell(column, int(either.argmax()))} could be an interval, or a time with a UTC offset. "
            "Set arrivals.time_suffix.",
            setting("For an interval", time_suffix="end"),
            setting("For an offset", time_suffix="offset"),
            column=column,
        )
    if suffix == "end":
        stamps.zoned[either], stamps.offset_min[either] = False, 0
    else:
        impossible = either & (stamps.offset_min < -MAX_OFFSET_MIN)
        stamps.end_us[either], stamps.timed[impossible], stamps.dated[impossible] = -1, False, False


def _suffix(stamps: Stamps, either: Flags, sample: str) -> str | None:
    """Return "end", "offset" or None. An interval's end moves with the clock, where an offset stays."""
    stated, zoned = (stamps.end_us >= 0) & ~either, stamps.zoned & ~either
    if stated.any() != zoned.any():
        return "end" if stated.any() else "offset"
    starts, ends = stamps.clock_us[either], stamps.end_us[either]
    spans, offsets = len(np.unique((ends - starts) % DAY_US)), len(np.unique(ends))
    possible = (ends <= 12 * 60 * MINUTE_US) & (ends % (30 * MINUTE_US) == 0)
    if possible.mean() < 0.9 or spans < offsets or (spans == offsets > 1 and len(np.setdiff1d(ends, starts)) == 1):
        return "end"
    if offsets < spans or (ends <= starts).any() or sample.count(":") > 2 or "T" in sample[8:12]:
        return "offset"
    return None if stamps.dated.any() else "end"
