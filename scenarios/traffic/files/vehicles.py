"""Are these trucks? A roadside counter's rows are of all vehicles, and a file without a header does not say."""

import re

import numpy as np

from ...clock import Floats
from ...reading import Choice, listed, setting
from ...tables.column import any_number_in
from ...tables.fields import Sign
from ...tables.filters import where
from ...tables.table import Column, Table
from ...tables.vehicles import UNITS_A_METRE, is_a_truck_flag, unit_of_lengths
from ...tables.vocabulary import PATTERNS, WORDS, flag, has_word, plain

FHWA_TRUCKS = {
    "For trucks, if these are FHWA classes ({:,.0f} in all)": range(5, 14),
    "For tractor-trailers alone ({:,.0f} in all)": range(8, 14),
}
"""What may be meant by trucks, with a place for their count, and the classes that they have."""
_TRUCK_M = 8


def doubt_other_vehicles(table: Table, counts: Floats | None = None, rows_at_a_time: int | None = None) -> None:
    """Doubt a column of classes or lengths, or the lack of a header, until the user has said which rows are trucks.

    Args:
        table: A traffic file.
        counts: The vehicles that each row stands for, if not one.
        rows_at_a_time: In a file of counts, the most rows that one interval has.
    """
    columns = table.given("vehicle_class") or table.holding("vehicle_class")
    if rows_at_a_time and not table.is_settled("vehicle_class"):
        columns = [column for column in columns if _labels_counts(table, column, rows_at_a_time)]
    if table.settings.columns.vehicle_class == "":
        table.expect(columns)
        return
    if any(map(table.is_filtered, columns)):
        return
    all_trucks = setting("If all are trucks", {"vehicle_class": ""})
    for column in [column for column in columns if column in [*table.unused(), table.column_for("truck")]]:
        values = sorted(set(column.values(table.kept)) - {""}, key=lambda text: (len(text), text))
        if len(values) > 1 or any(has_word(value, WORDS["car"]) for value in values):
            text = f"every row was taken for trucks, but '{column.name}' tells vehicles apart ({listed(values, 6)})."
            table.doubt("other-vehicles", text, *_filters(table, column, values, counts), all_trucks, column=column)
            return
    if not (table.has_header or table.is_settled("vehicle_class") or table.given("count") or table.filtered):
        text = "there is no header to say that the rows are trucks. Pick them with arrivals.where."
        table.doubt("no-header", text, all_trucks)


def labels_vehicles(table: Table) -> bool:
    """Return whether a column or the user says what vehicles the rows are of, so that a count's header need not."""
    for column in table.columns:
        if column.content == "other" and not has_word(column.name, WORDS["series"]):
            words = column.values(table.kept)
            if words and all(has_word(word, WORDS["truck"]) and len(word.split()) < 4 for word in words):
                return True
    classes = [column for column in table.holding("vehicle_class") if table.roles.get(column) != "count"]
    return table.is_settled("vehicle_class") or any(len(set(column.sample)) > 1 for column in classes)


def _labels_counts(table: Table, column: Column, rows_at_a_time: int) -> bool:
    """Return whether a column may give the class that each row counts. Then an interval has a row for each class."""
    if column.content == "number":  # `Class 5` is a count.
        return len(set(column.sample)) <= rows_at_a_time and not re.search(r"\d", column.name)
    is_of_sizes = all(plain(value) in WORDS["size"] for value in column.sample if has_word(value, WORDS["truck"]))
    return rows_at_a_time > 1 or table.sign(column, "vehicle_class") >= Sign.ALIKE or not is_of_sizes


def _filters(table: Table, column: Column, values: list[str], counts: Floats | None) -> list[Choice]:
    """Return the filters that may keep the trucks."""
    if is_a_truck_flag(column):
        return [where("For the trucks", column, [value for value in values if flag(value) in WORDS["yes"]])]
    if filters := _filter_numbers(table, column, counts):
        return filters
    trucks = [value for value in values if not has_word(value, WORDS["car"])]
    if trucks == values:
        trucks = [value for value in values if has_word(value, WORDS["truck"] + WORDS["trailer"])]
    if 0 < len(trucks) < len(values):
        return [where(f"For {listed(trucks)}", column, trucks)]
    return [where(f"For {value} alone", column, [value]) for value in values[-4:]]


def _filter_numbers(table: Table, column: Column, counts: Floats | None) -> list[Choice]:
    """Return the filters for lengths, axles or numbered classes."""
    numbers, name = column.sample_numbers, plain(column.name)
    if not len(numbers):
        return []
    if not PATTERNS["vehicle_class"].search(name) and (unit := unit_of_lengths(column)):
        least = _TRUCK_M * UNITS_A_METRE[unit]
        if numbers.max() < least:
            return [setting("If it is the trip's kilometres", {"distance_km": column.name})]
        return [where(f"For {_TRUCK_M} m and more, if these are lengths in {unit}", column, {"min": least})]
    if PATTERNS["axles"].search(name):
        return [where("For three axles and more", column, {"min": 3.0})]
    classes = np.nan_to_num(column.each(any_number_in, float))[table.kept]
    if classes.max() <= 5:
        return [where(f"For {n:g} and above", column, {"min": float(n)}) for n in np.unique(numbers)[1:][-4:]]
    vehicles = np.ones(len(classes)) if counts is None else np.nan_to_num(counts[table.kept])
    return [
        where(meaning.format(vehicles[np.isin(classes, wanted)].sum()), column, {"min": wanted[0], "max": wanted[-1]})
        for meaning, wanted in FHWA_TRUCKS.items()
        if numbers.max() <= 15
    ]
