"""The subgroup that gains most by leaving."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple


class Objection(NamedTuple):
    """A subgroup that would do better on its own.

    Attributes:
        members: The indices of its trucks.
        excess: How much more it would save than its members are offered.

    >>> from platoonhub.sim.game import PlatoonGame
    >>> PlatoonGame([20, 20, 20]).best_objection([5, 5, 30])
    Objection(members=(0, 1), excess=10.0)
    """

    members: tuple[int, ...]
    excess: float


def best_objection(
    savings: Sequence[float],
    payoffs: Sequence[float],
    leader_share: float,
    tail_share: float,
    tolerance: float,
    arrival_order: Sequence[int] | None = None,
) -> Objection | None:
    """Return the subgroup with the largest excess above `tolerance`; among equals, the smallest, then the earliest.

    Savings ascend. Given its tail, the best subgroup has the best leader from the trucks before that one, and in the
    middle every later truck that is paid less than it saves.
    """
    n = len(savings)
    as_leader = [leader_share * savings[k] - payoffs[k] for k in range(n)]
    best_leader_up_to = list(accumulate(as_leader, max))
    negligible = tolerance / n
    underpaid: list[int] = []
    in_the_middle = 0.0
    best = alone = -min(payoffs)
    tails = []
    for tail in range(n - 1, 0, -1):
        behind_leader = in_the_middle + (tail_share * savings[tail] - payoffs[tail])
        excess = behind_leader + best_leader_up_to[tail - 1]
        if excess > tolerance:
            tails.append((excess, tail, behind_leader, len(underpaid)))
            best = max(best, excess)
        if savings[tail] - payoffs[tail] > negligible:
            in_the_middle += savings[tail] - payoffs[tail]
            underpaid.append(tail)
    if best <= tolerance:
        return None

    order = arrival_order or range(n)
    enough = max(best - tolerance, tolerance)
    if alone >= enough:
        truck = min([k for k in range(n) if -payoffs[k] >= enough], key=order.__getitem__)
        return Objection((truck,), -payoffs[truck])

    # Subgroups of one size have the same middle, so only the arrivals of their leaders and tails differ.
    fewest = min([middle for excess, _, _, middle in tails if excess >= enough])
    equals = []
    for excess, tail, behind_leader, middle in tails:
        if excess >= enough and middle == fewest:
            leader = min([k for k in range(tail) if behind_leader + as_leader[k] >= enough], key=order.__getitem__)
            equals.append((sorted((order[leader], order[tail])), leader, tail, behind_leader + as_leader[leader]))
    _, leader, tail, excess = min(equals)
    return Objection((leader, tail, *reversed(underpaid[:fewest])), excess)
