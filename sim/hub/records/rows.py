"""A table of named records that grows quickly and stays small."""

from collections.abc import Iterable
from itertools import chain
from operator import attrgetter
from typing import Any, Generic, TypeVar, get_args, get_type_hints

import numpy as np

Columns = dict[str, np.ndarray]
Record = TypeVar("Record", bound=tuple[Any, ...])


class Rows(Generic[Record]):
    """Records of one named tuple. `pack` turns them into NumPy columns, which take a third of the memory.

    A record whose fields are all sequences stands for as many rows as those are long.
    """

    def __init__(self, kind: type[Record]) -> None:
        hints = get_type_hints(kind)
        self._are_sequences = all(map(get_args, hints.values()))
        dtypes = {name: get_args(hint)[0] if self._are_sequences else hint for name, hint in hints.items()}
        self._blocks = {name: [np.empty(0, dtype)] for name, dtype in dtypes.items()}
        self._read_fields = attrgetter(*hints)
        self._unpacked: list[tuple[Any, ...]] = []

    def add(self, record: Record) -> None:
        self._unpacked.append(record)

    def add_copies(self, sources: Iterable[object]) -> None:
        """Add a record for each source, from its attributes of the same names."""
        self._unpacked += map(self._read_fields, sources)

    def pack(self) -> None:
        """Move the records that were added since the last time into the columns."""
        for blocks, cells in zip(self._blocks.values(), zip(*self._unpacked, strict=True), strict=False):
            values = list(chain.from_iterable(cells)) if self._are_sequences else cells
            blocks.append(np.fromiter(values, blocks[0].dtype, len(values)))
            # Small blocks that are all freed at the end would leave holes in the memory that nothing fills.
            if len(blocks) > 8 and 8 * len(blocks) * len(blocks[-1]) > len(blocks[0]):
                blocks[:] = [np.concatenate(blocks)]
        self._unpacked.clear()

    def columns(self) -> Columns:
        """Return all records so far, with a column for each field."""
        self.pack()
        for blocks in self._blocks.values():
            blocks[:] = [np.concatenate(blocks)]
        return {name: blocks[0] for name, blocks in self._blocks.items()}
