"""Dotted keys: what the schema says of each, their values as typed after `--set`, and the wording of a mistake."""

import re
import reprlib
import tomllib
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from operator import attrgetter
from typing import Any, get_args

from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from ..errors import ScenarioError
from .about import About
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
_READ_FIRST = ("model", "arrivals", "hours", "route", "places", "energy", "negotiation", "fleet", "release", "network")
"""The order of the page, the reference and lists of assumptions. The rest follow in the order of the schema."""


def _list_fields(section: type[Section], prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
    for name, field in section.model_fields.items():
        yield prefix + name, field
        if inner := _section_in(field):
            yield from _list_fields(inner, f"{prefix}{name}.")


def _section_in(field: FieldInfo) -> type[Section] | None:
    kinds = (field.annotation, *get_args(field.annotation))
    return next((kind for kind in kinds if isinstance(kind, type) and issubclass(kind, Section)), None)


def _place_in_reading(found: tuple[str, FieldInfo]) -> int:
    section = found[0].partition(".")[0]
    return _READ_FIRST.index(section) if section in _READ_FIRST else len(_READ_FIRST)


FIELDS = dict(sorted(_list_fields(Scenario), key=_place_in_reading))
"""The field of every key, and of every section."""
ABOUT = {key: found for key, field in FIELDS.items() for found in field.metadata if isinstance(found, About)}


def known_keys() -> list[str]:
    """Return every scenario key, dotted."""
    return [key for key, field in FIELDS.items() if not _section_in(field)]


def about(key: str) -> About:
    """Return what the schema says of a key. A user's own key is taken for a choice."""
    return ABOUT.get(key) or About(choice=key.startswith("own."))


def bears_on_bills(key: str) -> bool:
    """Return whether `settle` reads a key of the schema."""
    section = key.rpartition(".")[0]
    return about(key).in_bills or about(section).in_bills or about(key).read_by == "settle"


def is_changed(key: str, scenario: Scenario) -> bool:
    """Return whether a key of the schema differs from its default."""
    section, _, name = key.rpartition(".")
    owner = attrgetter(section)(scenario) if section else scenario
    return owner is not None and getattr(owner, name) != FIELDS[key].default


def split_key(key: str) -> list[str]:
    """Return the parts of a dotted key. The last may be a file's header, with dots of its own."""
    parts = key.strip().split(".", 2 if key.strip().startswith(_OPEN_TABLES) else -1)
    return [re.sub(r"""^(["'])(.*)\1$""", r"\2", part.strip()) for part in parts]


def tidy_keys(keys: Iterable[str]) -> set[str]:
    """Return dotted keys as the schema spells them, without the spaces and quotes with which they were typed."""
    return {".".join(split_key(key)) for key in keys}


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
    keys = [known for known, field in _list_fields(Scenario) if not _section_in(field)]
    by_name = {known.rpartition(".")[2]: known for known in reversed(keys)}
    name = key.rpartition(".")[2].lower()
    near = get_close_matches(key.lower(), keys, 1, 0.85) or [
        by_name[match] for match in get_close_matches(name, by_name, 1, 0.7)
    ]
    return (near or get_close_matches(key.lower(), keys, 1, 0))[0]
