"""A comparison's numbers by cell, and the names that a reader sees for them."""

from collections.abc import Callable, Iterable
from functools import cached_property
from math import floor, isnan, log10
from pathlib import Path
from typing import Any, NamedTuple

from platoonhub.scenarios.clock import Floats
from platoonhub.scenarios.settings.paths import FILE_KEYS
from platoonhub.sim.experiments.comparison import Comparison, findings_of
from platoonhub.sim.experiments.findings import Spread, spread_of
from platoonhub.sim.experiments.statistics.choosing import NET
from platoonhub.sim.experiments.statistics.intervals import Interval, gaps, t_interval
from platoonhub.sim.experiments.statistics.ranking import Contest

from ..words import eur, money_unit, percent, two_figures
from .names import show_setting

MONEY = "money"


class Metric(NamedTuple):
    """A key of the summary as a reader sees it. A figure shows `scale` times the value, in `unit`."""

    title: str
    unit: str
    format: Callable[[float], str]
    scale: float = 1

    @property
    def label(self) -> str:
        """The title with the unit, for an axis."""
        unit = money_unit() if self.unit == MONEY else self.unit
        return f"{self.title} ({unit})" if unit else self.title

    def show(self, value: float) -> str:
        """Return a value with its unit, or a dash where it is undefined."""
        return "–" if isnan(value) else self.format(value)

    def show_gap(self, gap: float) -> str:
        """Return the difference between two values."""
        return f"{two_figures(100 * gap)} points" if self.unit == "%" else self.show(gap)


def _money(title: str) -> Metric:
    return Metric(title, MONEY, eur)


def _share(title: str) -> Metric:
    return Metric(title, "%", percent, 100)


METRICS = {
    NET: _money("Net per trip"),
    "net_per_et_eur": _money("Net, electric"),
    "net_per_fpt_eur": _money("Net, diesel"),
    "net_eur": _money("Net in all"),
    "lost_eur": _money("Lost to walk-outs"),
    "hindsight_net_eur": _money("Hindsight optimum"),
    "side_deal_per_truck_eur": _money("Side-deal gain"),
    "pooled_side_deal_eur": _money("Side deal after pooling"),
    "subsidy_eur": _money("Subsidy to end side deals"),
    "broken_share": _share("Groups broken up"),
    "predicted_broken_share": _share("Predicted to break"),
    "shapley_deviation": _share("Gap to a fair share"),
    "worse_off_share": _share("Trucks worse off"),
    "tempted_share": _share("Trucks tempted"),
    "participation_et": _share("ETs taking part"),
    "participation_fpt": _share("FPTs taking part"),
    "follower_km_share": _share("Distance as a follower"),
    "mean_platoon_size": Metric("Platoon size", "trucks", "{:.2f}".format),
    "mean_wait_min": Metric("Mean wait", "min", "{:.1f} min".format),
    "mean_queue_min": Metric("Queue for a charger", "min", "{:,.1f} min".format),
    "co2_saved_kg": Metric("CO2 saved", "kg", "{:,.0f} kg".format),
}


def metric_of(name: str) -> Metric:
    """Return how a metric is shown. Any other key of the summary, such as a user's own, goes by its name."""
    if name in METRICS:
        return METRICS[name]
    title = name.removesuffix("_eur").replace("_", " ").capitalize()
    return _money(title) if name.endswith("_eur") else Metric(title, "", _plain)


def _plain(number: float) -> str:
    return f"{number:,.0f}" if abs(number) >= 1000 else f"{number:.4g}"


def show_yearly(amount: float, beside: float = 0) -> str:
    """Return a year's money to three figures, or as roughly as a larger amount `beside` it. A dash stands for none."""
    if isnan(amount):
        return "–"
    return eur(round(amount, min(0, 2 - floor(log10(max(abs(amount), abs(beside), 1))))), 0)


