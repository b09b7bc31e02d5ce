"""A file's cells as text, whatever the file's format."""

from typing import NamedTuple

from ...clock import Ints, Texts
from .header import Header


class Grid(NamedTuple):
    """The columns below the header, with every row of the file, empty or not.

    `form` says how the file was saved, and `decimal` is the decimal mark where the format settles it.
    Without `row_numbers`, the rows follow the header one by one. Cells may have padding, unless it `is_stripped`.
    """

    header: Header
    columns: list[Texts]
    form: str
    decimal: str | None
    guessed_encoding: str | None = None
    warnings: tuple[str, ...] = ()
    row_numbers: Ints | None = None
    is_stripped: bool = False
