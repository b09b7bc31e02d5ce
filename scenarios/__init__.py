"""What to simulate: the scenario's schema, its files, and the traffic that it brings to the hub."""

from .errors import ScenarioError
from .settings.loading import load_scenario
from .settings.schema import Scenario

__all__ = ["Scenario", "ScenarioError", "load_scenario"]
