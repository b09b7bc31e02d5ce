"""A run's tables and summary."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.clock import Clock
from platoonhub.scenarios.traffic.draw import Traffic

from ..hindsight import hindsight_optimum
from ..visits import TYPES
from .ledger import Ledger
from .rows import NONE
from .summary import summarise

_ROLES = np.array(["solo", "follower", "leader"], object)


@dataclass(frozen=True, repr=False, eq=False)
class Results:
    """The tables and the summary that `platoonhub run` writes; docs/reference.md explains each column.

    `notes` say how the arrivals were read, and `warnings` what should be checked in them.
    """

    scenario: Scenario
    trucks: pd.DataFrame
    platoons: pd.DataFrame
    negotiations: pd.DataFrame
    defections: pd.DataFrame
    summary: dict[str, Any]
    notes: list[str]
    warnings: list[str]
    _clock: Clock | None

    def __repr__(self) -> str:
        return f"<Results of {len(self.trucks):,} trucks in {len(self.platoons):,} platoons>"


def collect_results(scenario: Scenario, traffic: Traffic, ledger: Ledger, finished: bool) -> Results:
    trucks = _truck_table(scenario, traffic, ledger)
    platoons = ledger.platoons.columns()
    leaders = platoons["leader"]
    platoons |= {"leader": traffic.truck[leaders], "destination": traffic.destination[leaders]}
    negotiations, defections = ledger.negotiations.columns(), ledger.defections.columns()
    if clock := traffic.clock:
        trucks |= {f"{name}_time": clock.labels(trucks[f"{name}_min"]) for name in ("arrival", "departure")}
        platoons["departure_time"] = clock.labels(platoons["departure_min"])
        negotiations["time"] = clock.labels(negotiations["time_min"])
        defections["time"] = clock.labels(defections["time_min"])

    hindsight = None
    if scenario.hindsight.enabled and finished and len(trucks["truck"]) == len(traffic):
        ready_min = trucks.get("ready_min", trucks["arrival_min"])
        hindsight = hindsight_optimum(scenario, ready_min, trucks["saving_eur"], trucks["destination"])
    summary = summarise(scenario, trucks, platoons, negotiations, hindsight)
    for name in ("negotiation", "platoon"):
        trucks[name] = pd.arrays.IntegerArray(trucks[name], trucks[name] == NONE)
    return Results(
        scenario,
        trucks=pd.DataFrame(trucks, copy=False),
        platoons=pd.DataFrame(platoons),
        negotiations=pd.DataFrame(negotiations),
        defections=pd.DataFrame(defections),
        summary=summary,
        notes=list(traffic.reading.notes),
        warnings=list(traffic.reading.warnings),
        _clock=clock,
    )


def _truck_table(scenario: Scenario, traffic: Traffic, ledger: Ledger) -> dict[str, np.ndarray]:
    """One row for each truck that has departed, in the order of arrival."""
    records = ledger.trucks.columns()
    order = np.argsort(records["number"])
    for name in records:
        records[name] = records[name][order]
    number = records["number"]
    electric = traffic.electric[number]
    role = np.where(records["platoon"] == NONE, 0, 1 + records["leads"])

    litres = (role == 1) * traffic.litres[number]
    table = {
        "truck": traffic.truck[number],
        "type": TYPES[electric.astype(int)],
        "destination": traffic.destination[number],
        "arrival_min": traffic.arrival_min[number],
        **{name: records[name] for name in ("departure_min", "negotiation", "platoon")},
        "role": _ROLES[role],
        **{
            name: records[name]
            for name in ("saving_eur", "offered_eur", "shapley_eur", "payoff_eur", "waiting_cost_eur")
        },
        "net_eur": records["payoff_eur"] - records["waiting_cost_eur"],
        "defected": records["defected"],
        "distance_km": traffic.distance_km[number],
        "core_min_eur": records["core_min_eur"],
        "core_max_eur": records["core_max_eur"],
        "wait_min": records["departure_min"] - records["ready_min"],
        "litres_saved": litres,
        "kwh_saved": (role == 1) * traffic.kwh[number],
        "co2_saved_kg": litres * scenario.energy_as_used.co2_kg_per_litre,
    }
    if traffic.charge_min is not None:
        table["charge_min"] = traffic.charge_min[number]
        queue_min = records["ready_min"] - table["arrival_min"] - table["charge_min"]
        table["queue_min"] = np.where(queue_min > 1e-6, queue_min, 0)
        table["ready_min"] = records["ready_min"]
    if traffic.carrier is not None:
        table["carrier"] = traffic.carrier[number]
    if scenario.carriers.enabled or not records["took_part"].all():
        table["took_part"] = records["took_part"]
    return table
