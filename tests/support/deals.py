"""Small days of trucks, and every side deal on them by enumeration."""

from functools import cache
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog

from platoonhub.scenarios import load_scenario

PLACES = [(0, 1), (0.4, 0.85), (0.5, 0.5), (0, 0), (1, 1), (0.3, 1), (0, 0.6)]


class Case(NamedTuple):
    scenario: object
    trucks: dict
    terms: dict


def case_of(ready, savings, net=0.0, *, settings=None, wait=30.0, cost=0.4, took_part=True, pool=0):
    ready = np.array(ready, float)

    def each(values):
        return np.broadcast_to(values, len(ready)).copy()

    terms = {"ready_min": ready, "deadline_min": ready + wait, "eur_per_min": each(cost)}
    terms |= {"took_part": each(took_part), "pool": each(pool)}
    return Case(load_scenario("day", settings or {}), {"saving_eur": each(savings), "net_eur": each(net)}, terms)


def random_case(seed, most, settings=None):
    """Odd seeds have many ties, and every third has the same terms for all."""
    rng = np.random.default_rng(seed)
    count = rng.integers(1, most + 1)
    leader, tail = PLACES[seed % len(PLACES)]
    limits = {
        "places.leader": leader,
        "places.tail": tail,
        "route.max_platoon": int(rng.choice([1, 2, 2, 3, 3, 4, 15])),
    }
    if seed % 2:
        drawn = rng.choice([0, 1, 5, 10, 20], count), rng.choice([2, 14.4, 21], count), rng.choice([0, 7, 10.5], count)
    else:
        drawn = rng.uniform(0, 25, count), rng.uniform(1, 35, count), rng.uniform(-3, 18, count)
    kinds = count if seed % 3 else 1
    return case_of(
        *drawn,
        settings=limits | (settings or {}),
        wait=rng.choice([0, 10, 30, 30, 30, np.inf], kinds),
        cost=rng.choice([0, 0.1, 0.4, 0.4, 2], kinds),
        took_part=rng.random(count) < 0.9,
        pool=(rng.random(count) < 0.15).astype(int),
    )


def all_deals(case, among):
    """The worth of every set of these trucks that could have left together, in the best of all orders."""
    places, savings, terms = case.scenario.places, case.trucks["saving_eur"].tolist(), case.terms
    ready, deadline, cost, pool = (
        terms[name].tolist() for name in ("ready_min", "deadline_min", "eur_per_min", "pool")
    )
    worth = {(truck,): 0.0 for truck in among}
    for size in range(2, min(case.scenario.route.max_platoon, len(among)) + 1):
        for deal in combinations(among, size):
            leaves = max(ready[i] for i in deal)
            if len({pool[i] for i in deal}) == 1 and all(leaves <= deadline[i] + 1e-9 for i in deal):
                ends = permutations(deal, 2)
                lost = min((1 - places.leader) * savings[i] + (1 - places.tail) * savings[j] for i, j in ends)
                worth[deal] = sum(savings[i] - cost[i] * (leaves - ready[i]) for i in deal) - lost
    return worth


def deal_matrix(case, among):
    """A row for every deal, with a 1 for each of its trucks, and the deals' worths."""
    deals = all_deals(case, among)
    return np.array([[truck in deal for truck in among] for deal in deals], float), np.array([*deals.values()])


def cheapest_cover(case, among):
    members, worth = deal_matrix(case, among)
    return linprog(np.ones(len(among)), -members, -worth).fun


def busy_hub(trucks, settings=None):
    rng = np.random.default_rng(1)
    return case_of(rng.uniform(0, trucks / 2, trucks), rng.uniform(10, 27, trucks), 10.0, settings=settings)


def best_partition(case):
    everyone = frozenset(range(len(case.terms["pool"])))
    deals = {frozenset(deal): worth for deal, worth in all_deals(case, sorted(everyone)).items()}

    @cache
    def best(left):
        fitting = [deal for deal in deals if deal <= left and min(left) in deal]
        return max((deals[deal] + best(left - deal) for deal in fitting), default=0.0)

    return best(everyone)
