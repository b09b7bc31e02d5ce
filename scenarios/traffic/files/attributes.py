"""What a log says of each truck, apart from its time."""

import re

import numpy as np

from ...clock import Floats
from ...reading import Choice, setting
from ...tables.names import read_names
from ...tables.table import Column, Table
from ...tables.units import read_kilometres, read_minutes, read_money
from ...tables.vocabulary import (
    ELECTRIC_FLAG,
    ELECTRIC_WORDS,
    FUEL_NAMES,
    FUEL_WORDS,
    NO_MONEY_WORDS,
    NO_VALUE,
    NO_WORDS,
    YES_WORDS,
    flag,
    has_word,
    plain,
)

_ANY_KIND_OF_TYPE = ("type", "trucktype", "vehicletype", "typ")


def read_attributes(
    table: Table, *, with_destination: bool = True, draws: bool = True, currency: str = "EUR"
) -> dict[str, np.ndarray]:
    """Return what the file says of the truck in each row, kept or not, by role. An empty cell is "" or NaN.

    `draws` says whether types that the file does not give will be drawn.
    """
    known: dict[str, np.ndarray] = {}
    if column := table.find("truck"):
        known["truck"] = column.texts
    if with_destination and (column := table.find("destination")):
        if column.has_clock_times:
            raise table.ask(
                f"{table.name}: '{column.name}' holds times, not places.",
                "Set arrivals.columns.destination.",
                [setting("To read no destinations", {"destination": ""})],
            )
        known["destination"] = read_names(table, column, "destination")
    if column := table.find("carrier"):
        known["carrier"] = read_names(table, column, "carrier")
    if column := type_column(table):
        known["type"] = read_types(table, column, draws)
    if column := table.find("distance_km"):
        known["distance_km"] = _read_distances(table, column)
    if column := table.find("saving"):
        known["saving"] = _read_savings(table, column, currency, draws)
    if column := table.find("charge_min"):
        known["charge_min"] = read_minutes(table, column)
    return known


def type_column(table: Table) -> Column | None:
    """Use and return the column of fuels. A `Vehicle type` without one word for a fuel is the body, or the class."""
    own = {word.strip().casefold() for word in table.settings.types}
    while (column := table.find("type")) and not table.is_settled("type") and plain(column.name) in _ANY_KIND_OF_TYPE:
        values = {text for text in column.distinct[1] if text.casefold() not in NO_VALUE}
        if any(value.casefold() in own or has_word(value, FUEL_NAMES) for value in values):
            break
        if all(plain(value) in ELECTRIC_WORDS + FUEL_WORDS for value in values):
            break
        table.pass_over(column)
        table.reading.notes.append(f"'{column.name}' has no word for a fuel, so it does not say which trucks are ETs.")
    return column


def read_types(table: Table, column: Column, draws: bool) -> Floats:
    """Return 1 for an ET, 0 for an FPT, and NaN where the cell is empty."""
    electric, fuel = ELECTRIC_WORDS, FUEL_WORDS
    if re.search(ELECTRIC_FLAG, plain(column.name)):
        electric, fuel = electric + YES_WORDS, fuel + NO_WORDS
    usual = dict.fromkeys(electric, 1.0) | dict.fromkeys(fuel, 0.0)
    own = {word.strip().casefold(): float(kind == "ET") for word, kind in table.settings.types.items()}
    codes, texts = column.distinct
    types = np.array([own.get(text.casefold(), usual.get(flag(text), np.nan)) for text in texts])
    unknown = np.isnan(types) & np.array([text.casefold() not in NO_VALUE for text in texts])
    word = texts[codes[(unknown[codes] & table.kept).argmax()]][:80]
    table.reject(
        unknown[codes],
        column,
        "is not a known word for diesel or electric",
        "Map it with arrivals.types",
        *(Choice(f"If it is an {kind}", {f"arrivals.types.{word}": kind}) for kind in ("FPT", "ET")),
        *([setting("To draw the types", {"type": ""})] if draws else []),
    )
    return types[codes]


def _read_distances(table: Table, column: Column) -> Floats:
    """Return the kilometres, and NaN for the 0 that exports write where they are not known."""
    distances = read_kilometres(table, column)
    if (zero := (distances < 1e-9) & table.kept).any():
        table.warn(f"'{column.name}' is 0 in {table.numbers_of(zero)}, which counts as missing.")
    return np.where(distances < 1e-9, np.nan, distances)


def _read_savings(table: Table, column: Column, currency: str, draws: bool) -> Floats:
    """Return the money saved a kilometre, and doubt numbers that suggest something else."""
    savings = read_money(table, column, currency, zero=False)
    large = (savings > 1) & table.kept
    if large.any() and not has_word(column.heading, NO_MONEY_WORDS):
        for_the_trip = {"saving": ""} if draws else {"saving_eur": column.name, "saving": ""}
        table.doubt_unless_settled(
            "saving",
            f"savings are read as amounts a kilometre, and are above 1 in {table.numbers_of(large)}.",
            setting("If they are for a kilometre", {"saving": column.name}),
            setting("If they are for the whole trip", for_the_trip),
        )
    return savings
