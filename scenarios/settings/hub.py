"""The keys under `release` and `negotiation`: when trucks leave, and how they share."""

from typing import Literal

from ..limits import MAX_TRUCKS
from .about import TOP, key, when, when_declared
from .conditions import BARGAINING, THE_POLICY, WAITING
from .fields import Amount, Positive, Section, Share

_BINDING = {"0": "binding agreements"}
_PARTNERS = {"any": "partners of any carrier", "own": "partners of the same carrier only"}


class Release(Section):
    policy: str = key("timetable", "way to send trucks off", group=TOP, needs=WAITING, choice=True)
    """`timetable`, `quorum`, `deadline`, `adaptive`, `look-ahead`, `own-plan`, `agreements`, or your own"""

    every_min: Positive = key(
        15.0, "departure interval", "min", group=TOP, needs=THE_POLICY, choice=True, phrase="every {}"
    )
    """For `timetable`"""

    quorum: int = key(7, "quorum", "trucks", ge=1, le=MAX_TRUCKS, group=TOP, needs=THE_POLICY, choice=True)
    """For `quorum`"""

    notice_min: Amount = key(60.0, "arrival notice", "min", group=TOP, needs=THE_POLICY, choice=True, stated="always")
    """How long before its first hub a truck [announces itself](model.md#announced-arrivals)"""

    notice_error_min: Amount = key(0.0, "announcement error", "min", group=TOP, needs=THE_POLICY, stated="always")
    """The standard deviation of the announced time's error"""

    partners: Literal["any", "own"] = key(
        "any", "range of partners", group="Platoons", stated="if changed", phrases=_PARTNERS
    )
    """`any`, or `own`: trucks platoon only within their carrier"""

    max_walk_outs: int = key(
        2,
        "walk-outs allowed",
        ge=0,
        le=1000,
        group=TOP,
        needs=THE_POLICY,
        choice=True,
        stated="always",
        phrases=_BINDING,
    )
    """How often a truck may leave an [agreement](model.md#agreements) at one hub. 0 makes agreements binding"""


class Negotiation(Section):
    rule: str = key("stable-fair", "sharing rule", group=TOP, choice=True, in_bills=True)
    """One of the [rules](theory.md#the-rules), or your own. `day` has `shapley`"""

    xi: Share | None = key(
        None, "leader's share", "%", group=TOP, needs=when_declared("negotiation.rule"), choice=True, in_bills=True
    )
    """The share that followers hand over under [`leader-share`](theory.md#the-rules)"""

    search: Literal["exact", "random"] = key("exact", "search for objections")
    """`exact` or `random`"""

    tries: int = key(1, "subgroups drawn", ge=0, le=100_000, needs=when("negotiation.search", "random"))
    """Subgroups drawn against each offer, under random search"""

    rounds: int = key(0, "rounds of bargaining", ge=0, le=10_000, group="Bargaining", choice=True)
    """The most [counter-offers](model.md#bargaining) in one released group"""

    round_min: Amount = key(0.0, "length of a round", "min", group="Bargaining", needs=BARGAINING, choice=True)
    """The minutes that each round takes"""

    players: Literal["trucks", "carriers"] = key("trucks", "players", group="Bargaining", choice=True, in_bills=True)
    """`trucks`, or `carriers`, which needs the default `places`"""
