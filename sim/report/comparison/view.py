"""A comparison's numbers by cell, and the names that a reader sees for them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from platoonhub.scenarios.clock import Floats
from platoonhub.sim.experiments.comparison import Comparison, by_cell
from platoonhub.sim.experiments.design import Design
from platoonhub.sim.experiments.intervals import Interval, paired_interval, t_interval

from ..words import eur, percent


class Metric(NamedTuple):
    """A figure shows `scale` times the value, in `unit`."""

    title: str
    unit: str
    show: Callable[[float], str]
    scale: float = 1

    @property
    def label(self) -> str:
        return f"{self.title} ({self.unit})"


def _money(title: str) -> Metric:
    return Metric(title, "€", eur)


def _share(title: str) -> Metric:
    return Metric(title, "%", percent, 100)


RANKED_BY = "net_per_truck_eur"
METRICS = {
    RANKED_BY: _money("Net a truck"),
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
    "mean_platoon_size": Metric("Platoon size", "trucks", "{:.2f}".format),
    "mean_wait_min": Metric("Mean wait", "min", "{:.2f} min".format),
    "mean_queue_min": Metric("Queue for a charger", "min", "{:,.1f} min".format),
    "co2_saved_kg": Metric("CO2 saved", "kg", "{:,.0f} kg".format),
}


@dataclass(frozen=True)
class View:
    design: Design
    result: Comparison

    @property
    def cells(self) -> range:
        return range(len(self.design.cells))

    @property
    def numeric_keys(self) -> list[str]:
        """The keys that are swept over two or more numbers."""
        grid = self.design.grid
        return [key for key in grid if len(grid[key]) > 1 and all(type(value) in (int, float) for value in grid[key])]

    def values(self, metric: str) -> Floats:
        return by_cell(self.design, self.result.runs, metric)

    def has(self, metric: str) -> bool:
        return bool(self.result.runs[metric].notna().any())

    def means(self, metric: str) -> list[Interval]:
        return list(map(t_interval, self.values(metric)))

    def differences(self, metric: str) -> list[Interval]:
        values = self.values(metric)
        return [paired_interval(values[cell], values[self.design.baseline(cell)]) for cell in self.cells]

    def setting(self, cell: int, key: str) -> Any:
        return self.design.cells[cell].values[list(self.design.grid).index(key)]

    def label(self, cell: int, keys: Iterable[str] | None = None) -> str:
        """'even', or 'quorum / electric_share = 0.3': names speak for themselves, and numbers need their key."""
        parts = []
        for key in self.design.grid if keys is None else keys:
            value = self.setting(cell, key)
            if key == "arrivals.file":
                unique = len({Path(file).name for file in self.design.grid[key]}) == len(self.design.grid[key])
                value = Path(value).name if unique else value
            name = key if isinstance(value, bool) else key.rpartition(".")[2]
            parts.append(value if isinstance(value, str) else f"{name} = {str(value).lower()}")
        return " / ".join(parts)

    def grouped(self, keys: list[str]) -> dict[str, list[int]]:
        """The cells that share these keys' values, under their label."""
        groups: dict[str, list[int]] = {}
        for cell in self.cells:
            groups.setdefault(self.label(cell, keys), []).append(cell)
        return groups
