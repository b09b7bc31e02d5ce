"""The rows of a table that are still kept, and what is said of the others."""

from collections.abc import Sequence

import numpy as np

from ..clock import Flags, Ints
from ..errors import ScenarioError
from ..reading import Choice, Doubt, Reading, UnsettledError, counted, listed, setting
from ..settings.arrivals import Arrivals
from .column import Column
from .keys import Keys

_RUNS_LISTED = 15


class Rows:
    """Every array has an entry for each row, `kept` or not. Rows are numbered as a spreadsheet shows them."""

    def __init__(self, name: str, settings: Arrivals, keys: Keys, row_numbers: Ints, decimal: str | None) -> None:
        self.name, self.settings, self.keys = name, settings, keys
        self.is_traffic = keys.section == "arrivals"
        self.row_numbers, self.kept = row_numbers, np.ones(len(row_numbers), bool)
        self.usual_decimal = decimal
        self.reading = Reading()
        self._left_out: list[str] = []

    def numbers_of(self, rows: Flags) -> str:
        """'row 7', or 'rows 7, 8, 20 to 35'."""
        numbers = np.unique(self.row_numbers[rows])
        runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1)[:_RUNS_LISTED] + 1)
        parts = [f"{run[0]} to {run[-1]}" if len(run) > 5 else listed(run.tolist()) for run in runs[:_RUNS_LISTED]]
        more = f" and {len(runs[-1]):,} more" if len(runs) > _RUNS_LISTED else ""
        return f"row{'s' * (len(numbers) > 1)} {', '.join(parts)}{more}"

    def cell(self, column: Column, row: int) -> str:
        """Where a cell is, and its text, to open an error with."""
        return f"{self.name}, row {self.row_numbers[row]}, column '{column.name}': '{column.texts[row][:80]}'"

    def warn(self, text: str) -> None:
        self.reading.warnings.append(f"{self.name}: {text}")

    def doubt(self, text: str, *choices: Choice) -> None:
        """Warn that the file may have been misread."""
        self.reading.doubt(f"{self.name}: {text}", *choices)

    def ask(self, problem: str, remedy: str, choices: Sequence[Choice], otherwise: str = "") -> ScenarioError:
        """An error that a setting settles. No key governs another file than the traffic's: it gets `otherwise`."""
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

    def doubt_repeats(self, rows: Flags, what: str = "an earlier row") -> None:
        """Is anything there twice? Doubt these rows, which repeat `what`, or do as `arrivals.repeated_rows` says."""
        rows = rows & self.kept
        if self.settings.repeated_rows == "drop":
            self.leave_out(rows, f"repeating {what}", warn=False)
        elif rows.any() and not self.settings.repeated_rows:
            self.doubt(
                f"what repeats {what} was counted again: {self.numbers_of(rows)}.",
                setting("To count it once", repeated_rows="drop"),
                setting("If each row counts", repeated_rows="keep"),
            )

    def reject(self, rows: Flags, column: Column, problem: str, remedy: str = "Correct it", *choices: Choice) -> None:
        """Refuse the file for a value in a kept row, unless the user has chosen to skip such rows."""
        if self.settings.skip_bad_rows:
            self.leave_out(rows, f"with a value in '{column.name}' that cannot be read")
        elif len(bad := np.flatnonzero(rows & self.kept)):
            others = f" The same goes for {counted(len(bad) - 1, 'later row')}." if len(bad) > 1 else ""
            raise self.ask(
                f"{self.cell(column, bad[0])} {problem}.{others}",
                f"{remedy}, or set arrivals.skip_bad_rows = true.",
                [*choices, setting("To leave such rows out", skip_bad_rows=True)],
                otherwise=f"{remedy}.",
            )
