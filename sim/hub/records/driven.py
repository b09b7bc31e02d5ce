"""Platoons that really drove, paid by a rule. Nothing is drawn, and nobody negotiates."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from platoonhub.scenarios import Scenario
from platoonhub.sim.game.rules import BoundRule
from platoonhub.sim.game.shapley import shapley_value
from platoonhub.sim.game.value import value

from ..negotiation.carriers import Delegation
from .prediction import is_stable


class Driven(NamedTuple):
    """`platoons` has each one's `value_eur` under its best leader, its `lost_eur` by another, and `in_core`."""

    trucks: pd.DataFrame
    platoons: pd.DataFrame


@dataclass(eq=False, slots=True)
class _Member:
    saving_eur: float
    carrier_name: str


def pay(trucks: pd.DataFrame, scenario: Scenario) -> Driven:
    """Give each truck of `read_platoons` its payoff.

    Where the leader was not the lowest saver, less was saved than the rule shares out, and the amounts are scaled.
    """
    negotiation = scenario.negotiation
    rule = BoundRule(negotiation.rule, negotiation.xi, scenario.own)
    saving_eur, follows = trucks["saving_eur"].to_numpy(), (trucks["role"] == "follower").to_numpy()
    carriers = trucks["carrier"].to_numpy() if negotiation.players == "carriers" else np.full(len(trucks), "")
    shapley_eur, payoff_eur, platoons = np.zeros(len(trucks)), np.zeros(len(trucks)), []
    for rows in trucks.groupby("platoon", sort=False).indices.values():
        if not follows[rows].any():
            continue
        rows = rows[np.lexsort((follows[rows], saving_eur[rows]))]  # Among equals, the real leader is first.
        savings = saving_eur[rows].tolist()
        fair, paid, stable = _shares(list(map(_Member, savings, carriers[rows])), rule)
        value_eur, lost_eur = value(savings), savings[follows[rows].argmin()] - savings[0]
        scale = 1 - lost_eur / value_eur
        shapley_eur[rows], payoff_eur[rows] = scale * np.array(fair), scale * np.array(paid)
        platoons.append((value_eur, lost_eur, stable))
    return Driven(
        trucks.assign(shapley_eur=shapley_eur, payoff_eur=payoff_eur, transfer_eur=payoff_eur - follows * saving_eur),
        pd.DataFrame(platoons, columns=["value_eur", "lost_eur", "in_core"]),
    )


def _shares(members: list[Any], rule: BoundRule) -> tuple[tuple[float, ...], tuple[float, ...], bool]:
    """The Shapley values, the payoffs, and whether those are in the core. Without a carrier, a truck is a player."""
    delegation = Delegation(members)
    savings = tuple([speaker.saving_eur for speaker in delegation.speakers])
    offers = tuple(rule(savings))
    fair, paid = (delegation.deal(delegation.speakers, amounts).payoffs for amounts in (shapley_value(savings), offers))
    return fair, paid, is_stable(savings, offers)
