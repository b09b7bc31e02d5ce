"""A hub that remembers what the page shows, so that a redraw never goes through the whole run."""

from collections import deque
from typing import Any, NamedTuple

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.clock import time_label
from platoonhub.scenarios.traffic.processes import Process

from ..hub import Departure
from ..hub.model import build_model
from ..hub.release.pool import OPTED_OUT

LANES = 4
DRIVE_MIN = 60.0
"""How long a platoon takes to cross the drawing, whatever the distance."""


class Record(NamedTuple):
    number: int
    platoon: int
    leads: bool
    offered_eur: float
    shapley_eur: float
    core_max_eur: float
    payoff_eur: float
    defected: bool
    took_part: bool


class Member(NamedTuple):
    name: str
    type: str
    record: Record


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


class WatchedHub:
    """`stories` has every negotiation, and `on_road` the latest groups of any size, each with its lane."""

    def __init__(self, scenario: Scenario, arrivals: Process) -> None:
        self.model = build_model(scenario, arrivals)
        self.model.on_departure(self._watch)
        self.stories: list[Story] = []
        self.on_road: deque[tuple[int, Story]] = deque(maxlen=LANES)
        self.sums: dict[str, dict[str, float]] = {
            kind: dict.fromkeys(("negotiated", "payoff_eur", "shapley_eur", "departed", "took_part"), 0.0)
            for kind in ("ET", "FPT")
        }
        self.litres_saved = 0.0

    def __getattr__(self, name: str) -> Any:
        return getattr(self.model, name)

    def clock(self, minute: float) -> str:
        return time_label(minute, self.model.traffic.clock)

    @property
    def can_charge(self) -> bool:
        return self.model.traffic.charge_min is not None

    def play(self, minutes: float) -> None:
        """Advance the clock, and skip any time in which there is nothing to see."""
        driving = self.on_road and self.now_min - self.on_road[-1][1].time_min < DRIVE_MIN
        empty = len(self.agents) == len(self.carriers) and not driving
        self.advance_to(max(self.now_min + minutes, self.next_event_min if empty else 0))

    def _watch(self, departure: Departure) -> None:
        prediction, trucks = departure.prediction, departure.trucks
        defections = [move for move in departure.outcome.moves if move.is_defection]
        walkouts = [Walkout(tuple(truck.number for truck in move.objectors), move.surplus_eur) for move in defections]
        members = []
        for k, truck in enumerate(trucks):
            record = Record(
                number=truck.number,
                platoon=departure.platoon[k],
                leads=departure.platoon[k] not in departure.platoon[:k] or not departure.platoon[k],
                offered_eur=departure.outcome.first_offer.payoffs[k],
                shapley_eur=prediction.shapley_eur[k],
                core_max_eur=prediction.core_max_eur[k],
                payoff_eur=departure.payoff_eur[k],
                defected=any(truck.number in walkout.numbers for walkout in walkouts),
                took_part=departure.released_by != OPTED_OUT,
            )
            members.append(Member(str(truck.name), truck.type, record))
            if record.platoon and not record.leads and truck.type == "FPT":
                energy = self.settings.energy_as_used
                spared_km = energy.saved_share * truck.distance_km * self.model.traffic.load[truck.number]
                self.litres_saved += spared_km * energy.fpt_litres_per_km
        story = Story(self.now_min, trucks[0].destination, members, walkouts, prediction.in_core, prediction.value_eur)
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
