"""From a released group to its departure: the negotiation, with the prediction set beside it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from platoonhub.agents import Truck
from platoonhub.scenarios import Scenario
from platoonhub.scenarios.network.roads import Road
from platoonhub.scenarios.traffic.draw import Stream, Traffic

from ..game.game import Game
from .negotiation.carriers import Delegation
from .negotiation.objections import Search, exact_search, random_search
from .negotiation.offers import Deal, Offers
from .negotiation.protocol import Outcome, negotiate
from .records.prediction import Prediction, predict, stays_in_core
from .release.pool import NO_STOP
from .ways import PoolKey

NONE = 0
"""Negotiations and platoons are numbered from 1."""
_ALONE = predict(Game(), (1.0,), (0.0,))


@dataclass(slots=True)
class Departure:
    """A released group, which may be one truck, as it leaves. `HubModel.on_departure` hands it to a listener.

    Attributes:
        time_min: When it leaves.
        released_by: Why it leaves.
        negotiation: Its number, or 0 for a truck that was released alone.
        trucks: In the order of saving, so that the first truck of each platoon leads it.
        payoff_eur, platoon, place, saved_eur: One for each truck. A platoon or a place of 0 is none.

    >>> from platoonhub.sim.hub import HubModel
    >>> model = HubModel("paper", **{"negotiation.rule": "even"})
    >>> model.on_departure(lambda departure: print(departure.platoon, departure.place))
    >>> model.step()
    [1, 0, 1, 1, 1] [1, 0, 4, 2, 3]
    """

    pool: PoolKey
    road: Road
    released_by: str
    released_min: float
    time_min: float
    trucks: Sequence[Truck]
    payoff_eur: Sequence[float]
    platoon: Sequence[int]
    negotiation: int
    outcome: Outcome
    prediction: Prediction
    stable: Sequence[bool]
    """Whether each of its platoons ended in its own core."""
    game: Game
    waiting_cost_eur: Sequence[float] = ()
    realised_eur: float = 0.0
    """What each truck's waiting cost, and what its platoons save. The ledger fills both in as it leaves."""

    @property
    def size(self) -> int:
        return len(self.trucks)

    @property
    def place(self) -> list[int]:
        places: dict[Truck, int] = {}
        for deal in self.outcome.platoons:
            places |= dict(zip(deal.trucks, self.game.places(len(deal.trucks)), strict=True))
        return [places.get(truck, NONE) for truck in self.trucks]

    @property
    def saved_eur(self) -> list[float]:
        saved: dict[Truck, float] = {}
        for deal in self.outcome.platoons:
            saved |= dict(zip(deal.trucks, self.game.saved(deal.savings), strict=True))
        return [saved.get(truck, 0.0) for truck in self.trucks]

    def find_time_factors(self, traffic: Traffic) -> list[float]:
        """Return the factor on the road's time for each truck. A platoon takes its leader's."""
        if traffic.time_factor is None:
            return [1.0] * len(self.trucks)
        leaders = {truck: deal.trucks[0] for deal in self.outcome.departures for truck in deal.trucks}
        return [float(traffic.time_factor_of(leaders[truck].number, leaders[truck].leg)) for truck in self.trucks]


class Negotiator:
    """Holds each group's negotiation, and numbers the negotiations and platoons in the order of release."""

    def __init__(self, settings: Scenario) -> None:
        rules = settings.negotiation
        self._offers = Offers(settings)
        self._game = self._offers.game
        self._rounds, self._round_min = rules.rounds, rules.round_min
        self._by_carrier = rules.players == "carriers"
        self._search: Search = exact_search
        if rules.search == "random":
            rng = Stream.NEGOTIATION.generator(settings.seed)
            self._search = partial(random_search, tries=rules.tries, rng=rng)
        self._negotiations = self._platoons = 0

    def settle_group(self, group: list[Truck], pool: PoolKey, released_by: str, now: float) -> Departure:
        """Return in which platoons a group leaves, on what payoffs, and when. Only at a stop do rounds delay it."""
        stable: Sequence[bool]
        payoffs: Sequence[float]
        platoons: Sequence[int]
        if len(group) == 1:
            alone = Deal(group, (group[0].saving_eur,), (0.0,))
            number, outcome, prediction, stable = NONE, Outcome(alone, (), (alone,), 0), _ALONE, ()
            payoffs, platoons = alone.payoffs, (NONE,)
        else:
            self._negotiations += 1
            number = self._negotiations
            outcome, prediction, stable = self._hold_negotiation(group)
            payoffs, platoons = self._number_platoons(group, outcome.departures)
        return Departure(
            pool=pool,
            road=group[0].route[group[0].leg - 1],
            released_by=released_by,
            released_min=now,
            time_min=now if released_by == NO_STOP else now + outcome.rounds * self._round_min,
            trucks=group,
            payoff_eur=payoffs,
            platoon=platoons,
            negotiation=number,
            outcome=outcome,
            prediction=prediction,
            stable=stable,
            game=self._game,
        )

    def _hold_negotiation(self, group: list[Truck]) -> tuple[Outcome, Prediction, list[bool]]:
        """Return the outcome, what theory predicted, and whether each platoon ended in its own core."""
        game = self._game
        delegation = Delegation(group) if self._by_carrier else None
        outcome = negotiate(delegation.speakers if delegation else group, self._offers, self._search, self._rounds)
        prediction = predict(game, outcome.first_offer.savings, outcome.first_offer.payoffs)
        if not outcome.moves and not delegation:
            return outcome, prediction, [prediction.in_core]
        stable = [stays_in_core(game, deal.savings, deal.payoffs) for deal in outcome.departures]
        if delegation:
            outcome = delegation.outcome(outcome)
            prediction = prediction.for_carriers(delegation, game.value(outcome.first_offer.savings))
        of_platoons = [holds for holds, deal in zip(stable, outcome.departures, strict=True) if len(deal.trucks) > 1]
        return outcome, prediction, of_platoons

    def _number_platoons(self, group: list[Truck], deals: Sequence[Deal]) -> tuple[Sequence[float], Sequence[int]]:
        """Return each truck's payoff and platoon."""
        if len(deals) == 1:
            self._platoons += 1
            return deals[0].payoffs, [self._platoons] * len(group)
        payoffs, platoons = dict.fromkeys(group, 0.0), dict.fromkeys(group, NONE)
        for deal in deals:
            if len(deal.trucks) > 1:
                self._platoons += 1
                payoffs.update(zip(deal.trucks, deal.payoffs, strict=True))
                platoons.update(dict.fromkeys(deal.trucks, self._platoons))
        return list(payoffs.values()), list(platoons.values())
