"""A run's legs, added up by road and by hub."""

import pandas as pd

from platoonhub.scenarios.network.roads import Road, RoadNetwork
from platoonhub.sim.hub import Results

ENDS = ["hub", "next_hub"]


def road_totals(results: Results) -> pd.DataFrame:
    """A row for each direction of a road that was driven, by its two hubs."""
    legs = results.trucks
    amounts = legs[[*ENDS, "distance_km", "wait_min", "payoff_eur", "waiting_cost_eur", "net_eur"]]
    return amounts.assign(legs=1, followed=legs["role"] == "follower").groupby(ENDS).sum()


def network_of(results: Results, roads: pd.DataFrame) -> RoadNetwork:
    """Results that were loaded from a folder know only the roads that were driven, and not their minutes."""
    km = roads["distance_km"] / roads["legs"]
    return results.network or RoadNetwork([Road(hub, to, length, float("nan")) for (hub, to), length in km.items()])
