"""Measure what a truck gains by lying to the hub about its saving or its cost of waiting.

    python examples/lying.py [SCENARIO] [--days N] [--rules A,B,...]

Each day is run once with honest trucks, and once for each lie, which every 25th truck tells from its announcement on.
The hub plans by look-ahead, and pays by what it is told. A liar's result is what it is paid, plus what it really saved,
less what its waiting really cost, and is set against the same truck's result on the honest day.
"""

import argparse
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from scipy import stats

from platoonhub.scenarios import load_scenario
from platoonhub.sim.hub import HubModel
from platoonhub.sim.hub.visits import Visits

LIAR_EVERY = 25
RULES = "keep-own,leader-share,even,shapley,closest-core,nucleolus,even-net"


class Lie(NamedTuple):
    """What a liar reports, as multiples of the truth."""

    saving: float = 1.0
    waiting_cost: float = 1.0


TRUTH = Lie()
LIES = {"Saving 20% too low": Lie(saving=0.8), "Cost of waiting doubled": Lie(waiting_cost=2)}


def true_net_eur(scenario, lie):
    """Run a day, and return the mean true net result of the trucks that tell this lie."""
    honest_pop = Visits.pop

    def pop(visits):
        visit = honest_pop(visits)
        if visit.number % LIAR_EVERY == 0:
            visit.saving_eur *= lie.saving
            visit.waiting_cost *= lie.waiting_cost
        return visit

    # A subclass of Truck could lie only once it has arrived. Announcements are made from the queue of visits.
    with patch.object(Visits, "pop", pop):
        model = HubModel(scenario)
        model.run_model()
    liars = model.results().trucks[::LIAR_EVERY]
    net_eur = liars["transfer_eur"] + liars["saved_eur"] / lie.saving - liars["waiting_cost_eur"] / lie.waiting_cost
    return net_eur.mean()


def gain_in_words(honest_eur, lying_eur):
    """Return the mean gain and its 95% interval over the days, as shares of the honest mean."""
    gains = (lying_eur - honest_eur) / honest_eur.mean()
    half = stats.t.ppf(0.975, len(gains) - 1) * stats.sem(gains)
    return f"{gains.mean():+.1%} ± {half:.1%}"


def print_table(source, rules, days):
    """Print a row for each rule, with an honest truck's net result and what each lie adds to it."""
    print(f"| Rule | Honest, net a trip | {' | '.join(LIES)} |")
    print("|---|---|---|---|")
    for rule in rules:
        settings = {"release.policy": "look-ahead", "negotiation.rule": rule, "side_deals.enabled": False}
        scenarios = [load_scenario(source, settings | {"seed": seed}) for seed in range(1, days + 1)]
        honest, *lying = (np.array([true_net_eur(day, lie) for day in scenarios]) for lie in (TRUTH, *LIES.values()))
        gains = [gain_in_words(honest, results) for results in lying]
        print(f"| `{rule}` | {honest.mean():.2f} | {' | '.join(gains)} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scenario", nargs="?", default="day", help="a scenario of one hub; by default, day")
    parser.add_argument("--days", type=int, default=20, help="how many seeds; by default, 20")
    parser.add_argument("--rules", default=RULES, help="by default, %(default)s")
    options = parser.parse_args()
    if options.days < 2:
        parser.error("an interval needs at least 2 days")
    if load_scenario(options.scenario).network.roads:
        parser.error("the scenario must be of one hub, without network.roads")
    print_table(options.scenario, options.rules.split(","), options.days)


if __name__ == "__main__":
    main()
