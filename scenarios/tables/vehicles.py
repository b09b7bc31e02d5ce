"""The signs by which a column's values show vehicles of several classes."""

import re

import numpy as np

from .column import Column
from .vocabulary import PATTERNS, WORDS, flag, has_word, plain

UNITS_A_METRE = {"metres": 1.0, "feet": 3.25, "cm": 100.0, "mm": 1000.0}
_LONGEST_M = 36
_MOST_CLASSES = 20


def shows_vehicles(column: Column) -> bool:
    """Return whether a column tells trucks from other vehicles, though its header may not say so."""
    return is_a_truck_flag(column) or bool(unit_of_lengths(column)) or _has_codes(column) or _has_words(column)


def is_a_truck_flag(column: Column) -> bool:
    """Return whether a column says yes or no under a header such as `is_truck`. Ones under `Trucks` are counts."""
    name = plain(column.name)
    subject = re.sub("^is|(flag|yn)$", "", name)
    if subject not in WORDS["truck"] or (subject == name and column.content == "number"):
        return False
    return bool(column.sample) and set(map(flag, column.sample)) <= {*WORDS["yes"], *WORDS["no"]}


def unit_of_lengths(column: Column) -> str:
    """Return the unit of a column of vehicles' lengths, or "". Most are a car's, and some a truck's."""
    numbers, name = column.sample_numbers, plain(column.name)
    if not len(numbers):
        return ""
    longest = np.quantile(numbers, 0.99)
    unit = next((unit for unit, scale in UNITS_A_METRE.items() if longest < _LONGEST_M * scale), "mm")
    if PATTERNS["vehicle_length"].search(name):
        return unit
    metres = numbers / UNITS_A_METRE[unit]
    may_be = re.fullmatch(r"column\d+", name) or (unit == "metres" and (numbers % 1).any())
    cars, trucks = ((metres > 3.4) & (metres < 5.6)).mean(), (metres > 11).mean()
    return unit if may_be and len(numbers) >= 10 and metres.min() >= 1 and cars > 0.35 and trucks > 0.02 else ""


def _has_codes(column: Column) -> bool:
    """Return whether numbers are spread as FHWA's classes are on a road, or are types or axles that a car may have."""
    numbers, name = column.sample_numbers, plain(column.name)
    if not len(numbers):
        return False
    if PATTERNS["vehicle_code"].search(name) or PATTERNS["axles"].search(name):
        return bool(numbers.min() <= 2)
    return bool({3, 9} <= set(numbers) <= set(range(1, 16)) and (numbers == 2).mean() > 0.4)


def _has_words(column: Column) -> bool:
    """Return whether words name cars beside trucks, or trucks beside something else. `Heavy` alone is no truck."""
    values = set(column.sample)
    if column.content == "number" or len(values) >= _MOST_CLASSES:
        return False
    cars = {value for value in values if has_word(value, WORDS["car"]) and len(value.split()) < 3}
    trucks = {value for value in values if has_word(value, WORDS["truck"])}
    if cars and (trucks or PATTERNS["vehicle_code"].search(plain(column.name))):
        return True
    names_a_truck = any(plain(value) in set(WORDS["truck"]) - set(WORDS["size"]) and len(value) > 2 for value in trucks)
    return names_a_truck and not all(has_word(value, WORDS["trailer"]) for value in values - trucks)
