"""One group's game for callers from Python: it checks its input, and keeps the trucks in the caller's order."""

from collections.abc import Iterable, Mapping, Sequence, Set
from math import isfinite
from numbers import Integral, Real
from typing import Any, TypeVar

from .bound_rule import BoundRule
from .game import Game, GameError
from .objection import Objection
from .shapley import shapley_deviation
from .stability import stability_probability

Item = TypeVar("Item")


class PlatoonGame:
    """The game of one group of trucks. The lowest saver leads, and the second lowest drives last.

    Payoffs go in and come out in the order of `savings`, which also stands for the order of arrival in ties.

    Args:
        savings: What each truck saves in the middle of a platoon.
        leader: What a truck saves in the lead, as a share of that.
        tail: Likewise in the last place. It is at least `leader`, and at most 1.

    >>> game = PlatoonGame([20, 10, 20], leader=0.5, tail=0.75)
    >>> game.places(), game.saved(), game.value()
    ([3, 1, 2], [15.0, 5.0, 20.0], 40.0)
    >>> game.in_core(game.allocate("nucleolus"))
    True
    """

    def __init__(self, savings: Iterable[float], leader: float = 0, tail: float = 1) -> None:
        self.savings = tuple(check_numbers(savings, "savings"))
        if not self.savings:
            raise GameError("a game needs at least one truck")
        if min(self.savings) <= 0:
            raise GameError(f"savings must be above 0, not {min(self.savings)}")
        self._game = _check_shares(leader, tail)
        self._order = sorted(range(len(self.savings)), key=self.savings.__getitem__)
        self._ascending = tuple(sorted(self.savings))

    def __repr__(self) -> str:
        if self._game.is_papers:
            return f"PlatoonGame({list(self.savings)})"
        return f"PlatoonGame({list(self.savings)}, leader={self._game.leader}, tail={self._game.tail})"

    @property
    def leader(self) -> int:
        """The index of the lowest saver; among equals, the first."""
        return self._order[0]

    def places(self) -> list[int]:
        """Return each truck's place in the platoon, from 1."""
        return self._in_given_order(self._game.places(len(self.savings)))

    def saved(self) -> list[float]:
        """Return what each truck saves in its place."""
        return self._in_given_order(self._game.saved(self._ascending))

    def value(self, members: Iterable[int] | None = None) -> float:
        """Return what the whole group, or the trucks with the indices `members`, would save as one platoon."""
        if members is None:
            return self._game.value(self._ascending)
        chosen = list(members)
        if len(set(chosen).intersection(range(len(self.savings)))) < len(chosen) or not all(map(_is_index, chosen)):
            raise GameError(f"members are different indices from 0 to {len(self.savings) - 1}, not {chosen}")
        return self._game.value(sorted(self.savings[i] for i in chosen))

    def allocate(self, rule: str, xi: float | None = None, own: Mapping[str, Any] | None = None) -> list[float]:
        """Return each truck's payoff under a rule.

        Args:
            rule: The name of a registered rule.
            xi: The share that followers hand to the leader, for a rule that takes it.
            own: Values for the further arguments of your own rule.
        """
        return self._in_given_order(BoundRule(rule, xi, own or {}, self._game, PlatoonGame)(self._ascending))

    def core_bounds(self) -> tuple[list[float], list[float]]:
        """Return the least and the most that the core allows each truck. The most is its marginal contribution."""
        least, most = self._game.core_bounds(self._ascending)
        return self._in_given_order(least), self._in_given_order(most)

    def in_core(self, payoffs: Iterable[float]) -> bool:
        """Return whether the `payoffs`, one a truck, share out the value, and no subgroup would do better alone."""
        return self._game.in_core(self._ascending, self._in_saving_order(payoffs))

    def best_objection(self, payoffs: Iterable[float]) -> Objection | None:
        """Return the subgroup that gains most over its `payoffs`; among equals, the smallest, then the earliest."""
        best = self._game.best_objection(self._ascending, self._in_saving_order(payoffs), self._order)
        if best is None:
            return None
        return Objection(tuple(sorted(self._order[k] for k in best.members)), best.excess)

    def stability_probability(self, payoffs: Iterable[float]) -> float | None:
        """Return the share of the 2^n − 2 subgroups that would not gain over their `payoffs` (equation 37).

        Always exact. None for an unstable offer to a group too varied to count: over 30 trucks that all differ.
        """
        return stability_probability(self._game, self._ascending, self._in_saving_order(payoffs))

    def shapley_deviation(self, payoffs: Iterable[float]) -> float:
        """Return the mean relative deviation of the `payoffs` from the Shapley value (equation 29)."""
        return shapley_deviation(self._game.shapley_value(self._ascending), self._in_saving_order(payoffs))

    def _in_saving_order(self, payoffs: Iterable[float]) -> list[float]:
        given = check_numbers(payoffs, "payoffs")
        if len(given) != len(self.savings):
            raise GameError(f"{len(self.savings)} trucks need as many payoffs, not {len(given)}")
        return [given[i] for i in self._order]

    def _in_given_order(self, items: Sequence[Item]) -> list[Item]:
        given = list(items)
        for i, item in zip(self._order, items, strict=True):
            given[i] = item
        return given


def _is_index(member: object) -> bool:
    """Return whether this is an integer and not a bool, which would pass for 1 or 0."""
    return type(member) is int or (isinstance(member, Integral) and not isinstance(member, bool))


def _check_shares(leader: float, tail: float) -> Game:
    """Return the game with these savings by place, if 0 ≤ leader ≤ tail ≤ 1."""
    for name, share in (("leader", leader), ("tail", tail)):
        if not isinstance(share, int | float | Real) or not 0 <= share <= 1:
            raise GameError(
                f"{name} is a share of the saving in the middle, from 0 to 1, not {share!r}. Above 1 there may be no "
                "stable way to share"
            )
    if leader > tail:
        raise GameError(
            f"leader = {leader:g} is above tail = {tail:g}, but the game holds only where a truck saves at least as "
            "much in the last place as in the lead"
        )
    return Game(float(leader), float(tail))


def check_numbers(amounts: Iterable[float | str], name: str) -> list[float]:
    """Return the amounts as a list, if they are finite numbers in an order."""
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
