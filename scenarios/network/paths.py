"""Many routes in little memory: as chains of steps, which routes to one destination share."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..clock import Flags, Floats, Ints

END = -1
"""In place of a step: the route is over, or there is none."""


class Paths(NamedTuple):
    """Each step drives the road with the number `road`, and goes on with the step `onward`.

    A route is known by its first step.
    """

    road: Ints
    onward: Ints

    def walk(self, firsts: Ints) -> Iterator[tuple[Ints, Ints]]:
        """Yield, step by step, the positions in `firsts` of the routes that still go on, and the road of each."""
        going = np.flatnonzero(firsts != END)
        steps = firsts[going]
        while len(going):
            yield going, self.road[steps]
            steps = self.onward[steps]
            goes_on = steps != END
            going, steps = going[goes_on], steps[goes_on]

    def add_up(self, by_road: Floats, firsts: Ints) -> Floats:
        """Return the sum of an amount over the roads of each route. Each round doubles the steps that are summed."""
        sums, onward = np.append(by_road[self.road], 0), np.append(self.onward, np.int32(END))
        while (onward != END).any():
            sums += sums.take(onward)
            onward = onward.take(onward)
        return sums[firsts]

    def without(self, is_dropped: Flags, firsts: Ints) -> tuple["Paths", Ints]:
        """Return these paths, and these first steps, with the roads that are dropped passed over."""
        # The last entry stands for END, which as an index is -1.
        instead = np.append(np.where(is_dropped[self.road], self.onward, np.arange(len(self.road))), END)
        while (instead != instead[instead]).any():
            instead = instead[instead]
        return Paths(self.road, instead[self.onward]), instead[firsts]


def reached(onward: Ints, firsts: Ints) -> Flags:
    """Return which steps the routes with these first steps take."""
    is_reached = np.zeros(len(onward) + 1, bool)
    is_reached[END] = True
    steps = firsts
    while len(steps := steps[~is_reached[steps]]):
        is_reached[steps] = True
        steps = onward[steps]
    return is_reached[:-1]


def chained(routes: Sequence[Sequence[int]]) -> tuple[Paths, Ints]:
    """Return the paths of routes that are lists of roads, and the first step of each."""
    sizes = np.array([len(route) for route in routes], np.int64)
    ends = sizes.cumsum()
    road = np.array([number for route in routes for number in route], np.int32)
    onward = np.arange(1, len(road) + 1, dtype=np.int32)
    onward[ends[sizes > 0] - 1] = END
    return Paths(road, onward), np.where(sizes > 0, ends - sizes, END)


def shifted(steps: Ints, by: int) -> Ints:
    """Return the numbers that steps have when their paths follow `by` other steps."""
    return np.where(steps == END, END, steps + by)


def one_after_another(parts: Sequence[Paths]) -> Paths:
    """Return several paths as one."""
    offsets = np.cumsum([0, *(len(part.road) for part in parts)]).tolist()
    onward = [shifted(part.onward, offset) for part, offset in zip(parts, offsets, strict=False)]
    return Paths(np.concatenate([part.road for part in parts]), np.concatenate(onward))
