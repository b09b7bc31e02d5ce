"""The one object that knows the game: what a group is worth, who takes which place, and each truck's bounds."""

from collections.abc import Sequence
from math import fsum
from typing import NamedTuple

from .objection import Objection, best_objection
from .shapley import shapley_value

RELATIVE_TOLERANCE = 1e-10
"""A group blocks only if its excess is above this share of what its followers save in the middle.

Several rules pay exactly on the core's boundary, where rounding would otherwise invent defections.
"""


class GameError(ValueError):
    """Savings, payoffs, a name or a registered function that cannot be used.

    >>> from platoonhub.sim.game import PlatoonGame
    >>> try:
    ...     PlatoonGame([21, -1])
    ... except GameError as error:
    ...     print(error)
    savings must be above 0, not -1.0
    """


class Game(NamedTuple):
    """The game of a platoon whose `leader` and `tail` save these shares of what they would save in the middle.

    The defaults are the paper's. Every method takes the trucks' savings in the middle, **ascending**. Since
    leader ≤ tail ≤ 1, it is best that the first of them leads and the second drives last.
    """

    leader: float = 0.0
    tail: float = 1.0

    @property
    def leader_loss(self) -> float:
        """The share of its saving that a truck gives up by leading."""
        return 1 - self.leader

    @property
    def tail_loss(self) -> float:
        """The share of its saving that a truck gives up by driving last."""
        return 1 - self.tail

    @property
    def pair_share(self) -> float:
        """What two equal trucks save together, as a share of one's saving in the middle."""
        return self.leader + self.tail

    @property
    def is_papers(self) -> bool:
        """Whether the leader saves nothing, and every follower saves in full."""
        return self.leader == 0 and self.tail == 1

    def places(self, size: int) -> list[int]:
        """Return each truck's place in the platoon, from 1."""
        return [1, size, *range(2, size)][:size]

    def share_at(self, place: int, size: int) -> float:
        """Return the share of its saving that a truck saves in this place, from 1, among `size` trucks."""
        if size < 2:
            return 0.0
        if place == 1:
            return self.leader
        return self.tail if place == size else 1.0

    def saved(self, savings: Sequence[float]) -> list[float]:
        """Return what each truck saves in its place."""
        if len(savings) < 2:
            return [0.0] * len(savings)
        return [self.leader * savings[0], self.tail * savings[1], *savings[2:]]

    def value(self, savings: Sequence[float]) -> float:
        """Return what the trucks save as one platoon. In the paper's game, that is its equation 2."""
        return fsum(self.saved(savings))

    def loss(self, lowest: float, second_lowest: float) -> float:
        """Return how much less a platoon saves than if all its trucks drove in the middle."""
        return (1 - self.leader) * lowest + (1 - self.tail) * second_lowest

    def tolerance(self, savings: Sequence[float]) -> float:
        """Return the largest amount that counts as nothing in this group."""
        return RELATIVE_TOLERANCE * fsum(savings[1:])

    def marginal_contributions(self, savings: Sequence[float]) -> list[float]:
        """Return what the group would lose without each truck. Without the first or the second, others move up."""
        if len(savings) < 3:
            return [self.value(savings)] * len(savings)
        second = savings[1] + self.tail_loss * (savings[2] - savings[1])
        first = second - self.leader * (savings[1] - savings[0])
        return [first, second, *savings[2:]]

    def overclaim(self, savings: Sequence[float]) -> float:
        """Return by how much the marginal contributions together exceed the value."""
        if len(savings) < 3:
            return self.value(savings)
        return (self.tail - self.leader) * savings[1] + 2 * self.tail_loss * savings[2]

    def core_bounds(self, savings: Sequence[float]) -> tuple[list[float], list[float]]:
        """Return the least and the most that a point of the core pays each truck."""
        most = self.marginal_contributions(savings)
        overclaim = self.overclaim(savings)
        return [cap - overclaim if cap > overclaim else 0.0 for cap in most], most

    def shapley_value(self, savings: Sequence[float]) -> list[float]:
        """Return what each truck adds, averaged over all orders of joining."""
        return shapley_value(savings, self.leader, self.tail)

    def best_objection(
        self, savings: Sequence[float], payoffs: Sequence[float], arrival_order: Sequence[int] | None = None
    ) -> Objection | None:
        """Return the subgroup that gains most by leaving; among equals, the smallest, then the earliest."""
        return best_objection(savings, payoffs, self.leader, self.tail, self.tolerance(savings), arrival_order)

    def in_core(self, savings: Sequence[float], payoffs: Sequence[float]) -> bool:
        """Return whether the payoffs share out the value, and no subgroup blocks them (equation 1)."""
        shares_out = abs(fsum(payoffs) - self.value(savings)) <= self.tolerance(savings)
        return shares_out and self.best_objection(savings, payoffs) is None
