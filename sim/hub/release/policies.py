"""Release policies: when a pool leaves, short of being full or reaching a wait limit."""

from collections.abc import Callable, Iterable
from math import ceil
from typing import Any, TypeVar

from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.sim.registry import Registry

from .adaptive import adaptive
from .look_ahead import PlanningPool, look_ahead
from .own_plan import OwnPlanPool, own_plan
from .pool import SAME_INSTANT_MIN, Policy, Pool

POLICIES: Registry[Any] = Registry("policy", ScenarioError)
_POOLS: dict[str, type[Pool]] = {"look-ahead": PlanningPool, "own-plan": OwnPlanPool}
Function = TypeVar("Function", bound=Callable[..., float | None])


def register_policy(name: str, keys: Iterable[str] | None = None) -> Callable[[Function], Function]:
    """Register `policy(pool)` under a name.

    It is asked whenever trucks have joined a pool, and returns the minute at which the pool leaves if no other truck
    joins first: `pool.now_min` for at once, or None for never. Any further argument NAME is given the key own.NAME.
    `keys` are the scenario keys that it reads from `pool.settings`, such as "release.quorum".
    """
    return POLICIES.register(name, keys)


def policy_names() -> list[str]:
    """The registered release policies."""
    return list(POLICIES.entries)


def policy_of(settings: Scenario) -> tuple[Policy, type[Pool]]:
    """The scenario's policy, and the kind of pool that it releases."""
    name = settings.release.policy
    if settings.arrivals.kind == "batch":
        return _at_once, Pool
    policy = POLICIES[name] if POLICIES.is_bundled(name) else POLICIES.bind(name, settings.own)
    return policy, _POOLS.get(name, Pool)


@register_policy("timetable", keys=["release.every_min"])
def timetable(pool: Pool) -> float:
    """Leave at every multiple of release.every_min."""
    every_min = pool.settings.release.every_min
    return ceil((pool.now_min - SAME_INSTANT_MIN) / every_min) * every_min


@register_policy("quorum", keys=["release.quorum"])
def quorum(pool: Pool) -> float | None:
    """Leave when release.quorum trucks wait."""
    return pool.now_min if len(pool.trucks) >= pool.settings.release.quorum else None


@register_policy("deadline", keys=())
def deadline(pool: Pool) -> None:
    """Leave only when full, or when a truck reaches its wait limit."""


register_policy("adaptive", keys=())(adaptive)
register_policy("look-ahead", keys=["release.notice_min", "release.notice_error_min"])(look_ahead)
register_policy("own-plan", keys=["release.notice_min"])(own_plan)
POLICIES.end_of_bundled()


def _at_once(pool: Pool) -> float:
    """The paper's setting, which a batch has in place of any policy."""
    return pool.now_min
