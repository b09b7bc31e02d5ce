"""A carrier whose trucks come back, and that learns whether platooning is worth it."""

from math import tanh

import mesa


class Carrier(mesa.Agent):  # type: ignore[misc]
    """A carrier, whose `participation` is the chance that its next truck takes part. It starts at 1.

    The learning rule is an assumption, and has not been calibrated against any carrier's behaviour.

    Args:
        model: The model that it joins.
        name: What the tables call it.
        learning_rate, fairness_weight, scale_eur: The scenario's keys of those names under `carriers`.

    >>> carrier = Carrier(mesa.Model(), "Birch", learning_rate=0.1, fairness_weight=1, scale_eur=4)
    >>> carrier.learn(net_eur=0, shortfall_eur=0)
    >>> carrier.participation
    0.95
    """

    def __init__(self, model: mesa.Model, name: str, learning_rate: float, fairness_weight: float, scale_eur: float):
        super().__init__(model)
        self.name = name
        self.learning_rate = learning_rate
        self.fairness_weight = fairness_weight
        self.scale_eur = scale_eur
        self.participation = 1.0

    def learn(self, net_eur: float, shortfall_eur: float) -> None:
        """Move towards the logistic of one trip's worth: its net result, less its weighted shortfall from Shapley."""
        worth_eur = net_eur - self.fairness_weight * shortfall_eur
        satisfaction = (1 + tanh(worth_eur / self.scale_eur / 2)) / 2
        self.participation += self.learning_rate * (satisfaction - self.participation)
