"""What a log says of each truck, apart from its time."""

import re

import numpy as np

from ...clock import Floats
from ...reading import Choice, setting
from ...tables.names import read_names
from ...tables.table import Column, Table
from ...tables.units import LONG_KM, read_kilometres, read_minutes, read_money
from ...tables.vocabulary import (
    DIRECTION_WORDS,
    ELECTRIC_WORDS,
    FUEL_WORDS,
    NO_VALUE,
    NO_WORDS,
    OTHER_FUELS,
    YES_WORDS,
    flag,
    has_word,
    plain,
)

_ANY_KIND_OF_TYPE = ("type", "trucktype", "vehicletype", "typ")
_TELLING_FUELS = {word for word in ELECTRIC_WORDS + FUEL_WORDS + OTHER_FUELS if len(word) > 1} - {"fuel", "gas", "ice"}
_NO_TRIP = re.compile(r"/|km.?h|per|odo|stand|post|mark|range|sav|cost|eur|speed|road", re.IGNORECASE)
_MENTIONS = {
    "destination": re.compile("dest(?!r)|ziel|bestemming|deliver(y|ed)?to|shipto|consigneecity|目的地"),
    "distance_km": re.compile("distan|entfernung|afstand|avstand|(trip|route)length|(trip|route|loaded|^)miles$|距"),
}


def read_attributes(
    table: Table, *, with_destination: bool = True, draws: bool = True, currency: str = "EUR"
) -> dict[str, np.ndarray]:
    """What the file says of the truck in each row, kept or not, by role. An empty cell is "" or NaN.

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
        known["destination"] = read_names(table, column)
    if column := table.find("carrier"):
        known["carrier"] = read_names(table, column)
    if column := type_column(table):
        known["type"] = read_types(table, column, draws)
    if column := table.find("distance_km"):
        known["distance_km"] = _read_distances(table, column)
    if column := table.find("saving"):
        known["saving"] = _read_savings(table, column, currency)
    if column := table.find("charge_min"):
        known["charge_min"] = read_minutes(table, column)
    return known


def point_out_unread_columns(table: Table, known: dict[str, np.ndarray], roles: tuple[str, ...]) -> None:
    """Doubt a role that no column has, where an unused column's header or values suggest it."""
    for role in roles:
        if role not in known:
            offer_columns(table, role, [column for column in table.unused() if _suggests(table, column, role, known)])


def offer_columns(table: Table, role: str, likely: list[Column]) -> None:
    """Doubt that none of these unused columns has the role, unless the user has said which has."""
    if likely and not table.is_settled(role):
        taken = table.column_for(role)
        name = taken.name if taken else ""
        table.doubt(
            f"{repr(name) if taken else 'no column'} was taken for the {role}, but '{likely[0].name}' may hold it.",
            *(setting(f"For '{column.name}'", {role: column.name}) for column in likely[:4]),
            setting(f"For '{name}'" if taken else "If none does", {role: name}),
        )


def _suggests(table: Table, column: Column, role: str, known: dict[str, np.ndarray]) -> bool:
    values = set(column.sample)
    if role == "type":
        says_whether = _asks_if_electric(column) and values and set(map(flag, values)) <= {*YES_WORDS, *NO_WORDS}
        return bool(says_whether) or 2 * sum(plain(value) in _TELLING_FUELS for value in values) > len(values) > 1
    if role == "destination" and has_word(column.name, DIRECTION_WORDS):
        return 1 < len(values) <= 8  # Trucks in opposite directions cannot platoon.
    if role == "distance_km" and has_word(column.name, ("km",)) and not _NO_TRIP.search(column.name):
        return bool(0 < column.sample_numbers.max(initial=0) <= LONG_KM)
    if _MENTIONS[role].search(plain(column.name)):
        return column.content == "number" if role == "distance_km" else column.content == "other" and len(values) > 1
    if role == "distance_km" or "distance_km" not in known or column.content != "other":
        return False
    # In any language, a destination is a name that always goes with one distance.
    rows = np.flatnonzero(table.kept & (known["distance_km"] > 0))[:300]
    names, distances = column.distinct[0][rows], known["distance_km"][rows]
    return len(set(distances)) > 1 and len(set(zip(names, distances, strict=True))) == len(set(names)) <= len(rows) / 3


def type_column(table: Table) -> Column | None:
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


def _asks_if_electric(column: Column) -> bool:
    return bool(re.fullmatch("(is)?(electric|b?ev|elektro|elektrisch|electrique)(truck|flag|yn)?", plain(column.name)))


def read_types(table: Table, column: Column, draws: bool) -> Floats:
    """1 for an ET, 0 for an FPT, and NaN where the cell is empty."""
    electric, fuel = ELECTRIC_WORDS, FUEL_WORDS
    if _asks_if_electric(column):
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
        *[setting("To draw the types", {"type": ""})] * draws,
    )
    return types[codes]


def _read_distances(table: Table, column: Column) -> Floats:
    """Exports write 0 for a distance that is not known."""
    distances = read_kilometres(table, column)
    if (zero := (distances < 1e-9) & table.kept).any():
        table.warn(f"'{column.name}' is 0 in {table.numbers_of(zero)}, which counts as missing.")
    return np.where(distances < 1e-9, np.nan, distances)


def _read_savings(table: Table, column: Column, currency: str) -> Floats:
    savings = read_money(table, column, currency, zero=False)
    if (large := (savings > 1) & table.kept).any():
        table.doubt_unless_settled(
            "saving",
            f"savings are read as euros a kilometre, and are above 1 in {table.numbers_of(large)}.",
            setting("If they are for a kilometre", {"saving": column.name}),
            setting("If they are for the whole trip, to go by the types", {"saving": ""}),
        )
    return savings
