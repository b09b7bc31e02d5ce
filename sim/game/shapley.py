"""The Shapley value, and the distance of other payoffs from it."""

from collections.abc import Sequence
from math import fsum


def shapley_value(savings: Sequence[float], leader_share: float = 0.0, tail_share: float = 1.0) -> list[float]:
    """Return the Shapley value: equation 18, extended to any ascending savings and to savings by place.

    docs/theory.md derives it. Equal savings get exactly equal values.
    """
    n = len(savings)
    if n < 2 or (n == 2 and not tail_share):
        return [0.0] * n
    lost_share = 2 - leader_share - tail_share
    values = [savings[-1] - lost_share * savings[-1] / n] * n
    for k in range(n - 1, 0, -1):
        gap = savings[k] - savings[k - 1]
        values[k - 1] = values[k] - (gap - lost_share * gap / k)
    values[0] -= (1 - tail_share) * (savings[1] - savings[0])
    if leader_share:  # A lone truck does not save what a leader does.
        mean = fsum(savings) / n
        values = [fair - leader_share * (own - mean) / (n - 1) for fair, own in zip(values, savings, strict=True)]
    return values


def shapley_deviation(shapley: Sequence[float], payoffs: Sequence[float]) -> float:
    """Return the mean relative deviation of equation 29; 0 where there is nothing to share."""
    if not any(shapley):
        return 0.0
    return sum(abs(fair - paid) / fair for fair, paid in zip(shapley, payoffs, strict=True)) / len(shapley)
