"""The usual words in users' files, which data/words.toml lists, and how a text is held against them."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from importlib.resources import files
from typing import Any, NamedTuple

_ZERO_DECIMALS = re.compile(r"(?<=\d)(?:\.00?|,00?)$")


class Unit(NamedTuple):
    """A unit as a key spells it, its name in a sentence, its size in km or minutes, and its spellings in files."""

    key: str
    name: str
    size: float
    words: str


@lru_cache(4096)
def plain(text: str) -> str:
    """Return a word without its case, accents, spaces or punctuation. A share of trucks is no count, so % stays."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text.casefold().replace("%", "percent")))


def flag(text: str) -> str:
    """Return a plain word, or a whole number without the .0 that it gets in a column with gaps."""
    return plain(re.sub(r"(?<=\d)[.,]0+$", "", text))


def name_key(name: str) -> str:
    """Return the same for names that differ only in case, Unicode form, spaces, a closing stop or comma, or a .0."""
    folded = name.casefold()
    if folded.isascii() and folded.isalnum():
        return folded
    if not folded.isascii():
        folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).casefold())
        # Turkish writes the capital of i as İ, which folds to an i with a second dot.
        folded = "".join(char for char in folded.replace("i\u0307", "i") if unicodedata.category(char) != "Cf")
    folded = "".join(folded.split()).rstrip(".。,;、")
    if "." in folded or "," in folded:
        folded = _ZERO_DECIMALS.sub("", folded)
    return folded or name.strip()


def strip_marks(key: str) -> str:
    """Return a `name_key` without punctuation, except between digits: the same for `ab-1` and `ab1`."""
    return key if key.isalnum() else re.sub(r"(?<!\d)[\W_]+|[\W_]+(?!\d)", "", key) or key


@lru_cache(4096)
def header_words(header: str) -> tuple[str, ...]:
    """Return the plain words of `Trip_Distance (km)` or `tripDistanceKm`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", header).replace("%", " percent "))
    return tuple(map(plain, re.findall(r"[^\W_]+", spaced)))


def load_data(name: str) -> dict[str, Any]:
    """Return one of the TOML files in data/."""
    return tomllib.loads((files(__package__) / "data" / f"{name}.toml").read_text("utf-8"))


def word_list(text: str) -> tuple[str, ...]:
    """Return the plain words between commas, with `@name` replaced by that list of `WORDS`."""
    words: list[str] = []
    for word in filter(None, map(str.strip, text.split(","))):
        words += WORDS[word[1:]] if word.startswith("@") else [plain(word)]
    return tuple(words)


def pattern_of(text: str) -> re.Pattern[str]:
    """Return a pattern, with `@name` replaced by that one of `PATTERNS`, or else by any word of that list."""

    def spelled_out(reference: re.Match[str]) -> str:
        name = reference[1]
        return PATTERNS[name].pattern if name in PATTERNS else "|".join(WORDS[name])

    return re.compile(re.sub(r"@(\w+)", spelled_out, text))


_DATA = load_data("words")
WORDS: dict[str, tuple[str, ...]] = {}
for _name, _text in _DATA["words"].items():
    WORDS[_name] = word_list(_text)
PATTERNS = {name: re.compile(text) for name, text in _DATA["patterns"].items()}
FUEL_NAMES = set(word_list("@electric, @fuel_powered, @other_fuel")) - set(WORDS["vague_fuel"])
NO_VALUE = frozenset(_DATA["no_value"])
CURRENCIES: dict[str, str] = {code: code for code in re.findall(r"\w+", _DATA["currency_codes"])}
CURRENCIES |= _DATA["currency_signs"]
LENGTHS = tuple(Unit(**unit) for unit in _DATA["units"]["length"])
DURATIONS = tuple(Unit(**unit) for unit in _DATA["units"]["duration"])
SPEEDS = tuple(Unit(**unit) for unit in _DATA["units"]["speed"])
ZONE_HOURS: dict[str, int] = _DATA["zones"]
_WEEKS = list(map(word_list, _DATA["weekdays"]))
_MONTHS = [(name, number) for names in _DATA["months"] for number, name in enumerate(word_list(names), 1)]


def unit_in(text: str, units: tuple[Unit, ...]) -> Unit | None:
    """Return the first of the units that a header or a setting names."""
    words = header_words(text)
    return next((unit for unit in units if any(re.fullmatch(unit.words, word) for word in words)), None)


def has_word(text: str, words: Iterable[str]) -> bool:
    """Return whether a text is, or contains, one of these plain words."""
    return not {plain(text), *header_words(text)}.isdisjoint(words)


def weekday_numbers(texts: Sequence[str]) -> list[int]:
    """Return the days, from 0 for Monday, if all the texts are weekdays of one language or their abbreviations."""
    for week in _WEEKS:
        days = {}
        for text in dict.fromkeys(texts):
            start = plain(text)
            fitting = [day for day, name in enumerate(week) if name.startswith(start)]
            if len(fitting) != 1 or (len(start) < 2 and start.isascii()):
                break
            days[text] = fitting[0]
        else:
            return [days[text] for text in texts]
    return []


def month_number(word: str) -> int:
    """Return the month that a name or its abbreviation stands for; 0 if none, or more than one."""
    start = plain(word)
    numbers = {number for name, number in _MONTHS if name.startswith(start)}
    return numbers.pop() if len(numbers) == 1 else 0
