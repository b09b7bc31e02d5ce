"""The map, and the hubs and roads that bring the most."""

import pandas as pd

from platoonhub.scenarios.network.roads import Road, RoadNetwork
from platoonhub.sim.hub import Results

from ..page import Section, Table
from ..sentences import Sentences
from ..words import HALF_A_CENT, eur, percent
from .map import MOST_ARROWS, network_map

say = Sentences(__file__)
NETWORK_FIGURES = ("map",)
_MOST_ROWS = 12
_MOST_NAMED = 3


def network_sections(results: Results) -> list[Section]:
    """Return the sections: none at one hub, or where no truck has left. Call it within `house_style`."""
    if "hub" not in results.trucks or results.trucks.empty:
        return []
    roads = _totals_by_leg(results)
    network = results.network or _network_of(roads)
    hubs = roads.groupby("hub").sum()
    figure = network_map(network, roads, list(_best(hubs).index))
    return [
        Section("map", "The network", _about_the_map(results, network), figure),
        _ranking("hub", hubs, say("about_hubs")),
        _ranking(
            "road", roads.set_axis(list(map(" → ".join, roads.index))), say("about_roads", are_joined=bool(network.via))
        ),
    ]


def _totals_by_leg(results: Results) -> pd.DataFrame:
    """Return a row of sums for each leg that was driven, by its two hubs."""
    legs = results.trucks
    amounts = legs[["hub", "next_hub", "distance_km", "wait_min", "payoff_eur", "waiting_cost_eur", "net_eur"]]
    return amounts.assign(legs=1, followed=legs["role"] == "follower").groupby(["hub", "next_hub"]).sum()


def _network_of(totals: pd.DataFrame) -> RoadNetwork:
    """Return the legs that were driven as two-way roads, for a folder that has lost its network."""
    km = (totals["distance_km"] / totals["legs"]).to_dict()
    km = {(next_hub, hub): length for (hub, next_hub), length in km.items()} | km
    return RoadNetwork([Road(hub, next_hub, length, float("nan")) for (hub, next_hub), length in km.items()])


def _about_the_map(results: Results, network: RoadNetwork) -> list[str]:
    """Return what was driven, and how to read the map."""
    hubs = len(network.hubs)
    return [
        say("driven", results.summary, hubs, km=results.trucks["distance_km"].sum()),
        say(
            "the_map",
            hubs,
            unplaced=hubs - len(network.places),
            one_way=len(network.one_way),
            most_arrows=MOST_ARROWS,
            is_plane=network.is_plane,
        ),
    ]


def _ranking(thing: str, totals: pd.DataFrame, caveat: str) -> Section:
    """Return the table of the hubs or the roads with the most net benefit."""
    totals = totals.sort_values("net_eur", ascending=False, kind="stable")
    losing = totals.loc[totals["net_eur"] <= -HALF_A_CENT, "net_eur"]
    text = say("ranking", thing, len(totals), _with_amounts(_best(totals)), _with_amounts(losing), _MOST_ROWS)
    rows = [
        [
            row.Index,
            f"{row.legs:,}",
            percent(row.followed / row.legs),
            f"{row.wait_min / row.legs:.1f} min",
            *map(eur, (row.payoff_eur, row.waiting_cost_eur, row.net_eur)),
        ]
        for row in totals.iloc[:_MOST_ROWS].itertuples()
    ]
    header = [thing.capitalize(), "Legs", "Followed", "Mean wait", "Saved", "Waiting cost", "Net"]
    return Section(f"{thing}s", f"The {thing}s that bring the most", [caveat, text], table=Table(header, rows))


def _with_amounts(net_eur: pd.Series) -> list[str]:
    return [f"{name} ({eur(amount)})" for name, amount in net_eur.items()]


def _best(totals: pd.DataFrame) -> pd.Series:
    """Return the few largest net benefits, of those that are at least a cent."""
    return totals.loc[totals["net_eur"] >= HALF_A_CENT, "net_eur"].nlargest(_MOST_NAMED)
