from math import inf

import numpy as np
import pytest

from platoonhub.sim.hub import policy_names
from platoonhub.sim.hub.hindsight import hindsight_optimum, optimum
from platoonhub.sim.hub.hindsight.solver import Bracket
from support.deals import Case, best_partition, busy_hub, cheapest_cover, random_case
from support.running import log_of, simulate


def test_the_optimum_is_the_best_of_all_partitions():
    unproven = 0
    for seed in range(100):
        case = random_case(seed, most=8)
        best = best_partition(case)
        assert hindsight_optimum(*case) == (pytest.approx(best, abs=1e-5), True), seed
        bound = hindsight_optimum(*random_case(seed, most=8, settings={"hindsight.time_limit_s": 0}))
        assert bound.net_eur == pytest.approx(best) if bound.proven else bound.net_eur >= best - 1e-9, seed
        unproven += not bound.proven
    assert unproven > 25


def test_two_kinds_of_truck_need_no_solver(monkeypatch):
    monkeypatch.setattr(optimum, "DealPrograms", None)
    for seed in range(100):
        scenario, _, terms = random_case(seed, most=9)
        electric = np.random.default_rng(seed).random(len(terms["pool"])) < 0.4
        terms["deadline_min"] = terms["ready_min"] + np.where(electric, 10, 30)
        terms["eur_per_min"] = np.where(electric, seed % 3, 0.4)
        case = Case(scenario, {"saving_eur": np.where(electric, 14.4, 21)}, terms)
        assert hindsight_optimum(*case) == (pytest.approx(best_partition(case), abs=1e-9), True), seed


def test_without_the_integer_program_the_bound_is_no_looser_than_the_linear_one(monkeypatch):
    monkeypatch.setattr(optimum, "maximise", lambda *_, **__: Bracket())
    unproven = 0
    for seed in range(0, 70, 2):
        case = random_case(seed, most=8)
        bound = hindsight_optimum(*case)
        everyone = range(len(case.terms["pool"]))
        assert best_partition(case) - 1e-6 <= bound.net_eur <= cheapest_cover(case, everyone) + 1e-6, seed
        unproven += not bound.proven
    assert unproven > 3


@pytest.mark.parametrize("policy", policy_names())
def test_no_policy_beats_it(policy):
    mixed = {"hours": 2, "fleet.saving_spread": 0.3, "charging.share": 0.5, "hindsight.enabled": True}
    summary = simulate(mixed | {"release.policy": policy}).summary
    assert summary["hindsight_optimal"]
    assert summary["net_eur"] + summary["lost_eur"] <= summary["hindsight_net_eur"] + 1e-6


def test_the_planner_cannot_take_a_truck_that_is_still_charging(tmp_path):
    log = log_of(tmp_path, [0, 1, 100], type="EDD", charge_min=[95, 0, 0])
    assert simulate(log | {"hindsight.enabled": True}).summary["hindsight_net_eur"] == pytest.approx(21 - 2)


def test_at_the_time_limit_it_gives_a_labelled_upper_bound():
    spread = {"hours": 4, "fleet.saving_spread": 0.3, "hindsight.enabled": True}
    exact = simulate(spread).summary
    for seconds in (0, 0.001):
        hurried = simulate(spread | {"hindsight.time_limit_s": seconds}).summary
        assert (exact["hindsight_optimal"], hurried["hindsight_optimal"]) == (True, False)
        assert hurried["hindsight_net_eur"] > exact["hindsight_net_eur"]


def test_a_hopeless_program_is_not_started(monkeypatch):
    started = []
    monkeypatch.setattr(optimum, "maximise", lambda *arguments, **_: started.append(arguments) or Bracket(0, inf))
    for most_choices in (0, 10_000):
        monkeypatch.setattr(optimum, "MAX_WHOLE_CHOICES", most_choices)
        assert not hindsight_optimum(*busy_hub(40)).proven
        assert bool(started) == bool(most_choices)
