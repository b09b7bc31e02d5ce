"""A network's traffic, from all of its files."""

import hashlib
from functools import partial

from ...errors import ScenarioError
from ...reading import joined
from ...settings.schema import Scenario
from ..arrivals import arrival_process
from ..processes import Process
from .files import read_network
from .flows import read_flows
from .routes import Router
from .trips import route_log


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
    return process
