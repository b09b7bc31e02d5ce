"""From a scenario to its traffic, read once for any number of seeds."""

from ..settings.schema import Scenario
from .arrivals import arrival_process
from .processes import Process


def prepare_arrivals(scenario: Scenario) -> Process:
    """Read and check the scenario's traffic. The result serves any seed."""
    return arrival_process(scenario)


def traffic_key(scenario: Scenario) -> str:
    """Scenarios with the same key can share what `prepare_arrivals` returns."""
    return scenario.model_dump_json(include={"arrivals", "hours", "network"}, exclude_unset=True)
