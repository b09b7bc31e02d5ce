"""Who drove together: the platoons' ids, rows that never drove, and what is there twice."""

import re

import pandas as pd

from ....limits import MAX_PLATOON
from ....reading import Choice, listed, setting
from ....tables.names import read_names
from ....tables.table import Column, Table
from ....tables.vocabulary import NO_VALUE, WORDS, has_word, name_key
from .rows import flag_rows, refuse, warn
from .starts import Starts

_NO_PLATOON = {*NO_VALUE, "-1", "−1", *WORDS["no_platoon"]}
_MAY_BE_NO_PLATOON = re.compile(r"\D{0,8}0+|-\d+|[\W_]+")
_DITTO = ('"', "''", "〃", "„", "ditto", "dito", "same", "asabove")
_FASTEST_KM_A_MIN = 2


def read_ids(table: Table, column: Column, roles: pd.Series) -> pd.Series:
    """Return each row's platoon in one spelling, and "" for a truck that drove alone. `roles` are as the file says."""
    said = table.settings.solo_ids
    solo = _NO_PLATOON | set(map(name_key, said or ()))
    named = column.respelled(lambda text: "" if name_key(text) in solo else text)
    ids = pd.Series(read_names(table, named, "platoon"), dtype=object)
    kept = ids[table.kept]
    ditto = [name for name in kept.unique() if name_key(name) in _DITTO]
    refuse(table, "ditto", kept.isin(ditto), "the platoon's id is a ditto mark. Write the id in every row.")
    if "" not in (said or ()):
        _refuse_ids_written_once(table, ids, column, roles)
    if said is None:
        _doubt_placeholders(table, kept, roles[table.kept])
    return ids


def _refuse_ids_written_once(table: Table, ids: pd.Series, column: Column, roles: pd.Series) -> None:
    """Refuse an id that stands in one row, beside rows that have none, as merged cells are saved."""
    empty = pd.Series(column.blank & table.kept) & (roles != "solo")
    once = (ids != "") & ~ids.duplicated(keep=False) & (roles != "solo") & table.kept
    refuse(
        table,
        "id-written-once",
        once & (empty.shift(1, fill_value=False) | empty.shift(-1, fill_value=False)),
        "a platoon's id is written only once, and the row beside it has none. Write the id in each of its rows.",
        setting("If trucks without an id drove alone", solo_ids=[*(table.settings.solo_ids or ()), ""]),
    )


def _doubt_placeholders(table: Table, ids: pd.Series, roles: pd.Series) -> None:
    """Doubt ids that may mean no platoon, such as 0 or a word among numbers, unless roles show a platoon."""
    names = [name for name in ids.unique().tolist() if name]
    words = {name for name in names if not re.search(r"\d", name)}
    if 2 * len(words) > len(names):
        words = {name for name in words if has_word(name, WORDS["denial"])}
    keys = {name: name_key(name) for name in names}
    odd = words | {name for name, key in keys.items() if _MAY_BE_NO_PLATOON.fullmatch(key)}
    # Among nearly as many platoons, 99 or 999 is a number like any other.
    odd |= {name for name, key in keys.items() if re.fullmatch("9{2,18}", key) and len(names) < 0.9 * int(key)}
    followed = set(ids[roles.isin(["follower", "middle", "tail"])])
    if doubted := sorted((odd - followed) & set(ids[ids.duplicated()])):
        table.doubt(
            "may-be-solo",
            f"the trucks with the id {listed(list(map(repr, doubted)))} were billed as a platoon. It may mean none.",
            setting("If they drove alone", solo_ids=doubted),
            setting("If they drove together", solo_ids=[]),
        )


def doubt_repeats(table: Table, trucks: pd.DataFrame, starts: Starts) -> None:
    """Doubt rows that are there twice, and a truck that is in two platoons at once. They may be left out of `table`."""
    together = trucks[trucks["platoon"] != ""]
    together = together.assign(truck=together["truck_key"])
    named, unnamed = together[together["truck"] != ""], together[together["truck"] == ""]
    copies = named.drop(columns="row").duplicated()
    table.doubt_repeats(flag_rows(table, copies) | flag_rows(table, _find_unnamed_copies(table, unnamed)))

    named = named.drop_duplicates(["truck", "platoon"])
    if "time" in starts.columns:
        named = named.sort_values("start_min", kind="stable")
        before = named.groupby("truck")[["start_min", "distance_km", "leg"]].shift()
        least_min = before["distance_km"].fillna(0) / _FASTEST_KM_A_MIN
        least_min[named["leg"] != before["leg"]] = -1  # The file itself says that it is the next leg.
        at_once = flag_rows(table, named["start_min"] - before["start_min"] <= least_min)
    elif starts.columns or table.candidates("time"):
        but_the_id = [column for column in table.columns if table.roles.get(column) != "platoon"]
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
    pairs = named[["truck_key", "platoon"]]
    for row in pairs.index[pairs.duplicated()][:1]:
        refuse(
            table,
            "truck-twice",
            (pairs == pairs.loc[row]).all(axis=1),
            f"truck '{named['truck'][row]}' is twice in platoon '{named['platoon'][row]}'. Give each platoon an id of "
            "its own, and each truck one row in it.",
            *_ways_to_tell_apart(named),
        )
    platoons = together.groupby("platoon")
    size = platoons["truck"].transform("size")
    refuse(table, "large-platoon", size > MAX_PLATOON, f"a platoon has at most {MAX_PLATOON:,} trucks. Check its id.")
    if (size > max_platoon).any():
        table.doubt(
            "large-platoon",
            f"a platoon has over {max_platoon} trucks, in {table.numbers_of(flag_rows(table, size > max_platoon))}. "
            "One id may stand for several platoons, or for none.",
            Choice("If they drove together", {"route.max_platoon": int(size.max())}),
        )
    warn(
        table,
        "lone-truck",
        (size == 1) & (together["role"] != "solo"),
        "a platoon has only one truck, which saves nothing.",
    )
    problem = "a platoon's trucks have different distances. Each is taken to be in it from the start, for its own."
    warn(table, "distances", platoons["distance_km"].transform("nunique") > 1, problem)
    if (trucks["carrier"] != "").any():
        warn(
            table,
            "empty-cells",
            together["carrier"] == "",
            "the carrier is missing, so these trucks are in no carrier's bill.",
        )


def _ways_to_tell_apart(trucks: pd.DataFrame) -> list[Choice]:
    """Return the settings under which a truck that is twice in a platoon would be there once."""
    if trucks.drop(columns=["row", "truck"]).duplicated().any():
        return [setting("To count a repeated row once", repeated_rows="drop")]
    return [setting("If different trucks share an id", {"truck": ""})]
