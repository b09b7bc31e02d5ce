"""What a comparison's runs show, and the verdict that verdict.json holds."""

import json
from dataclasses import dataclass, field
from functools import cached_property
from math import isnan, nan
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from platoonhub.scenarios.clock import Floats

from .design.assumptions import assumed
from .design.grid import Design
from .statistics.choosing import NET, Advice, is_withheld, recommend
from .statistics.intervals import Interval, share_interval, t_interval
from .statistics.ranking import Contest, Sensitivity, contests, sensitivities
from .statistics.sensitivity import Effect, effects_on_value

_A_DAY, _DAYS = "net_per_day_eur", "report.days_a_year"


class Spread(NamedTuple):
    """The mean of some runs, and their 10th and 90th percentile. All are NaN if no run has the figure."""

    mean: float
    low: float
    high: float


def spread_of(values: Floats) -> Spread:
    """Return the spread of the values that are defined."""
    values = values[~np.isnan(values)]
    if not len(values):
        return Spread(nan, nan, nan)
    return Spread(float(values.mean()), *np.percentile(values, [10, 90]).tolist())


@dataclass(frozen=True, eq=False)
class Findings:
    """A design with its runs, which come cell by cell, and all that follows from them."""

    design: Design
    runs: pd.DataFrame
    _effects: dict[int, dict[str, Effect]] = field(default_factory=dict)

    @cached_property
    def scores(self) -> Floats:
        """The metric that ranks, by cell and replication, with the sign that makes higher better."""
        return self.design.sign * self.design.by_cell(self.runs, self.design.rank_by)

    @cached_property
    def contests(self) -> list[Contest]:
        """The ranking within each circumstance."""
        return contests(self.design, self.scores)

    @cached_property
    def advice(self) -> list[Advice]:
        """The recommendation for all circumstances, or one for each, or none."""
        return recommend(self.design, self.runs, self.contests)

    @cached_property
    def sensitivities(self) -> list[list[Sensitivity]]:
        """For each contest, what each guess does to the gap between its two best choices."""
        return [sensitivities(self.design, self.scores, contest) for contest in self.contests]

    @cached_property
    def recommended(self) -> set[int]:
        """The cells of the advice."""
        return {cell for advice in self.advice for cell in advice.cells}

    @cached_property
    def yearly(self) -> Floats:
        """The net benefit of all trucks in a year, by cell and replication. It is NaN for traffic without days."""
        design = self.design
        if _A_DAY not in self.runs or _A_DAY in design.own_metrics:
            return np.full_like(self.scores, nan)
        if _DAYS in design.guesses:
            return design.by_cell(self.runs, _A_DAY) * design.by_cell(self.runs, _DAYS)
        days: Floats = np.array([[cell.scenario.report.days_a_year] for cell in design.cells])
        return design.by_cell(self.runs, _A_DAY) * days

    def pick(self, contest: Contest) -> int:
        """Return the cell that the answer speaks of in a contest: the recommended one, or else the first in rank."""
        recommended = [cell for cell in contest.cells if cell in self.recommended]
        return (recommended or contest.ranked or contest.cells)[0]

    def value_effects(self, contest: Contest) -> dict[str, Effect]:
        """Return what each guess does to the metric that ranks, under the contest's pick."""
        pick = self.pick(contest)
        if pick not in self._effects:
            effects = effects_on_value(self.design.points, self.design.sign * self.scores[pick])
            self._effects[pick] = dict(zip(self.design.guesses, effects, strict=True))
        return self._effects[pick]

    def intervals(self, metric: str) -> list[Interval]:
        """Return each cell's mean of a metric, with its 95% interval."""
        design = self.design
        values, drawn = design.by_cell(self.runs, metric), [cell.drawn for cell in design.cells]
        is_share = metric.endswith("_share") or metric.startswith("participation")
        if not is_share or metric in design.own_metrics:
            return list(map(t_interval, values, drawn))
        # A group's trucks share their luck. Under guesses a whole run does, since a case may need an extreme guess.
        chances = design.by_cell(self.runs, "negotiations" if metric.endswith("broken_share") else "groups")
        return list(map(share_interval, values, np.ones_like(values) if design.guesses else chances, drawn))

    def make_verdict(self) -> dict[str, Any]:
        """Return what verdict.json holds. Without one choice for all circumstances, its figures are None."""
        design = self.design
        answered = [] if is_withheld(design) else [contest for contest in self.contests if contest.ranked]
        picks = list(map(self.pick, answered))
        if len(self.contests) == 1:
            verdict = self._describe_choice(picks, list(design.grid))
        else:
            overall = self.advice[0].cells if len(self.advice) == 1 else []
            verdict = self._describe_choice(overall, design.choice_keys)
        verdict["assumed"] = assumed(design)
        if len(self.contests) > 1:
            verdict["circumstances"] = [self._describe_choice([cell], list(design.grid)) for cell in picks]
        return dict(json.loads(json.dumps(verdict, default=str)))

    def _describe_choice(self, cells: list[int], keys: list[str]) -> dict[str, Any]:
        """Return the cells' values of these keys, and what their runs net."""
        net = spread_of(self.design.by_cell(self.runs, NET)[cells])
        year = spread_of(self.yearly[cells])
        figures = {NET: net.mean, "low_eur": net.low, "high_eur": net.high, "net_per_year_eur": year.mean}
        choice = {key: self.design.cells[cells[0]].values[key] for key in keys} if cells else None
        return {"choice": choice} | {name: None if isnan(figure) else figure for name, figure in figures.items()}
