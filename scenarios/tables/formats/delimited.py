"""Text files with separators."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

import pandas as pd

from ...errors import ScenarioError
from ...limits import check_cells
from ...reading import counted
from ...text_files import decode
from ..times.stamps import looks_like_time
from .grid import Cells, Grid
from .header import ROWS_SEARCHED, Header, find_header

_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}


class _Trial(NamedTuple):
    """How well a separator splits the first rows. The fields are in the order in which they decide."""

    known_names: int
    rows_split: int
    rows_alike: int
    usual_width: int
    width: int
    header: Header
    separator: str


class _Stream(io.TextIOBase):
    """A first row and a long text as one file, for which neither is copied whole."""

    def __init__(self, first_row: str, text: str) -> None:
        self._first_row, self._text, self._position = first_row, text, 0

    def read(self, size: int | None = -1, /) -> str:
        end = self._position + size if size and size > 0 else len(self._text)
        piece = self._first_row + self._text[self._position : end]
        self._first_row, self._position = "", end
        return piece.encode(errors="replace").decode()  # Some encodings can give half a character.


def read_delimited(data: bytes, name: str, encoding: str | None, known: Collection[str]) -> Grid:
    """Split a text file by the separator that makes most sense of its first rows."""
    text, encoding, guessed = decode(data, name, encoding)
    if not re.search(r'[^\s,;|"]', text):
        raise ScenarioError(f"{name} has no rows of data, only separators. Check that it is the right file.")
    separators = [separator for separator in "\t;|," if separator in text] or [","]
    if declared := re.match(r'"?sep=(.)"?.*', text):  # Excel's own way to name the separator.
        separators, text = [declared[1]], text[declared.end() :]
    best = max((_try_separator(text, separator, known) for separator in separators), key=lambda trial: trial[:4])
    if best.usual_width == 1 and _is_spaced(text):
        text = re.sub(r"(?m)^ +| +$", "", text.replace("\t", " "))
        best = _try_separator(text, " ", known)

    line_count = text.count("\n") + (not text.endswith("\n"))
    check_cells(line_count, best.width, name)
    columns = _split(text, best.separator, best.width, name)
    warnings = []
    if len(columns[0]) < line_count:
        warnings.append(
            f"{name}: quotation marks join {counted(line_count - len(columns[0]), 'line')} to the row before. "
            "That is right for a cell of several lines; a stray quotation mark would hide rows."
        )
    form = f"{encoding} text"
    if best.width > 1:
        form += f" with {_SEPARATORS.get(best.separator, repr(best.separator))}"
    decimal = "." if best.separator == "," and best.width > 1 else None
    body = [column[best.header.first_data_row :] for column in columns]
    return Grid(best.header, body, form, decimal, encoding if guessed else None, tuple(warnings))


def _first_lines(text: str) -> list[str]:
    return text[:2_000_000].split("\n", ROWS_SEARCHED)[:ROWS_SEARCHED]


def _is_spaced(text: str) -> bool:
    """Return whether most lines have the same number of words, with a number among them, and are not one time."""
    filled = [line.strip() for line in _first_lines(text) if line.strip()]
    rows = [line.split() for line in filled if re.search(r"\s[-\d.,]+(\s|$)", line) and not looks_like_time(line)]
    widths = Counter(len(row) for row in rows if len(row) > 2)
    return 2 * max(widths.values(), default=0) >= len(filled)


def _try_separator(text: str, separator: str, known: Collection[str]) -> _Trial:
    try:
        rows = list(
            csv.reader([f"{line}\n" for line in _first_lines(text)], delimiter=separator, skipinitialspace=True)
        )
    except (csv.Error, ValueError):
        rows = []
    header = find_header(rows, known)
    widths = Counter(len(row) for row in rows[header.first_data_row :] if row)
    usual = len(header.names) or max(widths, key=widths.__getitem__, default=1)
    split = widths[usual] if usual > 1 else 0
    return _Trial(header.known, split, widths[usual], usual, max([1, *map(len, rows)]), header, separator)


def _split(text: str, separator: str, width: int, name: str) -> list[Cells]:
    """Return the columns, which are more than `width` if a late row is wider than the first ones."""
    for _ in range(2):
        # A first row of words keeps every column text. Told so by `dtype`, pandas 3 takes several times as long.
        words = separator.join(['"text"'] * width) + "\n"
        try:
            frame = pd.read_csv(
                _Stream(words, text),
                sep=separator,
                header=None,
                names=range(width),
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                low_memory=False,  # In chunks, the first row of each loses its extra cells without an error.
            )
            return [frame[number].array[1:] for number in range(width)]
        except pd.errors.ParserError as error:
            if unclosed := re.search(r"EOF inside string starting at row (\d+)", str(error)):
                raise ScenarioError(
                    f"{name}, row {unclosed[1]}: a quotation mark opens here and never closes. Remove it."
                ) from None
            failure, lines = str(error).strip(), text.split("\n")
            width = max(width, 1 + max(line.count(separator) for line in lines))
            check_cells(len(lines), width, name)
    raise ScenarioError(f"{name} cannot be split into columns ({failure}). Save it again as CSV.")
