"""The columns of a run's tables, derived from its ledger. docs/reference.md explains each."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from platoonhub.scenarios.traffic.draw import Traffic

from ..departures import NONE
from .book import Columns
from .ledger import Ledger
from .legs import read_legs
from .tally import list_negotiations

_OF_EVERY_TRUCK = """truck type destination arrival_min departure_min negotiation platoon role saving_eur offered_eur
    shapley_eur payoff_eur waiting_cost_eur net_eur defected distance_km core_min_eur core_max_eur wait_min litres_saved
    kwh_saved co2_saved_kg"""


class Tables(NamedTuple):
    """A run's columns.

    Attributes:
        trucks: A row for each leg, in the order of arrival.
        trips: A row for each truck. At one hub, those are the legs.
        walk_outs: None unless trucks made agreements.
        legs: The rows of `trucks`, also with the columns that this run does not show.
        groups: Every released group, those of one truck too.
    """

    trucks: Columns
    platoons: Columns
    negotiations: Columns
    defections: Columns
    trips: Columns
    walk_outs: Columns | None
    legs: Columns
    groups: Columns


def tabulate(ledger: Ledger) -> Tables:
    """Return the tables of all that has departed."""
    groups = ledger.groups.read()
    legs = read_legs(ledger, groups)
    order = np.argsort(legs["number"], kind="stable")
    legs |= _tabulate_lies(ledger, legs)
    for name in _list_unused(ledger.traffic, legs):
        del legs[name]
    for name in legs:
        legs[name] = legs[name][order]
    trucks = _tabulate_trucks(ledger, legs, groups)
    return Tables(
        trucks=trucks,
        platoons=_tabulate_platoons(ledger, legs, groups),
        negotiations=_tabulate_negotiations(ledger.traffic, legs, groups),
        defections=_tabulate_defections(ledger),
        trips=_tabulate_trips(ledger.traffic, trucks) if ledger.traffic.network else trucks,
        walk_outs=_tabulate_walk_outs(ledger, legs),
        legs=legs,
        groups=groups,
    )


def list_terms(ledger: Ledger, tables: Tables) -> Columns:
    """Return, for each row of `trucks`, when and with whom it could have left, and what waiting cost it."""
    legs, entered = tables.legs, ledger.legs.read()
    limits = _pick(entered, "ready_min deadline_min waiting_cost", np.argsort(entered["number"], kind="stable"))
    pool = pd.factorize(legs["destination"])[0]
    if ledger.scenario.release.partners == "own":
        carrier = pd.factorize(legs["carrier"])[0]
        pool = np.where(legs["carrier"] == "", -1 - legs["number"], pool * len(pool) + carrier)
    return {
        "ready_min": limits["ready_min"],
        "deadline_min": limits["deadline_min"],
        "eur_per_min": limits["waiting_cost"] / 60,
        "took_part": legs["took_part"],
        "pool": pool,
    }


def _list_unused(traffic: Traffic, legs: Columns) -> list[str]:
    """Return the columns that no table of this run needs, and that a long run could not afford to copy."""
    unused = ["unique_id", "waiting_cost", "deadline_min", "saved_share"]
    if traffic.charge_min is None and not legs["charge_min"].any():
        unused += ["charge_min", "ready_min"]
    if traffic.carrier is None and not legs["carrier"].any():
        unused += ["carrier"]
    return unused


def _tabulate_trucks(ledger: Ledger, legs: Columns, groups: Columns) -> Columns:
    traffic = ledger.traffic
    table = _pick(legs, _OF_EVERY_TRUCK)
    if "charge_min" in legs:
        queue_min = legs["ready_min"] - legs["arrival_min"] - legs["charge_min"]
        table["charge_min"] = legs["charge_min"]
        table["queue_min"] = np.where(queue_min > 1e-6, queue_min, 0)
        table["ready_min"] = legs["ready_min"]
    if "carrier" in legs:
        table["carrier"] = legs["carrier"]
    if ledger.scenario.carriers.enabled or not legs["took_part"].all():
        table["took_part"] = legs["took_part"]
    table |= _label_times(traffic, arrival_time=legs["arrival_min"], departure_time=legs["departure_min"])
    table |= _pick(legs, "transfer_eur released_by")
    if traffic.network:
        table |= {"trip": legs["number"] + 1, "leg": legs["leg"]} | _name_roads(traffic, groups, legs["group"])
    table |= _pick(legs, "place saved_eur")
    if ledger.has_agreements:
        table |= ledger.walk_outs.tabulate_legs(legs)
    if "lied" in legs:
        table |= _pick(legs, "lied declared_saving_eur declared_waiting_cost")
    return table


def _tabulate_lies(ledger: Ledger, legs: Columns) -> Columns:
    """Return what the trucks of all the ledger's legs declared, or no columns if that was always the truth."""
    lies = ledger.lies.read()
    if not len(lies["row"]):
        return {}
    table = {
        "lied": np.zeros(len(legs["number"]), bool),
        "declared_saving_eur": legs["saving_eur"].copy(),
        "declared_waiting_cost": legs["waiting_cost"].copy(),
    }
    for name, column in table.items():
        column[lies["row"]] = lies.get(name, True)
    return table


