"""A run by truck. On a network, trucks.csv has a row for each leg, while "a truck" in a report is a whole trip."""

import pandas as pd

from platoonhub.sim.hub import Results

_OF_THE_TRUCK = ("type", "destination", "carrier", "arrival_min", "took_part")


def on_network(results: Results) -> bool:
    return results.trips is not None


def by_truck(results: Results) -> pd.DataFrame:
    """Each truck's sums over its legs. `change_eur` is against its first offers, and the last three count legs."""
    legs = results.trucks
    change_eur = legs["payoff_eur"] - legs["offered_eur"]
    amounts = legs[["wait_min", "payoff_eur", "net_eur"]].assign(
        change_eur=change_eur,
        led=legs["role"] == "leader",
        platooned=legs["platoon"].notna(),
        stranded=legs["platoon"].isna() & legs["negotiation"].notna(),
    )
    own = legs[[name for name in _OF_THE_TRUCK if name in legs]]
    if on_network(results):
        amounts, own = amounts.groupby(legs["trip"]).sum(), own.groupby(legs["trip"]).first()
    return pd.concat([own, amounts], axis=1)


def pool_columns(results: Results) -> list[str]:
    """The columns of trucks.csv that are equal for the trucks of one pool."""
    return ["hub", "next_hub"] if on_network(results) else ["destination"]
