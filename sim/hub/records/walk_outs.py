"""The ledger's account of agreements: who walked out on whom, and what it did to their prospects."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from .book import Book, Columns

Leg = tuple[int, int]
"""A truck's number, and that of its leg."""


class Change(NamedTuple):
    """A truck's prospect just before and after a regrouping. `left` are the numbers of the partners that it left."""

    number: int
    leg: int
    name: str | int
    type: str
    before_eur: float
    after_eur: float
    proposed: bool
    is_let_down: bool
    left: tuple[int, ...]


class Regrouping(NamedTuple):
    """An agreement, to leave at `departure_min`, for which somebody walked out: its members, then those let down."""

    time_min: float
    hub: str
    next_hub: str
    departure_min: float
    changes: list[Change]


class _Rows(Book):
    """The rows of walk_outs.csv."""

    time_min: list[float]
    truck: list[str | int]
    gain_eur: list[float]
    let_down: list[int]
    type: list[str]
    let_down_et: list[int]
    let_down_fpt: list[int]
    hub: list[str]
    next_hub: list[str]


class WalkOuts:
    """A run's `regroupings` in the order of time, and what they add up to for each leg.

    `knew_of_others` is whether any truck, on proposing, knew of another in its pool.
    """

    def __init__(self) -> None:
        self.regroupings: list[Regrouping] = []
        self.knew_of_others = False
        self.let_down: Counter[Leg] = Counter()
        self.walked_out: Counter[Leg] = Counter()
        self._promised_eur: dict[Leg, float] = {}

    def add(self, regrouping: Regrouping) -> None:
        """Write down an agreement for which somebody walked out."""
        self.regroupings.append(regrouping)
        for change in regrouping.changes:
            leg = change.number, change.leg
            if change.left:
                self.walked_out[leg] += 1
            if change.is_let_down:
                self.let_down[leg] += 1
                self._promised_eur.setdefault(leg, change.before_eur)

    def tabulate_legs(self, legs: Columns) -> Columns:
        """Return the columns that these legs have in trucks.csv."""
        keys = _list_keys(legs)
        let_down = np.array([self.let_down[key] for key in keys], int)
        promised_eur = np.array([self._promised_eur.get(key, 0.0) for key in keys])
        return {
            "walk_outs": np.array([self.walked_out[key] for key in keys], int),
            "let_down": let_down,
            "let_down_eur": np.where(let_down > 0, promised_eur - legs["net_eur"], 0.0),
        }

    def tabulate(self, legs: Columns) -> Columns:
        """Return a row for each walk-out by a truck on one of these legs."""
        rows, keys = _Rows(), set(_list_keys(legs))
        for regrouping in self.regroupings:
            type_of = {change.number: change.type for change in regrouping.changes}
            for change in regrouping.changes:
                if change.left and (change.number, change.leg) in keys:
                    types = [type_of[number] for number in change.left]
                    rows.time_min.append(regrouping.time_min)
                    rows.truck.append(change.name)
                    rows.gain_eur.append(change.after_eur - change.before_eur)
                    rows.let_down.append(len(types))
                    rows.type.append(change.type)
                    rows.let_down_et.append(types.count("ET"))
                    rows.let_down_fpt.append(types.count("FPT"))
                    rows.hub.append(regrouping.hub)
                    rows.next_hub.append(regrouping.next_hub)
        table = rows.read()
        return table | {"truck": table["truck"].astype(legs["truck"].dtype)}


def _list_keys(legs: Columns) -> list[Leg]:
    return list(zip(legs["number"].tolist(), legs["leg"].tolist(), strict=True))
