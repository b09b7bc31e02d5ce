"""Whether a file's rows are all trucks, as a roadside counter's are not."""

import re

import numpy as np

from ...reading import Choice, listed, setting
from ...tables.filters import where
from ...tables.table import Column, Table
from ...tables.vocabulary import CAR_WORDS, TRUCK_WORDS, has_word, plain

_LENGTH = re.compile(
    "length|^(veh)?len(c?m|ft)?$|^l[ae]+nge|zeugl[ae]+nge|lengte|langd|lengde|longueur|longitud(?!e)|lunghezza|dlugo|車長|车长"
)
_CLASS = re.compile(
    "class|klas|clase|[ck]ategor|^cat$|fhwa|fahrzeug(art|typ)|voertuig(soort|type)|fordonstyp|車種|车型"
)
_GROSS = re.compile("gvw|gross(vehicle)?(weight|mass)|gesamt(gewicht|masse)|poidstotal|pesobruto|総重量|总重")
_TYPE = re.compile("^(veh(icle)?)?(type?|code)$|axles|achsen|essieux")
_OF_SOMETHING_ELSE = re.compile(
    "emis|euro|haz|adr|danger|cargo|goods|freight|queue|stay|trip|route|road|link|speed|day|container|trailer"
)
_TRUCK_M = 8.0


def point_out_other_vehicles(table: Table, rows_at_a_time: int | None = None) -> None:
    """Doubt a column of classes or lengths, unless one of them is filtered or the user has said that there is none.

    In counts, such a column has no more values than there are `rows_at_a_time`, and `Class 5` is a count.
    """
    columns = table.given("vehicle_class")
    if not table.is_settled("vehicle_class"):
        columns = [column for column in table.columns if tells_vehicles_apart(column)]
        if rows_at_a_time:
            labels = [c for c in columns if len(set(c.sample)) <= rows_at_a_time and not re.search(r"\d", c.name)]
            columns = [column for column in columns if column in labels or column.content != "number"]
    if any(map(table.is_filtered, columns)):
        return
    for column in [column for column in columns if column in [*table.unused(), table.column_for("truck")]][:2]:
        codes, texts = column.distinct
        values = sorted({texts[code] for code in np.unique(codes[table.kept])} - {""}, key=lambda t: (len(t), t))
        if len(values) > 1 or any(has_word(value, CAR_WORDS) for value in values):
            table.doubt(
                f"every row was taken for trucks, but '{column.name}' tells vehicles apart ({listed(values, 6)}). "
                "Keep the trucks with arrivals.where.",
                *_choices(column, values),
                setting("If all are trucks", {"vehicle_class": ""}),
            )


def tells_vehicles_apart(column: Column) -> bool:
    name, numbers = plain(column.name), column.sample_numbers
    if _OF_SOMETHING_ELSE.search(name):
        return False
    if _LENGTH.search(name) or _CLASS.search(name) or _has_lengths(column):
        return True
    if len(numbers) and _GROSS.search(name):
        return bool((numbers < _least_truck_weight(column)).mean() > 0.2 and numbers.min() > 0)
    if len(numbers):
        is_fhwa = set(numbers) <= set(range(1, 16)) and (numbers == 2).mean() > 0.4 and {3, 9} <= set(numbers)
        return bool(is_fhwa or (_TYPE.search(name) and numbers.min() <= 2))
    values = set(column.sample)
    cars = [value for value in values if has_word(value, CAR_WORDS) and len(value.split()) < 3]
    beside_trucks = any(has_word(value, TRUCK_WORDS) for value in values)
    return bool(cars) and len(values) < 20 and bool(beside_trucks or _TYPE.search(name))


def _least_truck_weight(column: Column) -> float:
    """3.5 tonnes, in the column's unit."""
    return 3.5 if column.sample_numbers.max() < 200 else 7700.0 if has_word(column.heading, ("lb", "lbs")) else 3500.0


def _has_lengths(column: Column) -> bool:
    """Whatever the header, metres with a crowd at a car's length and some at a truck's."""
    numbers = column.sample_numbers
    if len(numbers) < 10 or numbers.max() > 35 or numbers.min() < 1 or not (numbers % 1).any():
        return False
    return bool(((numbers > 3.4) & (numbers < 5.6)).mean() > 0.35 and (numbers > 11).mean() > 0.02)


def _choices(column: Column, values: list[str]) -> list[Choice]:
    numbers = column.sample_numbers
    if len(numbers) and (_LENGTH.search(plain(column.name)) or _has_lengths(column)):
        longest = np.quantile(numbers, 0.99)
        unit, least = next(
            (unit, least)
            for unit, least, most in (("metres", 1, 36), ("feet", 3.25, 120), ("cm", 100, 3600), ("mm", 1000, np.inf))
            if longest < most
        )
        return [where(f"For {_TRUCK_M:g} m and more, if the lengths are in {unit}", column, {"min": _TRUCK_M * least})]
    if len(numbers) and re.search("axles|achsen|essieux", plain(column.name)):
        return [where("For three axles and more", column, {"min": 3.0})]
    if len(numbers) and _GROSS.search(plain(column.name)):
        return [where("For 3.5 tonnes and more", column, {"min": _least_truck_weight(column)})]
    if len(numbers) and numbers.max() <= 5:
        return [where(f"For {n:g} and above", column, {"min": float(n)}) for n in np.unique(numbers)[1:][-4:]]
    if len(numbers) and numbers.max() <= 15:
        return [where("For trucks, if these are FHWA classes", column, {"min": 5.0, "max": 13.0})]
    others = [value for value in values if not has_word(value, CAR_WORDS)]
    if 0 < len(others) < len(values):
        return [where(f"For {listed(others)}", column, others)]
    return [where(f"For {value} alone", column, [value]) for value in values[-4:]]
