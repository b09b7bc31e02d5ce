"""The design of a comparison: a grid of scenarios, each run with the same seeds and the same guesses."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.clock import Floats
from platoonhub.scenarios.reading import Reading
from platoonhub.scenarios.settings.keys import about
from platoonhub.scenarios.settings.loading import input_files, with_overrides
from platoonhub.scenarios.traffic.processes import Process

from .guesses import Guess

_NOTHING_AFTERWARDS = {"side_deals.enabled": False, "side_deals.pooled": False, "hindsight.enabled": False}
"""These take time, and change no truck's result."""


class Cell(NamedTuple):
    """One value of each varied key, the scenario that they make with any guesses at their lowest, and its traffic.

    `idle` are the varied keys that have no effect in it. They are not applied, so cells that differ only in them are
    one scenario, and share their runs. Unless something is `drawn`, every replication gives the same result.
    """

    values: dict[str, Any]
    scenario: Scenario
    arrivals: Process
    idle: list[str]
    drawn: bool

    def changed(self, settings: Mapping[str, Any]) -> "Cell":
        """Return the cell with these settings. It works out nothing after a run, unless they ask for it."""
        return self._replace(scenario=with_overrides(self.scenario, {**_NOTHING_AFTERWARDS, **settings}))


@dataclass(frozen=True)
class Design:
    """All that a comparison runs.

    `scenario` holds the grid as run. Cells are in the grid's order, with the first key changing slowest.
    `sign` is 1 if more of the metric to rank by is better, and −1 if less is. It `is_advice` if `advise` asked.
    """

    scenario: Scenario
    cells: list[Cell]
    seeds: list[int]
    guesses: dict[str, Guess]
    sign: int
    own_metrics: list[str]
    reading: Reading
    is_advice: bool = False

    @property
    def grid(self) -> dict[str, list[Any]]:
        return self.scenario.compare.vary

    @property
    def rank_by(self) -> str:
        return self.scenario.compare.rank_by

    @property
    def margin(self) -> float:
        return self.scenario.compare.margin

    @cached_property
    def choice_keys(self) -> list[str]:
        return [key for key in self.grid if about(key).choice]

    @cached_property
    def circumstance_keys(self) -> list[str]:
        return [key for key in self.grid if key not in self.choice_keys]

    @property
    def input_files(self) -> set[str]:
        return {file for cell in self.cells for file in input_files(cell.scenario)}

    @cached_property
    def sharing_keys(self) -> list[str]:
        """The varied choices that say how a platoon shares its saving."""
        return [key for key in self.choice_keys if key.startswith("negotiation.")]

    @property
    def points(self) -> Floats:
        """The guesses, each scaled from 0 to 1, with a row for each replication."""
        return np.column_stack([guess.scaled for guess in self.guesses.values()])

    def alike(self, cell: int, keys: list[str]) -> list[int]:
        """Return the cells that have this cell's values of these keys."""
        wanted = [self.cells[cell].values[key] for key in keys]
        return [index for index, other in enumerate(self.cells) if [other.values[key] for key in keys] == wanted]

    def typical(self, cell: int) -> Cell:
        """Return the cell with every guess at the middle of its range."""
        found = self.cells[cell]
        if not self.guesses:
            return found
        middles = {key: guess.middle for key, guess in self.guesses.items()}
        return found._replace(scenario=with_overrides(found.scenario, middles))

    def baseline(self, cell: int) -> int:
        """Return the cell with the first value of the first key, and the other keys equal."""
        return cell % (len(self.cells) // len(next(iter(self.grid.values()))))

    def guessed(self, replication: int) -> dict[str, float]:
        """Return the value of each guess in a replication, counted from 0."""
        return {key: guess.values[replication] for key, guess in self.guesses.items()}

    def by_cell(self, runs: pd.DataFrame, metric: str) -> Floats:
        """Return a metric with a row for each cell and a column for each replication. NaN is undefined."""
        values: Floats = runs[metric].to_numpy(float, na_value=np.nan)
        return values.reshape(len(self.cells), len(self.seeds))


def describe(settings: Mapping[str, Any]) -> str:
    """Return settings as an error message names them."""
    return ", ".join(f"{key} = {value}" for key, value in settings.items())
