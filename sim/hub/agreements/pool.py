"""The release policy under which each agreement leaves by itself."""

from math import inf

from platoonhub.agents import Truck
from platoonhub.scenarios import Scenario
from platoonhub.scenarios.network.roads import Road

from ..release.announcements import Board
from ..release.pool import AT_LIMIT, BY_POLICY, Policy, Pool
from ..ways import PoolKey
from .market import Market
from .terms import Agreement


class AgreementPool(Pool):
    """Its trucks leave with their partners, however many others wait."""

    def __init__(self, key: PoolKey, settings: Scenario, board: Board, road: Road) -> None:
        super().__init__(key, settings, board, road)
        self.market = Market(settings, board.walk_outs)
        self.listens = True

    def expect(self, truck: Truck, time_min: float, limit_min: float, now: float) -> None:
        self.market.announce(truck, time_min, limit_min, now)

    def join(self, truck: Truck) -> bool:
        super().join(truck)
        self.market.announce(truck, truck.ready_min, truck.deadline_min - truck.ready_min, self.now_min, is_ready=True)
        return True

    def list_waiting(self) -> list[Agreement]:
        """Return the agreements that have a truck here, in the order in which their first came."""
        return list(dict.fromkeys(self.market.members[truck].agreement for truck in self.trucks))

    def decide(self, policy: Policy) -> float:
        due = policy(self)
        self.reason = AT_LIMIT if due is None else BY_POLICY
        return self.deadline_min if due is None else due

    def release(self) -> list[list[Truck]]:
        leaves = _is_complete if self.reason == BY_POLICY else self._is_at_a_limit
        groups = [self.market.send_off(agreement, self.due_min) for agreement in filter(leaves, self.list_waiting())]
        self.trucks = [truck for truck in self.trucks if truck in self.market.members]
        self.deadline_min, self.due_min = min([truck.deadline_min for truck in self.trucks], default=inf), inf
        return groups

    def _is_at_a_limit(self, agreement: Agreement) -> bool:
        return any(member.is_ready and member.truck.deadline_min <= self.due_min for member in agreement)


def agreements(pool: AgreementPool) -> float | None:
    """Trucks choose their own partners, and each agreement leaves when all its members are ready."""
    return pool.now_min if any(map(_is_complete, pool.list_waiting())) else None


def _is_complete(agreement: Agreement) -> bool:
    return all(member.is_ready for member in agreement)
