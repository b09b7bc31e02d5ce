"""The usual headers of a network's files, and the columns that hold a road's or a trip's two ends."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ..tables.table import Column, Table
from ..tables.vocabulary import has_word, header_words, plain

ZONE_WORDS = ("zone", "taz", "ozone", "dzone", "zoneid")
_FROM_WORDS = ("from", "origin", "orig", "o", "source", "src", "start", "init", "tail", "von", "fromnode", "ozone")
_TO_WORDS = ("to", "destination", "dest", "d", "target", "dst", "end", "term", "head", "nach", "tonode", "dzone")
_OF_NO_HUB = ("lat", "lon", "lng", "latitude", "longitude", "x", "y", "time", "date", "km", "distance")
_TWINS = (("1", "2"), ("a", "b"), ("i", "j"))


def matching(table: Table, names: Sequence[str]) -> list[Column]:
    """Return the columns with one of these plain names."""
    return [column for column in table.columns if plain(column.name) in names]


def find_ends(table: Table, roles: tuple[str, str]) -> tuple[Column | None, Column | None]:
    """Return the columns of the two ends: by their usual headers, by a word in them, or as twins like `town1`."""
    start, end = (table.column_for(role) or table.find(role) for role in roles)
    if (start and end) or table.column_for("route"):
        return start, end
    free = [column for column in table.columns if column not in table.roles]
    free = [column for column in free if not has_word(column.name, _OF_NO_HUB)]
    found = [start or _only_with(free, _FROM_WORDS), end or _only_with(free, _TO_WORDS)]
    if not (start or end or all(found)):
        found = list(_twins(free))
    for position, role in enumerate(roles):
        if table.is_settled(role):
            found[position] = table.column_for(role)
    if found[0] is None or found[1] is None:
        return start, end
    return table.use(found[0], roles[0]), table.use(found[1], roles[1])


def _only_with(columns: list[Column], words: tuple[str, ...]) -> Column | None:
    """Return the one column whose header starts or ends with one of the words; of several, the one of ids."""
    found = [c for c in columns if {*header_words(c.name)[:1], *header_words(c.name)[-1:]} & set(words)]
    found = [column for column in found if not column.has_clock_times]
    if len(found) > 1:
        found = [column for column in found if has_word(column.name, ("id",))]
    return found[0] if len(found) == 1 else None


def _twins(columns: list[Column]) -> tuple[Column | None, Column | None]:
    """Return the first two neighbours whose headers differ in one mark, as `town1` and `town2` or `A` and `B` do."""
    for first, second in pairwise(columns):
        name = plain(first.name)
        for mark, other in _TWINS:
            if plain(second.name) in {re.sub(f"^{mark}", other, name), re.sub(f"{mark}$", other, name)} - {name}:
                return first, second
    return None, None
