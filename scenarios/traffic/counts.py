"""Counts: one row for each interval, with the time of its start."""

import numpy as np

from ..clock import DAY_US, MINUTE_US, Clock, Floats, time_label
from ..errors import ScenarioError
from ..limits import check_trucks
from ..reading import counted, listed
from ..settings.arrivals import Arrivals
from ..tables.numbers import read_numbers
from ..tables.stamps import read_stamps
from ..tables.table import Table
from ..tables.time_columns import content_of
from ..tables.times import Times, read_times
from ..tables.vocabulary import END_HEADERS
from .processes import Counted

_NOT_QUIET = "No trucks arrive then, so the totals are too low by whatever was not counted."
_ROUNDING_MIN = 1e-5


def read_counts(settings: Arrivals) -> Counted:
    """The intervals of a file of counts, with a warning for each kind of hole in it."""
    table = Table(settings)
    warn = table.reading.warnings.append
    times = read_times(table, of_intervals=True)
    counts = read_numbers(table, table.require("count"))
    starts, clock = times.on_run_clock(table.kept)
    lengths = _lengths(table, times, starts)
    _point_out_gaps(table, starts, lengths, clock)

    missing, broken = np.isnan(counts) & table.kept, (counts % 1 > 0) & table.kept
    if missing.any():
        warn(
            f"{table.name}: the count is missing for {missing.sum():,} of {counted(len(starts), 'interval')} "
            f"({table.numbers_of(missing)}). {_NOT_QUIET}"
        )
    if broken.any():
        warn(
            f"{table.name}: the count is not whole in {table.numbers_of(broken)}, and is rounded up or down at random. "
            "If the mark stands between thousands, set arrivals.decimal."
        )
    counts = np.nan_to_num(counts[table.kept])
    table.leave_out(missing, "without a count", warn=False)
    check_trucks(counts.sum(), table.name, "Pick a period with arrivals.start and arrivals.end.")
    reading = table.close()
    if len(starts):
        length = " to ".join(dict.fromkeys(f"{minutes:g}" for minutes in (lengths.min(), lengths.max())))
        reading.notes.append(
            f"Period: {time_label(starts.min(), clock)} to {time_label((starts + lengths).max(), clock)}. Each time "
            f"starts an interval of {length} minutes, over which its trucks are spread at random: "
            f"{counted(counts.sum(), 'truck')} in all."
        )
    order = np.lexsort((counts, lengths, starts))
    return Counted(starts[order], lengths[order], counts[order], reading=reading, clock=clock, digest=table.digest)


def _lengths(table: Table, times: Times, starts: Floats) -> Floats:
    """As set; or else up to each row's end, if the file gives ends within a day; or else the commonest step."""
    if table.settings.interval_min:
        return np.full(len(starts), table.settings.interval_min)
    steps, times_seen = np.unique(np.diff(np.unique(starts)).round(6), return_counts=True)
    usual = steps[times_seen.argmax()] if len(steps) else np.nan
    lengths = np.full(len(starts), usual)

    end_us = times.end_us
    for column in table.matching(END_HEADERS):
        if (
            end_us is None
            and column in table.unused()
            and content_of(column) in ("clock", "date and clock")
            and not usual > 1440
        ):
            stamps = read_stamps(table.use(column, "end").texts)
            # Across a change of offset, two clock times do not tell the length.
            same_clock = stamps.offset_min == (0 if times.offset_min is None else times.offset_min)
            end_us = np.where(stamps.timed & same_clock, stamps.clock_us, -1)
    if end_us is not None:
        stated = (DAY_US - (times.local_us - end_us) % DAY_US)[table.kept] / MINUTE_US
        # 06:00 to 06:14 is a quarter of an hour, if that is the step.
        as_usual = (end_us[table.kept] < 0) | ((usual - stated >= 0) & (usual - stated <= 1))
        lengths = np.where(as_usual, usual, stated)
    if np.isnan(lengths).any():
        raise ScenarioError(
            f"{table.name}: one time alone does not tell how long an interval is. Set arrivals.interval_min."
        )
    return lengths


def _point_out_gaps(table: Table, starts: Floats, lengths: Floats, clock: Clock | None) -> None:
    warn = table.reading.warnings.append
    intervals, rows = np.unique(np.column_stack([starts, lengths]), axis=0, return_counts=True)
    times = intervals[:, 0]
    covered = np.maximum.accumulate(intervals.sum(axis=1))[:-1]
    uncovered = times[1:] - covered

    def moments(minutes: Floats) -> str:
        return listed([time_label(minute, clock) for minute in minutes[:3]]) + (" and later" * (len(minutes) > 3))

    if (gaps := uncovered > _ROUNDING_MIN).any():
        warn(
            f"{table.name}: {counted(gaps.sum(), 'gap')} without rows, {uncovered[gaps].sum():,.0f} minutes in all, "
            f"from {moments(covered[gaps])}. {_NOT_QUIET}"
        )
    if (overlaps := uncovered < -_ROUNDING_MIN).any():
        warn(
            f"{table.name}: intervals overlap at {moments(times[1:][overlaps])}. A row of totals would count its "
            "trucks twice; otherwise check arrivals.interval_min."
        )
    if (rows > 1).any():
        warn(
            f"{table.name}: several rows have one time at {moments(times[rows > 1])}, and their counts were added. "
            "To keep one lane or direction, use arrivals.where."
        )
