"""Writing down what became of each released group. Every table and metric derives from these records."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from operator import attrgetter
from typing import Any

import numpy as np

from platoonhub.sim.game.value import value

from ..departures import Departure

Columns = dict[str, np.ndarray]
_BLOCK = 2048

_OF_A_TRUCK = {
    "number": int,
    "unique_id": int,
    "leg": int,
    "name": object,
    "type": object,
    "destination": object,
    "carrier_name": object,
    "distance_km": float,
    "arrival_min": float,
    "ready_min": float,
    "charge_min": float,
}
_STATE = attrgetter(*_OF_A_TRUCK)
_FOR_EACH_TRUCK = {
    "saving_eur": ("outcome.first_offer.savings", float),
    "offered_eur": ("outcome.first_offer.payoffs", float),
    "shapley_eur": ("prediction.shapley_eur", float),
    "core_min_eur": ("prediction.core_min_eur", float),
    "core_max_eur": ("prediction.core_max_eur", float),
    "payoff_eur": ("payoff_eur", float),
    "platoon": ("platoon", int),
}
_OF_A_GROUP = {
    "negotiation": ("negotiation", int),
    "pool": ("pool", object),
    "released_by": ("released_by", object),
    "released_min": ("released_min", float),
    "departure_min": ("time_min", float),
    "value_eur": ("prediction.value_eur", float),
    "in_core": ("prediction.in_core", bool),
    "stability_probability": ("prediction.stability_probability", float),
    "rounds": ("outcome.rounds", int),
}
_OF_A_PLATOON = {"value_eur": float, "in_core": bool}
_OF_A_MOVE = {
    "negotiation": int,
    "n_et": int,
    "n_fpt": int,
    "defected": bool,
    "surplus_eur": float,
    "conceded_eur": float,
}


@dataclass(slots=True)
class Totals:
    """The headline figures so far. `trucks` have left their last hub; `broken` and `predicted_broken` count groups."""

    trucks: int = 0
    platoons: int = 0
    negotiations: int = 0
    broken: int = 0
    predicted_broken: int = 0
    defections: int = 0
    value_eur: float = 0.0
    realised_eur: float = 0.0
    waiting_cost_eur: float = 0.0
    legs: int = 0


class Ledger:
    """Four tables in the order of departure: `trucks`, group by group; `groups`; `platoons`; and `moves`.

    Entries are turned into arrays a block at a time, which is quicker than row by row and takes a third of the memory.
    """

    def __init__(self) -> None:
        self.totals = Totals()
        self._blocks: dict[str, dict[str, list[np.ndarray]]] = {}
        self._start_block()

    def enter(self, departure: Departure) -> None:
        totals, trucks, now = self.totals, departure.trucks, departure.time_min
        self._departures.append(departure)
        self._states += map(_STATE, trucks)  # The trucks themselves may drive on, and change.
        for truck in trucks:
            self._costs.append(cost := truck.waiting_cost_eur(now))
            totals.waiting_cost_eur += cost
        totals.legs += len(trucks)
        self._realised.append(self._enter_negotiation(departure) if departure.negotiation else 0.0)
        if len(self._states) >= _BLOCK:
            self._pack()

    def table(self, name: str) -> Columns:
        if self._departures or not self._blocks:
            self._pack()
        for parts in self._blocks[name].values():
            if len(parts) > 1:
                parts[:] = [np.concatenate(parts)]
        return {column: parts[0] for column, parts in self._blocks[name].items()}

    def _enter_negotiation(self, departure: Departure) -> float:
        """Return what the group's platoons save."""
        totals, outcome, prediction = self.totals, departure.outcome, departure.prediction
        values = [prediction.value_eur]
        if outcome.moves:
            self._enter_moves(departure)
            values = [value(savings) for _, savings, _ in outcome.departures if len(savings) > 1]
        self._platoons += zip(values, departure.stable, strict=True)
        realised_eur = sum(values, 0.0)
        totals.platoons += len(values)
        totals.negotiations += 1
        totals.predicted_broken += not prediction.in_core
        totals.value_eur += prediction.value_eur
        totals.realised_eur += realised_eur
        return realised_eur

    def _enter_moves(self, departure: Departure) -> None:
        defections = 0
        for move in departure.outcome.moves:
            n_et = [truck.type for truck in move.objectors].count("ET")
            defected = move.is_defection
            conceded_eur = move.counter.amount_eur if move.counter and not defected else 0.0
            make_up = n_et, len(move.objectors) - n_et
            self._moves.append((departure.negotiation, *make_up, defected, move.surplus_eur, conceded_eur))
            if defected:
                defections += 1
                first = len(self._states) - len(departure.trucks)
                self._defectors += [first + departure.trucks.index(truck) for truck in move.objectors]
        self.totals.broken += bool(defections)
        self.totals.defections += defections

    def _start_block(self) -> None:
        self._departures: list[Departure] = []
        self._states: list[tuple[Any, ...]] = []
        self._costs: list[float] = []
        self._defectors: list[int] = []
        self._realised: list[float] = []
        self._platoons: list[tuple[float, bool]] = []
        self._moves: list[tuple[Any, ...]] = []

    def _pack(self) -> None:
        departures, size = self._departures, len(self._states)

        def read(path: str) -> Iterable[Any]:
            return map(attrgetter(path), departures)

        trucks = _transposed(self._states, _OF_A_TRUCK)
        for name, (path, kind) in _FOR_EACH_TRUCK.items():
            trucks[name] = np.fromiter(chain.from_iterable(read(path)), kind, size)
        trucks["waiting_cost_eur"] = np.array(self._costs, float)
        trucks["defected"] = np.zeros(size, bool)
        trucks["defected"][self._defectors] = True
        groups: Columns = {
            name: np.fromiter(read(path), kind, len(departures)) for name, (path, kind) in _OF_A_GROUP.items()
        }
        groups["size"] = np.fromiter(map(len, read("trucks")), int, len(departures))
        groups["realised_eur"] = np.array(self._realised, float)
        platoons = _transposed(self._platoons, _OF_A_PLATOON)
        tables = {
            "trucks": trucks,
            "groups": groups,
            "platoons": platoons,
            "moves": _transposed(self._moves, _OF_A_MOVE),
        }
        for name, table in tables.items():
            blocks = self._blocks.setdefault(name, defaultdict(list))
            for column, values in table.items():
                blocks[column].append(values)
        self._start_block()


def _transposed(rows: Sequence[tuple[Any, ...]], kinds: Mapping[str, type]) -> Columns:
    columns = zip(*rows, strict=True) if rows else [()] * len(kinds)
    return {name: np.fromiter(cells, kinds[name], len(rows)) for name, cells in zip(kinds, columns, strict=True)}
