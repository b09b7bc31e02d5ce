"""The records of a run, from which every table and metric is derived."""

from struct import Struct
from typing import Generic, NamedTuple, TypeVar, get_type_hints

import numpy as np

_CODES = {int: "q", float: "d", bool: "?"}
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
    """A growing table, packed into bytes as it comes, which takes a third of the memory of the records themselves."""

    def __init__(self, record: type[Record]) -> None:
        codes = {name: _CODES[kind] for name, kind in get_type_hints(record).items()}
        self._dtype = np.dtype(list(codes.items()))
        self._pack = Struct("=" + "".join(codes.values())).pack
        self._bytes = bytearray()

    def add(self, *rows: Record) -> None:
        for row in rows:
            self._bytes += self._pack(*row)

    def columns(self) -> dict[str, np.ndarray]:
        rows = np.frombuffer(self._bytes, self._dtype)
        return {name: rows[name].copy() for name in self._dtype.names or ()}
