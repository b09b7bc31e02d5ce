"""The stability probability of equation 37: the share of subgroups that do not block."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate
from math import comb, fsum, nextafter, prod

from .objection import best_objection
from .value import tolerance, value

MAX_MAKE_UPS = 2**30
"""The count is exact up to this many make-ups of a subgroup: 30 trucks that all differ, or 1,000 of two types."""

Gains = list[tuple[float, int]]
"""What a set of followers adds to a subgroup's excess, and the number of sets that add just that."""


def stability_probability(savings: Sequence[float], payoffs: Sequence[float]) -> float | None:
    """Count the blocking subgroups; None if some block and there are more than `MAX_MAKE_UPS`. Savings ascend."""
    slack = tolerance(savings)
    if len(savings) < 2 or best_objection(savings, payoffs, slack) is None:
        return 1.0
    kinds = Counter(zip(savings, payoffs, strict=True))
    if prod(count + 1 for count in kinds.values()) > MAX_MAKE_UPS:
        return None
    whole_group_blocks = value(savings) - fsum(payoffs) > slack
    blocking = _count_blocking(kinds, slack) - whole_group_blocks
    subgroups: int = 2 ** len(savings) - 2
    probability = (subgroups - blocking) / subgroups
    # Beyond 53 trucks a few blocking subgroups would round away, and 1 must still mean that none blocks.
    return min(probability, nextafter(1, 0)) if blocking else probability


def _count_blocking(kinds: Counter[tuple[float, float]], slack: float) -> int:
    """Count by the kind of truck that leads, from the highest saving down, so that earlier kinds are its followers.

    The followers' gains are kept in two halves that meet in the middle: a knapsack count in 2^(n/2) steps.
    """
    short: Gains = [(0.0, 1)]
    long: Gains = [(0.0, 1)]
    totals, at_least = [0.0], [1, 0]
    blocking = 0
    for done, ((saving, payoff), count) in enumerate(reversed(kinds.items()), 1):
        choices = [(taken * (saving - payoff), ways) for taken, ways in enumerate(_binomials(count))]
        for own_gain, own_ways in choices[1:]:
            needed = saving + slack - own_gain
            blocking += own_ways * sum([ways * at_least[bisect_right(totals, needed - gain)] for gain, ways in short])
        if done < len(kinds):
            short = [(gain + own_gain, ways * own_ways) for own_gain, own_ways in choices for gain, ways in short]
            if len(short) > len(long):
                short, long = long, sorted(short)
                totals = [gain for gain, _ in long]
                at_least = list(accumulate([ways for _, ways in reversed(long)], initial=0))[::-1]
    return blocking


@lru_cache(maxsize=256)
def _binomials(count: int) -> tuple[int, ...]:
    return tuple(comb(count, taken) for taken in range(count + 1))
