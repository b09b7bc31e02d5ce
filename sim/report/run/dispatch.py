"""The dispatch list: who leaves when, for where, with whom, and in which place."""

from collections.abc import Iterator

import pandas as pd

from platoonhub.scenarios.clock import time_label
from platoonhub.scenarios.traffic.draw import DEFAULT_DESTINATION
from platoonhub.sim.hub import Results

from ..page import Section, Table
from ..sentences import Sentences

say = Sentences(__file__)

_MOST_TRUCKS = 2000


def dispatch_list(results: Results) -> Iterator[Section]:
    """Yield a row for each platoon and each truck that drives alone, in the order of leaving. Batches have none."""
    scenario = results.scenario
    if scenario.arrivals.kind == "batch" or "place" not in results.trucks:
        return
    legs = results.trucks.nsmallest(_MOST_TRUCKS, "departure_min", keep="all")
    legs = legs.sort_values(["departure_min", "platoon", "place"], kind="stable")
    legs = legs.assign(label=_name_trucks(legs), leaves=_label_times(legs))
    roads = {}
    if "hub" in legs:
        roads = {"From": "hub", "To": "next_hub"}
    elif (legs["destination"] != DEFAULT_DESTINATION).any():
        roads = {"To": "destination"}

    rows: list[list[str]] = []
    for leg in legs.to_dict("records"):
        when_and_where = [leg["leaves"], *(leg[column] for column in roads.values())]
        if leg["role"] == "follower":
            rows[-1][-1] += f"; {leg['place']}. {leg['label']}"
        elif leg["role"] == "leader":
            rows.append([*when_and_where, str(leg["platoon"]), f"1. {leg['label']}"])
        else:
            rows.append([*when_and_where, "alone", leg["label"]])
    header = ["Leaves", *roads, "Platoon", "Trucks, from the leader to the last"]
    text = say(
        "what_it_is", scenario.arrivals.kind == "log", scenario.fleet.equipped_share, len(results.trucks) - len(legs)
    )
    yield Section("dispatch", "Dispatch list: who leaves with whom", [text], table=Table(header, rows, len(header)))


def _name_trucks(legs: pd.DataFrame) -> list[str]:
    """Return each truck's name, with its type and any carrier."""
    carriers = legs.get("carrier", [""] * len(legs))
    return [
        f"truck {name} ({', '.join(filter(None, [kind, carrier]))})"
        for name, kind, carrier in zip(legs["truck"], legs["type"], carriers, strict=True)
    ]


def _label_times(legs: pd.DataFrame) -> list[str]:
    if "departure_time" in legs:
        return [time.replace("T", " ") for time in legs["departure_time"]]
    return [time_label(minute, None) for minute in legs["departure_min"]]
