"""Release policies: when a pool leaves, short of being full or reaching a wait limit."""

from collections.abc import Callable
from math import ceil

from platoonhub.sim.registry import Registry

from .adaptive import adaptive
from .pool import SAME_INSTANT_MIN, Pool

Policy = Callable[[Pool], float | None]
POLICIES: Registry[Policy] = Registry("policy")


def register_policy(name: str) -> Callable[[Policy], Policy]:
    """Register `policy(pool)` under a name.

    It is asked whenever trucks have joined a pool, and returns the minute at which the pool leaves if no other truck
    joins first: `pool.now_min` for at once, or None for never.
    """
    return POLICIES.register(name)


def policy_names() -> list[str]:
    """The registered release policies."""
    return list(POLICIES.functions)


@register_policy("timetable")
def timetable(pool: Pool) -> float:
    """Leave at every multiple of release.every_min."""
    every_min = pool.settings.release.every_min
    return ceil((pool.now_min - SAME_INSTANT_MIN) / every_min) * every_min


@register_policy("quorum")
def quorum(pool: Pool) -> float | None:
    """Leave when release.quorum trucks wait."""
    return pool.now_min if len(pool.trucks) >= pool.settings.release.quorum else None


@register_policy("deadline")
def deadline(pool: Pool) -> None:
    """Leave only when full, or when a truck reaches its wait limit."""


register_policy("adaptive")(adaptive)


def at_once(pool: Pool) -> float:
    """The paper's setting, which a batch has in place of any policy."""
    return pool.now_min
