"""The exact optimum for at most two kinds of truck, such as diesels and electric trucks with no spread of savings.

Trucks of a kind may as well leave in their order, so it only matters how many of each kind wait. Dynamic programming
goes through the arrivals, with a table of the best net benefit for each two such numbers.
"""

from math import inf
from time import monotonic

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from platoonhub.scenarios.clock import Floats

from ..side_deals.day import Day
from .solver import Bracket

_MOST_MOVES = 1_000_000
"""With more pairs of a state and a departing group for one arrival, the linear program is quicker."""


def plan_two_kinds(stretch: Day, give_up_s: float) -> Bracket:
    """Return the optimum, or an open bracket if the trucks are of more kinds, too many wait, or the time is up."""
    kinds, kind = np.unique(np.c_[stretch.saving_eur, stretch.eur_per_min], axis=0, return_inverse=True)
    deadlines_min = [stretch.deadline_min[kind.ravel() == k] for k in (0, 1)]
    if len(kinds) > 2 or any((deadline_min[1:] < deadline_min[:-1]).any() for deadline_min in deadlines_min):
        return Bracket()
    savings_eur, eur_per_min = kinds[[0, -1]].T
    arrived = np.cumsum(kind.reshape(-1, 1) == [0, 1], axis=0)
    can_wait = arrived - np.transpose([np.searchsorted(times, stretch.ready_min) for times in deadlines_min])
    group_shape = np.minimum(can_wait.max(axis=0), stretch.max_platoon) + 1
    if (can_wait + 1).prod(axis=1).mean() * group_shape.prod() > _MOST_MOVES:
        return Bracket()

    group_eur = _value_groups(stretch, savings_eur, group_shape)
    waiting = np.indices(can_wait.max(axis=0) + 1)
    cost_eur_per_min = eur_per_min[0] * waiting[0] + eur_per_min[1] * waiting[1]
    best_eur = np.zeros((1, 1))
    gaps_min = np.diff(stretch.ready_min, prepend=stretch.ready_min[0])
    for newcomer, gap_min, (rows, columns) in zip(kind.ravel(), gaps_min, can_wait + 1, strict=True):
        if monotonic() >= give_up_s:
            return Bracket()
        # The newcomer joins those who could wait for it. Then one group leaves, which may be empty.
        top, left = 1 - newcomer, newcomer
        best_eur = best_eur[: rows - top, : columns - left]
        height, width = best_eur.shape
        joined_eur = np.full(group_shape + np.array([rows - 1, columns - 1]), -inf)
        joined_eur[top : top + height, left : left + width] = best_eur - gap_min * cost_eur_per_min[:height, :width]
        best_eur = (sliding_window_view(joined_eur, group_eur.shape) + group_eur).max(axis=(2, 3))
    return Bracket(float(best_eur[0, 0]), float(best_eur[0, 0]))


def _value_groups(stretch: Day, savings_eur: Floats, shape: np.ndarray) -> Floats:
    """Return the value of a group by its numbers of lower and higher savers: -inf if it is too large."""
    value_eur = np.full(shape, -inf)
    for counts in np.ndindex(*shape):
        if sum(counts) <= stretch.max_platoon:
            value_eur[counts] = stretch.game.value(np.repeat(savings_eur, counts).tolist())
    return value_eur
