"""What an agreement would bring each of its members."""

from dataclasses import dataclass

from platoonhub.agents import Proposal, Truck
from platoonhub.scenarios import Scenario

from ..departures import list_places
from ..negotiation.carriers import first_payoffs
from ..negotiation.offers import Offers
from ..release.pool import SAME_INSTANT_MIN
from ..release.prospects import as_it_would_leave


@dataclass(eq=False, slots=True)
class Member:
    """A truck that is announced for a pool or, once it `is_ready`, waits in it.

    Attributes:
        order: Its place among the pool's announcements.
        time_min: When it is ready, or says that it will be.
        limit_min: How long it may wait from then.
        saving_eur, eur_per_min: Its saving and its cost of waiting, as declared.
        agreement: Itself and its partners, in the order of `by_saving`.
    """

    truck: Truck
    order: int
    time_min: float
    limit_min: float
    saving_eur: float
    eur_per_min: float
    agreement: tuple["Member", ...] = ()
    is_ready: bool = False
    walk_outs: int = 0

    def by_saving(self) -> tuple[float, int]:
        """Return its rank in a group, whose first truck leads."""
        return self.saving_eur, self.truck.number

    def would_walk_out(self, members: tuple["Member", ...]) -> bool:
        """Return whether it has a partner that is not among these."""
        for partner in self.agreement:  # noqa: SIM110 - a generator takes three times as long, for every option.
            if partner not in members:
                return True
        return False

    def would_leave_out(self, members: tuple["Member", ...]) -> list["Member"]:
        """Return the partners that it has now, and that are not among these."""
        return [partner for partner in self.agreement if partner not in members]


Agreement = tuple[Member, ...]


@dataclass(slots=True)
class Terms:
    """When some trucks would leave, and what each would truly net. `declared_eur` is the sum by their declarations."""

    members: Agreement
    trucks: tuple[Truck, ...]
    departure_min: float
    is_feasible: bool
    prospects_eur: list[float]
    declared_eur: float

    def prospect_of(self, member: Member) -> float:
        return self.prospects_eur[self.members.index(member)]

    def as_seen_by(self, member: Member, present_eur: float) -> Proposal:
        """Return the proposal of these terms to a member whose prospect is now `present_eur`."""
        gain_eur = self.prospects_eur[self.members.index(member)] - present_eur
        return Proposal(self.trucks, self.departure_min, gain_eur, member.would_walk_out(self.members))


class Scales:
    """Weighs agreements by the first offer of the scenario's rule."""

    def __init__(self, settings: Scenario) -> None:
        self._offers = Offers(settings)
        self._by_carrier = settings.negotiation.players == "carriers"
        self._needs_trucks = self._by_carrier or self._offers.rule.sees_trucks

    def weigh(self, members: Agreement, now: float) -> Terms:
        """Return the terms of an agreement. A truck that is overdue is expected at any moment."""
        departure_min = now
        trucks, savings, ready_min = [], [], []
        for member in members:
            trucks.append(member.truck)
            savings.append(member.saving_eur)
            ready_min.append(member.time_min if member.is_ready or member.time_min > now else now)
            if member.time_min > departure_min:
                departure_min = member.time_min
        if self._needs_trucks:
            payoffs = self._find_offer(trucks, ready_min, departure_min)
        else:
            payoffs = self._offers.pay(tuple(savings))
        is_feasible, prospects_eur, declared_eur = True, [], 0.0
        for k, member in enumerate(members):
            truck, wait_min = member.truck, departure_min - ready_min[k]
            if wait_min > member.limit_min + SAME_INSTANT_MIN:
                is_feasible = False
            prospects_eur.append(payoffs[k] - truck.waiting_cost / 60 * wait_min)
            declared_eur += payoffs[k] - member.eur_per_min * wait_min
            if truck.untruth:
                saved_share = list_places(self._offers.game, len(members))[1][k]
                prospects_eur[k] += saved_share * (truck.saving_eur - member.saving_eur)
        return Terms(members, tuple(trucks), departure_min, is_feasible, prospects_eur, declared_eur)

    def prospect(self, member: Member, now: float) -> float:
        """Return what a truck would net in the agreement that it has."""
        return self.weigh(member.agreement, now).prospect_of(member)

    def _find_offer(self, trucks: list[Truck], ready_min: list[float], departure_min: float) -> tuple[float, ...]:
        """Return the rule's first offer to the trucks, as they would stand on leaving."""
        leaving = [
            as_it_would_leave(truck, from_min, departure_min, self._offers.needs_whole_trucks)
            for truck, from_min in zip(trucks, ready_min, strict=True)
        ]
        return first_payoffs(leaving, self._offers, self._by_carrier)
