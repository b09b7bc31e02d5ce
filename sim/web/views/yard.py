"""Who is at a hub now, and what each of them waits for."""

from math import ceil, inf
from typing import NamedTuple

from ...hub import HubModel
from ...hub.effects import uses
from ...hub.release.announcements import Announcement
from ...hub.release.pool import BY_POLICY, Pool


class Line(NamedTuple):
    """Some trucks in the yard, by their types, under two lines of words."""

    types: list[str]
    caption: str
    detail: str


def lines_at(model: HubModel, hub: str) -> list[Line]:
    """Return those at a hub who bargain, those who charge, and the pools from the largest."""
    lines = []
    for departure in model.bargaining:
        if departure.road.hub == hub:
            types = [truck.type for truck in departure.trucks]
            lines.append(Line(types, f"{len(types)} bargaining", f"done {_say_when(model, departure.time_min)}"))
    count = sum(truck.route[0].hub == hub for truck in model.charging)
    if count:
        chargers = model.settings.charging.chargers
        lines.append(
            Line(["ET"] * count, f"{min(count, chargers)} charging", f"{max(count - chargers, 0)} in the queue")
        )
    pools = [pool for pool in model.pools.values() if pool.trucks and pool.hub == hub]
    for pool in sorted(pools, key=lambda pool: -len(pool.trucks)):
        purpose = name_place(pool.destination, 20) if has_several_ways(model) else "a platoon"
        if model.settings.release.partners == "own":
            purpose += f" ({shorten(pool.trucks[0].carrier_name, 10)})"
        types = [truck.type for truck in pool.trucks]
        lines.append(Line(types, f"{len(types)} waiting for {purpose}", _describe_wait(model, pool)))
    return lines


def has_several_ways(model: HubModel) -> bool:
    """Return whether trucks go more than one way, so that a group's destination is worth naming."""
    return bool(model.traffic.network) or len({pool.destination for pool in model.pools.values()}) > 1


def approaching(model: HubModel, hub: str) -> list[tuple[Announcement, bool]] | None:
    """Return the announced trucks, each with whether a pool is held for it. None if the policy heeds none."""
    pools = model.pools.values()
    if not uses("release.notice_min", model.settings) and not any(pool.listens for pool in pools):
        return None
    awaited = {its.number for pool in pools if pool.trucks and pool.hub == hub for its in _find_awaited(pool)}
    return [(its, its.number in awaited) for its in model.announced(hub)]


def _find_awaited(pool: Pool) -> list[Announcement]:
    """Return those that the policy names, or else those announced for the moment at which the pool will leave."""
    if pool.waits_for or not _heeds_notice(pool):
        return pool.waits_for
    return [its for its in pool.announced if abs(its.time_min - pool.due_min) < 1e-6]


def _heeds_notice(pool: Pool) -> bool:
    return pool.listens or uses("release.notice_min", pool.settings)


def _describe_wait(model: HubModel, pool: Pool) -> str:
    """Return what a pool waits for, in a few words."""
    awaited = _find_awaited(pool)
    if awaited:
        last = awaited[-1]
        who = f"{last.type} {shorten(str(last.name), 10)}" if len(awaited) == 1 else f"{len(awaited)} announced"
        return f"held for {who}, due {_say_when(model, last.time_min)}"
    if pool.reason == BY_POLICY and pool.due_min < inf:
        return f"next departure {_say_when(model, pool.due_min)}"
    if pool.deadline_min < inf:
        return f"held for more trucks, limit {_say_when(model, pool.deadline_min)}"
    return "held for more trucks"


def _say_when(model: HubModel, minute: float) -> str:
    return f"in {ceil(minute - model.now_min - 1e-6):,} min" if minute > model.now_min + 1e-6 else "now"


def name_place(name: str, most: int = 14) -> str:
    """Return a short name for a hub or destination. One that is only a number would be taken for an amount."""
    return shorten(f"no. {name}" if name.isdecimal() else name, most)


def shorten(name: str, most: int = 14) -> str:
    """Return a name cut to this many characters. Its middle goes, since like names often differ only at the end."""
    if len(name) <= most:
        return name
    kept_at_end = most // 2
    return f"{name[: most - kept_at_end - 1]}…{name[-kept_at_end:]}"
