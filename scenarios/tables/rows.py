"""A table's cells, the rows that are still kept, and what is said of the others."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..clock import Flags, Ints
from ..errors import ScenarioError
from ..reading import Choice, Doubt, Reading, UnsettledError, counted, listed, setting
from ..settings.arrivals import Arrivals
from .column import Column, column_of
from .formats.grid import Grid
from .keys import Keys
from .vocabulary import name_key

_RUNS_LISTED = 15


class Rows:
    """Cells by column. Every array has an entry for each row, `kept` or not, numbered as a spreadsheet shows it."""

    def __init__(self, name: str, settings: Arrivals, keys: Keys, grid: Grid) -> None:
        self.name, self.settings, self.keys = name, settings, keys
        self.is_traffic = keys.section == "arrivals"
        self.has_header, self.usual_decimal = bool(grid.header.names), grid.decimal
        self.reading = Reading()
        self._left_out: list[str] = []
        rows = len(grid.columns[0])
        self.row_numbers = (
            grid.row_numbers if grid.row_numbers is not None else np.arange(rows) + grid.header.first_data_row + 1
        )
        self.columns: list[Column] = []
        self._beyond_header: list[Column] = []
        for number, cells in enumerate(grid.columns):
            header = "".join(grid.header.names[number : number + 1])
            column = column_of(header or f"column {number + 1}", cells)
            if header or any(column.texts):
                self.columns.append(column)
                if self.has_header and number >= len(grid.header.names):
                    self._beyond_header.append(column)
        self.kept = ~self.rows_equal_to(["" for _ in self.columns])

    def flags(self, rows: Ints) -> Flags:
        """Return for each of the table's rows whether it is one of these."""
        flags = np.zeros(len(self.row_numbers), bool)
        flags[rows] = True
        return flags

    def rows_equal_to(self, texts: list[str]) -> Flags:
        """Return the rows that have these texts, one for each column."""
        equal = np.ones(len(self.row_numbers), bool)
        for column, text in zip(self.columns, texts, strict=True):
            np.equal(column.texts, text, out=equal, where=equal)
        return equal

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

    def warn(self, text: str) -> None:
        """Say what is missing, was left out or was assumed."""
        self.reading.warnings.append(f"{self.name}: {text}")

    def doubt(self, text: str, *choices: Choice) -> None:
        """Warn that the file may have been misread, with the settings that end the doubt."""
        self.reading.doubt(f"{self.name}: {text}", *choices)

    def ask(self, problem: str, remedy: str, choices: Sequence[Choice], otherwise: str = "") -> ScenarioError:
        """Return an error that a key of `arrivals` settles. For a file that those do not govern, say `otherwise`."""
        if self.is_traffic:
            return UnsettledError(Doubt(f"{problem} {remedy}", tuple(choices)))
        return ScenarioError(f"{problem} {otherwise}")

    def leave_out(self, rows: Flags, reason: str, *, warn: bool = True) -> None:
        """Drop those of the rows that are still kept, and say so."""
        rows = rows & self.kept
        if count := int(rows.sum()):
            self.kept = self.kept & ~rows
            self._left_out.append(f"{count:,} {reason}")
            if warn:
                self.warn(f"left out {counted(count, 'row')} {reason}: {self.numbers_of(rows)}.")

    def reject(self, rows: Flags, column: Column, problem: str, remedy: str = "Correct it", *choices: Choice) -> None:
        """Refuse the file for a value in a kept row, unless the user has chosen to skip such rows."""
        if self.settings.skip_bad_rows:
            self.leave_out(rows, f"with a value in '{column.name}' that cannot be read")
        elif len(bad := np.flatnonzero(rows & self.kept)):
            others = f" The same goes for {counted(len(bad) - 1, 'later row')}." if len(bad) > 1 else ""
            text = f"{self.cell(column, bad[0])} {problem}.{others}"
            if len(bad) == self.kept.sum() > 1:  # Skipping them would leave nothing.
                raise self.ask(text, f"{remedy}.", choices, otherwise=f"{remedy}.")
            skip = setting("To leave such rows out", skip_bad_rows=True)
            raise self.ask(text, f"{remedy}, or set arrivals.skip_bad_rows = true.", [*choices, skip], f"{remedy}.")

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
                f"{what} is there again in {self.numbers_of(rows)}, and was counted each time.",
                setting("To count it once", repeated_rows="drop"),
                setting("If each row counts", repeated_rows="keep"),
            )


def pairs(first: Ints, second: np.ndarray) -> Ints:
    """Return a number for each row that is the same where both arrays are."""
    codes, different = pd.factorize(second)
    numbers: Ints = pd.factorize(first * (len(different) + 1) + codes)[0]
    return numbers
