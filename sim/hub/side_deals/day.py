"""The game of the whole day: which trucks could have left together, and when."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.clock import Floats

from ...game.game import Game
from ..game_of import game_of
from ..records.book import Columns
from ..release.pool import SAME_INSTANT_MIN

_CELLS_IN_A_BLOCK = 16_000
"""Few enough for the processor's cache, so that time and memory grow only in step with the trucks."""


class Slots(NamedTuple):
    """Each time at which a truck became ready in a pool. All who could leave then are from `first` to `last`."""

    time_min: Floats
    first: np.ndarray
    last: np.ndarray


class Block(NamedTuple):
    """A table with a row for each of some slots, and in its cells the trucks that could leave then.

    `worth_eur` is a truck's saving in the middle less the cost of waiting until then, and -inf in an empty cell.
    """

    slot: np.ndarray
    truck: np.ndarray
    worth_eur: Floats


@dataclass(frozen=True)
class Day:
    """Trucks in the order of pool and then of time, and the terms on which they can platoon.

    `row` is each truck's row in the run's table.
    """

    row: np.ndarray
    pool: np.ndarray
    ready_min: Floats
    deadline_min: Floats
    eur_per_min: Floats
    saving_eur: Floats
    max_platoon: int
    game: Game

    @classmethod
    def of_run(cls, scenario: Scenario, trucks: Columns, terms: Columns) -> Self:
        """Return the day of all the trucks in a run's table.

        `terms` has, in the table's order, each truck's `ready_min`, its `deadline_min` for leaving, its `eur_per_min`
        of waiting, and the integer code of the `pool` within which it can meet others.
        """
        order = np.lexsort((terms["ready_min"], terms["pool"]))
        return cls(
            row=order,
            pool=terms["pool"][order],
            ready_min=terms["ready_min"][order],
            deadline_min=terms["deadline_min"][order] + SAME_INSTANT_MIN,
            eur_per_min=terms["eur_per_min"][order],
            saving_eur=trucks["saving_eur"][order],
            max_platoon=scenario.route.max_platoon,
            game=game_of(scenario),
        )

    def __len__(self) -> int:
        return len(self.row)

    def select_trucks(self, chosen: np.ndarray | slice) -> Self:
        """Return the day of only these trucks, in the same order."""
        return replace(
            self,
            row=self.row[chosen],
            pool=self.pool[chosen],
            ready_min=self.ready_min[chosen],
            deadline_min=self.deadline_min[chosen],
            eur_per_min=self.eur_per_min[chosen],
            saving_eur=self.saving_eur[chosen],
        )

    def limit_waiting(self, most_eur: float) -> Self:
        """Return the day on which no truck waits for longer than costs it this much."""
        paying = self.eur_per_min > 0
        longest_min = np.divide(most_eur, self.eur_per_min, out=np.full(len(self), np.inf), where=paying)
        return replace(self, deadline_min=np.minimum(self.deadline_min, self.ready_min + longest_min))

    def drop_useless_waits(self) -> Self:
        """Return the day without waits that cost more than any truck can add to a platoon."""
        highest_eur = float(self.saving_eur.max(initial=0))
        return self.limit_waiting(max(highest_eur, self.game.value([highest_eur, highest_eur])))

    @cached_property
    def slots(self) -> Slots:
        """The times at which a deal can leave: waiting beyond its last truck would only cost more."""
        # Complex numbers are ordered by their real part first, so one search serves every pool.
        ready, deadline = np.empty((2, len(self)), complex)
        ready.real, ready.imag = self.pool, self.ready_min
        deadline.real, deadline.imag = self.pool, self.deadline_min
        last = np.flatnonzero(ready != np.append(ready[1:], np.nan))
        first = np.searchsorted(np.maximum.accumulate(deadline), ready[last])
        return Slots(self.ready_min[last], first, last)

    def count_choices(self) -> int:
        """Return the number of pairs of a truck and a time at which it could leave, which sets the work."""
        return int((self.slots.last - self.slots.first + 1).sum())

    def split_into_stretches(self) -> list[Self]:
        """Return the parts of the day that no platoon can span, without the trucks that nobody can join."""
        _, first, last = self.slots
        starts = first[first > np.append(-1, last[:-1])].tolist()
        spans = pairwise([*starts, len(self)])
        return [self.select_trucks(slice(start, end)) for start, end in spans if end - start > 1]

    def split_into_blocks(self) -> Iterator[Block]:
        """Yield the slots at which two or more trucks could leave, with those of similar width together."""
        time_min, first, last = self.slots
        width = last - first + 1
        slots = np.argsort(width, kind="stable")[(width < 2).sum() :]
        while len(slots) and self.max_platoon > 1:
            widest = width[slots[-1]]
            slots, slot = np.split(slots, [max(len(slots) - 1 - _CELLS_IN_A_BLOCK // widest, 0)])
            truck = last[slot, None] - np.arange(widest)
            in_reach = truck >= first[slot, None]
            truck = np.maximum(truck, 0)
            leaves_min = time_min[slot, None]
            worth_eur = self.saving_eur[truck] - self.eur_per_min[truck] * (leaves_min - self.ready_min[truck])
            yield Block(slot, truck, np.where(in_reach & (leaves_min <= self.deadline_min[truck]), worth_eur, -np.inf))
