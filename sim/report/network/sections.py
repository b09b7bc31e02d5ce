"""The map, and the hubs and roads that bring the most."""

import pandas as pd

from platoonhub.scenarios.network.roads import Road, RoadNetwork
from platoonhub.scenarios.reading import counted
from platoonhub.sim.hub import Results

from ..page import Section, Table
from ..words import eur, joined, percent
from .map import MOST_ARROWS, network_map

NETWORK_FIGURES = ("map",)
_MOST_ROWS = 12
_MOST_NAMED = 3
_CENT_EUR = 0.005


def network_sections(results: Results) -> list[Section]:
    """Return the sections: none at one hub, or where no truck has left. Call it within `house_style`."""
    if "hub" not in results.trucks or results.trucks.empty:
        return []
    roads = _totals_by_leg(results)
    network = results.network or _network_of(roads)
    booking = (
        "A leg's saving and the waiting before it count at the hub that it leaves. A wait may pay off further on, "
        "so these figures do not say what closing a hub would lose."
    )
    stretch = "Each direction is a road of its own."
    if network.via:
        stretch += " Here a road runs from one stop or fork to the next."
    hubs = roads.groupby("hub").sum()
    figure = network_map(network, roads, list(_best(hubs).index))
    return [
        Section("map", "The network", _about_the_map(results, network), figure),
        _ranking("hub", hubs, booking),
        _ranking("road", roads.set_axis(list(map(" → ".join, roads.index))), stretch),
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
    legs, hubs = results.trucks, len(network.hubs)
    km = legs["distance_km"]
    unplaced = hubs - len(network.places)
    sketch = ""
    if unplaced == hubs:
        sketch = "The map has no coordinates: it is a sketch from the roads' lengths, and north may be anywhere. "
    elif unplaced:
        sketch = f"For {counted(unplaced, 'hub')} without coordinates, the place is a guess from the roads' lengths. "
    if len(network.one_way) > MOST_ARROWS:
        sketch += f"Of its {len(network.one_way):,} one-way roads, the {MOST_ARROWS} longest have an arrow. "
    if network.is_plane and unplaced < hubs:
        sketch += "The file's coordinates are drawn as a plane, with y up. "
    return [
        f"{counted(legs['trip'].nunique(), 'trip')} drove {counted(len(legs), 'leg')} on a network of {hubs:,} hubs: "
        f"{km.sum():,.0f} km, and {percent(km[legs['role'] == 'follower'].sum() / km.sum())} of that as a follower.",
        f"{sketch}A road is as wide as its traffic, and coloured by the share of it that followed another truck. A "
        "circle is a stop, as large as all the waiting there. Hubs are named where there is room.",
    ]


def _ranking(thing: str, totals: pd.DataFrame, caveat: str) -> Section:
    """Return the table of the hubs or the roads with the most net benefit."""
    totals = totals.sort_values("net_eur", ascending=False, kind="stable")
    losing = totals[totals["net_eur"] <= -_CENT_EUR]
    best = [f"{name} ({eur(net)})" for name, net in _best(totals).items()]
    which = f"the {thing}s" if len(best) > 1 else f"the {thing}"
    text = f"The most net benefit came from {which} {joined(best)}." if best else f"No {thing} brought a net benefit."
    if len(losing):
        text += (
            f" Waiting cost more than was saved for {len(losing):,} of the {counted(len(totals), thing)} with "
            f"departures. The worst was {losing.index[-1]} ({eur(losing['net_eur'].iloc[-1])})."
        )
    if len(totals) > _MOST_ROWS:
        text += f" The table has the best {_MOST_ROWS} of {len(totals):,}; trucks.csv has every leg."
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


def _best(totals: pd.DataFrame) -> pd.Series:
    """Return the few largest net benefits, of those that are at least a cent."""
    return totals.loc[totals["net_eur"] >= _CENT_EUR, "net_eur"].nlargest(_MOST_NAMED)
