"""A user's table: its columns, the rows still kept, and the account of those left out."""

import hashlib
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from ..clock import Flags
from ..errors import ScenarioError, did_you_mean
from ..limits import MAX_FILE_BYTES
from ..reading import UNREAD, Choice, ColumnUse, Doubt, Reading, UnsettledError, counted, listed
from ..settings.arrivals import Arrivals
from ..text_files import read_bytes
from .column import Column
from .filters import filters, keep_where
from .formats.cells import as_texts, is_packed
from .formats.grid import Grid
from .formats.opening import read_grid
from .keys import Keys, keys_of
from .rows import Rows
from .spread import find_spread
from .sums import total_rows
from .times.stamps import looks_like_time
from .unread import likely_role, unlikeliness
from .vocabulary import NO_VALUE, TOTAL_WORDS, has_word, is_about, name_key, plain

__all__ = ["Column", "Keys", "Table", "keys_of", "open_table"]
FILTER = "the filter"
_NOTE = re.compile(r"[#*©`]|[^\W\d]{4,}(: |( [^\W\d]+){2}| .*\d{4})")
_UNIT = re.compile(r"[(\[].*[)\]]|\D{1,8}/\D{1,8}|[kc]?m|mi|miles|ft|mph|vph|min|h|s|kg|t|%|€|eur|veh|-", re.IGNORECASE)


