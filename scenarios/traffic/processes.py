"""Arrival processes: what is known of the traffic before a seed is chosen."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from ..clock import Clock, Floats, Ints
from ..network.roads import RoadNetwork
from ..reading import Reading

DAY_MIN = 1440
_CLOSED_SHARE = 0.1
"""Hours with less than this share of the mean rate are taken for hours at which the hub is closed."""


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

    def count_days(self) -> float | None:
        """Return how many times 24 hours its period has, leaving out days without traffic."""
        return None


@dataclass
class Listed(Process):
    """Trucks arrive at given times."""

    arrival_min: Floats
    is_random = False

    def arrival_times(self, rng: np.random.Generator) -> Floats:
        return self.arrival_min

    def count_days(self) -> float:
        minutes = self.arrival_min
        if not len(minutes):
            return 0.0
        return _count_days(minutes[0], minutes[-1], self.list_busy_days(), minutes, np.ones(len(minutes)))

    def list_busy_days(self) -> Ints:
        """Return the days, from 0, on which a truck arrives."""
        return np.unique(self.arrival_min // DAY_MIN).astype(np.int64)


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

    def count_days(self) -> float:
        if not self.counts.any():
            return 0.0
        start_min, end_min = self.start_min.min(), (self.start_min + self.length_min).max()
        return _count_days(start_min, end_min, self.list_busy_days(), self.start_min + self.length_min / 2, self.counts)

    def list_busy_days(self) -> Ints:
        """Return the days, from 0, that an interval with trucks touches."""
        starts, lengths = self.start_min[self.counts > 0], self.length_min[self.counts > 0]
        first = (starts // DAY_MIN).astype(np.int64)
        after = ((starts + lengths * (1 - 1e-6)) // DAY_MIN).astype(np.int64) + 1
        open_intervals = (np.bincount(first, minlength=after.max() + 1) - np.bincount(after)).cumsum()
        return np.flatnonzero(open_intervals)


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

    def count_days(self) -> float:
        of_cycle = np.add.reduceat(self.per_hour, np.arange(0, len(self.per_hour), 24)) > 0
        days = np.arange(int(self.start_min // DAY_MIN), int(self.end_min // DAY_MIN) + 1)
        return _sum_days(self.start_min, self.end_min, days[of_cycle[days % len(of_cycle)]])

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


def _count_days(start_min: float, end_min: float, busy_days: Ints, minutes: Floats, trucks: Floats) -> float:
    """Return the days of a file's period, in which so many `trucks` come at these `minutes`.

    A log from Monday morning to Friday evening has five days of traffic, although its first and last trucks are four
    and a half apart. So the hours that would complete its last day count too, if hardly any truck ever comes in them.
    """
    days = _sum_days(start_min, end_min, busy_days)
    missing_min = (start_min - end_min) % DAY_MIN
    after_end_min = (minutes - end_min) % DAY_MIN
    in_those_hours = trucks[(after_end_min > 0) & (after_end_min < missing_min)].sum()
    if days >= 1 and in_those_hours < _CLOSED_SHARE * trucks.sum() * missing_min / DAY_MIN:
        return float(np.ceil(days - 1e-9))
    return days


def _sum_days(start_min: float, end_min: float, days: Ints) -> float:
    """Return how much of these days lies within a period."""
    within_min = np.minimum((days + 1) * DAY_MIN, end_min) - np.maximum(days * DAY_MIN, start_min)
    return float(np.maximum(within_min, 0).sum() / DAY_MIN)
