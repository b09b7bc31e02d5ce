"""The allocation rules. Each takes the savings of two or more trucks, ascending, and pays them in that order."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from math import fsum, isfinite
from typing import Any

from ..registry import REQUIRED, Registry
from .conditions import shapley_ratio_condition
from .core import closest_core_point, in_core, nucleolus
from .errors import GameError
from .even_net import even_net_point
from .shapley import shapley_value
from .value import tolerance, value

Savings = tuple[float, ...]
Rule = Callable[..., Sequence[float]]
RULES: Registry[Rule] = Registry("rule", GameError, supplied=("xi", "trucks"))


def register_rule(name: str, keys: Iterable[str] | None = None) -> Callable[[Rule], Rule]:
    """Register `rule(savings) -> payoffs` under a name.

    The savings ascend, so the first truck leads, and the payoffs must sum to the followers' savings. The same savings
    must always give the same payoffs, since the hub remembers them, unless the rule has an argument `trucks` for the
    agents. An argument `xi` is given negotiation.xi, and any other argument NAME the key own.NAME. `keys` are any
    other scenario keys that it reads.
    """
    return RULES.register(name, keys)


def rule_names() -> list[str]:
    """The registered rules."""
    return list(RULES.entries)


class BoundRule:
    """A rule with its settings. Called with ascending savings, it checks that the group's value is shared out."""

    def __init__(self, name: str, xi: float | None = None, own: Mapping[str, Any] | None = None) -> None:
        options = RULES.entry(name).options
        if xi is not None and not 0 <= xi <= 1:
            raise GameError(f"xi is the leader's share of the value, from 0 to 1, not {xi}")
        self.name = name
        self.sees_trucks = "trucks" in options
        self._needs_trucks = self.sees_trucks and options["trucks"] is REQUIRED
        self._function = RULES.bind(name, own or {})
        if xi is not None and "xi" in options:
            self._function.keywords["xi"] = xi

    def __call__(self, savings: Savings, trucks: Sequence[Any] | None = None) -> list[float]:
        if len(savings) < 2:
            return [0.0]
        if trucks is None and self._needs_trucks:
            raise GameError(
                f"the rule '{self.name}' needs trucks, and here are only savings. Give `trucks` the default None."
            )
        with_trucks = trucks is not None and self.sees_trucks
        offered = self._function(savings, trucks=tuple(trucks or ())) if with_trucks else self._function(savings)
        return _checked(self.name, savings, offered)


def _checked(name: str, savings: Savings, offered: Any) -> list[float]:
    try:
        payoffs = list(map(float, offered))
    except (TypeError, ValueError):
        raise GameError(f"the rule '{name}' must return one number for each truck, not {offered!r}") from None
    if len(payoffs) != len(savings) or not isfinite(sum(payoffs)):
        raise GameError(f"the rule '{name}' must return {len(savings)} finite numbers, not {payoffs}")
    if abs(fsum(payoffs) - value(savings)) > tolerance(savings):
        raise GameError(
            f"the rule '{name}' pays out {fsum(payoffs):.12g} to a group whose value is {value(savings):.12g}; "
            "payoffs must sum to the savings of all but the first truck"
        )
    return payoffs


@register_rule("even")
def even(savings: Savings) -> list[float]:
    """Every truck gets the same."""
    return [value(savings) / len(savings)] * len(savings)


@register_rule("proportional")
def proportional(savings: Savings) -> list[float]:
    """Each truck gets a share in proportion to what it saves as a follower."""
    share = value(savings) / fsum(savings)
    return [share * saving for saving in savings]


@register_rule("keep-own")
def keep_own(savings: Savings) -> list[float]:
    """No money moves: followers keep their savings, and the leader gets nothing."""
    return [0.0, *savings[1:]]


@register_rule("leader-share")
def leader_share(savings: Savings, xi: float | None = None) -> list[float]:
    """Each follower hands the share ξ of its saving to the leader.

    Equation 7, at the ξ* of equation 30 unless `xi` is given.
    """
    total = value(savings)
    share = savings[0] / total if xi is None else xi
    return [share * total, *[(1 - share) * saving for saving in savings[1:]]]


@register_rule("shapley")
def shapley(savings: Savings) -> list[float]:
    """Each truck gets what it adds, averaged over all orders of joining."""
    return shapley_value(savings)


@register_rule("stable-fair")
def stable_fair(savings: Savings) -> Sequence[float]:
    """The Shapley value where the paper shows it to be stable, and otherwise leader-share.

    Remark 6 as published. With more than two different savings, the exact core test stands in for condition 28.
    """
    fair = shapley_value(savings)
    low, high = savings[0], savings[-1]
    n_low, n_high = savings.count(low), savings.count(high)
    if n_low + n_high == len(savings):
        stable = shapley_ratio_condition(n_low, n_high, low, high)
    else:
        stable = in_core(savings, fair)
    return fair if stable else leader_share(savings)


@register_rule("nucleolus")
def nucleolus_rule(savings: Savings) -> list[float]:
    """The centre of the core: the offer furthest from any walk-out."""
    return nucleolus(savings)


@register_rule("closest-core")
def closest_core(savings: Savings) -> list[float]:
    """The stable offer that is nearest to the Shapley value."""
    return closest_core_point(savings)


@register_rule("even-net", keys=())
def even_net(savings: Savings, trucks: Sequence[Any] | None = None) -> list[float]:
    """The stable offer that makes up for waiting: the worst net result is as high as it can be."""
    return even_net_point(savings, [truck.waited_eur for truck in trucks] if trucks else [0.0] * len(savings))


RULES.end_of_bundled()
