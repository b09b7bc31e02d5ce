"""Which cells are best, and which cannot be told apart."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from platoonhub.scenarios.clock import Floats

from .design import Design
from .intervals import paired_interval, t_interval

_CHOICES = (
    "negotiation.rule",
    "negotiation.xi",
    "release.",
    "route.max_platoon",
    "fleet.max_wait_min",
    "charging.chargers",
)
"""What a hub can choose. Any other key is a circumstance, and choices are ranked within each."""


class Ranking(NamedTuple):
    """Cells that share their circumstances, in tiers from the best. A tier's first has its highest mean."""

    cells: list[int]
    tiers: list[list[int]]


def choice_keys(design: Design) -> list[str]:
    """The varied keys to rank over: the hub's choices, or all if none is."""
    varied = [key for key, values in design.grid.items() if len(values) > 1]
    return [key for key in varied if key.startswith(_CHOICES)] or varied or list(design.grid)


def rank(design: Design, values: Floats) -> list[Ranking]:
    """A tier is the best cell left, with every other whose paired interval against it includes 0."""
    choices = choice_keys(design)
    circumstances = defaultdict(list)
    for index, cell in enumerate(design.cells):
        settings = dict(zip(design.grid, cell.values, strict=True))
        if all(settings[key] == design.grid[key][0] for key in cell.idle):  # The others repeat this one.
            circumstances[repr([settings[key] for key in settings if key not in choices])].append(index)

    rankings = []
    for cells in circumstances.values():
        left = [cell for cell in cells if not np.isnan(values[cell]).all()]
        left.sort(key=lambda cell: -round(t_interval(values[cell]).mean, 9))
        tiers = []
        while left:
            tiers.append([cell for cell in left if not _surely_below(values[cell], values[left[0]])])
            left = [cell for cell in left if cell not in tiers[-1]]
        rankings.append(Ranking(cells, tiers))
    return rankings


def _surely_below(values: Floats, best: Floats) -> bool:
    """One replication has no interval, so there only equal results tie."""
    difference = paired_interval(values, best)
    return difference.high < 0 if difference.n > 1 else difference.mean < 0
