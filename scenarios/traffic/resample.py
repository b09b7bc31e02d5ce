"""`arrivals.resample`: a bootstrap whose unit is the day, so that a day's rush hours and bunches stay whole."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..clock import Floats, Ints
from ..reading import counted
from .period import DAY_MIN, Period, find_thin, sum_by_date
from .processes import Counted, Listed, Process

MOST_SHIFT_MIN = 60
_SHIFT = "all trucks come up to an hour later, and the results have no dates"
ONE_DAY = "one-day-resampled"
"""The code of the warning below."""
_ONLY_ONE_DAY = (
    f"arrivals.resample has only one day of traffic to draw from. For each seed {_SHIFT}: that tries a timetable at "
    "other minutes, but says nothing of how days differ."
)


@dataclass
class Resampled(Process):
    """Each of `days`, those with trucks, gets the trucks of one of them at random. Then all come up to an hour later.

    Days are counted from `first_day` and round a cycle of `cycle_days`. One shift serves all, so that none overlap.
    Only the first `drawn_days` of them get any, where a file is longer than a run need be. Each of the
    `thin_days` keeps its own trucks, or comes along as often as any other day is drawn.
    """

    source: Process
    days: Ints
    thin_days: Ints
    first_day: int
    cycle_days: int
    drawn_days: int

    @cached_property
    def period(self) -> Period:
        return self.source.period

    def count_days(self) -> float:
        return self.source.count_days() * self.drawn_days / len(self.days)

    def arrival_times(self, rng: np.random.Generator) -> Floats:
        return self.draw(rng)[0]

    def draw(self, rng: np.random.Generator) -> tuple[Floats, dict[str, np.ndarray]]:
        (own,) = rng.spawn(1)
        shift_min = own.uniform(0, MOST_SHIFT_MIN)
        if len(self.days) == 1:
            minutes, known = self.source.draw(rng)
            return minutes + shift_min, known
        drawn = own.choice(self.days, self.drawn_days)
        thin = self.thin_days[own.random(len(self.thin_days)) < self.drawn_days / len(self.days)]
        filled = np.concatenate([self.days[: self.drawn_days], thin])
        drawn = np.concatenate([drawn, thin])[np.argsort(filled)]
        minutes, known = self._narrow_source(drawn).draw(rng)
        of_days = [self._find_rows(minutes, day) for day in drawn]
        rows = np.concatenate(of_days)
        midnights = np.repeat((self.first_day + np.sort(filled)) * DAY_MIN, list(map(len, of_days)))
        return midnights + minutes[rows] % DAY_MIN + shift_min, {role: values[rows] for role, values in known.items()}

    def _narrow_source(self, drawn: Ints) -> Process:
        """Return counts without the intervals that touch no drawn day, if only some days are drawn."""
        source = self.source
        if not isinstance(source, Counted) or self.drawn_days == len(self.days):
            return source
        midnights = np.concatenate([self._list_midnights(day) for day in drawn])[:, None]
        touch = (source.start_min < midnights + DAY_MIN) & (source.start_min + source.length_min > midnights)
        kept = touch.any(axis=0)
        return replace(
            source, start_min=source.start_min[kept], length_min=source.length_min[kept], counts=source.counts[kept]
        )

    def _find_rows(self, minutes: Floats, day: int) -> Ints:
        """Return which of these ascending minutes fall on a day, by their time of day."""
        spans = (np.searchsorted(minutes, [start, start + DAY_MIN]) for start in self._list_midnights(day))
        rows: Ints = np.concatenate([np.arange(*span) for span in spans])
        return rows[np.argsort(minutes[rows] % DAY_MIN, kind="stable")]

    def _list_midnights(self, day: int) -> Ints:
        """Return the minute at which a day begins, and that at which it comes round again."""
        return np.array([day, day + self.cycle_days], np.int64) * DAY_MIN + self.first_day * DAY_MIN


def resample(source: Listed | Counted, most_days: int | None = None) -> Process:
    """Return the file's traffic, with its days drawn anew for each seed. They are not the file's, so have no dates."""
    first_min, last_min = _find_busy_spans(source)
    if not len(first_min):
        return source
    first_day = int(first_min.min() // DAY_MIN)
    # A last day that ends at an earlier hour than the first began comes round to fill that day's morning.
    cycle_days = int((last_min.max() - first_min.min()) // DAY_MIN) + 1
    dates, on_date = sum_by_date(*source.list_trucks())
    with_trucks, day_of = np.unique((dates - first_day) % cycle_days, return_inverse=True)
    is_thin = find_thin(np.bincount(day_of, on_date).astype(float))
    days, thin_days = with_trucks[~is_thin], with_trucks[is_thin]
    drawn_days = min(most_days or len(days), len(days))

    reading = source.reading
    if len(days) == 1:
        reading.warn(ONE_DAY, _ONLY_ONE_DAY)
    else:
        sentences = [
            f"Resampled: each seed draws {counted(drawn_days, 'day')}, with replacement, from the file's {len(days):,} "
            f"with trucks; {_SHIFT}."
        ]
        if len(thin_days):
            sentences.append(
                f"That is without {counted(len(thin_days), 'thin day')}, whose trucks stay where they are."
            )
        if len(with_trucks) < len(dates):
            sentences.append("The first and last dates are parts of a day, and count as one.")
        if len(with_trucks) < cycle_days:
            sentences.append(f"{counted(cycle_days - len(with_trucks), 'day')} without trucks stayed empty.")
        reading.note("resampled", " ".join(sentences))
    return Resampled(
        source=source,
        days=days,
        thin_days=thin_days,
        first_day=first_day,
        cycle_days=cycle_days,
        drawn_days=drawn_days,
        reading=reading,
        digest=source.digest,
        known=source.known,
        network=source.network,
    )


def _find_busy_spans(source: Listed | Counted) -> tuple[Floats, Floats]:
    """Return the first and the last minute of each stretch in which trucks can arrive."""
    if isinstance(source, Listed):
        return source.arrival_min, source.arrival_min
    starts, lengths = source.start_min[source.counts > 0], source.length_min[source.counts > 0]
    return starts, starts + lengths * (1 - 1e-6)
