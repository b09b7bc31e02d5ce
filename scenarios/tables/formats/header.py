"""Finding the header among the titles, notes and empty rows that open a file."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ..spread import find_spread
from ..times.stamps import looks_like_time
from ..vocabulary import NO_VALUE, plain

ROWS_SEARCHED = 200
_ROWS_ENOUGH = 20
"""A first row of known names is the header if this many rows are no wider."""
_NUMBER = re.compile(r"[-+]?[\d.,]*\d\s*%?")


class Header(NamedTuple):
    """The names above the data, which start at `first_data_row`, from 0. `known` of them are usual, or were asked for.

    `above` has the rows before the data, the header's own included.
    """

    names: list[str]
    first_data_row: int
    known: int
    above: Sequence[Sequence[str]] = ()


class _Row(NamedTuple):
    """How many of a row's cells are filled, are known headers, are times and are numbers."""

    position: int
    width: int
    known: int
    times: int
    numbers: int

    @property
    def is_data(self) -> bool:
        return bool(self.times or self.numbers)


class _Rank(NamedTuple):
    """What speaks for a row as the header, in the order in which it decides. Among equals, the first row wins."""

    is_wide: bool
    known: int
    is_above_data: bool
    width: int


def find_header(rows: Sequence[Sequence[str]], known: Collection[str]) -> Header:
    """Return the row of names, as wide as the data, that has the most `known` ones. A file may have no header."""
    filled = _survey(rows, set(map(plain, known)) - {""})
    data = [row for row in filled if row.is_data]
    width = sorted(row.width for row in data)[len(data) // 2] if data else 0
    first_data = next((row.position for row in data if row.width >= width), len(rows))
    ranks = {}
    for row, below in zip(filled, [*filled[1:], None], strict=False):
        is_of_words = row.numbers <= row.known and row.position <= first_data
        if not row.times and (row.known > 1 or row.known == row.width or is_of_words):
            is_above_data = bool(below and below.is_data)
            ranks[row.position] = _Rank(2 * row.width > width, row.known, is_above_data, row.width)
    best = max(ranks, key=ranks.__getitem__, default=None)
    if best is None or not (ranks[best].is_wide or ranks[best].known):
        return Header([], first_data, 0, rows[:first_data])
    return Header([" ".join(cell.split()) for cell in rows[best]], best + 1, ranks[best].known, rows[: best + 1])


def _survey(rows: Sequence[Sequence[str]], known: set[str]) -> list[_Row]:
    """Return what the first rows hold, without the empty ones."""
    filled: list[_Row] = []
    widest_above = 0
    for position, row in enumerate(rows[:ROWS_SEARCHED]):
        cells = [cell.strip() for cell in row if cell.strip()]
        if NO_VALUE.issuperset(cells):
            continue
        names = sum(plain(cell) in known for cell in cells)
        numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)
        times = sum(map(looks_like_time, cells))
        # Hours and days can be headers, but not below a row of their own kind.
        if len(cells) > widest_above and (spread := find_spread(cells)):
            names, times, numbers = names + len(spread.labels), 0, 0
        filled.append(_Row(position, len(cells), names, times, numbers))
        if times or numbers or names > 1:
            widest_above = max(widest_above, len(cells))
        if len(filled) == _ROWS_ENOUGH and filled[0].known > 1 and filled[0].width >= max(row.width for row in filled):
            break
    return filled
