"""Warnings about times that can be read, but may not mean what they say."""

import numpy as np

from ...clock import DAY_US, MINUTE_US, Flags, Floats, Ints
from ...reading import listed, setting
from ..fits import is_hhmm, time_unit_of
from ..table import Column, Table
from ..vocabulary import WORDS, has_word
from .dates import may_hold_days

_ROWS_JUDGED = 2000
_MOMENT_US = 10_000_000
_ONE_DAY = setting("If all are of one day", {"date": ""})


def point_out_strays(table: Table, local_us: Ints, columns: list[Column]) -> None:
    """Warn of times far from all the others."""
    far = table.flags(np.flatnonzero(table.kept)[far_from_the_rest(local_us[table.kept] / MINUTE_US)])
    if far.any():
        shown = " ".join(column.texts[far.argmax()] for column in columns)
        table.warn(
            "stray-times",
            f"the time in {table.numbers_of(far)} ('{shown}') is far from all the others. "
            "It was kept; arrivals.start or arrivals.end would leave it out.",
            rows=far,
        )


def far_from_the_rest(minutes: Floats) -> Flags:
    """Return the times that lie outside the middle 80% by more than a week, and by more than three times its length."""
    if len(minutes) < 3:
        return np.zeros(len(minutes), bool)
    low, high = np.quantile(minutes, 0.1, method="higher"), np.quantile(minutes, 0.9, method="lower")
    reach = max(7 * 1440, 3 * (high - low))
    far: Flags = (minutes < low - reach) | (minutes > high + reach)
    return far


def point_out_merged_days(table: Table, local_us: Ints, dated: bool, time: Column) -> None:
    """Point out several days that may have been read as one, by an unread column or else by the clock."""
    if not (dated or table.is_settled("date") or local_us[table.kept].max(initial=0) > DAY_US):
        for column in table.unused():
            days = [day for day in column.values(table.kept) if day] if may_hold_days(column) else []
            if len(days) > 1:
                table.doubt(
                    "merged-days",
                    f"all rows were taken to be of one day, but '{column.name}' may hold days ({listed(days, 3)}).",
                    setting("If it does", {"date": column.name}),
                    _ONE_DAY,
                    column=column,
                )
                return
    _point_out_passing_midnight(table, local_us, dated, time)


def _point_out_passing_midnight(table: Table, local_us: Ints, dated: bool, time: Column) -> None:
    """Point out a clock that jumps against the file's order within one date, since that is usually a new day."""
    if not (dated or time.content == "clock" or time_unit_of(time, table.settings) in ("hhmm", "hours")):
        return
    rows, times = np.flatnonzero(table.kept), local_us[table.kept]
    steps = np.diff(times)
    usual = steps[np.abs(steps) < DAY_US / 2]
    against = steps if 2 * (usual < 0).sum() > len(usual) else -steps
    is_in_no_order = 3 * (against > 0).sum() > len(steps) and (dated or len(steps) > 8)
    counts_hours_on = not dated and time.content == "number" and times.max(initial=0) > DAY_US
    if is_in_no_order or counts_hours_on or not len(steps):
        return
    clock, hour = times % DAY_US, 60 * MINUTE_US
    lacks_pm = hour <= clock.min() and 12 * hour <= clock.max() < 13 * hour
    least_hours = 1
    if dated:
        least_hours = 9 if lacks_pm else 12
    jumping = against > least_hours * hour
    jumping[jumping] = times[1:][jumping] // DAY_US == times[:-1][jumping] // DAY_US
    for column in table.unused() if jumping.any() else ():
        if dated or column.content == "other" or has_word(column.name, WORDS["sorted_by"]):
            jumping &= ~_starts_of_blocks(column.distinct[0][rows], steps)
    if jumping.any():
        jumps = table.flags(rows[1:][jumping])
        text = f"the clock jumps within one day at {table.numbers_of(jumps)}. "
        text += "If the file passes midnight there, the rows need their own dates."
        if lacks_pm:
            text += " If it passes noon, the times need AM and PM."
        if dated:
            table.warn("clock-jumps", text, rows=jumps)
        else:
            table.doubt_unless_settled("date", "clock-jumps", text, _ONE_DAY, rows=jumps)


def _starts_of_blocks(labels: Ints, steps: Ints) -> Flags:
    """Return the steps to another label, if the rows stand in a block for each, as for lanes, and each is in order."""
    changes: Flags = np.diff(labels) != 0
    within = steps[~changes]
    is_in_order = (within >= 0).all() or (within <= 0).all()
    return changes & (is_in_order and changes.sum() + 1 == len(np.unique(labels)) <= 0.9 * len(labels))


def doubt_batch_stamps(table: Table, local_us: Ints, time: Column) -> None:
    """Doubt times that fall within seconds of each other, while another column's are spread out.

    Such times say when the records were stored, and would put all trucks into one platoon.
    """
    if table.is_settled("time"):
        return
    rows = np.flatnonzero(table.kept)[:_ROWS_JUDGED]
    for other in table.unseen():
        if other.has_clock_times:
            stamps = other.stamps(other.texts[rows])
            moments = _count_moments((stamps.days("dmy")[0] * stamps.dated * DAY_US + stamps.clock_us)[stamps.timed])
        else:
            moments = len(set(other.texts[rows])) if is_hhmm(other) else 0
        if moments >= 3 * _count_moments(local_us[rows]):
            table.doubt(
                "batch-stamps",
                f"'{time.name}' was taken for the arrival, but its times fall within seconds of each other, while "
                f"those in '{other.name}' are spread out.",
                setting(f"If the trucks arrive at '{other.name}'", {"time": other.name}),
                setting("If they do arrive together", {"time": [part.name for part in time.parts] or time.name}),
                column=time,
            )
            table.expect([other])
            return


def _count_moments(times_us: Ints) -> int:
    """Return how many groups of times there are, where those of a group follow each other within seconds."""
    return 1 + int((np.diff(np.sort(times_us)) > _MOMENT_US).sum())


def counts_from_one(table: Table, hours: Floats, last: int) -> bool:
    """Return whether hours run from 1 to `last`, and so name their ends."""
    kept = hours[table.kept]
    if not len(kept) or (kept.min(), kept.max()) != (1, last):
        return False
    table.warn("from-one", f"the hours run from 1 to {last}, so hour 1 was read as the one from midnight.")
    return True
