"""The columns of a run's tables, derived from its ledger. docs/reference.md explains each."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.traffic.draw import Traffic

from ..departures import NONE
from ..game_of import game_of
from ..release.pool import OPTED_OUT
from .ledger import Ledger
from .rows import Columns

_ROLES = np.array(["solo", "leader", "follower"], object)


class Tables(NamedTuple):
    """A run's columns.

    Attributes:
        trucks: A row for each leg, in the order of arrival.
        trips: A row for each truck. At one hub, those are the legs.
        groups: Every released group, those of one truck too.
        order: For each row of `trucks`, its row in the ledger.
    """

    trucks: Columns
    platoons: Columns
    negotiations: Columns
    defections: Columns
    trips: Columns
    groups: Columns
    order: np.ndarray


def tabulate(scenario: Scenario, traffic: Traffic, ledger: Ledger) -> Tables:
    """Return the tables of all that has departed."""
    groups = ledger.groups.columns()
    legs = ledger.legs.columns() | ledger.accounts.columns()
    legs["group"] = np.repeat(np.arange(len(groups["size"])), groups["size"])
    legs["name"] = _keep_numbers(legs["name"], traffic)
    legs["electric"] = legs["type"] == "ET"
    legs["defected"] = np.zeros(len(legs["number"]), bool)
    legs["defected"][ledger.defectors] = True
    legs["place"], legs["saved_share"] = _find_places(scenario, legs["platoon"])
    _check_unchanged(legs, groups, traffic)

    order = np.argsort(legs["number"], kind="stable")
    trucks = _tabulate_trucks(scenario, traffic, legs, groups, order)
    negotiations, defections = _tabulate_negotiations(traffic, legs, groups, ledger.objections.columns())
    platoons = _tabulate_platoons(traffic, legs, groups, ledger.platoons.columns())
    trips = _tabulate_trips(traffic, trucks) if traffic.network else trucks
    return Tables(trucks, platoons, negotiations, defections, trips, groups, order)


def list_terms(scenario: Scenario, tables: Tables, ledger: Ledger) -> Columns:
    """Return, for each row of `trucks`, when and with whom it could have left, and what waiting cost it."""
    legs = {name: values[tables.order] for name, values in ledger.legs.columns().items()}
    pool = pd.factorize(legs["destination"])[0]
    if scenario.release.partners == "own":
        carrier = pd.factorize(legs["carrier_name"])[0]
        pool = np.where(legs["carrier_name"] == "", -1 - legs["number"], pool * len(pool) + carrier)
    return {
        "ready_min": legs["ready_min"],
        "deadline_min": legs["deadline_min"],
        "eur_per_min": legs["waiting_cost"] / 60,
        "took_part": tables.trucks["released_by"] != OPTED_OUT,
        "pool": pool,
    }


def _keep_numbers(names: np.ndarray, traffic: Traffic) -> np.ndarray:
    """Return the trucks' names, as a column of numbers if they are named by number."""
    numbered = traffic.truck.dtype != object and pd.api.types.infer_dtype(names, skipna=False) in ("integer", "empty")
    return names.astype(np.int64) if numbered else names


