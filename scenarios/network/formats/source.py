"""What a format yields."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...clock import Ints
from ...tables.formats.grid import Grid
from ...tables.formats.header import Header

TNTP, GMNS, OSMNX, GRAPHML, SQUARE = "TNTP", "GMNS", "osmnx", "GraphML", "a square table"


class Source(NamedTuple):
    """A file as a plain table, with what it says beside its rows.

    Attributes:
        grid: A row for each link, node or flow.
        format: The format's name, or "" for a table as it was saved.
        title: The words above a square table.
        rowless: The headers of a square table that no row has, which may be no hubs.
        is_directed: Whether a link runs one way only, unless its row says otherwise.
        zones: The nodes that no route may pass through.
        nodes: The coordinates that a file of links holds too.
    """

    grid: Grid
    format: str = ""
    title: str = ""
    rowless: tuple[str, ...] = ()
    is_directed: bool = False
    zones: frozenset[str] = frozenset()
    nodes: Grid | None = None


def grid_of(columns: dict[str, Sequence[str] | np.ndarray], form: str, rows: Sequence[int] | Ints) -> Grid:
    """Return the cells of these columns, whose `rows` are numbered as in the file."""
    cells = [np.array(texts, object) for texts in columns.values()]
    return Grid(Header(list(columns), 1, len(columns)), cells, form, ".", row_numbers=np.array(rows, np.int64))
