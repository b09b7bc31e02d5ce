"""From a released group to its departure: the negotiation, with the prediction set beside it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count

from platoonhub.agents import Truck
from platoonhub.agents.truck import PoolKey
from platoonhub.scenarios import Scenario
from platoonhub.scenarios.traffic.draw import Stream

from .negotiation.carriers import Delegation
from .negotiation.objections import Search, exact_search, random_search
from .negotiation.offers import Deal, Offers
from .negotiation.protocol import Outcome, negotiate
from .records.prediction import Prediction, is_stable, predict

NONE = 0
"""Negotiations and platoons are numbered from 1."""
_ALONE = predict((1.0,), (0.0,))


@dataclass(slots=True)
class Departure:
    """A released group, which may be one truck, as it leaves at `time_min`.

    `payoff_eur` and `platoon` are in the order of `trucks`, which is that of saving, so each platoon's first truck
    leads. A `platoon` or `negotiation` of 0 is none. `stable` says of each platoon whether it ended in its own core.
    """

    pool: PoolKey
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


class Negotiator:
    """Holds each group's negotiation, and numbers the negotiations and platoons in the order of release."""

    def __init__(self, settings: Scenario) -> None:
        rules = settings.negotiation
        self.offers = Offers(settings)
        self._rounds, self._round_min, self._by_carrier = rules.rounds, rules.round_min, rules.players == "carriers"
        self._search: Search = exact_search
        if rules.search == "random":
            rng = Stream.NEGOTIATION.generator(settings.seed)
            self._search = partial(random_search, tries=rules.tries, rng=rng)
        self._negotiations = self._platoons = 0

    def settle(self, group: list[Truck], pool: PoolKey, released_by: str, now: float) -> Departure:
        if len(group) == 1:
            alone = Deal(group, (group[0].saving_eur,), (0.0,))
            outcome = Outcome(alone, (), (alone,), 0)
            return Departure(pool, released_by, now, now, group, (0.0,), (NONE,), NONE, outcome, _ALONE, ())

        outcome, prediction, stable = self._negotiate(group)
        payoffs, platoons = self._places(group, outcome.departures)
        self._negotiations += 1
        return Departure(
            pool=pool,
            released_by=released_by,
            released_min=now,
            time_min=now + outcome.rounds * self._round_min,
            trucks=group,
            payoff_eur=payoffs,
            platoon=platoons,
            negotiation=self._negotiations,
            outcome=outcome,
            prediction=prediction,
            stable=stable,
        )

    def _negotiate(self, group: list[Truck]) -> tuple[Outcome, Prediction, list[bool]]:
        delegation = Delegation(group) if self._by_carrier else None
        outcome = negotiate(delegation.speakers if delegation else group, self.offers, self._search, self._rounds)
        prediction = predict(outcome.first_offer.savings, outcome.first_offer.payoffs)
        if not outcome.moves and not delegation:
            return outcome, prediction, [prediction.in_core]
        stable = [is_stable(savings, payoffs) for _, savings, payoffs in outcome.departures]
        if delegation:
            outcome = delegation.outcome(outcome)
            prediction = prediction.for_carriers(delegation, outcome.first_offer)
        return outcome, prediction, [ok for ok, deal in zip(stable, outcome.departures, strict=True) if deal.trucks[1:]]

    def _places(self, group: list[Truck], deals: Sequence[Deal]) -> tuple[Sequence[float], Sequence[int]]:
        """Each truck's payoff and platoon."""
        if len(deals) == 1:
            self._platoons += 1
            return deals[0].payoffs, [self._platoons] * len(group)
        payoffs, platoons = [0.0] * len(group), [NONE] * len(group)
        place = dict(zip(group, count()))
        for trucks, _, paid in deals:
            if len(trucks) > 1:
                self._platoons += 1
                for k, truck in enumerate(trucks):
                    payoffs[place[truck]], platoons[place[truck]] = paid[k], self._platoons
        return payoffs, platoons
