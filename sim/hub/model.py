"""The Mesa model of one hub."""

from functools import lru_cache, partial
from heapq import heappop, heappush
from math import inf
from numbers import Real
from operator import attrgetter

import mesa

from platoonhub.agents import Carrier, Truck
from platoonhub.scenarios import Scenario, ScenarioError, load_scenario
from platoonhub.scenarios.settings.loading import require_scenario
from platoonhub.scenarios.traffic.draw import Stream, draw_traffic
from platoonhub.scenarios.traffic.prepare import prepare_arrivals
from platoonhub.scenarios.traffic.processes import Process

from ..game import GameError
from ..game.rules import RULES, allocate
from .chargers import Chargers
from .negotiation.protocol import Search, exact_search, negotiate, random_search
from .records.collector import TotalsCollector
from .records.ledger import Ledger, Settlement
from .records.prediction import predict
from .records.results import Results, collect_results
from .records.rows import TruckRecord
from .release.policies import POLICIES, at_once
from .release.pool import SAME_INSTANT_MIN, Pool
from .visits import visits_of

_REMEMBERED_MAKE_UPS = 2048


def check_names(scenario: Scenario) -> None:
    """Refuse a scenario whose rule or release policy is not registered."""
    for key, registry in (("negotiation.rule", RULES), ("release.policy", POLICIES)):
        try:
            registry[attrgetter(key)(scenario)]
        except GameError as error:
            raise ScenarioError(f"{key}: {error}") from None


