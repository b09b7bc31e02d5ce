"""Which one of the best choices to recommend."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from platoonhub.scenarios.clock import Floats

from ...hub.records.metrics import lower_is_better
from ..design.grid import Design
from .best import standings
from .intervals import t_interval
from .ranking import Contest

NET = "net_per_truck_eur"
NOTHING_EUR = 0.005
"""A trip that nets less than this gains nothing."""
PAYS = "pays"
_MOST_GIVEN_UP = 0.1
"""The share of the best mean that a tie-break may cost, where that is more than the margin."""
TYPE_GAP = "type_gap_eur"
BEST_MEAN = ""
"""Stands for the metric that ranks."""
SIDE_DEAL = "side_deal_per_truck_eur"
FOR_THE_TRUCKS = {
    SIDE_DEAL: 0.0,
    "worse_off_share": 0.01,
    "shapley_deviation": 0.001,
    TYPE_GAP: 0.01,
    NET: 0.01,
}
"""What decides among the best, in order, and the difference in it that is too small to."""


class _Step(NamedTuple):
    """What breaks a tie: a metric, its margin, and whether a difference must pass a test."""

    metric: str
    margin: float
    by_test: bool


class Advice(NamedTuple):
    """One choice for some `contests`, in each of which it is one of `cells`.

    `among` are the choices that are among the best in all of them, each with its cell in every contest. The tie-break
    left some `equals`, of which the chosen one is the first in the grid. The `reasons` are the metrics that ruled
    others out, and in which the chosen one leads by its mean.
    """

    contests: list[Contest]
    cells: list[int]
    among: list[list[int]]
    reasons: list[str]
    equals: int


def is_withheld(design: Design) -> bool:
    """Return whether the runs support no answer: there is one random replication, or the file may be misread."""
    by_chance = len(design.seeds) == 1 and any(cell.drawn for cell in design.cells)
    return by_chance or is_doubted(design)


def is_doubted(design: Design) -> bool:
    """Return whether the traffic file may have been misread. Columns that were left unread are no such doubt."""
    return design.reading.may_be_misread


def recommend(design: Design, runs: pd.DataFrame, contests: list[Contest]) -> list[Advice]:
    """Return one choice for all circumstances if there is one, or else one for each. Without a choice, return none."""
    contests = [contest for contest in contests if contest.ranked]
    if is_withheld(design) or all(len(contest.ranked) < 2 for contest in contests):
        return []
    overall = choose(design, runs, contests)
    if overall:
        return [overall]
    return list(filter(None, (choose(design, runs, [contest]) for contest in contests)))


def choose(design: Design, runs: pd.DataFrame, contests: list[Contest]) -> Advice | None:
    """Return the pick of the choices that are among the best in all the contests, if any is."""
    among = _find_best_everywhere(contests)
    if not among:
        return None
    left = np.array(among)
    leaders_by_step = []
    pays = _pay_enough(design, design.by_cell(runs, NET)[left])
    if design.rank_by == NET and pays.any() and not pays.all():  # Few runs leave even a clear loser among the best.
        left = left[pays]
        leaders_by_step.append((PAYS, left.tolist()))
    for step in _steps(design, runs, drawn=any(contest.drawn for contest in contests)):
        scores = _pooled(_scores(design, runs, step.metric or design.rank_by)[left])
        if np.isnan(scores).all(axis=1).any():
            continue
        kept = _among_best(scores, step.margin, step.by_test)
        if not all(kept):
            leaders = left[_among_best(scores, step.margin, by_test=False)]
            leaders_by_step.append((step.metric, leaders.tolist()))
            left = left[kept]
    chosen = left[0].tolist()
    reasons = [metric for metric, leaders in leaders_by_step if chosen in leaders]
    return Advice(contests=contests, cells=chosen, among=among, reasons=list(dict.fromkeys(reasons)), equals=len(left))


def _find_best_everywhere(contests: list[Contest]) -> list[list[int]]:
    """Return the choices that are among the best in every contest, each as its cell in all of them.

    A choice has the same position among the cells of every contest. One that only repeats another is left out.
    """
    ranked = {cell for contest in contests for cell in contest.ranked}
    best = {cell for contest in contests for cell, standing in contest.standing.items() if standing.among_best}
    choices = zip(*(contest.cells for contest in contests), strict=True)
    return [list(cells) for cells in choices if best.issuperset(cells) and not ranked.isdisjoint(cells)]


def _pay_enough(design: Design, nets: Floats) -> np.ndarray:
    """Return which choices have a mean near the best one, and make money if that does."""
    means = np.array([t_interval(of_choice.ravel()).mean for of_choice in nets])
    best = np.fmax.reduce(means)
    least = best - max(design.margin, _MOST_GIVEN_UP * abs(best))
    if best >= NOTHING_EUR:
        least = max(least, NOTHING_EUR)
    return np.asarray(means >= least)


def _steps(design: Design, runs: pd.DataFrame, drawn: bool) -> list[_Step]:
    """Return what breaks a tie, in order."""
    margins = {name: margin for name, margin in FOR_THE_TRUCKS.items() if name != design.rank_by}
    if SIDE_DEAL in design.own_metrics or SIDE_DEAL not in runs:
        margins.pop(SIDE_DEAL, None)
    # The smallest side deals decide by their mean, so that the pick is the one that the report's table shows.
    tested = [_Step(name, margin, drawn and name != SIDE_DEAL) for name, margin in margins.items()]
    # Between equal means, even an unsure difference for the trucks is a better guide than the order of the grid.
    by_means = [_Step(name, margin, False) for name, margin in margins.items()]
    return [*tested, _Step(BEST_MEAN, 0.0, False), *by_means]


def _among_best(scores: Floats, margin: float, by_test: bool) -> list[bool]:
    return [found.among_best for found in standings(scores, margin, by_test)]


def _scores(design: Design, runs: pd.DataFrame, name: str) -> Floats:
    """Return a metric by cell and replication, with the sign that makes higher better."""
    if name == TYPE_GAP:
        return -np.abs(design.by_cell(runs, "net_per_fpt_eur") - design.by_cell(runs, "net_per_et_eur"))
    values = design.by_cell(runs, name)
    if name == design.rank_by:
        return design.sign * values
    return -values if lower_is_better(name) else values


def _pooled(values: Floats) -> Floats:
    """Return the mean over the circumstances in which it is defined, by choice and replication."""
    pooled: Floats = np.ma.masked_invalid(values).mean(axis=1).filled(np.nan)
    return pooled
