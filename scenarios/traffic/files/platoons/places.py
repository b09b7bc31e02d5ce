"""Who drove where in a platoon, from roles and numbered places."""

import re

import numpy as np
import pandas as pd

from ....limits import MAX_PLATOON
from ....reading import Choice, counted, setting
from ....settings.schema import Scenario
from ....tables.fields import Sign
from ....tables.numbers import read_numbers
from ....tables.parsing import parse
from ....tables.table import Column, Table
from ....tables.vocabulary import NO_VALUE, WORDS, flag, plain
from .rows import flag_rows, refuse, warn

_ROLES = {word: role for role in ("leader", "follower", "middle", "tail", "solo") for word in WORDS[role]}
FOLLOWS = ("follower", "middle", "tail")
_PLACES = {str(place): place for place in range(1, MAX_PLATOON + 1)}
_ROUNDING_EUR = 0.011


def read_places(table: Table, ids: Column) -> dict[str, np.ndarray]:
    """Return each row's `role` and `place` as the file says them, with "" and NaN where it does not."""
    roles, places = np.full(len(table.kept), "", object), np.full(len(table.kept), np.nan)
    if column := table.find("role"):
        roles, places = _read_roles(table, _counted_from_one(table, column, ids))
    if column := table.find("place"):
        numbers = read_numbers(table, _counted_from_one(table, column, ids), least=-1e9)
        no_place = ~np.isnan(numbers) & ~np.isin(numbers, list(_PLACES.values()))
        unread = setting("If it holds something else", {"place": ""})
        table.reject(no_place & (roles != "solo"), column, "is not a place", "Count from 1 for the leader", unread)
        numbers[no_place] = np.nan
        named = np.select([numbers == 1, numbers > 1], ["leader", "follower"], "")
        follows = np.isin(roles, [*FOLLOWS, "not leader"])
        differs = (follows & (numbers == 1)) | ((roles == "leader") & (numbers > 1)) | (abs(places - numbers) > 0)
        refuse(
            table,
            "role-and-place",
            pd.Series(differs & table.kept),
            "the role and the place disagree. Correct one.",
            unread,
        )
        roles, places = np.where(roles == "", named, roles), np.where(np.isnan(numbers), places, numbers)
    return {"role": roles, "place": places}


def _counted_from_one(table: Table, column: Column, ids: Column) -> Column:
    """Return the column with each place raised by one, if a platoon has both the places 0 and 1."""
    places = column.each(lambda text: re.sub(r"\.0*$", "", text), object)
    with_0, with_1, with_2 = (set(ids.texts[(places == place) & table.kept & ~ids.blank]) for place in "012")
    may_be_flags = not with_2 and table.sign(column, "place") < Sign.ALIKE
    if not with_0 & with_1 or may_be_flags:
        return column
    table.note("places-from-0", f"The places in '{column.name}' count from 0, which is the leader's.")
    return column.respelled(lambda text: re.sub(r"^\d{1,4}(?=(\.0*)?$)", lambda n: str(int(n[0]) + 1), text))


def _read_roles(table: Table, column: Column) -> tuple[np.ndarray, np.ndarray]:
    """Return the roles and places in a column. Under `leader` it says yes or no; under any other, 1 is a place."""
    words, numbers = _ROLES | dict.fromkeys(_PLACES, "follower") | {"1": "leader"}, _PLACES
    if "lead" in plain(column.name):
        words = _ROLES | dict.fromkeys((*WORDS["yes"], "x"), "leader") | dict.fromkeys(WORDS["no"], "not leader")
        numbers = {}
    codes, texts = column.distinct
    keys = [text if text.startswith("-") or "." in text.rstrip("0.") else flag(text) for text in texts]
    roles = np.array([words.get(key, "?") for key in keys], object)
    roles[[text.casefold() in NO_VALUE for text in texts]] = ""
    unread = ["role", "place"] if plain(column.name) == "position" else ["role"]
    unnamed = setting("To let the lowest savers lead", dict.fromkeys(unread, ""))
    table.reject(roles[codes] == "?", column, "is not a role", "Write leader or follower, or the place from 1", unnamed)
    return roles[codes], np.array([numbers.get(key, np.nan) for key in keys])[codes]


def assign_places(table: Table, trucks: pd.DataFrame, tail_share: float) -> pd.DataFrame:
    """Give each truck its `place` from 1, which is empty if it drove alone, and the `role` that goes with that.

    Where the file does not say, the lowest saver a kilometre led and the lowest-saving follower was last.
    """
    said, platoon = trucks["role"], trucks["platoon"]
    alone = (platoon == "") | ~platoon.duplicated(keep=False)
    refuse(table, "lone-follower", alone & said.isin(FOLLOWS), "a follower is alone. Check its platoon.")
    refuse(table, "solo-in-platoon", ~alone & (said == "solo"), "a truck that drove solo is in a platoon. Correct one.")
    together = trucks[~alone]
    together = together.assign(rate=_rank_rates(together))
    leads = _find_leaders(table, together)
    followers = together[~leads]
    is_last = _find_tails(table, followers, matters=tail_share < 1)
    order = followers.assign(is_last=is_last).sort_values(["is_last", "place", "rate"], kind="stable")
    _doubt_next_leaders(table, together[leads], order)
    place = (order.groupby("platoon").cumcount() + 2).reindex(together.index, fill_value=1).reindex(trucks.index)
    role = np.select([place == 1, place > 1], ["leader", "follower"], "solo").astype(object)
    return trucks.assign(role=role, place=place.astype("Int64"))


def _rank_rates(trucks: pd.DataFrame) -> pd.Series:
    """Rank the trucks by what they save a kilometre. Rates that differ only by rounding are equal."""
    rates = trucks["saving_eur"] / trucks["distance_km"].fillna(1)
    return rates.map("{:.12g}".format).astype(float).rank(method="dense")


