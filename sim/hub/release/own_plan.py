"""Each truck plans its own departures: the method of Bai and others, arXiv:2307.11867, for any rule."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from math import inf
from operator import attrgetter
from typing import Any, NamedTuple

from platoonhub.agents import Truck
from platoonhub.agents.truck import PoolKey
from platoonhub.scenarios import Scenario

from ..negotiation.carriers import Delegation
from ..negotiation.offers import Offers
from .announcements import Announcement, Board, legs_of
from .pool import BY_POLICY, SAME_INSTANT_MIN, Policy, Pool

_BY_SAVING = attrgetter("saving_eur", "number")
_EQUAL_EUR = 1e-9


class _Plan(NamedTuple):
    """Departures so far, as (leg, minute), that add up to `delay_min` of waiting and gain `gain_eur`."""

    delay_min: float
    gain_eur: float
    departures: tuple[tuple[int, float], ...]


class OwnPlanPool(Pool):
    """Its trucks leave at times of their own, whoever is there, and stay announced until then."""

    def __init__(self, key: PoolKey, settings: Scenario, board: Board) -> None:
        super().__init__(key, settings, board)
        self.offers = Offers(settings)
        self.leave_min: dict[Truck, float] = {}
        board.open()

    @property
    def announced(self) -> list[Announcement]:
        here = {(truck.number, truck.leg) for truck in self.trucks}
        return [other for other in self.board.on[self.key] if other[1:3] not in here]

    def join(self, truck: Truck) -> None:
        self.trucks.append(truck)
        self.now_min = truck.ready_min
        self.joined_min.append(truck.ready_min)

    def decide(self, policy: Policy) -> float:
        self.reason = BY_POLICY
        return policy(self) or 0.0

    def release(self) -> list[list[Truck]]:
        due = [truck for truck in self.trucks if self.leave_min[truck] <= self.due_min + SAME_INSTANT_MIN]
        for truck in due:
            del self.leave_min[truck]
            self.board.post(truck, here=False, plan=truck.planned_min)
        self.trucks, self.due_min = list(self.leave_min), inf
        return self._in_groups(due)


def own_plan(pool: OwnPlanPool) -> float:
    """Each truck waits, here and at later hubs, only for announced departures that the rule makes worth its while."""
    for truck in pool.trucks[len(pool.leave_min) :]:
        truck.planned_min = _best_departures(truck, pool)
        pool.leave_min[truck] = truck.planned_min[0]
        pool.board.post(truck, here=True, plan=truck.planned_min)
    return min(pool.leave_min.values())


def _best_departures(truck: Truck, pool: OwnPlanPool) -> list[float]:
    """Waiting costs the same wherever it is spent, so plans with the same delay differ only in their gains."""
    legs = list(legs_of(truck, truck.leg))
    eur_per_min = truck.waiting_cost / 60
    plans = [_Plan(0.0, 0.0, ())]
    unhindered_min = truck.ready_min
    for leg, (key, saving_eur, minutes) in enumerate(legs):
        most_min = min(plans[-1].delay_min + truck.max_wait_min, truck.delay_left_min) + SAME_INSTANT_MIN
        joining = []
        for others in _departures(pool.board.on[key], unhindered_min, unhindered_min + most_min, truck.number):
            time_min = others[0].time_min
            delay_min = time_min - unhindered_min
            full = len(others) >= pool.settings.route.max_platoon
            best, best_eur = None, -inf
            for plan in plans:
                wait_min = delay_min - plan.delay_min
                if wait_min < -SAME_INSTANT_MIN:
                    break
                if not full and wait_min <= truck.max_wait_min + SAME_INSTANT_MIN:
                    if best is None or pool.offers.rule.sees_trucks:
                        gain_eur = _gain_eur(truck, saving_eur, eur_per_min * max(0.0, wait_min), others, pool)
                    if plan.gain_eur + gain_eur > best_eur + _EQUAL_EUR:
                        best, best_eur = plan, plan.gain_eur + gain_eur
            if best:
                joining.append(_Plan(delay_min, best_eur, (*best.departures, (leg, time_min))))
        if joining:  # A plan that gets here just as others leave has no choice but to go with them.
            plans = [p for p in plans if all(abs(p.delay_min - q.delay_min) > SAME_INSTANT_MIN for q in joining)]
            plans = sorted(plans + joining)
        unhindered_min += minutes

    best = plans[0]
    for plan in plans:
        if plan.gain_eur - best.gain_eur > eur_per_min * (plan.delay_min - best.delay_min) + _EQUAL_EUR:
            best = plan
    times, chosen = [truck.ready_min], dict(best.departures)
    for leg, (_, _, minutes) in enumerate(legs):
        times[leg] = max(times[leg], chosen.get(leg, -inf))
        times.append(times[leg] + minutes)
    return times[:-1]


def _departures(listed: list[Announcement], first: float, last: float, number: int) -> Iterator[list[Announcement]]:
    """The other trucks that have announced each instant from the first to the last."""
    together: list[Announcement] = []
    for other in listed[bisect_left(listed, (first - SAME_INSTANT_MIN,)) : bisect_left(listed, (last,))]:
        if other.number != number:
            if together and other.time_min > together[0].time_min + SAME_INSTANT_MIN:
                yield together
                together = []
            together.append(other)
    if together:
        yield together


def _gain_eur(
    truck: Truck, saving_eur: float, waited_eur: float, others: list[Announcement], pool: OwnPlanPool
) -> float:
    """What the rule would pay its carrier's trucks in that platoon with it, less what it would without it."""
    carrier = truck.carrier_name
    own = others[0]._replace(
        number=truck.number,
        name=truck.name,
        type=truck.type,
        carrier_name=carrier,
        saving_eur=saving_eur,
        waiting_cost=truck.waiting_cost,
        waited_eur=waited_eur,
    )

    def paid_eur(group: Sequence[Any]) -> float:
        group = sorted(group, key=_BY_SAVING)
        if pool.settings.negotiation.players == "carriers":
            delegation = Delegation(group)
            payoffs = delegation.deal(delegation.speakers, pool.offers(delegation.speakers).payoffs).payoffs
        else:
            payoffs = pool.offers(group).payoffs
        return sum(
            [
                eur
                for other, eur in zip(group, payoffs, strict=True)
                if other is own or (carrier and other.carrier_name == carrier)
            ]
        )

    colleagues = carrier and carrier in [other.carrier_name for other in others]
    return paid_eur([*others, own]) - (paid_eur(others) if colleagues else 0.0)
