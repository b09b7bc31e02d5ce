"""The columns of a run's tables, derived from its ledger. docs/reference.md explains each."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.traffic.draw import Traffic

from ..departures import NONE
from ..release.pool import OPTED_OUT
from .ledger import Ledger
from .rows import Columns

_ROLES = np.array(["solo", "follower", "leader"], object)


class Tables(NamedTuple):
    """`trucks` is in the order of arrival, and `order` has each of its rows' place in the order of departure.

    `groups` has every released group, those of one truck too. `trips` is None at one hub.
    """

    trucks: Columns
    platoons: Columns
    negotiations: Columns
    defections: Columns
    trips: Columns | None
    groups: Columns
    order: np.ndarray


def tabulate(scenario: Scenario, traffic: Traffic, ledger: Ledger) -> Tables:
    groups = _groups(ledger, traffic)
    records = ledger.table("trucks")
    records["group"] = np.repeat(np.arange(len(groups["size"])), groups["size"])
    records["name"] = _as_given(records["name"], traffic)
    records["electric"] = records["type"] == "ET"
    _check_unchanged(records, groups, traffic)
    # A group's trucks are in the order of saving, so the first of each platoon leads it.
    numbers, firsts = np.unique(records["platoon"], return_index=True)
    leaders = firsts[numbers != NONE]
    records["leads"] = np.zeros(len(records["number"]), bool)
    records["leads"][leaders] = True

    order = np.argsort(records["number"], kind="stable")
    trucks = _trucks(scenario, traffic, records, groups, order)
    negotiations, defections = _negotiations(traffic, records, groups, ledger.table("moves"))
    platoons = _platoons(traffic, records, groups, ledger.table("platoons"), leaders)
    trips = _trips(traffic, trucks) if traffic.network else None
    return Tables(trucks, platoons, negotiations, defections, trips, groups, order)


def _groups(ledger: Ledger, traffic: Traffic) -> Columns:
    groups = ledger.table("groups")
    pools, groups["departure_min"] = groups.pop("pool"), groups.pop("time_min")
    if not traffic.network:
        return groups | {"next_hub": pools}
    codes, roads = pd.factorize(pools)
    return groups | {end: np.array([road[k] for road in roads], object)[codes] for k, end in enumerate(_ENDS)}


_ENDS = ("hub", "next_hub")


def _as_given(names: np.ndarray, traffic: Traffic) -> np.ndarray:
    """Trucks that are named by number keep a column of numbers."""
    numbered = traffic.truck.dtype != object and pd.api.types.infer_dtype(names, skipna=False) in ("integer", "empty")
    return names.astype(np.int64) if numbered else names


def _check_unchanged(records: Columns, groups: Columns, traffic: Traffic) -> None:
    """A program can reach a waiting truck, and set what the run cannot follow."""
    destination = traffic.destination[records["number"]] if traffic.network else groups["next_hub"][records["group"]]
    checks = {
        "destination": (records["destination"] != destination, "It cannot change once the truck has arrived."),
        "type": (~records["electric"] & (records["type"] != "FPT"), "It must be 'ET' or 'FPT'."),
    }
    for name, (wrong, need) in checks.items():
        for row in np.flatnonzero(wrong)[:1]:
            raise ScenarioError(f"the {name} of truck {records['name'][row]} was set to {records[name][row]!r}. {need}")


def _trucks(scenario: Scenario, traffic: Traffic, records: Columns, groups: Columns, order: np.ndarray) -> Columns:
    def own(*names: str) -> Columns:
        return {name: records[name][order] for name in names}

    number, group, electric, ready_min, leads = own("number", "group", "electric", "ready_min", "leads").values()
    role = np.where(records["platoon"][order] == NONE, 0, 1 + leads)
    follows, energy = role == 1, scenario.energy_as_used
    table = {
        "truck": records["name"][order],
        **own("type", "destination", "arrival_min"),
        **{name: groups[name][group] for name in ("departure_min", "negotiation")},
        **own("platoon"),
        "role": _ROLES[role],
        **own("saving_eur", "offered_eur", "shapley_eur", "payoff_eur", "waiting_cost_eur"),
    }
    table["net_eur"] = table["payoff_eur"] - table["waiting_cost_eur"]
    table |= own("defected", "distance_km", "core_min_eur", "core_max_eur")
    table["wait_min"] = table["departure_min"] - ready_min
    spared_km = energy.saved_share * table["distance_km"] * traffic.load[number] * follows
    table["litres_saved"] = spared_km * ~electric * energy.fpt_litres_per_km
    table["kwh_saved"] = spared_km * electric * energy.et_kwh_per_km
    table["co2_saved_kg"] = table["litres_saved"] * energy.co2_kg_per_litre

    if traffic.charge_min is not None or records["charge_min"].any():
        table |= own("charge_min")
        queue_min = ready_min - table["arrival_min"] - table["charge_min"]
        table |= {"queue_min": np.where(queue_min > 1e-6, queue_min, 0), "ready_min": ready_min}
    if traffic.carrier is not None or records["carrier_name"].any():
        table["carrier"] = records["carrier_name"][order]
    took_part = groups["released_by"] != OPTED_OUT
    if scenario.carriers.enabled or not took_part.all():
        table["took_part"] = took_part[group]
    table |= _dated(traffic, arrival_time=table["arrival_min"], departure_time=table["departure_min"])
    table["transfer_eur"] = table["payoff_eur"] - follows * table["saving_eur"]
    table["released_by"] = groups["released_by"][group]
    if traffic.network:
        table |= {"trip": number + 1, **own("leg")}
    return table | _roads(groups, group)


def _platoons(traffic: Traffic, records: Columns, groups: Columns, entered: Columns, leaders: np.ndarray) -> Columns:
    platoon, group = records["platoon"][leaders], records["group"][leaders]
    # Platoons are numbered as they are released, but a group that bargains for long is entered after later ones.
    place = np.argsort(np.argsort(group, kind="stable"))
    return {
        "platoon": platoon,
        **{name: groups[name][group] for name in ("negotiation", "departure_min")},
        **_make_up(records, "platoon", platoon),
        "leader": records["name"][leaders],
        **{name: values[place] for name, values in entered.items()},
        "destination": groups["next_hub"][group],
        **_dated(traffic, departure_time=groups["departure_min"][group]),
        **_roads(groups, group),
    }


def _negotiations(traffic: Traffic, records: Columns, groups: Columns, moves: Columns) -> tuple[Columns, Columns]:
    """The negotiations, and their defections."""
    group = np.argsort(groups["negotiation"], kind="stable")[(groups["negotiation"] == NONE).sum() :]
    number, time_min = groups["negotiation"][group], groups["released_min"][group]
    of_move = np.searchsorted(number, moves["negotiation"])
    negotiations = {
        "negotiation": number,
        "time_min": time_min,
        **_make_up(records, "group", group),
        **{name: groups[name][group] for name in ("value_eur", "realised_eur", "in_core", "stability_probability")},
        "defections": np.bincount(of_move[moves["defected"]], minlength=len(group)),
        **_dated(traffic, time=time_min),
        "rounds": groups["rounds"][group],
        "conceded_eur": np.bincount(of_move, moves["conceded_eur"], len(group)).astype(float),
        "released_by": groups["released_by"][group],
        **_roads(groups, group),
    }
    move = np.flatnonzero(moves["defected"])
    move = move[np.argsort(of_move[move], kind="stable")]
    defections = {
        "negotiation": moves["negotiation"][move],
        "time_min": time_min[of_move[move]],
        **{name: moves[name][move] for name in ("n_et", "n_fpt", "surplus_eur")},
        **_dated(traffic, time=time_min[of_move[move]]),
    }
    return negotiations, defections


def _trips(traffic: Traffic, legs: Columns) -> Columns:
    """A trip that is still under way counts as far as its legs have left."""
    first, last = np.flatnonzero(legs["leg"] == 1), np.flatnonzero(np.diff(legs["trip"], append=0))
    assert traffic.route is not None
    routes = zip(traffic.route[legs["trip"][last] - 1], legs["leg"][last].tolist(), strict=True)
    driving_min = np.array([route[leg - 1].minutes for route, leg in routes])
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
    return trips | _dated(traffic, start_time=trips["start_min"], end_time=trips["end_min"])


def _make_up(records: Columns, by: str, chosen: np.ndarray) -> Columns:
    kinds = {"n_et": records["electric"], "n_fpt": ~records["electric"]}
    size = int(chosen.max(initial=0)) + 1
    return {name: np.bincount(records[by][among], minlength=size)[chosen] for name, among in kinds.items()}


def _roads(groups: Columns, group: np.ndarray) -> Columns:
    return {end: groups[end][group] for end in _ENDS if "hub" in groups}


def _dated(traffic: Traffic, **minutes: np.ndarray) -> Columns:
    return {name: traffic.clock.labels(times) for name, times in minutes.items()} if traffic.clock else {}
