"""Where each truck stands in the drawing of a hub and its road."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from platoonhub.scenarios.reading import counted

from ..state.story import Story
from ..state.watch import DRIVE_MIN, Watch
from .yard import Line, approaching, has_several_ways, lines_at, name_place, shorten

PITCH = 23
YARD_WIDTH, END_WIDTH, HEIGHT = 228, 30, 176
LANE_TOP, LANE_HEIGHT = 3, 43
APPROACH_HEIGHT = 32
NARROWEST, WIDEST = 520, 1100
_ACROSS_POOL = 9
_LINES, _LINE_HEIGHT = 3, 50
LETTER = 5.9
_SHORTEST_APPROACH_MIN = 15


class Glyph(NamedTuple):
    """A truck. `style` is a class in page.css."""

    x: float
    y: float
    type: str
    leads: bool = False
    style: str = ""


class Label(NamedTuple):
    """Words in the drawing."""

    x: float
    y: float
    text: str
    style: str = ""


class Frame(NamedTuple):
    """The outline of a group that has broken away."""

    x: float
    y: float
    width: float
    height: float = 24


Shape = Glyph | Label | Frame


class Drawing(NamedTuple):
    """A run's hub. Its road takes whatever `width` the yard leaves, and announced trucks have the height `above`."""

    watch: Watch
    shapes: list[Shape]
    width: int
    yard_width: int = YARD_WIDTH
    above: int = 0

    @property
    def has_road(self) -> bool:
        """Whether the yard leaves room for a road."""
        return self.width - END_WIDTH > self.yard_width

    def list_shapes(self, kind: type) -> list[Shape]:
        """Return the shapes of one kind."""
        return [shape for shape in self.shapes if isinstance(shape, kind)]


def draw_hub(watch: Watch, hub: str, pixels: float) -> Drawing:
    """Return a hub and its road. In fewer `pixels` the road is shorter, so that its text stays legible."""
    width = fit_width(pixels)
    approach = draw_approach(watch, hub, width)
    shapes = [*approach, *draw_scene(watch, hub, width)]
    return Drawing(watch, shapes, width, above=APPROACH_HEIGHT if approach else 0)


def fit_width(pixels: float) -> int:
    """Return the width of a view box that is to fill this many pixels."""
    return round(min(max(pixels / 1.05, NARROWEST), WIDEST))


def draw_scene(watch: Watch, hub: str, width: float) -> list[Shape]:
    """Return the yard and the road, for a view box of this width by `HEIGHT`."""
    return [*_draw_yard(lines_at(watch.model, hub)), *draw_road(watch, hub, YARD_WIDTH, width)]


def draw_road(watch: Watch, hub: str, yard_width: float, width: float) -> list[Shape]:
    """Return the groups that drive from the yard to the right end of the view box."""
    shapes: list[Shape] = []
    start, length = yard_width + 10, width - yard_width - END_WIDTH - 14
    name_way = has_several_ways(watch.model)
    for lane, story in watch.on_road[hub]:
        progress = (watch.model.now_min - story.time_min) / DRIVE_MIN
        if progress < 1:
            convoy, taken = _draw_convoy(story, LANE_TOP + lane * LANE_HEIGHT, length, name_way)
            shapes += [shape._replace(x=shape.x + start + progress * max(0, length - taken)) for shape in convoy]
    return shapes


def draw_approach(watch: Watch, hub: str, width: float) -> list[Shape]:
    """Return the lane above the road, on which announced trucks drive to the hub. Its length is the notice.

    Trucks that are due close together queue behind each other, and those for which the lane has no room are counted.
    """
    model = watch.model
    announced = approaching(model, hub)
    if announced is None:
        return []
    span_min = max(model.settings.release.notice_min, _SHORTEST_APPROACH_MIN)
    start, end = YARD_WIDTH + 6, width - 3 * PITCH
    near = [(its, awaited) for its, awaited in announced if its.time_min <= model.now_min + span_min]
    shapes: list[Shape] = [Label(12, -13, f"{len(near):,} announced, within {span_min:g} min")]
    free: float = start
    for drawn, (its, awaited) in enumerate(near):
        if free > end:
            shapes.append(Label(free + 2, -13, f"+{len(near) - drawn:,}"))
            break
        x = max(free, start + (end - start) * (its.time_min - model.now_min) / span_min)
        shapes.append(Glyph(x, -26, its.type, style="awaited" if awaited else "announced"))
        free = x + PITCH
    return shapes


def _draw_yard(lines: list[Line]) -> Iterator[Glyph | Label]:
    if not lines:
        yield Label(12, 40, "Nobody waits", "faint")
    if len(lines) > _LINES:
        rest = [kind for line in lines[_LINES - 1 :] for kind in line.types]
        lines = [*lines[: _LINES - 1], Line(rest, f"{len(rest)} more", f"in {len(lines) - _LINES + 1} other groups")]
    rows = 4 if len(lines) == 1 else 1
    for row, (types, caption, detail) in enumerate(lines):
        y = 36 + _LINE_HEIGHT * row
        yield Label(12, y, shorten(caption, 34))
        yield Label(12, y + 13, shorten(detail, 37), "faint")
        for k, kind in enumerate(types[: rows * _ACROSS_POOL]):
            yield Glyph(12 + PITCH * (k % _ACROSS_POOL), y + 18 + 22 * (k // _ACROSS_POOL), kind)


def _draw_convoy(story: Story, top: float, length: float, name_way: bool) -> tuple[list[Shape], float]:
    """Return a released group as it drives to the right, a breakaway ahead, and the length that it takes."""
    parts, gone = story.parts, story.walked_out
    room = max(2, int(length // 150))
    hidden, parts = parts[room:], parts[:room]
    captions = [_caption_part(part, story, gone) for part in parts]
    if name_way:
        captions[0] += f" to {name_place(story.destination, 14 if length > 400 or len(parts) == 1 else 7)}"
    if hidden:
        captions[-1] += f", +{counted(len(hidden), 'group')}"

    def widths(most: int) -> list[float]:
        return [
            max(min(len(part), most) * PITCH + 10, LETTER * len(caption)) + 10
            for part, caption in zip(parts, captions, strict=True)
        ]

    most = next((most for most in range(int(length // PITCH), 1, -1) if sum(widths(most)) <= length), 1)
    shapes: list[Shape] = []
    x = 0.0
    for part, caption, taken in reversed(list(zip(parts, captions, widths(most), strict=True))):
        shown = [story.members[index] for index in part[:most]]
        width = len(shown) * PITCH
        if len(part) > most > 1:
            del shown[-1]
            shapes.append(Label(x + 5, top + 30, "…"))
        shapes += [Glyph(x + width - PITCH * k, top + 18, m.type, m.leads) for k, m in enumerate(shown, 1)]
        shapes.append(Label(x, top + 11, caption, "alarm" if gone else ""))
        if part[0] in gone and len(part) > 1:
            shapes.append(Frame(x - 3, top + 14.5, width + 11))
        x += taken
    return shapes, x


def _caption_part(part: Sequence[int], story: Story, gone: set[int]) -> str:
    if not story.took_part:
        return "opted out"
    if not gone:
        return f"platoon of {len(part)}" if len(part) > 1 else "alone"
    if part[0] not in gone and story.members[part[0]].defected:
        return "rest of a breakaway"
    if len(part) == 1:
        return "walked out" if part[0] in gone else "left behind"
    return f"breakaway of {len(part)}" if part[0] in gone else f"{len(part)} left behind"