def _doubt_next_leaders(table: Table, leaders: pd.DataFrame, followers: pd.DataFrame) -> None:
    """Doubt a guess at who took the lead, where followers without a place drove further than their leader."""
    led_km = followers["platoon"].map(leaders.set_index("platoon")["distance_km"])
    went_on = followers[followers["place"].isna() & (followers["role"] != "tail") & (followers["distance_km"] > led_km)]
    guessed = went_on.duplicated("platoon", keep=False)
    if guessed.any():
        table.doubt_unless_settled(
            "place",
            "next-leader",
            f"the trucks in {table.numbers_of(flag_rows(table, guessed))} drove further than their leader, and nothing "
            "says which of them led then. They were put in order of saving, but with the lowest saver last. Number "
            "the places in a column 'place'.",
            setting("If that is so", {"place": ""}),
        )


def _find_leaders(table: Table, trucks: pd.DataFrame) -> pd.Series:
    """Flag each platoon's named leader or, without one, its first lowest saver that is not said to follow."""
    said, platoon = trucks["role"], trucks["platoon"]
    leaders = platoon[said == "leader"]
    for twice in leaders[leaders.duplicated()][:1]:
        refuse(table, "two-leaders", leaders == twice, f"platoon '{twice}' has more than one leader. Keep one.")
    able = trucks.assign(unnamed=said == "")[said.isin(["leader", ""])]
    leads = able.sort_values(["unnamed", "rate"], kind="stable").drop_duplicates("platoon")
    for without in platoon[~platoon.isin(leads["platoon"])][:1]:
        refuse(table, "no-leader", platoon == without, f"platoon '{without}' has no leader. Name one.")
    if leads["unnamed"].any():
        table.note(
            "no-leader",
            f"The file names no leader for {counted(leads['unnamed'].sum(), 'platoon')}, so the lowest saver led.",
        )
    return pd.Series(trucks.index.isin(leads.index), trucks.index)


def _find_tails(table: Table, followers: pd.DataFrame, matters: bool) -> pd.Series:
    """Flag the last truck of each platoon, and doubt a guess at it if the last place saves less."""
    place, platoon = followers["place"], followers["platoon"]
    twice = place.notna() & followers.duplicated(["platoon", "place"], keep=False)
    refuse(table, "same-place", twice, "two trucks of a platoon have the same place. Correct one.")
    size, highest = place.groupby(platoon).transform("size") + 1, place.groupby(platoon).transform("max")
    warn(
        table,
        "missing-place",
        place > size,
        "a place is beyond its platoon's size. If a truck's row is missing, the amounts are wrong.",
    )
    all_numbered = place.notna().groupby(platoon).transform("all")
    said_last = (place == highest) & (all_numbered | (place >= size))
    said_last |= place.isna() & (followers["role"] == "tail")
    said_middle = place.notna() | (followers["role"] == "middle")
    unlikeliness = pd.Series(np.select([said_last, said_middle], [0, 2], 1), followers.index)
    able = followers[unlikeliness == unlikeliness.groupby(platoon).transform("min")]
    guessed = able.duplicated("platoon", keep=False)
    if matters and guessed.any():
        table.doubt_unless_settled(
            "place",
            "guessed-tail",
            f"nothing says who drove last in {table.numbers_of(flag_rows(table, guessed))}, so the lowest-saving "
            "follower did. That place saves less (places.tail). Give the places from 1 in a column 'place'.",
            setting("If that is so", {"place": ""}),
        )
    tails = able.sort_values("rate", kind="stable").drop_duplicates("platoon")
    return pd.Series(followers.index.isin(tails.index), followers.index)


def doubt_other_shares(table: Table, trucks: pd.DataFrame, scenario: Scenario) -> None:
    """Doubt a column `saved_eur` that the scenario's `places` do not give, as when a run's are not set again."""
    ignored = [] if isinstance(table.keys.ignore, bool) else list(table.keys.ignore)
    columns = table.candidates("saved_eur")
    if not columns or plain(columns[0].name) in map(plain, ignored):
        return
    trucks = trucks[trucks["role"] != "solo"]
    stated = pd.Series(parse(table, columns[0], "saved_eur"))[trucks.index]
    last = (trucks["place"] == trucks.groupby("platoon")["place"].transform("max")).astype(bool)
    leads = trucks["role"] == "leader"
    # Only a truck that is among the first to drop out holds one place all the way.
    moves = trucks["distance_km"] > trucks.groupby("platoon")["distance_km"].transform("min")
    trucks, stated, last, leads = trucks[~moves], stated[~moves], last[~moves], leads[~moves]

    def misfits(leader: float, tail: float) -> pd.Series:
        return abs(np.select([leads, last], [leader, tail], 1.0) * trucks["saving_eur"] - stated) > _ROUNDING_EUR

    differs = misfits(scenario.places.leader, scenario.places.tail)
    if not differs.any():
        return
    choices = [setting(f"To go by the settings, and not by '{columns[0].name}'", ignore=[*ignored, columns[0].name])]
    leader, tail = (round(float((stated / trucks["saving_eur"])[rows].mean()), 9) for rows in (leads, last))
    if 0 <= leader <= tail <= 1 and not misfits(leader, tail).any():
        choices.insert(0, Choice("To go by the file", {"places.leader": leader, "places.tail": tail}))
    table.doubt(
        "other-shares",
        f"'{columns[0].name}' is not what the trucks save with places.leader = {scenario.places.leader:g} and "
        f"places.tail = {scenario.places.tail:g}, in {table.numbers_of(flag_rows(table, differs))}.",
        *choices,
    )
