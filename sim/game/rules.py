"""The allocation rules. Each takes the savings of two or more trucks, ascending, and pays them in that order."""

import inspect
from collections.abc import Callable, Sequence
from functools import lru_cache
from math import fsum, isfinite

from ..registry import Registry
from .conditions import shapley_ratio_condition
from .core import closest_core_point, in_core, nucleolus
from .errors import GameError
from .shapley import shapley_value
from .value import tolerance, value

Savings = tuple[float, ...]
Rule = Callable[..., Sequence[float]]
RULES: Registry[Rule] = Registry("rule")


def register_rule(name: str) -> Callable[[Rule], Rule]:
    """Register `rule(savings) -> payoffs` under a name.

    The savings ascend, so the first truck leads, and the payoffs must sum to the followers' savings. The same savings
    must always give the same payoffs, since the hub remembers them. A rule with an argument `xi` is given it.
    """
    return RULES.register(name)


def rule_names() -> list[str]:
    """The registered rules."""
    return list(RULES.functions)


def allocate(name: str, savings: Savings, xi: float | None = None) -> list[float]:
    """Apply a rule to ascending savings, and check that it shares out exactly the group's value."""
    rule = RULES[name]
    if xi is not None and not 0 <= xi <= 1:
        raise GameError(f"xi is the leader's share of the value, from 0 to 1, not {xi}")
    if len(savings) < 2:
        return [0.0]
    offered = rule(savings, xi=xi) if xi is not None and takes_xi(rule) else rule(savings)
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


@lru_cache(maxsize=64)
def takes_xi(rule: Rule) -> bool:
    return "xi" in inspect.signature(rule).parameters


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
