"""Writing down what became of each released group. Every table and metric derives from these records."""

from dataclasses import dataclass
from itertools import count
from operator import attrgetter
from typing import Literal

import numpy as np

from platoonhub.sim.game.value import value

from ..departures import Departure
from .rows import Columns, Rows

_BLOCK = 1024

_OF_A_TRUCK = {
    **dict.fromkeys(("number", "unique_id", "leg"), int),
    **dict.fromkeys(("name", "type", "destination", "carrier_name"), object),
    **dict.fromkeys(("distance_km", "arrival_min", "ready_min", "charge_min"), float),
}
_STATE = attrgetter(*_OF_A_TRUCK)
_OF_A_GROUP = {
    "negotiation": int,
    "pool": object,
    "released_by": object,
    "released_min": float,
    "time_min": float,
    "outcome.rounds": int,
    "prediction.value_eur": float,
    "prediction.in_core": bool,
    "prediction.stability_probability": float,
}
_GROUP = attrgetter(*_OF_A_GROUP)
_MONEY = ("saving_eur", "offered_eur", "shapley_eur", "core_min_eur", "core_max_eur", "payoff_eur", "waiting_cost_eur")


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
    """What has departed, in order. `table` gives its `trucks`, group by group, `groups`, `platoons` and `moves`."""

    def __init__(self) -> None:
        self.totals = Totals()
        self._states, self._groups = Rows(_OF_A_TRUCK), Rows(_OF_A_GROUP)
        self._platoon = Rows({"platoon": int})
        self._money = {name: Rows({name: float}) for name in _MONEY}
        self._defectors = Rows({"row": int})
        self._ends = Rows({"size": int, "realised_eur": float})
        self._platoons = Rows({"value_eur": float, "in_core": bool})
        self._moves = Rows(
            {
                "negotiation": int,
                "n_et": int,
                "n_fpt": int,
                "defected": bool,
                "surplus_eur": float,
                "conceded_eur": float,
            }
        )

    def enter(self, departure: Departure) -> None:
        totals, trucks, now = self.totals, departure.trucks, departure.time_min
        money, first_offer, prediction = self._money, departure.outcome.first_offer, departure.prediction
        states, costs, cost_so_far = self._states.cells, money["waiting_cost_eur"].cells, totals.waiting_cost_eur
        for truck in trucks:
            states += _STATE(truck)
            costs.append(cost := truck.waiting_cost_eur(now))
            cost_so_far += cost
        money["saving_eur"].cells += first_offer.savings
        money["offered_eur"].cells += first_offer.payoffs
        money["shapley_eur"].cells += prediction.shapley_eur
        money["core_min_eur"].cells += prediction.core_min_eur
        money["core_max_eur"].cells += prediction.core_max_eur
        money["payoff_eur"].cells += departure.payoff_eur
        self._platoon.cells += departure.platoon
        self._groups.cells += _GROUP(departure)
        self._ends.cells += len(trucks), self._enter_negotiation(departure) if departure.negotiation else 0.0
        totals.waiting_cost_eur = cost_so_far
        totals.legs += len(trucks)
        if len(costs) >= _BLOCK:
            for rows in (self._states, self._groups, self._platoon, self._ends, self._platoons, *money.values()):
                rows.pack()

    def table(self, name: Literal["trucks", "groups", "platoons", "moves"]) -> Columns:
        parts = {
            "trucks": (self._states, self._platoon, *self._money.values()),
            "groups": (self._groups, self._ends),
            "platoons": (self._platoons,),
            "moves": (self._moves,),
        }
        table = {column: values for rows in parts[name] for column, values in rows.columns().items()}
        if name == "trucks":
            table["defected"] = np.zeros(self.totals.legs, bool)
            table["defected"][self._defectors.columns()["row"]] = True
        return table

    def _enter_negotiation(self, departure: Departure) -> float:
        """Return what the group's platoons save."""
        totals, outcome, prediction = self.totals, departure.outcome, departure.prediction
        values = [prediction.value_eur]
        if outcome.moves:
            self._enter_moves(departure)
            values = [value(savings) for _, savings, _ in outcome.departures if len(savings) > 1]
        realised_eur = 0.0
        for k, value_eur in enumerate(values):
            self._platoons.cells += value_eur, departure.stable[k]
            realised_eur += value_eur
        totals.platoons += len(values)
        totals.negotiations += 1
        totals.predicted_broken += not prediction.in_core
        totals.value_eur += prediction.value_eur
        totals.realised_eur += realised_eur
        return realised_eur

    def _enter_moves(self, departure: Departure) -> None:
        totals, defections = self.totals, 0
        rows = dict(zip(departure.trucks, count(totals.legs)))
        for move in departure.outcome.moves:
            n_et = [truck.type for truck in move.objectors].count("ET")
            defected = move.is_defection
            conceded_eur = move.counter.amount_eur if move.counter and not defected else 0.0
            make_up = n_et, len(move.objectors) - n_et
            self._moves.cells += departure.negotiation, *make_up, defected, move.surplus_eur, conceded_eur
            if defected:
                defections += 1
                self._defectors.cells += map(rows.get, move.objectors)
        totals.broken += bool(defections)
        totals.defections += defections
