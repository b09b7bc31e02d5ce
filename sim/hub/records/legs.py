"""Every figure of a truck's leg, worked out from the ledger. trucks.csv and the page both show these."""

import numpy as np
import pandas as pd

from platoonhub.scenarios import ScenarioError

from ..release.pool import OPTED_OUT
from .book import Columns
from .ledger import Ledger

WORSE_OFF_EUR = -1e-9
"""A net result below this is a loss, and not rounding."""
_ROLES = np.array(["solo", "leader", "follower"], object)
_OF_THE_GROUP = ("negotiation", "released_by", "departure_min")


def read_legs(ledger: Ledger, groups: Columns) -> Columns:
    """Return the legs of groups that follow each other in the ledger, in that order. `group` is a row of `groups`."""
    first = int(groups["first_leg"][0]) if len(groups["size"]) else 0
    legs = ledger.legs.read(slice(first, first + int(groups["size"].sum())))
    legs["group"] = np.repeat(np.arange(len(groups["size"])), groups["size"])
    for name in _OF_THE_GROUP:
        legs[name] = groups[name][legs["group"]]
    legs["took_part"] = (groups["released_by"] != OPTED_OUT)[legs["group"]]
    legs["electric"] = legs["type"] == "ET"
    _check_unchanged(ledger, legs, groups)

    if ledger.traffic.truck.dtype != object and _are_numbers(legs["truck"]):
        legs["truck"] = legs["truck"].astype(np.int64)
    legs["role"] = _ROLES[np.minimum(legs["place"], 2)]
    legs["wait_min"] = legs["departure_min"] - legs["ready_min"]
    legs["saved_eur"] = legs["saved_share"] * legs["saving_eur"]
    legs["transfer_eur"] = legs["payoff_eur"] - legs["saved_eur"]
    legs["net_eur"] = legs["payoff_eur"] - legs["waiting_cost_eur"]
    return legs | _find_energy(ledger, legs)


def _are_numbers(names: np.ndarray) -> bool:
    """Return whether all trucks are still named by number. A subclass may have renamed them."""
    return pd.api.types.infer_dtype(names, skipna=False) in ("integer", "empty")


def _find_energy(ledger: Ledger, legs: Columns) -> Columns:
    """Return the fuel, the electricity and the CO2 that each leg saved."""
    energy = ledger.scenario.energy_as_used
    spared_km = energy.saved_share * legs["distance_km"] * ledger.traffic.load[legs["number"]] * legs["saved_share"]
    spared_km *= ledger.scenario.route.coupled_share
    litres = spared_km * ~legs["electric"] * energy.fpt_litres_per_km
    return {
        "litres_saved": litres,
        "kwh_saved": spared_km * legs["electric"] * energy.et_kwh_per_km,
        "co2_saved_kg": litres * energy.co2_kg_per_litre,
    }


def _check_unchanged(ledger: Ledger, legs: Columns, groups: Columns) -> None:
    """Refuse what a program has set on a waiting truck, and the run could not follow."""
    traffic = ledger.traffic
    destination = traffic.destination[legs["number"]] if traffic.network else groups["next_hub"][legs["group"]]
    checks = {
        "destination": (legs["destination"] != destination, "It cannot change once the truck has arrived."),
        "type": (~legs["electric"] & (legs["type"] != "FPT"), "It must be 'ET' or 'FPT'."),
    }
    for name, (wrong, need) in checks.items():
        if wrong.any():
            row = wrong.argmax()
            raise ScenarioError(f"the {name} of truck {legs['truck'][row]} was set to {legs[name][row]!r}. {need}")
