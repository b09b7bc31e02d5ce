"""A small game by its definitions: what each subgroup is worth, and what each truck adds in each order of joining."""

from collections.abc import Sequence
from itertools import combinations, permutations
from math import fsum
from typing import NamedTuple

from ...game import PlatoonGame

MOST_EXPLAINED = 4
"""Five trucks could join in 120 orders."""


class Subgroup(NamedTuple):
    """Some trucks, by their indices, and what they would save as a platoon of their own."""

    members: tuple[int, ...]
    value_eur: float

    def offered_eur(self, payoffs: Sequence[float]) -> float:
        """Return what a split among all trucks gives to these."""
        return fsum(payoffs[truck] for truck in self.members)


class Joining(NamedTuple):
    """An order in which the trucks join, and what each adds as it does. `adds_eur` is by truck, not in that order."""

    order: tuple[int, ...]
    adds_eur: list[float]


def list_subgroups(game: PlatoonGame) -> list[Subgroup]:
    """Return every subgroup, from the lone trucks to the whole group."""
    trucks = range(len(game.savings))
    every = [members for size in range(1, len(trucks) + 1) for members in combinations(trucks, size)]
    return [Subgroup(members, game.value(members)) for members in every]


def list_joinings(game: PlatoonGame) -> list[Joining]:
    """Return every order of joining. The mean of what a truck adds in them is its Shapley value."""
    joinings = []
    for order in permutations(range(len(game.savings))):
        adds_eur = [0.0] * len(order)
        for before, truck in enumerate(order):
            adds_eur[truck] = game.value(order[: before + 1]) - game.value(order[:before])
        joinings.append(Joining(order, adds_eur))
    return joinings
