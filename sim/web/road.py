"""Where each truck stands in the drawing of the hub and its road."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from .watched_hub import DRIVE_MIN, Member, Story, WatchedHub

PITCH = 23
ROAD_START, ROAD_END = 246, 926
LANE_TOP, LANE_HEIGHT = 2, 42
_ACROSS_POOL = 9
_MOST_IN_A_LANE = 17


class Glyph(NamedTuple):
    x: float
    y: float
    type: str
    leads: bool = False


class Label(NamedTuple):
    x: float
    y: float
    text: str
    style: str = ""


class Frame(NamedTuple):
    """The outline of a breakaway group."""

    x: float
    y: float
    width: float


def scene(hub: WatchedHub) -> list[Glyph | Label | Frame]:
    """The shapes, for a view box of 960 by 172."""
    shapes: list[Glyph | Label | Frame] = list(_yard(hub))
    for lane, story in hub.on_road:
        if (progress := (hub.now_min - story.time_min) / DRIVE_MIN) < 1:
            shapes += _lane(story, LANE_TOP + lane * LANE_HEIGHT, progress, several=len(hub.pools) > 1)
    return shapes


def _yard(hub: WatchedHub) -> Iterator[Glyph | Label]:
    """A row for each pool, or several for a single pool, and one for the chargers."""
    lines = [
        (f"for {_short(name)}" if len(hub.pools) > 1 else "for a platoon", pool.trucks)
        for name, pool in hub.pools.items()
        if pool.trucks
    ]
    room = 2 if hub.can_charge else 3
    if len(lines) > room:
        lines[room - 1 :] = [("for other places", [truck for _, trucks in lines[room - 1 :] for truck in trucks])]
    for row, (purpose, trucks) in enumerate(lines):
        yield from _parked(
            [truck.type for truck in trucks],
            f"{len(trucks)} waiting {purpose}",
            42 + 44 * row,
            room + 1 if len(lines) == 1 else 1,
        )
    if not lines:
        yield Label(12, 42, "Nobody waits", "faint")
    if hub.can_charge:
        count, chargers = len(hub.charging), hub.settings.charging.chargers
        yield from _parked(
            ["ET"] * count, f"{min(count, chargers)} charging, {max(count - chargers, 0)} in the queue", 136, 1
        )


def _parked(types: list[str], caption: str, y: float, rows: int) -> Iterator[Glyph | Label]:
    yield Label(12, y, caption)
    for place, kind in enumerate(types[: rows * _ACROSS_POOL]):
        yield Glyph(12 + PITCH * (place % _ACROSS_POOL), y + 7 + 22 * (place // _ACROSS_POOL), kind)


def _lane(story: Story, top: float, progress: float, several: bool) -> list[Glyph | Label | Frame]:
    """Groups drive to the right, a breakaway ahead of those that it left."""
    groups = [list(group) for _, group in groupby(sorted(story.members, key=_platoon), key=_platoon)]
    hidden, groups = groups[3:], groups[:3]
    shapes: list[Glyph | Label | Frame] = []
    x = 0.0
    for group in reversed(groups):
        shown = group[: max(1, round(len(group) * min(1, _MOST_IN_A_LANE / len(story.members))))]
        caption = _caption(group, story) + (
            f" to {_short(story.destination)}" if several and group is groups[0] else ""
        )
        caption += f", {len(hidden)} more groups" if hidden and group is groups[-1] else ""
        width = len(shown) * PITCH
        shapes += [
            Glyph(x + width - PITCH * place, top + 18, member.type, member.record.leads and bool(member.record.platoon))
            for place, member in enumerate(shown, 1)
        ]
        shapes.append(Label(x, top + 11, caption, "alarm" if story.walkouts else ""))
        if group[0].record.defected and len(group) > 1:
            shapes.append(Frame(x - 3, top + 14.5, width + 11))
        x += max(width + 10, 6.4 * len(caption)) + 14
    start = ROAD_START + progress * max(0, ROAD_END - ROAD_START - x)
    return [shape._replace(x=shape.x + start) for shape in shapes]


def _platoon(member: Member) -> tuple[int, int]:
    record = member.record
    return (0, record.platoon) if record.platoon else (1, record.number)


def _caption(group: list[Member], story: Story) -> str:
    if not story.walkouts:
        return f"platoon of {len(group)}" if len(group) > 1 else "alone" if group[0].record.took_part else "opted out"
    if len(group) == 1:
        return "left behind"
    return f"breakaway of {len(group)}" if group[0].record.defected else f"{len(group)} left behind"


def _short(name: str) -> str:
    return name if len(name) <= 14 else f"{name[:13]}…"
