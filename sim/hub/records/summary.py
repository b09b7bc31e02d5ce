"""A run's summary, derived from its tables."""

from collections.abc import Mapping
from functools import cache
from importlib import metadata
from typing import Any

import numpy as np

from platoonhub.scenarios import Scenario

from ..hindsight import Optimum
from .rows import NONE

FORMAT = 1
WORSE_OFF_EUR = -1e-9
"""A net result below this is a loss, and not rounding."""

Table = Mapping[str, np.ndarray]


@cache
def version() -> str:
    return metadata.version("platoonhub")


def summarise(
    scenario: Scenario, trucks: Table, platoons: Table, negotiations: Table, hindsight: Optimum | None
) -> dict[str, Any]:
    """The keys are the same for every run, with None where a figure is undefined."""
    electric, net = trucks["type"] == "ET", trucks["net_eur"]
    negotiated = trucks["negotiation"] != NONE
    fair = trucks["shapley_eur"][negotiated]
    realised_eur = float(negotiations["realised_eur"].sum())
    waiting_cost_eur = float(trucks["waiting_cost_eur"].sum())
    net_eur = realised_eur - waiting_cost_eur

    def participation(among: np.ndarray) -> float | None:
        if "took_part" not in trucks:
            return None
        return _mean(
            trucks["took_part"][among & (trucks["arrival_min"] >= warm_up_end_min(scenario, trucks["arrival_min"]))]
        )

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
        "shapley_deviation": _mean(np.abs(fair - trucks["payoff_eur"][negotiated]) / fair),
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
        **{name: float(trucks[name].sum()) for name in ("litres_saved", "kwh_saved", "co2_saved_kg")},
        "mean_queue_min": _mean(trucks["queue_min"][trucks["charge_min"] > 0]) if "queue_min" in trucks else None,
        "participation": participation(np.ones(len(net), bool)),
        "participation_et": participation(electric),
        "participation_fpt": participation(~electric),
        "hindsight_net_eur": hindsight.net_eur if hindsight else None,
        "hindsight_optimal": hindsight.proven if hindsight else None,
    }


def warm_up_end_min(scenario: Scenario, arrival_min: np.ndarray) -> float:
    """The warm-up counts from the first arrival, since a file's clock starts at the midnight before."""
    return float(arrival_min[0] if len(arrival_min) else 0) + 60 * scenario.carriers.warm_up_hours


def _mean(values: np.ndarray) -> float | None:
    return float(values.mean()) if len(values) else None
