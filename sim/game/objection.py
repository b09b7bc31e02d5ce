"""The subgroup that gains most by leaving."""

from collections.abc import Sequence
from typing import NamedTuple


class Objection(NamedTuple):
    """A subgroup whose own value is `excess` euros above what its `members` are offered."""

    members: tuple[int, ...]
    excess: float


def best_objection(
    savings: Sequence[float], payoffs: Sequence[float], tolerance: float, arrival_order: Sequence[int] | None = None
) -> Objection | None:
    """Find the largest excess above `tolerance`; among equals, the fewest trucks, then the earliest.

    Savings ascend. A subgroup's leader gives up its payoff, and each follower adds its saving less its payoff, so
    the best subgroup behind a given leader takes every later truck that is paid less than it saves.
    """
    n = len(savings)
    negligible = tolerance / n
    underpaid: list[int] = []
    gain = 0.0
    candidates = []
    for leader in range(n - 1, -1, -1):
        paid = payoffs[leader]
        if gain - paid > tolerance:
            candidates.append((gain - paid, len(underpaid), leader))
        if savings[leader] - paid > negligible:
            gain += savings[leader] - paid
            underpaid.append(leader)
    if not candidates:
        return None

    # Candidates of one size have the same followers, so only their leaders' arrivals differ.
    order = arrival_order or range(n)
    enough = max(candidates)[0] - tolerance
    size, _, leader, excess = min((size, order[k], k, excess) for excess, size, k in candidates if excess >= enough)
    return Objection((leader, *reversed(underpaid[:size])), excess)
