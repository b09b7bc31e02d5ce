"""Each truck plans its own departures: the method of Bai and others, arXiv:2307.11867, for any rule."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import islice
from math import inf
from operator import attrgetter
from typing import Any, NamedTuple

from platoonhub.agents import Truck
from platoonhub.scenarios import Scenario
from platoonhub.scenarios.network.roads import Road

from ..negotiation.carriers import first_payoffs
from ..negotiation.offers import Offers
from ..ways import PoolKey, Ways
from .announcements import Announcement, Board
from .pool import BY_POLICY, SAME_INSTANT_MIN, Policy, Pool
from .prospects import Prospects, StandIn

MOST_DEPARTURES = 200
"""A truck weighs only the first of a road's announced departures, so that its plan takes a bounded time."""

_BY_SAVING = attrgetter("declared_saving_eur", "number")
_EQUAL_EUR = 1e-9


class _Plan(NamedTuple):
    """Departures so far, as (leg, minute), that add up to `delay_min` of waiting and gain `gain_eur`."""

    delay_min: float
    gain_eur: float
    departures: tuple[tuple[int, float], ...]


class OwnPlanPool(Pool):
    """Its trucks leave at times of their own, whoever is there, and stay announced until then."""

    def __init__(self, key: PoolKey, settings: Scenario, board: Board, road: Road) -> None:
        super().__init__(key, settings, board, road)
        self.ways = Ways(settings)
        self.offers = Offers(settings)
        self.leave_min: dict[Truck, float] = {}
        board.open()

    @property
    def announced(self) -> list[Announcement]:
        here = {(truck.number, truck.leg) for truck in self.trucks}
        return [other for other in self.board.on[self.key] if (other.number, other.leg) not in here]

    def join(self, truck: Truck) -> bool:
        self.trucks.append(truck)
        self.now_min = truck.ready_min
        self.joined_min.append(truck.ready_min)
        return True

    def decide(self, policy: Policy) -> float:
        self.reason = BY_POLICY
        return policy(self) or 0.0

    def release(self) -> list[list[Truck]]:
        due = [truck for truck in self.trucks if self.leave_min[truck] <= self.due_min + SAME_INSTANT_MIN]
        for truck in due:
            del self.leave_min[truck]
            self.board.post_truck(truck, here=False)
        self.trucks, self.due_min = list(self.leave_min), inf
        return self._form_groups(due)


def own_plan(pool: OwnPlanPool) -> float:
    """Each truck waits, here and at later hubs, only for announced departures that the rule makes worth its while."""
    for truck in pool.trucks[len(pool.leave_min) :]:
        truck.planned_min = _plan_departures(truck, pool)
        pool.leave_min[truck] = truck.planned_min[0]
        pool.board.post_truck(truck, here=True)
    return min(pool.leave_min.values())


def _plan_departures(truck: Truck, pool: OwnPlanPool) -> list[float]:
    """Return when the truck best leaves this hub and each later one."""
    roads = truck.route[truck.leg - 1 :]
    plans = _list_plans(truck, pool)
    best, eur_per_min = plans[0], truck.declared_waiting_cost / 60
    for plan in plans:
        if plan.gain_eur - best.gain_eur > eur_per_min * (plan.delay_min - best.delay_min) + _EQUAL_EUR:
            best = plan
    times, chosen = [truck.ready_min], dict(best.departures)
    for ahead, road in enumerate(roads):
        times[ahead] = max(times[ahead], chosen.get(ahead, -inf))
        times.append(times[ahead] + road.minutes)
    return times[:-1]


