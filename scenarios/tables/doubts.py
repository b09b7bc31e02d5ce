"""Warnings about times that can be read, but may not mean what they say."""

import numpy as np

from ..clock import DAY_US, MINUTE_US, Flags, Floats, Ints
from .table import Column, Table
from .time_columns import content_of
from .vocabulary import DATE_PARTS, HEADERS


def point_out_strays(table: Table, local_us: Ints, columns: list[Column]) -> None:
    far = np.zeros(len(table.kept), bool)
    far[table.kept] = far_from_the_rest(local_us[table.kept] / MINUTE_US)
    if far.any():
        shown = " ".join(column.texts[far.argmax()] for column in columns)
        table.reading.warnings.append(
            f"{table.name}: the time in {table.numbers_of(far)} ('{shown}') is far from all the others. "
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


def point_out_passing_midnight(table: Table, local_us: Ints, dated: bool) -> None:
    """A clock that jumps against the file's own order, within one date, has usually started a new day."""
    times = local_us[table.kept]
    steps = np.diff(times)
    usual = steps[np.abs(steps) < DAY_US / 2]
    against = steps if 2 * (usual < 0).sum() > len(usual) else -steps
    if dated and 3 * (against > 0).sum() > len(steps):
        return  # The rows are in no order.
    jumps = np.zeros(len(table.kept), bool)
    jumps[np.flatnonzero(table.kept)[1:]] = (np.diff(times // DAY_US) == 0) & (
        against > (DAY_US / 2 if dated else 60 * MINUTE_US)
    )
    if jumps.any():
        table.reading.warnings.append(
            f"{table.name}: the clock jumps within one day at {table.numbers_of(jumps)}. "
            "If the file passes midnight there, the rows need their own dates."
        )


def point_out_unread_dates(table: Table) -> None:
    named = table.matching(HEADERS["date"] + DATE_PARTS)
    unread = [
        column for column in table.unused() if (column in named and any(column.texts)) or content_of(column) == "date"
    ]
    if unread and table.settings.columns.date is None:
        table.reading.warnings.append(
            f"{table.name}: {' and '.join(repr(column.name) for column in unread)} did not give the day, so different "
            "days may have merged. Put whole dates in one column, and name it with arrivals.columns.date."
        )


def counts_from_one(table: Table, hours: Floats, last: int) -> bool:
    """Whether hours run from 1 to `last`, and so name their ends."""
    kept = hours[table.kept]
    if not len(kept) or (kept.min(), kept.max()) != (1, last):
        return False
    table.reading.warnings.append(
        f"{table.name}: the hours run from 1 to {last}, so hour 1 was read as the one from midnight."
    )
    return True
