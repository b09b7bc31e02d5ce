"""The Mesa model: one hub, or a network of them."""

import logging
from collections.abc import Callable
from math import inf
from typing import Any, Self

from platoonhub.agents import Carrier, Truck
from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.traffic.draw import draw_traffic
from platoonhub.scenarios.traffic.processes import Process

from .arguments import PREPARED, Source, arrivals_for, scenario_from
from .departures import Departure
from .dispatcher import Dispatcher
from .effects import idle_settings, point_out_own_waiting_cost
from .mesa_model import MesaModel
from .records.collector import HubCollector
from .records.ledger import Ledger
from .records.metrics import METRICS
from .records.results import Results, collect_results, work_out_findings
from .registries import MODELS, PLAIN_MODEL, check_names
from .release.announcements import Announcement
from .release.policies import has_agreements
from .release.pool import ONE_HUB
from .side_deals import check_size


@MODELS.register(PLAIN_MODEL, keys=())
class HubModel(MesaModel):
    """Trucks arrive, charge, wait in a pool for their road, negotiate and depart, until they have left their last hub.

    Time is continuous and jumps from event to event; `now_min` is the clock. `step` runs to the next departure and
    `advance_to` to a given minute, and the results do not depend on which is used. A model can be pickled or
    deep-copied at any moment. A subclass may set `truck_class` and `carrier_class`.

    Args:
        scenario: A `Scenario`, a bundled name or a file; by default `day`.
        rng: Mesa's name for the seed.
        **kwargs: Scenario keys to change, such as `seed` or "negotiation.rule".

    >>> model = HubModel("paper", **{"negotiation.rule": "even"})
    >>> model.run_model()
    >>> model.totals.defections, round(model.totals.realised_eur, 2)
    (1, 63.0)
    """

    truck_class: type[Truck] = Truck
    carrier_class: type[Carrier] = Carrier

    def __new__(cls, *args: Any, **kwargs: Any) -> Self:
        """Make the registered model that the scenario names, if `HubModel` itself is called."""
        if cls is HubModel and (args or kwargs):
            cls = _find_model_class(*args, **kwargs)
        return object.__new__(cls)

    # Mesa's tools look for the names `rng` and `kwargs`. Its batch_run would overwrite an argument `seed`.
    def __init__(self, scenario: Source = None, *, rng: Any = None, **kwargs: Any) -> None:
        settings = scenario_from(scenario, rng, kwargs)
        check_names(settings)
        self._settings = settings = self._label_settings(settings, asked="model" in kwargs)
        super().__init__(rng=settings.seed)
        arrivals, read_now = arrivals_for(settings)
        self._cautions = point_out_own_waiting_cost(settings, self.truck_class)
        if read_now:  # No command prints them for a caller from Python.
            arrivals.reading.log_warnings()
            is_registered = type(self) is MODELS[settings.model]
            for sentence in idle_settings(settings, arrivals) if is_registered else self._cautions:
                logging.getLogger("platoonhub").warning(sentence)
        self.traffic = traffic = draw_traffic(settings, arrivals)
        check_size(settings, len(traffic))
        self.now_min = 0.0
        self.truck_count = len(traffic)
        self.carriers: dict[str, Carrier] = {}
        if settings.carriers.enabled and traffic.carrier is not None:
            learning = settings.carriers.learning_rate, settings.carriers.fairness_weight, settings.carriers.scale_eur
            self.carriers = {
                name: self.carrier_class(self, name, *learning) for name in dict.fromkeys(traffic.carrier) if name
            }

        self.has_ended = False
        self._ledger = Ledger(settings, traffic, has_agreements(settings))
        self.totals = self._ledger.totals
        self._dispatcher = Dispatcher(self, self._ledger)
        self.pools = self._dispatcher.pools
        self.datacollector = HubCollector(self._ledger)
        self.on_departure(self.datacollector.report)
        if not self.truck_count:
            self.datacollector.collect(self)
            self.close()

    __new__.__wrapped__ = __init__  # type: ignore[attr-defined]  # So that inspect.signature shows these arguments.

    @property
    def settings(self) -> Scenario:
        """The scenario. Mesa 3.5 owns the attributes `scenario` and `time`."""
        return self._settings

    @settings.setter
    def settings(self, settings: Scenario) -> None:
        if settings != getattr(self, "_settings", settings):
            raise ScenarioError(
                "a model's settings cannot be replaced, since its results would tell of a run that never was. Make "
                'another, as in HubModel(model.settings, **{"negotiation.rule": "even"}).'
            )
        self._settings = settings

    @property
    def coming(self) -> list[Truck]:
        """The trucks on a road, at a charger or in its queue."""
        return [truck for _, _, truck in self._dispatcher.coming]

    @property
    def charging(self) -> list[Truck]:
        """The trucks at a charger or in its queue."""
        return [truck for truck in self.coming if truck.charge_min]

    @property
    def bargaining(self) -> list[Departure]:
        """The released groups whose rounds are still taking their time."""
        return [departure for _, _, departure in sorted(self._dispatcher.bargaining)]

    @property
    def ledger_so_far(self) -> Ledger:
        """The records of all that has departed, from which every table and figure derives."""
        return self._ledger

    @property
    def next_event_min(self) -> float:
        """Nothing happens before this minute."""
        return self._dispatcher.next_min()

    def announced(self, hub: str = ONE_HUB) -> list[Announcement]:
        """Return the trucks that have announced themselves for `hub`, in the order of time. This changes no result."""
        return self._dispatcher.board.list_at(hub)

    def on_departure(self, listener: Callable[[Departure], object]) -> None:
        """Have `listener(departure)` called as each group leaves, while its trucks are still as they were."""
        self._dispatcher.listeners.append(listener)

    def step(self) -> None:
        """Run up to and through the next instant at which trucks depart."""
        self._run_towards(inf)

    def advance_to(self, minute: float) -> None:
        """Run everything that happens up to and at `minute`."""
        while self._run_towards(minute):
            pass
        if self.running:
            self.now_min = max(self.now_min, minute)

    def results(self) -> Results:
        """Return the tables and the summary, of the trucks that have departed so far."""
        return collect_results(self._ledger, self._cautions)

    def summary(self) -> dict[str, Any]:
        """Return `results().summary`, without making the tables where nothing needs them."""
        if METRICS.entries or type(self).results is not HubModel.results:
            return self.results().summary
        return work_out_findings(self._ledger).summary

    def close(self) -> None:
        """End the run for good, where it stands. Mesa 3.3 would otherwise keep an unfinished model in memory."""
        self.running, self.has_ended = False, True
        self.release_ids()

    def _label_settings(self, settings: Scenario, asked: bool) -> Scenario:
        """Return settings whose `model` names what runs, also where a registered subclass is made directly."""
        chosen = MODELS[settings.model]
        if type(self) is chosen:
            return settings
        if not isinstance(self, chosen) or (asked and chosen is HubModel):
            raise ScenarioError(f"model = '{settings.model}' names {chosen.__name__}, not {type(self).__name__}.")
        names = [name for name in MODELS.entries if MODELS[name] is type(self)]
        return settings.model_copy(update={"model": names[0]}) if names else settings

    def _run_towards(self, until_min: float) -> bool:
        """Run towards a minute, as far as the next departure. Return whether there was one."""
        if self.has_ended:
            self.running = False
        if not self.running:
            return False
        if self._dispatcher.run(until_min):
            self.datacollector.collect(self)
            if self.totals.trucks == self.truck_count:
                self.close()
            return True
        if self.next_event_min == inf:
            self.close()
            raise ScenarioError(
                f"{self.truck_count - self.totals.trucks:,} of the trucks never depart: they were taken out of a "
                "pool's trucks, or have no wait limit."
            )
        return False


MODELS.end_of_bundled()


def _find_model_class(scenario: Source = None, *, rng: Any = None, **keys: Any) -> Any:
    settings = scenario_from(scenario, None, keys)
    check_names(settings)
    return MODELS[settings.model]


def build_model(scenario: Scenario, arrivals: Process) -> HubModel:
    """Return the scenario's model, on traffic that was read before and whose reading the caller reports."""
    check_names(scenario)
    token = PREPARED.set((scenario, arrivals))
    try:
        model: HubModel = MODELS[scenario.model](scenario)
    finally:
        PREPARED.reset(token)
    return model