class View:
    """A comparison as its report reads it. `goal` is the metric that ranks."""

    def __init__(self, result: Comparison) -> None:
        self.result, self.findings = result, findings_of(result)
        self.design, self.contests, self.scores = self.findings.design, self.findings.contests, self.findings.scores
        self.cells = range(len(self.design.cells))
        self.goal = metric_of(self.design.rank_by)
        self._means: dict[str, list[Interval]] = {}

    @property
    def goal_in_words(self) -> str:
        """The metric that ranks, within a sentence."""
        return f"“{self.goal.title}”"

    @property
    def has_rivals(self) -> bool:
        """Whether some circumstance has two choices to rank."""
        return any(len(contest.ranked) > 1 for contest in self.contests)

    @property
    def numeric_keys(self) -> list[str]:
        """The keys that are swept over two or more numbers."""
        grid = self.design.grid
        return [key for key in grid if len(grid[key]) > 1 and all(type(value) in (int, float) for value in grid[key])]

    @cached_property
    def picks(self) -> list[int]:
        """The cell that the answer speaks of in each circumstance that has a result."""
        return [self.findings.pick(contest) for contest in self.contests if contest.ranked]

    @cached_property
    def distinct(self) -> list[int]:
        """The cells, without those that repeat an earlier one."""
        return sorted({self.name(cell): cell for cell in reversed(self.cells)}.values())

    def values(self, metric: str) -> Floats:
        """Return a metric by cell and replication."""
        return self.design.by_cell(self.result.runs, metric)

    def has(self, metric: str) -> bool:
        """Return whether any run has this metric."""
        return metric in self.result.runs and bool(self.result.runs[metric].notna().any())

    def means(self, metric: str) -> list[Interval]:
        """Return each cell's mean of a metric, with its interval."""
        if metric not in self._means:
            self._means[metric] = self.findings.intervals(metric)
        return self._means[metric]

    def mean(self, cell: int, metric: str | None = None) -> Interval:
        """Return a cell's mean, by default of the metric that ranks."""
        return self.means(metric or self.design.rank_by)[cell]

    def show_mean(self, cell: int, metric: str) -> str:
        """Return a cell's mean as a table shows it."""
        return metric_of(metric).show(self.mean(cell, metric).mean)

    def net(self, *cells: int) -> Spread:
        """Return what a trip nets over the runs of these cells."""
        return spread_of(self.values(NET)[list(cells)])

    def trips_a_day(self, cell: int) -> float:
        """Return the equipped trucks that a day of a cell's mean run has."""
        return self.mean(cell, "trucks").mean / self.design.cells[cell].arrivals.count_days()

    def yearly(self, *cells: int) -> Spread:
        """Return what all trucks net in a year over the runs of these cells."""
        return spread_of(self.findings.yearly[list(cells)])

    def difference(self, cell: int, other: int, metric: str | None = None) -> Interval:
        """Return the mean by which a cell exceeds another in the same replication."""
        values, cells = self.values(metric or self.design.rank_by), self.design.cells
        return t_interval(gaps(values[cell], values[other]), cells[cell].drawn or cells[other].drawn)

    def setting(self, cell: int, key: str) -> Any:
        """Return a cell's value of a varied key."""
        return self.design.cells[cell].values[key]

    def label(self, cell: int, keys: Iterable[str] | None = None) -> str:
        """Return a cell's values of these keys in words, as 'timetable, every 15 min'."""
        parts: list[str] = []
        for key in self.design.grid if keys is None else keys:
            value = self.setting(cell, key)
            if key in FILE_KEYS:
                unique = len({Path(file).name for file in self.design.grid[key]}) == len(self.design.grid[key])
                value = Path(value).name if unique else value
            if key == "release.quorum" and parts[-1:] == ["quorum"]:
                parts.pop()
            parts.append(show_setting(key, value))
        return ", ".join(parts).encode(errors="replace").decode()

    def name(self, cell: int) -> str:
        """Return the label without the choices that have no effect in the cell."""
        unused = set(self.design.cells[cell].idle) & set(self.design.choice_keys)
        return self.label(cell, [key for key in self.design.grid if key not in unused] or None)

    def choice(self, *cells: int, keys: list[str] | None = None) -> str:
        """Return the label of what the hub chooses in these cells, without keys that have an effect in none of them."""
        keys = self.design.choice_keys if keys is None else keys
        used = [key for key in keys if any(key not in self.design.cells[cell].idle for cell in cells)]
        return self.label(cells[0], used or keys)

    def circumstance(self, cell: int) -> str:
        """Return the label of what the hub does not choose."""
        return self.label(cell, self.design.circumstance_keys)

    def spokesman(self, contest: Contest, cell: int) -> int:
        """Return the cell to name for those with the same results: the contest's pick, if it is among them."""
        pick = self.findings.pick(contest)
        same = pick in contest.standing and contest.standing[pick].twin == contest.standing[cell].twin
        return pick if same else cell

    def grouped(self, keys: list[str]) -> dict[str, list[int]]:
        """Return the cells that share these keys' values, under their label."""
        groups: dict[str, list[int]] = {}
        for cell in self.cells:
            groups.setdefault(self.label(cell, keys), []).append(cell)
        return groups
