"""A table that grows quickly and stays small."""

import struct
from collections.abc import Mapping
from typing import Any

import numpy as np

Columns = dict[str, np.ndarray]


class Rows:
    """Add a row's values to `cells`, in the order of `kinds`. A dotted name's column is called by its last part.

    One flat list gives the garbage collector nothing to track, and `pack` turns it into a third of the memory.
    """

    def __init__(self, kinds: Mapping[str, type]) -> None:
        self.cells: list[Any] = []
        self._blocks: dict[str, list[np.ndarray]] = {
            name.rpartition(".")[2]: [np.empty(0, kind)] for name, kind in kinds.items()
        }

    def pack(self) -> None:
        width = len(self._blocks)
        for k, blocks in enumerate(self._blocks.values()):
            cells, kind = self.cells[k::width] if width > 1 else self.cells, blocks[0].dtype
            if kind.hasobject:
                blocks.append(np.fromiter(cells, kind, len(cells)))
            else:  # Twice as quick as NumPy's own conversion.
                blocks.append(np.frombuffer(struct.Struct(f"{len(cells)}{kind.char}").pack(*cells), kind))
            # Small blocks that are all freed at the end would leave holes in the memory that nothing fills.
            if 8 * len(blocks) * len(blocks[-1]) > len(blocks[0]) and len(blocks) > 8:
                blocks[:] = [np.concatenate(blocks)]
        self.cells.clear()

    def columns(self) -> Columns:
        self.pack()
        for blocks in self._blocks.values():
            blocks[:] = [np.concatenate(blocks)]
        return {name: blocks[0] for name, blocks in self._blocks.items()}
