"""The characteristic function, and the one tolerance that decides ties."""

from collections.abc import Sequence
from math import fsum

RELATIVE_TOLERANCE = 1e-10
"""A group blocks only if its excess is above this share of the game's value.

Several rules pay exactly on the core's boundary, where rounding would otherwise invent defections.
"""


def value(savings: Sequence[float]) -> float:
    """What the followers save behind the lowest saver (equation 2). Savings ascend."""
    return fsum(savings[1:])


def tolerance(savings: Sequence[float]) -> float:
    """The largest amount, in euros, that counts as nothing in this game."""
    return RELATIVE_TOLERANCE * value(savings)


def marginal_contributions(savings: Sequence[float]) -> list[float]:
    """What the group would lose without each truck: its saving, but for the leader that of the next in line."""
    return [savings[1], *savings[1:]] if len(savings) > 1 else [0.0]
