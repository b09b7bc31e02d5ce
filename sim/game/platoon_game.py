"""One group's game, with its trucks in the caller's order."""

from collections.abc import Iterable, Mapping, Sequence, Set
from math import isfinite
from numbers import Integral
from typing import Any

from . import core, objection, rules, shapley, stability
from .errors import GameError
from .objection import Objection
from .value import tolerance, value


class PlatoonGame:
    """Truck i saves `savings[i]` euros as a follower and nothing as the leader, so the lowest saver leads.

    Payoffs go in and come out in the order of `savings`, which also stands for the order of arrival in ties.
    """

    def __init__(self, savings: Iterable[float]) -> None:
        self.savings = tuple(_numbers(savings, "savings"))
        if not self.savings:
            raise GameError("a game needs at least one truck")
        if min(self.savings) <= 0:
            raise GameError(f"savings must be above 0, not {min(self.savings)}")
        self._order = sorted(range(len(self.savings)), key=self.savings.__getitem__)
        self._ascending = tuple(sorted(self.savings))

    def __repr__(self) -> str:
        return f"PlatoonGame({list(self.savings)})"

    @property
    def leader(self) -> int:
        """The index of the lowest saver; among equals, the first."""
        return self._order[0]

    def value(self, members: Iterable[int] | None = None) -> float:
        """What the whole group, or the trucks with these indices, would save as one platoon."""
        if members is None:
            return value(self._ascending)
        chosen = list(members)
        if len(set(chosen).intersection(range(len(self.savings)))) < len(chosen) or not all(map(_is_index, chosen)):
            raise GameError(f"members are different indices from 0 to {len(self.savings) - 1}, not {chosen}")
        return value(sorted(self.savings[i] for i in chosen))

    def allocate(self, rule: str, xi: float | None = None, own: Mapping[str, Any] | None = None) -> list[float]:
        """Each truck's payoff under a registered rule. It is given what it takes of `xi` and `own`."""
        return self._in_given_order(rules.BoundRule(rule, xi, own)(self._ascending))

    def core_bounds(self) -> tuple[list[float], list[float]]:
        """The least and the most that the core allows each truck. The most is its marginal contribution."""
        least, most = core.core_bounds(self._ascending)
        return self._in_given_order(least), self._in_given_order(most)

    def in_core(self, payoffs: Iterable[float]) -> bool:
        """Whether the payoffs share out the value and no subgroup would do better alone."""
        return core.in_core(self._ascending, self._in_saving_order(payoffs))

    def best_objection(self, payoffs: Iterable[float]) -> Objection | None:
        """The subgroup that gains most by leaving; among equals, the smallest, then the earliest."""
        paid = self._in_saving_order(payoffs)
        best = objection.best_objection(self._ascending, paid, tolerance(self._ascending), self._order)
        return best and Objection(tuple(sorted(self._order[k] for k in best.members)), best.excess)

    def stability_probability(self, payoffs: Iterable[float]) -> float | None:
        """The share of the 2^n − 2 subgroups that would not gain by leaving (equation 37).

        Always exact. None for an unstable offer to a group too varied to count: over 30 trucks that all differ.
        """
        return stability.stability_probability(self._ascending, self._in_saving_order(payoffs))

    def shapley_deviation(self, payoffs: Iterable[float]) -> float:
        """The mean relative deviation of the payoffs from the Shapley value (equation 29)."""
        return shapley.shapley_deviation(shapley.shapley_value(self._ascending), self._in_saving_order(payoffs))

    def _in_saving_order(self, payoffs: Iterable[float]) -> list[float]:
        given = _numbers(payoffs, "payoffs")
        if len(given) != len(self.savings):
            raise GameError(f"{len(self.savings)} trucks need as many payoffs, not {len(given)}")
        return [given[i] for i in self._order]

    def _in_given_order(self, amounts: Sequence[float]) -> list[float]:
        given = [0.0] * len(amounts)
        for i, amount in zip(self._order, amounts, strict=True):
            given[i] = amount
        return given


def _is_index(member: object) -> bool:
    """True and False would pass for 1 and 0."""
    return type(member) is int or (isinstance(member, Integral) and not isinstance(member, bool))


def _numbers(amounts: Iterable[float], name: str) -> list[float]:
    if isinstance(amounts, Mapping | Set | str | bytes | bytearray) or getattr(amounts, "ndim", 1) != 1:
        # Going through these yields keys, characters or column labels, or drops equal amounts.
        hint = " Pass its values()." if isinstance(amounts, Mapping) else ""
        raise GameError(f"{name} must be a list of numbers, one for each truck, not a {type(amounts).__name__}.{hint}")
    try:
        numbers = list(map(float, amounts))
    except (TypeError, ValueError) as error:
        raise GameError(f"{name} must be a list of numbers: {error}") from None
    if not isfinite(sum(numbers)):
        raise GameError(f"{name} must be finite numbers, not {numbers}")
    return numbers
