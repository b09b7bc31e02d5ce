"""Trucks that set out together and drive different distances. A truck saves only while it has a partner."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.reading import Choice, Finding

from ...game.game import Game
from ..departures import NONE
from ..game_of import game_of
from .book import Columns

_ALIKE = 1.1
"""A run takes the distances in one pool for the same road while the longest is at most this times the shortest."""


class Stretch(NamedTuple):
    """A length of road, and the `trucks` that drive all of it, as their positions in the list of distances."""

    km: float
    trucks: list[int]


def stretches_of(distances_km: Sequence[float]) -> Iterator[Stretch]:
    """Yield the stretches that two or more trucks share. Each truck drops out after its own distance."""
    start_km = 0.0
    for end_km in sorted(set(distances_km)):
        trucks = [truck for truck, km in enumerate(distances_km) if km >= end_km]
        if len(trucks) > 1:
            yield Stretch(end_km - start_km, trucks)
        start_km = end_km


def doubt_unshared_road(scenario: Scenario, trucks: Columns) -> list[Finding]:
    """Doubt a run at one hub that pooled unlike distances, since it credits each truck with all of its own."""
    if scenario.network.roads or not trucks["saved_eur"].any():
        return []
    if trucks["distance_km"].max() <= _ALIKE * trucks["distance_km"].min():
        return []
    names = ["destination", "distance_km", "platoon", "place", "saving_eur", "saved_eur"]
    pool = ["destination"]
    if scenario.release.partners == "own" and "carrier" in trucks:
        names.append("carrier")
        pool.append("carrier")
    table = pd.DataFrame({name: trucks[name] for name in names})
    pools = table.groupby(pool)["distance_km"].agg(["min", "max"])
    unlike = pools[pools["max"] > _ALIKE * pools["min"] + 1e-9]
    if unlike.empty:
        return []
    shortest_km, longest_km = unlike.iloc[(unlike["max"] / unlike["min"]).argmax()]
    saved_eur = table["saved_eur"].sum()
    unshared_eur = max(0.0, saved_eur - _saved_on_shared_road(table[table["platoon"] != NONE], game_of(scenario)))
    text = (
        f"Trucks that wait in one pool drive distances from {shortest_km:g} to {longest_km:g} km, and each was "
        f"credited with all of its own. Of the {saved_eur:,.2f} {scenario.report.currency} saved, {unshared_eur:,.2f} "
        f"({unshared_eur / saved_eur:.0%}) rests on road that they did not share, if each drops out after its "
        "distance and the next in place leads. If they go different ways, name the column of their destinations in "
        "arrivals.columns.destination."
    )
    shared = {"arrivals.columns.distance_km": "", "route.distance_km": float(table["distance_km"].min())}
    return [
        Finding("unshared-road", "doubt", text, (Choice("To credit only the road that all of them drive", shared),))
    ]


def _saved_on_shared_road(trucks: pd.DataFrame, game: Game) -> float:
    """Return what the trucks of these platoons save stretch by stretch, in the order in which they set out."""
    trucks = trucks.sort_values(["platoon", "place"])
    distances_km = trucks["distance_km"].to_numpy()
    eur_per_km = trucks["saving_eur"].to_numpy() / distances_km
    saved_eur = 0.0
    for rows in np.split(np.arange(len(trucks)), np.flatnonzero(trucks["place"] == 1)[1:]):
        for km, driving in stretches_of(distances_km[rows].tolist()):
            for place, truck in enumerate(driving, 1):
                saved_eur += game.share_at(place, len(driving)) * eur_per_km[rows[truck]] * km
    return saved_eur
