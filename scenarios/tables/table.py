"""A user's table: which column has which role, and the account of how it was read."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from ..errors import ScenarioError, did_you_mean
from ..limits import MAX_FILE_BYTES
from ..reading import Choice, ColumnUse, Doubt, Reading, UnsettledError, counted, listed
from ..settings.arrivals import Arrivals
from ..text_files import read_bytes
from .column import Column
from .filters import filters, keep_where
from .formats.grid import Grid
from .formats.opening import Split, read_grid
from .keys import Keys, keys_of
from .rows import Rows
from .spread import find_spread
from .tidy import leave_out_other_rows
from .unread import doubt_unread
from .vocabulary import is_about, plain

__all__ = ["Column", "Keys", "Table", "keys_of", "open_table"]
FILTER = "the filter"


class Table(Rows):
    """The table in `arrivals.file`, with `arrivals.where` applied.

    Args:
        settings: The file, and how its cells are spelled.
        keys: What governs its columns, if not `settings` alone.
        glimpse: Whether the first rows are enough.
        split: Makes the cells of the file's bytes if they are in a format of its own, and otherwise returns None.
    """

    def __init__(
        self, settings: Arrivals, keys: Keys | None = None, *, glimpse: bool = False, split: Split | None = None
    ) -> None:
        path, keys = Path(settings.file or ""), keys or keys_of(settings)
        data = read_bytes(path, MAX_FILE_BYTES)
        grid = read_grid(data, path.name, settings, keys, glimpse, split)
        super().__init__(path.name, settings, keys, grid)
        self.digest = "" if glimpse else hashlib.sha256(data).hexdigest()
        self._taken = {plain(header) for role in keys.columns for header in keys.named_for(role)}
        self._seen = set() if isinstance(keys.ignore, bool) else set(map(plain, keys.ignore))
        self._seen.update(
            plain(h) for role, named in keys.columns.items() if named == "" for h in keys.headers.get(role, ())
        )
        self._used: dict[Column, str] = {}
        self._sought: set[str] = set()
        self._as_saved, self._row_count = list(self.columns), int(self.kept.sum())
        if not self._row_count:
            raise ScenarioError(f"{self.name} has no rows of data. Check that it is the right file.")
        with self.accounting():
            self._tell_form(grid)
            leave_out_other_rows(self)
            for column in self._beyond_header:
                problem = "stands beyond the header's last column"
                self.reject(column.texts != "", column, problem, "Put a cell that holds the separator in quotes")
            for header, wanted in filters(settings, grid.header.names):
                key = f"arrivals.where.{header}"
                keep_where(self, self.use(self.named(header, key), FILTER), key, wanted)

    @contextmanager
    def accounting(self) -> Iterator["Table"]:
        """Give an error the account so far, for `inspect` to show."""
        try:
            yield self
        except ScenarioError as error:
            self.reading.columns, error.reading = self._column_uses(), self.reading
            raise

    def unfold(self) -> list[Column]:
        """Make a row of each cell of a column for each hour or day, and return the new columns of their numbers."""
        spread = find_spread([column.name for column in self.columns])
        if not spread or self.settings.columns.count or self.settings.columns.weight:
            return []
        series = [tuple(self.columns[position] for position in positions) for positions in spread.series]
        rest = [column for column in self.columns if not any(column in parts for parts in series)]
        if spread.role == "time" and any(column.has_clock_times for column in rest):
            return []
        steps, rows = len(spread.labels), len(self.kept)
        self.columns = [Column(column.name, np.repeat(column.texts, steps), (column,)) for column in rest]
        self._used |= {column: FILTER for column in self.columns if column.parts[0] in self._used}
        numbers = [
            Column(f"{parts[0].name} to {parts[-1].name}", np.column_stack([p.texts for p in parts]).ravel(), parts)
            for parts in series
        ]
        self.columns += [Column(spread.role, np.tile(np.array(spread.labels, object), rows)), *numbers]
        self.row_numbers, self.kept = np.repeat(self.row_numbers, steps), np.repeat(self.kept, steps)
        self._row_count += int(self.kept.sum()) // steps * (steps - 1)
        self.reading.notes.append(
            f"The headers '{series[0][0].name}' to '{series[0][-1].name}' give the {spread.role}, "
            f"so each row was read as {steps} rows."
        )
        return numbers

    def replace(self, column: Column, *columns: Column) -> None:
        """Put other columns in a column's place."""
        place = self.columns.index(column)
        self.columns[place : place + 1] = columns

    def doubt_unless_settled(self, role: str, text: str, *choices: Choice) -> None:
        """Doubt something of a role's column, or only warn if the user has named it."""
        if self.is_settled(role):
            self.warn(text)
        else:
            self.doubt(text, *choices)

    def given(self, role: str) -> list[Column]:
        """Return the columns that the user named for a role."""
        key = f"{self.keys.section}.columns.{role}"
        return list(dict.fromkeys(self.named(header, key) for header in self.keys.named_for(role)))

    def is_settled(self, role: str) -> bool:
        """Return whether the user has said which column has a role, or that none has."""
        return self.keys.columns.get(role) is not None

    def named(self, header: str, key: str) -> Column:
        """Return the column that a setting names: exactly, or else whatever its case and punctuation."""
        found = [column for column in self.columns if column.name == header.strip()] or self.matching([plain(header)])
        if len(found) > 1:
            raise ScenarioError(f"{self.name} has {len(found)} columns '{header}' ({key}). Rename all but one.")
        if not found:
            nearest = did_you_mean(header, [column.name for column in self.columns])
            raise ScenarioError(f"{self.name} has no column '{header}' ({key}).{nearest} {self.contents()}")
        return found[0]

    def matching(self, words: Sequence[str]) -> list[Column]:
        """Return the columns with one of these plain names, in the order of the names."""
        return [column for word in dict.fromkeys(words) for column in self.columns if plain(column.name) == word]

    def candidates(self, role: str) -> list[Column]:
        """Return the columns that were named for a role, or else have its usual headers, or else headers alike."""
        if self.is_settled(role):
            return self.given(role)
        free = [c for c in self.columns if self._used.get(c, FILTER) == FILTER and plain(c.name) not in self._taken]
        usual = [column for column in self.matching(list(map(plain, self.keys.headers[role]))) if column in free]
        numeric = role in ("count", "distance_km")
        return usual or [
            column
            for column in free
            if self.is_traffic and is_about(column.name, role)
            if column.content in ("number", "other") and (not numeric or any(t[0].isdigit() for t in column.sample))
        ]

    def find(self, role: str) -> Column | None:
        """Use and return the column for an optional role: the one that was named, or else the most telling."""
        self._sought.add(role)
        found = [column for column in self.candidates(role) if self.is_settled(role) or any(column.texts)]
        if len(found) > 1:
            best = plain(found[0].name)
            if best == plain(found[1].name) or best not in map(plain, self.keys.headers[role]):
                raise self.torn_between(found, role)
        return self.use(found[0], role) if found else None

    def require(self, role: str) -> Column:
        """Use and return the one column for a role that the file cannot do without."""
        found = self.candidates(role)
        if len(found) != 1:
            raise self.torn_between(found, role) if found else self.lacks(role)
        return self.use(found[0], role)

    def use(self, column: Column, role: str) -> Column:
        """Record a column's role, and return the column."""
        self._used[column] = role
        return column

    def pass_over(self, column: Column) -> None:
        """Take back a column's role, and find it for no other."""
        del self._used[column]
        self._taken.add(plain(column.name))

    def expect(self, headers: Iterable[str]) -> None:
        """Take these headers for ones that need no doubt if they stay unread, as a standard format's own."""
        self._seen.update(map(plain, headers))

    def column_for(self, role: str) -> Column | None:
        """Return the column that is in use for a role."""
        return next((column for column, used_as in self._used.items() if used_as == role), None)

    def role_of(self, column: Column) -> str:
        """Return what a column is used for, or ""."""
        return self._used.get(column, "")

    def is_filtered(self, column: Column) -> bool:
        """Return whether `arrivals.where` names a column."""
        return plain(column.name) in {plain(header) for header, _ in filters(self.settings, [column.name])}

    def unused(self) -> list[Column]:
        """Return the columns without a role."""
        roles = self._roles()
        return [column for column in self.columns if column not in roles]

    def unseen(self) -> list[Column]:
        """Return the unused columns that hold something, but for those that `ignore` lists or that are expected."""
        return [column for column in self.unused() if plain(column.name) not in self._seen and column.sample]

    def contents(self) -> str:
        """Return a sentence that lists the columns."""
        return f"Its columns are {listed([repr(column.name) for column in self.columns], 30)}."

    def lacks(self, role: str, choices: Sequence[Choice] = (), hint: str = "") -> ScenarioError:
        """Return the error for a role that no column has."""
        problem = f"{self.name}: no column is known to hold the {role}."
        if role not in self.keys.columns:
            return ScenarioError(f"{problem} Head it '{self.keys.headers[role][0]}'. {self.contents()}")
        remedy = f"Name it with {self.keys.section}.columns.{role}. {self.contents()}{hint}"
        return UnsettledError(Doubt(f"{problem} {remedy}", tuple(choices)))

    def torn_between(self, columns: list[Column], role: str) -> ScenarioError:
        """Return the error for a role that several columns could have."""
        names = [column.name for column in columns]
        if len(set(names)) == 1:
            return ScenarioError(f"{self.name} has {len(names)} columns '{names[0]}'. Rename all but the {role}'s.")
        problem = f"{self.name}: the columns {' and '.join(map(repr, names))} could each be the {role}."
        if role not in self.keys.columns:
            return ScenarioError(f"{problem} Rename all but one.")
        choices = tuple(self.keys.choice(f"For '{name}'", {role: name}) for name in names)
        return UnsettledError(Doubt(f"{problem} Choose with {self.keys.section}.columns.{role}.", choices))

    def close(self) -> Reading:
        """Doubt the columns that were left unread, and return the whole account."""
        if self.keys.ignore is not True:
            roles = [role for role in self._sought & set(self.keys.columns) if not self.is_settled(role)]
            doubt_unread(self, self.unseen(), [role for role in roles if not self.column_for(role)])
        self.reading.columns = self._column_uses()
        form = "{} from '{}'" if self.is_traffic else "'{1}' as {0}"
        columns = ", ".join(dict.fromkeys(form.format(role, c.name) for c, role in self._used.items())) + "."
        if self.unused():
            columns += f" Not used: {listed([repr(column.name) for column in self.unused()])}."
        if not self.is_traffic:  # Under its usual headers, and with nothing to spare, there is nothing to say of it.
            usual = {plain(headers[0]) for headers in self.keys.headers.values() if headers}
            is_plain = not self.unused() and all(plain(column.name) in usual for column in self._used)
            self.reading.notes[:1] = [] if is_plain else [f"{self.name}: {columns}"]
            return self.reading
        left_out = f" Left out: {'; '.join(self._left_out)}." if self._left_out else ""
        self.reading.notes[0] += f" Kept {self.kept.sum():,} of {counted(self._row_count, 'row')}.{left_out}"
        self.reading.notes.insert(1, f"Columns: {columns}")
        unused = {plain(column.name) for column in self.unused()}
        if isinstance(self.keys.ignore, list) and (idle := [h for h in self.keys.ignore if plain(h) not in unused]):
            self.warn(f"arrivals.ignore has no effect on {listed(list(map(repr, idle)))}: no such column is unread.")
        if not self.kept.any():
            self.warn("no row is left, so no truck arrives.")
        return self.reading

    def _tell_form(self, grid: Grid) -> None:
        header = f"the header in row {grid.header.first_data_row}" if self.has_header else "no header"
        self.reading.notes.append(f"Read {self.name} as {grid.form}, with {header}.")
        self.reading.warnings += grid.warnings
        if grid.guessed_encoding:
            self.reading.warnings.append(
                f"{self.name} is not Unicode, and was read as the code page {grid.guessed_encoding}. If its names look "
                f"wrong, {'set arrivals.encoding' if self.is_traffic else 'save it as UTF-8'}."
            )

    def _roles(self) -> dict[Column, str]:
        """Return the columns in use, with those that they were made of."""
        roles, uses = {}, list(self._used.items())
        for column, role in uses:
            roles[column] = role
            uses += [(part, role) for part in column.parts]
        return roles

    def _column_uses(self) -> list[ColumnUse]:
        roles = self._roles()
        return [ColumnUse(c.name, tuple(dict.fromkeys(c.sample))[:4], roles.get(c, "")) for c in self._as_saved]


def open_table(path: str, keys: Keys, split: Split | None = None) -> Table:
    """Return the table of a file other than `arrivals.file`."""
    return Table(Arrivals(file=path), keys, split=split)
