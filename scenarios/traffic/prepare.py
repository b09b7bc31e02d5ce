"""From a scenario to its traffic, read once for any number of seeds."""

from typing import Any

from ..network.traffic import network_process
from ..settings.schema import Scenario
from .arrivals import arrival_process
from .processes import Counted, Listed, Process
from .resample import resample


def prepare_arrivals(scenario: Scenario) -> Process:
    """Read and check the scenario's traffic. The result serves any seed."""
    process = network_process(scenario) if scenario.network.roads else arrival_process(scenario)
    if scenario.network.hubs and not scenario.network.roads:
        process.reading.warn("no-effect", "network.hubs has no effect without network.roads.")
    if scenario.arrivals.resample:
        if scenario.arrivals.reads_file and isinstance(process, Listed | Counted):
            return resample(process, scenario.arrivals.resample_days)
        process.reading.warn(
            "no-effect",
            "arrivals.resample has no effect: it draws the days of a log or of counts, and arrivals.kind is "
            f"'{scenario.arrivals.kind}'.",
        )
    return process


def traffic_key(scenario: Scenario) -> str:
    """Return a key that is the same for scenarios that can share what `prepare_arrivals` returns."""
    keys: dict[str, Any] = {"arrivals": True, "hours": True, "network": True, "report": {"currency"}}
    if scenario.network.roads:
        keys["hindsight"] = {"enabled"}
    # Not as JSON, which refuses a file name that is not Unicode.
    return repr(scenario.model_dump(include=keys, exclude_unset=True))
