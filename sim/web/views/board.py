"""The yard under agreements, as a departure board: a row for the trucks that have agreed to leave together."""

from collections.abc import Iterator
from math import inf

from ...hub.records.walk_outs import Regrouping
from ...hub.release.pool import SAME_INSTANT_MIN
from ..state.agreements import Standing, list_agreements, list_walk_outs
from ..state.session import Session
from ..state.watch import Watch
from .road import LETTER, NARROWEST, PITCH, Drawing, Frame, Glyph, Label, Shape, draw_road, fit_width
from .yard import has_several_ways, name_place, shorten

WIDTH, ROWS = 300, 7
_TOP, _ROW_HEIGHT = 26, 21
_LEFT, _TRUCKS_LEFT, _RIGHT = 10, 66, WIDTH - 8


def draw_hubs(session: Session, hub: str, pixels: float) -> list[Drawing]:
    """Return the hub under each rule: side by side if there is room. On a network, the map stands in for the roads."""
    width = fit_width(pixels / 2 if are_abreast(pixels) else pixels)
    drawings = []
    for watch in session.watches:
        latest = next(reversed(list_walk_outs(watch.model, hub)), None)
        shapes = draw_board(watch, hub, session.walk_out if watch is session.watch else latest)
        if session.arrivals.network:
            drawings.append(Drawing(watch, shapes, width=WIDTH + 1, yard_width=WIDTH))
        else:
            drawings.append(Drawing(watch, shapes + draw_road(watch, hub, WIDTH, width), width, yard_width=WIDTH))
    return drawings


def are_abreast(pixels: float) -> bool:
    """Return whether two hubs with their roads are legible side by side."""
    return pixels >= 1.7 * NARROWEST


def draw_board(watch: Watch, hub: str, walk_out: Regrouping | None) -> list[Shape]:
    """Return the rows, with the agreement that this walk-out made in a frame, and those that it let down in rings.

    Where rows are short, the walk-out's come first, and trucks without partners last.
    """
    changes = walk_out.changes if walk_out else []
    joined = {change.number for change in changes if not change.is_let_down}
    let_down = {change.number for change in changes if change.is_let_down}
    standing = list_agreements(watch.model, hub)
    if not standing:
        return [Label(_LEFT, _TOP + 14, "Nobody waits or is announced", "faint")]
    by_interest = sorted(standing, key=lambda its: (its.numbers.isdisjoint(joined | let_down), len(its.parties) == 1))
    shown = [its for its in standing if its in by_interest[:ROWS]]

    shapes: list[Shape] = []
    if len(standing) > ROWS:
        shapes.append(Label(_RIGHT, 19, f"{ROWS} of {len(standing):,} rows", "faint right"))
    name_way = has_several_ways(watch.model)
    for row, its in enumerate(shown):
        y = _TOP + row * _ROW_HEIGHT
        remark = _remark_on(its, name_way)
        shapes.append(Label(_LEFT, y + 13, say_when(watch, its), "when"))
        shapes += _draw_trucks(its, y, _RIGHT - LETTER * len(remark) - _TRUCKS_LEFT, let_down)
        shapes.append(Label(_RIGHT, y + 13, remark, "faint right"))
        if its.numbers == joined:
            shapes.append(Frame(_LEFT - 5, y - 1.5, WIDTH - _LEFT, _ROW_HEIGHT))
    return shapes


def say_when(watch: Watch, its: Standing) -> str:
    """Return when an agreement is to leave or, if it waits for a truck that is late, when it will at the latest."""
    if watch.model.now_min <= its.due_min <= its.limit_min + SAME_INSTANT_MIN:
        return watch.time_of_day(its.due_min)
    if its.limit_min < inf:
        return f"by {watch.time_of_day(its.limit_min)}"
    return "late"


def _remark_on(its: Standing, name_way: bool) -> str:
    if name_way:
        return f"to {name_place(its.destination, 9)}"
    if len(its.parties) == 1:
        return "alone"
    return "bargaining" if all(party.is_ready for party in its.parties) else ""


def _draw_trucks(its: Standing, y: float, room: float, let_down: set[int]) -> Iterator[Glyph | Label]:
    """Yield a row's trucks with their names, or without if there is no room, and then count those that do not fit."""
    names = [shorten(str(party.name), 6) for party in its.parties]
    pitch = PITCH + LETTER * max(3, *map(len, names)) + 7
    if pitch * len(names) > room + 7:
        pitch = PITCH
    shown = its.parties
    if PITCH * len(shown) > room:
        shown = shown[: int(room // PITCH) - 1]
        yield Label(_TRUCKS_LEFT + PITCH * len(shown), y + 13, f"+{len(its.parties) - len(shown)}")
    for k, party in enumerate(shown):
        x = _TRUCKS_LEFT + k * pitch
        styles = {"announced": not party.is_ready, "let-down": party.number in let_down}
        yield Glyph(x, y, party.type, style=" ".join(style for style, applies in styles.items() if applies))
        if pitch > PITCH:
            yield Label(x + PITCH + 2, y + 13, names[k], "alarm" if party.number in let_down else "")
