"""From the file's columns to a table of trucks, with what each saves and what its waiting cost."""

from operator import attrgetter

import numpy as np
import pandas as pd

from ....limits import check_trucks
from ....reading import Reading, setting
from ....settings.schema import Scenario
from ....tables.account import accounting, close
from ....tables.opening import open_table
from ....tables.parsing import read_fields
from ....tables.table import Table
from ....tables.vocabulary import WORDS, name_key, strip_marks
from ..attributes import read_attributes
from ..visits import doubt_other_events
from .legs import split_legs
from .members import check_members, doubt_repeats, read_ids
from .places import assign_places, doubt_other_shares, read_places
from .rows import flag_rows, refuse, warn
from .starts import read_starts, split_reused_ids

_LEAST_EUR_PER_KM = 0.002
"""A thirtieth of a diesel's saving. A trip's saving below this is probably that of a kilometre."""
_DECLARED = ["declared_saving_eur", "declared_waiting_cost", "wait_min"]
"""What a truck declared, and the minutes that make its declared cost of an hour an amount."""


def read_platoons(scenario: Scenario, agreed: Scenario | None = None) -> tuple[pd.DataFrame, Reading]:
    """Return the trucks of `arrivals.file` in its order, and the account of how it was read.

    Each has `truck`, `type`, `carrier`, `platoon`, `role`, `distance_km`, `saving_eur`, `place` and `row`; and, where
    the file gives them, `waiting_cost_eur`, `trip` and `time` or `time_min`. `saving_from` says whether the
    saving is the row's own "amount", by its own "rate" or by its "type". Money depends on every truck of a platoon,
    so what does not fit together is refused, even with skip_bad_rows.

    Where the file has what trucks declared, each also has `declared_saving_eur`, `declared_waiting_cost` and
    `wait_min`; where it has transfers of its own, `stated_transfer_eur`. A setting that the file overrules is pointed
    out, unless it is among the terms that were `agreed`.
    """
    with accounting(open_table("platoons", scenario.arrivals, currency=scenario.report.currency)) as table:
        trucks = _read_trucks(table, scenario)
        for key, reason in _list_overruled(table, trucks).items():
            if attrgetter(key)(scenario) != attrgetter(key)(agreed or Scenario()):
                table.reading.warn("no-effect", f"{key} has no effect, since {reason}.")
        return trucks, close(table)


def _read_trucks(table: Table, scenario: Scenario) -> pd.DataFrame:
    check_trucks(int(table.kept.sum()), table.name, "Split the file.")
    ids = table.require("platoon")
    cells = _read_cells(table, scenario) | read_places(table, ids)
    starts = read_starts(table, ids.each(name_key, object) + " " + cells["leg"])
    doubt_other_events(table)

    trucks = pd.DataFrame(cells | starts.cells)
    # A platoon's sum may stand under its id, in place of a truck.
    table.leave_out(flag_rows(table, trucks["truck_key"].isin(WORDS["total"]) & (trucks["carrier"] == "")), "of totals")
    trucks["platoon"] = read_ids(table, ids, trucks["role"])
    trucks = split_legs(table, trucks[table.kept])
    trucks = split_reused_ids(table, trucks, starts)
    doubt_repeats(table, trucks, starts)
    trucks = trucks[table.kept[trucks.index]].copy()
    check_members(table, trucks, scenario.route.max_platoon)
    trucks["distance_km"] = _fill_distances(table, trucks, scenario)
    given = [trucks["saving_eur"].notna(), trucks["saving_per_km"].notna()]
    trucks["saving_from"] = np.select([*given, trucks["type"] != ""], ["amount", "rate", "type"], "")
    trucks["saving_eur"] = _fill_savings(table, trucks, scenario)
    trucks = assign_places(table, trucks, scenario.places.tail)
    doubt_other_shares(table, trucks, scenario)

    columns = ["truck", "type", "carrier", "platoon", "role", "distance_km", "saving_eur", "place"]
    if table.column_for("waiting_cost_eur") or table.column_for("wait_min"):
        columns.append("waiting_cost_eur")
    if table.column_for("declared_saving_eur") or table.column_for("declared_waiting_cost"):
        trucks["declared_saving_eur"] = _fill_declared(table, trucks)
        columns += _DECLARED
    if table.column_for("trip") or table.column_for("leg"):
        trucks["trip"] = _number_trips(trucks, has_legs=bool(table.column_for("leg")))
        columns.append("trip")
    for column in table.candidates("transfer_eur")[:1]:
        trucks["stated_transfer_eur"] = pd.to_numeric(pd.Series(column.texts), errors="coerce")
        columns.append("stated_transfer_eur")
    columns += [name for name in ("time", "time_min") if name in trucks]
    trucks["truck"] = trucks["truck"].where(trucks["truck"] != "", "row " + trucks["row"].astype(str))
    return trucks[[*columns, "row", "saving_from"]].reset_index(drop=True)


