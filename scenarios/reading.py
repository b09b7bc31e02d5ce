"""The account of how a run's arrivals were read."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .errors import ScenarioError
from .shell import as_flag


class Choice(NamedTuple):
    """One way to settle a doubt: what it would mean, and the settings, by dotted key, that say so."""

    meaning: str
    settings: dict[str, Any]

    @property
    def flags(self) -> str:
        """The settings as they are typed in a shell."""
        return " ".join(as_flag(key, value) for key, value in self.settings.items())

    def __str__(self) -> str:
        return f"{self.meaning}: {self.flags}"


def setting(meaning: str, columns: Mapping[str, Any] | None = None, section: str = "arrivals", **keys: Any) -> Choice:
    """Return a choice of keys under a section, and of headers under its `columns`."""
    keys |= {f"columns.{role}": header for role, header in (columns or {}).items()}
    return Choice(meaning, {f"{section}.{key}": value for key, value in keys.items()})


class Doubt(NamedTuple):
    """Something that may have been misread, so that the results may be wrong. A choice settles it."""

    text: str
    choices: tuple[Choice, ...] = ()

    def __str__(self) -> str:
        return "\n  ".join(map(str, [self.text, *self.choices]))


UNREAD = "Columns not read in "


def may_be_misread(doubts: Iterable[Doubt | str]) -> bool:
    """Return whether any of the doubts, or of their stored texts, withholds a recommendation.

    All do but the one that names unread columns, which stands beside it.
    """
    return any(not str(doubt).startswith(UNREAD) for doubt in doubts)


class UnsettledError(ScenarioError):
    """A doubt that has to be settled before the file can be read."""

    def __init__(self, doubt: Doubt) -> None:
        super().__init__(doubt)
        self.doubt = doubt


class ColumnUse(NamedTuple):
    """A column of the traffic file, a few of its values, and what it was taken for; "" if for nothing."""

    name: str
    values: tuple[str, ...]
    role: str


@dataclass
class Reading:
    """How a file was read. `notes` say what was done, and `warnings` what to check. Each doubt is a warning too."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    columns: list[ColumnUse] = field(default_factory=list)

    def doubt(self, text: str, *choices: Choice) -> None:
        """Add a doubt, with the settings that end it."""
        self.doubts.append(Doubt(text, choices))
        self.warnings.append(str(self.doubts[-1]))

    def log_warnings(self) -> None:
        """Log the warnings for a caller from Python, to whom no command prints the reading."""
        for warning in self.warnings:
            # A log file could not hold a file's name that is not UTF-8.
            logging.getLogger("platoonhub").warning(warning.encode(errors="backslashreplace").decode())


def joined(readings: Iterable[Reading]) -> Reading:
    """Return several accounts as one, which says nothing twice."""
    readings = list(readings)
    return Reading(
        list(dict.fromkeys(note for reading in readings for note in reading.notes)),
        list(dict.fromkeys(warning for reading in readings for warning in reading.warnings)),
        list({str(doubt): doubt for reading in readings for doubt in reading.doubts}.values()),
        next((reading.columns for reading in readings if reading.columns), []),
    )


def counted(number: float, noun: str) -> str:
    """Return '1 truck' or '2 trucks'."""
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"


def listed(items: Sequence[object], most: int = 10) -> str:
    """Return the first few items, and how many more there are."""
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more
