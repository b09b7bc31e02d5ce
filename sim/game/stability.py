"""The stability probability of equation 37: the share of subgroups that do not block."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate
from math import comb, fsum, nextafter, prod

from .game import Game

MAX_MAKE_UPS = 2**30
"""The count is exact up to this many make-ups of a subgroup: 30 trucks that all differ, or 1,000 of two types."""

Gains = list[tuple[float, int]]
"""What some trucks add to a subgroup's excess, and the number of sets of trucks that add just that."""


def stability_probability(game: Game, savings: Sequence[float], payoffs: Sequence[float]) -> float | None:
    """Return the share of subgroups that do not block; None if some do, and there are over `MAX_MAKE_UPS`.

    Savings ascend.
    """
    if len(savings) < 2 or game.best_objection(savings, payoffs) is None:
        return 1.0
    kinds = Counter(zip(savings, payoffs, strict=True))
    if prod(count + 1 for count in kinds.values()) > MAX_MAKE_UPS:
        return None
    slack = game.tolerance(savings)
    whole_group_blocks = game.value(savings) - fsum(payoffs) > slack
    blocking = _count_blocking(game, kinds, slack) - whole_group_blocks
    subgroups: int = 2 ** len(savings) - 2
    probability = (subgroups - blocking) / subgroups
    # Beyond 53 trucks a few blocking subgroups would round away, and 1 must still mean that none blocks.
    return min(probability, nextafter(1, 0)) if blocking else probability


class _Middles:
    """Every set of the trucks added so far, in two halves that meet in the middle: a knapsack count in 2^(n/2)."""

    def __init__(self) -> None:
        self.best_gain = 0.0
        self._short: Gains = [(0.0, 1)]
        self._long: Gains = [(0.0, 1)]
        self._gains, self._at_least = [0.0], [1, 0]

    def add_kind(self, choices: Gains) -> None:
        """Take in one more kind of truck, with what none, one, two and so on of them add."""
        self.best_gain += max(0.0, choices[-1][0])
        self._short = [(gain + more, ways * times) for more, times in choices for gain, ways in self._short]
        if len(self._short) > len(self._long):
            self._short, self._long = self._long, sorted(self._short)
            self._gains = [gain for gain, _ in self._long]
            self._at_least = list(accumulate([ways for _, ways in reversed(self._long)], initial=0))[::-1]

    def count_above(self, needed: float) -> int:
        """Return how many of the sets add more than this."""
        gains, at_least = self._gains, self._at_least
        return sum([ways * at_least[bisect_right(gains, needed - gain)] for gain, ways in self._short])


def _count_blocking(game: Game, kinds: Counter[tuple[float, float]], slack: float) -> int:
    """Count the blocking subgroups by the kind of their tail, from the highest saving down.

    The kinds already counted may drive in the middle. The leader is of the tail's kind, or one truck of a lower.
    """
    blocking = sum(count for (_, payoff), count in kinds.items() if -payoff > slack)
    leaders = [(game.leader * saving - payoff, count) for (saving, payoff), count in kinds.items()]
    middles = _Middles()
    for (saving, payoff), count in reversed(kinds.items()):
        leaders.pop()
        choices = [(taken * (saving - payoff), ways) for taken, ways in enumerate(_binomials(count))]
        ends = [(gain - game.loss(saving, saving), ways) for gain, ways in choices[2:]]
        for as_leader, times in leaders:
            ends += [(gain - game.tail_loss * saving + as_leader, ways * times) for gain, ways in choices[1:]]
        blocking += sum([ways * middles.count_above(slack - gain) for gain, ways in ends if gain > -middles.best_gain])
        if sum(times for _, times in leaders) > 1:
            middles.add_kind(choices)
    return blocking


@lru_cache(maxsize=256)
def _binomials(count: int) -> tuple[int, ...]:
    return tuple(comb(count, taken) for taken in range(count + 1))