def _read_cells(table: Table, scenario: Scenario) -> dict[str, np.ndarray]:
    """Return what each row says of its truck. An empty cell, and each of a column that is absent, is "" or NaN."""
    known = read_fields(table, ["saving_eur", "waiting_cost_eur", "trip", "leg", *_DECLARED])
    known |= read_attributes(table, with_destination=False)
    if known.keys().isdisjoint(["type", "saving", "saving_eur"]):
        raise table.lacks("type")
    blank, missing = np.full(len(table.kept), "", object), np.full(len(table.kept), np.nan)
    waiting_eur = known.get("waiting_cost_eur", missing)
    if "wait_min" in known:
        waiting_eur = np.where(np.isnan(waiting_eur), known["wait_min"] * scenario.fleet.waiting_cost / 60, waiting_eur)
    electric = known.get("type", missing)
    return {
        "row": table.row_numbers,
        "saving_eur": known.get("saving_eur", missing),
        "waiting_cost_eur": waiting_eur,
        "trip": known.get("trip", blank),
        "leg": known.get("leg", blank),
        "truck": known.get("truck", blank),
        "truck_key": np.array([strip_marks(name_key(name)) for name in known.get("truck", blank)], object),
        "type": np.select([electric == 1, electric == 0], ["ET", "FPT"], "").astype(object),
        "carrier": known.get("carrier", blank),
        "distance_km": known.get("distance_km", missing),
        "saving_per_km": known.get("saving", missing),
        **{name: known.get(name, missing) for name in _DECLARED},
    }


def _fill_distances(table: Table, trucks: pd.DataFrame, scenario: Scenario) -> pd.Series:
    """Return the file's distances or, if it has none and a saving needs them, route.distance_km for all."""
    given, needed = trucks["distance_km"], trucks["saving_eur"].isna()
    if needed.any() and not _has_distances(table):
        usual_km = scenario.route.distance_km
        table.note("usual-distance", f"The file gives no distances, so all drove {usual_km:g} km (route.distance_km).")
        return given.fillna(usual_km)
    problem = "the distance is missing. Write how far the truck drove in its platoon."
    refuse(table, "no-distance", needed & given.isna() & (trucks["platoon"] != ""), problem)
    longest_km = given[trucks["platoon"] != ""].groupby(trucks["platoon"]).transform("max").reindex(trucks.index)
    warn(
        table,
        "empty-cells",
        given.isna() & longest_km.notna(),
        "the distance is missing, so it is the platoon's longest.",
    )
    return given.fillna(longest_km)


def _has_distances(table: Table) -> bool:
    may_have = table.holding("distance_km") and not table.is_settled("distance_km")
    return bool(table.column_for("distance_km") or may_have)


