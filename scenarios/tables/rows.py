"""A table's cells, the rows that are still kept, and the findings about them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..clock import Flags, Ints
from ..reading import Choice, Finding, Level, Reading, UnsettledError, counted, listed, setting
from ..settings.arrivals import Arrivals
from .column import Column, column_of
from .formats.grid import Grid
from .vocabulary import name_key

_RUNS_LISTED = 15
_ROWS_RECORDED = 1000


class Rows:
    """Cells by column. Every array has an entry for each row, `kept` or not, numbered as a spreadsheet shows it.

    `settings` say how cells are spelled. The user can change them only if the file `is_traffic`.
    """

    def __init__(self, name: str, grid: Grid, settings: Arrivals, is_traffic: bool) -> None:
        self.name, self.grid, self.settings, self.is_traffic = name, grid, settings, is_traffic
        self.has_header = bool(grid.header.names)
        self.reading = Reading()
        self.left_out: list[str] = []
        self.row_numbers = np.arange(len(grid.columns[0])) + grid.header.first_data_row + 1
        if grid.row_numbers is not None:
            self.row_numbers = grid.row_numbers
        self.columns: list[Column] = []
        self.beyond_header: list[Column] = []
        for number, cells in enumerate(grid.columns):
            header = "".join(grid.header.names[number : number + 1])
            column = column_of(header or f"column {number + 1}", cells)
            if header or not column.empty.all():
                self.columns.append(column)
                if self.has_header and number >= len(grid.header.names):
                    self.beyond_header.append(column)
        self.kept = np.zeros(len(self.row_numbers), bool)
        for column in self.columns:
            self.kept |= ~column.empty
        self.row_count = int(self.kept.sum())

    def flags(self, rows: Ints) -> Flags:
        """Return for each of the table's rows whether it is one of these."""
        flags = np.zeros(len(self.row_numbers), bool)
        flags[rows] = True
        return flags

    def numbers_of(self, rows: Flags) -> str:
        """Return 'row 7', or 'rows 7, 8, 20 to 35'."""
        numbers = np.unique(self.row_numbers[rows])
        runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1)[:_RUNS_LISTED] + 1)
        parts = [f"{run[0]} to {run[-1]}" if len(run) > 5 else listed(run.tolist()) for run in runs[:_RUNS_LISTED]]
        more = f" and {len(runs[-1]):,} more" if len(runs) > _RUNS_LISTED else ""
        return f"{'rows' if len(numbers) > 1 else 'row'} {', '.join(parts)}{more}"

    def cell(self, column: Column, row: int) -> str:
        """Return where a cell is, and its text, to open an error with."""
        return f"{self.name}, row {self.row_numbers[row]}, column '{column.name}': '{column.texts[row][:80]}'"

    def contents(self) -> str:
        """Return a sentence that lists the columns."""
        return f"Its columns are {listed([repr(column.name) for column in self.columns], 30)}."

    def finding(
        self, level: Level, code: str, text: str, choices: Sequence[Choice], rows: Flags | None, column: Column | None
    ) -> Finding:
        """Return a finding about this file. Unless it is a note, its text opens with the file's name."""
        if level != "note" and not text.startswith((f"{self.name}, ", f"{self.name}: ", f"{self.name} ")):
            text = f"{self.name}: {text}"
        numbers = [] if rows is None else self.row_numbers[rows][:_ROWS_RECORDED].tolist()
        name = column.name if column else ""
        return Finding(code, level, text, tuple(choices), self.name, tuple(dict.fromkeys(numbers)), name)

    def note(self, code: str, text: str, *, rows: Flags | None = None, column: Column | None = None) -> None:
        """Say what was done."""
        self.reading.findings.append(self.finding("note", code, text, (), rows, column))

    def warn(
        self, code: str, text: str, *choices: Choice, rows: Flags | None = None, column: Column | None = None
    ) -> None:
        """Say what is missing, was left out or was assumed."""
        self.reading.findings.append(self.finding("warning", code, text, choices, rows, column))

    def doubt(
        self, code: str, text: str, *choices: Choice, rows: Flags | None = None, column: Column | None = None
    ) -> None:
        """Say that the file may have been misread, with the settings that end the doubt."""
        self.reading.findings.append(self.finding("doubt", code, text, choices, rows, column))

    def error(
        self, code: str, text: str, *choices: Choice, rows: Flags | None = None, column: Column | None = None
    ) -> UnsettledError:
        """Return the error that stops the reading, with the settings that would let it go on."""
        return UnsettledError(self.finding("error", code, text, choices, rows, column))

    def is_doubted(self, column: Column) -> bool:
        """Return whether a column has a doubt of its own."""
        return any(doubt.column == column.name for doubt in self.reading.doubts)

    def leave_out(self, rows: Flags, reason: str, *, warn: bool = True, detail: str = "") -> None:
        """Drop those of the rows that are still kept, and say so."""
        rows = rows & self.kept
        if count := int(rows.sum()):
            self.kept = self.kept & ~rows
            self.left_out.append(f"{count:,} {reason}")
            if warn:
                text = f"left out {counted(count, 'row')} {reason}: {self.numbers_of(rows)}.{detail}"
                self.warn("left-out", text, rows=rows)

    def reject(self, rows: Flags, column: Column, problem: str, remedy: str = "Correct it", *choices: Choice) -> None:
        """Refuse the file for a value in a kept row, unless the user has chosen to skip such rows."""
        rows = rows & self.kept
        if not rows.any():
            return
        first, count = int(rows.argmax()), int(rows.sum())
        if self.settings.skip_bad_rows:
            example = f"'{column.texts[first][:80]}' {problem}"
            self.leave_out(rows, f"for a value in '{column.name}'", detail=f" In the first, {example}.")
            return
        others = f" The same goes for {counted(count - 1, 'later row')}." if count > 1 else ""
        leaves_nothing = count == self.kept.sum() > 1
        if self.is_traffic and not leaves_nothing:
            remedy += ", or set arrivals.skip_bad_rows = true"
            choices += (setting("To leave such rows out", skip_bad_rows=True),)
        text = f"{self.cell(column, first)} {problem}.{others} {remedy}."
        raise self.error("bad-value", text, *choices, rows=rows, column=column)

    def repeats(self, columns: Sequence[Column] | None = None, within: Ints | None = None) -> Flags:
        """Return the kept rows that equal an earlier one in these columns, or in all, however names are spelled.

        With `within`, a number for each row such as its time, only rows of one number are compared.
        """
        rows = np.flatnonzero(self.kept)
        groups = np.zeros(len(rows), np.int64)
        if within is not None:  # Most files are in this order already, so sorting is quicker than hashing.
            rows = rows[np.argsort(within[rows], kind="stable")]
            groups[1:] = np.cumsum(np.diff(within[rows]) != 0)
        for column in columns or self.columns:
            shared = np.bincount(groups)[groups] > 1
            rows = rows[shared]
            groups = pairs(groups[shared], Column("", column.texts[rows]).each(name_key, object))
        return self.flags(rows[pd.Series(groups).duplicated().to_numpy()])

    def doubt_repeats(self, rows: Flags, what: str = "an earlier row") -> None:
        """Doubt these rows, which repeat `what`, unless `arrivals.repeated_rows` says what to do with them."""
        rows = rows & self.kept
        if self.settings.repeated_rows == "drop":
            self.leave_out(rows, f"repeating {what}", warn=False)
        elif rows.any() and not self.settings.repeated_rows:
            self.doubt(
                "repeated-rows",
                f"{what} is there again in {self.numbers_of(rows)}, and was counted each time.",
                setting("To count it once", repeated_rows="drop"),
                setting("If each row counts", repeated_rows="keep"),
                rows=rows,
            )


def pairs(first: Ints, second: np.ndarray) -> Ints:
    """Return a number for each row that is the same where both arrays are."""
    codes, different = pd.factorize(second)
    numbers: Ints = pd.factorize(first * (len(different) + 1) + codes)[0]
    return numbers
