"""Counts: one row for each interval, with the time of its start."""

import numpy as np

from .clock import Clock, Floats, time_label
from .errors import ScenarioError
from .limits import check_trucks
from .processes import Counted
from .reading import counted, listed
from .schema import Arrivals
from .tables.numbers import read_numbers
from .tables.table import Table
from .tables.times import read_times

_NOT_QUIET = "No trucks arrive then, so the totals are too low by whatever was not counted."


def read_counts(settings: Arrivals) -> Counted:
    """The intervals of a file of counts, with a warning for each kind of hole in it."""
    table = Table(settings)
    times = read_times(table, dates_suffice=True)
    counts = read_numbers(table, table.require("count"))
    starts, clock = times.on_run_clock(table.kept)
    interval = settings.interval_min or _usual_interval(table, starts)
    _point_out_gaps(table, starts, interval, clock)

    missing = np.isnan(counts) & table.kept
    if missing.any():
        table.reading.warnings.append(
            f"{table.name}: the count is missing for {missing.sum():,} of {counted(len(starts), 'interval')} "
            f"({table.numbers_of(missing)}). {_NOT_QUIET}"
        )
    counts = np.nan_to_num(counts[table.kept])
    table.leave_out(missing, "without a count", warn=False)
    check_trucks(counts.sum(), table.name, "Pick a period with arrivals.start and arrivals.end.")
    reading = table.close()
    if len(starts):
        reading.notes.append(
            f"Period: {time_label(starts.min(), clock)} to {time_label(starts.max() + interval, clock)}. Each time "
            f"starts an interval of {interval:g} minutes, over which its trucks are spread at random: "
            f"{counted(counts.sum(), 'truck')} in all."
        )
    if broken := np.count_nonzero(counts % 1):
        reading.notes.append(f"Counts that are not whole, {broken:,} of them, are rounded up or down at random.")
    order = np.lexsort((counts, starts))
    return Counted(starts[order], interval, counts[order], reading=reading, clock=clock, digest=table.digest)


def _usual_interval(table: Table, starts: Floats) -> float:
    steps, times_seen = np.unique(np.diff(np.unique(starts)).round(6), return_counts=True)
    if len(steps):
        return float(steps[times_seen.argmax()])
    if len(starts):
        raise ScenarioError(
            f"{table.name}: one time alone does not tell how long an interval is. Set arrivals.interval_min."
        )
    return 0.0


def _point_out_gaps(table: Table, starts: Floats, interval: float, clock: Clock | None) -> None:
    warn = table.reading.warnings.append
    times, rows = np.unique(starts, return_counts=True)
    steps = np.diff(times)

    def moments(minutes: Floats) -> str:
        return listed([time_label(minute, clock) for minute in minutes[:3]]) + (" and later" * (len(minutes) > 3))

    if (gaps := steps > interval + 1e-5).any():
        lost = (steps[gaps] - interval).sum()
        warn(
            f"{table.name}: {counted(gaps.sum(), 'gap')} without rows, {lost:,.0f} minutes in all, "
            f"from {moments(times[:-1][gaps] + interval)}. {_NOT_QUIET}"
        )
    if (overlaps := steps < interval - 1e-5).any():
        warn(
            f"{table.name}: intervals of {interval:g} minutes overlap at {moments(times[1:][overlaps])}. Check "
            "arrivals.interval_min."
        )
    if (rows > 1).any():
        warn(
            f"{table.name}: several rows have one time at {moments(times[rows > 1])}, and their counts were added. "
            "To keep one lane or direction, use arrivals.where."
        )