class HubModel(mesa.Model):  # type: ignore[misc]
    """Trucks arrive, charge, wait in a pool for their destination, negotiate and depart.

    Time is continuous and jumps from event to event; `now_min` is the clock. `step` runs to the next departure and
    `advance_to` to a given minute, and the results do not depend on which is used. `datacollector` has a row of running
    totals for each instant at which trucks left. A subclass may set `truck_class` and `carrier_class`.
    """

    truck_class: type[Truck] = Truck
    carrier_class: type[Carrier] = Carrier

    def __init__(self, scenario: Scenario | None = None, *, _arrivals: Process | None = None) -> None:
        """`_arrivals` lets the package's own commands read a file once for many runs."""
        # Mesa 3.5 owns the attributes `scenario` and `time`.
        self.settings = settings = scenario or load_scenario()
        require_scenario(settings)
        check_names(settings)
        super().__init__(rng=settings.seed)
        if _arrivals is None:
            _arrivals = prepare_arrivals(settings)
            _arrivals.reading.log_warnings()
        self._traffic = traffic = draw_traffic(settings, _arrivals)
        self.now_min = 0.0
        self.truck_count = len(traffic)
        self.running = bool(len(traffic))
        self.pools: dict[str, Pool] = {}
        self.carriers: dict[str, Carrier] = {}
        if settings.carriers.enabled and traffic.carrier is not None:
            learning = settings.carriers.learning_rate, settings.carriers.fairness_weight, settings.carriers.scale_eur
            self.carriers = {
                name: self.carrier_class(self, name, *learning) for name in dict.fromkeys(traffic.carrier) if name
            }

        negotiation = settings.negotiation
        self._policy = at_once if settings.arrivals.kind == "batch" else POLICIES[settings.release.policy]
        self._rule = lru_cache(_REMEMBERED_MAKE_UPS)(partial(allocate, negotiation.rule, xi=negotiation.xi))
        self._predict = lru_cache(_REMEMBERED_MAKE_UPS)(partial(predict, self._rule))
        self._search: Search = exact_search
        if negotiation.search == "random":
            rng = Stream.NEGOTIATION.generator(settings.seed)
            self._search = partial(random_search, tries=negotiation.tries, rng=rng)

        self._visits = visits_of(traffic, settings.fleet, self.carriers)
        self._next_visit = next(self._visits, None)
        self._chargers = Chargers(settings.charging.chargers)
        self._charging: list[tuple[float, int, Truck]] = []
        self._timers: list[tuple[float, str]] = []
        self._ledger = Ledger()
        self.totals = self._ledger.totals
        self.datacollector = TotalsCollector()

    def step(self) -> None:
        """Run up to and through the next instant at which trucks depart."""
        departed = self.totals.trucks
        while self.running and self.totals.trucks == departed:
            self._run_instant(self._next_instant())

    def advance_to(self, minute: float) -> None:
        """Run everything that happens up to and at this minute."""
        while self.running and (instant := self._next_instant()) <= minute:
            self._run_instant(instant)
        if self.running:
            self.now_min = max(self.now_min, minute)

    def results(self) -> Results:
        """The tables and the summary, of the trucks that have departed so far."""
        return collect_results(self.settings, self._traffic, self._ledger, finished=not self.running)

    def close(self) -> None:
        """End the run where it stands. Mesa 3.3 would otherwise keep an unfinished model in memory for good."""
        self.running = False
        getattr(mesa.Agent, "_ids", {}).pop(self, None)

    def _next_instant(self) -> float:
        joining = self._next_visit.arrival_min if self._next_visit else inf
        if self._charging and self._charging[0][0] + SAME_INSTANT_MIN < joining:
            joining = self._charging[0][0]
        if self._timers and self._timers[0][0] + SAME_INSTANT_MIN < joining:
            return self._timers[0][0]
        return joining

    def _run_instant(self, now: float) -> None:
        """Trucks arrive, then those that are ready join their pools, and then the pools that are due leave."""
        self.now_min = now
        departed = self.totals.trucks
        joined: dict[str, Pool] = {}
        while self._charging and self._charging[0][0] <= now + SAME_INSTANT_MIN:
            truck = heappop(self._charging)[2]
            truck.ready_min = now
            self._admit(truck, joined)
        while self._next_visit and self._next_visit.arrival_min <= now:
            truck = self.truck_class(self, self._next_visit)
            self._next_visit = next(self._visits, None)
            if truck.charge_min:
                truck.ready_min = self._chargers.book(now, truck.charge_min)
                heappush(self._charging, (truck.ready_min, truck.number, truck))
            else:
                self._admit(truck, joined)
        for pool in joined.values():
            self._set_timer(pool)

        while self._timers and self._timers[0][0] <= now:
            pool = self.pools[heappop(self._timers)[1]]
            if pool.due_min <= now:
                for group in pool.release():
                    self._settle(group, took_part=True)
        if self.totals.trucks != departed:
            self.datacollector.collect(self)
            if self.totals.trucks == self.truck_count:
                self.close()

    def _admit(self, truck: Truck, joined: dict[str, Pool]) -> None:
        if not truck.takes_part():
            self._settle([truck], took_part=False)
            return
        pool = self.pools.get(truck.destination)
        if pool is None:
            pool = self.pools[truck.destination] = Pool(truck.destination, self.settings)
        pool.join(truck)
        joined[truck.destination] = pool

    def _set_timer(self, pool: Pool) -> None:
        """A timer that is overtaken stays in the heap, and does nothing when its turn comes."""
        due = pool.now_min if len(pool.trucks) >= self.settings.route.max_platoon else self._policy(pool)
        if due is not None and (type(due) is not float or not due >= pool.now_min):
            due = self._as_minute(due, pool)
        if due is None or due > pool.deadline_min:
            due = pool.deadline_min
        if due != pool.due_min:
            pool.due_min = due
            heappush(self._timers, (due, pool.destination))

    def _as_minute(self, answer: object, pool: Pool) -> float:
        """A minute that has passed means at once, but one from before any truck waited was meant as a delay."""
        earliest = pool.trucks[0].ready_min - 2 * SAME_INSTANT_MIN
        if isinstance(answer, bool) or not isinstance(answer, Real) or not float(answer) >= earliest:
            raise ScenarioError(
                f"the release policy '{self.settings.release.policy}' returned {answer!r} at minute {pool.now_min:g}. "
                "It must return a minute on the clock: pool.now_min for at once, pool.now_min + 5 for soon, or None."
            )
        return float(answer)

    def _settle(self, group: list[Truck], took_part: bool) -> None:
        outcome = negotiate(group, self._rule, self._search)
        self._depart(Settlement(self.now_min, outcome, self._predict(outcome.first_offer.savings), took_part))

    def _depart(self, settlement: Settlement) -> list[TruckRecord]:
        records = self._ledger.enter(settlement)
        for truck, record in zip(settlement.outcome.first_offer.trucks, records, strict=True):
            if truck.carrier and record.took_part:
                shortfall_eur = max(0.0, record.shapley_eur - record.payoff_eur)
                truck.carrier.learn(record.payoff_eur - record.waiting_cost_eur, shortfall_eur)
            truck.remove()
        return records
