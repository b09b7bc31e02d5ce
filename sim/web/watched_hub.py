"""A hub that remembers what the page shows, so that a redraw never goes through the whole run."""

from collections import deque
from typing import NamedTuple

from platoonhub.agents import Truck
from platoonhub.scenarios import Scenario
from platoonhub.scenarios.clock import time_label
from platoonhub.scenarios.traffic.processes import Process

from ..hub import HubModel
from ..hub.records.ledger import Settlement
from ..hub.records.rows import TruckRecord

LANES = 4
DRIVE_MIN = 60.0
"""How long a platoon takes to cross the drawing, whatever the distance."""


class Member(NamedTuple):
    name: str
    type: str
    record: TruckRecord


class Walkout(NamedTuple):
    numbers: tuple[int, ...]
    surplus_eur: float


class Story(NamedTuple):
    """One released group, without its agents."""

    time_min: float
    destination: str
    members: list[Member]
    walkouts: list[Walkout]
    in_core: bool
    value_eur: float


class WatchedHub(HubModel):
    """`stories` has every negotiation, and `on_road` the latest groups of any size, each with its lane."""

    def __init__(self, scenario: Scenario, arrivals: Process) -> None:
        super().__init__(scenario, _arrivals=arrivals)
        self.stories: list[Story] = []
        self.on_road: deque[tuple[int, Story]] = deque(maxlen=LANES)
        self.sums: dict[str, dict[str, float]] = {
            kind: dict.fromkeys(("negotiated", "payoff_eur", "shapley_eur", "departed", "took_part"), 0.0)
            for kind in ("ET", "FPT")
        }
        self.litres_saved = 0.0

    def clock(self, minute: float) -> str:
        return time_label(minute, self._traffic.clock)

    @property
    def charging(self) -> list[Truck]:
        """The trucks at a charger or in its queue."""
        return [truck for _, _, truck in self._charging]

    @property
    def can_charge(self) -> bool:
        return self._traffic.charge_min is not None

    def play(self, minutes: float) -> None:
        """Advance the clock, and skip any time in which there is nothing to see."""
        driving = self.on_road and self.now_min - self.on_road[-1][1].time_min < DRIVE_MIN
        empty = len(self.agents) == len(self.carriers) and not driving
        self.advance_to(max(self.now_min + minutes, self._next_instant() if empty else 0))

    def _depart(self, settlement: Settlement) -> list[TruckRecord]:
        records = super()._depart(settlement)
        first, defections, _ = settlement.outcome
        members = [
            Member(str(truck.name), truck.type, record) for truck, record in zip(first.trucks, records, strict=True)
        ]
        walkouts = [Walkout(tuple(truck.number for truck in trucks), surplus) for trucks, surplus in defections]
        story = Story(
            self.now_min,
            first.trucks[0].destination,
            members,
            walkouts,
            settlement.prediction.in_core,
            settlement.prediction.value_eur,
        )
        self.on_road.append(((self.on_road[-1][0] + 1) % LANES if self.on_road else 0, story))
        if len(members) > 1:
            self.stories.append(story)
        for _, kind, record in members:
            sums = self.sums[kind]
            sums["departed"] += 1
            sums["took_part"] += record.took_part
            sums["negotiated"] += len(members) > 1
            sums["payoff_eur"] += record.payoff_eur
            sums["shapley_eur"] += record.shapley_eur
            if record.platoon and not record.leads:
                self.litres_saved += float(self._traffic.litres[record.number])
        return records
