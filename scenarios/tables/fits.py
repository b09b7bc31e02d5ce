"""How well a column's first values fit each type of field."""

import re
from collections.abc import Callable
from enum import IntEnum

import numpy as np

from ..settings.arrivals import Arrivals
from .column import Column
from .vehicles import shows_vehicles
from .vocabulary import (
    CURRENCIES,
    DURATIONS,
    FUEL_NAMES,
    LENGTHS,
    NO_VALUE,
    PATTERNS,
    WORDS,
    Unit,
    flag,
    has_word,
    header_words,
    plain,
    weekday_numbers,
)

_NUMBER_WITH_A_UNIT = re.compile(r"([^\w\s]|[A-Z]{3} ?)?\d")
_FEW_VALUES = 50


class Fit(IntEnum):
    """`SURE` values could be of no other type. `POSSIBLE` ones may be read, if the user says how."""

    NO = 0
    POSSIBLE = 1
    LIKELY = 2
    SURE = 3


def time_unit_of(column: Column, settings: Arrivals) -> str | None:
    """Return the unit of a column of times that are bare numbers: from the setting, the header or the numbers."""
    if settings.time_unit:
        return settings.time_unit
    name = plain(column.name)
    for unit in ("minutes", "seconds", "unix"):
        if name in WORDS[unit]:
            return unit
    if header_words(column.name) == ("arrival", "s"):  # As one word, it counts arrivals.
        return "seconds"
    if is_hhmm(column):
        return "hhmm"
    if name in WORDS["hours"]:
        return "hours"
    return "unix" if _is_unix(column) else None


def may_be_hhmm(column: Column) -> bool:
    numbers = column.sample_numbers
    valid = (numbers % 1 == 0) & (numbers >= 0) & (numbers <= 2400) & (numbers % 100 < 60)
    return bool(len(numbers) and valid.all() and numbers.max() >= 100)


def is_hhmm(column: Column) -> bool:
    """Return whether numbers are clock times. Others would hardly skip 60 to 99, or be written as 0605."""
    if not may_be_hhmm(column):
        return False
    numbers = np.unique(column.sample_numbers)
    is_padded = any(re.fullmatch(r"0\d\d\d", text) for text in column.sample)
    enough = 2 if is_padded else 12
    return "hhmm" in plain(column.name) or bool(np.ptp(numbers) >= 100 and len(numbers) >= enough)


def _is_unix(column: Column) -> bool:
    """Return whether numbers are seconds or milliseconds of 2001 to 2030, and no packed dates as 1403140605 is."""
    numbers = column.sample_numbers
    no_clock = (numbers % 100 >= 60) | (numbers // 100 % 100 > 24) | (numbers > 1e12)
    return bool(no_clock.any()) and any(((numbers > unit) & (numbers < 1.9 * unit)).all() for unit in (1e9, 1e12))


def is_yes_or_no(column: Column) -> bool:
    return bool(column.sample) and set(map(flag, column.sample)) <= {*WORDS["yes"], *WORDS["no"]}


def _likely_if(fits: object) -> Fit:
    return Fit.LIKELY if fits else Fit.NO


def _sure_if(fits: object) -> Fit:
    return Fit.SURE if fits else Fit.NO


def _time(column: Column, settings: Arrivals) -> Fit:
    if column.has_clock_times:
        return Fit.SURE
    if column.content == "number" and time_unit_of(column, settings):
        return Fit.LIKELY
    if column.sample and (settings.time_format or may_be_hhmm(column) or ":" in column.sample[0]):
        return Fit.POSSIBLE
    return Fit.NO


def _date(column: Column, settings: Arrivals) -> Fit:
    if column.content == "date":
        return Fit.SURE
    return Fit.POSSIBLE if column.content == "number" else Fit.NO


def _amount(column: Column, settings: Arrivals) -> Fit:
    """Numbers, perhaps with a unit or a currency beside them."""
    if column.content != "other":
        return _likely_if(column.content == "number")
    numbers = sum(bool(_NUMBER_WITH_A_UNIT.match(text)) for text in column.sample)
    if 2 * numbers > len(column.sample):
        return Fit.LIKELY
    return Fit.POSSIBLE if numbers else Fit.NO


def _share(column: Column, settings: Arrivals) -> Fit:
    return _likely_if(column.content == "number" or all(text.endswith("%") for text in column.sample or [""]))


def _name(column: Column, settings: Arrivals) -> Fit:
    """Words or whole numbers: no times, no fractions, and not yes and no."""
    if column.content == "number":
        return _likely_if(not (column.sample_numbers % 1).any())
    return _likely_if(column.content == "other" and not is_yes_or_no(column))


def _direction(column: Column, settings: Arrivals) -> Fit:
    """Yes, no and -1, where the points of a compass would say something else."""
    return _likely_if(is_yes_or_no(column) and "n" not in set(map(flag, column.sample)))


def _fuel(column: Column, settings: Arrivals) -> Fit:
    """A `Vehicle type` without one word for a fuel is the body, or the class."""
    values = set(column.sample)
    if 2 * sum(plain(value) in FUEL_NAMES for value in values) > len(values):
        return Fit.SURE
    if PATTERNS["electric_flag"].search(plain(column.name)) and is_yes_or_no(column):
        return Fit.LIKELY
    if len(values) < _FEW_VALUES:  # The one ET may come late.
        values = {text for text in column.distinct[1] if text.casefold() not in NO_VALUE}
    own = {word.strip().casefold() for word in settings.types}
    has_a_fuel = any(value.casefold() in own or has_word(value, FUEL_NAMES) for value in values)
    return _likely_if(has_a_fuel or all(plain(value) in WORDS["electric"] + WORDS["fuel_powered"] for value in values))


def _unit(column: Column, units: tuple[Unit, ...]) -> Fit:
    """Units alone are sure if one is in lower case, since MI is a state."""
    spelling = re.compile("|".join(unit.words for unit in units), re.IGNORECASE)
    known = {text for text in set(column.sample) if spelling.fullmatch(text.rstrip("."))}
    if known == set(column.sample) and any(len(text) > 1 and text.islower() for text in known):
        return Fit.SURE
    return _likely_if(known)


TYPES: dict[str, Callable[[Column, Arrivals], Fit]] = {
    "any": lambda column, _: Fit.LIKELY,
    "time": _time,
    "date": _date,
    "hour": lambda column, _: _likely_if(column.content in ("number", "clock")),
    "weekday": lambda column, _: _sure_if(len(set(weekday_numbers(column.sample))) > 1),
    "half of day": lambda column, _: _sure_if(set(map(plain, column.sample[:50] or [""])) <= {"am", "pm"}),
    "number": lambda column, _: _likely_if(column.content == "number"),
    "count": _amount,
    "length": _amount,
    "duration": _amount,
    "money": _amount,
    "coordinate": _amount,
    "direction": _direction,
    "share": _share,
    "id": _name,
    "name": _name,
    "fuel": _fuel,
    "unit of length": lambda column, _: _unit(column, LENGTHS),
    "unit of duration": lambda column, _: _unit(column, DURATIONS),
    "currency": lambda column, _: _sure_if(all(text.upper() in CURRENCIES for text in column.sample or [""])),
    "vehicle": lambda column, _: Fit.SURE if shows_vehicles(column) else Fit.LIKELY,
}
