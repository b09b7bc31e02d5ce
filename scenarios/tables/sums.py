"""Rows that only sum up the others."""

import numpy as np

from ..clock import Flags
from .column import Column, number_in
from .vocabulary import TOTAL_WORDS, has_word

_MOST_CHECKED = 10_000


def total_rows(columns: list[Column], kept: Flags) -> Flags:
    """Return the rows that hold a label and numbers alone, and are called a total or, at the end, are the sum.

    Such a row leaves empty a column that most rows fill, as a truck of the carrier `Total Logistics` does not.
    """
    totals, rows = np.zeros(len(kept), bool), np.flatnonzero(kept)
    empty = [column.empty[rows] for column in columns]
    gaps = [cells for cells in empty if 2 * cells.sum() <= len(rows)]
    for row in rows[np.logical_or.reduce([np.zeros(len(rows), bool), *gaps])][-_MOST_CHECKED:]:
        cells = {column: column.texts[row] for column in columns if column.texts[row]}
        labels = [text for text in cells.values() if np.isnan(_number(text))]
        if len(labels) > 1 or (labels and labels[0] != next(iter(cells.values()))):
            continue
        is_sparse = 2 * len(cells) <= len(columns) + 1
        if labels and has_word(labels[0], TOTAL_WORDS):
            totals[row] = is_sparse or all(has_word(word, TOTAL_WORDS) for word in labels[0].split())
        elif row == rows[-1] and len(rows) > 2 and is_sparse:
            above = rows[:-1][~totals[rows[:-1]]]
            totals[row] = any(_is_sum(_number(text), column.texts[above]) for column, text in cells.items())
    return totals


def _is_sum(number: float, texts: np.ndarray) -> bool:
    if np.isnan(number):
        return False
    parts = np.nan_to_num(list(map(_number, texts)))
    return bool(np.count_nonzero(parts) > 1 and np.isclose(parts.sum(), number))


def _number(text: str) -> float:
    number = number_in(text.replace(" ", ""), ".")
    return number_in(text.replace(" ", ""), ",") if np.isnan(number) else number
