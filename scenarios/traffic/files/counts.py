"""Counts: one row for each interval."""

import numpy as np
import pandas as pd

from ...clock import Floats, time_label
from ...limits import PICK_FEWER, check_trucks
from ...reading import counted, setting
from ...settings.arrivals import Arrivals
from ...tables.account import accounting, close
from ...tables.opening import open_table
from ...tables.parsing import parse
from ...tables.rows import pairs
from ...tables.table import Column, Table
from ...tables.times.doubts import point_out_merged_days
from ...tables.times.instants import keep_period, read_times
from ...tables.unfolding import unfold
from ...tables.vocabulary import PATTERNS, WORDS, has_word
from ..processes import Counted
from .count_checks import doubt_a_code, doubt_a_running_total, doubt_dead_hours
from .count_columns import choose_count_columns, names_trucks
from .intervals import NOT_QUIET, interval_lengths, move_ends_to_starts, point_out_gaps
from .sites import doubt_several_sites
from .totals import leave_out_totals, point_out_added_rows
from .vehicles import doubt_other_vehicles


def read_counts(settings: Arrivals) -> Counted:
    """Return the intervals of a file of counts, with a warning for each kind of hole in it."""
    with accounting(open_table("counts", settings)) as table:
        unfolded = unfold(table)
        times = read_times(table, of_intervals=True)
        at_ends = move_ends_to_starts(table, times)
        if not times.dated:
            point_out_merged_days(table, times.local_us, False, times.columns[-1])
        keep_period(table, times)
        columns = choose_count_columns(table, unfolded)
        parts = np.array([parse(table, column, "count") for column in columns])
        starts, lengths = np.zeros((2, len(table.kept)))
        starts[table.kept], clock = times.on_run_clock(table.kept)
        lengths[table.kept] = interval_lengths(table, times, starts[table.kept])

        doubt_other_vehicles(table, parts.sum(axis=0), np.unique(times.local_us, return_counts=True)[1].max())
        leave_out_totals(table, starts, lengths, parts.sum(axis=0))
        table.doubt_repeats(table.repeats(within=pd.factorize(starts)[0]) & (np.nansum(parts, axis=0) > 0))
        doubt_dead_hours(table, starts, lengths, parts.sum(axis=0), clock)
        starts, lengths = starts[table.kept], lengths[table.kept]
        point_out_gaps(table, starts, lengths, clock)
        of_trucks = table.is_settled("vehicle_class") or names_trucks(columns[0])
        point_out_added_rows(table, pairs(pd.factorize(starts)[0], lengths), "time", of_trucks=of_trucks)
        doubt_several_sites(table)
        counts = _trucks(table, columns, parts, lengths)
        check_trucks(counts.sum(), table.name, PICK_FEWER)
    reading = close(table)
    if len(starts):
        length = " to ".join(dict.fromkeys(f"{minutes:g}" for minutes in (lengths.min(), lengths.max())))
        reading.note(
            "period",
            f"Period: {time_label(starts.min(), clock)} to {time_label((starts + lengths).max(), clock)}. The rows are "
            f"counts. Each time {'ends' if at_ends else 'starts'} an interval of {length} minutes, over which its "
            f"trucks are spread at random: {counted(counts.sum(), 'truck')} in all.",
        )
    order = np.lexsort((counts, lengths, starts))
    return Counted(starts[order], lengths[order], counts[order], reading=reading, clock=clock, digest=table.digest)


def _trucks(table: Table, columns: list[Column], parts: Floats, lengths: Floats) -> Floats:
    """Return the trucks of each row that is kept."""
    missing, broken = np.isnan(parts).any(axis=0) & table.kept, (parts % 1 > 0).any(axis=0) & table.kept
    if missing.any():
        partly = ", in whole or in part," if len(columns) > 1 else ""
        table.warn(
            "missing-counts",
            f"the count is missing{partly} for {missing.sum():,} of "
            f"{counted(len(lengths), 'interval')} ({table.numbers_of(missing)}). {NOT_QUIET}",
            rows=missing,
        )
    kept = np.nan_to_num(parts[:, table.kept])
    counts: Floats = kept.sum(axis=0)
    for column, part in zip(columns, kept, strict=True):
        doubt_a_code(table, column, part)
        doubt_a_running_total(table, column, part)
    if _is_a_rate(table, columns, counts, lengths):
        table.note("rates", "The numbers are trucks an hour, and were scaled to each interval's length.")
        counts = (counts * lengths / 60).round(9)
    elif broken.any():
        table.warn(
            "broken-counts",
            f"the count is not whole in {table.numbers_of(broken)}, and is rounded up or down at random. "
            "If the mark stands between thousands, set arrivals.decimal.",
            rows=broken,
        )
    table.leave_out(np.logical_and.reduce(np.isnan(parts)), "without a count", warn=False)
    return counts


def _is_a_rate(table: Table, columns: list[Column], counts: Floats, lengths: Floats) -> bool:
    """Return whether the numbers are rates an hour. Doubt quarter hours that are all multiples of 4, as rates are."""
    if table.settings.count_unit or (lengths == 60).all():
        return table.settings.count_unit == "per_hour"
    if all(PATTERNS["per_hour"].search(column.heading.casefold()) for column in columns):
        return True
    multiple, values = 60 / np.median(lengths), np.unique(counts[counts > 0])
    all_multiples = (
        multiple % 1 == 0 and len(values) * np.log(multiple) > np.log(1000) and not (values % multiple).any()
    )
    if (all_multiples and len(values) > 3) or has_word(columns[0].name, WORDS["rate"]):
        table.doubt(
            "may-be-rates",
            f"'{columns[0].name}' was taken for the trucks in each interval, but it looks like a rate an hour.",
            setting("If it is a rate", count_unit="per_hour"),
            setting("If it is a count", count_unit="per_interval"),
        )
    return False
