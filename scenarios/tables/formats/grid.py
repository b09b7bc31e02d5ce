"""A file's cells as text, whatever the file's format."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from pandas.api.extensions import ExtensionArray

from ...clock import Ints, Texts
from .header import Header

Cells: TypeAlias = Texts | ExtensionArray
"""Texts, perhaps still in the array of pandas that they were parsed into."""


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
