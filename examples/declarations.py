"""Carriers learn which declaration pays, where the hub plans and where trucks choose their own partners.

python examples/declarations.py
"""

import pandas as pd

from platoonhub.agents import Declaration, Truck
from platoonhub.sim.hub import HubModel

FACTORS = (1.0, 0.8, 0.6, 1.2)
"""What a carrier may declare, as multiples of its true saving."""
EXPLORING = 0.15


class Learner(Truck):
    """Declares what has netted its carrier most so far, and now and then tries something else."""

    def declare(self):
        self.nets = self.model.nets.setdefault(self.carrier_name, {factor: [] for factor in FACTORS})
        self.factor = max(FACTORS, key=lambda factor: mean(self.nets[factor]))
        if self.model.rng.random() < EXPLORING:
            self.factor = FACTORS[self.model.rng.integers(len(FACTORS))]
        return Declaration(self.factor * self.saving_eur, self.waiting_cost)

    def learn(self, result):
        self.nets[self.factor].append(result.net_eur)


class LearningHub(HubModel):
    truck_class = Learner

    def __init__(self, *arguments, **keys):
        super().__init__(*arguments, **keys)
        self.nets = {}


def mean(amounts):
    """Return the mean. What has not been tried looks best, so that it is."""
    return sum(amounts) / len(amounts) if amounts else float("inf")


def share_declaring(policy, rule, hours=240):
    """Run ten days, and return the share of the last half's trucks that declared each multiple."""
    keys = {"release.policy": policy, "negotiation.rule": rule, "carriers.enabled": True, "carriers.count": 10}
    model = LearningHub("agreements", hours=hours, **keys)
    model.run_model()
    late = model.results().trucks.query("arrival_min > @hours * 30")
    factors = (late["declared_saving_eur"] / late["saving_eur"]).round(2)
    return factors.value_counts(normalize=True).reindex(sorted(FACTORS), fill_value=0)


if __name__ == "__main__":
    cases = [(policy, rule) for policy in ("look-ahead", "agreements") for rule in ("keep-own", "even", "shapley")]
    print(pd.DataFrame({case: share_declaring(*case) for case in cases}).T.rename_axis(columns="declared").round(2))
