"""A comparison's numbers by cell, and the names that a reader sees for them."""

from collections.abc import Callable, Iterable
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from platoonhub.scenarios.clock import Floats
from platoonhub.scenarios.settings.paths import FILE_KEYS
from platoonhub.sim.experiments.comparison import Comparison, findings_of
from platoonhub.sim.experiments.statistics.intervals import Interval, gaps, t_interval
from platoonhub.sim.experiments.statistics.ranking import Contest

from ..words import eur, percent, two_figures


class Metric(NamedTuple):
    """A figure shows `scale` times the value, in `unit`."""

    title: str
    unit: str
    show: Callable[[float], str]
    scale: float = 1

    @property
    def label(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title

    def show_gap(self, gap: float) -> str:
        if self.unit == "%":
            return f"{two_figures(100 * gap)} points"
        return self.show(gap)


def _money(title: str) -> Metric:
    return Metric(title, "€", eur)


def _share(title: str) -> Metric:
    return Metric(title, "%", percent, 100)


NET = "net_per_truck_eur"
METRICS = {
    NET: _money("Net a truck"),
    "net_per_et_eur": _money("Net an ET"),
    "net_per_fpt_eur": _money("Net an FPT"),
    "net_eur": _money("Net in all"),
    "lost_eur": _money("Lost to defections"),
    "hindsight_net_eur": _money("Hindsight optimum"),
    "broken_share": _share("Groups broken up"),
    "predicted_broken_share": _share("Predicted to break"),
    "shapley_deviation": _share("Deviation from Shapley"),
    "worse_off_share": _share("Trucks worse off"),
    "participation_et": _share("ETs taking part"),
    "participation_fpt": _share("FPTs taking part"),
    "follower_km_share": _share("Distance as a follower"),
    "mean_platoon_size": Metric("Platoon size", "trucks", "{:.2f}".format),
    "mean_wait_min": Metric("Mean wait", "min", "{:.2f} min".format),
    "mean_queue_min": Metric("Queue for a charger", "min", "{:,.1f} min".format),
    "co2_saved_kg": Metric("CO2 saved", "kg", "{:,.0f} kg".format),
}


def metric_of(name: str) -> Metric:
    """Any other key of the summary, such as a user's own, goes by its name."""
    return METRICS.get(name) or (_money(name) if name.endswith("_eur") else Metric(name, "", _plain))


def _plain(number: float) -> str:
    return f"{number:,.0f}" if abs(number) >= 1000 else f"{number:.4g}"


class View:
    """`goal` is the metric that ranks."""

    def __init__(self, result: Comparison) -> None:
        self.result, self.findings = result, findings_of(result)
        self.design = self.findings.design
        self.cells = range(len(self.design.cells))
        self.goal = metric_of(self.design.rank_by)
        self._values: dict[str, Floats] = {}
        self.scores = self.design.sign * self.values(self.design.rank_by)

    @property
    def goal_in_words(self) -> str:
        return "net benefit a truck" if self.design.rank_by == NET else self.design.rank_by

    @property
    def has_rivals(self) -> bool:
        return any(len(contest.ranked) > 1 for contest in self.findings.contests)

    @property
    def numeric_keys(self) -> list[str]:
        """The keys that are swept over two or more numbers."""
        grid = self.design.grid
        return [key for key in grid if len(grid[key]) > 1 and all(type(value) in (int, float) for value in grid[key])]

    @cached_property
    def distinct(self) -> list[int]:
        """The cells, without those that repeat an earlier one."""
        return sorted({self.name(cell): cell for cell in reversed(self.cells)}.values())

    def values(self, metric: str) -> Floats:
        if metric not in self._values:
            self._values[metric] = self.design.by_cell(self.result.runs, metric)
        return self._values[metric]

    def has(self, metric: str) -> bool:
        return bool(self.result.runs[metric].notna().any())

    def mean(self, cell: int, metric: str | None = None) -> Interval:
        return t_interval(self.values(metric or self.design.rank_by)[cell], self.design.cells[cell].drawn)

    def means(self, metric: str) -> list[Interval]:
        return list(map(t_interval, self.values(metric), (cell.drawn for cell in self.design.cells)))

    def difference(self, cell: int, other: int, metric: str | None = None) -> Interval:
        values, cells = self.values(metric or self.design.rank_by), self.design.cells
        return t_interval(gaps(values[cell], values[other]), cells[cell].drawn or cells[other].drawn)

    def setting(self, cell: int, key: str) -> Any:
        return self.design.cells[cell].values[key]

    def label(self, cell: int, keys: Iterable[str] | None = None) -> str:
        """'even', or 'quorum / electric_share = 0.3': names speak for themselves, and numbers need their key."""
        parts: list[str] = []
        for key in self.design.grid if keys is None else keys:
            value = self.setting(cell, key)
            if key in FILE_KEYS:
                unique = len({Path(file).name for file in self.design.grid[key]}) == len(self.design.grid[key])
                value = Path(value).name if unique else value
            name = key if isinstance(value, bool) else key.rpartition(".")[2]
            if parts[-1:] == [name]:  # 'quorum / quorum = 6' says no more than 'quorum = 6'.
                parts.pop()
            parts.append(value if isinstance(value, str) else f"{name} = {str(value).lower()}")
        return " / ".join(parts).encode(errors="replace").decode()

    def name(self, cell: int) -> str:
        """The label without the choices that have no effect in the cell."""
        unused = set(self.design.cells[cell].idle) & set(self.design.choice_keys)
        return self.label(cell, [key for key in self.design.grid if key not in unused] or None)

    def choice(self, *cells: int) -> str:
        """The label of what the hub chooses in these cells, without the keys that have an effect in none of them."""
        keys = self.design.choice_keys
        used = [key for key in keys if any(key not in self.design.cells[cell].idle for cell in cells)]
        return self.label(cells[0], used or keys)

    def spokesman(self, contest: Contest, cell: int) -> int:
        """The cell to name for those with the same results: the recommended one, if it is among them."""
        recommended = (
            chosen for advice in self.findings.advice for chosen in advice.cells if chosen in contest.standing
        )
        return next(
            (chosen for chosen in recommended if contest.standing[chosen].twin == contest.standing[cell].twin), cell
        )

    def circumstance(self, cell: int) -> str:
        return self.label(cell, self.design.circumstance_keys)

    def grouped(self, keys: list[str]) -> dict[str, list[int]]:
        """The cells that share these keys' values, under their label."""
        groups: dict[str, list[int]] = {}
        for cell in self.cells:
            groups.setdefault(self.label(cell, keys), []).append(cell)
        return groups
