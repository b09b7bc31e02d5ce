"""Asking a rule: what it is given, and the checks of what a user's rule answers."""

from collections.abc import Callable, Mapping, Sequence
from math import fsum, isfinite
from typing import Any

from ..registry import REQUIRED
from .game import Game, GameError
from .rules import RULES, Savings

PAPERS_GAME = Game()


class BoundRule:
    """A rule with its settings. Called with ascending savings, it returns payoffs that share out the group's value.

    A user's rule that asks for the game gets `public_game(savings, leader, tail)`.
    """

    def __init__(
        self, name: str, xi: float | None, own: Mapping[str, Any], game: Game, public_game: Callable[..., Any]
    ) -> None:
        options = RULES.entry(name).options
        if xi is not None and not 0 <= xi <= 1:
            raise GameError(f"xi is the share that followers hand to the leader, from 0 to 1, not {xi}")
        self.name, self.game, self._public_game = name, game, public_game
        self.sees_trucks = "trucks" in options
        self._needs_trucks = self.sees_trucks and options["trucks"] is REQUIRED
        self._is_bundled = RULES.is_bundled(name)
        self._function = RULES.bind(name, own)
        if self._is_bundled:
            self._function.keywords["game"] = game
        self._wants_game = "game" in options and "game" not in self._function.keywords
        if xi is not None and "xi" in options:
            self._function.keywords["xi"] = xi

    def __call__(self, savings: Savings, trucks: Sequence[Any] | None = None) -> list[float]:
        if len(savings) < 2:
            return [0.0]
        if trucks is None and self._needs_trucks:
            raise GameError(
                f"the rule '{self.name}' needs trucks, and here are only savings. Give `trucks` the default None."
            )
        supplied: dict[str, Any] = {}
        if trucks is not None and self.sees_trucks:
            supplied["trucks"] = tuple(trucks)
        if self._wants_game:
            supplied["game"] = self._public_game(savings, self.game.leader, self.game.tail)
        offered = self._function(savings, **supplied)
        if self._is_bundled:
            return list(offered)
        return self._scale_to_value(savings, self._check_numbers(savings, offered))

    def _check_numbers(self, savings: Savings, offered: Any) -> list[float]:
        """Return what a user's rule offered, if it is one finite number for each truck."""
        try:
            payoffs = list(map(float, offered))
        except (TypeError, ValueError):
            raise GameError(f"the rule '{self.name}' must return one number for each truck, not {offered!r}") from None
        if len(payoffs) != len(savings) or not isfinite(sum(payoffs)):
            raise GameError(f"the rule '{self.name}' must return {len(savings)} finite numbers, not {payoffs}")
        return payoffs

    def _scale_to_value(self, savings: Savings, payoffs: list[float]) -> list[float]:
        """Return payoffs that sum to the value. A rule that does not see the game shares out the paper's."""
        paid, value, slack = fsum(payoffs), self.game.value(savings), self.game.tolerance(savings)
        if abs(paid - value) <= slack:
            return payoffs
        if self._wants_game:
            due, in_words = value, "game.value()"
        else:
            due, in_words = PAPERS_GAME.value(savings), "the savings of all but the first truck"
        if abs(paid - due) > slack:
            raise GameError(
                f"the rule '{self.name}' pays out {paid:.12g} to a group whose value is {due:.12g}; "
                f"payoffs must sum to {in_words}"
            )
        return [payoff * value / paid for payoff in payoffs]
