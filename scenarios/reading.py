"""The account of how a run's arrivals were read."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field


@dataclass
class Reading:
    """`notes` say what was done; `warnings` say what the user should check."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def log_warnings(self) -> None:
        """For a caller from Python, to whom no command prints the reading."""
        for warning in self.warnings:
            logging.getLogger("platoonhub").warning(warning)


def counted(number: float, noun: str) -> str:
    """'1 truck', '2 trucks'."""
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"


def listed(items: Sequence[object], most: int = 10) -> str:
    """The first few items, and how many more there are."""
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more
