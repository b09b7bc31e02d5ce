"""From a run's minutes back to a file's dates and clock times."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Texts = NDArray[np.object_]

MINUTE_US = 60_000_000
DAY_US = 1440 * MINUTE_US


@dataclass(frozen=True)
class Clock:
    """A file's clock, whose minute 0 is `zero_us` microseconds after 1970.

    If the file has UTC offsets, that is in UTC, and each of `offsets_min` holds from its time in `changes_min`.
    """

    zero_us: int
    changes_min: tuple[float, ...] = ()
    offsets_min: tuple[int, ...] = ()

    def labels(self, minutes: Floats) -> Texts:
        """Return ISO 8601 date-times, cut to the second."""
        instants = self.zero_us + np.rint(minutes * MINUTE_US).astype(np.int64)
        if not self.offsets_min:
            return _iso(instants)
        which = np.maximum(np.searchsorted(self.changes_min, minutes, side="right") - 1, 0)
        suffixes = [f"{'-' if m < 0 else '+'}{abs(m) // 60:02}:{abs(m) % 60:02}" for m in self.offsets_min]
        local = _iso(instants + np.array(self.offsets_min)[which] * MINUTE_US)
        labels: Texts = local + np.array(suffixes, object)[which]
        return labels


def time_label(minute: float, clock: Clock | None) -> str:
    """Return the date and time where the file had dates; otherwise the time and, after the first, the day."""
    if clock:
        return str(clock.labels(np.array([minute]))[0]).replace("T", " ")
    day, rest = divmod(int(minute + 1e-6), 1440)
    return f"{f'day {day + 1}, ' if day else ''}{rest // 60:02}:{rest % 60:02}"


def _iso(instants: Ints) -> Texts:
    return np.datetime_as_string(instants.astype("datetime64[us]"), unit="s").astype(object)
