"""Who drove together: the platoons' ids, rows that never drove, and what is there twice."""

import re

import pandas as pd

from ....limits import MAX_PLATOON
from ....reading import Choice, listed, setting
from ....tables.filters import where
from ....tables.names import read_names
from ....tables.table import Column, Table
from ....tables.vocabulary import NO_VALUE, NO_WORDS, flag, has_word, name_key, plain
from .rows import flag_rows, refuse, warn
from .starts import Starts

_NO_PLATOON = {*NO_VALUE, "-1", "−1", "no", "solo", "alone", "single", "noplatoon", "noconvoy", "notinplatoon"}
_MAY_BE_NO_PLATOON = re.compile(r"\D{0,8}0+|-\d+|[\W_]+")
_DENIALS = """no not none non without false unassigned unknown unpaired uncoupled solo alone lone single individual
    kein keiner ohne einzeln ingen geen sans seul"""
_DITTO = ('"', "''", "〃", "„", "ditto", "dito", "same", "asabove")
_UNDRIVEN = re.compile("cancel|^void|stor(no|nier)|ann?ul[le]|abort|delet|reject|noshow|notdriven|^fail|^planned$")
_FEW_STATES = 12
_MANY_PLATOONS = 900
"""Among this many, 999 is a number like any other."""
_FASTEST_KM_A_MIN = 2


def read_ids(table: Table, column: Column, roles: pd.Series) -> pd.Series:
    """Return each row's platoon in one spelling, and "" for a truck that drove alone. `roles` are as the file says."""
    said = table.settings.solo_ids
    solo = _NO_PLATOON | set(map(name_key, said or ()))
    ids = pd.Series(
        read_names(table, column.respelled(lambda text: "" if name_key(text) in solo else text)), dtype=object
    )
    kept = ids[table.kept]
    ditto = [name for name in kept.unique() if name_key(name) in _DITTO]
    refuse(table, kept.isin(ditto), "the platoon's id is a ditto mark. Write the id in every row.")
    if "" not in (said or ()):
        _refuse_ids_written_once(table, ids, column, roles)
    if said is None:
        _doubt_placeholders(table, kept, roles[table.kept])
    _warn_of_like_ids(table, kept)
    return ids


def _refuse_ids_written_once(table: Table, ids: pd.Series, column: Column, roles: pd.Series) -> None:
    """Refuse an id that stands in one row, beside rows that have none, as merged cells are saved."""
    empty = pd.Series(column.blank & table.kept) & (roles != "solo")
    once = (ids != "") & ~ids.duplicated(keep=False) & (roles != "solo") & table.kept
    refuse(
        table,
        once & (empty.shift(1, fill_value=False) | empty.shift(-1, fill_value=False)),
        "a platoon's id is written only once, and the row beside it has none. Write the id in each of its rows.",
        setting("If trucks without an id drove alone", solo_ids=[*(table.settings.solo_ids or ()), ""]),
    )


def _doubt_placeholders(table: Table, ids: pd.Series, roles: pd.Series) -> None:
    """Doubt ids that may mean no platoon, such as 0 or a word among numbers, unless roles show a platoon."""
    names = [name for name in ids.unique() if name]
    words = {name for name in names if not re.search(r"\d", name)}
    if 2 * len(words) > len(names):
        words = {name for name in words if has_word(name, _DENIALS.split())}
    odd = words | {name for name in names if _MAY_BE_NO_PLATOON.fullmatch(name_key(name))}
    if len(names) < _MANY_PLATOONS:
        odd |= {name for name in names if re.fullmatch("9{3,}", name_key(name))}
    followed = set(ids[roles.isin(["follower", "middle", "tail"])])
    if doubted := sorted((odd - followed) & set(ids[ids.duplicated()])):
        table.doubt(
            f"the trucks with the id {listed(list(map(repr, doubted)))} were billed as a platoon. It may mean none.",
            setting("If they drove alone", solo_ids=doubted),
            setting("If they drove together", solo_ids=[]),
        )


def _warn_of_like_ids(table: Table, ids: pd.Series) -> None:
    """Warn of ids with the same letters and numbers, such as P-01 and P1."""
    spellings: dict[tuple[str, ...], list[str]] = {}
    for name in filter(None, ids.unique()):
        parts = re.findall(r"\d+|[^\W\d_]+", name_key(name))
        spellings.setdefault(tuple(part.lstrip("0") for part in parts), []).append(name)
    if alike := [" and ".join(map(repr, names)) for names in spellings.values() if len(names) > 1]:
        table.warn(
            f"these ids were taken for different platoons. If they are one, spell them alike: {listed(alike, 5)}."
        )


