"""What every visitor starts from."""

from collections.abc import Callable
from typing import NamedTuple

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.traffic.processes import Process


class StartingPoint(NamedTuple):
    """The scenario that the server was started with, and its traffic as read.

    `given_keys` were set on the command line. `load_plugins` loads the server's plugins in another process.
    """

    name: str
    scenario: Scenario
    arrivals: Process
    given_keys: frozenset[str] = frozenset()
    load_plugins: Callable[[], None] | None = None
