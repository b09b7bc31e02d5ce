"""Excel and OpenDocument workbooks."""

import io
import os
import re
import zipfile
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import timedelta
from pathlib import Path
from typing import IO, Any

import numpy as np
from python_calamine import CalamineWorkbook

from ...errors import ScenarioError, did_you_mean
from ...limits import MAX_EMPTY_CELLS, check_cells, check_unpacked
from .grid import Grid
from .header import ROWS_SEARCHED, find_header

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_CELLS_A_ROW_COSTS = 8
_ODS_TAG = re.compile(rb"<(/?)\w+:(table|table-row|table-cell|covered-table-cell)((?:\s[^>]*)?)/?>")
_ODS_REPEATS = re.compile(rb"""number-(?:rows|columns)-repeated=["'](\d{1,18})""")
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')


def read_workbook(data: bytes, name: str, sheet: str | None, asked_for: Collection[str], is_traffic: bool) -> Grid:
    """Read the sheet asked for, by name or by number from 1, or else the only one that looks like traffic."""
    try:
        if data.startswith(ZIP):
            _check_size(data, name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        titles = book.sheet_names if sheet is None else [_title(sheet, book.sheet_names, name)]
        grids = {title: _grid(book, title, asked_for) for title in titles}
    except (ScenarioError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine's Rust is no Exception.
        beyond = isinstance(error, OverflowError) or re.search("(?i)overflow|out of (range|bounds)", repr(error))
        remedy = "Correct the date or duration that is out of range" if beyond else "Save it again, without a password"
        raise ScenarioError(f"{name} cannot be opened as a workbook ({error}). {remedy}, or save it as CSV.") from None
    filled = [title for title, grid in grids.items() if grid.columns]
    likely = [title for title in filled if grids[title].header.known and len(grids[title].columns[0])] or filled
    if not likely:
        raise ScenarioError(f"{name}: {f'the sheet {sheet!r}' if sheet else 'every sheet'} is empty.")
    if len(likely) > 1:
        remedy = "Choose with arrivals.sheet" if is_traffic else "Save the right one as a file of its own"
        raise ScenarioError(f"{name}: the sheets {likely} could each hold the table. {remedy}.")
    grid, unread = grids[likely[0]], [title for title in filled if title != likely[0]]
    return grid._replace(form=f"{grid.form} (not read: {', '.join(map(repr, unread))})") if unread else grid


def _title(sheet: str, titles: list[str], name: str) -> str:
    choices = {str(number): title for number, title in enumerate(titles, 1)}
    choices |= {title.strip().casefold(): title for title in titles}
    if sheet.strip().casefold() not in choices:
        raise ScenarioError(
            f"{name} has no sheet '{sheet}' (arrivals.sheet).{did_you_mean(sheet, titles)} It has {titles}."
        )
    return choices[sheet.strip().casefold()]


def _check_size(data: bytes, name: str) -> None:
    """A small file can unpack to gigabytes, and one stray cell far away makes a sheet of billions of empty ones."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_unpacked(sum(member.file_size for member in archive.infolist()), name)
        for member in archive.namelist():
            if member == "content.xml" or ("worksheets/" in member and member.endswith(".xml")):
                with archive.open(member) as file:
                    rows, columns, written = (_ods_extent if member == "content.xml" else _xlsx_extent)(_blocks(file))
                check_cells(rows, columns, name)
                if rows * (columns + _CELLS_A_ROW_COSTS) - written * (1 + _CELLS_A_ROW_COSTS) > MAX_EMPTY_CELLS:
                    raise ScenarioError(
                        f"{name}: a sheet reaches to row {rows:,} and column {columns:,}, which is past the limit of "
                        f"{MAX_EMPTY_CELLS:,} empty cells. Delete the stray cells below and beside the table."
                    )


def _blocks(file: IO[bytes]) -> Iterator[bytes]:
    """Pieces of XML that cut no tag in two."""
    rest = b""
    while block := file.read(2**22):
        whole, mark, rest = (rest + block).rpartition(b">")
        yield whole + mark


def _xlsx_extent(blocks: Iterator[bytes]) -> tuple[int, int, int]:
    """The last row and column with a value, and how many cells have one."""
    rows = columns = written = 0
    for cells in map(_FILLED_CELL.findall, blocks):
        rows = max([rows, *{int(row) for _, row in cells}])
        columns = max([columns, *map(_column_number, {letters for letters, _ in cells})])
        written += len(cells)
    return rows, columns, written


def _ods_extent(blocks: Iterator[bytes]) -> tuple[int, int, int]:
    """The same for all sheets, one below the other, since all are loaded at once. Rows and cells can be repeated."""
    rows = columns = written = sheet_start = row = column = 0
    for closes, tag, attributes in (tag for block in blocks for tag in _ODS_TAG.findall(block)):
        repeats = int(found[1]) if b"repeated" in attributes and (found := _ODS_REPEATS.search(attributes)) else 1
        if closes:
            continue
        if tag == b"table":
            sheet_start, row = rows, 0
        elif tag == b"table-row":
            row, column = row + repeats, 0
        else:
            column += repeats
            if b"value" in attributes or b"formula" in attributes:
                rows, columns, written = sheet_start + row, max(columns, column), written + 1
    return rows, columns, written


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * int(26**place) for place, letter in enumerate(reversed(letters)))


def _grid(book: CalamineWorkbook, title: str, asked_for: Collection[str]) -> Grid:
    with _without_stderr():
        rows: list[list[Any]] = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
    for row in rows:
        if row.count("") < len(row):
            row[:] = map(_as_text, row)
    header = find_header(rows[:ROWS_SEARCHED], asked_for)
    columns = [np.array(column[header.first_data_row :], object) for column in zip(*rows, strict=True)]
    return Grid(header, columns, f"a workbook, sheet '{title}'", ".")


@contextmanager
def _without_stderr() -> Iterator[None]:
    """Rust prints a panic's backtrace past Python, before the exception is raised."""
    with ExitStack() as stack:
        with suppress(OSError):  # There may be no stderr.
            stack.callback(os.close, saved := os.dup(2))
            stack.callback(os.dup2, saved, 2)
            os.dup2(stack.enter_context(Path(os.devnull).open("wb")).fileno(), 2)
        yield


def _as_text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return str(cell).replace("\xa0", " ")
