"""A user's table: its columns, the rows still kept, and the account of those left out."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from ..clock import Flags, Ints, Texts
from ..errors import ScenarioError, did_you_mean
from ..limits import MAX_FILE_BYTES
from ..reading import Reading, counted, listed
from ..settings.arrivals import Arrivals
from ..text_files import read_bytes
from .delimited import read_delimited
from .vocabulary import HEADERS, TOTAL_WORDS, plain
from .workbook import is_workbook, read_workbook

_FILTER = "the filter"
_RUNS_LISTED = 15


@dataclass(eq=False)
class Column:
    name: str
    cells: Texts

    @cached_property
    def texts(self) -> Texts:
        """The cells without padding."""
        return np.array(list(map(str.strip, self.cells.tolist())), object)

    @cached_property
    def distinct(self) -> tuple[Ints, list[str]]:
        """Each row's index into the column's different texts, so that each is interpreted only once."""
        codes, texts = pd.factorize(self.cells)
        return codes, [text.strip() for text in texts]


class Table:
    """Opens `arrivals.file` and applies `arrivals.where`. Rows are numbered as a spreadsheet shows them.

    With `headers`, it is another file, which no key of `arrivals` governs. See `open_table`.
    """

    def __init__(self, settings: Arrivals, headers: Mapping[str, Sequence[str]] | None = None) -> None:
        path = Path(settings.file or "")
        self.settings = settings
        self.is_traffic = headers is None
        self._headers = headers or HEADERS
        self.name = path.name
        self.reading = Reading()
        data = read_bytes(path, MAX_FILE_BYTES)
        self.digest = hashlib.sha256(data).hexdigest()
        asked_for = [*filter(None, settings.columns.model_dump().values()), *settings.where]
        asked_for += [word for words in (headers or {}).values() for word in words]
        if is_workbook(data):
            grid = read_workbook(data, self.name, settings.sheet, asked_for, self.is_traffic)
        else:
            grid = read_delimited(data, self.name, settings.encoding, asked_for)
        self.reading.warnings += grid.warnings
        if grid.guessed_encoding:
            self.reading.warnings.append(
                f"{self.name} is not Unicode, and was read as the code page {grid.guessed_encoding}. If its names look "
                f"wrong, {'set arrivals.encoding' if self.is_traffic else 'save it as UTF-8'}."
            )
        self.usual_decimal = grid.decimal
        names, first_row, _ = grid.header
        header = f"the header in row {first_row}" if names else "no header"
        self.reading.notes.append(f"Read {self.name} as {grid.form}, with {header}.")

        names = names + [""] * (len(grid.columns) - len(names))
        columns = [
            Column(name or f"column {n}", cells)
            for n, (name, cells) in enumerate(zip(names, grid.columns, strict=True), 1)
        ]
        self.columns = [column for name, column in zip(names, columns, strict=True) if name or _has_text(column)]
        self.row_numbers = first_row + 1 + np.arange(len(grid.columns[0]))
        self.kept = ~self._rows_equal_to([""] * len(self.columns))
        self._row_count = int(self.kept.sum())
        if not self._row_count:
            raise ScenarioError(f"{self.name} has no rows of data. Check that it is the right file.")
        self._used: dict[Column, str] = {}
        self._left_out: list[str] = []

        self.leave_out(self._rows_equal_to([column.name for column in self.columns]), "repeating the header")
        self.leave_out(self._footer(), "of totals or notes at the end")
        for column in self.columns:
            if grid.header.names and columns.index(column) >= len(grid.header.names):
                self.reject(
                    column.texts != "",
                    column,
                    "stands beyond the header's last column",
                    "Put a cell that holds the separator in quotes",
                )
        for header, wanted in settings.where.items():
            self._keep_only(header, wanted)

    def named(self, header: str, key: str) -> Column:
        """The column that a setting names: exactly, or else whatever its case and punctuation."""
        found = [column for column in self.columns if column.name == header.strip()]
        found = found or self.matching([plain(header)])
        if len(found) > 1:
            raise ScenarioError(f"{self.name} has {len(found)} columns '{header}' ({key}). Rename all but one.")
        if not found:
            names = [column.name for column in self.columns]
            raise ScenarioError(
                f"{self.name} has no column '{header}' ({key}).{did_you_mean(header, names)} {self.contents()}"
            )
        return found[0]

    def matching(self, words: Sequence[str]) -> list[Column]:
        """The columns with one of these plain names, in the order of the names."""
        return [column for word in dict.fromkeys(words) for column in self.columns if plain(column.name) == word]

    def find(self, role: str) -> Column | None:
        """The column for an optional role: the one that was set, or else the one with the most telling name."""
        found = self.candidates(role)
        if not getattr(self.settings.columns, role, None):
            found = [column for column in found if _has_text(column)]
        if len(found) > 1 and plain(found[0].name) == plain(found[1].name):
            raise self.torn_between(found, role)
        return self.use(found[0], role) if found else None

    def require(self, role: str) -> Column:
        """The one column for a role that the file cannot do without."""
        found = self.candidates(role)
        if len(found) != 1:
            raise self.torn_between(found, role) if found else self.lacks(role)
        return self.use(found[0], role)

    def use(self, column: Column, role: str) -> Column:
        self._used[column] = role
        return column

    def unused(self) -> list[Column]:
        return [column for column in self.columns if column not in self._used]

    def contents(self) -> str:
        return f"Its columns are {listed([repr(column.name) for column in self.columns], 30)}."

    def lacks(self, role: str) -> ScenarioError:
        remedy = f"Name it with arrivals.columns.{role}" if self.is_traffic else f"Head it '{self._headers[role][0]}'"
        return ScenarioError(f"{self.name}: no column is known to hold the {role}. {remedy}. {self.contents()}")

    def torn_between(self, columns: list[Column], role: str) -> ScenarioError:
        if len({column.name for column in columns}) == 1:
            return ScenarioError(
                f"{self.name} has {len(columns)} columns '{columns[0].name}'. Rename all but the {role}'s."
            )
        names = " and ".join(repr(column.name) for column in columns)
        remedy = f"Choose with arrivals.columns.{role}" if self.is_traffic else "Rename all but one"
        return ScenarioError(f"{self.name}: the columns {names} could each be the {role}. {remedy}.")

    def numbers_of(self, rows: Flags) -> str:
        """'row 7', or 'rows 7, 8, 20 to 35'."""
        numbers = self.row_numbers[rows]
        runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1)[:_RUNS_LISTED] + 1)
        parts = [f"{run[0]} to {run[-1]}" if len(run) > 5 else listed(run.tolist()) for run in runs[:_RUNS_LISTED]]
        more = f" and {len(runs[-1]):,} more" if len(runs) > _RUNS_LISTED else ""
        return f"row{'s' * (len(numbers) > 1)} {', '.join(parts)}{more}"

    def leave_out(self, rows: Flags, reason: str, *, warn: bool = True) -> None:
        """Drop those of the rows that are still kept, and say so."""
        rows = rows & self.kept
        if count := int(rows.sum()):
            self.kept = self.kept & ~rows
            self._left_out.append(f"{count:,} {reason}")
            if warn:
                self.reading.warnings.append(
                    f"{self.name}: left out {counted(count, 'row')} {reason}: {self.numbers_of(rows)}."
                )

    def reject(self, rows: Flags, column: Column, problem: str, remedy: str = "Correct it") -> None:
        """Refuse the file for a value in a kept row, unless the user has chosen to skip such rows."""
        if self.settings.skip_bad_rows:
            self.leave_out(rows, f"with a value in '{column.name}' that cannot be read")
        elif len(bad := np.flatnonzero(rows & self.kept)):
            others = f" The same goes for {counted(len(bad) - 1, 'later row')}." if len(bad) > 1 else ""
            raise ScenarioError(
                f"{self.name}, row {self.row_numbers[bad[0]]}, column '{column.name}': "
                f"'{column.texts[bad[0]][:80]}' {problem}.{others} "
                f"{remedy}{', or set arrivals.skip_bad_rows = true to leave such rows out' * self.is_traffic}."
            )

    def close(self) -> Reading:
        """Complete the account with the columns and rows that were used."""
        used = ", ".join(f"{role} from '{column.name}'" for column, role in self._used.items())
        unused = [repr(column.name) for column in self.unused()]
        left_out = f" Left out: {'; '.join(self._left_out)}." if self._left_out else ""
        self.reading.notes[1:1] = [
            f"Columns: {used}." + (f" Not used: {listed(unused)}." if unused else ""),
            f"Kept {self.kept.sum():,} of {counted(self._row_count, 'row')}.{left_out}",
        ]
        if self.is_traffic and not self.kept.any():
            self.reading.warnings.append(f"{self.name}: no row is left, so no truck arrives.")
        return self.reading

    def candidates(self, role: str) -> list[Column]:
        if (header := getattr(self.settings.columns, role, None)) is not None:
            return [self.named(header, f"arrivals.columns.{role}")] if header else []
        taken = {plain(header) for header in self.settings.columns.model_dump().values() if header}
        found = self.matching([word for word in map(plain, self._headers[role]) if word not in taken])
        return [column for column in found if self._used.get(column, _FILTER) == _FILTER]

    def _footer(self) -> Flags:
        footer = np.zeros(len(self.kept), bool)
        for row in np.flatnonzero(self.kept)[::-1]:
            first = next(cell for column in self.columns if (cell := column.cells[row].strip()))
            if plain(first) not in TOTAL_WORDS:
                break
            footer[row] = True
        return footer

    def _rows_equal_to(self, texts: list[str]) -> Flags:
        rows = np.arange(len(self.row_numbers))
        for column, text in zip(self.columns, texts, strict=True):
            cells = column.texts if len(rows) == len(column.cells) else [cell.strip() for cell in column.cells[rows]]
            rows = rows[np.asarray(cells, object) == text]
        equal = np.zeros(len(self.row_numbers), bool)
        equal[rows] = True
        return equal

    def _keep_only(self, header: str, wanted: list[str]) -> None:
        column = self.named(header, f"arrivals.where.{header}")
        self._used.setdefault(column, _FILTER)
        codes, texts = column.distinct
        accepted = set(map(_comparable, wanted))
        found = list(map(_comparable, texts))
        matches = np.array([text in accepted for text in found])
        if not matches.any():
            self.reading.warnings.append(
                f"{self.name}: no row has {listed(wanted)} under '{column.name}' (arrivals.where). "
                f"It holds {listed(sorted(set(texts) - {''}))}. Write several values as [A, B]."
            )
        elif absent := [text for text in wanted if _comparable(text) not in found]:
            self.reading.notes.append(f"No row has {listed(absent)} under '{column.name}'.")
        self.leave_out(~matches[codes], f"where '{column.name}' is not {listed(wanted)}", warn=False)


def open_table(path: str, headers: Mapping[str, Sequence[str]]) -> Table:
    """A file other than the traffic's, with the usual headers of each of its roles, the most telling first."""
    return Table(Arrivals(file=path), headers)


def _has_text(column: Column) -> bool:
    return any(map(str.strip, column.cells))


def _comparable(text: str) -> str:
    """Case does not matter, and 8, 08 and 8.0 are one number."""
    number = re.fullmatch(r"0*(\d+?)(?:[.,](\d*?)0*)?", text.strip())
    return f"{number[1]}.{number[2] or ''}" if number else text.strip().casefold()