def _fill_savings(table: Table, trucks: pd.DataFrame, scenario: Scenario) -> pd.Series:
    """Return what each saves in the middle: its own amount, or else by its own rate, or else by that of its type."""
    own_eur, own_rate = trucks["saving_eur"], trucks["saving_per_km"]
    by_type = own_eur.isna() & own_rate.isna()
    by_type &= (trucks["type"] != "") | (trucks["role"] != "solo")
    refuse(
        table,
        "no-type",
        by_type & (trucks["type"] == ""),
        "the type is missing, and nothing is drawn. Write ET or FPT.",
    )
    problem = "saving_eur is 0. Write what the truck would save in the middle of its platoon, even if it led."
    refuse(table, "no-saving", (own_eur == 0) & (trucks["platoon"] != ""), problem)
    _doubt_small_savings(table, own_eur / trucks["distance_km"].fillna(scenario.route.distance_km))

    et_rate, fpt_rate = scenario.savings_per_km
    if by_type.any() and scenario.report.currency != "EUR" and scenario.savings_per_km == Scenario().savings_per_km:
        table.reading.warn(
            "currency",
            f"The default savings are prices in EUR, and were not converted to {scenario.report.currency}. Set "
            "fleet.fpt_saving and fleet.et_saving.",
        )
    rate = own_rate.fillna(trucks["type"].map({"ET": et_rate, "FPT": fpt_rate}))
    return own_eur.fillna(rate * trucks["distance_km"] * scenario.route.coupled_share)


def _doubt_small_savings(table: Table, eur_per_km: pd.Series) -> None:
    """Doubt savings of whole trips that are as small as those of a kilometre, where only a header's unit says so."""
    column = table.column_for("saving_eur")
    if column and column.name != "saving_eur" and 2 * (eur_per_km < _LEAST_EUR_PER_KM).sum() > len(eur_per_km):
        table.doubt_unless_settled(
            "saving_eur",
            "small-savings",
            f"'{column.name}' was read as the saving of a whole trip, but is as small as that of a kilometre.",
            setting("If it is for a kilometre", {"saving": column.name, "saving_eur": ""}),
            setting("If it is for the trip", {"saving_eur": column.name}),
        )


def _fill_declared(table: Table, trucks: pd.DataFrame) -> pd.Series:
    """Return the saving that each truck declared, which is its own unless the file gives another."""
    together = trucks["role"] != "solo"
    problem = "declared_saving_eur is 0. Write what the truck declared for the middle of a platoon, or nothing."
    refuse(table, "no-saving", together & (trucks["declared_saving_eur"] == 0), problem)
    untimed = trucks["declared_waiting_cost"].notna() & trucks["wait_min"].isna()
    refuse(table, "no-wait", together & untimed, "declared_waiting_cost is that of an hour. Give wait_min too.")
    return trucks["declared_saving_eur"].fillna(trucks["saving_eur"])


def _list_overruled(table: Table, trucks: pd.DataFrame) -> dict[str, str]:
    """Return the keys that the file leaves without effect, each with the reason."""
    reasons = {}
    all_have_amounts = (trucks["saving_from"] == "amount").all()
    if not table.column_for("wait_min"):
        reasons["fleet.waiting_cost"] = "the file has no wait_min"
    if all_have_amounts or _has_distances(table):
        reasons["route.distance_km"] = "the file gives the distances or the savings"
    if not (trucks["saving_from"] == "type").any():
        reasons |= dict.fromkeys(["fleet.fpt_saving", "fleet.et_saving", "energy"], "the file gives the savings")
    if all_have_amounts:
        reasons["route.coupled_share"] = "saving_eur already allows for it"
    return reasons


def _number_trips(trucks: pd.DataFrame, has_legs: bool) -> pd.Series:
    """Return a number for each trip, from 1. A leg or a platoon that comes again belongs to another trip."""
    trip = [trucks["carrier"], trucks["truck"], trucks["trip"]]
    stretch = trucks["leg"]
    if not has_legs:
        stretch = trucks["platoon"].where(trucks["platoon"] != "", trucks["row"])
    again = trucks.groupby([*trip, stretch], sort=False).cumcount()
    unknown = trucks["row"].where((trucks["trip"] == "") & (trucks["leg"] == ""), 0)
    return trucks.groupby([*trip, again, unknown], sort=False).ngroup() + 1
