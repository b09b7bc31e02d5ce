"""A user's table as one kind of file: which column holds which of the kind's fields."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from typing import Any

from ..clock import Flags
from ..errors import did_you_mean
from ..reading import Choice, Reading, UnsettledError, setting
from ..settings.arrivals import Arrivals
from ..settings.network import Network
from .binding import Match, matches, misspelt_header, rank_of
from .column import Column
from .fields import Kind, Sign, sign_of
from .fits import TYPES, Fit
from .formats.grid import Grid
from .rows import Rows
from .vocabulary import plain

__all__ = ["Column", "Table"]
_MOST_CHOICES = 12


class Table(Rows):
    """Rows whose columns get roles. A reader asks for each field by its name, with `find` or `require`.

    Attributes:
        kind: What the file is read as, with the preset that it shows.
        keys: The section of the scenario that names its columns: `settings` itself, or else the network's.
        currency: That of the scenario's money.
        roles: The columns in use, and what for.
        filtered: Those that `arrivals.where` names.
        as_saved: The file's own, before any was joined, split or respelled.
    """

    def __init__(self, name: str, grid: Grid, kind: Kind, settings: Arrivals, keys: Arrivals | Network) -> None:
        super().__init__(name, grid, settings, is_traffic=isinstance(keys, Arrivals))
        self.kind, self.keys = kind.as_shown_by(grid.header.names, grid.format), keys
        self.currency, self.digest = "EUR", ""
        self.roles: dict[Column, str] = {}
        self.filtered: list[Column] = []
        self.as_saved = list(self.columns)
        self._expected: set[Column] = set()

    def copy(self, kind: Kind, keys: Arrivals | Network | None = None) -> "Table":
        """Return the same rows as another kind, without roles or findings, to try a reading on."""
        other = copy(self)
        other.kind, other.keys = kind.as_shown_by(self.grid.header.names, self.grid.format), keys or self.keys
        other.columns, other.roles, other.reading, other.left_out = list(self.columns), {}, Reading(), []
        return other

    @property
    def format(self) -> str:
        """The name of the preset, or else of a format that is no plain table; or ""."""
        return self.kind.preset.name if self.kind.preset else self.grid.format

    def assumes(self, name: str) -> bool:
        """Return whether the preset has one of its `defaults`."""
        return bool(self.kind.preset and self.kind.preset.defaults.get(name))

    def sign(self, column: Column, name: str) -> Sign:
        """Return how clearly a column's header names a field."""
        return sign_of(column.name, self.kind.fields[name])

    def is_settled(self, name: str) -> bool:
        """Return whether the user has said which column holds a field, or that none does."""
        return getattr(self.keys.columns, name, None) is not None

    def given(self, name: str) -> list[Column]:
        """Return the columns that the user named for a field."""
        key = f"{self.kind.section}.columns.{name}"
        return list(dict.fromkeys(self.named(header, key) for header in headers_given(self.keys, name)))

    def named(self, header: str, key: str) -> Column:
        """Return the column that a setting names: exactly, or else whatever its case and punctuation."""
        found = [column for column in self.columns if column.name == header.strip()]
        found = found or [column for column in self.columns if plain(column.name) == plain(header)]
        if len(found) > 1:
            text = f"{self.name} has {len(found)} columns '{header}' ({key}). Rename all but one."
            raise self.error("same-header", text, column=found[0])
        if not found:
            nearest = did_you_mean(header, [column.name for column in self.columns])
            raise self.error(
                "no-such-column", f"{self.name} has no column '{header}' ({key}).{nearest} {self.contents()}"
            )
        return found[0]

    def match(self, name: str) -> Match:
        """Return the columns that were named for a field, or else those with the best evidence that are still free."""
        if self.is_settled(name):
            return Match(self.given(name), Sign.USUAL, Fit.SURE)
        taken = {plain(header) for other in self.kind.fields for header in headers_given(self.keys, other)}
        in_use = self.uses()
        free = [c for c in self.columns if in_use.get(c, name) == name and plain(c.name) not in taken]
        if name not in self.kind.required:
            free = [column for column in free if not column.empty.all()]
        return next(matches(self.kind.fields[name], free, self.settings), Match([]))

    def candidates(self, name: str) -> list[Column]:
        """Return the columns of the best `match`, without using them."""
        return self.match(name).columns

    def holding(self, name: str) -> list[Column]:
        """Return every column that may hold a field, in use or not. That is for checks, which doubt them all."""
        found = {c for match in matches(self.kind.fields[name], self.columns, self.settings) for c in match.columns}
        return [column for column in self.columns if column in found]

    def find(self, name: str) -> Column | None:
        """Use and return the column of a field, if there is one."""
        found = self.candidates(name)
        return self.choose(name, found) if found else None

    def require(self, name: str) -> Column:
        """Use and return the column of a field that the file cannot do without. Without one, offer any that fits."""
        if column := self.find(name):
            return column
        raise self.lacks(name, self.offers(name, self.fitting(name)))

    def fitting(self, name: str) -> list[Column]:
        """Return the unused columns whose values fit a field, whatever their headers."""
        fit_of = TYPES[self.kind.fields[name].type]
        return [column for column in self.unused() if column.sample and fit_of(column, self.settings) >= Fit.LIKELY]

    def choose(self, name: str, found: list[Column]) -> Column:
        """Use and return the one column among a field's candidates, or the most telling. Otherwise ask."""
        field, best = self.kind.fields[name], found[0]
        if len(found) > 1 and (field.asks or rank_of(best, field) == rank_of(found[1], field)):
            raise self.torn_between(found, name)
        if field.key and not self.is_settled(name) and sign_of(best.name, field) == Sign.NONE:
            text = f"'{best.name}' was taken for the {name}, as the only column that holds {field.type}s."
            self.warn("guessed-column", text, self.choice("To confirm that", {name: best.name}), column=best)
        return self.use(best, name)

    def use(self, column: Column, role: str) -> Column:
        """Record a column's role, and return the column."""
        self.roles[column] = role
        return column

    def column_for(self, role: str) -> Column | None:
        """Return the column that is in use for a role."""
        return next((column for column, used_as in self.roles.items() if used_as == role), None)

    def uses(self) -> dict[Column, str]:
        """Return the `roles`, with those of the columns that they were made of."""
        uses, waiting = {}, list(self.roles.items())
        for column, role in waiting:
            uses[column] = role
            waiting += [(part, role) for part in column.parts]
        return uses

    def replace(self, column: Column, *columns: Column) -> None:
        """Put other columns in a column's place."""
        place = self.columns.index(column)
        self.columns[place : place + 1] = columns

    def is_filtered(self, column: Column) -> bool:
        """Return whether `arrivals.where` names a column."""
        return any(column.name == other.name for other in self.filtered)

    def unused(self) -> list[Column]:
        """Return the columns that have no role, and filter nothing."""
        in_use = self.uses()
        return [column for column in self.columns if column not in in_use and not self.is_filtered(column)]

    def expect(self, columns: Iterable[Column]) -> None:
        """Take these columns for ones that need no doubt if they stay unread."""
        self._expected.update(columns)

    def unseen(self) -> list[Column]:
        """Return the unused columns that hold something, but for those that are expected, ignored or turned off."""
        if self.kind.preset:
            return []
        seen = set(self.kind.expected)
        if not isinstance(self.keys.ignore, bool):
            seen.update(map(plain, self.keys.ignore))
        for name, field in self.kind.fields.items():
            if self.is_settled(name) and not headers_given(self.keys, name):
                seen.update(field.headers + field.also)
        return [c for c in self.unused() if c.sample and c not in self._expected and plain(c.name) not in seen]

    def choice(self, meaning: str, columns: Mapping[str, Any] | None = None, **keys: Any) -> Choice:
        """Return a choice of keys in this file's section, and of headers under its `columns`."""
        return setting(meaning, columns, self.kind.section, **keys)

    def offers(self, name: str, columns: Sequence[Column]) -> list[Choice]:
        """Return the choice of each of these columns for a field, if a key can name it."""
        if not self.kind.fields[name].key:
            return []
        return [self.choice(f"For '{column.name}'", {name: column.name}) for column in columns[:_MOST_CHOICES]]

    def doubt_unless_settled(
        self, name: str, code: str, text: str, *choices: Choice, rows: Flags | None = None
    ) -> None:
        """Doubt something of a field's column, or only warn if the user has named it."""
        if self.is_settled(name):
            self.warn(code, text, rows=rows, column=self.column_for(name))
        else:
            self.doubt(code, text, *choices, rows=rows, column=self.column_for(name))

    def misspelt(self, name: str) -> dict[Column, str]:
        """Return the unused columns whose header may be a field's with a slip, each with the header that was meant."""
        field, known = self.kind.fields[name], self.kind.headers
        unknown = [column for column in self.unused() if plain(column.name) not in known]
        return {column: meant for column in unknown if (meant := misspelt_header(column, field, self.settings))}

    def lacks(self, name: str, choices: Sequence[Choice] = (), hint: str = "") -> UnsettledError:
        """Return the error for a field that no column holds. A slip in a header is named as such."""
        field = self.kind.fields[name]
        remedy = f"name it with {field.key}" if field.key else f"head it '{field.headers[0]}'"
        for column, meant in self.misspelt(name).items():
            text = f"the header '{column.name}' looks like a misspelling of '{meant}'. Correct it, or {remedy}."
            return self.error("misspelt-header", text, *self.offers(name, [column]), column=column)
        text = f"no column is known to hold the {field.noun or name}. {remedy[0].upper()}{remedy[1:]}."
        return self.error("missing-column", f"{text} {self.contents()}{hint}", *choices)

    def torn_between(self, columns: list[Column], name: str) -> UnsettledError:
        """Return the error for a field that several columns could hold."""
        headers, field = [column.name for column in columns], self.kind.fields[name]
        if len(set(headers)) == 1:
            text = f"{self.name} has {len(headers)} columns '{headers[0]}'. Rename all but the {name}'s."
            return self.error("same-header", text, column=columns[0])
        remedy = f"Choose with {field.key}" if field.key else "Rename all but one"
        text = f"the columns {' and '.join(map(repr, headers))} could each be the {field.noun or name}. {remedy}."
        return self.error("several-columns", text, *self.offers(name, columns))


def headers_given(keys: Arrivals | Network, name: str) -> list[str]:
    """Return the headers that the user named for a field."""
    given = getattr(keys.columns, name, None) or []
    return [given] if isinstance(given, str) else given
