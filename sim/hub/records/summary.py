"""A run's summary, derived from its tables."""

from functools import cache
from importlib import metadata
from typing import Any

import numpy as np

from ..departures import NONE
from ..hindsight import Optimum
from ..release.pool import AT_LIMIT, BY_POLICY, FULL, NO_STOP, OPTED_OUT
from .book import Columns
from .ledger import Ledger
from .tables import Tables
from .tally import Tally

FORMAT = 1


@cache
def version() -> str:
    return metadata.version("platoonhub")


def summarise(ledger: Ledger, tables: Tables, hindsight: Optimum | None) -> dict[str, Any]:
    """Return the summary, with the same keys for every run, and None for what is undefined. A truck is a whole trip."""
    legs, trips, platoons, negotiations = tables.legs, tables.trips, tables.platoons, tables.negotiations
    tally = Tally(ledger)
    tally.add(legs, tables.groups)
    electric = trips["type"] == "ET"
    fair, km, days = legs["shapley_eur"], legs["distance_km"], ledger.traffic.days
    shared = fair > 0
    legs_in_platoons = np.bincount(legs["number"][legs["platoon"] != NONE])
    return {
        "format": FORMAT,
        "version": version(),
        "trucks": tally.trucks,
        "platoons": len(platoons["platoon"]),
        "negotiations": len(negotiations["negotiation"]),
        "defections": int(negotiations["defections"].sum()),
        "broken_share": tally.broken.value,
        "predicted_broken_share": tally.predicted_broken.value,
        "value_eur": tally.value_eur,
        "realised_eur": tally.realised_eur,
        "waiting_cost_eur": tally.waiting_cost_eur,
        "net_eur": tally.net_eur,
        "shapley_deviation": _mean(np.abs(fair - legs["payoff_eur"])[shared] / fair[shared]),
        "n_et": int(electric.sum()),
        "n_fpt": int((~electric).sum()),
        "lost_eur": float((negotiations["value_eur"] - negotiations["realised_eur"]).sum()),
        "net_per_truck_eur": _per(tally.net_eur, tally.trucks),
        "net_per_et_eur": _mean(trips["net_eur"][electric]),
        "net_per_fpt_eur": _mean(trips["net_eur"][~electric]),
        "mean_platoon_size": _mean(platoons["n_et"] + platoons["n_fpt"]),
        "platooned_share": _per((legs_in_platoons > 0).sum(), tally.trucks),
        "mean_wait_min": _mean(trips["wait_min"]),
        "worse_off_share": _per(tally.worse_off, tally.trucks),
        "litres_saved": tally.litres_saved,
        "kwh_saved": tally.kwh_saved,
        "co2_saved_kg": tally.co2_saved_kg,
        "mean_queue_min": _measure_queue(tables.trucks),
        **_measure_participation(tally, tables.trucks),
        "hindsight_net_eur": hindsight and hindsight.net_eur,
        "hindsight_optimal": hindsight and hindsight.proven,
        **_measure_bargaining(tables),
        **_measure_release(tables.groups),
        "legs": len(km),
        "follower_km_share": _per(km[legs["place"] > 1].sum(), km.sum()),
        "net_per_day_eur": _per(tally.net_eur, days or 0),
    }


def summarise_choices(tables: Tables) -> dict[str, float | None]:
    """Return the figures of agreements and of lies. Each is None in a run that had no such thing."""
    trucks, trip = tables.trucks, np.cumsum(tables.legs["leg"] == 1) - 1
    figures = dict.fromkeys(("walk_outs", "walked_out_share", "let_down_share", "liar_net_eur", "honest_net_eur"))
    if "walk_outs" in trucks:
        figures["walk_outs"] = int(trucks["walk_outs"].sum())
        figures["walked_out_share"] = _mean(np.bincount(trip, trucks["walk_outs"]) > 0)
        figures["let_down_share"] = _mean(np.bincount(trip, trucks["let_down"]) > 0)
    if "lied" in trucks:
        lied = np.bincount(trip, trucks["lied"]) > 0
        figures["liar_net_eur"] = _mean(tables.trips["net_eur"][lied])
        figures["honest_net_eur"] = _mean(tables.trips["net_eur"][~lied])
    return figures


def _measure_queue(trucks: Columns) -> float | None:
    """Return the mean time in the queue of the trucks that charged."""
    if "queue_min" not in trucks:
        return None
    return _mean(trucks["queue_min"][trucks["charge_min"] > 0])


def _measure_participation(tally: Tally, trucks: Columns) -> dict[str, float | None]:
    """Return the shares that took part. They are undefined where trucks have no choice."""
    shares = {
        "participation": tally.participation[""].value,
        "participation_et": tally.participation["ET"].value,
        "participation_fpt": tally.participation["FPT"].value,
    }
    return shares if "took_part" in trucks else dict.fromkeys(shares)


def _measure_bargaining(tables: Tables) -> dict[str, float]:
    """Return the figures of bargaining. A truck's waiting cost is split between pool and rounds by their minutes."""
    negotiations, legs = tables.negotiations, tables.legs
    rounds_min = legs["departure_min"] - tables.groups["released_min"][legs["group"]]
    delayed = rounds_min > 0
    cost_eur = legs["waiting_cost_eur"][delayed] * rounds_min[delayed] / legs["wait_min"][delayed]
    held = (negotiations["conceded_eur"] > 0) & (negotiations["defections"] == 0)
    return {
        "counter_offers": int(negotiations["rounds"].sum()),
        "conceded_eur": float(negotiations["conceded_eur"].sum()),
        "averted": int(held.sum()),
        "bargaining_cost_eur": float(cost_eur.sum()),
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
    return _per(values.sum(), len(values))


def _per(amount: float, whole: float) -> float | None:
    return float(amount / whole) if whole else None