def _find_places(scenario: Scenario, platoon: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each leg's place, and the share of its saving that it saved there. A platoon's legs ascend in saving."""
    game = game_of(scenario)
    place, share = np.full(len(platoon), NONE), np.zeros(len(platoon))
    rows = np.argsort(platoon, kind="stable")[(platoon == NONE).sum() :]
    size_of_row = np.bincount(platoon)[platoon[rows]]
    for size in np.flatnonzero(np.bincount(size_of_row)).tolist():
        platoons = rows[size_of_row == size].reshape(-1, size)
        place[platoons], share[platoons] = game.places(size), game.saved([1.0] * size)
    return place, share


def _check_unchanged(legs: Columns, groups: Columns, traffic: Traffic) -> None:
    """Refuse what a program has set on a waiting truck, and the run could not follow."""
    destination = traffic.destination[legs["number"]] if traffic.network else groups["next_hub"][legs["group"]]
    checks = {
        "destination": (legs["destination"] != destination, "It cannot change once the truck has arrived."),
        "type": (~legs["electric"] & (legs["type"] != "FPT"), "It must be 'ET' or 'FPT'."),
    }
    for name, (wrong, need) in checks.items():
        if wrong.any():
            row = wrong.argmax()
            raise ScenarioError(f"the {name} of truck {legs['name'][row]} was set to {legs[name][row]!r}. {need}")


def _tabulate_trucks(
    scenario: Scenario, traffic: Traffic, legs: Columns, groups: Columns, order: np.ndarray
) -> Columns:
    def take(*names: str) -> Columns:
        return {name: legs[name][order] for name in names}

    group, place, ready_min = legs["group"][order], legs["place"][order], legs["ready_min"][order]
    table = {
        "truck": legs["name"][order],
        **take("type", "destination", "arrival_min"),
        "departure_min": groups["departure_min"][group],
        "negotiation": groups["negotiation"][group],
        **take("platoon"),
        "role": _ROLES[np.minimum(place, 2)],
        **take("saving_eur", "offered_eur", "shapley_eur", "payoff_eur", "waiting_cost_eur"),
    }
    table["net_eur"] = table["payoff_eur"] - table["waiting_cost_eur"]
    table |= take("defected", "distance_km", "core_min_eur", "core_max_eur")
    table["wait_min"] = table["departure_min"] - ready_min
    table |= _tabulate_energy(scenario, traffic, take("number", "electric", "distance_km", "saved_share"))

    if traffic.charge_min is not None or legs["charge_min"].any():
        table |= take("charge_min")
        queue_min = ready_min - table["arrival_min"] - table["charge_min"]
        table |= {"queue_min": np.where(queue_min > 1e-6, queue_min, 0), "ready_min": ready_min}
    if traffic.carrier is not None or legs["carrier_name"].any():
        table["carrier"] = legs["carrier_name"][order]
    took_part = groups["released_by"] != OPTED_OUT
    if scenario.carriers.enabled or not took_part.all():
        table["took_part"] = took_part[group]
    table |= _label_times(traffic, arrival_time=table["arrival_min"], departure_time=table["departure_min"])
    saved_eur = legs["saved_share"][order] * table["saving_eur"]
    table["transfer_eur"] = table["payoff_eur"] - saved_eur
    table["released_by"] = groups["released_by"][group]
    if traffic.network:
        table |= {"trip": legs["number"][order] + 1, **take("leg")}
    return table | _name_roads(traffic, groups, group) | {"place": place, "saved_eur": saved_eur}


def _tabulate_energy(scenario: Scenario, traffic: Traffic, legs: Columns) -> Columns:
    energy = scenario.energy_as_used
    spared_km = energy.saved_share * legs["distance_km"] * traffic.load[legs["number"]] * legs["saved_share"]
    spared_km *= scenario.route.coupled_share
    litres = spared_km * ~legs["electric"] * energy.fpt_litres_per_km
    return {
        "litres_saved": litres,
        "kwh_saved": spared_km * legs["electric"] * energy.et_kwh_per_km,
        "co2_saved_kg": litres * energy.co2_kg_per_litre,
    }


def _tabulate_platoons(traffic: Traffic, legs: Columns, groups: Columns, entered: Columns) -> Columns:
    leaders = np.flatnonzero(legs["place"] == 1)
    leaders = leaders[np.argsort(legs["platoon"][leaders])]
    platoon, group = legs["platoon"][leaders], legs["group"][leaders]
    # Platoons are numbered as they are released, but a group that bargains for long is entered after later ones.
    entry = np.argsort(np.argsort(group, kind="stable"))
    return {
        "platoon": platoon,
        "negotiation": groups["negotiation"][group],
        "departure_min": groups["departure_min"][group],
        **_count_types(legs, "platoon", platoon),
        "leader": legs["name"][leaders],
        "value_eur": entered["value_eur"][entry],
        "in_core": entered["in_core"][entry],
        "destination": groups["next_hub"][group],
        **_label_times(traffic, departure_time=groups["departure_min"][group]),
        **_name_roads(traffic, groups, group),
    }


def _tabulate_negotiations(
    traffic: Traffic, legs: Columns, groups: Columns, objections: Columns
) -> tuple[Columns, Columns]:
    """Return the negotiations, and their defections."""
    group = np.argsort(groups["negotiation"], kind="stable")[(groups["negotiation"] == NONE).sum() :]
    number, time_min = groups["negotiation"][group], groups["released_min"][group]
    raised_in = np.searchsorted(number, objections["negotiation"])
    negotiations = {
        "negotiation": number,
        "time_min": time_min,
        **_count_types(legs, "group", group),
        **{name: groups[name][group] for name in ("value_eur", "realised_eur", "in_core", "stability_probability")},
        "defections": np.bincount(raised_in[objections["defected"]], minlength=len(group)),
        **_label_times(traffic, time=time_min),
        "rounds": groups["rounds"][group],
        "conceded_eur": np.bincount(raised_in, objections["conceded_eur"], len(group)).astype(float),
        "released_by": groups["released_by"][group],
        **_name_roads(traffic, groups, group),
    }
    defected = np.flatnonzero(objections["defected"])
    defected = defected[np.argsort(raised_in[defected], kind="stable")]
    defections = {
        "negotiation": objections["negotiation"][defected],
        "time_min": time_min[raised_in[defected]],
        **{name: objections[name][defected] for name in ("n_et", "n_fpt", "surplus_eur")},
        **_label_times(traffic, time=time_min[raised_in[defected]]),
    }
    return negotiations, defections


def _tabulate_trips(traffic: Traffic, legs: Columns) -> Columns:
    """Return the sums of each truck's legs. A trip that is still under way counts as far as its legs have left."""
    first, last = np.flatnonzero(legs["leg"] == 1), np.flatnonzero(np.diff(legs["trip"], append=0))
    routes = zip(traffic.route[legs["trip"][last] - 1], legs["leg"][last].tolist(), strict=True)
    driving_min = np.array([route[leg - 1].minutes for route, leg in routes])
    if traffic.time_factor is not None:
        leaders = np.flatnonzero(legs["place"] == 1)
        leader_of = np.zeros(legs["platoon"].max(initial=0) + 1, int)
        leader_of[legs["platoon"][leaders]] = leaders
        pace = np.where(legs["platoon"][last] == NONE, last, leader_of[legs["platoon"][last]])
        driving_min *= traffic.time_factor_of(legs["trip"][pace] - 1, legs["leg"][pace])
    trips: Columns = {
        **{name: legs[name][first] for name in ("trip", "truck")},
        "origin": legs["hub"][first],
        "destination": legs["destination"][first],
        "distance_km": np.add.reduceat(legs["distance_km"], first),
        "start_min": legs["arrival_min"][first],
        "end_min": legs["departure_min"][last] + driving_min,
        **{name: np.add.reduceat(legs[name], first) for name in ("wait_min", "payoff_eur", "net_eur")},
        **{name: legs[name][first] for name in ("type", "carrier") if name in legs},
    }
    return trips | _label_times(traffic, start_time=trips["start_min"], end_time=trips["end_min"])


def _count_types(legs: Columns, by: str, chosen: np.ndarray) -> Columns:
    """Return the numbers of ETs and FPTs in the `chosen` platoons or groups."""
    kinds = {"n_et": legs["electric"], "n_fpt": ~legs["electric"]}
    size = int(chosen.max(initial=0)) + 1
    return {name: np.bincount(legs[by][among], minlength=size)[chosen] for name, among in kinds.items()}


def _name_roads(traffic: Traffic, groups: Columns, group: np.ndarray) -> Columns:
    """Return the ends of these groups' roads, which the tables show only on a network."""
    return {end: groups[end][group] for end in ("hub", "next_hub")} if traffic.network else {}


def _label_times(traffic: Traffic, **minutes: np.ndarray) -> Columns:
    """Return these minutes as dates and times, if the traffic has dates."""
    return {name: traffic.clock.labels(times) for name, times in minutes.items()} if traffic.clock else {}
