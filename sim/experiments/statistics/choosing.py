"""Which one of the best choices to recommend."""

from itertools import groupby
from typing import NamedTuple

import numpy as np
import pandas as pd

from platoonhub.scenarios.clock import Floats
from platoonhub.scenarios.reading import may_be_misread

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


class Reason(NamedTuple):
    """A metric that ruled some choices out. Unless it `holds`, the chosen one passed only as chance may excuse it."""

    metric: str
    holds: bool


class Advice(NamedTuple):
    """One choice for some `contests`, in each of which it is one of `cells`.

    `among` are the choices that are among the best in all of them, each with its cell in every contest. The `reasons`
    left some `equals`, of which the chosen one is the first in the grid.
    """

    contests: list[Contest]
    cells: list[int]
    among: list[list[int]]
    reasons: list[Reason]
    equals: int


def is_withheld(design: Design) -> bool:
    """Return whether the runs support no answer: there is one random replication, or the file may be misread."""
    by_chance = len(design.seeds) == 1 and any(cell.drawn for cell in design.cells)
    return by_chance or is_doubted(design)


def is_doubted(design: Design) -> bool:
    """Return whether the traffic file may have been misread. Columns that were left unread are no such doubt."""
    return may_be_misread(design.reading.doubts)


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
    """Return the pick of the choices that are among the best in all the contests, if any is.

    A choice has the same position among the cells of every contest.
    """
    cells = np.array([contest.cells for contest in contests]).T
    ranked = {cell for contest in contests for cell in contest.ranked}
    best = {cell for contest in contests for cell, standing in contest.standing.items() if standing.among_best}
    left = among = cells[[best.issuperset(choice) and not ranked.isdisjoint(choice) for choice in cells.tolist()]]
    if not len(among):
        return None
    drawn = any(contest.drawn for contest in contests)
    leading = []
    pays = _pay_enough(design, design.by_cell(runs, NET)[left])
    if design.rank_by == NET and pays.any() and not pays.all():  # Few runs leave even a clear loser among the best.
        left = left[pays]
        leading.append((PAYS, left.tolist()))
    for name, margin, by_test in _steps(design, runs, drawn):
        scores = _pooled(_scores(design, runs, name or design.rank_by)[left])
        if not np.isnan(scores).all(axis=1).any():
            kept = _among_best(scores, margin, by_test)
            if not all(kept):
                leading.append((name, left[_among_best(scores, margin, False)].tolist()))
                left = left[kept]
    chosen = left[0].tolist()
    reasons = [Reason(name, chosen in leaders) for name, leaders in leading]
    reasons = [reason for reason, _ in groupby(reasons)]
    return Advice(contests, chosen, among.tolist(), reasons, len(left))


def _pay_enough(design: Design, nets: Floats) -> np.ndarray:
    """Return which choices have a mean near the best one, and make money if that does."""
    means = np.array([t_interval(of_choice.ravel()).mean for of_choice in nets])
    best = np.fmax.reduce(means)
    least = best - max(design.margin, _MOST_GIVEN_UP * abs(best))
    return np.asarray(means >= (max(least, NOTHING_EUR) if best >= NOTHING_EUR else least))


def _steps(design: Design, runs: pd.DataFrame, drawn: bool) -> list[tuple[str, float, bool]]:
    """Return what breaks a tie, in order: a metric, its margin, and whether a difference must pass a test."""
    margins = {name: margin for name, margin in FOR_THE_TRUCKS.items() if name != design.rank_by}
    if SIDE_DEAL in design.own_metrics or SIDE_DEAL not in runs:
        margins.pop(SIDE_DEAL, None)
    # The smallest side deals decide by their mean, so that the pick is the one that the report's table shows.
    tested = [(name, margin, drawn and name != SIDE_DEAL) for name, margin in margins.items()]
    # Between equal means, even an unsure difference for the trucks is a better guide than the order of the grid.
    return [*tested, (BEST_MEAN, 0.0, False), *((name, margin, False) for name, margin in margins.items())]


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
