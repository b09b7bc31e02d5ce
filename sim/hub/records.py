"""The records of a run, from which every table and metric is derived."""

from typing import Generic, NamedTuple, TypeVar, get_type_hints

import numpy as np

NONE = 0
"""Negotiations and platoons are numbered from 1."""


class TruckRecord(NamedTuple):
    number: int
    ready_min: float
    departure_min: float
    negotiation: int
    platoon: int
    leads: bool
    saving_eur: float
    offered_eur: float
    shapley_eur: float
    core_min_eur: float
    core_max_eur: float
    payoff_eur: float
    waiting_cost_eur: float
    defected: bool
    took_part: bool


class PlatoonRecord(NamedTuple):
    platoon: int
    negotiation: int
    departure_min: float
    n_et: int
    n_fpt: int
    leader: int
    value_eur: float
    in_core: bool


class NegotiationRecord(NamedTuple):
    negotiation: int
    time_min: float
    n_et: int
    n_fpt: int
    value_eur: float
    realised_eur: float
    in_core: bool
    stability_probability: float
    defections: int


class DefectionRecord(NamedTuple):
    negotiation: int
    time_min: float
    n_et: int
    n_fpt: int
    surplus_eur: float


Record = TypeVar("Record", TruckRecord, PlatoonRecord, NegotiationRecord, DefectionRecord)


class Records(Generic[Record]):
    """A growing table. Its rows are packed into arrays as they come, which takes a third of the memory."""

    _PACK = 2048

    def __init__(self, record: type[Record]) -> None:
        self._dtype = np.dtype(list(get_type_hints(record).items()))
        self._packed: list[np.ndarray] = []
        self._rows: list[Record] = []

    def add(self, *rows: Record) -> None:
        self._rows += rows
        if len(self._rows) >= self._PACK:
            self._packed.append(np.array(self._rows, self._dtype))
            self._rows = []

    def columns(self) -> dict[str, np.ndarray]:
        blocks = [*self._packed, np.array(self._rows, self._dtype)]
        return {name: np.concatenate([block[name] for block in blocks]) for name in self._dtype.names or ()}
