"""The core point that evens out the net results. Savings ascend."""

from collections.abc import Sequence

from .value import marginal_contributions, value


def even_net_point(savings: Sequence[float], sunk: Sequence[float]) -> list[float]:
    """x_i = min(m_i, w_i + λ), for marginal contributions m, sunk costs w, and the λ that shares out the value."""
    most = marginal_contributions(savings)
    # The caps together exceed the value by the leader's, so the last truck is never capped.
    left, uncapped = value(savings) - sum(sunk), len(savings)
    for best_net in sorted(cap - cost for cap, cost in zip(most, sunk, strict=True))[:-1]:
        if best_net * uncapped >= left:
            break
        left, uncapped = left - best_net, uncapped - 1
    level = left / uncapped
    return [max(0.0, min(cap, cost + level)) for cap, cost in zip(most, sunk, strict=True)]
