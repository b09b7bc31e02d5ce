"""A run's tables and summary."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import pandas as pd

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.network.roads import RoadNetwork, point_out_needless_stops
from platoonhub.sim.display import notebook_html

from ..departures import NONE
from ..hindsight import hindsight_optimum
from ..side_deals import SUMMARY_KEYS, measure_side_deals
from .book import Columns
from .ledger import Ledger
from .metrics import own_metrics
from .settlement import settlement_of
from .stretches import doubt_unshared_road
from .summary import summarise, summarise_choices
from .tables import Tables, list_terms, tabulate

_AFTER_SIDE_DEALS = ("walk_outs", "let_down", "let_down_eur", "lied", "declared_saving_eur", "declared_waiting_cost")
"""New columns follow the old ones."""


@dataclass(frozen=True, repr=False, eq=False)
class Results:
    """The tables and the summary that `platoonhub run` writes; docs/reference.md explains each column.

    Attributes:
        trucks, platoons, negotiations, defections: The tables.
        trips, network: None at one hub.
        walk_outs: None unless the release policy is `agreements`.
        notes: How the arrivals were read.
        warnings: What should be checked in the files or the run.
        doubts: Those of the warnings that say what a file did not show.
        may_be_misread: Whether a doubt withholds advice, as any does but that about unread columns.

    >>> from platoonhub.sim.hub import HubModel
    >>> model = HubModel("paper")
    >>> model.run_model()
    >>> results = model.results()
    >>> results, round(results.summary["realised_eur"], 2)
    (<Results of 5 trucks in 1 platoons>, 77.4)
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
    may_be_misread: bool = False
    walk_outs: pd.DataFrame | None = None

    @cached_property
    def settlement(self) -> pd.DataFrame | None:
        """What each carrier receives or owes, in whole cents. None where trucks have no carriers."""
        return settlement_of(self.trucks)

    def __repr__(self) -> str:
        return f"<Results of {self.summary['trucks']:,} trucks in {len(self.platoons):,} platoons>"

    def _repr_html_(self) -> str:
        """Return the answer and the first table, for a notebook."""
        return notebook_html(self)


class Findings(NamedTuple):
    """A run's results before they become data frames, which a comparison does without."""

    tables: Tables
    summary: dict[str, Any]
    warnings: list[str]


def work_out_findings(ledger: Ledger) -> Findings:
    """Tabulate the ledger. Once all trucks have left, add the hindsight optimum and the side deals, if asked for."""
    scenario, tables = ledger.scenario, tabulate(ledger)
    hindsight, of_side_deals, warnings = None, dict.fromkeys(SUMMARY_KEYS), []
    looks_back = scenario.hindsight.enabled or scenario.side_deals.are_measured
    if looks_back and ledger.totals.trucks == len(ledger.traffic):
        terms = list_terms(ledger, tables)
        if scenario.hindsight.enabled:
            hindsight = hindsight_optimum(scenario, tables.trucks, terms)
        if scenario.side_deals.are_measured:
            side_deals = measure_side_deals(scenario, tables.trucks, terms)
            tables.trucks.update(side_deals.columns)
            of_side_deals, warnings = side_deals.summary, list(side_deals.warnings)
    for name in _AFTER_SIDE_DEALS:
        if name in tables.trucks:
            tables.trucks[name] = tables.trucks.pop(name)
    summary = summarise(ledger, tables, hindsight) | of_side_deals | summarise_choices(tables)
    return Findings(tables, summary, warnings + _point_out_no_agreements(ledger))


def _point_out_no_agreements(ledger: Ledger) -> list[str]:
    """Return a warning, or none, that a finished run gave its trucks no chance to agree."""
    has_ended = ledger.totals.trucks == len(ledger.traffic) > 1
    if not (ledger.has_agreements and has_ended) or ledger.walk_outs.knew_of_others:
        return []
    return [
        "No truck could make an agreement: with a notice of "
        f"{ledger.scenario.release.notice_min:g} min, none knew of a possible partner before it left. A truck that is "
        "alone leaves as soon as it is ready, so give more notice, with release.notice_min."
    ]


def collect_results(ledger: Ledger, cautions: list[str]) -> Results:
    """Return the results of all that has departed. `cautions` are the model's own warnings."""
    scenario, traffic = ledger.scenario, ledger.traffic
    tables, summary, warnings = work_out_findings(ledger)
    tables.legs.clear()  # So that framing the trucks frees each column in its turn.
    trips = None
    if traffic.network:
        trips, legs = pd.DataFrame(tables.trips, copy=False), tables.trucks
        warnings += point_out_needless_stops(traffic.network, legs["hub"], legs["next_hub"], legs["wait_min"])
    unshared = list(map(str, doubt_unshared_road(scenario, tables.trucks)))
    results = Results(
        scenario,
        trucks=frame_trucks(tables.trucks),
        platoons=pd.DataFrame(tables.platoons),
        negotiations=pd.DataFrame(tables.negotiations),
        defections=pd.DataFrame(tables.defections),
        summary=summary,
        notes=list(traffic.reading.notes),
        warnings=[*traffic.reading.warnings, *unshared, *cautions, *warnings],
        doubts=[*map(str, traffic.reading.doubts), *unshared],
        trips=trips,
        walk_outs=None if tables.walk_outs is None else pd.DataFrame(tables.walk_outs),
        network=traffic.network,
        may_be_misread=traffic.reading.may_be_misread or bool(unshared),
    )
    summary |= own_metrics(results)
    return results


def frame_trucks(trucks: Columns) -> pd.DataFrame:
    """Return the trucks as a data frame. It takes the columns over one by one, so that no text is held twice."""
    for name in ("negotiation", "platoon", "place"):
        trucks[name] = pd.arrays.IntegerArray(trucks[name], trucks[name] == NONE)
    for name in trucks:
        trucks[name] = pd.Series(trucks[name], copy=False) if trucks[name].dtype == object else trucks[name]
    return pd.DataFrame(trucks, copy=False)