def doubt_cancelled(table: Table) -> None:
    """Doubt rows of which an unread column says that they never drove: in a cell, or by a yes under its header."""
    for column in table.unused():
        if len(set(column.sample)) > _FEW_STATES:
            continue
        values = column.values(table.kept)
        undriven = [value for value in values if _UNDRIVEN.search(plain(value))]
        if _UNDRIVEN.search(plain(column.name)):
            undriven = [value for value in values if value.casefold() not in NO_VALUE and flag(value) not in NO_WORDS]
        if undriven:
            table.doubt(
                f"every row was billed, but '{column.name}' has {listed(list(map(repr, undriven)))}.",
                where("To leave those rows out", column, [value for value in values if value not in undriven]),
                where("If all drove", column, values),
            )


def doubt_repeats(table: Table, trucks: pd.DataFrame, starts: Starts) -> None:
    """Doubt rows that are there twice, and a truck that is in two platoons at once. They may be left out of `table`."""
    together = trucks[trucks["platoon"] != ""]
    together = together.assign(truck=together["truck"].map(name_key))
    named, unnamed = together[together["truck"] != ""], together[together["truck"] == ""]
    copies = named.drop(columns="row").duplicated()
    table.doubt_repeats(flag_rows(table, copies) | flag_rows(table, _find_unnamed_copies(table, unnamed)))

    named = named.drop_duplicates(["truck", "platoon"])
    if "time" in starts.columns:
        named = named.sort_values("start_min", kind="stable")
        before = named.groupby("truck")[["start_min", "distance_km", "leg"]].shift()
        least_min = before["distance_km"].fillna(0) / _FASTEST_KM_A_MIN
        least_min[named["leg"] != before["leg"]] = 0  # The file itself says that it is the next leg.
        at_once = flag_rows(table, named["start_min"] - before["start_min"] <= least_min)
    elif starts.columns or table.candidates("time"):
        but_the_id = [column for column in table.columns if table.role_of(column) != "platoon"]
        at_once = table.repeats(but_the_id) & flag_rows(table, named["truck"] != "")
    else:
        return
    table.doubt_repeats(at_once, "a truck of another platoon at that time")


def _find_unnamed_copies(table: Table, trucks: pd.DataFrame) -> pd.Series:
    """Flag rows that equal an earlier one. Trucks without ids may just be alike, so more has to speak for a copy.

    That is an unread column that may be their id, or a platoon of unlike trucks in which every row comes again.
    """
    if trucks.empty:
        return trucks["truck"] != ""
    copies = pd.Series(table.repeats()[trucks.index], trucks.index)
    platoon = trucks["platoon"]
    for column in table.unused():
        if (pd.Series(column.distinct[0][trucks.index], trucks.index).groupby(platoon).nunique() > 1).any():
            return copies
    cells = trucks.drop(columns="row")
    all_again = cells.duplicated(keep=False).groupby(platoon).transform("all")
    return copies & all_again & ((~copies).groupby(platoon).transform("sum") > 1)


def check_members(table: Table, trucks: pd.DataFrame, max_platoon: int) -> None:
    """Refuse a platoon that cannot have driven, and point out one that is odd."""
    together = trucks[trucks["platoon"] != ""]
    named = together[together["truck"] != ""]
    pairs = named.assign(truck=named["truck"].map(name_key))[["truck", "platoon"]]
    for row in pairs.index[pairs.duplicated()][:1]:
        refuse(
            table,
            (pairs == pairs.loc[row]).all(axis=1),
            f"truck '{named['truck'][row]}' is twice in platoon '{named['platoon'][row]}'. Give each platoon an id of "
            "its own, and each truck one row in it.",
            *_ways_to_tell_apart(named),
        )
    platoons = together.groupby("platoon")
    size = platoons["truck"].transform("size")
    refuse(table, size > MAX_PLATOON, f"a platoon has at most {MAX_PLATOON:,} trucks. Check its id.")
    if (size > max_platoon).any():
        table.doubt(
            f"a platoon has over {max_platoon} trucks, in {table.numbers_of(flag_rows(table, size > max_platoon))}. "
            "One id may stand for several platoons, or for none.",
            Choice("If they drove together", {"route.max_platoon": int(size.max())}),
        )
    warn(table, (size == 1) & (together["role"] != "solo"), "a platoon has only one truck, which saves nothing.")
    problem = "a platoon's trucks have different distances. Each is taken to be in it for all of its own."
    warn(table, platoons["distance_km"].transform("nunique") > 1, problem)
    if (trucks["carrier"] != "").any():
        warn(table, together["carrier"] == "", "the carrier is missing, so these trucks are in no carrier's bill.")


def _ways_to_tell_apart(trucks: pd.DataFrame) -> list[Choice]:
    """Return the settings under which a truck that is twice in a platoon would be there once."""
    if trucks.drop(columns="row").duplicated().any():
        return [setting("To count a repeated row once", repeated_rows="drop")]
    return [setting("If different trucks share an id", {"truck": ""})]
