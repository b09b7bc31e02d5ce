"""A run by truck. trucks.csv has a row for each leg, while "a truck" in a report is a whole trip."""

from typing import Any

import pandas as pd

from platoonhub.scenarios import Scenario
from platoonhub.sim.hub import Results

_OF_THE_TRUCK = ("type", "destination", "carrier", "arrival_min", "took_part")
_SUMMED = ("wait_min", "payoff_eur", "net_eur", "walk_outs", "let_down", "let_down_eur", "lied")


def by_truck(results: Results) -> pd.DataFrame:
    """Return each truck's sums over its legs. `change_eur` is against its first offers; the last three count legs."""
    legs = results.trucks
    amounts = legs[[name for name in _SUMMED if name in legs]].assign(
        change_eur=agreed_payoffs(legs) - legs["offered_eur"],
        led=legs["role"] == "leader",
        platooned=legs["platoon"].notna(),
        stranded=legs["platoon"].isna() & legs["negotiation"].notna(),
    )
    own = legs[[name for name in _OF_THE_TRUCK if name in legs]]
    if "trip" in legs:
        amounts, own = amounts.groupby(legs["trip"]).sum(), own.groupby(legs["trip"]).first()
    return pd.concat([own, amounts], axis=1)


def agreed_payoffs(legs: pd.DataFrame) -> pd.Series:
    """Return the payoffs as the hub knows them: each transfer, with what the truck declared that it would save."""
    if "lied" not in legs:
        return legs["payoff_eur"]
    return legs["payoff_eur"] - legs["saved_eur"] * (1 - legs["declared_saving_eur"] / legs["saving_eur"])


def with_partners(legs: pd.DataFrame, scenario: Scenario, *also: str) -> Any:
    """Group rows of trucks.csv by the pool in which they could meet, and `also` by these columns."""
    pool = ["hub", "next_hub"] if "hub" in legs else ["destination"]
    if scenario.release.partners == "own":
        return legs[legs["carrier"] != ""].groupby([*pool, "carrier", *also])
    return legs.groupby([*pool, *also])
