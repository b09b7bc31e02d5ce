"""What a log says of each truck, apart from its time."""

import re

import numpy as np

from ..clock import Floats
from ..reading import Choice, setting
from ..tables.names import read_names
from ..tables.numbers import read_numbers
from ..tables.table import Column, Table
from ..tables.vocabulary import (
    ELECTRIC_WORDS,
    FUEL_WORDS,
    NO_VALUE,
    NO_WORDS,
    OTHER_FUELS,
    YES_WORDS,
    has_word,
    plain,
)

_KM_A_MILE = 1.609344
_ANY_KIND_OF_TYPE = ("type", "trucktype", "vehicletype", "typ")
_TELLING_FUELS = {word for word in ELECTRIC_WORDS + FUEL_WORDS + OTHER_FUELS if len(word) > 1} - {"fuel", "gas", "ice"}
_MENTIONS = {
    "destination": re.compile("dest(?!r)|ziel|bestemming|deliver(y|ed)?to|shipto|目的地"),
    "distance_km": re.compile("distan|entfernung|afstand|avstand|(trip|route)(length|miles)|^miles$|距"),
}


def read_attributes(table: Table, *, with_destination: bool = True) -> dict[str, np.ndarray]:
    """What the file says of the truck in each row, kept or not, by role. An empty cell is "" or NaN."""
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
        known["destination"] = read_names(table, column)
    if column := table.find("carrier"):
        known["carrier"] = read_names(table, column)
    if column := _type_column(table):
        known["type"] = _read_types(table, column)
    if column := table.find("distance_km"):
        known["distance_km"] = _read_distances(table, column)
    if column := table.find("saving"):
        known["saving"] = read_numbers(table, column, unit="(?:€|EUR)(?:/km)?", zero=False)
    if column := table.find("charge_min"):
        known["charge_min"] = read_numbers(table, column, unit="min", most=1e6)
    return known


def point_out_unread_columns(table: Table, known: dict[str, np.ndarray]) -> None:
    """Doubt a role that no column has, where an unused column's header or values suggest it."""
    for role in ("destination", "distance_km", "type"):
        if role not in known and not table.is_settled(role):
            likely = [column for column in table.unused() if _suggests(table, column, role, known)]
            if likely:
                table.doubt(
                    f"no column was taken for the {role}, but '{likely[0].name}' may hold it.",
                    *(setting(f"For '{column.name}'", {role: column.name}) for column in likely[:4]),
                    setting("If none does", {role: ""}),
                )


def _suggests(table: Table, column: Column, role: str, known: dict[str, np.ndarray]) -> bool:
    values = set(column.sample)
    if role == "type":
        return 2 * sum(plain(value) in _TELLING_FUELS for value in values) > len(values) > 1
    if _MENTIONS[role].search(plain(column.name)):
        return column.content == "number" if role == "distance_km" else column.content == "other" and len(values) > 1
    if role == "distance_km" or "distance_km" not in known or column.content != "other":
        return False
    # In any language, a destination is a name that always goes with one distance.
    rows = np.flatnonzero(table.kept & (known["distance_km"] > 0))[:300]
    names, distances = column.distinct[0][rows], known["distance_km"][rows]
    return len(set(distances)) > 1 and len(set(zip(names, distances, strict=True))) == len(set(names)) <= len(rows) / 3


def _type_column(table: Table) -> Column | None:
    """A `Vehicle type` without one word for a fuel is the body, or the class."""
    own = {word.strip().casefold() for word in table.settings.types}
    while (column := table.find("type")) and not table.is_settled("type") and plain(column.name) in _ANY_KIND_OF_TYPE:
        values = {text for text in column.distinct[1] if text.casefold() not in NO_VALUE}
        if any(value.casefold() in own or has_word(value, _TELLING_FUELS) for value in values):
            break
        if all(plain(value) in ELECTRIC_WORDS + FUEL_WORDS for value in values):
            break
        table.pass_over(column)
        table.reading.notes.append(f"'{column.name}' has no word for a fuel, so it does not say which trucks are ETs.")
    return column


def _read_types(table: Table, column: Column) -> Floats:
    """1 for an ET, 0 for an FPT, and NaN where the cell is empty."""
    electric, fuel = ELECTRIC_WORDS, FUEL_WORDS
    if plain(column.name) in ("electric", "iselectric", "ev", "isev"):
        electric, fuel = electric + YES_WORDS, fuel + NO_WORDS
    usual = dict.fromkeys(electric, 1.0) | dict.fromkeys(fuel, 0.0)
    own = {word.strip().casefold(): float(kind == "ET") for word, kind in table.settings.types.items()}
    codes, texts = column.distinct
    types = np.array([own.get(text.casefold(), usual.get(plain(text), np.nan)) for text in texts])
    unknown = np.isnan(types) & np.array([text.casefold() not in NO_VALUE for text in texts])
    word = texts[codes[(unknown[codes] & table.kept).argmax()]][:80]
    table.reject(
        unknown[codes],
        column,
        "is not a known word for diesel or electric",
        "Map it with arrivals.types",
        *(Choice(f"If it is an {kind}", {f"arrivals.types.{word}": kind}) for kind in ("FPT", "ET")),
        setting("To draw the types", {"type": ""}),
    )
    return types[codes]


def _read_distances(table: Table, column: Column) -> Floats:
    """Exports write 0 for a distance that is not known."""
    in_miles = has_word(column.name, ("mi", "mile", "miles"))
    distances = read_numbers(table, column, unit="mi|miles" if in_miles else "km") * (_KM_A_MILE if in_miles else 1)
    if in_miles:
        table.reading.notes.append(f"'{column.name}' is in miles, which were turned into kilometres.")
    if (zero := (distances < 1e-9) & table.kept).any():
        table.warn(f"'{column.name}' is 0 in {table.numbers_of(zero)}, which counts as missing.")
    return np.where(distances < 1e-9, np.nan, distances)
