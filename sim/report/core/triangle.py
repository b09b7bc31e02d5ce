"""All splits among three trucks as a triangle, with the core inside it. The figure and the page draw these shapes.

At a corner one truck gets everything, and on the opposite side nothing. Points are complex numbers, with the imaginary
axis downwards, as on a screen.
"""

from collections.abc import Mapping, Sequence
from math import sqrt
from typing import NamedTuple

from ..sentences import Sentences

LINE_HEIGHT = 16.0
_LABEL_WIDTH = 135.0
_ORDERS_ROUND_THE_CORE = ((0, 1, 2), (1, 0, 2), (1, 2, 0), (2, 1, 0), (2, 0, 1), (0, 2, 1))
_SAME_PLACE = 1e-6
say = Sentences(__file__)


class Label(NamedTuple):
    """A line of words. `at` is its start or its middle, as `anchor` says."""

    at: complex
    text: str
    anchor: str = "start"


class Mark(NamedTuple):
    """A point, the names of the rules that pay so, and the end of the line that leads from it to those names."""

    at: complex
    names: list[Label]
    line_end: complex


class Triangle(NamedTuple):
    """The splits of `value_eur`. The core pays each truck from 0 to its `most_eur`, as docs/theory.md shows.

    Its `side` is in pixels. The labels keep their size, so that a small triangle can still be read.
    """

    value_eur: float
    most_eur: Sequence[float]
    side: float = 300.0

    @property
    def height(self) -> float:
        return self.side * sqrt(3) / 2

    @property
    def corners(self) -> list[complex]:
        """The first truck's at the top, the second's on the left, and the third's on the right."""
        return [complex(self.side / 2, 0), complex(0, self.height), complex(self.side, self.height)]

    @property
    def frame(self) -> tuple[complex, complex]:
        """The top left and bottom right of the triangle with its labels."""
        return complex(-12, -42), complex(self.side + _LABEL_WIDTH, self.height + 44)

    def locate(self, payoffs: Sequence[float]) -> complex:
        """Return the point of a split. It lies outside the triangle if a payoff is negative."""
        pulls = [payoff * corner for payoff, corner in zip(payoffs, self.corners, strict=True)]
        return sum(pulls) / self.value_eur

    def split_at(self, point: complex) -> list[float]:
        """Return the payoffs at a point. One outside the triangle counts as on its edge."""
        top = 1 - point.imag / self.height
        right = point.real / self.side - top / 2
        shares = [max(share, 0) for share in (top, 1 - top - right, right)]
        return [self.value_eur * share / sum(shares) for share in shares]

    def outline_core(self) -> list[complex]:
        """Return the core's corners in turn. At each, the trucks take in some order all that they can."""
        corners: list[complex] = []
        for order in _ORDERS_ROUND_THE_CORE:
            payoffs = [0.0, 0.0, 0.0]
            for truck in order:
                payoffs[truck] = min(self.most_eur[truck], self.value_eur - sum(payoffs))
            point = self.locate(payoffs)
            if all(abs(point - known) > _SAME_PLACE for known in corners):
                corners.append(point)
        return corners

    def outline_overpaid(self, truck: int) -> list[complex]:
        """Return the region in which a truck gets more than it adds, so that the other two would leave."""
        own = self.corners[truck]
        reach = 1 - self.most_eur[truck] / self.value_eur
        return [own + reach * (corner - own) for corner in self.corners]

    def caption_corners(self, names: Sequence[str]) -> list[tuple[Label, Label]]:
        """Return two lines for each corner: whose it is, and from what payoff the others would leave."""
        below = self.height + 18
        top = complex(self.side / 2, -30), "middle"
        left = complex(-10, below), "start"
        right = complex(max(self.side - 40, _LABEL_WIDTH - 10), below), "start"
        captions = []
        for name, most, (at, anchor) in zip(names, self.most_eur, (top, left, right), strict=True):
            whose = Label(at, say("corner", name), anchor)
            limit = Label(at + LINE_HEIGHT * 1j, say("limit", most, self.value_eur), anchor)
            captions.append((whose, limit))
        return captions

    def mark(self, splits: Mapping[str, Sequence[float]]) -> list[Mark]:
        """Return a mark for each of these splits that differs. Their names stand in a column, in the points' order."""
        names_at: dict[complex, list[str]] = {}
        for name, payoffs in splits.items():
            point = self.locate(payoffs)
            place = next((known for known in names_at if abs(point - known) < _SAME_PLACE), point)
            names_at.setdefault(place, []).append(name)
        gaps = len(names_at) - 1
        lines = len(splits) + gaps / 2
        step = min(LINE_HEIGHT, self.height / max(lines, 1))
        y = (self.height - step * (lines - 1)) / 2
        marks = []
        for point in sorted(names_at, key=lambda point: (round(point.imag, 3), -point.real)):
            names = [Label(complex(self.side + 15, y + step * line), name) for line, name in enumerate(names_at[point])]
            marks.append(Mark(point, names, line_end=names[0].at - 5))
            y += step * (len(names) + 0.5)
        return marks
