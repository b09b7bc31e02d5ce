"""The figures of a comparison. Its tables, its verdict and every form of its report read them here."""

import json
from dataclasses import dataclass, field
from functools import cached_property
from math import ceil, isnan, nan
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from platoonhub.scenarios.clock import Floats

from .design.assumptions import assumed
from .design.grid import Design
from .statistics.choosing import NET, NOTHING_EUR, Advice, is_withheld, recommend
from .statistics.intervals import Interval, Spread, gaps, share_interval, spread_of, t_interval
from .statistics.ranking import Contest, Sensitivity, contests, sensitivities
from .statistics.sensitivity import Effect, effects_on_value

_A_DAY, _DAYS = "net_per_day_eur", "report.days_a_year"
_ROUNDING_EUR = 1e-9


class Worth(NamedTuple):
    """What one `trip` nets over some runs, and all trucks in a `year`. Traffic without days has NaN for that.

    `no_gain_share` is the share of the runs with trucks in which a trip nets 0 or less.
    """

    trip: Spread
    year: Spread
    no_gain_share: float

    @property
    def pays(self) -> bool:
        return self.trip.mean >= NOTHING_EUR

    def count_trips_to_pay(self, cost_eur: float) -> int:
        """Return how many trips net this amount. It must pay."""
        return ceil(cost_eur / self.trip.mean)


class Swing(NamedTuple):
    """The expected result with a guess at its low end and at its high end, and the other guesses open."""

    at_low: float
    at_high: float