def _list_plans(truck: Truck, pool: OwnPlanPool) -> list[_Plan]:
    """Return the best plan for each total delay. Waiting costs the same wherever it is spent."""
    gains = _Gains(truck, pool)
    plans = [_Plan(0.0, 0.0, ())]
    unhindered_min = truck.ready_min
    for ahead, road in enumerate(truck.route[truck.leg - 1 :]):
        saving_eur = truck.declared_factor * (truck.saving_per_km * road.km) if ahead else truck.declared_saving_eur
        limit_min = truck.max_wait_min if road.stop else 0.0
        most_min = min(plans[-1].delay_min + limit_min, truck.delay_left_min) + SAME_INSTANT_MIN
        listed = pool.board.on[pool.ways.key_of(road, truck.carrier_name)]
        departures = _list_departures(listed, unhindered_min, unhindered_min + most_min, truck.number)
        joining = []
        for others in islice(departures, MOST_DEPARTURES):
            if len(others) >= pool.settings.route.max_platoon:
                continue
            time_min = others[0].time_min
            delay_min = time_min - unhindered_min
            best, best_eur = None, -inf
            for plan in _pick_plans(plans, delay_min - limit_min, delay_min):
                if best is None or pool.offers.rule.sees_trucks:
                    gain_eur = gains.weigh_joining(others, ahead, saving_eur, max(0.0, delay_min - plan.delay_min))
                if plan.gain_eur + gain_eur > best_eur + _EQUAL_EUR:
                    best, best_eur = plan, plan.gain_eur + gain_eur
            if best:
                joining.append(_Plan(delay_min, best_eur, (*best.departures, (ahead, time_min))))
        if joining:  # A plan that gets here just as others leave has no choice but to go with them.
            plans = sorted(joining + [p for p in plans if not _pick_plans(joining, p.delay_min, p.delay_min)])
        unhindered_min += road.minutes
    return plans


def _pick_plans(plans: list[_Plan], least_min: float, most_min: float) -> list[_Plan]:
    """Return, of the plans with such a delay, each that has gained more than all the quicker ones."""
    found, most_eur = [], -inf
    first, end = bisect_left(plans, (least_min - SAME_INSTANT_MIN,)), bisect_left(plans, (most_min + SAME_INSTANT_MIN,))
    for plan in plans[first:end]:
        if plan.gain_eur > most_eur:
            found.append(plan)
            most_eur = plan.gain_eur + _EQUAL_EUR
    return found


def _list_departures(
    listed: list[Announcement], first: float, last: float, number: int
) -> Iterator[list[Announcement]]:
    """Yield the other trucks that have announced each instant from the first to the last."""
    together: list[Announcement] = []
    for index in range(bisect_left(listed, (first - SAME_INSTANT_MIN,)), bisect_left(listed, (last,))):
        other = listed[index]
        if other.number != number:
            if together and other.time_min > together[0].time_min + SAME_INSTANT_MIN:
                yield together
                together = []
            together.append(other)
    if together:
        yield together


class _Gains:
    """What the rule would pay a truck's carrier in a platoon with that truck, less what it would without it."""

    def __init__(self, truck: Truck, pool: OwnPlanPool) -> None:
        self._truck, self._offers = truck, pool.offers
        self._by_carrier = pool.settings.negotiation.players == "carriers"
        self._prospects = Prospects(truck.model, pool.board.expected) if pool.offers.needs_whole_trucks else None
        self._known: dict[tuple[Any, ...], float] = {}

    def weigh_joining(self, others: Sequence[Any], legs_ahead: int, saving_eur: float, wait_min: float) -> float:
        """Return the gain from leaving with these others, so many legs ahead and after this wait."""
        truck, time_min = self._truck, others[0].time_min
        if self._prospects:
            with self._prospects.explaining():
                own = self._prospects.planner(truck, truck.leg + legs_ahead, time_min, wait_min)
                return self._find_gain(list(map(self._prospects.announced, others)), own)
        number, carrier, waited_eur = truck.number, truck.carrier_name, truck.declared_waiting_cost / 60 * wait_min
        if len(others) > 1 or self._offers.rule.sees_trucks:
            return self._find_gain(others, StandIn(number, carrier, saving_eur, waited_eur))
        # Most departures are of one truck, and few of those differ.
        pair = saving_eur, others[0].saving_eur, others[0].number < number, others[0].carrier_name == carrier
        if pair not in self._known:
            self._known[pair] = self._find_gain(others, StandIn(number, carrier, saving_eur, waited_eur))
        return self._known[pair]

    def _find_gain(self, others: Sequence[Any], own: Any) -> float:
        colleagues = own.carrier_name and own.carrier_name in [other.carrier_name for other in others]
        return self._sum_payoffs([*others, own], own) - (self._sum_payoffs(others, own) if colleagues else 0.0)

    def _sum_payoffs(self, group: Sequence[Any], own: Any) -> float:
        group, carrier = sorted(group, key=_BY_SAVING), own.carrier_name
        payoffs = first_payoffs(group, self._offers, self._by_carrier)
        if not carrier:
            return payoffs[group.index(own)]
        return sum([eur for other, eur in zip(group, payoffs, strict=True) if other.carrier_name == carrier])
