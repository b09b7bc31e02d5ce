"""Trucks counted over time, in bins that suit a morning or a year."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.ticker import MaxNLocator

from platoonhub.scenarios.clock import Flags, Floats
from platoonhub.scenarios.tables.times.doubts import far_from_the_rest

_FEWEST_BINS = 8
_BINS = {15: "15 minutes", 30: "30 minutes", 60: "hour", 120: "2 hours", 360: "6 hours", 1440: "day", 10080: "week"}


class Timeline:
    """Bins for the given moments. `strays`, far from the rest, are left off so that they do not flatten the figure."""

    def __init__(self, minutes: Floats, trucks: pd.DataFrame, most_bins: int) -> None:
        self._minutes, self._zero_min = minutes, _local_zero_min(trucks)
        near = minutes[~far_from_the_rest(minutes)]
        self.strays = len(minutes) - len(near)
        span = near.max() - near.min()
        weeks = int(span / most_bins / 10080) + 1
        self._width = next((width for width in _BINS if span / width <= most_bins), 10080 * weeks)
        self.per = _BINS.get(self._width, f"{weeks} weeks")
        first, last = near.min() // self._width, near.max() // self._width
        self._edges = np.arange(first, max(last + 1, first + _FEWEST_BINS) + 1) * self._width

    def count(self, among: Flags) -> Floats:
        """Return how many of the flagged moments fall in each bin."""
        return np.histogram(self._minutes[among], self._edges)[0].astype(float)

    @property
    def edges(self) -> Any:
        return self.position(self._edges)

    def position(self, minutes: Any) -> Any:
        """Return dates as matplotlib counts them, or else hours or days from the start."""
        if self._zero_min is not None:
            return (self._zero_min + minutes) / 1440
        return minutes / (1440 if self._in_days else 60)

    def label_axis(self, axes: Any) -> None:
        """Give the x axis its limits, ticks and label."""
        axes.set_xlim(self.edges[0], self.edges[-1])
        if self._zero_min is not None:
            axes.xaxis.set_major_locator(locator := AutoDateLocator())  # type: ignore[no-untyped-call]
            axes.xaxis.set_major_formatter(ConciseDateFormatter(locator, show_offset=self._width < 1440))  # type: ignore[no-untyped-call]
            axes.set_xlabel("Date and time")
        else:
            axes.xaxis.set_major_locator(MaxNLocator(steps=[1, 2, 3, 6, 10]))
            axes.set_xlabel("Days from the start" if self._in_days else "Hours from the start")

    @property
    def _in_days(self) -> bool:
        return bool(self._edges[-1] > 4 * 1440)


def _local_zero_min(trucks: pd.DataFrame) -> float | None:
    """Return the run's minute 0 in minutes after 1970, by the first truck's clock. None without dates."""
    if "arrival_time" not in trucks:
        return None
    local = np.datetime64(trucks["arrival_time"].iloc[0][: len("1970-01-01T00:00:00")], "s")
    return float(round(local.astype(int) / 60 - trucks["arrival_min"].iloc[0]))
