"""Rows that share an interval or a flow: parts to be added, totals of those, or things that do not belong together."""

import numpy as np
import pandas as pd

from ...clock import Flags, Floats, Ints
from ...reading import Choice, listed, setting
from ...tables.filters import where
from ...tables.rows import pairs
from ...tables.table import Column, Table
from ...tables.vocabulary import WORDS, has_word

_MOST_LABELS = 200


def leave_out_totals(table: Table, starts: Floats, lengths: Floats, counts: Floats) -> None:
    """Leave out totals over lanes, directions, classes or longer intervals. The arrays have all the table's rows."""
    intervals = pairs(pd.factorize(starts)[0], lengths)
    if np.bincount(intervals[table.kept]).max(initial=0) > 1:
        labels = _find_labels(table, intervals)
        while any(_leave_out_one(table, label, intervals, labels, counts) for label in labels):
            pass
        for label in labels:
            _doubt_named_totals(table, label)
    table.leave_out(_spanning(table.kept, starts, lengths, counts), "whose count is the sum of shorter intervals'")


def point_out_added_rows(table: Table, groups: Ints, shared: str, *, of_trucks: bool) -> None:
    """Say that rows were added. That is a doubt for sites, and for unknown labels unless the numbers are `of_trucks`.

    Each kept row has its group, and `shared` says what a group's rows have in common.
    """
    rows, sizes = np.flatnonzero(table.kept), np.bincount(groups)
    if sizes.max(initial=0) < 2:
        return
    first = table.row_numbers[rows[(sizes[groups] > 1).argmax()]]
    added = f"several rows have one {shared}, from row {first} on, and were added."
    unused, classes, hints = table.unused(), table.holding("vehicle_class"), list[Choice]()
    harmless = [
        column
        for column in table.columns
        if table.is_filtered(column) or has_word(column.name, WORDS["lane"]) or column in classes
    ]
    for column in dict.fromkeys(harmless + unused):
        codes, texts = column.distinct
        present, finer = pd.unique(codes[rows]), pairs(groups, codes[rows])
        if len(present) > 2 * sizes.max() or finer.max() == groups.max():  # A measure, or nothing new.
            continue
        groups, values = finer, [texts[code] for code in present]
        differ = f" They differ in '{column.name}' ({listed(values, 4)})."
        one = where(f"For '{values[0]}' alone", column, values[:1])
        if column not in harmless and (not of_trucks or len(values) > 8 or has_word(column.name, WORDS["series"])):
            choices = [one, where("To add all", column, values)] if len(values) <= _MOST_LABELS else [one]
            time = table.column_for("time")
            if time and time.content == "date" and 8 < column.sample_numbers.max(initial=0) <= 24:
                choices.insert(0, setting("If these are hours", {"time": column.name}, time_unit="hours"))
            table.doubt("added-rows", added + differ, *choices, column=column)
            return
        if not hints and column in unused and column not in classes:
            first_differ, hints = differ, [one]
    table.warn("added-rows", added + first_differ if hints else added, *hints)


def _find_labels(table: Table, intervals: Ints) -> list[Column]:
    """Return the few columns that may tell an interval's rows apart, and last each row's place in its interval."""
    labels = []
    for column in table.columns:
        is_a_time = column.has_clock_times or (column.parts and column.content != "other")
        if table.roles.get(column) != "count" and 1 < len(column.distinct[1]) <= _MOST_LABELS and not is_a_time:
            labels.append(column)
    labels.sort(key=lambda column: len(column.distinct[1]))
    places = pd.Series(intervals).groupby(np.where(table.kept, intervals, -1)).cumcount()
    return [*labels[:6], Column("", places.to_numpy().astype(str).astype(object))]


def _leave_out_one(table: Table, label: Column, intervals: Ints, labels: list[Column], counts: Floats) -> bool:
    """Leave out a label's rows if they are the sum of the others in each interval, and return whether they were."""
    rows = np.flatnonzero(table.kept)
    codes, texts = label.distinct
    for other in [None, *(column for column in labels[:-1] if column is not label)]:
        groups = intervals[rows] if other is None else pairs(intervals[rows], other.distinct[0][rows])
        own = pairs(groups, codes[rows])
        own_sum, own_rows = np.bincount(own, counts[rows])[own], np.bincount(own)[own]
        rest_sum = np.bincount(groups, counts[rows])[groups] - own_sum
        rest_rows = np.bincount(groups)[groups] - own_rows
        telling = (rest_rows > 0) & (own_sum + rest_sum > 0)
        equal = telling & np.isclose(own_sum, rest_sum, rtol=0.01)
        # One lane may equal another, and a few small counts may add up by chance.
        several = equal & (np.bincount(groups, counts[rows] > 0)[groups] > 2 * own_rows)
        tried, held, shown = (np.bincount(codes[rows], flags, len(texts)) for flags in (telling, equal, several))
        for code in np.flatnonzero((held > 0) & (held >= 0.9 * tried)):
            usual = 3 * shown[code] >= len(np.unique(intervals[rows])) or shown[code] >= 20
            if (shown[code] >= 3 and usual) or has_word(texts[code], WORDS["all"]):
                totals = table.flags(rows[(codes[rows] == code) & (rest_rows > 0)])
                named = f" ('{texts[code]}' under '{label.name}')" if label.name else ""
                table.leave_out(totals, f"whose count is the sum of other rows'{named}")
                return True
    return False


def _doubt_named_totals(table: Table, label: Column) -> None:
    """Doubt rows that are called a total, but are not the sum of the others."""
    values = label.values(table.kept)
    totals = [value for value in values if has_word(value, WORDS["all"])]
    if totals and len(totals) < len(values) and not table.is_filtered(label):
        table.doubt(
            "named-totals",
            f"the rows with '{totals[0]}' under '{label.name}' were added to the others, since they are not their sum. "
            "They may count trucks twice.",
            where("To leave them out", label, [value for value in values if value not in totals]),
            where("To keep only them", label, totals),
            where("To add all", label, values),
            column=label,
        )


def _spanning(kept: Flags, starts: Floats, lengths: Floats, counts: Floats) -> Flags:
    """Return the rows that are longer than the shortest, and hold what those within them add up to."""
    short = kept & (lengths <= lengths[kept].min(initial=np.inf))
    order = np.argsort(starts[short])
    running = np.concatenate(([0], np.nan_to_num(counts[short][order]).cumsum()))
    first, last = (np.searchsorted(starts[short][order], edge) for edge in (starts, starts + lengths))
    spanning: Flags = ~short & (last - first > 1) & np.isclose(running[last] - running[first], counts)
    return spanning
