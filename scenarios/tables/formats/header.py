"""Finding the header among the titles, notes and empty rows that open a file."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ..spread import find_spread
from ..times.stamps import looks_like_time
from ..vocabulary import ALL_HEADERS, plain

ROWS_SEARCHED = 200
_ROWS_ENOUGH = 20
"""A first row of known names is the header if this many rows are as wide."""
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
    position: int
    width: int
    known: int
    times: int
    numbers: int


def find_header(rows: Sequence[Sequence[str]], asked_for: Collection[str]) -> Header:
    """Return the row of names, as wide as the data, that has the most known ones. A file may have no header."""
    known = ALL_HEADERS.union(map(plain, asked_for)) - {""}
    filled: list[_Row] = []
    widest_above = 0
    for position, row in enumerate(rows[:ROWS_SEARCHED]):
        if cells := [cell.strip() for cell in row if cell.strip()]:
            names = sum(plain(cell) in known for cell in cells)
            numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)
            times = sum(map(looks_like_time, cells))
            # Hours and days can be headers, but not below a row of their own kind.
            if len(cells) > widest_above and (spread := find_spread(cells)):
                names, times, numbers = names + len(spread.labels), 0, 0
            filled.append(_Row(position, len(cells), names, times, numbers))
            if times or numbers or names > 1:
                widest_above = max(widest_above, len(cells))
            if len(filled) == _ROWS_ENOUGH and filled[0].known > 1 and len({row.width for row in filled}) == 1:
                break

    data = [row for row in filled if row.times or row.numbers]
    width = sorted(row.width for row in data)[len(data) // 2] if data else 0
    first_data = next((row.position for row in data if row.width >= width), len(rows))
    candidates = [
        (2 * row.width > width, row.known, bool(below and below in data), row.width, -row.position)
        for row, below in zip(filled, [*filled[1:], None], strict=False)
        if not row.times
        and (row.known > 1 or (row.numbers <= row.known and row.position <= first_data) or row.known == row.width)
    ]
    wide, matches, _, _, position = max(candidates, default=(False, 0, False, 0, 0))
    if not (wide or matches):
        return Header([], first_data, 0, rows[:first_data])
    return Header([" ".join(cell.split()) for cell in rows[-position]], 1 - position, matches, rows[: 1 - position])
