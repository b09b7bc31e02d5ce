"""What was left unread? One doubt names every unused column, the likeliest to matter first."""

import re
from collections.abc import Collection

from ..reading import UNREAD, listed
from .column import Column
from .rows import Rows
from .vocabulary import DIRECTION_WORDS, ELECTRIC_FLAG, FUEL_NAMES, NO_MONEY_WORDS, has_word, plain

_MENTIONS = {
    "destination": f"dest(?!r)|ziel|bestemming|deliver(y|ed)?to|shipto|目的地|^channel$|^({'|'.join(DIRECTION_WORDS)})",
    "type": ELECTRIC_FLAG,
    "distance_km": "^(?!.*(odo|speed|stand|sav|per)).*(distan|entfernung|afstand|(trip|route)length|km$|miles$|距)",
    "carrier": "carrier|owner|fleet|haulier|operator|company|firma",
    "role": "lead(?!.*(truck|vehicle|plate|id))|seq|order|rank|^pos",
    "truck": "tractor|plate|^vin$",
    "saving": "saving(?!.*\\d).*km",
    "saving_eur": "(saving|saved|ersparnis)(?!.*km)",
    "wait_min": "wait|warte",
}
_NUMERIC = ("distance_km", "saving", "saving_eur", "wait_min")
_FEW = 12


def doubt_unread(table: Rows, unread: list[Column], open_roles: Collection[str]) -> None:
    """Name these columns, and offer each for the role that it suggests, of those that no column has."""
    roles = {column: _likely_role(column, open_roles) for column in unread}
    values = {column: len(set(column.sample)) for column in unread}
    # After those with a likely role come labels of a few values, and last what never varies.
    unread = sorted(unread, key=lambda c: (not roles[c], values[c] < 2, values[c] > _FEW, c.content == "number"))
    if unread:
        table.reading.doubt(
            f"{UNREAD}{table.name}: {listed([repr(column.name) for column in unread], 50)}.",
            *(
                table.keys.choice(f"If '{c.name}' gives the {roles[c]}", {roles[c]: c.name})
                for c in unread[:3]
                if roles[c]
            ),
            table.keys.choice("If none of them matters", ignore=True),
        )


def _likely_role(column: Column, open_roles: Collection[str]) -> str:
    values = set(column.sample)
    if "type" in open_roles and 2 * sum(plain(value) in FUEL_NAMES for value in values) > len(values):
        return "type"
    for role, mention in _MENTIONS.items():
        fits = column.content == "number" or (column.content == "other" and role not in _NUMERIC)
        fits &= not (role.startswith("saving") and has_word(column.name, NO_MONEY_WORDS))
        if role in open_roles and fits and re.search(mention, plain(column.name)):
            return role
    return ""
