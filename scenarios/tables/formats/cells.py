"""Cells as Python's strings, or packed as UTF-8 of one width.

Making a million strings takes longer than all else in reading a log, so packed cells are compared as whole numbers,
and only those that are needed become strings.
"""

import numpy as np
import pandas as pd

from ...clock import Ints, Texts


def is_packed(cells: np.ndarray) -> bool:
    return cells.dtype.kind == "S"


def as_texts(cells: np.ndarray) -> Texts:
    """The cells as strings, without padding."""
    if is_packed(cells):  # One text with a zero after each cell is decoded and split far sooner than many.
        characters = as_bytes(cells.astype(f"S{cells.itemsize + 1}"))
        written = characters != 0
        written[:, -1] = True
        texts = characters[written].tobytes().decode().split("\0")
    else:
        texts = cells.tolist()
    return np.fromiter(map(str.strip, texts), object, len(cells))


def count_lines(data: bytes) -> int:
    """Several times as fast as `bytes.count`."""
    codes = np.frombuffer(data, np.uint8)
    ends = sum(np.count_nonzero(codes[at : at + 2**18] == ord("\n")) for at in range(0, len(codes), 2**18))
    return int(ends) + (not data.endswith(b"\n"))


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
