"""The kinds of file as tables of fields, which data/kinds.toml and data/fields.toml fill in."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache
from typing import Any

from ..settings.arrivals import Columns
from ..settings.network import NetworkColumns
from .vocabulary import has_word, header_words, load_data, pattern_of, plain, word_list

_WORD_LISTS = ("headers", "also", "beside", "words", "unless")
_PATTERNS = ("pattern", "hint", "unless_pattern")
_PARTS_OF_A_TIME = ["weekday", "year", "month", "day", "day_of_year", "hour", "minute", "second", "half_of_day"]
_UNITS = ["unit_of_length", "unit_of_duration", "currency"]
_KEYED = {"arrivals": Columns.model_fields, "network": NetworkColumns.model_fields}
_MOST_WORDS = 12


class Sign(IntEnum):
    """How clearly a header names a field."""

    AGAINST = 0
    NONE = 1
    HINT = 2
    ALIKE = 3
    USUAL = 4


@dataclass(frozen=True, eq=False)
class Field:
    """One thing that a column can hold. In fields.toml, `like` starts a field from another, whose headers come last.

    Attributes:
        name: What readers ask for.
        type: What its values are. `fits.TYPES` judges a column by that, and `parsing.PARSERS` reads it.
        key: The scenario key that names its column, or "".
        noun: What a sentence calls it, if not by its name.
        headers: The usual ones, the most telling first. They count whatever the column holds.
        also: Other headers, which count if the values fit. So do `words` and `pattern`.
        beside: Words that may stand beside any of those headers and change nothing, as in `Trip_Distance_In_Km`.
        words, pattern: A header is alike if it has one of the words, or the pattern is found in it.
        hint: A column whose header has this pattern is offered to the user, and not read unasked.
        unless, unless_pattern: What rules out any header but a usual one.
        by_values: Whether values that can be nothing else are enough, under any header.
        asks: Whether the user chooses among several usual headers. Otherwise the most telling wins.
        unit: That of numbers whose header shows none.
        zero, most: Whether a number may be 0, and the largest.
        if_empty: What becomes of the trucks whose cell is empty.
    """

    name: str
    type: str
    key: str = ""
    noun: str = ""
    headers: tuple[str, ...] = ()
    also: tuple[str, ...] = ()
    beside: tuple[str, ...] = ()
    words: tuple[str, ...] = ()
    pattern: re.Pattern[str] | None = None
    hint: re.Pattern[str] | None = None
    unless: tuple[str, ...] = ()
    unless_pattern: re.Pattern[str] | None = None
    by_values: bool = False
    asks: bool = False
    unit: str | None = None
    zero: bool = True
    most: float = 1e9
    if_empty: str = ""


@dataclass(frozen=True)
class Preset:
    """A published format of some kind of file. None of its columns is doubted for being unread.

    Attributes:
        shown_by: Sets of headers, of which a file has one whole. Otherwise its cells' format has to have this `name`.
        fields: The entries that it changes in the kind's fields. Its headers come first.
        defaults: What the kind's reader assumes of it, such as `directed`.
    """

    name: str
    shown_by: list[str]
    fields: dict[str, dict[str, Any]]
    defaults: dict[str, Any]


@dataclass(frozen=True)
class Kind:
    """What one kind of file holds.

    Attributes:
        section: Where its keys are: `arrivals` or `network`.
        fields: All that its reader may ask for, by name.
        required, optional: The names of those that it reads. The others stand aside, for checks and parts of a time.
        expected: Headers that need no doubt if they stay unread.
        preset: The one of its `presets` that a file shows.
    """

    name: str
    section: str
    fields: dict[str, Field]
    required: list[str]
    optional: list[str]
    expected: tuple[str, ...]
    presets: list[Preset]
    preset: Preset | None = None

    @property
    def headers(self) -> set[str]:
        return {header for field in self.fields.values() for header in field.headers}

    def as_shown_by(self, headers: Collection[str], format_name: str) -> "Kind":
        """Return the kind with the first preset that a file's headers or format show, if there is one."""
        present = set(map(plain, headers))
        for preset in self.presets:
            if preset.name == format_name or any(present.issuperset(word_list(text)) for text in preset.shown_by):
                changed = {name: _changed(self.fields[name], entries) for name, entries in preset.fields.items()}
                return replace(self, fields=self.fields | changed, preset=preset)
        return self


@lru_cache(2**16)
def sign_of(header: str, field: Field) -> Sign:
    """Return how clearly a header names a field."""
    name = plain(header)
    if name in field.headers:
        return Sign.USUAL
    if has_word(header, field.unless) or _is_found(field.unless_pattern, name):
        return Sign.AGAINST
    if _stands_among_idle_words(header, field) or has_word(header, field.words) or _is_found(field.pattern, name):
        return Sign.ALIKE
    return Sign.HINT if _is_found(field.hint, name) else Sign.NONE


def _is_found(pattern: re.Pattern[str] | None, name: str) -> bool:
    return bool(pattern and pattern.search(name))


def _stands_among_idle_words(header: str, field: Field) -> bool:
    """Return whether one of a field's headers is left when idle words are taken from both ends of a header."""
    words, names = header_words(header)[:_MOST_WORDS], field.headers + field.also
    for first in range(len(words)):
        for end in range(first + 1, len(words) + 1):
            others = words[:first] + words[end:]
            if all(word in field.beside for word in others) and "".join(words[first:end]) in names:
                return True
    return False


def _changed(field: Field, entries: dict[str, Any]) -> Field:
    """Return a field with some entries, as TOML has them, in place of its own."""
    values = dict(entries)
    values |= {name: word_list(entries[name]) for name in _WORD_LISTS if name in entries}
    values |= {name: pattern_of(entries[name]) for name in _PATTERNS if name in entries}
    values["headers"] = values.get("headers", ()) + field.headers
    return replace(field, **values)


def _load_fields() -> dict[str, Field]:
    fields: dict[str, Field] = {}
    for name, entries in load_data("fields").items():
        start = fields[entries.pop("like")] if "like" in entries else Field(name, entries["type"])
        fields[name] = _changed(start, {"name": name} | entries)
    return fields


def _load_kind(name: str, entries: dict[str, Any]) -> Kind:
    section, aside = entries["section"], entries.get("aside", []) + _UNITS
    if section == "arrivals":
        aside += _PARTS_OF_A_TIME
    fields = {}
    for entry in entries["required"] + entries["optional"] + aside:
        field = FIELDS[entry]
        key = f"{section}.columns.{field.name}" if field.name in _KEYED[section] else ""
        fields[field.name] = replace(field, key=key)
    presets = [
        Preset(preset["name"], preset.get("shown_by", []), preset.get("fields", {}), preset.get("defaults", {}))
        for preset in entries.get("presets", [])
    ]
    return Kind(
        name=name,
        section=section,
        fields=fields,
        required=[FIELDS[entry].name for entry in entries["required"]],
        optional=[FIELDS[entry].name for entry in entries["optional"]],
        expected=word_list(entries.get("expected", "")),
        presets=presets,
    )


FIELDS = _load_fields()
KINDS = {name: _load_kind(name, entries) for name, entries in load_data("kinds").items()}
