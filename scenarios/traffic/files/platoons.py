"""A file of platoons that really drove: a row for each truck, with its platoon and perhaps its role."""

import re

import numpy as np
import pandas as pd

from ...clock import Flags, Floats, Texts
from ...errors import ScenarioError
from ...limits import MAX_PLATOON, check_trucks
from ...reading import Reading, setting
from ...settings.schema import Scenario
from ...tables.table import Table
from ...tables.vocabulary import MILE_WORDS, NO_VALUE, NO_WORDS, YES_WORDS, flag, has_word, plain
from .attributes import offer_columns, point_out_unread_columns, read_attributes

_ROLES = {
    **dict.fromkeys(("leader", "lead", "leads", "leading", "l", "head", "front", "fuhrung", "fuhrend"), "leader"),
    **dict.fromkeys(("follower", "follow", "follows", "following", "f", "middle", "tail", "rear", "folge"), "follower"),
    **dict.fromkeys(("solo", "alone"), "solo"),
}
_NO_PLATOON = NO_VALUE | {"solo", "alone", "no", "-1"}
_HINTS = {
    "role": ("lead", "leader", "leads", "order", "rank", "pos", "position", "sequence"),
    "carrier": ("carrier", "owner", "fleet", "haulier", "operator", "company", "firma"),
}


def read_platoons(scenario: Scenario) -> tuple[pd.DataFrame, Reading]:
    """The trucks of `arrivals.file` in its order, each with its role and what it saves as a follower.

    Money depends on every truck of a platoon, so what does not fit together is refused, even with skip_bad_rows.
    """
    table = Table(scenario.arrivals)
    check_trucks(int(table.kept.sum()), table.name, "Split the file.")
    codes, texts = table.require("platoon").distinct
    platoon = np.array(["" if text.casefold() in _NO_PLATOON else text for text in texts], object)[codes]
    named = _named_roles(table)
    known = read_attributes(table, with_destination=False, draws=False)
    _point_out_unread(table, known)
    distance_km, per_km = _distances(table, known, scenario), _savings(table, known, scenario)
    blank = np.full(len(platoon), "", object)
    kinds = known.get("type", np.full(len(platoon), np.nan))
    trucks = pd.DataFrame(
        {
            "truck": known.get("truck", blank),
            "type": np.where(kinds == 1, "ET", np.where(kinds == 0, "FPT", blank)),
            "carrier": known.get("carrier", blank),
            "platoon": platoon,
            "role": named,
            "distance_km": distance_km,
            "saving_eur": per_km * distance_km,
        }
    )[table.kept]
    _check_platoons(table, trucks, scenario)
    trucks["role"] = _roles(table, trucks)
    unnamed = pd.Series([f"row {number}" for number in table.row_numbers[table.kept]], trucks.index, object)
    trucks["truck"] = trucks["truck"].where(trucks["truck"] != "", unnamed)
    return trucks.reset_index(drop=True), table.close()


def _point_out_unread(table: Table, known: dict[str, np.ndarray]) -> None:
    """Money depends on who led, on whose truck it was, and on the distance in the platoon rather than the trip's."""
    unused = table.unused()
    likely = {role: [c for c in unused if has_word(c.name, words)] for role, words in _HINTS.items()}
    likely["role"] += [c for c in unused if {"leader", "follower"} <= {_ROLES.get(plain(text)) for text in c.sample}]
    for role, columns in likely.items():
        if not table.column_for(role):
            offer_columns(table, role, list(dict.fromkeys(columns)))
    lengths = [c for c in unused if has_word(c.name, ("km", "distance", *MILE_WORDS)) and c.content == "number"]
    if in_platoon := [column for column in lengths if re.search("platoon|convoy|konvoi", plain(column.name))]:
        offer_columns(table, "distance_km", in_platoon)
    point_out_unread_columns(table, known, ("type",) if in_platoon else ("distance_km", "type"))


def _named_roles(table: Table) -> Texts:
    """A column `leader` says yes or no. In any other, a number is the place in the platoon, from 1."""
    if not (column := table.find("role")):
        return np.full(len(table.kept), "", object)
    words = _ROLES | {str(place): "follower" for place in range(2, MAX_PLATOON + 1)} | {"1": "leader"}
    if "lead" in plain(column.name):
        words = _ROLES | dict.fromkeys((*YES_WORDS, "x"), "leader") | dict.fromkeys(NO_WORDS, "not leader")
    codes, texts = column.distinct
    roles = np.array(["" if text.casefold() in NO_VALUE else words.get(flag(text), "?") for text in texts], object)
    unnamed = setting("To let the lowest savers lead", {"role": ""})
    table.reject(roles[codes] == "?", column, "is not a role", "Write leader or follower, or the place from 1", unnamed)
    return roles[codes]


