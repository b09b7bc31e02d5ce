"""Are these trucks? A roadside counter's rows are of all vehicles, and a file without a header does not say."""

import re

import numpy as np

from ...reading import Choice, listed, setting
from ...tables.filters import where
from ...tables.table import Column, Table
from ...tables.vocabulary import (
    CAR_WORDS,
    NO_WORDS,
    SITE_WORDS,
    TRAILER_WORDS,
    TRUCK_WORDS,
    YES_WORDS,
    flag,
    has_word,
    plain,
)

_LENGTH = re.compile(
    "length|^(veh)?len(c?m|ft)?$|^l[ae]+nge|zeugl[ae]+nge|lengte|langd|lengde|longueur|longitud(?!e)|lunghezza|dlugo|車長|车长"
)
_CLASS = re.compile(
    "class|klas|clase|[ck]ategor|^cat$|fhwa|fahrzeug(art|typ)|voertuig(soort|type)|fordonstyp|車種|车型"
)
_TYPE = re.compile("^(veh(icle)?)?(type?|code)$|^\\D*(axles|achsen|essieux)\\D*$")
_OF_SOMETHING_ELSE = re.compile(
    "emis|euro|haz|adr|danger|cargo|goods|freight|queue|stay|trip|route|road|link|speed|day|container|trailer"
)
_UNITS_A_METRE = {"metres": 1.0, "feet": 3.25, "cm": 100.0, "mm": 1000.0}
_TRUCK_M, _LONGEST_M = 8, 36


def point_out_other_vehicles(table: Table, rows_at_a_time: int | None = None) -> None:
    """Doubt a column of classes or lengths, or the lack of a header, until the user has said which rows are trucks.

    In counts, such a column has no more values than there are `rows_at_a_time`, and `Class 5` is a count.
    """
    columns = table.given("vehicle_class") or list(filter(tells_vehicles_apart, table.columns))
    if rows_at_a_time and not table.is_settled("vehicle_class"):
        labels = [c for c in columns if len(set(c.sample)) <= rows_at_a_time and not re.search(r"\d", c.name)]
        columns = [column for column in columns if column in labels or column.content != "number"]
    if table.keys.columns.get("vehicle_class") == "":
        table.expect(column.name for column in columns)
        return
    if any(map(table.is_filtered, columns)):
        return
    all_trucks = setting("If all are trucks", {"vehicle_class": ""})
    for column in [column for column in columns if column in [*table.unused(), table.column_for("truck")]]:
        values = sorted(set(column.values(table.kept)) - {""}, key=lambda text: (len(text), text))
        if len(values) > 1 or any(has_word(value, CAR_WORDS) for value in values):
            text = f"every row was taken for trucks, but '{column.name}' tells vehicles apart ({listed(values, 6)})."
            table.doubt(text, *_filters(column, values), all_trucks)
            return
    if not (table.has_header or table.is_settled("vehicle_class") or table.given("count") or table.settings.where):
        table.doubt("there is no header to say that the rows are trucks. Pick them with arrivals.where.", all_trucks)


def labels_vehicles(table: Table) -> bool:
    """Return whether a column or the user says what vehicles the rows are of, so that a count's header need not."""
    for column in table.columns:
        words = [] if column.content != "other" or has_word(column.name, SITE_WORDS) else column.values(table.kept)
        if words and all(has_word(word, TRUCK_WORDS) and len(word.split()) < 4 for word in words):
            return True
        if tells_vehicles_apart(column) and len(set(column.sample)) > 1 and table.role_of(column) != "count":
            return True
    return table.is_settled("vehicle_class")


def tells_vehicles_apart(column: Column) -> bool:
    """Return whether a column's header or values show classes or lengths of vehicles."""
    name, numbers = plain(column.name), column.sample_numbers
    if _OF_SOMETHING_ELSE.search(name):
        return False
    if _CLASS.search(name) or _unit_of_lengths(column):
        return True
    if _is_a_truck_flag(column):
        return True
    if len(numbers):
        is_fhwa = set(numbers) <= set(range(1, 16)) and (numbers == 2).mean() > 0.4 and {3, 9} <= set(numbers)
        return bool(is_fhwa or (_TYPE.search(name) and numbers.min() <= 2))
    values = set(column.sample)
    has_cars = any(has_word(value, CAR_WORDS) and len(value.split()) < 3 for value in values)
    beside_trucks = any(has_word(value, TRUCK_WORDS) for value in values)
    some_trucks = any(plain(value) in TRUCK_WORDS and len(value) > 2 for value in values) and not all(
        has_word(value, TRUCK_WORDS + TRAILER_WORDS) for value in values
    )
    is_mixed = some_trucks or (has_cars and (beside_trucks or _TYPE.search(name)))
    return bool(_LENGTH.search(name) or (is_mixed and len(values) < 20))


def _is_a_truck_flag(column: Column) -> bool:
    """Return whether a column says yes or no under a header such as `is_truck`."""
    name = plain(column.name)
    is_asked = re.sub("^is|(flag|yn)$", "", name)
    if is_asked not in TRUCK_WORDS or (is_asked == name and column.content == "number"):
        return False
    return bool(column.sample) and set(map(flag, column.sample)) <= {*YES_WORDS, *NO_WORDS}


def _unit_of_lengths(column: Column) -> str:
    """Return the unit of a column of vehicles' lengths, or "". Most are a car's, and some a truck's."""
    numbers, name = column.sample_numbers, plain(column.name)
    if not len(numbers):
        return ""
    unit = next((u for u, scale in _UNITS_A_METRE.items() if np.quantile(numbers, 0.99) < _LONGEST_M * scale), "mm")
    if _LENGTH.search(name):
        return unit
    metres = numbers / _UNITS_A_METRE[unit]
    may_be = re.fullmatch(r"column\d+", name) or (unit == "metres" and (numbers % 1).any())
    cars, trucks = ((metres > 3.4) & (metres < 5.6)).mean(), (metres > 11).mean()
    return unit if may_be and len(numbers) >= 10 and metres.min() >= 1 and cars > 0.35 and trucks > 0.02 else ""


def _filters(column: Column, values: list[str]) -> list[Choice]:
    """Return the filters that may keep the trucks."""
    numbers, name = column.sample_numbers, plain(column.name)
    if _is_a_truck_flag(column):
        return [where("For the trucks", column, [value for value in values if flag(value) in YES_WORDS])]
    if not _CLASS.search(name) and (unit := _unit_of_lengths(column)):
        least = {"min": _TRUCK_M * _UNITS_A_METRE[unit]}
        if numbers.max() < least["min"]:
            return [setting("If it is the trip's kilometres", {"distance_km": column.name})]
        return [where(f"For {_TRUCK_M} m and more, if these are lengths in {unit}", column, least)]
    if len(numbers) and re.search("axles|achsen|essieux", name):
        return [where("For three axles and more", column, {"min": 3.0})]
    if len(numbers) and numbers.max() <= 5:
        return [where(f"For {n:g} and above", column, {"min": float(n)}) for n in np.unique(numbers)[1:][-4:]]
    if len(numbers) and numbers.max() <= 15:
        return [where("For trucks, if these are FHWA classes", column, {"min": 5.0, "max": 13.0})]
    others = [value for value in values if not has_word(value, CAR_WORDS)]
    if len(others) == len(values):
        others = [value for value in values if has_word(value, TRUCK_WORDS + TRAILER_WORDS)]
    if 0 < len(others) < len(values):
        return [where(f"For {listed(others)}", column, others)]
    return [where(f"For {value} alone", column, [value]) for value in values[-4:]]
