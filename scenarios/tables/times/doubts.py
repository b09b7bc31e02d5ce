"""Warnings about times that can be read, but may not mean what they say."""

import re

import numpy as np

from ...clock import DAY_US, MINUTE_US, Flags, Floats, Ints
from ...reading import setting
from ..table import Column, Table
from ..vocabulary import HEADERS, HOUR_HEADERS, PART_HEADERS, has_word, plain
from .columns import unit_of
from .parts import is_year

_PACKED_DATE = re.compile(r"\d\d(0[1-9]|1[0-2])\d\d|(0?[1-9]|1[0-2])[0-3]\d{3}|[1-9](0[1-9]|1[0-2])\d\d")
_SORTED_BY = (*HEADERS["truck"], *HEADERS["carrier"], *HEADERS["destination"], "lane", "gate", "direction", "channel")


def point_out_strays(table: Table, local_us: Ints, columns: list[Column]) -> None:
    far = np.zeros(len(table.kept), bool)
    far[table.kept] = far_from_the_rest(local_us[table.kept] / MINUTE_US)
    if far.any():
        shown = " ".join(column.texts[far.argmax()] for column in columns)
        table.warn(
            f"the time in {table.numbers_of(far)} ('{shown}') is far from all the others. "
            "It was kept; arrivals.start or arrivals.end would leave it out."
        )


def far_from_the_rest(minutes: Floats) -> Flags:
    """Times that lie outside the middle 80% by more than a week, and by more than three times its length."""
    if len(minutes) < 3:
        return np.zeros(len(minutes), bool)
    low, high = np.quantile(minutes, 0.1, method="higher"), np.quantile(minutes, 0.9, method="lower")
    reach = max(7 * 1440, 3 * (high - low))
    far: Flags = (minutes < low - reach) | (minutes > high + reach)
    return far


def point_out_passing_midnight(table: Table, local_us: Ints, dated: bool, time: Column) -> None:
    """A clock that jumps against the file's own order, within one date, has usually started a new day."""
    rows, times = np.flatnonzero(table.kept), local_us[table.kept]
    steps = np.diff(times)
    usual = steps[np.abs(steps) < DAY_US / 2]
    against = steps if 2 * (usual < 0).sum() > len(usual) else -steps
    is_hour = plain(time.name) in HOUR_HEADERS and times.max(initial=0) <= DAY_US
    in_no_order = 3 * (against > 0).sum() > len(steps) and (dated or len(steps) > 8)
    if in_no_order or not (dated or time.content == "clock" or unit_of(table, time) == "hhmm" or is_hour):
        return
    clock, hour = times % DAY_US, 60 * MINUTE_US
    of_twelve = bool(len(clock) and hour <= clock.min() and 12 * hour <= clock.max() < 13 * hour)  # It lacks AM and PM.
    jumping = (np.diff(times // DAY_US) == 0) & (against > (1 if not dated else 9 if of_twelve else 12) * hour)
    for column in table.unused() if jumping.any() else ():
        if dated or has_word(column.name, _SORTED_BY):
            # Rows sorted by vehicle or lane start again with each.
            codes = column.distinct[0][rows]
            changes = np.diff(codes) != 0
            groups, in_order = changes.sum() + 1, min(((steps * sign > 0) & ~changes).sum() for sign in (1, -1)) == 0
            if groups == len(np.unique(codes)) <= 0.9 * len(rows) and in_order:
                jumping &= ~changes
    jumps = np.zeros(len(table.kept), bool)
    jumps[rows[1:]] = jumping
    if jumps.any():
        text = (
            f"the clock jumps within one day at {table.numbers_of(jumps)}. "
            "If the file passes midnight there, the rows need their own dates."
            + " If it passes noon, the times need AM and PM."
            * of_twelve
        )
        if dated:
            table.warn(text)
        else:
            table.doubt_unless_settled("date", text, setting("If all are of one day", {"date": ""}))


def point_out_unread_dates(table: Table) -> None:
    """For a file without dates: columns that vary, and are named as a date's part or look like a packed date."""
    parts = [word for part in ("year", "month", "day", "day of year") for word in PART_HEADERS[part]]
    named = table.matching([*HEADERS["date"], *parts, "week", "wochentag"])
    whole = [
        c for c in table.unused() if c.content == "date" or (c.sample and all(map(_PACKED_DATE.fullmatch, c.sample)))
    ]
    beside_year = [
        c for n, year in enumerate(table.columns) if is_year(year) for c in table.columns[max(n - 2, 0) : n + 3]
    ]
    unread = [c for c in table.unused() if c in named + whole or (c in beside_year and c.content == "number")]
    unread = [column for column in unread if len(set(column.distinct[1]) - {""}) > 1]
    if unread and not table.is_settled("date"):
        table.doubt(
            f"{' and '.join(repr(column.name) for column in unread)} did not give the day, so different days may have "
            "merged. Name the date's column, or list its parts, in arrivals.columns.date.",
            *(setting(f"For '{column.name}'", {"date": column.name}) for column in unread if column in whole),
            setting("If all are of one day", {"date": ""}),
        )


def counts_from_one(table: Table, hours: Floats, last: int) -> bool:
    """Whether hours run from 1 to `last`, and so name their ends."""
    kept = hours[table.kept]
    if not len(kept) or (kept.min(), kept.max()) != (1, last):
        return False
    table.warn(f"the hours run from 1 to {last}, so hour 1 was read as the one from midnight.")
    return True
