"""The agreements that stand at a hub, and the walk-outs that led to them."""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from ...hub import HubModel
from ...hub.agreements.pool import AgreementPool
from ...hub.agreements.terms import Agreement
from ...hub.records.walk_outs import Regrouping


class Party(NamedTuple):
    """A truck in an agreement. One that is not ready has announced itself, or charges."""

    number: int
    name: str | int
    type: str
    is_ready: bool


class Standing(NamedTuple):
    """Trucks that mean to leave together, or one without partners, in the order of declared saving.

    The last is due at `due_min`, which is past if it is late. Those that are ready wait until `limit_min` at most.
    """

    parties: list[Party]
    destination: str
    due_min: float
    limit_min: float

    @property
    def numbers(self) -> set[int]:
        """Its trucks' numbers."""
        return {party.number for party in self.parties}


def list_agreements(model: HubModel, hub: str) -> list[Standing]:
    """Return a hub's agreements, and its groups that still bargain, from the first to leave.

    No prospect is weighed, since that calls the rule, and a user's rule that keeps state would then give another run.
    """
    standing = [*_list_bargaining(model, hub)]
    for pool in model.pools.values():
        if isinstance(pool, AgreementPool) and pool.hub == hub:
            agreements = dict.fromkeys(member.agreement for member in pool.market.members.values())
            standing += [_read_agreement(agreement, pool.destination) for agreement in agreements]
    return sorted(standing, key=lambda its: min(its.due_min, its.limit_min))


def list_walk_outs(model: HubModel, hub: str | None) -> Sequence[Regrouping]:
    """Return the agreements for which somebody walked out, at one hub or with None at all, in the order of time."""
    regroupings = model.ledger_so_far.walk_outs.regroupings
    if hub is None or not model.traffic.network:
        return regroupings
    return [regrouping for regrouping in regroupings if regrouping.hub == hub]


def _read_agreement(agreement: Agreement, destination: str) -> Standing:
    return Standing(
        parties=[Party(its.truck.number, its.truck.name, its.truck.type, its.is_ready) for its in agreement],
        destination=destination,
        due_min=max(member.time_min for member in agreement),
        limit_min=min([member.truck.deadline_min for member in agreement if member.is_ready], default=inf),
    )


def _list_bargaining(model: HubModel, hub: str) -> Iterator[Standing]:
    for group in model.bargaining:
        if group.road.hub == hub:
            parties = [Party(truck.number, truck.name, truck.type, is_ready=True) for truck in group.trucks]
            yield Standing(parties, group.road.next_hub, due_min=group.time_min, limit_min=inf)
