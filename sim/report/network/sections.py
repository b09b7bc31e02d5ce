"""The map, and the hubs and roads that bring the most."""

import pandas as pd

from platoonhub.scenarios.network.roads import RoadNetwork
from platoonhub.scenarios.reading import counted
from platoonhub.sim.hub import Results

from ..page import Section, Table
from ..words import eur, joined, percent
from .map import network_map
from .totals import network_of, road_totals

NETWORK_FIGURES = ("map",)
_MOST_ROWS = 12
_MOST_NAMED = 3
_CENT_EUR = 0.005


def network_sections(results: Results) -> list[Section]:
    """None at one hub, or where no truck has left. Call it within `house_style`."""
    if "hub" not in results.trucks or results.trucks.empty:
        return []
    roads = road_totals(results)
    network = network_of(results, roads)
    booking = (
        "A leg's saving and the waiting before it count at the hub that it leaves. A wait may pay off further on, "
        "so these figures do not say what closing a hub would lose."
    )
    hubs = roads.groupby("hub").sum()
    figure = network_map(network, roads, list(_best(hubs).index))
    return [
        Section("map", "The network", _about_the_map(results, network), figure),
        _ranking("hub", hubs, booking),
        _ranking("road", roads.set_axis(list(map(" → ".join, roads.index))), "Each direction is a road of its own."),
    ]


def _about_the_map(results: Results, network: RoadNetwork) -> list[str]:
    legs, hubs = results.trucks, len(network.hubs)
    km = legs["distance_km"]
    unplaced = hubs - len(network.places)
    sketch = ""
    if unplaced == hubs:
        sketch = "The map has no coordinates: it is a sketch from the roads' lengths, and north may be anywhere. "
    elif unplaced:
        sketch = f"For {counted(unplaced, 'hub')} without coordinates, the place is a guess from the roads' lengths. "
    return [
        f"{counted(legs['trip'].nunique(), 'trip')} drove {counted(len(legs), 'leg')} on a network of {hubs:,} hubs: "
        f"{km.sum():,.0f} km, and {percent(km[legs['role'] == 'follower'].sum() / km.sum())} of that as a follower.",
        f"{sketch}A road is as wide as its traffic, and coloured by the share of it that followed another truck. A "
        "hub is as large as all the waiting there. Hubs are named where there is room.",
    ]


def _ranking(thing: str, totals: pd.DataFrame, caveat: str) -> Section:
    totals = totals.sort_values("net_eur", ascending=False, kind="stable")
    losing = totals[totals["net_eur"] <= -_CENT_EUR]
    best = [f"{name} ({eur(net)})" for name, net in _best(totals).items()]
    which = f"the {thing}{'s' * (len(best) > 1)}"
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
    return totals.loc[totals["net_eur"] >= _CENT_EUR, "net_eur"].nlargest(_MOST_NAMED)
