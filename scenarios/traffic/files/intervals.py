"""When each interval of a file of counts starts and how long it lasts, and the holes between them."""

import numpy as np

from ...clock import DAY_US, MINUTE_US, Clock, Floats, Ints, time_label
from ...reading import counted, listed, setting
from ...tables.table import Column, Table
from ...tables.times.columns import gives_ends
from ...tables.times.instants import Times
from ...tables.vocabulary import WORDS, has_word

NOT_QUIET = "No trucks arrive then, so the totals are too low by whatever was not counted."
_ROUNDING_MIN = 1e-5


def move_ends_to_starts(table: Table, times: Times) -> bool:
    """Make starts of times that end their intervals, as set or as the file shows. Return whether they did."""
    local, marks = times.local_us, table.settings.time_marks
    step = round((table.settings.interval_min or 0) * MINUTE_US) or int(_commonest_step(local[table.kept]) or 0)
    if marks == "start" or times.end_us is not None or not (step and table.kept.any()):
        return False
    short = -local % step
    # 00:14 and 00:14:59 are the last minute and second of a quarter of an hour.
    just_short = ((short > 0) & (short <= min(MINUTE_US, step / 5)))[table.kept].mean() > 0.8
    if not (marks or _shows_ends(table, times, step, bool(just_short))):
        return False
    ends = local + short * just_short
    if times.dated:  # Some files date the day's last interval, which ends at 00:00, on the day that it belongs to.
        rows = np.flatnonzero(table.kept)
        changes = np.diff(ends[rows], prepend=ends[rows[0]])
        since = changes[np.maximum.accumulate(np.where(changes != 0, np.arange(len(rows)), 0))]
        ends[rows] += DAY_US * ((since == step - DAY_US) & (ends[rows] % DAY_US == 0))
    starts = ends - step
    times.local_us, times.exact_min = starts if times.dated else np.where(starts < 0, starts % DAY_US, starts), None
    return True


def interval_lengths(table: Table, times: Times, starts: Floats) -> Floats:
    """Return each kept row's minutes: as set, or else up to its end if within a day, or else the commonest step."""
    if table.settings.interval_min:
        return np.full(len(starts), table.settings.interval_min)
    usual = _commonest_step(starts) or np.nan
    lengths = np.full(len(starts), usual)
    end_us = times.end_us
    if end_us is None and not usual > 1440 and (column := _end_column(table, times)):
        stamps = table.use(column, "end").stamps()
        # Across a change of offset, two clock times do not tell the length.
        same_clock = stamps.offset_min == (0 if times.offset_min is None else times.offset_min)
        end_us = np.where(stamps.timed & same_clock, stamps.clock_us, -1)
    if end_us is not None:
        stated = (DAY_US - (times.local_us - end_us) % DAY_US)[table.kept] / MINUTE_US
        # 06:00 to 06:14 is a quarter of an hour, if that is the step.
        as_usual = (end_us[table.kept] < 0) | ((usual - stated >= 0) & (usual - stated <= 1))
        lengths = np.where(as_usual, usual, stated)
    if np.isnan(lengths).any():
        raise table.error(
            "interval",
            "one time alone does not tell how long an interval is. Set arrivals.interval_min.",
            *(setting(f"For {minutes} minutes", interval_min=minutes) for minutes in (15, 60, 1440)),
        )
    return lengths


def point_out_gaps(table: Table, starts: Floats, lengths: Floats, clock: Clock | None) -> None:
    """Warn of times that no interval covers, or that two do."""
    times, lengths = np.unique([starts, lengths], axis=1)
    covered = np.maximum.accumulate(times + lengths)[:-1]
    uncovered = times[1:] - covered

    def moments(minutes: Floats) -> str:
        return listed([time_label(minute, clock) for minute in minutes[:3]]) + (
            " and later" if len(minutes) > 3 else ""
        )

    if (gaps := uncovered > _ROUNDING_MIN).any():
        table.warn(
            "gaps",
            f"{counted(gaps.sum(), 'gap')} without rows, {uncovered[gaps].sum():,.0f} minutes in all, "
            f"from {moments(covered[gaps])}. {NOT_QUIET}",
        )
    if (overlaps := uncovered < -_ROUNDING_MIN).any():
        table.warn(
            "overlaps",
            f"intervals overlap at {moments(times[1:][overlaps])}. A row of totals would count its trucks twice; "
            "otherwise check arrivals.interval_min.",
        )


def _commonest_step(times: Ints | Floats) -> float | None:
    steps, seen = np.unique(np.diff(np.unique(times)).round(6), return_counts=True)
    return float(steps[seen.argmax()]) if len(steps) else None


def _end_column(table: Table, times: Times) -> Column | None:
    """Return the unused column that ends each interval, by its header or because each end is another row's start."""
    clocks = [column for column in table.unused() if column.has_clock_times]
    return next((c for c in clocks if c in table.holding("end") or gives_ends(c, times.columns[-1])), None)


def _shows_ends(table: Table, times: Times, step: int, just_short: bool) -> bool:
    name, clock = times.columns[-1].name, times.clock_us[table.kept]
    if _end_column(table, times):
        return False
    if has_word(name, WORDS["starting"]):
        return False
    if has_word(name, WORDS["ending"]) or just_short:
        return True
    if (clock.min(), clock.max()) == (step, DAY_US):
        span = "hours run from 1 to 24, so hour 1" if step == 60 * MINUTE_US else "times run to 24:00, so the first"
        table.warn("from-one", f"the {span} was read as the one from midnight.")
        return True
    local = times.local_us[table.kept]
    to_midnight = local.max() % DAY_US == 0 or local[-1] % DAY_US == 0
    if step < DAY_US and local[0] % DAY_US == step and to_midnight and len(local) > 2:
        table.doubt(
            "time-marks",
            f"the times in '{name}' were taken to start their intervals, but they run from one step after midnight "
            "up to midnight, as ends do.",
            setting("If they end them", time_marks="end"),
            setting("If they start them", time_marks="start"),
        )
    return False
