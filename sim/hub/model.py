"""The Mesa model: one hub, or a network of them."""

import logging
from collections import defaultdict
from collections.abc import Callable, Container
from functools import partial
from heapq import heappop, heappush
from math import inf
from typing import Any, Self

import mesa

from platoonhub.agents import Carrier, Truck
from platoonhub.agents.truck import PoolKey
from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.traffic.draw import draw_traffic
from platoonhub.scenarios.traffic.processes import Process

from .arguments import PREPARED, Source, arrivals_for, scenario_from
from .chargers import Chargers
from .departures import Departure, Negotiator
from .effects import idle_settings
from .mesa_model import CopyableModel
from .records.collector import HubCollector
from .records.ledger import Ledger
from .records.metrics import METRICS
from .records.results import Results, collect_results, tables_and_summary
from .registries import MODELS, PLAIN_MODEL, check_names
from .release.announcements import Announcement, Board
from .release.policies import policy_of
from .release.pool import ONE_HUB, OPTED_OUT, SAME_INSTANT_MIN, Pool
from .visits import Visits, adopt_changes


@MODELS.register(PLAIN_MODEL, keys=())
class HubModel(CopyableModel):
    """Trucks arrive, charge, wait in a pool for their road, negotiate and depart, until they have left their last hub.

    Time is continuous and jumps from event to event; `now_min` is the clock. `step` runs to the next departure and
    `advance_to` to a given minute, and the results do not depend on which is used. A model can be pickled or
    deep-copied at any moment. A subclass may set `truck_class` and `carrier_class`.
    """

    truck_class: type[Truck] = Truck
    carrier_class: type[Carrier] = Carrier

    def __new__(cls, *args: Any, **kwargs: Any) -> Self:
        """`HubModel(...)` itself makes the registered model that its scenario names."""
        if cls is HubModel and (args or kwargs):
            cls = _model_named_by(*args, **kwargs)
        return object.__new__(cls)

    # Mesa's tools look for the names `rng` and `kwargs`. Its batch_run would overwrite an argument `seed`.
    def __init__(self, scenario: Source = None, *, rng: Any = None, **kwargs: Any) -> None:
        """`scenario` is a `Scenario`, a bundled name or a file. Other arguments are dotted keys; `rng` is `seed`."""
        settings = scenario_from(scenario, rng, kwargs)
        check_names(settings)
        self._settings = settings = self._labelled(settings, asked="model" in kwargs)
        super().__init__(rng=settings.seed)
        arrivals, read_now = arrivals_for(settings)
        if read_now:  # No command prints them for a caller from Python.
            arrivals.reading.log_warnings()
            for sentence in idle_settings(settings) if type(self) is MODELS[settings.model] else ():
                logging.getLogger("platoonhub").warning(sentence)
        self.traffic = traffic = draw_traffic(settings, arrivals)
        self.now_min = 0.0
        self.truck_count = len(traffic)
        self.pools: dict[PoolKey, Pool] = {}
        self.carriers: dict[str, Carrier] = {}
        if settings.carriers.enabled and traffic.carrier is not None:
            learning = settings.carriers.learning_rate, settings.carriers.fairness_weight, settings.carriers.scale_eur
            self.carriers = {
                name: self.carrier_class(self, name, *learning) for name in dict.fromkeys(traffic.carrier) if name
            }

        self._policy, self._pool_class = policy_of(settings)
        self._board = Board(self)
        self._negotiator = Negotiator(settings)
        self.visits = Visits(traffic, settings, self.carriers)
        self._chargers: dict[str, Chargers] = defaultdict(partial(Chargers, settings.charging.chargers))
        self._coming: list[tuple[float, int, Truck]] = []
        self._timers: list[tuple[float, Any]] = []
        self._bargaining: list[tuple[float, int, Departure]] = []
        self._listeners: list[Callable[[Departure], object]] = []
        self._closed = False
        self._ledger = Ledger()
        self.totals = self._ledger.totals
        self.datacollector = self._collector = HubCollector(settings, traffic, self._ledger)
        if not self.truck_count:
            self.datacollector.collect(self)
            self.close()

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
        return [truck for _, _, truck in self._coming]

    @property
    def charging(self) -> list[Truck]:
        """The trucks at a charger or in its queue."""
        return [truck for truck in self.coming if truck.charge_min]

    @property
    def bargaining(self) -> list[Departure]:
        """The released groups whose rounds are still taking their time."""
        return [departure for _, _, departure in sorted(self._bargaining)]

    @property
    def next_event_min(self) -> float:
        """Nothing happens before this minute."""
        joining = self.visits.next_min
        if self._coming and self._coming[0][0] + SAME_INSTANT_MIN < joining:
            joining = self._coming[0][0]
        if self._bargaining and self._bargaining[0][0] < joining:
            joining = self._bargaining[0][0]
        if self._timers and self._timers[0][0] + SAME_INSTANT_MIN < joining:
            joining = self._timers[0][0]
        return self._board.next_min if self._board.next_min + SAME_INSTANT_MIN < joining else joining

    def announced(self, hub: str = ONE_HUB) -> list[Announcement]:
        """The trucks that have announced themselves for a hub, in the order of time. Asking changes no result."""
        return self._board.at(hub)

    def on_departure(self, listener: Callable[[Departure], object]) -> None:
        """Have `listener(departure)` called as each group leaves, while its trucks are still as they were."""
        self._listeners.append(listener)

    def step(self) -> None:
        """Run up to and through the next instant at which trucks depart."""
        totals = self.totals
        departed = totals.legs
        while self.running and totals.legs == departed:
            self._run_instant(self.next_event_min)

    def advance_to(self, minute: float) -> None:
        """Run everything that happens up to and at this minute."""
        while self.running and (instant := self.next_event_min) <= minute:
            self._run_instant(instant)
        if self.running and not self._closed:
            self.now_min = max(self.now_min, minute)

    def results(self) -> Results:
        """The tables and the summary, of the trucks that have departed so far."""
        return collect_results(self.settings, self.traffic, self._ledger)

    def summary(self) -> dict[str, Any]:
        """`results().summary`, without making the tables where nothing needs them."""
        if METRICS.entries or type(self).results is not HubModel.results:
            return self.results().summary
        return tables_and_summary(self.settings, self.traffic, self._ledger)[1]

    def close(self) -> None:
        """End the run for good, where it stands. Mesa 3.3 would otherwise keep an unfinished model in memory."""
        self.running, self._closed = False, True
        self.release_ids()

    def deregister_agent(self, agent: mesa.Agent) -> None:
        if not getattr(agent, "has_left", True) and not self._closed:
            raise ScenarioError(
                f"truck {agent.name} cannot be removed before it has departed, since every truck's trip is accounted "
                "for. To keep a truck out of platoons, let its takes_part() return False."
            )
        super().deregister_agent(agent)

    def _labelled(self, settings: Scenario, asked: bool) -> Scenario:
        """The key `model` names what runs, also where a registered subclass is made directly."""
        chosen = MODELS[settings.model]
        if type(self) is chosen:
            return settings
        if not isinstance(self, chosen) or (asked and chosen is HubModel):
            raise ScenarioError(f"model = '{settings.model}' names {chosen.__name__}, not {type(self).__name__}.")
        names = [name for name in MODELS.entries if MODELS[name] is type(self)]
        return settings.model_copy(update={"model": names[0]}) if names else settings

    def _run_instant(self, now: float) -> None:
        """Trucks arrive, then those that are ready join their pools, and then the groups that are due leave."""
        if now == inf or self._closed:
            self._end()
            return
        self.now_min = now
        departed = self.totals.legs
        joined: dict[PoolKey, Pool] = {}
        if self._board.is_open:
            self._board.announce(now + SAME_INSTANT_MIN)
        while self._coming and self._coming[0][0] <= now + SAME_INSTANT_MIN:
            truck = heappop(self._coming)[2]
            truck.ready_min = now
            if not truck.charge_min:
                truck.arrival_min = now
            self._admit(truck, joined)
        while self.visits.next_min <= now:
            self._arrive(joined)
        while self._bargaining and self._bargaining[0][0] <= now:
            self._depart(heappop(self._bargaining)[2])
        for pool in joined.values():
            self._ask(pool)
        if self._board.news:
            self._tell_news(joined)
        while self._timers and self._timers[0][0] <= now:
            pool = self.pools[heappop(self._timers)[1]]
            if pool.due_min <= now:
                self._release(pool)
        if self.totals.legs != departed:
            self.datacollector.collect(self)
            if self.totals.trucks == self.truck_count:
                self.close()

    def _arrive(self, joined: dict[PoolKey, Pool]) -> None:
        visit = self.visits.pop()
        truck = self.truck_class(self, visit)
        if self.truck_class is not Truck:
            adopt_changes(truck, visit)
        if truck.charge_min:
            chargers = self._chargers[truck.route[0].hub if truck.route else ONE_HUB]
            truck.ready_min = chargers.book(self.now_min, truck.charge_min)
            self._expect(truck)
        else:
            self._admit(truck, joined)

    def _expect(self, truck: Truck) -> None:
        heappush(self._coming, (truck.ready_min, truck.number, truck))
        if self._board.is_open and truck.took_part:
            self._board.post(truck, here=True, plan=truck.planned_min)

    def _admit(self, truck: Truck, joined: dict[PoolKey, Pool]) -> None:
        key = truck.route[truck.leg - 1][:2] if truck.route else truck.destination
        if not (truck.takes_part() if truck.leg == 1 else truck.took_part):
            truck.took_part = False
            self._board.withdraw(truck.number)
            self._depart(self._negotiator.settle([truck], key, OPTED_OUT, self.now_min))
            return
        pool = self.pools.get(key)
        if pool is None:
            pool = self.pools[key] = self._pool_class(key, self._settings, self._board)
        pool.join(truck)
        joined[key] = pool

    def _ask(self, pool: Pool) -> None:
        due = pool.decide(self._policy)
        if due != pool.due_min:  # A timer that is overtaken stays in the heap, and does nothing in its turn.
            pool.due_min = due
            heappush(self._timers, (due, pool.key))

    def _tell_news(self, asked: Container[PoolKey] = ()) -> None:
        """A policy that has looked at a pool's announcements is asked again when they change."""
        news, self._board.news = self._board.news, {}
        for key in news:
            pool = self.pools.get(key)
            if pool and pool.listens and pool.trucks and key not in asked:
                pool.now_min = self.now_min
                self._ask(pool)

    def _release(self, pool: Pool) -> None:
        for group in pool.release():
            departure = self._negotiator.settle(group, pool.key, pool.reason, self.now_min)
            if departure.time_min > self.now_min:
                heappush(self._bargaining, (departure.time_min, departure.negotiation, departure))
            else:
                self._depart(departure)
        if pool.trucks:
            pool.now_min = self.now_min
            self._ask(pool)
        if self._board.news:
            self._tell_news()

    def _depart(self, departure: Departure) -> None:
        self._ledger.enter(departure)
        if self._collector.agent_reporters:
            self._collector.report(departure)
        for listener in self._listeners:
            listener(departure)
        for k, truck in enumerate(departure.trucks):
            if truck.carrier and truck.took_part:
                truck.tell_carrier(departure.time_min, departure.payoff_eur[k], departure.prediction.shapley_eur[k])
            if truck.leg < len(truck.route):
                truck.drive_on(departure.time_min)
                self._expect(truck)
            else:
                self.totals.trucks += 1
                truck.has_left = True
                truck.remove()

    def _end(self) -> None:
        lost = 0 if self._closed else self.truck_count - self.totals.trucks
        self.close()
        if lost:
            raise ScenarioError(
                f"{lost:,} of the trucks never depart: they were taken out of a pool's trucks, or have no wait limit."
            )


def _model_named_by(scenario: Source = None, *, rng: Any = None, **keys: Any) -> Any:
    settings = scenario_from(scenario, None, keys)
    check_names(settings)
    return MODELS[settings.model]


def build_model(scenario: Scenario, arrivals: Process) -> HubModel:
    """The scenario's model, on traffic that was read before and whose reading the caller reports."""
    check_names(scenario)
    token = PREPARED.set((scenario, arrivals))
    try:
        model: HubModel = MODELS[scenario.model](scenario)
    finally:
        PREPARED.reset(token)
    return model
