"""What theory says of a group's first offer. It is recorded beside the outcome, and never steers it."""

from functools import lru_cache, partial
from math import nan
from typing import NamedTuple

from platoonhub.sim.game.game import Game
from platoonhub.sim.game.stability import stability_probability

from ..negotiation.carriers import Delegation


class Prediction(NamedTuple):
    """The amounts are in the order of the first offer. `stability_probability` is NaN where it is not counted."""

    value_eur: float
    in_core: bool
    stability_probability: float
    shapley_eur: tuple[float, ...]
    core_min_eur: tuple[float, ...]
    core_max_eur: tuple[float, ...]

    def for_carriers(self, delegation: Delegation, value_eur: float) -> "Prediction":
        """Return the prediction for all of a group's trucks, from this one for the carriers' speakers."""
        for_all = partial(delegation.deal, delegation.speakers)
        return self._replace(
            value_eur=value_eur,
            shapley_eur=for_all(self.shapley_eur).payoffs,
            core_min_eur=for_all(self.core_min_eur).payoffs,
            core_max_eur=for_all(self.core_max_eur).payoffs,
        )


@lru_cache(maxsize=2048)
def predict(game: Game, savings: tuple[float, ...], offers: tuple[float, ...]) -> Prediction:
    """Return what theory says of these offers. It is remembered, since make-ups repeat."""
    stable = game.in_core(savings, offers)
    probability = 1.0 if stable else stability_probability(game, savings, offers)
    least, most = game.core_bounds(savings)
    return Prediction(
        value_eur=game.value(savings),
        in_core=stable,
        stability_probability=nan if probability is None else probability,
        shapley_eur=tuple(game.shapley_value(savings)),
        core_min_eur=tuple(least),
        core_max_eur=tuple(most),
    )


stays_in_core = lru_cache(maxsize=2048)(Game.in_core)
