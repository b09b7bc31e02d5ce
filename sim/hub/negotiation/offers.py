"""Offers under the scenario's rule.

A group's trucks are always in the order of saving, then of arrival, so its first truck leads.
"""

from collections.abc import Sequence
from math import fsum
from typing import Any, NamedTuple

from platoonhub.agents import Truck
from platoonhub.scenarios import Scenario
from platoonhub.sim.game.game import Game
from platoonhub.sim.game.rules import RULES

from ..game_of import rule_of

_REMEMBERED_MAKE_UPS = 2048


class Deal(NamedTuple):
    """Trucks, what each declares that it saves in the middle of a platoon, and what each is to get."""

    trucks: Sequence[Truck]
    savings: tuple[float, ...]
    payoffs: tuple[float, ...]

    def part(self, members: Sequence[int]) -> "Deal":
        """Return the deal of the trucks at these positions."""
        return Deal(
            trucks=[self.trucks[i] for i in members],
            savings=tuple([self.savings[i] for i in members]),
            payoffs=tuple([self.payoffs[i] for i in members]),
        )

    def without(self, members: Sequence[int]) -> "Deal":
        """Return the deal of all other trucks."""
        return self.part(sorted(set(range(len(self.trucks))).difference(members)))

    def find_surplus(self, game: Game) -> float:
        """Return what the trucks would save as a platoon of their own, above their payoffs."""
        return game.value(self.savings) - fsum(self.payoffs)


class _Waited(NamedTuple):
    """All that a bundled rule reads of a truck."""

    waited_eur: float


class Offers:
    """Call it with trucks for the rule's offer to them. It remembers the answers of a rule that sees only savings."""

    def __init__(self, settings: Scenario) -> None:
        self.rule = rule_of(settings)
        self.game = self.rule.game
        self.needs_whole_trucks = self.rule.sees_trucks and not RULES.is_bundled(self.rule.name)
        self._remembered: dict[tuple[float, ...], tuple[float, ...]] = {}

    def __call__(self, trucks: Sequence[Any]) -> Deal:
        savings = tuple([truck.declared_saving_eur for truck in trucks])
        if not self.rule.sees_trucks:
            return Deal(trucks, savings, self.pay(savings))
        shown = trucks if self.needs_whole_trucks else [_Waited(truck.declared_waited_eur) for truck in trucks]
        return Deal(trucks, savings, tuple(self.rule(savings, shown)))

    def pay(self, savings: tuple[float, ...]) -> tuple[float, ...]:
        """Return the payoffs of a rule that sees only savings."""
        payoffs = self._remembered.get(savings)
        if payoffs is None:
            if len(self._remembered) >= _REMEMBERED_MAKE_UPS:
                self._remembered.clear()
            payoffs = self._remembered[savings] = tuple(self.rule(savings))
        return payoffs
