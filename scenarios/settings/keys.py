"""Dotted keys and values, as typed after `--set`, and the wording of a mistake in them."""

import re
import reprlib
import tomllib
from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any, get_args

from pydantic_core import ErrorDetails

from ..errors import ScenarioError
from .fields import Section
from .paths import FILE_KEYS, RAW_BYTE
from .schema import Scenario

_OPEN_TABLES = (
    "network.columns.",
    "arrivals.where.",
    "arrivals.types.",
    "arrivals.columns.",
    "compare.vary.",
    "compare.uncertain.",
)
_DEEPEST = 12


def known_keys(section: type[Section] = Scenario, prefix: str = "") -> Iterator[str]:
    """Yield every scenario key, dotted."""
    for name, field in section.model_fields.items():
        kinds = (field.annotation, *get_args(field.annotation))
        inner = next((kind for kind in kinds if isinstance(kind, type) and issubclass(kind, Section)), None)
        yield from known_keys(inner, f"{prefix}{name}.") if inner else [prefix + name]


def split_key(key: str) -> list[str]:
    """Return the parts of a dotted key. The last may be a file's header, with dots of its own."""
    parts = key.strip().split(".", 2 if key.strip().startswith(_OPEN_TABLES) else -1)
    return [re.sub(r"""^(["'])(.*)\1$""", r"\2", part.strip()) for part in parts]


def parse_value(text: str) -> Any:
    """Return the text as a TOML value, as Python's True or False, or else the bare string."""
    try:
        return tomllib.loads(f"value = {text.lower() if text.strip() in ('True', 'False') else text}")["value"]
    except (ValueError, RecursionError):
        return text.strip()


def check_value(key: str, value: Any, depth: int = 0) -> None:
    """Refuse what no scenario file could hold, and so could not be written out after the run."""
    if depth > _DEEPEST:
        raise ScenarioError(f"{key} is nested more than {_DEEPEST} deep.")
    if isinstance(value, int) and value.bit_length() > 1000:
        raise ScenarioError(f"{key} is too large a number.")
    if RAW_BYTE.search(key) or (isinstance(value, str) and not key.endswith(FILE_KEYS) and RAW_BYTE.search(value)):
        raise ScenarioError(f"{key} was not typed in UTF-8. Put it in a scenario file instead.")
    if isinstance(value, dict):
        for name, inner in value.items():
            check_value(f"{key}.{name}".removeprefix("."), inner, depth + 1)
    elif isinstance(value, list):
        for item in value:
            check_value(key, item, depth + 1)


def split_assignment(text: str, flag: str, example: str) -> tuple[str, str]:
    """Return the two sides of KEY=VALUE."""
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        raise ScenarioError(f"{flag} {text}: write KEY=VALUE, as in {flag} {example}")
    return key.strip(), value


def explain(error: ErrorDetails) -> str:
    """Return one of pydantic's findings, as the key, what is wrong and what would do."""
    key = ".".join(part for part in error["loc"] if isinstance(part, str))
    given = error["input"]
    if error["type"] == "extra_forbidden":
        while isinstance(given, dict) and given:
            inner, given = next(iter(given.items()))
            key = f"{key}.{inner}"
        return f"unknown key '{key}'. Did you mean '{_nearest(key)}'?"
    if error["type"] == "model_type":
        inside = [known for known in known_keys() if known.startswith(f"{key}.")]
        return f"'{key}' is a section, not a value. Set one of its keys: {', '.join(inside)}."
    problem = re.sub(r"^(Value error,|Input) ", "", error["msg"])
    if problem.startswith("should"):
        return f"{key} {problem}, not {reprlib.repr(given)}."
    return f"{key}: {problem}." if key else f"{problem}."


def _nearest(key: str) -> str:
    """Return the nearest known key. A right name in the wrong section is nearer than any misspelling."""
    section, _, rest = key.partition(".")
    if rest and get_close_matches(section.lower(), ["own"]):
        return f"own.{rest}"
    keys = list(known_keys())
    by_name = {known.rpartition(".")[2]: known for known in reversed(keys)}
    name = key.rpartition(".")[2].lower()
    near = get_close_matches(key.lower(), keys, 1, 0.85) or [
        by_name[match] for match in get_close_matches(name, by_name, 1, 0.7)
    ]
    return (near or get_close_matches(key.lower(), keys, 1, 0))[0]
