"""Columns of numbers, with either decimal mark."""

import re

import numpy as np

from ..clock import Floats
from ..errors import ScenarioError
from .table import Column, Table
from .vocabulary import NO_VALUE

_SPACING = re.compile(r"(?<=\d)[\s'’](?=\d{3}\b)")
_SPELLINGS = {
    ".": re.compile(r"[-+]?(?:[1-9]\d{0,2}(?:,\d{3})+|\d+|(?=\.\d))(?:\.\d*)?(?:e[-+]?\d+)?", re.IGNORECASE | re.ASCII),
    ",": re.compile(r"[-+]?(?:[1-9]\d{0,2}(?:\.\d{3})+|\d+|(?=,\d))(?:,\d*)?(?:e[-+]?\d+)?", re.IGNORECASE | re.ASCII),
}


def read_numbers(
    table: Table, column: Column, *, unit: str = "", zero: bool = True, least: float = 0, most: float = 1e9
) -> Floats:
    """Numbers from `least` to `most`, and NaN where a cell is empty. `unit` is a pattern that may stand beside them."""
    codes, texts = column.distinct
    if unit:
        texts = [
            re.sub(rf"^(?:{unit})\s*(?=\d)|(?<=\d)\s*(?:{unit})$", "", text, flags=re.IGNORECASE) for text in texts
        ]
    numbers = _plain_decimals(texts) if (table.settings.decimal or table.usual_decimal) == "." else None
    blank = np.zeros(len(texts), bool)
    if numbers is None:
        texts = [_SPACING.sub("", text).replace("−", "-") for text in texts]
        blank = np.array([text.casefold() in NO_VALUE for text in texts])
        numbers = _in_either_mark(table, column, texts)
    in_range = (numbers <= most) & (numbers >= (least if zero else 1e-9))
    wanted = f"a number {f'from {least:g} to' if zero else 'above 0 and up to'} {most:,.0f}"
    table.reject(~(in_range | blank)[codes], column, f"is not {wanted}")
    return np.where(in_range, numbers, np.nan)[codes]


def is_number(text: str) -> bool:
    return any(spelling.fullmatch(text) for spelling in _SPELLINGS.values())


def _plain_decimals(texts: list[str]) -> Floats | None:
    """The usual case, read at once: a column with nothing but digits and points."""
    try:
        return None if re.search(r"[^0-9.]", "".join(texts)) else np.array(texts, float)
    except ValueError:
        return None


def _in_either_mark(table: Table, column: Column, texts: list[str]) -> Floats:
    """Read by the mark that was set, or else by the one that fits most cells. 1,234 alone does not tell."""
    codes, _ = column.distinct
    readings = {mark: np.array([_number(text, mark) for text in texts]) for mark in _SPELLINGS}
    if table.settings.decimal:
        return readings[table.settings.decimal]
    fits = {mark: int(np.isfinite(numbers)[codes].sum()) for mark, numbers in readings.items()}
    if fits["."] != fits[","]:
        return readings[max(fits, key=fits.__getitem__)]
    differs = (np.abs(readings["."] - readings[","]) > 0) & np.array(
        [not table.usual_decimal or "." not in text for text in texts]
    )
    if len(rows := np.flatnonzero(differs[codes] & table.kept)):
        code = codes[rows[0]]
        remedy = 'Set arrivals.decimal to "." or ","' if table.is_traffic else "Write it with one more decimal, or none"
        raise ScenarioError(
            f"{table.name}, row {table.row_numbers[rows[0]]}, column '{column.name}': '{texts[code]}' could be "
            f"{readings['.'][code]:g} or {readings[','][code]:g}. {remedy}."
        )
    return readings["."]


def _number(text: str, mark: str) -> float:
    if not _SPELLINGS[mark].fullmatch(text):
        return np.nan
    return float(text.replace(",", "") if mark == "." else text.replace(".", "").replace(",", "."))
