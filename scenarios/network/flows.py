"""Flows: one row for each origin and destination, with its weight."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..clock import Floats
from ..errors import ScenarioError
from ..reading import counted, setting
from ..settings.schema import Scenario
from ..tables.table import Table
from ..tables.vocabulary import HOUR_HEADERS, TRUCK_WORDS, has_word
from ..traffic.arrivals import poisson
from ..traffic.files.kind import time_columns
from ..traffic.files.totals import point_out_added_rows
from ..traffic.files.vehicles import point_out_other_vehicles
from ..traffic.files.weights import read_weights, weight_column
from ..traffic.processes import Poisson, Process
from .limits import MAX_LEGS, check_size
from .roads import Route
from .routes import Router
from .trips import known_of, read_routes


@dataclass
class Flows(Process):
    """Trips start at the times of `starts`, and each takes one of the routes in `choices`, by its share."""

    starts: Poisson
    choices: dict[str, np.ndarray]
    shares: Floats

    def arrival_times(self, rng: np.random.Generator) -> Floats:
        return self.starts.arrival_times(rng)

    def draw(self, rng: np.random.Generator) -> tuple[Floats, dict[str, np.ndarray]]:
        """Routes have a stream of their own, so that a longer run starts with the same trips."""
        minutes = self.arrival_times(rng)
        chosen = np.searchsorted(self.shares.cumsum()[:-1], rng.spawn(1)[0].random(len(minutes)), side="right")
        return minutes, {role: values[chosen] for role, values in self.choices.items()}


def read_flows(scenario: Scenario, router: Router) -> Flows:
    table = Table(scenario.arrivals)
    _doubt_a_log(table)
    column = weight_column(table)
    weights = read_weights(table, column, "a flow")
    table.leave_out(weights == 0, "with a weight of 0", warn=False)
    codes, routes = read_routes(table, router)
    if not table.kept.any():
        raise ScenarioError(f"{table.name}: no flow between two hubs, with a weight above 0, is left to draw from.")
    point_out_other_vehicles(table)
    of_trucks = table.is_settled("vehicle_class") or has_word(column.name, TRUCK_WORDS)
    point_out_added_rows(table, pd.factorize(codes[table.kept])[0], "route", of_trucks=of_trucks)
    # Sorted, so that the order of the rows never matters.
    by_route: dict[Route, float] = {}
    for weight, code in sorted(zip(weights[table.kept].tolist(), codes[table.kept].tolist(), strict=True)):
        by_route[routes[code]] = by_route.get(routes[code], 0) + weight
    routes = sorted(by_route)
    shares = np.array([by_route[route] for route in routes])
    shares /= shares.sum()

    reading = table.close()
    starts = poisson(scenario, np.ones(1), scenario.hours, reading)
    trips = starts.expected_by(starts.end_min) - starts.expected_by(starts.start_min)
    mean_legs = float(shares @ list(map(len, routes)))
    check_size(trips * mean_legs, MAX_LEGS, "legs", "hours and arrivals.per_hour", "Lower one of them.")
    choices = known_of(routes, np.arange(len(routes)))
    reading.notes.append(
        f"Flows: {scenario.arrivals.per_hour:g} trips an hour in all (arrivals.per_hour), shared by weight among "
        f"{counted(len(routes), 'route')}: {counted(trips, 'trip')} expected, of "
        f"{shares @ choices['distance_km']:,.0f} km and {mean_legs:.1f} legs on average."
    )
    return Flows(starts, choices, shares, reading=reading, digest=table.digest)


def _doubt_a_log(table: Table) -> None:
    """A log of trips may have a column of weights too: those of its loads."""
    for time in (time_columns(table) or table.matching(HOUR_HEADERS * (not table.is_settled("time"))))[:1]:
        as_log = setting("If each row is one trip", kind="log")
        if not table.candidates("weight"):
            raise table.lacks("weight", [as_log])
        table.reading.doubt(
            f"{table.name} was read as flows, which are steady, so the times in '{time.name}' were not used.",
            as_log,
            setting("If they are flows", {"time": ""}),
        )
