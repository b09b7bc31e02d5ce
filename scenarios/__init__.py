"""What to simulate: the scenario's schema, its files, and the traffic that it brings to the hub."""

from .errors import ScenarioError
from .loading import load_scenario
from .schema import Scenario

__all__ = ["Scenario", "ScenarioError", "load_scenario"]
