"""Reading a scenario's traffic, without reading it again at each keystroke."""

from typing import NamedTuple

from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.traffic.prepare import prepare_arrivals, traffic_key
from platoonhub.scenarios.traffic.processes import Process

from ...report.inspection import Inspection, findings, inspect_file
from .start import StartingPoint

_MOST_REMEMBERED = 4


class Traffic(NamedTuple):
    """The `arrivals`, or else the `problem`. `found` is what `inspect` would say, if there are files."""

    arrivals: Process | None
    problem: str = ""
    found: Inspection | None = None

    @property
    def is_refused(self) -> bool:
        """Whether a file cannot be read. Roads that only lack their trips can."""
        return bool(self.found and self.found.error)


class Reader:
    """Reads traffic, and remembers the last few."""

    def __init__(self, start: StartingPoint) -> None:
        self._remembered = {traffic_key(start.scenario): Traffic(start.arrivals)}

    def read(self, scenario: Scenario) -> Traffic:
        """Return a scenario's traffic."""
        key = traffic_key(scenario)
        has_files = scenario.arrivals.reads_file or scenario.network.roads
        try:
            traffic = self._remembered.pop(key, None) or Traffic(prepare_arrivals(scenario))
        except ScenarioError as error:
            traffic = Traffic(None, str(error), inspect_file(scenario) if has_files else None)
        self._remembered[key] = traffic
        if len(self._remembered) > _MOST_REMEMBERED:
            del self._remembered[next(iter(self._remembered))]
        if traffic.arrivals and has_files:
            return traffic._replace(found=findings(scenario, traffic.arrivals))
        return traffic
