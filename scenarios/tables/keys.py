"""The scenario's keys that govern how one file is read."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..reading import Choice, setting
from ..settings.arrivals import Arrivals
from .vocabulary import HEADERS


class Keys(NamedTuple):
    """What a section of the scenario says of a file.

    Attributes:
        section: `arrivals` or `network`, under which doubts offer their settings.
        headers: For each role, its usual headers, the most telling first.
        columns: For each role that has a key under `columns`, the header or headers that the user named.
            None looks for the usual ones, and "" reads no such column.
        ignore: The unread columns that the user has seen, or True for all.
        length_unit: The unit of lengths, if the user has set one.
    """

    section: str
    headers: Mapping[str, Sequence[str]]
    columns: Mapping[str, str | list[str] | None]
    ignore: bool | Sequence[str] = False
    length_unit: str | None = None

    def named_for(self, role: str) -> list[str]:
        """Return the headers that the user named for a role."""
        given = self.columns.get(role) or []
        return [given] if isinstance(given, str) else given

    def choice(self, meaning: str, columns: Mapping[str, Any] | None = None, **keys: Any) -> Choice:
        """Return a choice of this section's keys, and of headers under its `columns`."""
        return setting(meaning, columns, self.section, **keys)


def keys_of(settings: Arrivals, more_headers: Mapping[str, Sequence[str]] | None = None) -> Keys:
    """Return the keys of `arrivals.file`. `more_headers` adds roles, or replaces a role's usual headers."""
    headers = {**HEADERS, **(more_headers or {})}
    return Keys("arrivals", headers, dict(settings.columns), settings.ignore, settings.length_unit)
