"""Platoons that really drove, paid by a rule. Nothing is drawn, and nobody negotiates."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import fsum
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from platoonhub.scenarios import Scenario
from platoonhub.sim.game.bound_rule import BoundRule
from platoonhub.sim.game.rules import RULES, pay_the_leader

from ..game_of import rule_of
from ..negotiation.carriers import Delegation
from .stretches import stretches_of

PAID_BY_PLACE = ("keep-own", "leader-share")
"""The rules that go by what each truck really saved. The payoffs of any other are scaled to what its platoon did."""
_AMOUNTS = ("shapley_eur", "payoff_eur", "saved_eur")


class Driven(NamedTuple):
    """`platoons` has each one's `value_eur` in the best order, its `lost_eur` in the real one, and `in_core`.

    `in_core` is of the rule's offer for the best order, on every stretch.
    """

    trucks: pd.DataFrame
    platoons: pd.DataFrame


class _Worth(NamedTuple):
    """A row of `Driven.platoons`."""

    value_eur: float
    lost_eur: float
    in_core: bool


@dataclass(eq=False, slots=True)
class _Member:
    """A truck in its platoon. It has a `carrier_name` only where carriers are the players."""

    place: int
    carrier_name: str
    saving_eur: float
    waited_eur: float
    distance_km: float
    saved_eur: float = 0.0
    shapley_eur: float = 0.0
    payoff_eur: float = 0.0


def pay(trucks: pd.DataFrame, scenario: Scenario) -> Driven:
    """Give each truck of `read_platoons` what it saved in its place, its payoff, and the transfer between the two.

    As in a run, the transfer goes by what the trucks declared, and what they saved is the truth.
    """
    rule = rule_of(scenario)
    declared_eur = trucks.get("declared_saving_eur", trucks["saving_eur"])
    places, savings = trucks["place"].fillna(0).tolist(), declared_eur.tolist()
    waited = _find_declared_waiting(trucks).tolist()
    carriers = trucks["carrier"].tolist() if scenario.negotiation.players == "carriers" else [""] * len(trucks)
    distances = trucks["distance_km"].fillna(1.0).tolist()  # A platoon has all of its distances, or none.
    members = list(map(_Member, places, carriers, savings, waited, distances))
    groups = defaultdict(list)
    for platoon, member in zip(trucks["platoon"].tolist(), members, strict=True):
        if member.place:
            groups[platoon].append(member)
    platoons = [_pay_by_stretch(group, rule, scenario.negotiation.xi) for group in groups.values()]
    shapley_eur, payoff_eur, saved_eur = (np.array(list(map(attrgetter(name), members)), float) for name in _AMOUNTS)
    undeclared_eur = saved_eur * (trucks["saving_eur"] / declared_eur - 1).fillna(0.0)
    paid = trucks.loc[:, :"saving_eur"].assign(
        shapley_eur=shapley_eur,
        payoff_eur=payoff_eur + undeclared_eur,
        transfer_eur=payoff_eur - saved_eur,
        place=trucks["place"],
        saved_eur=saved_eur + undeclared_eur,
    )
    others = trucks.drop(columns=[*paid.columns, "saving_from", "stated_transfer_eur"], errors="ignore")
    return Driven(paid.join(others), pd.DataFrame(platoons, columns=list(_Worth._fields)))


def _find_declared_waiting(trucks: pd.DataFrame) -> pd.Series:
    """Return what each truck's waiting cost by its own account. One of which the file says nothing did not wait."""
    waited_eur = trucks.get("waiting_cost_eur", pd.Series(0.0, trucks.index))
    if "declared_waiting_cost" in trucks:
        waited_eur = (trucks["declared_waiting_cost"] * trucks["wait_min"] / 60).fillna(waited_eur)
    return waited_eur.fillna(0.0)


def goes_by_waiting(rule: str) -> bool:
    """Return whether a rule is given the trucks' waiting. A user's rule would expect whole agents, and gets none."""
    return RULES.is_bundled(rule) and "trucks" in RULES.entry(rule).options


def _pay_by_stretch(members: list[_Member], rule: BoundRule, xi: float | None) -> _Worth:
    """Pay each stretch as a platoon of its own, in which the trucks that are left keep their order."""
    if len({member.distance_km for member in members}) == 1:
        return _pay_platoon(members, rule, xi)
    members = sorted(members, key=attrgetter("place"))
    stretches = list(stretches_of([member.distance_km for member in members]))
    shared_km = fsum(stretch.km for stretch in stretches)
    worths = []
    for km, trucks in stretches:
        parts = [_part_of(members[truck], place, km, shared_km) for place, truck in enumerate(trucks, 1)]
        worths.append(_pay_platoon(parts, rule, xi))
        for truck, part in zip(trucks, parts, strict=True):
            members[truck].saved_eur += part.saved_eur
            members[truck].shapley_eur += part.shapley_eur
            members[truck].payoff_eur += part.payoff_eur
    return _Worth(
        value_eur=fsum(worth.value_eur for worth in worths),
        lost_eur=fsum(worth.lost_eur for worth in worths),
        in_core=all(worth.in_core for worth in worths),
    )


def _part_of(member: _Member, place: int, km: float, shared_km: float) -> _Member:
    """Return a truck on one stretch. Its waiting is spread over the road on which it has a partner."""
    eur_per_km = float(f"{member.saving_eur / member.distance_km:.12g}")  # Rules tell equal savings from unequal ones.
    return _Member(
        place=place,
        carrier_name=member.carrier_name,
        saving_eur=eur_per_km * km,
        waited_eur=member.waited_eur * km / min(member.distance_km, shared_km),
        distance_km=km,
    )


def _pay_platoon(members: list[_Member], rule: BoundRule, xi: float | None) -> _Worth:
    """Set the amounts of members that drive the same road."""
    game, size = rule.game, len(members)
    rank = {place: number for number, place in enumerate(game.places(size))}
    members = sorted(members, key=lambda member: (member.saving_eur, rank[member.place]))
    for member in members:
        member.saved_eur = game.share_at(member.place, size) * member.saving_eur
    value_eur = game.value([member.saving_eur for member in members])
    saved_eur = fsum(member.saved_eur for member in members)

    players = _players_among(members)
    savings = tuple(player.saving_eur for player in players)
    offers = rule(savings, players if goes_by_waiting(rule.name) else None)
    fair, offered = (
        dict(zip(players, game.shapley_value(savings), strict=True)),
        dict(zip(players, offers, strict=True)),
    )
    scale = saved_eur / value_eur if value_eur else 0.0
    for member in members:
        member.shapley_eur = scale * fair.get(member, member.saving_eur)
        member.payoff_eur = scale * offered.get(member, member.saving_eur)
        if rule.name in PAID_BY_PLACE:
            member.payoff_eur = member.saved_eur
    if rule.name == "leader-share":
        _pay_real_leader(members, xi)
    return _Worth(value_eur=value_eur, lost_eur=value_eur - saved_eur, in_core=game.in_core(savings, offers))


def _pay_real_leader(members: list[_Member], xi: float | None) -> None:
    """Have the followers hand a share of what they saved to the truck that led. The members' savings ascend."""
    players = _players_among(sorted(members, key=lambda member: member.place != 1))
    payoffs = pay_the_leader([player.saved_eur for player in players], members[0].saving_eur, xi)
    for player, payoff_eur in zip(players, payoffs, strict=True):
        player.payoff_eur = payoff_eur


def _players_among(members: Sequence[Any]) -> Sequence[Any]:
    """Return the first truck of each carrier, and each truck without one."""
    return Delegation(members).speakers
