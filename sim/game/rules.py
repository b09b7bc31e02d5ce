"""The allocation rules. Each takes the savings of two or more trucks, ascending, and pays them in that order."""

from collections.abc import Callable, Iterable, Sequence
from math import fsum
from typing import Any

from ..registry import Registry
from .conditions import shapley_ratio_condition
from .core import closest_core_point, even_net_point, nucleolus
from .game import Game, GameError

Savings = tuple[float, ...]
Rule = Callable[..., Sequence[float]]
RULES: Registry[Rule] = Registry("rule", GameError, supplied=("xi", "trucks"), supplied_unless_set=("game",))


def register_rule(name: str, keys: Iterable[str] | None = None) -> Callable[[Rule], Rule]:
    """Return a decorator that registers `rule(savings) -> payoffs`.

    The savings ascend, so the first truck leads. The payoffs must sum to the savings of all the others, and are scaled
    to what the platoon really saves. A rule with an argument `game` is given the `PlatoonGame`, and must share out its
    value. The same savings must always give the same payoffs, since the hub remembers them, unless the rule has an
    argument `trucks` for the agents. An argument `xi` is given negotiation.xi, and any other NAME the key own.NAME.

    Args:
        name: What negotiation.rule calls it.
        keys: Any other scenario keys that it reads.

    >>> from platoonhub.sim.game import PlatoonGame
    >>> @register_rule("all-to-the-leader")
    ... def all_to_the_leader(savings, game):
    ...     return [game.value()] + [0] * (len(savings) - 1)
    >>> PlatoonGame([20, 10], leader=0.5).allocate("all-to-the-leader")
    [0.0, 25.0]
    """
    return RULES.register(name, keys)


def rule_names() -> list[str]:
    """Return the names of the registered rules.

    >>> rule_names()[:3]
    ['even', 'proportional', 'keep-own']
    """
    return list(RULES.entries)


@register_rule("even")
def even(savings: Savings, game: Game) -> list[float]:
    """Every truck gets the same."""
    return [game.value(savings) / len(savings)] * len(savings)


@register_rule("proportional")
def proportional(savings: Savings, game: Game) -> list[float]:
    """Each truck gets a share in proportion to what it saves in the middle of a platoon."""
    share = game.value(savings) / fsum(savings)
    return [share * saving for saving in savings]


@register_rule("keep-own")
def keep_own(savings: Savings, game: Game) -> list[float]:
    """No money moves: each truck keeps what it saves in its place."""
    return game.saved(savings)


@register_rule("leader-share")
def leader_share(savings: Savings, game: Game, xi: float | None = None) -> list[float]:
    """Each follower hands the share ξ of what it saves to the leader.

    Equation 7, at the ξ* of equation 30 unless `xi` is given.
    """
    return pay_the_leader(game.saved(savings), savings[0], xi)


def pay_the_leader(saved: Sequence[float], target: float, xi: float | None = None) -> list[float]:
    """Return the payoffs when each follower hands the share `xi` of what it `saved` to the first truck.

    By default that share is the one from 0 to 1 that brings the leader nearest to `target`.
    """
    of_followers = fsum(saved[1:])
    if xi is None:
        lacking = max(0.0, target - saved[0])
        xi = lacking / of_followers if lacking < of_followers else 1.0
    return [saved[0] + xi * of_followers, *[(1 - xi) * own for own in saved[1:]]]


@register_rule("shapley")
def shapley(savings: Savings, game: Game) -> list[float]:
    """Each truck gets what it adds, averaged over all orders of joining."""
    return game.shapley_value(savings)


@register_rule("stable-fair")
def stable_fair(savings: Savings, game: Game) -> Sequence[float]:
    """The Shapley value where it is known to be stable, and otherwise leader-share.

    For the paper's game with two savings, this is Remark 6 as published. Elsewhere the exact core test stands in for
    condition 28.
    """
    fair = game.shapley_value(savings)
    low, high = savings[0], savings[-1]
    n_low, n_high = savings.count(low), savings.count(high)
    if game.is_papers and n_low + n_high == len(savings):
        stable = shapley_ratio_condition(n_low, n_high, low, high)
    else:
        stable = game.in_core(savings, fair)
    return fair if stable else leader_share(savings, game)


@register_rule("nucleolus")
def nucleolus_rule(savings: Savings, game: Game) -> list[float]:
    """The centre of the core: the offer furthest from any walk-out."""
    return nucleolus(game, savings)


@register_rule("closest-core")
def closest_core(savings: Savings, game: Game) -> list[float]:
    """The stable offer that is nearest to the Shapley value."""
    return closest_core_point(game, savings)


@register_rule("even-net", keys=())
def even_net(savings: Savings, game: Game, trucks: Sequence[Any] | None = None) -> list[float]:
    """The stable offer that makes up for waiting: the worst net result is as high as it can be."""
    sunk = [truck.waited_eur for truck in trucks] if trucks else [0.0] * len(savings)
    return even_net_point(game, savings, sunk)


RULES.end_of_bundled()
