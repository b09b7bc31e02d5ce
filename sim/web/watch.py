"""What the page shows of a model, gathered as groups depart, so that a redraw never goes through the whole run."""

from collections import Counter, defaultdict, deque
from functools import cached_property, partial
from heapq import heappop, heappush
from typing import NamedTuple

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.clock import time_label
from platoonhub.scenarios.traffic.processes import Process

from ..hub import Departure, Results
from ..hub.effects import uses
from ..hub.model import build_model
from .story import Story, story_of
from .user_code import UserCode

LANES = 4
DRIVE_MIN = 60.0
"""How long a platoon takes to cross the drawing of a hub, whatever the distance."""
_MOST_SAMPLES = 240


class Sample(NamedTuple):
    """The run so far. A type's means are None until one of its trucks has negotiated."""

    time_min: float
    realised_eur: float
    value_eur: float
    broken: int
    predicted_broken: int
    et_payoff_eur: float | None
    et_shapley_eur: float | None
    fpt_payoff_eur: float | None
    fpt_shapley_eur: float | None


class Tally:
    """A running model, with the sums by type of truck that its own totals lack. It moves with `code` in place."""

    def __init__(self, scenario: Scenario, arrivals: Process) -> None:
        self.code = UserCode(scenario)
        with self.code.in_place():
            self.model = build_model(scenario, arrivals)
        self.model.on_departure(self._note)
        self.litres_saved = 0.0
        self._sums: dict[tuple[str, str], float] = defaultdict(float)
        self._counts: Counter[tuple[str, str]] = Counter()

    def advance_to(self, minute: float) -> None:
        with self.code.in_place():
            self.model.advance_to(minute)

    def step(self, times: int = 1) -> None:
        with self.code.in_place():
            for _ in range(times):
                self.model.step()

    def results(self) -> Results:
        with self.code.in_place():
            return self.model.results()

    def mean(self, kind: str, figure: str) -> float | None:
        """Of "payoff_eur" or "shapley_eur" among the trucks that have negotiated, or of "took_part" among all."""
        count = self._counts[kind, figure]
        return self._sums[kind, figure] / count if count else None

    def _note(self, departure: Departure) -> None:
        story, energy = story_of(departure), self.model.settings.energy_as_used
        for truck, member in zip(departure.trucks, story.members, strict=True):
            figures = {"took_part": float(story.took_part)} if truck.leg == 1 else {}
            if departure.negotiation:
                figures |= {"payoff_eur": member.payoff_eur, "shapley_eur": member.shapley_eur}
            for figure, amount in figures.items():
                self._sums[member.type, figure] += amount
                self._counts[member.type, figure] += 1
            if member.follows and member.type == "FPT":
                spared_km = energy.saved_share * truck.distance_km * self.model.traffic.load[truck.number]
                self.litres_saved += spared_km * energy.fpt_litres_per_km
        self._remember(story, departure)

    def _remember(self, story: Story, departure: Departure) -> None:
        """A tally keeps no stories."""


class Watch(Tally):
    """`stories` has the negotiations by their numbers in the tables, which are in the order of release.

    `numbers` has those in the order of departure, for each hub and, under None, for all.
    `on_road` has each hub's latest groups of any size, with their lanes in the drawing.
    """

    def __init__(self, scenario: Scenario, arrivals: Process) -> None:
        super().__init__(scenario, arrivals)
        self.stories: dict[int, Story] = {}
        self.numbers: dict[str | None, list[int]] = defaultdict(list)
        self.departures: Counter[str] = Counter()
        self._legs_begun: Counter[str] = Counter()
        self.on_road: dict[str, deque[tuple[int, Story]]] = defaultdict(partial(deque, maxlen=LANES))
        self._driving: list[tuple[float, int, Story]] = []
        self._seen_until_min = 0.0
        self._groups, self._stride = 0, 1
        self._samples: list[Sample] = []

    def clock(self, minute: float) -> str:
        return time_label(minute, self.model.traffic.clock)

    def is_over_at(self, hub: str) -> bool:
        """On a network, whether every truck that ever leaves this hub has left it."""
        return bool(self._legs) and self._legs_begun[hub] == self._legs[hub]

    @cached_property
    def _legs(self) -> Counter[str]:
        routes = self.model.traffic.route
        return Counter() if routes is None else Counter(road.hub for route in routes for road in route)

    @property
    def driving(self) -> list[tuple[float, Story]]:
        """On a network, the groups between two hubs, each with the share of its road that it has driven."""
        now = self.model.now_min
        return [
            ((now - story.time_min) / (end - story.time_min), story) for end, _, story in self._driving if end > now
        ]

    @property
    def samples(self) -> list[Sample]:
        """Evenly through the departures, and now."""
        return [*self._samples, self._sample()] if self._samples else []

    def play(self, minutes: float, at_a_hub: bool) -> None:
        """Advance the clock, and skip any time in which there is nothing to see. A hub shows announced trucks too."""
        model = self.model
        empty = len(model.agents) == len(model.carriers) and model.now_min >= self._seen_until_min
        times = model.traffic.arrival_min
        coming = times[times.searchsorted(model.now_min) :][:1].tolist()
        notice_min = model.settings.release.notice_min * (at_a_hub and uses("release.notice_min", model.settings))
        self.advance_to(max(model.now_min + minutes, coming[0] - notice_min if empty and coming else 0))

    def _remember(self, story: Story, departure: Departure) -> None:
        self.on_road[story.hub].append((self.departures[story.hub] % LANES, story))
        self.departures[story.hub] += 1
        self._legs_begun[story.hub] += len(story.members)
        if departure.negotiation:
            self.stories[departure.negotiation] = story
            for hub in (story.hub, None):
                self.numbers[hub].append(departure.negotiation)
        truck, minutes = departure.trucks[0], DRIVE_MIN
        if truck.route:
            minutes = truck.route[truck.leg - 1].minutes
            heappush(self._driving, (story.time_min + minutes, self._groups, story))
            while self._driving[0][0] < story.time_min:
                heappop(self._driving)
        self._seen_until_min = max(self._seen_until_min, story.time_min + minutes)
        if self._groups % self._stride == 0:
            self._samples.append(self._sample())
            if len(self._samples) > _MOST_SAMPLES:
                self._samples, self._stride = self._samples[::2], 2 * self._stride
        self._groups += 1

    def _sample(self) -> Sample:
        totals = self.model.totals
        return Sample(
            time_min=self.model.now_min,
            realised_eur=totals.realised_eur,
            value_eur=totals.value_eur,
            broken=totals.broken,
            predicted_broken=totals.predicted_broken,
            et_payoff_eur=self.mean("ET", "payoff_eur"),
            et_shapley_eur=self.mean("ET", "shapley_eur"),
            fpt_payoff_eur=self.mean("FPT", "payoff_eur"),
            fpt_shapley_eur=self.mean("FPT", "shapley_eur"),
        )
