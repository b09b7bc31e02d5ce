"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
import zlib
from collections.abc import Collection
from datetime import timedelta

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook

from ..errors import ScenarioError, did_you_mean
from ..limits import MAX_UNPACKED_BYTES, check_cells
from .grid import Grid
from .header import ROWS_SEARCHED, find_header

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def read_workbook(data: bytes, name: str, sheet: str | None, asked_for: Collection[str], is_traffic: bool) -> Grid:
    """Read the sheet asked for, by name or by number from 1, or else the only one that looks like traffic."""
    try:
        if data.startswith(_ZIP):
            _check_size(data, name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        titles = book.sheet_names if sheet is None else [_title(sheet, book.sheet_names, name)]
        grids = {title: _grid(book, title, asked_for) for title in titles}
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError) as error:
        raise ScenarioError(
            f"{name} cannot be opened as a workbook ({error}). Save it again as .xlsx or CSV, without a password."
        ) from None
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
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise ScenarioError(
                f"{name} unpacks to more than the limit of {MAX_UNPACKED_BYTES / 2**20:,.0f} MB. Save the sheet as CSV."
            )
        for member in archive.namelist():
            if "worksheets/" in member and member.endswith(".xml"):
                rows = columns = 0
                with archive.open(member) as file:
                    while block := file.read(2**22) + file.readline(2**12):
                        cells = _FILLED_CELL.findall(block)
                        rows = max([rows, *{int(row) for _, row in cells}])
                        columns = max([columns, *map(_column_number, {letters for letters, _ in cells})])
                check_cells(rows, columns, name)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * int(26**place) for place, letter in enumerate(reversed(letters)))


def _grid(book: CalamineWorkbook, title: str, asked_for: Collection[str]) -> Grid:
    rows = [list(map(_as_text, row)) for row in book.get_sheet_by_name(title).to_python(skip_empty_area=False)]
    header = find_header(rows[:ROWS_SEARCHED], asked_for)
    columns = [np.array(column[header.first_data_row :], object) for column in zip(*rows, strict=True)]
    return Grid(header, columns, f"a workbook, sheet '{title}'", ".")


def _as_text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return str(cell).replace("\xa0", " ")
