"""Is anything there twice? A tracker, a booking system or a roster may have several rows for one arrival."""

from collections import Counter

import numpy as np
import pandas as pd

from ...clock import DAY_US, MINUTE_US, Flags, Ints
from ...reading import listed, setting
from ...tables.column import any_number_in
from ...tables.filters import where
from ...tables.table import Column, Table
from ...tables.times.instants import Times
from ...tables.vocabulary import NO_VALUE, PATTERNS, WORDS, flag, plain

_ROWS_JUDGED = 2000
_SOON_MIN = 30
_FEW_STATES = 12


def doubt_other_rows(table: Table, times: Times) -> None:
    """Doubt, for the first cause that shows, that each row of a log is an arrival of its own."""
    truck = table.column_for("truck")
    if truck in table.holding("vehicle_class"):
        truck = None
    if doubt_other_events(table, of_a_gate=True) or _doubt_spells(table, times, truck):
        return
    if not truck:
        table.doubt_repeats(_pasted_again(table, times.local_us))
    elif not table.is_settled("truck") and _often_return(table, truck, times.local_us):
        returns = _returns(truck, times.local_us, np.flatnonzero(table.kept))
        table.doubt_repeats(table.flags(returns), f"a truck of the {_SOON_MIN} minutes before")
    else:
        table.doubt_repeats(table.repeats([truck], times.local_us) & ~truck.empty, "a truck of the same time")


def doubt_other_events(table: Table, *, of_a_gate: bool = False) -> bool:
    """Doubt an unread column by which some rows do not count, and return whether there is one.

    It says that a truck never came or drove or, in the log `of_a_gate`, that it left.
    """
    for column in table.unseen():
        if len(set(column.sample)) > _FEW_STATES:
            continue
        values = sorted(column.values(table.kept))
        others = _find_undone(column, values)
        if of_a_gate:
            leaving = [value for value in values if plain(value) in WORDS["leaving"]]
            others = others + leaving or _find_second_event(table, column)
        if not others and PATTERNS["status"].search(
            plain(column.name)
        ):  # In any language, the usual status is the good one.
            usual = Counter(column.texts[table.kept][:_ROWS_JUDGED]).most_common(1)
            others = [value for value in values if value != usual[0][0]]
        if others and (len(set(others)) < len(values) or not of_a_gate):
            table.doubt(
                "other-events",
                f"every row was counted, but '{column.name}' has {listed(list(map(repr, dict.fromkeys(others))))}.",
                where("To leave those rows out", column, [value for value in values if value not in others]),
                where("If all of them count", column, values),
                column=column,
            )
            return True
    return False


def _find_undone(column: Column, values: list[str]) -> list[str]:
    """Return the values that say that a row did not happen: in words, or by a yes or a no under its header."""
    name = plain(column.name)
    if PATTERNS["undone"].search(name):
        return [value for value in values if value.casefold() not in NO_VALUE and flag(value) not in WORDS["no"]]
    if PATTERNS["done"].search(name):
        return [value for value in values if flag(value) in WORDS["no"]]
    return [value for value in values if PATTERNS["undone"].search(plain(value))]


def _find_second_event(table: Table, column: Column) -> list[str]:
    """Return the later of a column's two values if nearly every truck has both, as for coming and going."""
    truck, rows = table.column_for("truck"), np.flatnonzero(table.kept)[:_ROWS_JUDGED]
    if not truck or len(set(column.sample)) != 2:
        return []
    events = pd.Series(column.texts[rows]).groupby(truck.texts[rows])
    sizes, kinds = events.size(), events.nunique()
    if len(sizes) < 5 or (kinds == 2).mean() < 0.8 or ((sizes % 2 == 0) & (sizes < 10)).mean() < 0.8:
        return []
    last = events.last().value_counts(normalize=True)
    return [last.index[0]] if last.iloc[0] > 0.8 else []


def _pasted_again(table: Table, times_us: Ints) -> Flags:
    """Return the repeated rows of a log without ids, unless they could be trucks that came together."""
    repeats = table.repeats(within=times_us)
    others = pd.Series(times_us[table.kept & ~repeats])
    in_order = others.is_monotonic_increasing or others.is_monotonic_decreasing
    out_of_place = repeats[table.kept] & (np.diff(times_us[table.kept], prepend=-1) != 0)
    return repeats & bool((in_order and out_of_place.sum() >= 3) or repeats.sum() == len(others) >= 10)


def _returns(truck: Column, times_us: Ints, rows: Ints) -> Ints:
    """Return those of the rows whose truck was there shortly before."""
    seen = pd.DataFrame({"id": truck.texts[rows], "us": times_us[rows]}, rows).sort_values("us", kind="stable")
    soon = seen.groupby("id")["us"].diff() <= _SOON_MIN * MINUTE_US
    returns: Ints = seen.index[soon & (seen["id"] != "")].to_numpy()
    return returns


def _often_return(table: Table, truck: Column, times_us: Ints) -> bool:
    """Return whether many ids repeat within minutes. One id among many stands for plates that could not be read."""
    rows = np.flatnonzero(table.kept)[:_ROWS_JUDGED]
    again = truck.texts[_returns(truck, times_us, rows)]
    return len(again) >= max(3, len(rows) / 10) and len(set(again)) >= min(2, len(set(truck.texts[rows])))


def _doubt_spells(table: Table, times: Times, truck: Column | None) -> bool:
    """Doubt rows of one name that each start when the one before ends. Return whether there are such."""
    rows, unused = np.flatnonzero(table.kept)[:_ROWS_JUDGED], table.unused()[:20]
    starts, lengths = times.local_us[rows], []
    for column in unused:
        if column.has_clock_times:
            lengths.append((column.stamps(column.texts[rows]).clock_us - starts) % DAY_US)
        if column.content in ("number", "clock"):  # It may be a duration.
            numbers = np.array(list(map(any_number_in, column.texts[rows])))
            lengths += [column.stamps(column.texts[rows]).clock_us, *np.outer([1 / 60, 1, 60], numbers * MINUTE_US)]
    for names in [truck] if truck else unused:
        codes = pd.factorize(names.texts[rows])[0]
        order = np.lexsort((starts, codes))
        steps = np.diff(starts[order])
        follows = (np.diff(codes[order]) == 0) & (steps > 0)
        if follows.sum() < max(3, len(rows) / 4) or np.median(steps[follows]) < 10 * MINUTE_US or not codes.any():
            continue
        if table.settings.repeated_rows != "keep" and any(
            (abs(length[order][:-1] - steps)[follows] <= MINUTE_US).mean() > 0.8 for length in lengths
        ):
            states = [c for c in unused if c is not names and 1 < len(c.values(table.kept)) < 5]
            rarest = {c: [pd.Series(c.texts[rows]).value_counts().index[-1]] for c in states[:2]}
            table.doubt(
                "spells",
                f"each row was read as an arrival, but those of one '{names.name}' start as the one before ends. "
                f"They may be spells of {len(names.values(table.kept)):,} vehicles' days.",
                *(
                    where(f"If a truck arrives as '{c.name}' becomes {value[0]}", c, value)
                    for c, value in rarest.items()
                ),
                setting("If each row is an arrival", repeated_rows="keep"),
            )
            return True
    return False
