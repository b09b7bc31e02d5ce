"""Columns of distances, in the unit that the file states."""

import numpy as np

from ..clock import Flags, Floats
from ..reading import setting
from .numbers import read_numbers
from .table import Column, Table
from .vocabulary import METRE_WORDS, MILE_WORDS, has_word

_KM_A_MILE = 1.609344
LONG_KM = 5000
_UNIT_WORDS = ("unit", "units", "uom", "einheit", "unite", "unidad")


def read_kilometres(table: Table, column: Column, *, zero: bool = True, most: float = 1e9) -> Floats:
    """Miles and metres are stated in the header. Miles may also be in the cell, or in a column of units."""
    in_metres = has_word(column.heading, METRE_WORDS) and not has_word(column.heading, ("km", *MILE_WORDS))
    miles = _ends_in_miles(column)
    if has_word(column.heading, MILE_WORDS):
        miles, units = miles | True, "mi|miles?"
    else:
        units = "m" if in_metres else "km|mi|miles?"
        for other in table.unused():
            if (
                has_word(other.name, _UNIT_WORDS)
                and other.sample
                and all(text.casefold() in ("km", *MILE_WORDS) for text in other.sample)
            ):
                miles = miles | _ends_in_miles(table.use(other, "unit"))
    km = read_numbers(table, column, unit=units, zero=zero, most=most * (1000 if in_metres else 1))
    km = km / 1000 if in_metres else np.where(miles, km * _KM_A_MILE, km)
    if in_metres and table.is_traffic and not (km[table.kept] > 2).any():
        table.warn(f"'{column.name}' was read as metres, so no trip is above 2 km. For miles, head it 'distance (mi)'.")
    elif in_metres or (miles & table.kept).any():
        unit = "metres" if in_metres else "miles"
        table.reading.notes.append(f"'{column.name}' has {unit}, which were turned into kilometres.")
    elif 2 * (km[table.kept] > LONG_KM).sum() > (km[table.kept] > 0).sum():
        table.doubt_unless_settled(
            "distance_km",
            f"'{column.name}' was read as kilometres, but is mostly above {LONG_KM:,}. "
            f"If it is in metres, head it '{column.name} (m)'.",
            setting("If it is in kilometres", {"distance_km": column.name}),
            setting("If it is no trip's length", {"distance_km": ""}),
        )
    return km


def _ends_in_miles(column: Column) -> Flags:
    codes, texts = column.distinct
    found: Flags = np.array([text.casefold().endswith(MILE_WORDS) for text in texts])[codes]
    return found