def _tabulate_walk_outs(ledger: Ledger, legs: Columns) -> Columns | None:
    if not ledger.has_agreements:
        return None
    rows = ledger.walk_outs.tabulate(legs)
    return {
        **_pick(rows, "time_min truck gain_eur let_down type let_down_et let_down_fpt"),
        **_label_times(ledger.traffic, time=rows["time_min"]),
        **(_pick(rows, "hub next_hub") if ledger.traffic.network else {}),
    }


def _tabulate_platoons(ledger: Ledger, legs: Columns, groups: Columns) -> Columns:
    # Platoons are numbered as they are released, but a group that bargains for long is entered after later ones.
    platoons = ledger.platoons.read()
    by_number = np.argsort(platoons["platoon"])
    leaders = np.flatnonzero(legs["place"] == 1)
    leaders = leaders[np.argsort(legs["platoon"][leaders])]
    return {
        **_pick(legs, "platoon negotiation departure_min", leaders),
        **_count_types(legs, "platoon", legs["platoon"][leaders]),
        "leader": legs["truck"][leaders],
        **_pick(platoons, "value_eur in_core", by_number),
        "destination": groups["next_hub"][legs["group"][leaders]],
        **_label_times(ledger.traffic, departure_time=legs["departure_min"][leaders]),
        **_name_roads(ledger.traffic, groups, legs["group"][leaders]),
    }


def _tabulate_negotiations(traffic: Traffic, legs: Columns, groups: Columns) -> Columns:
    rows = list_negotiations(groups)
    return {
        "negotiation": groups["negotiation"][rows],
        "time_min": groups["released_min"][rows],
        **_count_types(legs, "group", rows),
        **_pick(groups, "value_eur realised_eur in_core stability_probability defections", rows),
        **_label_times(traffic, time=groups["released_min"][rows]),
        **_pick(groups, "rounds conceded_eur released_by", rows),
        **_name_roads(traffic, groups, rows),
    }


def _tabulate_defections(ledger: Ledger) -> Columns:
    defections = ledger.defections.read()
    by_number = np.argsort(defections["negotiation"], kind="stable")
    table = _pick(defections, "negotiation time_min n_et n_fpt surplus_eur", by_number)
    return table | _label_times(ledger.traffic, time=table["time_min"])


def _tabulate_trips(traffic: Traffic, legs: Columns) -> Columns:
    """Return the sums of each truck's legs. A trip that is still under way counts as far as its legs have left."""
    first, last = np.flatnonzero(legs["leg"] == 1), np.flatnonzero(np.diff(legs["trip"], append=0))
    trips: Columns = {
        **_pick(legs, "trip truck", first),
        "origin": legs["hub"][first],
        "destination": legs["destination"][first],
        "distance_km": np.add.reduceat(legs["distance_km"], first),
        "start_min": legs["arrival_min"][first],
        "end_min": legs["departure_min"][last] + _find_driving_min(traffic, legs, last),
        **{name: np.add.reduceat(legs[name], first) for name in ("wait_min", "payoff_eur", "net_eur")},
        **{name: legs[name][first] for name in ("type", "carrier") if name in legs},
    }
    return trips | _label_times(traffic, start_time=trips["start_min"], end_time=trips["end_min"])


def _find_driving_min(traffic: Traffic, legs: Columns, rows: np.ndarray) -> np.ndarray:
    """Return how long these legs took to drive. A platoon drives at its leader's pace."""
    routes = zip(traffic.route[legs["trip"][rows] - 1], legs["leg"][rows].tolist(), strict=True)
    driving_min = np.array([route[leg - 1].minutes for route, leg in routes])
    if traffic.time_factor is not None:
        leaders = np.flatnonzero(legs["place"] == 1)
        leader_of = np.zeros(legs["platoon"].max(initial=0) + 1, int)
        leader_of[legs["platoon"][leaders]] = leaders
        pace = np.where(legs["platoon"][rows] == NONE, rows, leader_of[legs["platoon"][rows]])
        driving_min *= traffic.time_factor_of(legs["trip"][pace] - 1, legs["leg"][pace])
    return driving_min


def _pick(table: Columns, names: str, rows: np.ndarray | slice = slice(None)) -> Columns:
    """Return these rows of the named columns."""
    return {name: table[name][rows] for name in names.split()}


def _count_types(legs: Columns, by: str, chosen: np.ndarray) -> Columns:
    """Return the numbers of ETs and FPTs in the `chosen` platoons or groups."""
    kinds = {"n_et": legs["electric"], "n_fpt": ~legs["electric"]}
    size = int(chosen.max(initial=0)) + 1
    return {name: np.bincount(legs[by][among], minlength=size)[chosen] for name, among in kinds.items()}


def _name_roads(traffic: Traffic, groups: Columns, rows: np.ndarray) -> Columns:
    """Return the ends of these groups' roads, which the tables show only on a network."""
    return _pick(groups, "hub next_hub", rows) if traffic.network else {}


def _label_times(traffic: Traffic, **minutes: np.ndarray) -> Columns:
    """Return these minutes as dates and times, if the traffic has dates."""
    return {name: traffic.clock.labels(times) for name, times in minutes.items()} if traffic.clock else {}
