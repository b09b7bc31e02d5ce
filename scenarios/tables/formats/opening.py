"""From a file's bytes to its cells, whatever it was saved as and packed in."""

import gzip
import hashlib
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Collection
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from ... import limits
from ...errors import ScenarioError
from ...settings.arrivals import Arrivals
from ...text_files import read_bytes
from .delimited import read_delimited
from .grid import Grid
from .header import ROWS_SEARCHED
from .known import read_known_format
from .parquet import read_parquet
from .workbook import OLD_EXCEL, ZIP, read_workbook

_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, OSError, EOFError, RuntimeError, ValueError)
_GZIP, _PARQUET = b"\x1f\x8b", b"PAR1"
_GLIMPSE_BYTES = 2**19


class Opened(NamedTuple):
    """A file's name, the cells of each of its sheets, and the hash of its bytes."""

    name: str
    sheets: list[Grid]
    digest: str


def open_file(
    settings: Arrivals,
    known: Collection[str],
    *,
    glimpse: bool = False,
    every_row_a_truck: bool = False,
) -> Opened:
    """Return the cells of `settings.file`.

    Args:
        settings: The file, its sheet and its encoding.
        known: The headers to look for.
        glimpse: Whether the first rows are enough.
        every_row_a_truck: Whether to refuse more rows than a run may have trucks, before they are split.
    """
    path = Path(settings.file or "")
    packed = read_bytes(path, limits.MAX_FILE_BYTES)
    data, packing = unpack(packed, path.name)
    sheets = _read_sheets(data, path.name, settings, known, glimpse, every_row_a_truck)
    digest = "" if glimpse else hashlib.sha256(packed).hexdigest()
    return Opened(path.name, [grid._replace(form=grid.form + packing) for grid in sheets], digest)


def _read_sheets(
    data: bytes, name: str, settings: Arrivals, known: Collection[str], glimpse: bool, every_row_a_truck: bool
) -> list[Grid]:
    """Return the cells of a file that is not packed, by the format that its first bytes show."""
    if grid := read_known_format(data, name, glimpse):
        return [grid]
    if data.startswith((ZIP, OLD_EXCEL)):
        return read_workbook(data, name, settings.sheet, known)
    if data.startswith(_PARQUET) and b"\0" in data[:4096]:
        return [read_parquet(data, name, every_row_a_truck, glimpse)]
    if every_row_a_truck:
        _refuse_too_many_lines(data, name)
    return [read_delimited(_first_lines(data) if glimpse else data, name, settings.encoding, known)]


def _first_lines(data: bytes) -> bytes:
    if len(data) <= _GLIMPSE_BYTES:
        return data
    end = data.rfind(b"\n", 0, _GLIMPSE_BYTES) + 1 or _GLIMPSE_BYTES
    if b"\0" in data[:100]:  # UTF-16 has two bytes to a line's end.
        end += end % 2
    return data[:end]


def unpack(data: bytes, name: str) -> tuple[bytes, str]:
    """Return what a .gz or a .zip of one table holds, and words for that. A workbook stays as it is."""
    try:
        if data.startswith(_GZIP):
            data, packing = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.MAX_FILE_BYTES + 1), ", unpacked"
        elif data.startswith(ZIP) and (member := _only_table(archive := zipfile.ZipFile(io.BytesIO(data)), name)):
            data, packing = archive.open(member).read(limits.MAX_FILE_BYTES + 1), f", unpacked from '{member}'"
        else:
            return data, ""
    except ScenarioError:
        raise
    except _DAMAGE as error:
        raise ScenarioError(
            f"{name} cannot be opened as an archive or a workbook ({error}). Save it again, without a password."
        ) from None
    if len(data) > limits.MAX_FILE_BYTES:
        raise ScenarioError(
            f"{name} unpacks to more than the limit of {limits.MAX_FILE_BYTES / 2**20:,.0f} MB. Split or trim it."
        )
    return data, packing


def _only_table(archive: zipfile.ZipFile, name: str) -> str | None:
    members = [member for member in archive.namelist() if not member.endswith("/")]
    if any(member in ("[Content_Types].xml", "content.xml") or member.startswith("xl/") for member in members):
        return None
    beside = re.compile(r"^\.|^(read_?me|licen[cs]e)\b|\.(pdf|md|html?|docx?|xml|json|png|jpg)$", re.IGNORECASE)
    tables = [member for member in members if not beside.search(PurePosixPath(member).name)]
    if len(tables) != 1:
        raise ScenarioError(f"{name} should hold one table, and holds {tables[:10] or 'none'}. Unpack the right one.")
    return tables[0]


def _refuse_too_many_lines(data: bytes, name: str) -> None:
    """Refuse too long a log before splitting it takes gigabytes. A line without a digit is no truck."""
    most, start = limits.MAX_TRUCKS + ROWS_SEARCHED, data[:_GLIMPSE_BYTES]
    if 2 * start.count(b"\n") * len(data) < most * len(start):  # At this pace it has far fewer.
        return
    lines = data.count(b"\n") + (not data.endswith(b"\n"))
    if lines > most and next(islice(re.finditer(rb"\d.*", data), most, None), None):
        limits.check_trucks(lines - 1, name, limits.PICK_FEWER)
