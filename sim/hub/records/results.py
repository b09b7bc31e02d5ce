"""A run's tables and summary."""

from dataclasses import dataclass, field
from functools import cached_property
from html import escape
from typing import Any

import pandas as pd

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.network.roads import RoadNetwork
from platoonhub.scenarios.traffic.draw import Traffic

from ..departures import NONE
from ..hindsight import hindsight_optimum
from .ledger import Ledger
from .metrics import own_metrics
from .rows import Columns
from .settlement import settlement_of
from .summary import summarise
from .tables import Tables, tabulate

_SHOWN = (
    "trucks",
    "platoons",
    "defections",
    "realised_eur",
    "waiting_cost_eur",
    "net_per_truck_eur",
    "worse_off_share",
)


@dataclass(frozen=True, repr=False, eq=False)
class Results:
    """The tables and the summary that `platoonhub run` writes; docs/reference.md explains each column.

    `notes` say how the arrivals were read, and `warnings` what should be checked in them. `doubts` are the warnings
    that a file may have been misread. At one hub, `trips` and `network` are None.
    """

    scenario: Scenario
    trucks: pd.DataFrame
    platoons: pd.DataFrame
    negotiations: pd.DataFrame
    defections: pd.DataFrame
    summary: dict[str, Any]
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    trips: pd.DataFrame | None = None
    network: RoadNetwork | None = None

    @cached_property
    def settlement(self) -> pd.DataFrame | None:
        """What each carrier receives or owes, in whole cents. None where trucks have no carriers."""
        return settlement_of(self.trucks)

    def __repr__(self) -> str:
        return f"<Results of {self.summary['trucks']:,} trucks in {len(self.platoons):,} platoons>"

    def _repr_html_(self) -> str:
        """A notebook shows the warnings, then the headline figures."""
        settings = self.scenario
        heading = f"{repr(self)[1:-1]}, under {settings.negotiation.rule} and {settings.release.policy}"
        figures = pd.DataFrame({name: [self.summary[name]] for name in _SHOWN})
        table: str = figures.to_html(index=False, float_format="{:,.3f}".format)
        lines = [*(f"Warning: {warning}" for warning in self.warnings), heading]
        return "".join(f"<p>{escape(line)}</p>" for line in lines) + table


def collect_results(scenario: Scenario, traffic: Traffic, ledger: Ledger) -> Results:
    tables, summary = tables_and_summary(scenario, traffic, ledger)
    results = Results(
        scenario,
        trucks=truck_frame(tables.trucks),
        platoons=pd.DataFrame(tables.platoons),
        negotiations=pd.DataFrame(tables.negotiations),
        defections=pd.DataFrame(tables.defections),
        summary=summary,
        notes=list(traffic.reading.notes),
        warnings=list(traffic.reading.warnings),
        doubts=list(map(str, traffic.reading.doubts)),
        trips=tables.trips and pd.DataFrame(tables.trips, copy=False),
        network=traffic.network,
    )
    summary |= own_metrics(results)
    return results


def tables_and_summary(scenario: Scenario, traffic: Traffic, ledger: Ledger) -> tuple[Tables, dict[str, Any]]:
    tables, hindsight = tabulate(scenario, traffic, ledger), None
    if scenario.hindsight.enabled and ledger.totals.trucks == len(traffic):
        trucks = tables.trucks
        ready_min = trucks.get("ready_min", trucks["arrival_min"])
        hindsight = hindsight_optimum(scenario, ready_min, trucks["saving_eur"], trucks["destination"])
    return tables, summarise(scenario, tables, hindsight)


def truck_frame(trucks: Columns) -> pd.DataFrame:
    """It takes the columns over one by one, so that no text is held twice."""
    for name in ("negotiation", "platoon"):
        trucks[name] = pd.arrays.IntegerArray(trucks[name], trucks[name] == NONE)
    for name in trucks:
        trucks[name] = pd.Series(trucks[name], copy=False) if trucks[name].dtype == object else trucks[name]
    return pd.DataFrame(trucks, copy=False)
