"""Sizes past which a network is refused before time is spent on it. docs/networks.md states them."""

from ..errors import ScenarioError

MAX_HUBS = 5000
MAX_ROADS = 50_000
MAX_LEGS = 5_000_000
MAX_ROAD_KM = 40_000


def check_size(count: float, most: int, things: str, cause: str, remedy: str) -> None:
    if count > most:
        raise ScenarioError(f"{cause}: {count:,.0f} {things} are past the limit of {most:,}. {remedy}")
