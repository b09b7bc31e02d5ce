"""The rows of a table that are no data: empty ones, the header again, types, units, notes and totals."""

import re

import numpy as np

from ..clock import Flags
from .column import Column, any_number_in
from .fields import FIELDS
from .rows import Rows
from .times.stamps import looks_like_time
from .vocabulary import NO_VALUE, WORDS, has_word, plain

_NOTE = re.compile(r"[#*©`]|[^\W\d]{4,}(: |( [^\W\d]+){2}| .*\d{4})")
_UNIT = re.compile(r"[(\[].*[)\]]|\D{1,8}/\D{1,8}|[kc]?m|mi|miles|ft|mph|vph|min|h|s|kg|t|%|€|eur|veh|-", re.IGNORECASE)
_MOST_CHECKED = 10_000


def leave_out_other_rows(table: Rows) -> None:
    """Leave out the rows that are no data, and empty their cells so that they colour no column's sample."""
    before = table.kept
    table.leave_out(_headers(table), "repeating the header")
    _leave_out_types(table)
    _take_units(table)
    table.leave_out(_footer(table), "of totals or notes at the end")
    table.leave_out(_totals(table), "of totals")
    left_out = before & ~table.kept
    for column in table.columns if left_out.any() else ():
        column.clear(left_out)


def _headers(table: Rows) -> Flags:
    """Return the rows that have each column's name."""
    first, *others = table.columns
    rows = np.flatnonzero(first.texts == first.name)
    for column in others:
        rows = rows[column.texts[rows] == column.name]
    return table.flags(rows)


def _leave_out_types(table: Rows) -> None:
    """Leave out a first row that gives each column's type, as `int, int, float` does, or only dashes."""
    first = np.flatnonzero(table.kept)[:1]
    words = {plain(text) for column in table.columns for text in column.texts[first] if text not in NO_VALUE}
    if table.has_header and words <= set(WORDS["data_type"]):
        table.leave_out(table.flags(first), "of types", warn=False)


def _take_units(table: Rows) -> None:
    """Give the columns the units that have a row of their own, between the header and the numbers."""
    rows = np.flatnonzero(table.kept)[:1000]
    units = {column: column.texts[rows[0]] for column in table.columns if len(rows) and column.texts[rows[0]]}
    if all(_UNIT.fullmatch(unit) and not re.search(r"\d\d", unit) for unit in units.values()) and any(
        unit.casefold() not in NO_VALUE and "".join(column.texts[rows[1:]])[:1].isdigit()
        for column, unit in units.items()
    ):
        table.leave_out(table.flags(rows[:1]), "of units", warn=False)
        for column, unit in units.items():
            column.unit = unit


def _footer(table: Rows) -> Flags:
    """Return the last rows that start with a word for a total, or hold only a note."""
    footer = np.zeros(len(table.kept), bool)
    for row in np.flatnonzero(table.kept)[::-1]:
        first, *more = [column.texts[row] for column in table.columns if column.texts[row]]
        is_words = has_word(first, WORDS["total"]) or (_NOTE.match(first) and not looks_like_time(first))
        is_note = len(table.columns) > 1 and not more and is_words
        has_gaps = any(column.texts[row - 1] and not column.texts[row] for column in table.columns)
        is_total = plain(first) in WORDS["total"] and (has_gaps or not any(text[0].isalpha() for text in more))
        if not (is_total or is_note):
            break
        footer[row] = True
    return footer


def _totals(table: Rows) -> Flags:
    """Return the rows of a label and numbers that are called a total or, at the end, are the sum of those above.

    Such a row leaves empty a column that most rows fill, as a truck of the carrier `Total Logistics` does not.
    """
    totals, with_gaps = np.zeros((2, len(table.kept)), bool)
    rows = np.flatnonzero(table.kept)
    for column in table.columns:
        empty = column.empty & table.kept
        if 2 * empty.sum() <= len(rows):
            with_gaps |= empty
    for row in np.flatnonzero(with_gaps)[-_MOST_CHECKED:]:
        first, *more = filled = [column for column in table.columns if column.texts[row]]
        if not all(re.search(r"^\W*\d", column.texts[row]) for column in more):
            continue
        is_sparse = 2 * len(filled) <= len(table.columns) + 1
        if has_word(first.texts[row], WORDS["total"]):
            totals[row] = is_sparse or plain(first.texts[row]) in WORDS["total"]
        elif row == rows[-1] and is_sparse:
            numbers = more if first.texts[row][0].isalpha() else filled
            totals[row] = bool(numbers) and all(_ends_in_its_sum(column, rows[~totals[rows]]) for column in numbers)
    return totals


def _ends_in_its_sum(column: Column, rows: np.ndarray) -> bool:
    """Return whether the last of these rows has the sum of the others, in a column of neither times nor ids."""
    if any(plain(column.name) in FIELDS[name].headers for name in ("time", "hour", "truck", "platoon")):
        return False
    last = any_number_in(column.texts[rows[-1]])
    parts = [any_number_in(text) for text in column.texts[rows[:-1]] if last > 0 and text]
    return bool(np.count_nonzero(parts) > 1 and np.isclose(sum(parts), last))