class Table(Rows):
    """Opens `arrivals.file` and applies `arrivals.where`.

    Args:
        settings: The file, and how its cells are spelled.
        keys: What governs its columns, if not `settings` alone.
        glimpse: Whether the first rows are enough.
        split: For a format of its own, makes the cells of the file's bytes.
    """

    def __init__(
        self,
        settings: Arrivals,
        keys: Keys | None = None,
        *,
        glimpse: bool = False,
        split: Callable[[bytes], Grid] | None = None,
    ) -> None:
        path, keys = Path(settings.file or ""), keys or keys_of(settings)
        self._headers = keys.headers
        self._taken = {plain(header) for role in keys.columns for header in keys.named_for(role)}
        self._used: dict[Column, str] = {}
        self._seen = set() if isinstance(keys.ignore, bool) else set(map(plain, keys.ignore))
        self._sought: set[str] = set()
        data = read_bytes(path, MAX_FILE_BYTES)
        self.digest = "" if glimpse else hashlib.sha256(data).hexdigest()
        asked_for = [*self._taken, *settings.where, *(word for words in keys.headers.values() for word in words)]
        is_traffic = keys.section == "arrivals"
        grid = (
            split(data)
            if split
            else read_grid(data, path.name, settings, asked_for, is_traffic=is_traffic, glimpse=glimpse)
        )
        row_numbers = grid.header.first_data_row + 1 + np.arange(len(grid.columns[0]))
        super().__init__(path.name, settings, keys, row_numbers, grid.decimal)
        self.has_header = bool(grid.header.names)
        names = grid.header.names + [""] * (len(grid.columns) - len(grid.header.names))
        columns = [Column(names[n] or f"column {n + 1}", cells) for n, cells in enumerate(grid.columns)]
        self.columns = [column for name, column in zip(names, columns, strict=True) if name or _has_text(column)]
        self._as_saved = list(self.columns)
        self.kept = ~self._rows_equal_to([""] * len(self.columns))
        self._row_count = int(self.kept.sum())
        if not self._row_count:
            raise ScenarioError(f"{self.name} has no rows of data. Check that it is the right file.")
        with self.accounting():
            self._tell_form(grid)
            self.leave_out(self._rows_equal_to([column.name for column in self.columns]), "repeating the header")
            self._take_units()
            self.leave_out(self._footer(), "of totals or notes at the end")
            self.leave_out(total_rows(self.columns, self.kept), "of totals")
            for column in self.columns if self._left_out else ():  # Such rows must not colour a column's sample.
                column.cells = np.where(self.kept, column.cells, b"" if is_packed(column.cells) else "")
            for column in filter(_has_text, columns[len(grid.header.names) or len(columns) :]):
                problem = "stands beyond the header's last column"
                self.reject(column.texts != "", column, problem, "Put a cell that holds the separator in quotes")
            for header, wanted in filters(settings, names):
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
        """Make a row of each cell of a column for each hour or day. Returns the new columns of their numbers."""
        spread = find_spread([column.name for column in self.columns])
        if not spread or self.settings.columns.count or self.settings.columns.weight:
            return []
        series = [tuple(self.columns[position] for position in positions) for positions in spread.series]
        rest = [column for column in self.columns if not any(column in parts for parts in series)]
        if spread.role == "time" and any(column.has_clock_times for column in rest):
            return []
        steps, rows = len(spread.labels), len(self.kept)
        self.columns = [Column(column.name, np.repeat(column.cells, steps), (column,)) for column in rest]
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
        place = self.columns.index(column)
        self.columns[place : place + 1] = columns

    def doubt_unless_settled(self, role: str, text: str, *choices: Choice) -> None:
        """Where the user has named the role's column, or no key could, it is only a warning."""
        if self.is_settled(role) or not self.is_traffic:
            self.warn(text)
        else:
            self.doubt(text, *choices)

    def given(self, role: str) -> list[Column]:
        """The columns that `arrivals.columns` names for a role."""
        key = f"{self.keys.section}.columns.{role}"
        return list(dict.fromkeys(self.named(header, key) for header in self.keys.named_for(role)))

    def is_settled(self, role: str) -> bool:
        """Whether the user has said which column has a role, or that none has."""
        return self.keys.columns.get(role) is not None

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

    def candidates(self, role: str) -> list[Column]:
        """The columns that were named for a role; or else those with its usual headers; or else with headers alike."""
        if self.is_settled(role):
            return self.given(role)
        free = [c for c in self.columns if self._used.get(c, FILTER) == FILTER and plain(c.name) not in self._taken]
        usual = [column for column in self.matching(list(map(plain, self._headers[role]))) if column in free]
        numeric = role in ("count", "distance_km")
        return usual or [
            column
            for column in free
            if self.is_traffic and is_about(column.name, role)
            if column.content in ("number", "other") and (not numeric or any(t[0].isdigit() for t in column.sample))
        ]

    def find(self, role: str) -> Column | None:
        """The column for an optional role: the one that was set, or else the one with the most telling name."""
        self._sought.add(role)
        found = [column for column in self.candidates(role) if self.is_settled(role) or _has_text(column)]
        if len(found) > 1:
            best = plain(found[0].name)
            if best == plain(found[1].name) or best not in map(plain, self._headers[role]):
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

    def pass_over(self, column: Column) -> None:
        """Take back a column's role, and find it for no other."""
        del self._used[column]
        self._taken.add(plain(column.name))

    def column_for(self, role: str) -> Column | None:
        """The column that is in use for a role."""
        return next((column for column, used_as in self._used.items() if used_as == role), None)

    def role_of(self, column: Column) -> str:
        return self._used.get(column, "")

    def is_filtered(self, column: Column) -> bool:
        return plain(column.name) in {plain(header) for header, _ in filters(self.settings, [column.name])}

    def unused(self) -> list[Column]:
        roles = self._roles()
        return [column for column in self.columns if column not in roles]

    def contents(self) -> str:
        return f"Its columns are {listed([repr(column.name) for column in self.columns], 30)}."

    def lacks(self, role: str, choices: Sequence[Choice] = (), hint: str = "") -> ScenarioError:
        """Return the error for a role that no column has."""
        problem = f"{self.name}: no column is known to hold the {role}."
        if role not in self.keys.columns:
            return ScenarioError(f"{problem} Head it '{self._headers[role][0]}'. {self.contents()}")
        remedy = f"Name it with {self.keys.section}.columns.{role}. {self.contents()}{hint}"
        return UnsettledError(Doubt(f"{problem} {remedy}", tuple(choices)))

    def torn_between(self, columns: list[Column], role: str) -> ScenarioError:
        if len({column.name for column in columns}) == 1:
            return ScenarioError(
                f"{self.name} has {len(columns)} columns '{columns[0].name}'. Rename all but the {role}'s."
            )
        names = " and ".join(repr(column.name) for column in columns)
        problem = f"{self.name}: the columns {names} could each be the {role}."
        if role not in self.keys.columns:
            return ScenarioError(f"{problem} Rename all but one.")
        choices = tuple(self.keys.choice(f"For '{column.name}'", {role: column.name}) for column in columns)
        return UnsettledError(Doubt(f"{problem} Choose with {self.keys.section}.columns.{role}.", choices))

    def expect(self, headers: Iterable[str]) -> None:
        """Take these headers for a standard format's own, which need no doubt if they stay unread."""
        self._seen.update(map(plain, headers))

    def unseen(self) -> list[Column]:
        """Return the unused columns that hold something, but for those that `ignore` lists or the format expects."""
        return [column for column in self.unused() if plain(column.name) not in self._seen and column.sample]

    def repeats(self, columns: Sequence[Column] | None = None) -> Flags:
        """Return the kept rows that equal an earlier one in these columns, or in all, however names are spelled."""
        rows = np.flatnonzero(self.kept)
        keys = pd.DataFrame({n: _same(c)[rows] for n, c in enumerate(columns or self.columns)})
        repeats = np.zeros(len(self.kept), bool)
        repeats[rows] = keys.duplicated()
        return repeats

    def close(self) -> Reading:
        """Complete the account with the columns and rows that were used, and doubt the columns that were not."""
        self._doubt_unread()
        used = ", ".join(dict.fromkeys(f"{role} from '{column.name}'" for column, role in self._used.items()))
        unused = [repr(column.name) for column in self.unused()]
        columns = f"{used}." + (f" Not used: {listed(unused)}." if unused else "")
        if not self.is_traffic:  # Under its usual headers, and with nothing to spare, there is nothing to say of it.
            usual = all(
                plain(column.name) == plain(self._headers.get(role, [role])[0]) for column, role in self._used.items()
            )
            self.reading.notes[:1] = [f"{self.name}: {columns}"] * bool(unused or not usual)
            return self.reading
        left_out = f" Left out: {'; '.join(self._left_out)}." if self._left_out else ""
        self.reading.notes[0] += f" Kept {self.kept.sum():,} of {counted(self._row_count, 'row')}.{left_out}"
        self.reading.notes.insert(1, f"Columns: {columns}")
        self.reading.columns = self._column_uses()
        if not self.kept.any():
            self.warn("no row is left, so no truck arrives.")
        return self.reading

    def _doubt_unread(self) -> None:
        """What was left unread? Name every such column in one doubt, the likeliest to matter first."""
        open_roles = {
            r for r in self._sought if r in self.keys.columns and not (self.is_settled(r) or self.column_for(r))
        }
        unread = sorted(self.unseen(), key=lambda column: unlikeliness(column, open_roles))
        if not unread or self.keys.ignore is True:
            return
        choices = [
            self.keys.choice(f"If '{column.name}' gives the {role}", {role: column.name})
            for column in unread[:3]
            if (role := likely_role(column, open_roles))
        ]
        self.reading.doubt(
            f"{UNREAD}{self.name}: {listed([repr(column.name) for column in unread], 40)}.",
            *choices,
            self.keys.choice("If none of them matters", ignore=True),
        )

    def _tell_form(self, grid: Grid) -> None:
        header = f"the header in row {grid.header.first_data_row}" if grid.header.names else "no header"
        self.reading.notes.append(f"Read {self.name} as {grid.form}, with {header}.")
        self.reading.warnings += grid.warnings
        if grid.guessed_encoding:
            self.reading.warnings.append(
                f"{self.name} is not Unicode, and was read as the code page {grid.guessed_encoding}. If its names look "
                f"wrong, {'set arrivals.encoding' if self.is_traffic else 'save it as UTF-8'}."
            )

    def _roles(self) -> dict[Column, str]:
        """The columns in use, with those that they were made of."""
        roles, uses = {}, list(self._used.items())
        for column, role in uses:
            roles[column] = role
            uses += [(part, role) for part in column.parts]
        return roles

    def _column_uses(self) -> list[ColumnUse]:
        roles = self._roles()
        return [ColumnUse(c.name, tuple(dict.fromkeys(c.sample))[:4], roles.get(c, "")) for c in self._as_saved]

    def _take_units(self) -> None:
        """Units may have a row of their own, between the header and the numbers."""
        row = int(self.kept.argmax())
        units = {column: as_texts(column.cells[row : row + 1])[0] for column in self.columns}
        if all(_UNIT.fullmatch(unit) and not re.search(r"\d\d", unit) for unit in units.values() if unit) and any(
            unit.casefold() not in NO_VALUE and "".join(islice(column.filled(), 1, 2))[:1].isdigit()
            for column, unit in units.items()
        ):
            self.leave_out(np.arange(len(self.kept)) == row, "of units", warn=False)
            for column, unit in units.items():
                column.unit = unit

    def _footer(self) -> Flags:
        footer = np.zeros(len(self.kept), bool)
        for row in np.flatnonzero(self.kept)[::-1]:
            first, *more = [text for c in self.columns if (text := as_texts(c.cells[row : row + 1])[0])] or [""]
            is_words = has_word(first, TOTAL_WORDS) or (_NOTE.match(first) and not looks_like_time(first))
            is_note = len(self.columns) > 1 and not more and is_words
            if plain(first) not in TOTAL_WORDS and not is_note:
                break
            footer[row] = True
        return footer

    def _rows_equal_to(self, texts: list[str]) -> Flags:
        rows = np.arange(len(self.row_numbers))
        for column, text in zip(self.columns, texts, strict=True):
            rows = column.equal_to(text, rows)
        equal = np.zeros(len(self.row_numbers), bool)
        equal[rows] = True
        return equal


def open_table(
    path: str, keys: Keys | Mapping[str, Sequence[str]], split: Callable[[bytes], Grid] | None = None
) -> Table:
    """Return the table of a file other than `arrivals.file`."""
    return Table(Arrivals(file=path), keys if isinstance(keys, Keys) else Keys("network", keys, {}, True), split=split)


def _same(column: Column) -> np.ndarray:
    codes, texts = column.distinct
    return pd.factorize(np.array(list(map(name_key, texts)), object))[0][codes]


def _has_text(column: Column) -> bool:
    return any(column.filled())
