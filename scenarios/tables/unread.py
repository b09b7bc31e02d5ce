"""What was left unread? The order in which to name unused columns, and the roles that they may have."""

import re
from collections.abc import Collection

from .column import Column
from .vocabulary import DIRECTION_WORDS, FUEL_NAMES, plain

_MENTIONS = {
    "destination": "dest(?!r)|ziel|bestemming|deliver(y|ed)?to|shipto|目的地|^channel$|^("
    + "|".join(DIRECTION_WORDS)
    + ")",
    "distance_km": "distan|entfernung|afstand|avstand|(trip|route)length|km$|miles$|距",
    "carrier": "carrier|owner|fleet|haulier|operator|company|firma",
    "role": "lead|order|rank|^pos|sequence",
    "truck": "tractor|plate|^unit|^vin$",
    "place": "place|position",
    "saving_eur": "saving|saved|ersparnis",
    "wait_min": "wait|warte",
    "saving": "saving.*km",
}
_NUMERIC = ("distance_km", "saving", "saving_eur", "wait_min", "place")
_FEW = 12


def likely_role(column: Column, open_roles: Collection[str]) -> str:
    """Return the role, of those that no column has, that this one's header or values suggest; or ""."""
    values = set(column.sample)
    if "type" in open_roles and 2 * sum(plain(value) in FUEL_NAMES for value in values) > len(values):
        return "type"
    for role, mention in _MENTIONS.items():
        fits = column.content == "number" or (column.content == "other" and role not in _NUMERIC)
        if role in open_roles and fits and re.search(mention, plain(column.name)):
            return role
    return ""


def unlikeliness(column: Column, open_roles: Collection[str]) -> tuple[bool, bool, bool]:
    """Return a key that sorts first what may have a role, then labels of a few values, and last what never varies."""
    values = len(set(column.sample))
    return not likely_role(column, open_roles), values < 2, values > _FEW or column.content == "number"
