"""Which trucks wait together, and what their pool is called."""

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.network.roads import Road

PoolKey = str | tuple[str, ...]


class Ways:
    """Names the pool for a road: at one hub by its destination, and on a network by its two ends.

    Where carriers keep to themselves, the key gains the carrier.
    """

    def __init__(self, settings: Scenario) -> None:
        self._on_network = bool(settings.network.roads)
        self.carriers_apart = settings.release.partners == "own"

    def key_of(self, road: Road, carrier_name: str) -> PoolKey:
        """Return the key of the pool in which a truck of this carrier waits for this road."""
        if self._on_network:
            return (road.hub, road.next_hub, carrier_name) if self.carriers_apart else (road.hub, road.next_hub)
        return (road.next_hub, carrier_name) if self.carriers_apart else road.next_hub
