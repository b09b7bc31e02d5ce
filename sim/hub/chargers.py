"""The hub's chargers and their queue."""

from heapq import heapreplace


class Chargers:
    """Identical chargers behind one queue, served in the order of arrival."""

    def __init__(self, count: int) -> None:
        self._free_min = [0.0] * count

    def book(self, arrival_min: float, charge_min: float) -> float:
        """Take the first charger to come free, and return when the truck is ready."""
        ready_min = max(arrival_min, self._free_min[0]) + charge_min
        heapreplace(self._free_min, ready_min)
        return ready_min
