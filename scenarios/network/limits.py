"""Sizes past which a network is refused before time is spent on it. docs/networks.md states them."""

from ..errors import ScenarioError

MAX_HUBS = 100_000
MAX_ROADS = 300_000
MAX_TABLE_HUBS = 2000
MAX_ROAD_KM = 40_000
MAX_FLOWS = 5_000_000
MAX_SEARCHED = 100_000_000
"""Destinations times hubs, which is the work of finding the shortest routes."""
MAX_STEPS = 20_000_000
"""The roads of all routes. Shortest routes to one destination count a shared road once."""
MAX_LEGS = 5_000_000
KEEP_A_PART = "Keep only the part of the network that the trucks use."


def check_size(count: float, most: int, things: str, cause: str, remedy: str) -> None:
    """Refuse more than `most` of the things."""
    if count > most:
        raise ScenarioError(f"{cause}: {count:,.0f} {things} are past the limit of {most:,}. {remedy}")
