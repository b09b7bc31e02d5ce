"""A run's summary, derived from its tables."""

from functools import cache
from importlib import metadata
from typing import Any

import numpy as np

from platoonhub.scenarios import Scenario

from ..departures import NONE
from ..hindsight import Optimum
from ..release.pool import AT_LIMIT, BY_POLICY, FULL, NO_STOP, OPTED_OUT
from .rows import Columns
from .tables import Tables

FORMAT = 1
WORSE_OFF_EUR = -1e-9
"""A net result below this is a loss, and not rounding."""


@cache
def version() -> str:
    return metadata.version("platoonhub")


def summarise(scenario: Scenario, tables: Tables, days: float | None, hindsight: Optimum | None) -> dict[str, Any]:
    """Return the summary, with the same keys for every run, and None for what is undefined. A truck is a whole trip."""
    legs, platoons, negotiations = tables.trucks, tables.platoons, tables.negotiations
    trucks = _list_trips(tables)
    electric, net = trucks["type"] == "ET", trucks["net_eur"]
    fair = legs["shapley_eur"]
    shared = fair > 0
    realised_eur = float(negotiations["realised_eur"].sum())
    waiting_cost_eur = float(legs["waiting_cost_eur"].sum())
    net_eur = realised_eur - waiting_cost_eur
    km = legs["distance_km"]
    return {
        "format": FORMAT,
        "version": version(),
        "trucks": len(net),
        "platoons": len(platoons["platoon"]),
        "negotiations": len(negotiations["negotiation"]),
        "defections": int(negotiations["defections"].sum()),
        "broken_share": _mean(negotiations["defections"] > 0),
        "predicted_broken_share": _mean(~negotiations["in_core"]),
        "value_eur": float(negotiations["value_eur"].sum()),
        "realised_eur": realised_eur,
        "waiting_cost_eur": waiting_cost_eur,
        "net_eur": net_eur,
        "shapley_deviation": _mean(np.abs(fair - legs["payoff_eur"])[shared] / fair[shared]),
        "n_et": int(electric.sum()),
        "n_fpt": int((~electric).sum()),
        "lost_eur": float((negotiations["value_eur"] - negotiations["realised_eur"]).sum()),
        "net_per_truck_eur": net_eur / len(net) if len(net) else None,
        "net_per_et_eur": _mean(net[electric]),
        "net_per_fpt_eur": _mean(net[~electric]),
        "mean_platoon_size": _mean(platoons["n_et"] + platoons["n_fpt"]),
        "platooned_share": _mean(trucks["platoon"] != NONE),
        "mean_wait_min": _mean(trucks["wait_min"]),
        "worse_off_share": _mean(net < WORSE_OFF_EUR),
        **{name: float(legs[name].sum()) for name in ("litres_saved", "kwh_saved", "co2_saved_kg")},
        "mean_queue_min": _mean(legs["queue_min"][legs["charge_min"] > 0]) if "queue_min" in legs else None,
        **_measure_participation(scenario, trucks, electric),
        "hindsight_net_eur": hindsight.net_eur if hindsight else None,
        "hindsight_optimal": hindsight.proven if hindsight else None,
        **_measure_bargaining(tables),
        **_measure_release(tables.groups),
        "legs": len(km),
        "follower_km_share": float(km[legs["role"] == "follower"].sum() / km.sum()) if len(km) else None,
        "net_per_day_eur": None if days is None else net_eur / days,
    }


def warm_up_end_min(scenario: Scenario, arrival_min: np.ndarray) -> float:
    """Return when the warm-up ends. It counts from the first arrival, since a file's clock starts at midnight."""
    return float(arrival_min[0] if len(arrival_min) else 0) + 60 * scenario.carriers.warm_up_hours


def _list_trips(tables: Tables) -> Columns:
    """Return a row for each truck, with whether it took part and was in any platoon."""
    legs = tables.trucks
    if tables.trips is legs:
        return legs
    first = np.flatnonzero(legs["leg"] == 1)
    at_start = {name: legs[name][first] for name in ("arrival_min", "took_part") if name in legs}
    return tables.trips | at_start | {"platoon": np.maximum.reduceat(legs["platoon"], first)}


def _measure_participation(scenario: Scenario, trucks: Columns, electric: np.ndarray) -> dict[str, float | None]:
    counted = trucks["arrival_min"] >= warm_up_end_min(scenario, trucks["arrival_min"])
    among = {"participation": counted, "participation_et": counted & electric, "participation_fpt": counted & ~electric}
    return {name: _mean(trucks["took_part"][rows]) if "took_part" in trucks else None for name, rows in among.items()}


def _measure_bargaining(tables: Tables) -> dict[str, float]:
    """Return the figures of bargaining. A truck's waiting cost is split between pool and rounds by their minutes."""
    negotiations, legs, groups = tables.negotiations, tables.trucks, tables.groups
    rounds_min = np.repeat(groups["departure_min"] - groups["released_min"], groups["size"])[tables.order]
    delayed = rounds_min > 0
    held = (negotiations["conceded_eur"] > 0) & (negotiations["defections"] == 0)
    return {
        "counter_offers": int(negotiations["rounds"].sum()),
        "conceded_eur": float(negotiations["conceded_eur"].sum()),
        "averted": int(held.sum()),
        "bargaining_cost_eur": float(
            ((legs["waiting_cost_eur"] * rounds_min)[delayed] / legs["wait_min"][delayed]).sum()
        ),
    }


def _measure_release(groups: Columns) -> dict[str, float | None]:
    """Return why groups left, of those that could have waited."""
    reasons = groups["released_by"]
    reasons = reasons[(reasons != OPTED_OUT) & (reasons != NO_STOP)]
    return {
        "groups": len(reasons),
        "released_by_policy_share": _mean(reasons == BY_POLICY),
        "released_full_share": _mean(reasons == FULL),
        "released_at_limit_share": _mean(reasons == AT_LIMIT),
    }


def _mean(values: np.ndarray) -> float | None:
    return float(values.mean()) if len(values) else None
