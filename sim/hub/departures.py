"""From a released group to its departure: the negotiation, with the prediction set beside it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import NamedTuple

from platoonhub.agents import Truck
from platoonhub.scenarios import Scenario
from platoonhub.scenarios.network.roads import Road
from platoonhub.scenarios.traffic.draw import Stream, Traffic

from ..game.game import Game
from .declarations import Reception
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


class Platoon(NamedTuple):
    """A numbered platoon: its trucks and payoffs, what it saves, and whether the payoffs are in its own core."""

    number: int
    deal: Deal
    value_eur: float
    in_core: bool


class Seats(NamedTuple):
    """For each truck of a group: its payoff, its platoon and place, and the share of its saving that it saves there."""

    payoff_eur: Sequence[float]
    platoon: Sequence[int]
    place: Sequence[int]
    saved_share: Sequence[float]


_NO_SEAT = Seats((0.0,), (NONE,), (NONE,), (0.0,))


@dataclass(slots=True)
class Departure:
    """A released group, which may be one truck, as it leaves. `HubModel.on_departure` hands it to a listener.

    Attributes:
        time_min: When it leaves.
        released_by: Why it leaves.
        negotiation: Its number, or 0 for a truck that was released alone.
        trucks: In the order of their declared savings, so that the first truck of each platoon leads it.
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
    negotiation: int
    outcome: Outcome
    prediction: Prediction
    platoons: Sequence[Platoon]
    seats: Seats
    saving_eur: Sequence[float]
    """What each truck would truly save in the middle."""
    has_liars: bool = False

    @property
    def payoff_eur(self) -> Sequence[float]:
        return self.seats.payoff_eur

    @property
    def platoon(self) -> Sequence[int]:
        return self.seats.platoon

    @property
    def place(self) -> list[int]:
        return list(self.seats.place)

    @property
    def saved_eur(self) -> list[float]:
        return [share * eur for share, eur in zip(self.seats.saved_share, self.saving_eur, strict=True)]

    def find_time_factors(self, traffic: Traffic) -> list[float]:
        """Return the factor on the road's time for each truck. A platoon takes its leader's."""
        if traffic.time_factor is None:
            return [1.0] * len(self.trucks)
        leaders = {truck: deal.trucks[0] for deal in self.outcome.departures for truck in deal.trucks}
        return [float(traffic.time_factor_of(leaders[truck].number, leaders[truck].leg)) for truck in self.trucks]


class Negotiator:
    """Holds each group's negotiation, and numbers the negotiations and platoons in the order of release."""

    def __init__(self, settings: Scenario, reception: Reception) -> None:
        self._reception = reception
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
        platoons: list[Platoon] = []
        if len(group) == 1:
            alone = Deal(group, (group[0].saving_eur,), (0.0,))
            number, outcome, prediction, seats = NONE, Outcome(alone, (), (alone,), 0), _ALONE, _NO_SEAT
        else:
            self._negotiations += 1
            number = self._negotiations
            outcome, prediction, stable = self._hold_negotiation(group)
            for deal, in_core in zip(outcome.departures, stable, strict=True):
                if len(deal.trucks) > 1:
                    self._platoons += 1
                    platoons.append(Platoon(self._platoons, deal, self._game.value(deal.savings), in_core))
            seats = self._seat_group(group, platoons)
        departure = Departure(
            pool=pool,
            road=group[0].route[group[0].leg - 1],
            released_by=released_by,
            released_min=now,
            time_min=now if released_by == NO_STOP else now + outcome.rounds * self._round_min,
            trucks=group,
            negotiation=number,
            outcome=outcome,
            prediction=prediction,
            platoons=platoons,
            seats=seats,
            saving_eur=outcome.first_offer.savings,
        )
        if self._reception.may_lie and any(truck.untruth for truck in group):
            self._book_the_truth(departure)
        return departure

    def _book_the_truth(self, departure: Departure) -> None:
        """Put true amounts in the place of declared ones. Places and transfers stay as they were agreed."""
        game, seats = self._game, departure.seats
        departure.has_liars = True
        departure.saving_eur = [truck.saving_eur for truck in departure.trucks]
        payoff_eur = [
            agreed_eur + share * (truck.saving_eur - truck.declared_saving_eur)
            for truck, agreed_eur, share in zip(departure.trucks, seats.payoff_eur, seats.saved_share, strict=True)
        ]
        departure.seats = seats._replace(payoff_eur=payoff_eur)
        departure.prediction = departure.prediction._replace(value_eur=game.value(departure.saving_eur))
        departure.platoons = [
            platoon._replace(value_eur=game.value([truck.saving_eur for truck in platoon.deal.trucks]))
            for platoon in departure.platoons
        ]

    def _hold_negotiation(self, group: list[Truck]) -> tuple[Outcome, Prediction, list[bool]]:
        """Return the outcome, what theory predicted, and whether each deal that it ended in is in its own core."""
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
        return outcome, prediction, stable

    def _seat_group(self, group: list[Truck], platoons: list[Platoon]) -> Seats:
        """Return the seats of a group's trucks in its platoons. A truck that is in none has 0 for everything."""
        size = len(group)
        if platoons and len(platoons[0].deal.trucks) == size:
            return Seats(platoons[0].deal.payoffs, [platoons[0].number] * size, *list_places(self._game, size))
        payoffs, numbers, places, shares = [0.0] * size, [NONE] * size, [NONE] * size, [0.0] * size
        row_of = {truck: row for row, truck in enumerate(group)}
        for number, deal, _, _ in platoons:
            its_places, its_shares = list_places(self._game, len(deal.trucks))
            for k, truck in enumerate(deal.trucks):
                row = row_of[truck]
                payoffs[row], numbers[row] = deal.payoffs[k], number
                places[row], shares[row] = its_places[k], its_shares[k]
        return Seats(payoffs, numbers, places, shares)


@lru_cache(maxsize=256)
def list_places(game: Game, size: int) -> tuple[tuple[int, ...], tuple[float, ...]]:
    """Return the places of a platoon's trucks, in the order of saving, and the share of its saving that each saves."""
    return tuple(game.places(size)), tuple(game.saved([1.0] * size))
