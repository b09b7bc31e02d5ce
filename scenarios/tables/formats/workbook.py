"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from datetime import timedelta
from functools import partial
from typing import IO, Any
from xml.etree import ElementTree

import numpy as np
from python_calamine import CalamineWorkbook

from ...errors import ScenarioError, did_you_mean
from ...limits import MAX_EMPTY_CELLS, check_cells, check_unpacked
from .grid import Grid
from .header import ROWS_SEARCHED, find_header

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_CELLS_A_ROW_COSTS = 8
_ODS_TAG = re.compile(
    rb"<\w+:(table|table-row|table-cell|covered-table-cell)((?:\s[^>]*)?)/?>(?:\s*<text:p>(#[!-;=-~]*))?"
)
_ODS_REPEATS = re.compile(rb"""number-(?:rows|columns)-repeated=["'](\d{1,18})""")
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')
_ERROR_CELL = re.compile(
    rb'<(?:\w+:)?c (?=[^>]*\bt="e")[^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>'
    rb"(?:<f[^>]*>(?:[^<]*</f>)?)?(?:<v>([!-;=-~]*))?"
)
Errors = dict[tuple[int, int, int], bytes]
"""The text of each error such as #DIV/0!, by its sheet from 0, and its row and column from 1."""


def read_workbook(data: bytes, name: str, sheet: str | None, known: Collection[str]) -> list[Grid]:
    """Return the sheet asked for, by name or by number from 1, or else all that are not empty."""
    try:
        errors = _check_sheets(data, name) if data.startswith(ZIP) else {}
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        titles = book.sheet_names if sheet is None else [_title(sheet, book.sheet_names, name)]
        grids = [_grid(book, title, errors, known) for title in titles]
    except (ScenarioError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine's Rust is no Exception.
        beyond = isinstance(error, OverflowError) or re.search("(?i)overflow|out of (range|bounds)", repr(error))
        remedy = "Correct the date or duration that is out of range" if beyond else "Save it again, without a password"
        raise ScenarioError(f"{name} cannot be opened as a workbook ({error}). {remedy}, or save it as CSV.") from None
    filled = [grid for grid in grids if grid.columns]
    if not filled:
        raise ScenarioError(f"{name}: {f'the sheet {sheet!r}' if sheet else 'every sheet'} is empty.")
    return filled


def _title(sheet: str, titles: list[str], name: str) -> str:
    choices = {str(number): title for number, title in enumerate(titles, 1)}
    choices |= {title.strip().casefold(): title for title in titles}
    if sheet.strip().casefold() not in choices:
        raise ScenarioError(
            f"{name} has no sheet '{sheet}' (arrivals.sheet).{did_you_mean(sheet, titles)} It has {titles}."
        )
    return choices[sheet.strip().casefold()]


@dataclass
class _Survey:
    """A sheet's last row and column with a value, how many cells have one, and the errors, which calamine empties."""

    rows: int = 0
    columns: int = 0
    written: int = 0
    errors: Errors = field(default_factory=dict)


def _check_sheets(data: bytes, name: str) -> Errors:
    """Return the cells that hold errors. Refuse a file that unpacks to gigabytes, or has a stray cell far away."""
    errors: Errors = {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_unpacked(sum(member.file_size for member in archive.infolist()), name)
        for member in archive.namelist():
            if member == "content.xml":
                survey = _survey_ods(_blocks(archive.open(member)))
            elif "worksheets/" in member and member.endswith(".xml"):
                survey = _survey_xlsx(_blocks(archive.open(member)), partial(_sheet_number, archive, member))
            else:
                continue
            check_cells(survey.rows, survey.columns, name)
            cells = survey.rows * (survey.columns + _CELLS_A_ROW_COSTS)
            if cells - survey.written * (1 + _CELLS_A_ROW_COSTS) > MAX_EMPTY_CELLS:
                raise ScenarioError(
                    f"{name}: a sheet reaches to row {survey.rows:,} and column {survey.columns:,}, which is past the "
                    f"limit of {MAX_EMPTY_CELLS:,} empty cells. Delete the stray cells below and beside the table."
                )
            errors |= survey.errors
    return errors


def _sheet_number(archive: zipfile.ZipFile, member: str) -> int:
    """Return the place, from 0, of the sheet that a member of an xlsx file holds, or -1."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    ids = {link.get("Id") for link in links if member.endswith(link.get("Target", "").lstrip("/"))}
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).findall("{*}sheets/*")
    return next(
        (n for n, sheet in enumerate(sheets) if any(k.endswith("}id") and v in ids for k, v in sheet.items())), -1
    )


def _blocks(file: IO[bytes]) -> Iterator[bytes]:
    """Yield pieces of XML that cut no tag in two."""
    rest = b""
    while block := file.read(2**22):
        whole, mark, rest = (rest + block).rpartition(b">")
        yield whole + mark


def _survey_xlsx(blocks: Iterator[bytes], sheet_number: Callable[[], int]) -> _Survey:
    survey = _Survey()
    for block in blocks:
        cells = _FILLED_CELL.findall(block)
        survey.rows = max([survey.rows, *{int(row) for _, row in cells}])
        survey.columns = max([survey.columns, *map(_column_number, {letters for letters, _ in cells})])
        survey.written += len(cells)
        if errors := _ERROR_CELL.findall(block):
            sheet = sheet_number()
            survey.errors |= {(sheet, int(row), _column_number(letters)): text for letters, row, text in errors}
    return survey


def _survey_ods(blocks: Iterator[bytes]) -> _Survey:
    """Survey all sheets, one below the other, since all are loaded at once. Rows and cells can be repeated."""
    survey, sheet = _Survey(), -1
    sheet_start = row = column = 0
    for tag, attributes, error in (tag for block in blocks for tag in _ODS_TAG.findall(block)):
        repeated = _ODS_REPEATS.search(attributes)
        repeats = int(repeated[1]) if repeated else 1
        if tag == b"table":
            sheet, sheet_start, row = sheet + 1, survey.rows, 0
        elif tag == b"table-row":
            row, column = row + repeats, 0
        else:
            column += repeats
            if b"value" in attributes or b"formula" in attributes:
                survey.rows, survey.columns = sheet_start + row, max(survey.columns, column)
                survey.written += 1
            if b'value-type="error"' in attributes:
                survey.errors[sheet, row, column] = error
    return survey


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * int(26**place) for place, letter in enumerate(reversed(letters)))


def _grid(book: CalamineWorkbook, title: str, errors: Errors, known: Collection[str]) -> Grid:
    rows: list[list[Any]] = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
    for row in rows:
        if row.count("") < len(row):
            row[:] = map(_as_text, row)
    own = book.sheet_names.index(title)
    for (sheet, number, column), text in errors.items():
        if sheet == own and number <= len(rows) and column <= len(rows[0]):
            rows[number - 1][column - 1] = text.decode() or "#ERROR"
    header = find_header(rows[:ROWS_SEARCHED], known)
    columns = [np.array(column[header.first_data_row :], object) for column in zip(*rows, strict=True)]
    return Grid(header, columns, f"a workbook, sheet '{title}'", ".", sheet=title)


def _as_text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return str(cell).replace("\xa0", " ").replace("\0", "")