def _distances(table: Table, known: dict[str, np.ndarray], scenario: Scenario) -> Floats:
    usual_km = scenario.route.distance_km
    given = known.get("distance_km", np.full(len(table.kept), np.nan))
    if "distance_km" not in known:
        table.reading.notes.append(f"The file gives no distances, so all drove {usual_km:g} km (route.distance_km).")
    elif (empty := np.isnan(given) & table.kept).any():
        table.reading.warnings.append(
            f"{table.name} has no distance in {table.numbers_of(empty)}: they drove route.distance_km."
        )
    return np.where(np.isnan(given), usual_km, given)


def _savings(table: Table, known: dict[str, np.ndarray], scenario: Scenario) -> Floats:
    """In euros a kilometre: a truck's own, or else that of its type."""
    if "type" not in known and "saving" not in known:
        raise table.lacks("type")
    own, kinds = (known.get(role, np.full(len(table.kept), np.nan)) for role in ("saving", "type"))
    _refuse(table, np.isnan(own) & np.isnan(kinds), "the type is missing, and nothing is drawn. Write ET or FPT.")
    return np.where(np.isnan(own), np.where(kinds == 1, *scenario.savings_per_km), own)


def _check_platoons(table: Table, trucks: pd.DataFrame, scenario: Scenario) -> None:
    together = trucks[trucks["platoon"] != ""]
    named = together[together["truck"] != ""]
    for truck, platoon in named[named.duplicated(["truck", "platoon"])][["truck", "platoon"]].to_numpy()[:1]:
        problem = f"truck '{truck}' is twice in platoon '{platoon}'. Give each platoon an id of its own."
        _refuse(table, _rows(table, (named["truck"] == truck) & (named["platoon"] == platoon)), problem)
    platoons = together.groupby("platoon")
    size, most = platoons["truck"].transform("size"), scenario.route.max_platoon
    _refuse(table, _rows(table, size > MAX_PLATOON), f"a platoon has at most {MAX_PLATOON:,} trucks. Check its id.")
    odd = {
        "a platoon has only one truck, which saves nothing": size == 1,
        f"a platoon has over {most} trucks (route.max_platoon). Is one id used for several?": size > most,
        "a platoon's trucks have different distances. Each is taken to be in it for all of its own": (
            platoons["distance_km"].transform("nunique") > 1
        ),
    }
    for column in (table.candidates("date") or [c for c in table.columns if c.content.startswith("date")])[:1]:
        days = pd.Series([text.replace("T", " ").partition(" ")[0] for text in column.texts])[together.index]
        odd[f"a platoon has several values under '{column.name}'. Is one id used for several?"] = (
            days.groupby(together["platoon"]).transform("nunique") > 1
        )
    for problem, among in odd.items():
        if among.any():
            rows = table.numbers_of(_rows(table, among))
            table.reading.warnings.append(f"{table.name}, {rows}: {problem}{'.' * (problem[-1] != '?')}")


def _roles(table: Table, trucks: pd.DataFrame) -> Texts:
    """The named leader leads. Without one, it is the first lowest saver that is not said to follow."""
    named, platoon = trucks["role"], trucks["platoon"]
    alone = (platoon == "") | ~platoon.duplicated(keep=False)
    _refuse(table, _rows(table, alone & (named == "follower")), "a follower is alone. Check its platoon.")
    _refuse(table, _rows(table, ~alone & (named == "solo")), "a truck that drove solo is in a platoon. Correct one.")
    leaders = platoon[~alone & (named == "leader")]
    for twice in leaders[leaders.duplicated()][:1]:
        _refuse(table, _rows(table, leaders == twice), f"platoon '{twice}' has more than one leader. Keep one.")
    able = trucks[~alone & named.isin(["leader", ""])].assign(unnamed=named == "")
    leads = able.sort_values(["unnamed", "saving_eur"], kind="stable").drop_duplicates("platoon")
    for without in platoon[~alone & ~platoon.isin(leads["platoon"])][:1]:
        _refuse(table, _rows(table, platoon == without), f"platoon '{without}' has no leader. Name one.")
    return np.where(alone, "solo", np.where(trucks.index.isin(leads.index), "leader", "follower")).astype(object)


def _rows(table: Table, among: pd.Series) -> Flags:
    """From some of the trucks to all of the file's rows."""
    return np.isin(np.arange(len(table.kept)), among.index[among])


def _refuse(table: Table, rows: Flags, problem: str) -> None:
    if (rows := rows & table.kept).any():
        raise ScenarioError(f"{table.name}, {table.numbers_of(rows)}: {problem}")
