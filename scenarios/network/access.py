"""The ways that a file closes to trucks, by OpenStreetMap's tags or by the uses of GMNS."""

import re
from collections.abc import Mapping

import numpy as np

from ..clock import Flags
from ..reading import counted, listed
from ..tables.table import Column, Table
from ..tables.vocabulary import WORDS, plain

_TAGS = ("access", "vehicle", "motor_vehicle", "hgv")
"""From the most general to the most particular, which overrules the others."""
UseGroups = Mapping[str, str]
"""The list of uses in each group of GMNS, by the group's plain name."""


def leave_out_closed_ways(table: Table, groups: UseGroups) -> Flags:
    """Leave out and return the rows that trucks may not drive."""
    closed = np.zeros(len(table.kept), bool)
    if ways := _find(table, "road_class"):
        closed = _has_any(ways, "no_road")
    no_road = closed
    for name in _TAGS:
        if tags := _find(table, name):
            if name in ("motor_vehicle", "hgv"):  # These can open even a footway.
                no_road = no_road & ~_has_any(tags, "admitted")
            closed = no_road | _has_any(tags, "barred") | (closed & ~_has_any(tags, "admitted"))
    if uses := _find(table, "uses"):
        closed = closed | _is_for_others(uses, groups)
    closed = closed & table.kept
    if not closed.any():
        return closed
    headers = [column.name for name in ("road_class", *_TAGS, "uses") if (column := table.column_for(name))]
    why = f"closed to trucks, by {listed(list(map(repr, headers)))}"
    if closed.sum() == table.kept.sum():
        ignored = table.keys.ignore if isinstance(table.keys.ignore, list) else []
        choice = table.choice("To drive them anyway", ignore=[*ignored, *headers])
        raise table.error("closed-ways", f"every way is {why}.", choice)
    table.leave_out(closed, why, warn=False)
    text = f"{table.name}: left out {counted(closed.sum(), 'way')} {why}: {table.numbers_of(closed)}."
    table.note("closed-ways", text, rows=closed)
    return closed


def _split(text: str) -> list[str]:
    """Return the items of `auto, truck`, `no;private`, or osmnx's `['footway', 'steps']` for a merged way."""
    return re.split(r"[,;|]|'\s+'", text)


def _find(table: Table, name: str) -> Column | None:
    """Use and return a field's column, unless `network.ignore` lists it."""
    ignored = table.keys.ignore if isinstance(table.keys.ignore, list) else []
    found = [column for column in table.candidates(name) if plain(column.name) not in map(plain, ignored)]
    return table.use(found[0], name) if found else None


def _has_any(column: Column, words: str) -> Flags:
    return column.each(lambda text: any(plain(item) in WORDS[words] for item in _split(text)), bool)


def _is_for_others(column: Column, groups: UseGroups) -> Flags:
    """Return the rows whose uses leave trucks out. An unknown use may be theirs, if nothing names them at all."""
    uses = {text: _members(text, groups) for text in column.distinct[1]}
    trucks = {*WORDS["truck"], *WORDS["truck_use"]}
    names_trucks = not trucks.isdisjoint(set[str]().union(*uses.values(), *(_members(name, groups) for name in groups)))

    def is_closed(text: str) -> bool:
        if not uses[text].isdisjoint([*trucks, *WORDS["any_use"]]):
            return False
        return names_trucks or all(re.sub(r"\d+$", "", use) in WORDS["other_use"] for use in uses[text])

    closed: Flags = column.each(is_closed, bool) & ~column.blank
    return closed


def _members(text: str, groups: UseGroups) -> set[str]:
    """Return the uses that a list stands for. It may name groups, and a group may hold other groups."""
    uses, opened = set[str](), set[str]()
    waiting = _split(text)
    for item in waiting:
        name = plain(item)
        if name not in groups or name in WORDS["truck"]:
            uses.update(map(plain, item.split()))
        elif name not in opened:
            opened.add(name)
            waiting += _split(groups[name])
    return uses
