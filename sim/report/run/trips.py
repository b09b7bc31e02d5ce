"""A run by truck. trucks.csv has a row for each leg, while "a truck" in a report is a whole trip."""

from typing import Any

import pandas as pd

from platoonhub.scenarios import Scenario
from platoonhub.sim.hub import Results

_OF_THE_TRUCK = ("type", "destination", "carrier", "arrival_min", "took_part")


def by_truck(results: Results) -> pd.DataFrame:
    """Return each truck's sums over its legs. `change_eur` is against its first offers; the last three count legs."""
    legs = results.trucks
    amounts = legs[["wait_min", "payoff_eur", "net_eur"]].assign(
        change_eur=legs["payoff_eur"] - legs["offered_eur"],
        led=legs["role"] == "leader",
        platooned=legs["platoon"].notna(),
        stranded=legs["platoon"].isna() & legs["negotiation"].notna(),
    )
    own = legs[[name for name in _OF_THE_TRUCK if name in legs]]
    if "trip" in legs:
        amounts, own = amounts.groupby(legs["trip"]).sum(), own.groupby(legs["trip"]).first()
    return pd.concat([own, amounts], axis=1)


def with_partners(legs: pd.DataFrame, scenario: Scenario, *also: str) -> Any:
    """Group rows of trucks.csv by the pool in which they could meet, and `also` by these columns."""
    pool = ["hub", "next_hub"] if "hub" in legs else ["destination"]
    if scenario.release.partners == "own":
        return legs[legs["carrier"] != ""].groupby([*pool, "carrier", *also])
    return legs.groupby([*pool, *also])
