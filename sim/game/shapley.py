"""The Shapley value, and the distance of other payoffs from it."""

from collections.abc import Sequence


def shapley_value(savings: Sequence[float]) -> list[float]:
    """Equation 18, extended to any ascending savings. Equal savings get exactly equal values."""
    n = len(savings)
    values = [savings[-1] - savings[-1] / n] * n
    for k in range(n - 1, 0, -1):
        gap = savings[k] - savings[k - 1]
        values[k - 1] = values[k] - (gap - gap / k)
    return values


def shapley_deviation(shapley: Sequence[float], payoffs: Sequence[float]) -> float:
    """The mean relative deviation of equation 29; 0 for a lone truck, which has nothing to share."""
    if len(shapley) < 2:
        return 0.0
    return sum(abs(fair - paid) / fair for fair, paid in zip(shapley, payoffs, strict=True)) / len(shapley)
