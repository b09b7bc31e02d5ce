"""Arrival processes: what is known of the traffic before a seed is chosen."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar

import numpy as np

from ..clock import Clock, Floats
from ..network.roads import RoadNetwork
from ..reading import Reading
from .period import DAY_MIN, Period, find_thin, measure_file, sum_days


@dataclass(kw_only=True)
class Process(ABC):
    """It holds all that it needs of its file, whose hash is `digest`, so it can be sent to another machine.

    `known` has what the file says of each truck, by the roles of `arrivals.columns`, with NaN or "" where it is silent.
    On a `network` it also has each truck's `route`, with the `destination` and `distance_km` that go with it.
    """

    reading: Reading = field(default_factory=Reading)
    clock: Clock | None = None
    digest: str = ""
    known: dict[str, np.ndarray] = field(default_factory=dict)
    network: RoadNetwork | None = None
    is_random: ClassVar[bool] = True
    """False if every seed gets the same arrivals. What is not known of the trucks may still be drawn."""

    @abstractmethod
    def arrival_times(self, rng: np.random.Generator) -> Floats:
        """Return the minutes of one seed's arrivals, ascending."""

    def draw(self, rng: np.random.Generator) -> tuple[Floats, dict[str, np.ndarray]]:
        """Return one seed's arrival times, and what is known of those trucks."""
        return self.arrival_times(rng), self.known

    @cached_property
    @abstractmethod
    def period(self) -> Period:
        """The days of all its traffic."""

    def count_days(self) -> float:
        """Return how many days one seed's trucks stand for. A shorter period counts as one."""
        return max(self.period.days, 1.0)


@dataclass
class Listed(Process):
    """Trucks arrive at given times."""

    arrival_min: Floats
    is_random = False

    def arrival_times(self, rng: np.random.Generator) -> Floats:
        return self.arrival_min

    @cached_property
    def period(self) -> Period:
        if not len(self.arrival_min):
            return Period(0.0)
        return measure_file(self.arrival_min[0], self.arrival_min[-1], *self.list_trucks())

    def list_trucks(self) -> tuple[Floats, Floats]:
        """Return the minutes at which trucks come, and how many come at each."""
        return self.arrival_min, np.ones(len(self.arrival_min))


@dataclass
class Counted(Process):
    """Each interval's trucks are spread over it at random. A count of 7.5 is 7 or 8, with equal chance."""

    start_min: Floats
    length_min: Floats
    counts: Floats

    def arrival_times(self, rng: np.random.Generator) -> Floats:
        whole = np.floor(self.counts)
        trucks = (whole + (rng.random(len(whole)) < self.counts - whole)).astype(np.int64)
        starts, lengths = np.repeat(self.start_min, trucks), np.repeat(self.length_min, trucks)
        return np.sort(starts + lengths * rng.random(len(starts)))

    @cached_property
    def period(self) -> Period:
        if not self.counts.any():
            return Period(0.0)
        return measure_file(self.start_min.min(), (self.start_min + self.length_min).max(), *self.list_trucks())

    def list_trucks(self) -> tuple[Floats, Floats]:
        """Return the middle of each interval with trucks, and their number. Long ones are first cut into hours."""
        busy = self.counts > 0
        parts = np.ceil(self.length_min[busy] / 60).astype(np.int64)
        place = np.arange(parts.sum()) - np.repeat(parts.cumsum() - parts, parts)
        part_min = np.repeat(self.length_min[busy] / parts, parts)
        middles = np.repeat(self.start_min[busy], parts) + (place + 0.5) * part_min
        return middles, np.repeat(self.counts[busy] / parts, parts)


@dataclass
class Poisson(Process):
    """A Poisson process whose rate goes through `per_hour`, an hour each, over and over."""

    per_hour: Floats
    start_min: float
    end_min: float

    def expected_by(self, minute: float) -> float:
        """Return the expected number of trucks from minute 0."""
        cycles, hour = divmod(minute / 60, len(self.per_hour))
        whole = int(hour)
        return float(cycles * self.per_hour.sum() + self.per_hour[:whole].sum() + (hour - whole) * self.per_hour[whole])

    @cached_property
    def period(self) -> Period:
        if not self.per_hour.any():
            return Period(0.0)
        is_thin = find_thin(np.add.reduceat(self.per_hour, np.arange(0, len(self.per_hour), 24)))
        dates = np.arange(int(self.start_min // DAY_MIN), int(self.end_min // DAY_MIN) + 1)
        return Period(sum_days(self.start_min, self.end_min, dates[~is_thin[dates % len(is_thin)]]))

    def arrival_times(self, rng: np.random.Generator) -> Floats:
        """Stretch a process of rate 1 through the expected count, so that a longer run starts with the same trucks."""
        first, last = self.expected_by(self.start_min), self.expected_by(self.end_min)
        if last <= first:
            return np.empty(0)
        block = int(last - first + 5 * (last - first) ** 0.5) + 20
        gaps = rng.standard_exponential(block)
        while gaps.sum() < last - first:
            gaps = np.append(gaps, rng.standard_exponential(block))
        counts = first + gaps.cumsum()
        by_hour = np.concatenate(([0], self.per_hour.cumsum()))
        cycles, rest = np.divmod(counts[counts < last], by_hour[-1])
        hour = np.searchsorted(by_hour, rest, side="right") - 1
        minutes: Floats = 60 * (cycles * len(self.per_hour) + hour + (rest - by_hour[hour]) / self.per_hour[hour])
        return minutes
