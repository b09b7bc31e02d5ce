"""A table that grows row by row, and stays small."""

from typing import get_args

import numpy as np

Columns = dict[str, np.ndarray]


class Book:
    """A table with `room` for the rows that are expected. A subclass declares each column as a list, and adds to it.

    The lists hold only the latest rows. `pack` moves those into arrays, which take a quarter of the memory.
    """

    def __init__(self, room: int = 0) -> None:
        self._packed: Columns = {}
        self._count = 0
        for name, hint in type(self).__annotations__.items():
            [kind] = get_args(hint)
            self._packed[name] = np.zeros(room, kind if kind in (int, float, bool) else object)
            setattr(self, name, [])

    def pack(self) -> None:
        """Move the latest rows to the others."""
        start = self._count
        for name, packed in self._packed.items():
            latest = getattr(self, name)
            self._count = end = start + len(latest)
            if end > len(packed):
                self._packed[name] = np.zeros(2 * end, packed.dtype)
                self._packed[name][:start] = packed[:start]
            self._packed[name][start:end] = np.fromiter(latest, packed.dtype, len(latest))
            latest.clear()

    def read(self, rows: slice = slice(None)) -> Columns:
        """Return these rows, as an array for each column. The arrays are the book's own, and must not be changed."""
        self.pack()
        return {name: packed[: self._count][rows] for name, packed in self._packed.items()}
