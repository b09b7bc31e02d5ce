"""Square and triangular tables, with a row for each origin and a column for each destination."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from ..vocabulary import LENGTHS, NO_VALUE, WORDS, name_key, plain, unit_in
from .grid import Grid, Metadata, grid_of

SQUARE = "a square table"
_LABEL_COLUMNS = 3
_MOST_ROWS = 10_000
_EMPTY = [*NO_VALUE, "x", "inf", "∞", "0", "0.0", "0,0"]


class _Square(NamedTuple):
    """The names along the top, by column, and down the side, by row of the grid."""

    heads: dict[int, str]
    labels: dict[int, str]
    title: str


def unfold_square(grid: Grid, kind: str, ignore: bool | Sequence[str], hubs: Collection[str] = ()) -> Grid | None:
    """Return a square table as a list, without its empty cells, zeros and totals; or None if it is not square.

    Args:
        grid: The file's cells.
        kind: "flows", or "roads" for distances.
        ignore: The columns to leave out.
        hubs: The `name_key` of known hubs, which show a table whose origins are not among its destinations.
    """
    square = _find_square(grid, hubs)
    if square is None:
        return None
    ignored = set() if isinstance(ignore, bool) else set(map(plain, ignore))
    heads = {n: name for n, name in square.heads.items() if plain(name) not in ignored} or square.heads
    rows = np.array(list(square.labels))
    cells = np.column_stack([grid.columns[n][rows] for n in heads])
    row, place = np.nonzero(np.frompyfunc(lambda text: text.casefold() not in _EMPTY, 1, 1)(cells).astype(bool))
    unit = unit_in(square.title, LENGTHS)
    headers = ["from", "to", f"distance ({unit.key})" if unit else "distance"]
    if kind == "flows":
        headers = ["origin", "destination", "weight"]
    names = [np.array(list(side.values()), object) for side in (square.labels, heads)]
    columns = dict(zip(headers, [names[0][row], names[1][place], cells[row, place]], strict=True))
    across, down = set(map(name_key, heads.values())), set(map(name_key, square.labels.values()))
    rowless = tuple(name for name in heads.values() if name_key(name) not in down) if down < across else ()
    cells_only = grid_of(columns, grid.header.first_data_row + 1 + rows[row], Metadata())
    return grid._replace(
        header=cells_only.header,
        columns=cells_only.columns,
        row_numbers=cells_only.row_numbers,
        form=f"{SQUARE} in {grid.form}",
        format=SQUARE,
        metadata=Metadata(title=square.title, rowless=rowless),
    )


def _find_square(grid: Grid, hubs: Collection[str]) -> _Square | None:
    """Try as the top each row above the data, and the first of them: numbered zones do not look like a header."""
    if grid.header.known > 2 or not 0 < len(grid.columns[0]) <= _MOST_ROWS:
        return None
    first = [cells[0] for cells in grid.columns]
    above = [[cell.strip() for cell in row] for row in grid.header.above]
    tops = [*above, first]
    for position in range(len(tops) - 1, max(len(tops) - 5, -1), -1):
        for side in range(min(_LABEL_COLUMNS, len(grid.columns) - 1)):
            square = _square_at(grid, tops[position], side, int(position == len(above)), hubs)
            if square and any(cell for row in tops[position + 1 : -1] for cell in row[side + 1 :]):
                return None  # Rows of the table were taken for titles, and are not in the grid.
            if square:
                words = [cell for row in tops[:position] for cell in row] + tops[position][: side + 1]
                return square._replace(title=" ".join(filter(None, words)))
    return None


def _square_at(grid: Grid, top: Sequence[str], side: int, first_row: int, hubs: Collection[str]) -> _Square | None:
    """Return the square whose destinations are in `top` and whose origins are in the column `side`, if it is one."""
    if side >= len(top) or _is_number(top[side]):
        return None
    texts = grid.columns[side]
    labels = {row: texts[row] for row in range(first_row, len(texts)) if _is_place(texts[row])}
    down = set(map(name_key, set(labels.values())))
    heads = {n: name for n, name in enumerate(top[: len(grid.columns)]) if n > side and _is_place(name)}
    numeric = [n for n in heads if _holds_numbers(grid.columns[n][first_row:])]
    if len(numeric) < 2:
        return None
    # A hub's column stays whatever it holds, so that its bad cells are refused.
    heads = {n: name for n, name in heads.items() if n in numeric or name_key(name) in down or name_key(name) in hubs}
    across = set(map(name_key, heads.values()))
    is_shared = 2 * len(across & down) >= min(len(across), len(down)) > 0
    are_hubs = all(name in hubs for name in across | down)
    if labels and len(down) == len(labels) and len(across) == len(heads) and (is_shared or are_hubs):
        return _Square(heads, labels, "")
    return None


def _is_place(text: str) -> bool:
    return bool(text) and plain(text) not in WORDS["total"]


def _is_number(text: str) -> bool:
    return text[:1].isdigit() and not any(map(str.isalpha, text))


def _holds_numbers(cells: np.ndarray) -> bool:
    """Return whether at least half of a column's first values are numbers."""
    texts = [text for text in cells[:20] if text.casefold() not in NO_VALUE]
    return 2 * sum(text[:1].isdigit() or text.casefold() in _EMPTY for text in texts) >= len(texts)
