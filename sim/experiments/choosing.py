"""Which one of the best choices to recommend."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from platoonhub.scenarios.clock import Floats

from ..hub.records.metrics import lower_is_better
from .best import standings
from .design import Design
from .ranking import Contest

TYPE_GAP = "type_gap_eur"
FOR_THE_TRUCKS = {"worse_off_share": 0.01, "shapley_deviation": 0.001, TYPE_GAP: 0.01, "net_per_truck_eur": 0.01}
"""What decides among the best, in order, and the difference in it that is too small to."""


class Advice(NamedTuple):
    """One choice for some `contests`, in each of which it is one of `cells`.

    `among` are the choices that are among the best in all of them, as cells of the first. Each of the `reasons` ruled
    some of them out. Of those `left`, the chosen one is first `by_mean`, or else by its place in the grid.
    """

    contests: list[Contest]
    cells: list[int]
    among: list[int]
    reasons: list[str]
    left: list[int]
    by_mean: bool


def advise(design: Design, runs: pd.DataFrame, contests: list[Contest]) -> list[Advice]:
    """One choice for all circumstances if there is one, or else one for each.

    There is none without a choice to make, from one random run, or from a file that may have been misread.
    """
    contests = [contest for contest in contests if contest.ranked]
    by_chance = len(design.seeds) == 1 and any(contest.drawn for contest in contests)
    if design.reading.doubts or by_chance or all(len(contest.ranked) < 2 for contest in contests):
        return []
    if overall := _choose(design, runs, contests):
        return [overall]
    return [advice for contest in contests if (advice := _choose(design, runs, [contest]))]


def _choose(design: Design, runs: pd.DataFrame, contests: list[Contest]) -> Advice | None:
    """A choice has the same position among the cells of every contest."""
    cells = np.array([contest.cells for contest in contests]).T
    ranked = {cell for contest in contests for cell in contest.ranked}
    best = {cell for contest in contests for cell, standing in contest.standing.items() if standing.among_best}
    left = among = cells[[best.issuperset(choice) and not ranked.isdisjoint(choice) for choice in cells.tolist()]]
    if not len(among):
        return None
    reasons = []
    for name, margin in FOR_THE_TRUCKS.items():
        scores = _pooled(_scores(design, runs, name)[left])
        if name != design.rank_by and not np.isnan(scores).all(axis=1).any():
            kept = [found.among_best for found in standings(scores, margin, any(each.drawn for each in contests))]
            reasons += [name] * (not all(kept))
            left = left[kept]
    places = [found.place for found in standings(design.sign * _pooled(design.by_cell(runs, design.rank_by)[left]))]
    left = left[np.equal(places, 1)] if places.count(1) > 1 else left[np.argsort(places, kind="stable")]
    return Advice(contests, left[0].tolist(), among[:, 0].tolist(), reasons, left[:, 0].tolist(), places.count(1) == 1)


def _scores(design: Design, runs: pd.DataFrame, name: str) -> Floats:
    if name == TYPE_GAP:
        return -np.abs(design.by_cell(runs, "net_per_fpt_eur") - design.by_cell(runs, "net_per_et_eur"))
    return design.by_cell(runs, name) * (-1 if lower_is_better(name) else 1)


def _pooled(values: Floats) -> Floats:
    """The mean over the circumstances in which it is defined, by choice and replication."""
    pooled: Floats = np.ma.masked_invalid(values).mean(axis=1).filled(np.nan)
    return pooled
