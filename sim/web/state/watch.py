"""The model that the page draws, with its negotiations, its groups on the road and its totals over time."""

import re
from collections import Counter, defaultdict, deque
from functools import cached_property, partial
from heapq import heappop, heappush
from typing import NamedTuple

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.clock import time_label
from platoonhub.scenarios.traffic.processes import Process

from ...hub import Departure
from ...hub.effects import uses
from .live_run import LiveRun
from .story import Story

LANES = 4
DRIVE_MIN = 60.0
"""How long a platoon takes to cross the drawing of a hub, whatever the distance."""
_MOST_SAMPLES = 240


class Sample(NamedTuple):
    """The run so far. A type's means are None until one of its trucks has negotiated."""

    time_min: float
    realised_eur: float
    value_eur: float
    broken: float
    predicted_broken: float
    et_payoff_eur: float | None
    et_shapley_eur: float | None
    fpt_payoff_eur: float | None
    fpt_shapley_eur: float | None


class Drive(NamedTuple):
    """A group on a network's road, which it leaves at `end_min`. `order` is that of departure."""

    end_min: float
    order: int
    story: Story

    def progress(self, minute: float) -> float:
        """Return the share of the road that it has driven by then."""
        return (minute - self.story.time_min) / (self.end_min - self.story.time_min)


class Watch(LiveRun):
    """A run that keeps the stories.

    `stories` has the negotiations by their numbers in the tables, which are in the order of release. `numbers` has
    those in the order of departure, for each hub and, under None, for all. `on_road` has each hub's latest groups of
    any size, with their lanes in the drawing.
    """

    def __init__(self, scenario: Scenario, arrivals: Process) -> None:
        super().__init__(scenario, arrivals)
        self.model.on_departure(self._remember_story)
        self.stories: dict[int, Story] = {}
        self.numbers: dict[str | None, list[int]] = defaultdict(list)
        self.departures: Counter[str] = Counter()
        self.on_road: dict[str, deque[tuple[int, Story]]] = defaultdict(partial(deque, maxlen=LANES))
        self._legs_begun: Counter[str] = Counter()
        self._drives: list[Drive] = []
        self._in_sight_until_min = 0.0
        self._groups, self._groups_a_sample = 0, 1
        self._samples: list[Sample] = []

    @property
    def has_begun(self) -> bool:
        """Whether anything has happened yet."""
        return bool(self.model.now_min or self.departures or self.model.pools)

    @property
    def drives(self) -> list[Drive]:
        """The groups that are now between two hubs of a network."""
        return [drive for drive in self._drives if drive.end_min > self.model.now_min]

    @property
    def samples(self) -> list[Sample]:
        """The totals at moments spread evenly through the departures, and now."""
        return [*self._samples, self._take_sample()] if self._samples else []

    @cached_property
    def legs_from(self) -> Counter[str]:
        """How many legs start at each hub of a network, in the whole run."""
        return Counter(road.hub for route in self.model.traffic.route for road in route)

    def clock(self, minute: float) -> str:
        """Return a minute of the run as the traffic's own clock shows it."""
        return time_label(minute, self.model.traffic.clock)

    def time_of_day(self, minute: float) -> str:
        """Return only the hour and minute of `clock`."""
        return str(re.findall(r"\d\d:\d\d", self.clock(minute))[0])

    def step_event(self) -> None:
        """Run through the next instant at which anything happens."""
        if not self.has_begun:  # Until it has been moved, a model has heard no announcement.
            self.advance_to(self.model.now_min)
            if self.has_begun:
                return
        self.advance_to(self.model.next_event_min)

    def is_over_at(self, hub: str) -> bool:
        """Return whether this is a network's hub, and every truck that ever leaves it has left."""
        return bool(self.model.traffic.network) and self._legs_begun[hub] == self.legs_from[hub]

    def play(self, minutes: float, at_a_hub: bool) -> None:
        """Advance the clock, and skip any time in which there is nothing to see. A hub shows announced trucks too."""
        model = self.model
        until_min = model.now_min + minutes
        arrival_min = model.traffic.arrival_min
        next_truck = arrival_min.searchsorted(model.now_min)
        is_empty = len(model.agents) == len(model.carriers) and model.now_min >= self._in_sight_until_min
        if is_empty and next_truck < len(arrival_min):
            in_sight_min = float(arrival_min[next_truck])
            if at_a_hub and uses("release.notice_min", model.settings):
                in_sight_min -= model.settings.release.notice_min
            until_min = max(until_min, in_sight_min)
        self.advance_to(until_min)

    def _remember_story(self, departure: Departure) -> None:
        story = Story(self.model.ledger_so_far, departure)
        self.on_road[story.hub].append((self.departures[story.hub] % LANES, story))
        self.departures[story.hub] += 1
        self._legs_begun[story.hub] += story.size
        if departure.negotiation:
            self.stories[departure.negotiation] = story
            for hub in (story.hub, None):
                self.numbers[hub].append(departure.negotiation)
        end_min = story.time_min + DRIVE_MIN
        if self.model.traffic.network:
            end_min = story.time_min + departure.road.minutes * departure.find_time_factors(self.model.traffic)[0]
            heappush(self._drives, Drive(end_min, self._groups, story))
            while self._drives[0].end_min < story.time_min:
                heappop(self._drives)
        self._in_sight_until_min = max(self._in_sight_until_min, end_min)
        if self._groups % self._groups_a_sample == 0:
            self._samples.append(self._take_sample())
        if len(self._samples) > _MOST_SAMPLES:
            self._samples = self._samples[::2]
            self._groups_a_sample *= 2
        self._groups += 1

    def _take_sample(self) -> Sample:
        tally = self.tally
        return Sample(
            time_min=self.model.now_min,
            realised_eur=tally.realised_eur,
            value_eur=tally.value_eur,
            broken=tally.broken.total,
            predicted_broken=tally.predicted_broken.total,
            et_payoff_eur=tally.payoff_eur["ET"].value,
            et_shapley_eur=tally.shapley_eur["ET"].value,
            fpt_payoff_eur=tally.payoff_eur["FPT"].value,
            fpt_shapley_eur=tally.shapley_eur["FPT"].value,
        )
