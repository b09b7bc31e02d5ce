"""Warnings about times that can be read, but may not mean what they say."""

import numpy as np

from ...clock import DAY_US, MINUTE_US, Flags, Floats, Ints
from ...reading import listed, setting
from ..table import Column, Table
from ..vocabulary import HEADERS, HOUR_HEADERS, LANE_WORDS, has_word, plain
from .columns import unit_of
from .dates import may_hold_days

_SORTED_BY = (*HEADERS["truck"], *HEADERS["carrier"], *HEADERS["destination"], *LANE_WORDS, "no", "nr", "unit")
_ONE_DAY = setting("If all are of one day", {"date": ""})


def point_out_strays(table: Table, local_us: Ints, columns: list[Column]) -> None:
    """Warn of times far from all the others."""
    far = table.flags(np.flatnonzero(table.kept)[far_from_the_rest(local_us[table.kept] / MINUTE_US)])
    if far.any():
        shown = " ".join(column.texts[far.argmax()] for column in columns)
        table.warn(
            f"the time in {table.numbers_of(far)} ('{shown}') is far from all the others. "
            "It was kept; arrivals.start or arrivals.end would leave it out."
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
                    f"all rows were taken to be of one day, but '{column.name}' may hold days ({listed(days, 3)}).",
                    setting("If it does", {"date": column.name}),
                    _ONE_DAY,
                )
                return
    _point_out_passing_midnight(table, local_us, dated, time)


def _point_out_passing_midnight(table: Table, local_us: Ints, dated: bool, time: Column) -> None:
    """Point out a clock that jumps against the file's order within one date, since that is usually a new day."""
    rows, times = np.flatnonzero(table.kept), local_us[table.kept]
    steps = np.diff(times)
    usual = steps[np.abs(steps) < DAY_US / 2]
    against = steps if 2 * (usual < 0).sum() > len(usual) else -steps
    is_hour = plain(time.name) in HOUR_HEADERS and times.max(initial=0) <= DAY_US
    in_no_order = 3 * (against > 0).sum() > len(steps) and (dated or len(steps) > 8)
    if in_no_order or not (dated or time.content == "clock" or unit_of(table, time) == "hhmm" or is_hour):
        return
    clock, hour = times % DAY_US, 60 * MINUTE_US
    lacks_pm = bool(len(clock) and hour <= clock.min() and 12 * hour <= clock.max() < 13 * hour)
    least_hours = 9 if lacks_pm else 12
    jumping = (np.diff(times // DAY_US) == 0) & (against > (least_hours if dated else 1) * hour)
    for column in table.unused() if jumping.any() else ():
        if dated or column.content == "other" or has_word(column.name, _SORTED_BY):
            # Rows in a block for each vehicle or lane start again with each.
            codes = column.distinct[0][rows]
            changes = np.diff(codes) != 0
            groups, in_order = changes.sum() + 1, min(((steps * sign > 0) & ~changes).sum() for sign in (1, -1)) == 0
            if groups == len(np.unique(codes)) <= 0.9 * len(rows) and in_order:
                jumping &= ~changes
    if jumping.any():
        text = f"the clock jumps within one day at {table.numbers_of(table.flags(rows[1:][jumping]))}. "
        text += "If the file passes midnight there, the rows need their own dates."
        if lacks_pm:
            text += " If it passes noon, the times need AM and PM."
        if dated:
            table.warn(text)
        else:
            table.doubt_unless_settled("date", text, _ONE_DAY)


def counts_from_one(table: Table, hours: Floats, last: int) -> bool:
    """Return whether hours run from 1 to `last`, and so name their ends."""
    kept = hours[table.kept]
    if not len(kept) or (kept.min(), kept.max()) != (1, last):
        return False
    table.warn(f"the hours run from 1 to {last}, so hour 1 was read as the one from midnight.")
    return True
