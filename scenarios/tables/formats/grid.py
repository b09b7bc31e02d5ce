"""A file's cells as text, whatever the file's format."""

from typing import NamedTuple

import numpy as np

from .header import Header


class Grid(NamedTuple):
    """The columns below the header, with every row of the file, empty or not.

    `form` says how the file was saved. `decimal` is the decimal mark where the format settles it.
    """

    header: Header
    columns: list[np.ndarray]
    form: str
    decimal: str | None
    guessed_encoding: str | None = None
    warnings: tuple[str, ...] = ()
