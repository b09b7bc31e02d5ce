"""What theory says of a group's first offer. It is recorded beside the outcome, and never steers it."""

from functools import lru_cache
from math import nan
from typing import NamedTuple

from platoonhub.sim.game.core import in_core
from platoonhub.sim.game.game import Game
from platoonhub.sim.game.shapley import shapley_value
from platoonhub.sim.game.stability import stability_probability
from platoonhub.sim.game.value import value

from ..negotiation.carriers import Delegation
from ..negotiation.offers import Deal


class Prediction(NamedTuple):
    """The amounts are in the order of the first offer. `stability_probability` is NaN where it is not counted."""

    value_eur: float
    in_core: bool
    stability_probability: float
    shapley_eur: tuple[float, ...]
    core_min_eur: tuple[float, ...]
    core_max_eur: tuple[float, ...]

    def for_carriers(self, delegation: Delegation, first_offer: Deal) -> "Prediction":
        """From the game of the carriers' speakers to all their trucks."""
        amounts = {
            name: delegation.deal(delegation.speakers, getattr(self, name)).payoffs
            for name in ("shapley_eur", "core_min_eur", "core_max_eur")
        }
        return self._replace(value_eur=value(first_offer.savings), **amounts)  # type: ignore[arg-type]


@lru_cache(maxsize=2048)
def predict(savings: tuple[float, ...], offers: tuple[float, ...]) -> Prediction:
    stable = in_core(savings, offers)
    probability = 1.0 if stable else stability_probability(Game(), savings, offers)
    least, most = Game().core_bounds(savings)
    return Prediction(
        value_eur=value(savings),
        in_core=stable,
        stability_probability=nan if probability is None else probability,
        shapley_eur=tuple(shapley_value(savings)),
        core_min_eur=tuple(least),
        core_max_eur=tuple(most),
    )


is_stable = lru_cache(maxsize=2048)(in_core)
