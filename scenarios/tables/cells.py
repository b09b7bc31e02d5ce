"""Cells as Python's strings, or packed as UTF-8 of one width.

Making a million strings takes longer than all else in reading a log, so packed cells are compared as whole numbers,
and only those that are needed become strings.
"""

import numpy as np
import pandas as pd

from ..clock import Ints, Texts


def is_packed(cells: np.ndarray) -> bool:
    return cells.dtype.kind == "S"


def as_texts(cells: np.ndarray) -> Texts:
    """The cells as strings, without padding."""
    if not is_packed(cells):
        return np.fromiter(map(str.strip, cells.tolist()), object, len(cells))
    return np.fromiter(map(str.strip, map(bytes.decode, cells.tolist())), object, len(cells))


def as_bytes(cells: np.ndarray) -> np.ndarray:
    """A row of bytes for each packed cell, filled up with zeros."""
    return np.ascontiguousarray(cells).view(np.uint8).reshape(len(cells), cells.itemsize)


def factorize(cells: np.ndarray) -> tuple[Ints, Ints]:
    """Each cell's number among the different ones, in the order in which they appear, and the row where each does."""
    if is_packed(cells):
        words = np.ascontiguousarray(cells, f"S{-(-cells.itemsize // 8) * 8}")
        codes = np.zeros(len(cells), np.int64)
        for word in words.view(np.uint64).reshape(len(cells), words.itemsize // 8).T:
            if (word != word[:1]).any():
                numbers, different = pd.factorize(word)
                codes = pd.factorize(codes * len(different) + numbers)[0] if codes.any() else numbers
    else:
        codes = pd.factorize(cells)[0]
    return codes, np.searchsorted(np.maximum.accumulate(codes), np.arange(codes.max(initial=-1) + 1))
