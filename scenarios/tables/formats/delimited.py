"""Text files with separators."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection
from itertools import zip_longest

import numpy as np
import pandas as pd

from ...errors import ScenarioError
from ...limits import check_cells
from ...reading import counted
from ...text_files import decode
from ..times.stamps import looks_like_time
from .cells import as_bytes, count_lines, is_packed
from .grid import Grid
from .header import ROWS_SEARCHED, Header, find_header

_WIDEST_PACKED = 56
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}


def read_delimited(data: bytes, name: str, encoding: str | None, asked_for: Collection[str]) -> Grid:
    """Split a text file by the separator that makes most sense of its first rows."""
    text, encoding, guessed = decode(data, name, encoding)
    if not re.search(r'[^\s,;|"]', text):
        raise ScenarioError(f"{name} has no rows of data, only separators. Check that it is the right file.")
    separators = [separator for separator in _SEPARATORS if separator in text] or [","]
    if declared := re.match(r'"?sep=(.)"?.*', text):  # Excel's own way to name the separator.
        separators, text = [declared[1]], text[declared.end() :]
    lines = text[:2_000_000].split("\n", ROWS_SEARCHED)[:ROWS_SEARCHED]
    trials = {separator: _trial(lines, separator, asked_for) for separator in separators}
    separator = max(trials, key=lambda tried: trials[tried][0])
    if trials[separator][0][-1] == 1 and _is_spaced(lines):
        separator, text = " ", re.sub(r"(?m)^[ \t]+|[ \t]+$", "", text).replace("\t", " ")
        trials[" "], data = _trial(text[:2_000_000].split("\n")[:ROWS_SEARCHED], " ", asked_for), b""
    _, header, sizes = trials[separator]
    width = len(sizes)

    if len(data) != len(text) or not data.isascii() or b"\r" in data:  # Otherwise decoding changed nothing.
        data = text.encode("utf-8", "replace")
    line_count = count_lines(data)
    check_cells(line_count, width, name)
    columns = _split(data, separator, sizes, line_count, name)
    warnings = []
    if len(columns[0]) < line_count:
        warnings.append(
            f"{name}: quotation marks join {counted(line_count - len(columns[0]), 'line')} to the row before. "
            "That is right for a cell of several lines; a stray quotation mark would hide rows."
        )
    form = f"{encoding} text" + (
        f" with {(_SEPARATORS | {' ': 'spaces'}).get(separator, repr(separator))}" if width > 1 else ""
    )
    body = [column[header.first_data_row :] for column in columns]
    return Grid(
        header,
        body,
        form,
        "." if separator == "," and width > 1 else None,
        encoding if guessed else None,
        tuple(warnings),
    )


def _is_spaced(lines: list[str]) -> bool:
    """Return whether most lines have the same number of words, with a number among them, and are not one time."""
    filled = [line.strip() for line in lines if line.strip()]
    rows = [line.split() for line in filled if re.search(r"(^|\s)[-\d.,]+(\s|$)", line) and not looks_like_time(line)]
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return 2 * max(widths.values(), default=0) >= len(filled)


def _trial(lines: list[str], separator: str, asked_for: Collection[str]) -> tuple[tuple[int, ...], Header, list[int]]:
    """How well a separator does: known names in the header, then rows as wide as the header. Also cells' sizes."""
    try:
        rows = list(csv.reader([f"{line}\n" for line in lines], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        rows = []
    header = find_header(rows, asked_for)
    widths = Counter(len(row) for row in rows[header.first_data_row :] if row)
    usual = len(header.names) or max(widths, key=widths.__getitem__, default=1)
    score = (header.known, widths[usual] if usual > 1 else 0, widths[usual], usual)
    columns = zip_longest(*rows, [""], fillvalue="")
    return score, header, [max(len(cell.encode("utf-8", "replace")) for cell in column) for column in columns]


def _split(data: bytes, separator: str, sizes: list[int], line_count: int, name: str) -> list[np.ndarray]:
    """Columns are packed a little wider than their `sizes` in the first rows. One that needs more is read again."""
    for _ in range(3):
        fits = line_count * (sum(sizes) + 16 * len(sizes)) < 2**26 + 6 * len(data)  # Not so if most cells are empty.
        packed = [f"S{size // 8 * 8 + 16}" if fits and size < _WIDEST_PACKED else object for size in sizes]
        try:
            frame = pd.read_csv(
                io.BytesIO(data),
                sep=separator,
                header=None,
                names=range(len(sizes)),
                dtype=dict(enumerate(packed)),
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
            )
            columns = [np.asarray(frame[n], kind) for n, kind in enumerate(packed)]
            cut = [is_packed(column) and as_bytes(column)[:, -1].any() for column in columns]
            if not any(cut):
                return columns
            sizes = [_WIDEST_PACKED if too_long else size for size, too_long in zip(sizes, cut, strict=True)]
        except pd.errors.ParserError as error:
            if unclosed := re.search(r"EOF inside string starting at row (\d+)", str(error)):
                raise ScenarioError(
                    f"{name}, row {int(unclosed[1]) + 1}: a quotation mark opens here and never closes. Remove it."
                ) from None
            # A late row is wider than the first ones.
            failure, lines = str(error).strip(), data.split(b"\n")
            sizes = sizes + [0] * (1 + max(line.count(separator.encode()) for line in lines) - len(sizes))
            check_cells(len(lines), len(sizes), name)
    raise ScenarioError(f"{name} cannot be split into columns ({failure}). Save it again as CSV.")
