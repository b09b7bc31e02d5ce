"""A network's traffic, from all of its files."""

import hashlib
import re
from collections import Counter
from difflib import get_close_matches
from functools import partial

from ..errors import ScenarioError
from ..reading import joined
from ..settings.schema import Scenario
from ..traffic.arrivals import arrival_process
from ..traffic.processes import Process
from .files import read_network
from .flows import Flows, read_flows
from .roads import RoadNetwork
from .routes import Router
from .trips import route_log

_MOST_CHECKED = 20


def network_process(scenario: Scenario) -> Process:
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
    network, readings, digests = read_network(scenario.network)
    router = Router(network)
    process = read_flows(scenario, router) if kind == "flows" else arrival_process(scenario, partial(route_log, router))
    process.network = network
    process.reading = joined([*readings, process.reading])
    process.digest = hashlib.sha256(" ".join([*digests, process.digest]).encode()).hexdigest()
    _point_out_misspelt_hubs(process, network)
    return process


def _point_out_misspelt_hubs(process: Process, network: RoadNetwork) -> None:
    """A slip in the file of roads makes a hub of its own, and sends trucks round the road that was meant."""
    routes = (process.choices if isinstance(process, Flows) else process.known)["route"]
    in_use = {route[0].hub for route in routes} | {route[-1].next_hub for route in routes} | set(network.places)
    roads = Counter(road.hub for road in network.roads)
    dead_ends = [hub for hub, count in roads.items() if count == 1 and hub not in in_use and not re.search(r"\d", hub)]
    for hub in dead_ends[:_MOST_CHECKED]:
        for near in get_close_matches(hub, roads.keys() - {hub}, 1, 0.8):
            process.reading.warnings.append(
                f"network.roads: '{hub}' has one road, and no trip starts or ends there. Did you mean '{near}'?"
            )
