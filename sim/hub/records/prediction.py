"""What theory says of a group's first offer. It is recorded beside the outcome, and never steers it."""

from collections.abc import Sequence
from math import nan
from typing import NamedTuple

from platoonhub.sim.game.core import core_bounds, in_core
from platoonhub.sim.game.shapley import shapley_value
from platoonhub.sim.game.stability import stability_probability
from platoonhub.sim.game.value import value

from ..negotiation.protocol import Rule


class Prediction(NamedTuple):
    """`stability_probability` is NaN for a group that is too varied to count."""

    value_eur: float
    in_core: bool
    stability_probability: float
    shapley_eur: Sequence[float]
    core_min_eur: Sequence[float]
    core_max_eur: Sequence[float]


def predict(rule: Rule, savings: tuple[float, ...]) -> Prediction:
    offers = rule(savings)
    stable = in_core(savings, offers)
    probability = 1.0 if stable else stability_probability(savings, offers)
    return Prediction(
        value(savings),
        stable,
        nan if probability is None else probability,
        shapley_value(savings),
        *core_bounds(savings),
    )