@dataclass(frozen=True, eq=False)
class Findings:
    """A design with its runs, which come cell by cell, and all that follows from them."""

    design: Design
    runs: pd.DataFrame
    _means: dict[str, list[Interval]] = field(default_factory=dict)

    @cached_property
    def scores(self) -> Floats:
        """The metric that ranks, by cell and replication, with the sign that makes higher better."""
        return self.design.sign * self.values(self.design.rank_by)

    @cached_property
    def contests(self) -> list[Contest]:
        """The ranking within each circumstance."""
        return contests(self.design, self.scores)

    @cached_property
    def has_rivals(self) -> bool:
        """Whether some circumstance has two choices to rank."""
        return any(len(contest.ranked) > 1 for contest in self.contests)

    @cached_property
    def advice(self) -> list[Advice]:
        """The recommendation for all circumstances, or one for each, or none."""
        return recommend(self.design, self.runs, self.contests)

    @cached_property
    def recommended(self) -> set[int]:
        """The cells of the advice."""
        return {cell for advice in self.advice for cell in advice.cells}

    @cached_property
    def picks(self) -> list[int]:
        """The cell that the answer speaks of in each circumstance that has a result."""
        return [self.pick(contest) for contest in self.contests if contest.ranked]

    @property
    def the_pick(self) -> int | None:
        """The one cell to act on. There is none if the answer is withheld, or is for several circumstances."""
        if len(self.contests) > 1 or not self.picks or is_withheld(self.design):
            return None
        return self.picks[0]

    @cached_property
    def sensitivities(self) -> list[list[Sensitivity]]:
        """For each contest, what each guess does to the gap between its two best choices."""
        return [sensitivities(self.design, self.scores, contest) for contest in self.contests]

    @cached_property
    def value_effects(self) -> dict[int, dict[str, Effect]]:
        """For each pick, what each guess does to the metric that ranks."""
        design, values = self.design, self.values(self.design.rank_by)
        if not design.guesses:
            return {pick: {} for pick in self.picks}
        return {
            pick: dict(zip(design.guesses, effects_on_value(design.points, values[pick]), strict=True))
            for pick in self.picks
        }

    @cached_property
    def swings(self) -> dict[str, Swing]:
        """The guesses that surely move the pick's result, from the one that explains most.

        There are none over several circumstances. A curve can overshoot, so it is kept within what some run gave.
        """
        if len(self.contests) > 1 or not self.picks:
            return {}
        (pick,) = self.picks
        runs, effects = self.values(self.design.rank_by)[pick], self.value_effects[pick]
        swings = {}
        for key in sorted(effects, key=lambda key: -effects[key].influence):
            if effects[key].sure:
                curve = np.clip(effects[key].curve, np.nanmin(runs), np.nanmax(runs))
                swings[key] = Swing(at_low=float(curve[0]), at_high=float(curve[-1]))
        return swings

    def pick(self, contest: Contest) -> int:
        """Return the cell that the answer speaks of in a contest: the recommended one, or else the first in rank."""
        recommended = [cell for cell in contest.cells if cell in self.recommended]
        return (recommended or contest.ranked or contest.cells)[0]

    def values(self, metric: str) -> Floats:
        """Return a metric by cell and replication."""
        return self.design.by_cell(self.runs, metric)

    def has(self, metric: str) -> bool:
        """Return whether any run has this metric."""
        return metric in self.runs and bool(self.runs[metric].notna().any())

    def means(self, metric: str) -> list[Interval]:
        """Return each cell's mean of a metric, with its 95% interval."""
        if metric not in self._means:
            self._means[metric] = self._find_means(metric)
        return self._means[metric]

    def mean(self, cell: int, metric: str | None = None) -> float:
        """Return a cell's mean, by default of the metric that ranks."""
        return self.means(metric or self.design.rank_by)[cell].mean

    def differences(self, metric: str) -> list[Interval]:
        """Return the mean by which each cell exceeds its baseline in the same replication."""
        values, cells = self.values(metric), self.design.cells
        found = []
        for cell in range(len(cells)):
            baseline = self.design.baseline(cell)
            found.append(t_interval(gaps(values[cell], values[baseline]), cells[cell].drawn or cells[baseline].drawn))
        return found

    def worth(self, *cells: int) -> Worth:
        """Return what the runs of these cells net."""
        nets = self.values(NET)[list(cells)]
        nets = nets[~np.isnan(nets)]
        return Worth(
            trip=spread_of(nets),
            year=spread_of(self._yearly[list(cells)]),
            no_gain_share=float(np.mean(nets <= _ROUNDING_EUR)) if len(nets) else nan,
        )

    def trips_a_day(self, cell: int) -> float:
        """Return the equipped trucks that a day of a cell's mean run has."""
        return self.mean(cell, "trucks") / self.design.cells[cell].arrivals.count_days()

    def runs_a_year(self, cell: int) -> float:
        """Return how many of a cell's mean runs make its year, so that a run's parts add up to it under guesses too."""
        a_run = self.mean(cell, "net_eur")
        if abs(a_run) >= NOTHING_EUR:
            return self.worth(cell).year.mean / a_run
        typical = self.design.typical(cell)
        return typical.scenario.report.days_a_year / typical.arrivals.count_days()

    def make_verdict(self) -> dict[str, Any]:
        """Return what verdict.json holds. Without one choice for all circumstances, its figures are None."""
        design = self.design
        picks = [] if is_withheld(design) else self.picks
        if len(self.contests) == 1:
            verdict = self._describe_choice(picks, list(design.grid)) | {"assumed": assumed(design)}
        else:
            overall = self.advice[0].cells if len(self.advice) == 1 else []
            verdict = self._describe_choice(overall, design.choice_keys) | {"assumed": assumed(design)}
            verdict["circumstances"] = [self._describe_choice([cell], list(design.grid)) for cell in picks]
        return dict(json.loads(json.dumps(verdict, default=str)))

    @cached_property
    def _yearly(self) -> Floats:
        """The net benefit of all trucks in a year, by cell and replication."""
        design = self.design
        if _A_DAY not in self.runs or _A_DAY in design.own_metrics:
            return np.full_like(self.scores, nan)
        if _DAYS in design.guesses:
            return self.values(_A_DAY) * self.values(_DAYS)
        days: Floats = np.array([[cell.scenario.report.days_a_year] for cell in design.cells])
        return self.values(_A_DAY) * days

    def _find_means(self, metric: str) -> list[Interval]:
        design = self.design
        values, drawn = self.values(metric), [cell.drawn for cell in design.cells]
        is_share = metric.endswith("_share") or metric.startswith("participation")
        if not is_share or metric in design.own_metrics:
            return list(map(t_interval, values, drawn))
        # A group's trucks share their luck. Under guesses a whole run does, since a case may need an extreme guess.
        if design.guesses:
            chances = np.ones_like(values)
        elif metric.endswith("broken_share"):
            chances = self.values("negotiations")
        else:
            chances = self.values("groups")
        return list(map(share_interval, values, chances, drawn))

    def _describe_choice(self, cells: list[int], keys: list[str]) -> dict[str, Any]:
        """Return the cells' values of these keys, and what their runs net."""
        trip, year, no_gain_share = self.worth(*cells)
        figures = {NET: trip.mean, "low_eur": trip.low, "high_eur": trip.high, "net_per_year_eur": year.mean}
        figures |= {"median_eur": trip.median, "no_gain_share": no_gain_share}
        choice = {key: self.design.cells[cells[0]].values[key] for key in keys} if cells else None
        return {"choice": choice} | {name: None if isnan(figure) else figure for name, figure in figures.items()}
