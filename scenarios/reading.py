"""The account of how files were read: findings, and the choices that settle them."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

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


Level = Literal["note", "warning", "doubt", "error"]
UNREAD = "unread-columns"
"""The code of the one doubt that lets advice through."""


class Finding(NamedTuple):
    """Something that was found in reading. Code goes by its `code` and its `level`; its `text` is for people.

    A note says what was done, and a warning what to check. A doubt says that the results may be wrong, and an error
    that there are none. Any of the `choices` settles it. `rows` are the first that it concerns, as the file numbers
    them.
    """

    code: str
    level: Level
    text: str
    choices: tuple[Choice, ...] = ()
    file: str = ""
    rows: tuple[int, ...] = ()
    column: str = ""

    @property
    def withholds_advice(self) -> bool:
        return self.level in ("doubt", "error") and self.code != UNREAD

    def __str__(self) -> str:
        return "\n  ".join(map(str, [self.text, *self.choices]))


class UnsettledError(ScenarioError):
    """A finding that has to be settled before the file can be read."""

    def __init__(self, finding: Finding) -> None:
        super().__init__(finding)
        self.finding = finding


class ColumnUse(NamedTuple):
    """A column of a file of some `kind`, a few of its values, and what it was taken for; "" if for nothing.

    If it sorts the rows into a few classes, `classes` has them all.
    """

    name: str
    values: tuple[str, ...]
    role: str
    kind: str
    classes: tuple[str, ...]


@dataclass
class Reading:
    """How some files were read: what was found, and what the columns of the traffic file were taken for."""

    findings: list[Finding] = field(default_factory=list)
    columns: list[ColumnUse] = field(default_factory=list)

    @property
    def notes(self) -> list[str]:
        """What was done, in sentences."""
        return [str(finding) for finding in self.findings if finding.level == "note"]

    @property
    def warnings(self) -> list[str]:
        """What to check, in sentences. The doubts are among them."""
        return [str(finding) for finding in self.findings if finding.level != "note"]

    @property
    def doubts(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.level == "doubt"]

    @property
    def may_be_misread(self) -> bool:
        return any(finding.withholds_advice for finding in self.findings)

    def note(self, code: str, text: str) -> None:
        self.findings.append(Finding(code, "note", text))

    def warn(self, code: str, text: str) -> None:
        self.findings.append(Finding(code, "warning", text))

    def doubt(self, code: str, text: str, *choices: Choice) -> None:
        self.findings.append(Finding(code, "doubt", text, choices))

    def withdraw(self, *codes: str) -> None:
        """Take back the findings with these codes."""
        self.findings = [finding for finding in self.findings if finding.code not in codes]

    def log_warnings(self) -> None:
        """Log the warnings for a caller from Python, to whom no command prints the reading."""
        for warning in self.warnings:
            # A log file could not hold a file's name that is not UTF-8.
            logging.getLogger("platoonhub").warning(warning.encode(errors="backslashreplace").decode())


def joined(readings: Iterable[Reading]) -> Reading:
    """Return several accounts as one, which says nothing twice."""
    readings = list(readings)
    findings = {str(finding): finding for reading in readings for finding in reading.findings}
    columns = next((reading.columns for reading in readings if reading.columns), [])
    return Reading(list(findings.values()), columns)


def counted(number: float, noun: str) -> str:
    """Return '1 truck' or '2 trucks'."""
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"


def listed(items: Sequence[object], most: int = 10) -> str:
    """Return the first few items, and how many more there are."""
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more
