"""The choices of a comparison in order, within each circumstance."""

from collections import defaultdict
from math import inf, nan
from typing import NamedTuple

import numpy as np

from platoonhub.scenarios.clock import Floats

from ..design.grid import Design
from .best import Standing, standings
from .intervals import gaps
from .sensitivity import UNKNOWN, Effect, effects, flip

_MOST_RIVALS = 20


class Contest(NamedTuple):
    """The `cells` that share their circumstances, in the grid's order.

    `ranked` has them from the best, without those that repeat another or lack the metric. `standing` lacks only the
    latter, and its twins are cells.
    """

    cells: list[int]
    ranked: list[int]
    standing: dict[int, Standing]
    drawn: bool

    def place(self, cell: int) -> float:
        """Return a cell's place. One that lacks the metric comes last."""
        return self.standing[cell].place if cell in self.standing else inf

    @property
    def levels(self) -> list[list[int]]:
        """The ranked cells, with those together that have the same result in every replication."""
        levels = defaultdict(list)
        for cell in self.ranked:
            levels[self.standing[cell].twin].append(cell)
        return list(levels.values())


class Sensitivity(NamedTuple):
    """A guess's effect on the gap between the two best choices. `overtaker` wins `above` `flips_at`, or else below."""

    key: str
    effect: Effect
    flips_at: float = nan
    overtaker: int | None = None
    above: bool = False


def contests(design: Design, scores: Floats) -> list[Contest]:
    """Rank the choices within each circumstance. `scores` has a row for each cell, and higher is better."""
    circumstances = defaultdict(list)
    for index, cell in enumerate(design.cells):
        circumstances[repr([cell.values[key] for key in design.circumstance_keys])].append(index)
    return [_contest(design, scores, cells) for cells in circumstances.values()]


def sensitivities(design: Design, scores: Floats, contest: Contest) -> list[Sensitivity]:
    """Return each guess's effect on the gap between the two best. Choices that always give the same count as one."""
    if not design.guesses or not contest.ranked:
        return []
    if len(contest.ranked) == 1:
        return [Sensitivity(key, UNKNOWN) for key in design.guesses]
    first, *others = [level[0] for level in contest.levels]
    ever_ahead = [cell for cell in others[1:] if (gaps(scores[cell], scores[first]) > 0).any()]
    second = others[0] if others else first
    rivals = [second, *ever_ahead][:_MOST_RIVALS]
    leads = [gaps(scores[first], scores[rival]) for rival in rivals]
    found = []
    by_rival = [dict(zip(design.guesses, effects(design.points, lead), strict=True)) for lead in leads]
    for key, guess in design.guesses.items():
        fitted = [each[key] for each in by_rival]
        turn = flip(guess.scaled, leads, fitted)
        if turn:
            found.append(Sensitivity(key, fitted[0], guess.at(turn.point), rivals[turn.rival], turn.above))
        else:
            found.append(Sensitivity(key, fitted[0]))
    return found


def _contest(design: Design, scores: Floats, cells: list[int]) -> Contest:
    """Rank the cells that have the metric. One that differs from an earlier one only in idle keys shares its place."""
    first_with: dict[str, int] = {}
    original = {}
    for index in cells:
        if not np.isnan(scores[index]).all():
            cell = design.cells[index]
            applied = [(key, cell.values[key]) for key in design.choice_keys if key not in cell.idle]
            original[index] = first_with.setdefault(repr(applied), index)
    distinct = list(first_with.values())
    drawn = any(design.cells[cell].drawn for cell in cells)
    if not distinct:
        return Contest(cells=cells, ranked=[], standing={}, drawn=drawn)
    of_distinct = {}
    for index, found in zip(distinct, standings(scores[distinct], design.margin, drawn), strict=True):
        of_distinct[index] = found._replace(twin=distinct[found.twin])
    standing = {cell: of_distinct[same] for cell, same in original.items()}
    ranked = sorted(distinct, key=lambda cell: standing[cell].place)
    return Contest(cells=cells, ranked=ranked, standing=standing, drawn=drawn)
