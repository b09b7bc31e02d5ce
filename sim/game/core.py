"""Three points of the core, which is every way to share out the value between 0 and the marginal contributions.

Savings ascend. docs/theory.md derives each.
"""

from collections.abc import Sequence
from itertools import groupby
from math import fsum

from .game import RELATIVE_TOLERANCE, Game


def nucleolus(game: Game, savings: Sequence[float]) -> list[float]:
    """Return the nucleolus: the marginal contributions, less their overclaim as the Talmud rule divides it.

    That rule (Aumann and Maschler, 1985) shares equally up to half of each claim, and beyond that leaves equal rests.
    """
    most = game.marginal_contributions(savings)
    overclaim = game.overclaim(savings)
    halves = [min(cap, overclaim) / 2 for cap in most]
    nothing = [0.0] * len(most)
    if overclaim <= fsum(halves):
        cuts = _level_out(overclaim, nothing, halves)
    else:
        rests = _level_out(2 * fsum(halves) - overclaim, nothing, halves)
        cuts = [2 * half - rest for half, rest in zip(halves, rests, strict=True)]
    return [cap - cut for cap, cut in zip(most, cuts, strict=True)]


def closest_core_point(game: Game, savings: Sequence[float]) -> list[float]:
    """Return the core point of least deviation (equation 29) from the Shapley value.

    What lies above a cap must go elsewhere, and a euro adds least deviation where the Shapley value is largest.
    """
    most = game.marginal_contributions(savings)
    fair = game.shapley_value(savings)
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


def even_net_point(game: Game, savings: Sequence[float], sunk: Sequence[float]) -> list[float]:
    """Return the core point that leaves the trucks as equal as it can, once their `sunk` costs are taken off."""
    return _level_out(game.value(savings), sunk, game.marginal_contributions(savings))


def _level_out(total: float, offsets: Sequence[float], caps: Sequence[float]) -> list[float]:
    """Return each offset plus one level, clipped to 0 and its cap, so that the amounts sum to `total`."""
    paid = list(range(len(caps)))
    rounding = RELATIVE_TOLERANCE * total / len(caps)
    while True:
        level = _find_level(total, [offsets[i] for i in paid], [caps[i] for i in paid])
        # Paying nothing to those below 0 only lowers the level, so they stay below it.
        still_paid = [i for i in paid if offsets[i] + level >= -rounding]
        if len(still_paid) in (0, len(paid)):
            return [max(0.0, min(cap, offset + level)) for offset, cap in zip(offsets, caps, strict=True)]
        paid = still_paid


def _find_level(total: float, offsets: Sequence[float], caps: Sequence[float]) -> float:
    """Return the level at which min(cap, offset + level) sums to `total`, which the caps must cover."""
    left, uncapped = total - sum(offsets), len(caps)
    for headroom in sorted(cap - offset for cap, offset in zip(caps, offsets, strict=True))[:-1]:
        if headroom * uncapped >= left:
            break
        left, uncapped = left - headroom, uncapped - 1
    return left / uncapped
