"""From a field's column to its values, by the one parser of the field's type. Times have theirs in times/."""

import re
from collections.abc import Callable, Iterable, Mapping

import numpy as np

from ..clock import Floats, Texts
from ..reading import Choice
from .column import number_in
from .fields import Field
from .names import read_names
from .numbers import read_numbers
from .table import Column, Table
from .units import read_kilometres, read_minutes, read_money
from .vocabulary import NO_VALUE, PATTERNS, WORDS, flag, plain, weekday_numbers


def read_fields(table: Table, names: Iterable[str]) -> dict[str, np.ndarray]:
    """Return the values of those of the fields that the file has, for each row, kept or not. Empty is "" or NaN."""
    return {name: parse(table, column, name) for name in names if (column := table.find(name))}


def parse(table: Table, column: Column, name: str) -> np.ndarray:
    """Return a column's values, read as those of a field."""
    field = table.kind.fields[name]
    return PARSERS[field.type](table, column, field)


def read_choices(
    table: Table, column: Column, meanings: Mapping[str, float], problem: str, remedy: str, *choices: Choice
) -> Floats:
    """Return what each cell's word means, and NaN for an empty cell. Any other word is refused.

    A word is looked up as it is typed, in lower case, and then as a plain word.
    """
    values = column.each(lambda text: meanings.get(text.casefold(), meanings.get(flag(text), np.nan)), float)
    table.reject(np.isnan(values) & ~column.blank, column, problem, remedy, *choices)
    return values


def _read_fuels(table: Table, column: Column, field: Field) -> Floats:
    """Return 1 for an ET, and 0 for an FPT."""
    meanings = dict.fromkeys(WORDS["electric"], 1.0) | dict.fromkeys(WORDS["fuel_powered"], 0.0)
    if PATTERNS["electric_flag"].search(plain(column.name)):
        meanings |= dict.fromkeys(WORDS["yes"], 1.0) | dict.fromkeys(WORDS["no"], 0.0)
    meanings |= {word.strip().casefold(): float(kind == "ET") for word, kind in table.settings.types.items()}
    choices = []
    for word in column.values(table.kept):
        if word.casefold() not in NO_VALUE and meanings.keys().isdisjoint([word.casefold(), flag(word)]):
            choices = [Choice(f"If it is an {kind}", {f"arrivals.types.{word[:80]}": kind}) for kind in ("FPT", "ET")]
            break
    if table.kind.name != "platoons":  # A bill draws nothing.
        choices.append(table.choice("To draw the types", {field.name: ""}))
    problem = "is not a known word for diesel or electric"
    return read_choices(table, column, meanings, problem, "Map it with arrivals.types", *choices)


def _read_weekdays(table: Table, column: Column, field: Field) -> Floats:
    """Return 0 for Monday. The column as a whole shows the language of abbreviations such as `Do`."""
    numbers = dict(zip(column.sample, weekday_numbers(column.sample), strict=False))
    days = column.each(lambda text: numbers.get(text, next(iter(weekday_numbers([text])), np.nan)), float)
    table.reject(np.isnan(days), column, "is not the name of a weekday")
    return days


def _read_names(table: Table, column: Column, field: Field) -> Texts:
    if column.has_clock_times:
        text = f"'{column.name}' holds times, not places or names. Set {field.key}."
        raise table.error("no-names", text, table.choice(f"To read no {field.name}s", {field.name: ""}), column=column)
    return read_names(table, column, field.name)


def _read_directions(table: Table, column: Column, field: Field) -> Floats:
    """Return 1 for yes, 0 for no, and -1 for against a row's order. osmnx's list for a merged way says nothing."""
    meanings = dict.fromkeys(WORDS["yes"], 1.0) | dict.fromkeys(WORDS["no"], 0.0)
    meanings |= dict.fromkeys(WORDS["either_way"], 0.0) | dict.fromkeys([*WORDS["backwards"], "-1"], -1.0)
    respelled = column.respelled(lambda text: re.sub(r"^\[.*\]$", "", re.sub(r"^[-−]1([.,]0*)?$", "-1", text)))
    return read_choices(table, respelled, meanings, "is neither yes nor no", "Write true or false")


def _read_coordinates(table: Table, column: Column, field: Field) -> Floats:
    """Return numbers with either decimal mark and perhaps a point of the compass, and NaN for any other text."""
    plus, minus = {"y": ("N", "S"), "x": ("E", "W")}[field.name]
    marks = re.compile(rf"^[{plus}{minus}]\s*|\s*°?\s*[{plus}{minus}]?$", re.IGNORECASE)

    def read(text: str) -> float:
        number = number_in(marks.sub("", text).replace(",", ".").replace("−", "-"), ".")
        return -abs(number) if minus in text.upper() else number

    numbers = column.each(read, float)
    return np.where(abs(numbers) <= 1e12, numbers, np.nan)


def _read_number(table: Table, column: Column, field: Field) -> Floats:
    return read_numbers(table, column, zero=field.zero, most=field.most)


PARSERS: dict[str, Callable[[Table, Column, Field], np.ndarray]] = {
    "any": lambda table, column, field: column.texts,
    "id": lambda table, column, field: column.texts,
    "name": _read_names,
    "number": _read_number,
    "count": _read_number,
    "share": lambda table, column, field: read_numbers(table, column, unit="%", most=field.most),
    "length": read_kilometres,
    "duration": read_minutes,
    "money": read_money,
    "coordinate": _read_coordinates,
    "direction": _read_directions,
    "fuel": _read_fuels,
    "weekday": _read_weekdays,
}
