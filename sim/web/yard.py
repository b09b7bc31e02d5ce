"""Who is at a hub now, and what each of them waits for."""

from math import ceil, inf
from typing import NamedTuple

from ..hub import HubModel
from ..hub.effects import uses
from ..hub.release.announcements import Announcement
from ..hub.release.pool import BY_POLICY, ONE_HUB, Pool


class Line(NamedTuple):
    types: list[str]
    caption: str
    detail: str


def lines_at(model: HubModel, hub: str) -> list[Line]:
    """Those who bargain, those who charge, and the pools from the largest."""
    lines = []
    for departure in model.bargaining:
        if not isinstance(departure.pool, tuple) or departure.pool[0] == hub:
            types = [truck.type for truck in departure.trucks]
            lines.append(Line(types, f"{len(types)} bargaining", f"done {_soon(model, departure.time_min)}"))
    if count := sum((truck.route[0].hub if truck.route else ONE_HUB) == hub for truck in model.charging):
        chargers = model.settings.charging.chargers
        lines.append(
            Line(["ET"] * count, f"{min(count, chargers)} charging", f"{max(count - chargers, 0)} in the queue")
        )
    pools = [pool for pool in model.pools.values() if pool.trucks and pool.hub == hub]
    for pool in sorted(pools, key=lambda pool: -len(pool.trucks)):
        purpose = place(pool.destination, 20) if len(model.pools) > 1 or model.traffic.network else "a platoon"
        types = [truck.type for truck in pool.trucks]
        lines.append(Line(types, f"{len(types)} waiting for {purpose}", _held_for(model, pool)))
    return lines


def approaching(model: HubModel, hub: str) -> list[tuple[Announcement, bool]] | None:
    """The announced trucks, each with whether a pool is held for it. None if the policy heeds no announcements."""
    pools = model.pools.values()
    if not uses("release.notice_min", model.settings) and not any(pool.listens for pool in pools):
        return None
    awaited = {its.number for pool in pools if pool.trucks and pool.hub == hub for its in _awaited(pool)}
    return [(its, its.number in awaited) for its in model.announced(hub)]


def _awaited(pool: Pool) -> list[Announcement]:
    """Those that the policy names, or else those that are announced for the moment at which it will leave."""
    if pool.waits_for or not _heeds_notice(pool):
        return pool.waits_for
    return [its for its in pool.announced if abs(its.time_min - pool.due_min) < 1e-6]


def _heeds_notice(pool: Pool) -> bool:
    return pool.listens or uses("release.notice_min", pool.settings)


def _held_for(model: HubModel, pool: Pool) -> str:
    if awaited := _awaited(pool):
        last = awaited[-1]
        who = f"{last.type} {short(str(last.name), 10)}" if len(awaited) == 1 else f"{len(awaited)} announced"
        return f"held for {who}, due {_soon(model, last.time_min)}"
    if pool.reason == BY_POLICY and pool.due_min < inf:
        return f"next departure {_soon(model, pool.due_min)}"
    return "held for more trucks" + (f", limit {_soon(model, pool.deadline_min)}" if pool.deadline_min < inf else "")


def _soon(model: HubModel, minute: float) -> str:
    return f"in {ceil(minute - model.now_min - 1e-6):,} min" if minute > model.now_min + 1e-6 else "now"


def place(name: str, most: int = 14) -> str:
    """A place that is only numbered would be taken for an amount."""
    return short(f"no. {name}" if name.isdecimal() else name, most)


def short(name: str, most: int = 14) -> str:
    return name if len(name) <= most else f"{name[: most - 1]}…"
