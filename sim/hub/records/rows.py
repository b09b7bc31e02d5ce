"""A table of named records that grows quickly and stays small."""

import struct
from collections.abc import Iterable
from functools import cache, reduce
from operator import attrgetter, iadd
from typing import Annotated, Any, Generic, TypeVar, get_args, get_origin, get_type_hints

import numpy as np

Columns = dict[str, np.ndarray]
Record = TypeVar("Record", bound=tuple[Any, ...])
_read_hints = cache(get_type_hints)  # Every run makes its tables anew, and reading annotations is slow.


class Rows(Generic[Record]):
    """Records of one named tuple. `pack` turns them into NumPy columns, which take a third of the memory.

    A record whose fields are all sequences stands for a row for each of their entries. Until they are packed,
    their values wait in one list, row after row, which leaves the garbage collector nothing to track.
    """

    def __init__(self, kind: type[Record]) -> None:
        hints = _read_hints(kind)
        self._blocks = {name: [np.empty(0, (get_args(hint) or [hint])[0])] for name, hint in hints.items()}
        self._holds_sequences = all(map(get_args, hints.values()))
        marked = _read_hints(kind, include_extras=True).items()
        paths = [hint.__metadata__[0] if get_origin(hint) is Annotated else name for name, hint in marked]
        self._read_fields = attrgetter(*paths)
        self._cells: list[Any] = []

    def add(self, record: Record) -> None:
        """Add one row."""
        self._cells += record

    def add_copies(self, sources: Iterable[object]) -> None:
        """Add a row for each source, from its attributes of the same names or by a field's annotated path."""
        for source in sources:
            self._cells += self._read_fields(source)

    def pack(self) -> None:
        """Move the rows that were added since the last time into the columns."""
        width = len(self._blocks)
        for k, blocks in enumerate(self._blocks.values()):
            values = self._cells[k::width]
            if self._holds_sequences:
                values = reduce(iadd, values, [])
            blocks.append(_make_column(values, blocks[0].dtype))
            # Small blocks that are all freed at the end would leave holes in the memory that nothing fills.
            if len(blocks) > 8 and 8 * len(blocks) * len(blocks[-1]) > len(blocks[0]):
                blocks[:] = [np.concatenate(blocks)]
        self._cells.clear()

    def columns(self) -> Columns:
        """Return all rows so far, with a column for each field."""
        self.pack()
        for blocks in self._blocks.values():
            blocks[:] = [np.concatenate(blocks)]
        return {name: blocks[0] for name, blocks in self._blocks.items()}


def _make_column(values: list[Any], dtype: np.dtype[Any]) -> np.ndarray:
    """Return the values as an array. For numbers, `struct` is twice as quick as NumPy's own conversion."""
    if dtype.hasobject:
        return np.fromiter(values, dtype, len(values))
    return np.frombuffer(struct.Struct(f"{len(values)}{dtype.char}").pack(*values), dtype)
