"""Columns of numbers, with either decimal mark."""

import re

import numpy as np

from ..clock import Floats
from ..reading import setting
from .column import Column, number_in
from .rows import Rows
from .vocabulary import NO_VALUE

_NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)} | {ord("−"): ord("-")}
_SPACING = re.compile(r"(?<=\d)[\s'’](?=\d{3}\b)")


def read_numbers(
    table: Rows, column: Column, *, unit: str = "", zero: bool = True, least: float = 0, most: float = 1e9
) -> Floats:
    """Return numbers from `least` to `most`, and NaN for an empty cell. The pattern `unit` may stand beside them."""
    codes, texts = column.distinct
    numbers = _plain_decimals(texts) if (table.settings.decimal or table.grid.decimal) == "." else None
    blank = np.zeros(len(texts), bool)
    if numbers is None:
        texts = [text.translate(_NARROW) for text in texts]
        if unit:
            beside = re.compile(rf"^(?:{unit})\s*(?=\d)|(?<=\d)\s*(?:{unit})$", re.IGNORECASE)
            texts = [beside.sub("", text) for text in texts]
        texts = [_SPACING.sub("", text) for text in texts]
        blank = np.array([text.casefold() in NO_VALUE for text in texts])
        numbers = _in_either_mark(table, column, texts, has_thousands=most >= 1000)
    in_range = (numbers <= most) & (numbers >= (least if zero else 1e-9))
    wanted = f"a number {f'from {least:,.0f} to' if zero else 'above 0 and up to'} {most:,.0f}"
    table.reject(~(in_range | blank)[codes], column, f"is not {wanted}")
    return np.where(in_range, numbers, np.nan)[codes]


def _plain_decimals(texts: list[str]) -> Floats | None:
    """Return at once the numbers of a column with nothing but digits and points, which is the usual case."""
    try:
        return None if re.search(r"[^0-9.]", "".join(texts)) else np.array(texts, float)
    except ValueError:
        return None


def _in_either_mark(table: Rows, column: Column, texts: list[str], has_thousands: bool) -> Floats:
    """Read by the mark that was set, or else by the one that fits most cells. 1,234 alone does not tell."""
    codes, _ = column.distinct
    readings = {mark: np.array([number_in(text, mark) for text in texts]) for mark in ".,"}
    if table.settings.decimal:
        return readings[table.settings.decimal]
    if not has_thousands:
        return np.array([number_in(text.replace(",", "."), ".") for text in texts])
    fits = {mark: int(np.isfinite(numbers)[codes].sum()) for mark, numbers in readings.items()}
    if fits["."] != fits[","]:
        return readings[max(fits, key=fits.__getitem__)]
    differs = (readings["."] > readings[","]) | (readings["."] < readings[","])
    differs &= np.array([not table.grid.decimal or "." not in text for text in texts])
    if len(rows := np.flatnonzero(differs[codes] & table.kept)):
        code = codes[rows[0]]
        problem = f"{table.cell(column, rows[0])} could be {readings['.'][code]:g} or {readings[','][code]:g}."
        remedy = "Set arrivals.decimal."
        choices = [setting(f"If it is {numbers[code]:g}", decimal=mark) for mark, numbers in readings.items()]
        if not table.is_traffic:
            remedy, choices = "Write it with one more decimal, or without the mark.", []
        raise table.error("decimal-mark", f"{problem} {remedy}", *choices, rows=table.flags(rows), column=column)
    return readings["."]
