"""The names that a reader sees for a comparison's cells."""

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

from platoonhub.scenarios.settings.paths import FILE_KEYS
from platoonhub.sim.experiments.comparison import Comparison, findings_of
from platoonhub.sim.experiments.statistics.ranking import Contest

from .metrics import metric_of
from .names import RULE, show_setting


class View:
    """A comparison as its report reads it. The figures are in `findings`, and `goal` is the metric that ranks."""

    def __init__(self, result: Comparison) -> None:
        self.result, self.findings = result, findings_of(result)
        self.design, self.contests, self.picks = self.findings.design, self.findings.contests, self.findings.picks
        self.cells = range(len(self.design.cells))
        self.goal = metric_of(self.design.rank_by)
        self.has_circumstances = len(self.contests) > 1

    @property
    def compares_rules(self) -> bool:
        """Whether this is a study of ways to share, and no advice: rules are ranked, and all release trucks alike."""
        design = self.design
        choices = [key for key in design.choice_keys if len(design.grid[key]) > 1]
        only_sharing = RULE in choices and set(choices) <= set(design.sharing_keys)
        return only_sharing and self.findings.has_rivals and not design.is_advice

    @property
    def numeric_keys(self) -> list[str]:
        """The keys that are swept over two or more numbers."""
        grid = self.design.grid
        return [key for key in grid if len(grid[key]) > 1 and all(type(value) in (int, float) for value in grid[key])]

    @cached_property
    def distinct(self) -> list[int]:
        """The cells, without those that repeat an earlier one."""
        return sorted({self.name(cell): cell for cell in reversed(self.cells)}.values())

    def show_mean(self, cell: int, metric: str) -> str:
        """Return a cell's mean as a table shows it."""
        return metric_of(metric).show(self.findings.mean(cell, metric))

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
