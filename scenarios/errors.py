"""The error for a user's mistake."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any


class ScenarioError(ValueError):
    """A setting or a file that cannot be used. The message names the cause and the remedy."""

    reading: Any = None
    """If a traffic file was being read, the `Reading` so far."""


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """Return a sentence that suggests the nearest known word, with a space before it; empty if none is near."""
    return "".join(f" Did you mean '{near}'?" for near in get_close_matches(word, list(known), 1))
