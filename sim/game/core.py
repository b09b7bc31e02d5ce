"""The core: a simplex below the marginal contributions. Savings ascend."""

from collections.abc import Sequence
from itertools import groupby
from math import fsum

from .objection import best_objection
from .shapley import shapley_value
from .value import marginal_contributions, tolerance, value


def in_core(savings: Sequence[float], payoffs: Sequence[float]) -> bool:
    """Whether the payoffs share out the value, and no subgroup blocks them (equation 1)."""
    slack = tolerance(savings)
    return abs(fsum(payoffs) - value(savings)) <= slack and best_objection(savings, payoffs, slack) is None


def core_bounds(savings: Sequence[float]) -> tuple[list[float], list[float]]:
    """The least and the most that a point of the core pays each truck."""
    most = marginal_contributions(savings)
    return [cap - most[0] for cap in most], most


def nucleolus(savings: Sequence[float]) -> list[float]:
    """The centre of the simplex."""
    most = marginal_contributions(savings)
    cut = most[0] / len(most)
    return [cap - cut for cap in most]


def closest_core_point(savings: Sequence[float]) -> list[float]:
    """The core point of least deviation (equation 29) from the Shapley value.

    What lies above a cap must go elsewhere, and a euro adds least deviation where the Shapley value is largest.
    """
    most = marginal_contributions(savings)
    fair = shapley_value(savings)
    payoffs = list(map(min, fair, most))
    spare = fsum(fair) - fsum(payoffs)
    for cap, equals in groupby(reversed(range(len(most))), key=most.__getitem__):
        if spare <= 0:
            break
        trucks = list(equals)
        raised = min(cap - payoffs[trucks[0]], spare / len(trucks))
        spare -= raised * len(trucks)
        for truck in trucks:
            payoffs[truck] += raised
    return payoffs
