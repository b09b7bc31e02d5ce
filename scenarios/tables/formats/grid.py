"""A file's cells as text, whatever the file's format."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from pandas.api.extensions import ExtensionArray

from ...clock import Ints, Texts
from .header import Header

Cells: TypeAlias = Texts | ExtensionArray
"""Texts, perhaps still in the array of pandas that they were parsed into."""


class Metadata(NamedTuple):
    """What a format says beside its rows.

    Attributes:
        holds: The kind of file that it is, or "" if it may be any.
        title: The words above a square table.
        rowless: The headers of a square table that no row has, which may be no hubs.
        is_directed: Whether a graph's edges run one way, unless their rows say otherwise.
        unordered: The positions of the edges whose two ends stand in no known order.
        centroids: The nodes that no route may pass through.
        nodes: The table of hubs that a file of roads holds too.
    """

    holds: str = ""
    title: str = ""
    rowless: tuple[str, ...] = ()
    is_directed: bool | None = None
    unordered: tuple[int, ...] = ()
    centroids: frozenset[str] = frozenset()
    nodes: "Grid | None" = None


class Grid(NamedTuple):
    """The columns below the header, with every row of the file, empty or not.

    `form` says how the file was saved, and `decimal` is the decimal mark where the format settles it.
    Without `row_numbers`, the rows follow the header one by one. A `format` that is no plain table names itself,
    and so does a workbook's `sheet`.
    """

    header: Header
    columns: Sequence[Cells]
    form: str
    decimal: str | None
    guessed_encoding: str | None = None
    warnings: tuple[str, ...] = ()
    row_numbers: Ints | None = None
    format: str = ""
    sheet: str = ""
    metadata: Metadata = Metadata()


def grid_of(columns: Mapping[str, Sequence[str] | Texts], rows: Sequence[int] | Ints, metadata: Metadata) -> Grid:
    """Return the cells of these columns, whose `rows` are numbered as in the file."""
    cells = [np.array(texts, object) for texts in columns.values()]
    header = Header(list(columns), 1, len(columns))
    return Grid(header, cells, "", ".", row_numbers=np.array(rows, np.int64), metadata=metadata)
