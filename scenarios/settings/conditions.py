"""The conditions under which several keys have an effect."""

from typing import Any

from .about import Condition, when, when_declared


def trucks_wait(scenario: Any) -> bool:
    """Return whether trucks wait for a release policy. Those of a batch leave at once."""
    return bool(scenario.arrivals.kind != "batch")


def _trucks_could_wait(scenario: Any) -> bool:
    """Return whether trucks wait, in the run or in the plans that are set beside it."""
    return bool(trucks_wait(scenario) or scenario.hindsight.enabled or scenario.side_deals.are_measured)


WAITING = Condition("arrivals.kind", trucks_wait)
ANY_WAITING = Condition("arrivals.kind", _trucks_could_wait)
GENERATED = when("arrivals.kind", "poisson", "profile", "flows")
BATCHES = when("arrivals.kind", "batch")
A_FILE = Condition("arrivals.kind", lambda scenario: scenario.arrivals.reads_file)
ROADS = when("network.roads")
ONE_HUB = Condition("network.roads", lambda scenario: not scenario.network.roads)
PRICES = when("energy")
NO_PRICES = Condition("energy", lambda scenario: scenario.energy is None)
BARGAINING = when("negotiation.rounds")
CHARGING = when("charging.share")
LEARNING = when("carriers.enabled")
THE_POLICY = when_declared("release.policy")
