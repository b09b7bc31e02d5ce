"""A run's sums and means. The summary adds up the whole ledger at once, and the page as the ledger grows."""

from dataclasses import dataclass

import numpy as np

from platoonhub.scenarios import Scenario

from ..departures import NONE
from .book import Columns
from .ledger import Ledger
from .legs import WORSE_OFF_EUR, read_legs


@dataclass
class Mean:
    """A mean that takes its values in parts."""

    total: float = 0.0
    count: int = 0

    def add(self, values: np.ndarray) -> None:
        self.total += float(values.sum())
        self.count += len(values)

    @property
    def value(self) -> float | None:
        """The mean, or None of no values."""
        return self.total / self.count if self.count else None


class Tally:
    """The figures of the groups that it has been given. A trip that is under way counts as far as its legs have left.

    Attributes:
        broken, predicted_broken: Over negotiations: whether a subgroup left, and whether the core said one could.
        payoff_eur, shapley_eur: By type, over the legs of trucks that negotiated.
        participation: By type, and under "" for all: over the trucks that came after the warm-up.
    """

    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._groups = ledger, 0
        self._trip_net_eur = np.zeros(len(ledger.traffic))
        self._warm_min = warm_up_end_min(ledger.scenario, ledger.traffic.arrival_min)
        self.trucks = 0
        self.value_eur = self.realised_eur = self.waiting_cost_eur = 0.0
        self.litres_saved = self.kwh_saved = self.co2_saved_kg = 0.0
        self.broken, self.predicted_broken = Mean(), Mean()
        self.payoff_eur = {"ET": Mean(), "FPT": Mean()}
        self.shapley_eur = {"ET": Mean(), "FPT": Mean()}
        self.participation = {"ET": Mean(), "FPT": Mean(), "": Mean()}

    @property
    def net_eur(self) -> float:
        """What was saved, less the cost of waiting."""
        return self.realised_eur - self.waiting_cost_eur

    @property
    def worse_off(self) -> int:
        """How many trucks have less than driving alone would have given them."""
        return int((self._trip_net_eur < WORSE_OFF_EUR).sum())

    def catch_up(self) -> None:
        """Add the groups that have left since the last time."""
        if self._groups < self._ledger.group_count:
            groups = self._ledger.groups.read(slice(self._groups, None))
            self.add(read_legs(self._ledger, groups), groups)

    def add(self, legs: Columns, groups: Columns) -> None:
        """Add the next groups of the ledger, and their legs in any order."""
        self._groups += len(groups["size"])
        rows = list_negotiations(groups)
        self.value_eur += float(groups["value_eur"][rows].sum())
        self.realised_eur += float(groups["realised_eur"][rows].sum())
        self.broken.add(groups["defections"][rows] > 0)
        self.predicted_broken.add(~groups["in_core"][rows])

        self.trucks += int((legs["leg"] == 1).sum())
        np.add.at(self._trip_net_eur, legs["number"], legs["net_eur"])
        self.waiting_cost_eur += float(legs["waiting_cost_eur"].sum())
        self.litres_saved += float(legs["litres_saved"].sum())
        self.kwh_saved += float(legs["kwh_saved"].sum())
        self.co2_saved_kg += float(legs["co2_saved_kg"].sum())

        negotiated = legs["negotiation"] != NONE
        warm = (legs["leg"] == 1) & (legs["arrival_min"] >= self._warm_min)
        self.participation[""].add(legs["took_part"][warm])
        for kind, of_kind in (("ET", legs["electric"]), ("FPT", ~legs["electric"])):
            self.payoff_eur[kind].add(legs["payoff_eur"][negotiated & of_kind])
            self.shapley_eur[kind].add(legs["shapley_eur"][negotiated & of_kind])
            self.participation[kind].add(legs["took_part"][warm & of_kind])


def list_negotiations(groups: Columns) -> np.ndarray:
    """Return the rows of the groups that negotiated, in the order of their release."""
    rows = np.flatnonzero(groups["negotiation"] != NONE)
    return rows[np.argsort(groups["negotiation"][rows])]


def warm_up_end_min(scenario: Scenario, arrival_min: np.ndarray) -> float:
    """Return when the warm-up ends. It counts from the first arrival, since a file's clock starts at midnight."""
    return float(arrival_min[0] if len(arrival_min) else 0) + 60 * scenario.carriers.warm_up_hours
