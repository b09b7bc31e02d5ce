"""The plan that takes trucks in their order, which is the best one if they are all alike."""

from math import inf, isclose

import numpy as np

from ..side_deals.day import Day
from .solver import Bracket


def plan_in_order(stretch: Day) -> Bracket:
    """Return what such a plan really nets, and a bound on every plan.

    The bound takes each truck to lose only the lowest saving, and to wait as cheaply and as long as any. Among such
    trucks some best plan keeps their order, so dynamic programming finds it.
    """
    game, ready_min = stretch.game, stretch.ready_min.tolist()
    lowest_eur, eur_per_min = float(stretch.saving_eur.min()), float(stretch.eur_per_min.min())
    longest_min = float((stretch.deadline_min - stretch.ready_min).max())
    platoon_loss_eur = (game.leader_loss + game.tail_loss) * lowest_eur
    # The least loss of the first k trucks, and where their last group starts.
    losses_eur, starts = [0.0], [0]
    for last, departure_min in enumerate(ready_min):
        best_eur, best_start, waited_min = losses_eur[last] + lowest_eur, last, 0.0
        for start in range(last - 1, max(last - stretch.max_platoon, -1), -1):
            if departure_min - ready_min[start] > longest_min:
                break
            waited_min += departure_min - ready_min[start]
            loss_eur = losses_eur[start] + eur_per_min * waited_min + platoon_loss_eur
            if loss_eur < best_eur:
                best_eur, best_start = loss_eur, start
        losses_eur.append(best_eur)
        starts.append(best_start)

    cuts = [len(stretch)]
    while cuts[-1]:
        cuts.append(starts[cuts[-1]])
    found_eur, bound_eur = _value_plan(stretch, np.array(cuts[::-1])), float(stretch.saving_eur.sum()) - losses_eur[-1]
    # Over millions of trucks, the two sums differ by their rounding.
    return Bracket(bound_eur if isclose(found_eur, bound_eur, rel_tol=1e-10) else found_eur, bound_eur)


def _value_plan(stretch: Day, cuts: np.ndarray) -> float:
    """Return the net benefit if the trucks between each two cuts leave together, or -inf if one cannot wait."""
    game, sizes = stretch.game, np.diff(cuts)
    departure_min = np.repeat(stretch.ready_min[cuts[1:] - 1], sizes)
    if (departure_min > stretch.deadline_min).any():
        return -inf
    ascending_eur = stretch.saving_eur[np.lexsort((stretch.saving_eur, np.repeat(cuts[:-1], sizes)))]
    alone, leaders = cuts[:-1][sizes == 1], cuts[:-1][sizes > 1]
    lost_eur = game.leader_loss * ascending_eur[leaders] + game.tail_loss * ascending_eur[leaders + 1]
    waiting_eur = stretch.eur_per_min @ (departure_min - stretch.ready_min)
    return float(ascending_eur.sum() - ascending_eur[alone].sum() - lost_eur.sum() - waiting_eur)
