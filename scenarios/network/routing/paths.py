"""Many routes in little memory: as chains of steps, which routes to one destination share."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...clock import Flags, Floats, Ints

END = -1
"""In place of a step: the route is over, or there is none."""


class Paths(NamedTuple):
    """Each step drives the road with the number `road`, and goes on with the step `onward`.

    A route is known by its first step.
    """

    road: NDArray[np.signedinteger[Any]]
    onward: NDArray[np.signedinteger[Any]]

    def walk(self, firsts: Ints) -> Iterator[tuple[Ints, Ints]]:
        """Yield, step by step, the positions in `firsts` of the routes that still go on, and the road of each."""
        going = np.flatnonzero(firsts != END)
        steps = firsts[going]
        while len(going):
            yield going, self.road[steps]
            steps = self.onward[steps]
            goes_on = steps != END
            going, steps = going[goes_on], steps[goes_on]

    def sum_onward(self, *amounts: Floats) -> list[Floats]:
        """Return, for each amount that roads have, its sum from each step to the end of the route."""
        sums = [np.append(amount[self.road], 0) for amount in amounts]  # The last entry stands for END, which is -1.
        ahead = np.append(self.onward, END).astype(np.intp)
        while ahead.max() != END:  # Each round doubles the number of steps that a sum covers.
            for total in sums:
                total += total[ahead]
            ahead = ahead[ahead]
        return sums

    def skip(self, is_dropped: Flags, steps: Ints) -> Ints:
        """Return for each step itself or, if its road is dropped, the next on its route that is not; or END."""
        is_passed = np.append(is_dropped[self.road], False)  # The last entry stands for END, which is -1.
        steps, moving = steps.copy(), np.flatnonzero(is_passed[steps])
        while len(moving):
            steps[moving] = self.onward[steps[moving]]
            moving = moving[is_passed[steps[moving]]]
        return steps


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
