"""What a truck brings to its first hub."""

from collections.abc import Mapping
from math import inf
from typing import Any

import numpy as np

from platoonhub.scenarios.network.roads import Route
from platoonhub.scenarios.settings.fleet import Fleet
from platoonhub.scenarios.traffic.draw import Traffic

from .carrier import Carrier


class Roster:
    """Some of the traffic's trucks, in lists, which are much quicker than arrays to read one by one."""

    def __init__(self, traffic: Traffic, fleet: Fleet, carriers: Mapping[str, Carrier], numbers: range) -> None:
        def each(column: np.ndarray | None, otherwise: object = None) -> list[Any]:
            if column is None:
                return [otherwise] * len(numbers)
            return list(column[numbers.start : numbers.stop].tolist())

        self.first, self.carriers = numbers.start, carriers
        self.waiting_cost = fleet.waiting_cost
        self.max_wait_min = fleet.max_wait_min
        self.min_gain_eur = fleet.min_gain_eur
        self.name = each(traffic.truck)
        self.electric = each(traffic.electric)
        self.destination = each(traffic.destination)
        self.route = each(traffic.route)
        self.distance_km = each(traffic.distance_km)
        self.arrival_min = each(traffic.arrival_min)
        self.saving_eur = each(traffic.saving_eur)
        self.saving_per_km = each(traffic.saving_per_km)
        self.delay_left_min = each(traffic.max_delay_min, inf)
        self.loyal = each(traffic.loyal)
        self.stubborn = each(traffic.stubborn, False)
        self.charge_min = each(traffic.charge_min, 0.0)
        self.carrier_name = each(traffic.carrier, "")
        self.reluctance = each(traffic.reluctance)


class Visit:
    """One truck of a roster, as the traffic and the scenario describe it. `Truck` explains the attributes."""

    took_part, untruth, declared_factor = True, None, 1.0

    def __init__(self, roster: Roster, row: int) -> None:
        self.number = roster.first + row
        self.name: str | int = roster.name[row]
        self.type = "ET" if roster.electric[row] else "FPT"
        self.destination: str = roster.destination[row]
        self.route: Route = roster.route[row]
        self.distance_km: float = roster.distance_km[row]
        self.arrival_min: float = roster.arrival_min[row]
        self.saving_eur: float = roster.saving_eur[row]
        self.saving_per_km: float = roster.saving_per_km[row]
        self.delay_left_min: float = roster.delay_left_min[row]
        self.loyal: bool = roster.loyal[row]
        self.stubborn: bool = roster.stubborn[row]
        self.charge_min: float = roster.charge_min[row]
        self.carrier_name: str = roster.carrier_name[row]
        self.carrier = roster.carriers.get(self.carrier_name)
        self.reluctance: float = roster.reluctance[row]
        self.waiting_cost = roster.waiting_cost
        self.max_wait_min = roster.max_wait_min
        self.min_gain_eur = roster.min_gain_eur
