"""Could these counts be true? A counter that fails writes a code or zeros, and some give a running total."""

import re

import numpy as np
import pandas as pd

from ...clock import Clock, Floats, time_label
from ...reading import counted, listed, setting
from ...tables.filters import where
from ...tables.table import Column, Table

_DAY_MIN, _WEEK_MIN = 1440, 7 * 1440
_LEAST_DEAD_MIN, _LONG_DEAD_MIN = 120, 360
_LEAST_SHARE = 0.01
"""A spell that is not long matters only if it lacks this share of all trucks. A holiday's night does not."""
_LEAST_MISSED = 15
"""Trucks that come at random leave a time empty that usually has so many with a chance of 1 in 3 million."""


def doubt_a_code(table: Table, column: Column, counts: Floats) -> None:
    """Doubt a number such as 9999, far above the other counts."""
    *lower, top = np.unique(np.append(counts, 0)).tolist()
    is_a_code = re.fullmatch("9{3,}|255|32767|65535", f"{top:.0f}") and top > 5 * lower[-1] > 0
    if not is_a_code or table.is_filtered(column):
        return
    text = f"'{column.name}' has {top:.0f}, far above its other counts. That may be a code for a missing count."
    if column.parts:  # No filter reaches the cells of a column for each hour.
        table.warn("code-for-missing", f"{text} If so, empty those cells.", column=column)
    else:
        choices = where("If it is", column, {"max": top - 1}), where("If it is a count", column, {"max": top})
        table.doubt("code-for-missing", text, *choices, column=column)


def doubt_a_running_total(table: Table, column: Column, counts: Floats) -> None:
    """Doubt counts that only rise, or start again. True ones fall about as often as they rise."""
    steps = np.diff(counts)
    rises, falls, restarts = (steps > 0).sum(), (steps < 0).sum(), (2 * counts[1:] < counts[:-1]).sum()
    if rises >= 20 * max(falls, 1) and falls == restarts and not table.settings.count_unit:
        table.doubt(
            "running-total",
            f"'{column.name}' keeps rising, as a running total does. If it is one, give the differences instead.",
            setting("If it counts each interval's own trucks", count_unit="per_interval"),
            column=column,
        )


def doubt_dead_hours(table: Table, starts: Floats, lengths: Floats, counts: Floats, clock: Clock | None) -> None:
    """Doubt hours that are all 0 and are busy on other days, unless `arrivals.zero_counts` says what they are."""
    rows = pd.DataFrame({"start": starts, "length": lengths, "trucks": counts})[table.kept].dropna()
    if table.settings.zero_counts == "quiet" or not (rows["trucks"] == 0).any():
        return
    dead = _find_dead_intervals(rows.groupby("start").agg({"length": "max", "trucks": "sum"}))
    zeros = np.isin(starts, dead.index) & table.kept
    if table.settings.zero_counts == "missing":
        table.leave_out(zeros, "of zeros that are missing counts")
    elif zeros.any():
        ends = dead.assign(start=dead.index, end=dead.index + dead["length"])
        spells = ends.groupby("spell").agg({"start": "min", "end": "max"}).to_numpy()
        spans = [f"{time_label(start, clock)} to {time_label(end, clock)}" for start, end in spells]
        missed = counted(dead["usual"].sum(), "truck")
        table.doubt(
            "dead-hours",
            f"every count is zero from {listed(spans, 3)}, though those hours have {missed} on other days. "
            "They were read as hours without traffic, but the counter may have been down.",
            setting("If those counts are missing", zero_counts="missing"),
            setting("If no truck came", zero_counts="quiet"),
            rows=zeros,
            column=table.column_for("count"),
        )


def _find_dead_intervals(intervals: pd.DataFrame) -> pd.DataFrame:
    """Return the intervals of each long `spell` of zeros, with the trucks that are `usual` at their time.

    In a file of two weeks or more, a day is held against the same weekday, so a gate that closes on Sundays passes.
    """
    cycle_min = _WEEK_MIN if np.ptp(intervals.index) >= 2 * _WEEK_MIN - _DAY_MIN else _DAY_MIN
    at_that_time = intervals["trucks"].groupby(np.round(intervals.index % cycle_min))
    others = at_that_time.transform("size") - 1
    usual = at_that_time.transform("sum") / others.where(others > 0)
    zeros = intervals.assign(usual=usual.fillna(0), spell=(intervals["trucks"] > 0).cumsum())
    zeros = zeros[(zeros["trucks"] == 0) & (zeros["usual"] > 0)]
    spells = zeros.groupby("spell")[["length", "usual"]].transform("sum")
    matters = (spells["length"] >= _LONG_DEAD_MIN) | (spells["usual"] >= _LEAST_SHARE * intervals["trucks"].sum())
    return zeros[matters & (spells["length"] >= _LEAST_DEAD_MIN) & (spells["usual"] >= _LEAST_MISSED)]
