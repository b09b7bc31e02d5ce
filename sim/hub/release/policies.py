"""Release policies: when a pool leaves, short of being full or reaching a wait limit."""

from collections.abc import Callable, Iterable
from math import ceil
from typing import Any, TypeVar

from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.network.roads import Road
from platoonhub.sim.registry import Registry

from ..agreements.pool import AgreementPool, agreements
from ..ways import PoolKey
from .adaptive import adaptive
from .announcements import Board
from .look_ahead import PlanningPool, look_ahead
from .own_plan import OwnPlanPool, own_plan
from .pool import SAME_INSTANT_MIN, Junction, Policy, Pool, ScheduledPool

POLICIES: Registry[Any] = Registry("policy", ScenarioError)
_POOLS: dict[str, type[Pool]] = {
    "timetable": ScheduledPool,
    "deadline": ScheduledPool,
    "look-ahead": PlanningPool,
    "own-plan": OwnPlanPool,
    "agreements": AgreementPool,
}
Function = TypeVar("Function", bound=Callable[..., float | None])


def register_policy(name: str, keys: Iterable[str] | None = None) -> Callable[[Function], Function]:
    """Return a decorator that registers `policy(pool)`.

    It is asked whenever trucks have joined a pool, and returns the minute at which the pool leaves if no other truck
    joins first: `pool.now_min` for at once, or None for never. Any further argument NAME is given the key own.NAME.

    Args:
        name: What release.policy calls it.
        keys: The scenario keys that it reads from `pool.settings`, such as "release.quorum".

    >>> from platoonhub.sim.hub import HubModel
    >>> @register_policy("in-pairs", keys=[])
    ... def in_pairs(pool):
    ...     return pool.now_min if len(pool.trucks) == 2 else None
    >>> model = HubModel(hours=2, **{"release.policy": "in-pairs"})
    >>> model.run_model()
    >>> model.summary()["mean_platoon_size"]
    2.0
    """
    return POLICIES.register(name, keys)


def policy_names() -> list[str]:
    """Return the names of the registered release policies.

    >>> policy_names()[:3]
    ['timetable', 'quorum', 'deadline']
    """
    return list(POLICIES.entries)


def policy_of(settings: Scenario) -> Policy:
    """Return the scenario's policy."""
    name = settings.release.policy
    if settings.arrivals.kind == "batch":
        return _leave_at_once
    policy: Policy = POLICIES[name] if POLICIES.is_bundled(name) else POLICIES.bind(name, settings.own)
    return policy


def open_pool(key: PoolKey, settings: Scenario, board: Board, road: Road) -> Pool:
    """Return an empty pool for a road, of the kind that the scenario's policy releases."""
    if not road.stop:
        return Junction(key, settings, board, road)
    return _kind_of_pool(settings)(key, settings, board, road)


def has_agreements(settings: Scenario) -> bool:
    """Return whether the trucks of a scenario form their own platoons."""
    return _kind_of_pool(settings) is AgreementPool


def _kind_of_pool(settings: Scenario) -> type[Pool]:
    name = settings.release.policy
    if settings.arrivals.kind == "batch" or not POLICIES.is_bundled(name):
        return Pool
    return _POOLS.get(name, Pool)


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
_NOTICE = ["release.notice_min", "release.notice_error_min"]
register_policy("look-ahead", keys=_NOTICE)(look_ahead)
register_policy("own-plan", keys=["release.notice_min"])(own_plan)
register_policy("agreements", keys=[*_NOTICE, "release.max_walk_outs"])(agreements)
POLICIES.end_of_bundled(yielding=["agreements"])


def _leave_at_once(pool: Pool) -> float:
    """Leave at once, as in the paper. A batch has this in place of any policy."""
    return pool.now_min
