"""A network's traffic, from all of its files."""

import hashlib
import re
from collections import Counter
from difflib import get_close_matches

import numpy as np

from ..errors import ScenarioError
from ..limits import MAX_LEGS, check_size
from ..reading import Reading, joined
from ..settings.schema import Scenario
from ..tables.table import Table
from ..traffic.arrivals import arrival_process
from ..traffic.processes import Process
from .checks import doubt_long_trips
from .files import NetworkFiles, read_network
from .flows import read_flows
from .routing.routes import Router
from .trips import Trips, read_trips

_MOST_CHECKED = 20


def network_process(scenario: Scenario) -> Process:
    """Read the network, and the log or the flows over it."""
    kind = scenario.arrivals.kind
    if kind not in ("log", "flows"):
        raise ScenarioError(
            f"network.roads needs each trip's origin and destination, which arrivals.kind = '{kind}' does not give. "
            "Set arrivals.kind to 'log' or 'flows', with a file, or remove network.roads."
        )
    if scenario.hindsight.enabled:
        raise ScenarioError(
            "hindsight.enabled cannot be used with network.roads: the optimum is known for one hub only. Remove one."
        )
    files = read_network(scenario.network)
    read = read_flows if kind == "flows" else _read_log
    try:
        process, trips = read(scenario, files, Router(files.network, files.centroids, files.closed_off))
    except ScenarioError as error:
        error.reading = _with_the_networks(files, error.reading or Reading())
        raise
    process.network = trips.routes.network
    process.reading = _with_the_networks(files, process.reading)
    process.digest = hashlib.sha256(" ".join([*files.digests, process.digest]).encode()).hexdigest()
    if not files.is_published:
        for warning in _point_out_misspelt_hubs(files, trips):
            process.reading.warn("misspelt-hub", warning)
    return process


def _with_the_networks(files: NetworkFiles, traffic: Reading) -> Reading:
    """Return the account of all files, with the columns of the traffic's."""
    reading = joined([*files.readings, traffic])
    reading.columns = traffic.columns
    return reading


def _read_log(scenario: Scenario, files: NetworkFiles, router: Router) -> tuple[Process, Trips]:
    """Read `arrivals.file` as a log, and add each truck's route to what it says."""
    found = []

    def add_routes(table: Table, known: dict[str, np.ndarray]) -> None:
        if "distance_km" in known:
            table.warn(
                "no-effect", "its distances have no effect, since each truck drives the kilometres of network.roads."
            )
        trips = read_trips(table, files, router, scenario.network, is_matrix=False)
        km, legs = (by_route[trips.codes] for by_route in trips.routes.measure())
        table.reading.findings += doubt_long_trips(km, np.ones(len(km)), files.unchecked_unit, scenario.network)
        check_size(legs.sum(), MAX_LEGS, "legs", table.name, "Pick a period with arrivals.start and arrivals.end.")
        for role, values in trips.routes.describe_trips(trips.codes).items():
            known[role] = np.full(len(table.kept), np.nan if values.dtype == float else "", values.dtype)
            known[role][table.kept] = values
        found.append(trips)

    return arrival_process(scenario, add_routes), found[0]


def _point_out_misspelt_hubs(files: NetworkFiles, trips: Trips) -> list[str]:
    """Return warnings of dead ends that are named much like another hub. Such a slip cuts the road that was meant."""
    network = files.network
    used = {network.hubs[hub] for hub in np.union1d(trips.origins, trips.destinations)} | set(network.places)
    neighbours = Counter(hub for ends in {frozenset(road[:2]) for road in network.roads} for hub in ends)
    dead_ends = [hub for hub in network.hubs if neighbours[hub] == 1 and hub not in used and not re.search(r"\d", hub)]
    warnings = []
    for hub in dead_ends[:_MOST_CHECKED]:
        others = sorted(neighbours.keys() - {hub})
        alike = get_close_matches(hub, others, 1, 0.8) + [other for other in others if len(other) > 3 and other in hub]
        if alike:
            problem = f"network.roads: '{hub}' has one road, and no trip starts or ends there."
            warnings.append(f"{problem} Did you mean '{alike[0]}'?")
    return warnings
