"""Which one of the best choices to recommend."""

from itertools import groupby
from typing import NamedTuple

import numpy as np
import pandas as pd

from platoonhub.scenarios.clock import Floats

from ...hub.records.metrics import lower_is_better
from ..design.grid import Design
from .best import standings
from .ranking import Contest

TYPE_GAP = "type_gap_eur"
BEST_MEAN = ""
"""Stands for the metric that ranks."""
FOR_THE_TRUCKS = {"worse_off_share": 0.01, "shapley_deviation": 0.001, TYPE_GAP: 0.01, "net_per_truck_eur": 0.01}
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


def advise(design: Design, runs: pd.DataFrame, contests: list[Contest]) -> list[Advice]:
    """One choice for all circumstances if there is one, or else one for each.

    There is none without a choice to make, from one random run, or from a file that may have been misread.
    """
    contests = [contest for contest in contests if contest.ranked]
    by_chance = len(design.seeds) == 1 and any(contest.drawn for contest in contests)
    if design.reading.doubts or by_chance or all(len(contest.ranked) < 2 for contest in contests):
        return []
    if overall := choose(design, runs, contests):
        return [overall]
    return [advice for contest in contests if (advice := choose(design, runs, [contest]))]


def choose(design: Design, runs: pd.DataFrame, contests: list[Contest]) -> Advice | None:
    """A choice has the same position among the cells of every contest."""
    cells = np.array([contest.cells for contest in contests]).T
    ranked = {cell for contest in contests for cell in contest.ranked}
    best = {cell for contest in contests for cell, standing in contest.standing.items() if standing.among_best}
    left = among = cells[[best.issuperset(choice) and not ranked.isdisjoint(choice) for choice in cells.tolist()]]
    if not len(among):
        return None
    drawn = any(contest.drawn for contest in contests)
    for_the_trucks = [(name, margin) for name, margin in FOR_THE_TRUCKS.items() if name != design.rank_by]
    steps = [(name, margin, drawn) for name, margin in for_the_trucks]
    # Between equal means, even an unsure difference for the trucks is a better guide than the order of the grid.
    steps += [(name, margin, False) for name, margin in [(BEST_MEAN, 0.0), *for_the_trucks]]
    leading = []
    for name, margin, by_test in steps:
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


def _among_best(scores: Floats, margin: float, by_test: bool) -> list[bool]:
    return [found.among_best for found in standings(scores, margin, by_test)]


def _scores(design: Design, runs: pd.DataFrame, name: str) -> Floats:
    if name == TYPE_GAP:
        return -np.abs(design.by_cell(runs, "net_per_fpt_eur") - design.by_cell(runs, "net_per_et_eur"))
    sign = design.sign if name == design.rank_by else -1 if lower_is_better(name) else 1
    return sign * design.by_cell(runs, name)


def _pooled(values: Floats) -> Floats:
    """The mean over the circumstances in which it is defined, by choice and replication."""
    pooled: Floats = np.ma.masked_invalid(values).mean(axis=1).filled(np.nan)
    return pooled
