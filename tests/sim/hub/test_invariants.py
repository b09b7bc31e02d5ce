"""What holds in any scenario."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platoonhub.scenarios import load_scenario
from platoonhub.sim.game import PlatoonGame, rule_names
from platoonhub.sim.hub import HubModel, policy_names
from support import brute_force
from support.running import assert_same, simulate, traffic_of

one_of = st.sampled_from
PLAIN = {
    "seed": st.integers(0, 2**40),
    "hours": one_of([2, 3]),
    "route.max_platoon": st.integers(1, 8),
    "fleet.electric_share": one_of([0.3, 0.6, 0, 1]),
    "fleet.et_saving": one_of([0.048, 0.02, 0.07, 0.1]),
    "fleet.saving_spread": one_of([0, 0.5]),
    "fleet.max_wait_min": one_of([30, 7.5, 0]),
    "arrivals.kind": one_of(["poisson", "poisson", "batch"]),
    "arrivals.per_hour": one_of([30, 4, 60]),
    "arrivals.et": st.integers(0, 9),
    "arrivals.fpt": st.integers(0, 9),
    "arrivals.rounds": st.just(3),
    "release.policy": one_of(policy_names()),
    "release.every_min": one_of([15, 0.7, 40]),
    "release.quorum": st.integers(1, 10),
    "negotiation.rule": one_of(["even", *rule_names()]),
    "negotiation.xi": one_of([None, 0.3, 1]),
    "charging.share": one_of([0, 0.5]),
    "carriers.enabled": st.booleans(),
}
FRICTIONS = {
    "fleet.loyal_share": one_of([0, 0.3]),
    "fleet.min_gain_eur": one_of([0, 0.4]),
    "negotiation.search": one_of(["exact", "random"]),
    "negotiation.tries": one_of([1, 20]),
}
ANY = st.fixed_dictionaries(PLAIN | FRICTIONS)


@given(ANY)
def test_each_truck_departs_once_within_the_limits_and_the_money_adds_up(overrides):
    results = simulate(overrides)
    trucks, platoons, summary = results.trucks, results.platoons, results.summary
    assert trucks["truck"].tolist() == traffic_of(overrides).truck.tolist()
    waits = trucks["departure_min"] - trucks.get("ready_min", trucks["arrival_min"])
    assert waits.between(0, overrides["fleet.max_wait_min"] + 1e-6).all()
    assert trucks["net_eur"].to_numpy() == pytest.approx((trucks["payoff_eur"] - 0.4 * waits).to_numpy())
    assert (trucks.loc[trucks["role"] == "solo", "payoff_eur"] == 0).all()
    assert trucks["platoon"].nunique() == len(platoons)
    for platoon, (_, members) in zip(platoons.itertuples(), trucks.groupby("platoon"), strict=True):
        assert 2 <= len(members) == platoon.n_et + platoon.n_fpt <= overrides["route.max_platoon"]
        assert (members["type"] == "ET").sum() == platoon.n_et
        assert members["payoff_eur"].sum() == pytest.approx(platoon.value_eur)
        assert platoon.value_eur == pytest.approx(brute_force.value(members["saving_eur"]))
        assert (members["departure_min"] == platoon.departure_min).all()
        assert members.loc[members["role"] == "leader", "truck"].tolist() == [platoon.leader]
        assert platoon.leader == members.loc[members["saving_eur"].idxmin(), "truck"]
    assert summary["net_eur"] == pytest.approx(trucks["net_eur"].sum(), abs=1e-9)
    assert summary["realised_eur"] == pytest.approx(platoons["value_eur"].sum())
    assert summary["value_eur"] == pytest.approx(trucks["offered_eur"].sum())
    assert summary["value_eur"] == pytest.approx(trucks["shapley_eur"].sum())
    assert summary["defections"] == len(results.defections)


@settings(max_examples=60)
@given(st.fixed_dictionaries(PLAIN))
def test_a_group_breaks_exactly_when_its_offer_is_outside_the_core(overrides):
    results = simulate(overrides)
    for negotiation, (_, group) in zip(
        results.negotiations.itertuples(), results.trucks.groupby("negotiation"), strict=True
    ):
        savings, offers = group["saving_eur"].tolist(), group["offered_eur"].tolist()
        stable = brute_force.best_objection(savings, offers) is None
        assert (negotiation.defections == 0) == stable == negotiation.in_core
        assert negotiation.stability_probability == pytest.approx(brute_force.stability_probability(savings, offers))
        if overrides["negotiation.rule"] != "even-net":
            assert offers == PlatoonGame(savings).allocate(overrides["negotiation.rule"], overrides["negotiation.xi"])
    for _, platoon in results.trucks.groupby("platoon"):
        assert brute_force.best_objection(platoon["saving_eur"].tolist(), platoon["payoff_eur"].tolist()) is None
    assert results.platoons["in_core"].all()


@settings(max_examples=40)
@given(ANY, st.lists(st.floats(0, 40), max_size=12))
def test_a_seed_fixes_the_results_however_the_run_is_stepped(overrides, jumps):
    model = HubModel(load_scenario("day", overrides))
    for jump in jumps:
        model.advance_to(model.now_min + jump)
        if jump > 30:
            model.step()
            model.results()
    model.run_model()
    assert_same(model.results(), simulate(overrides))


@settings(max_examples=40)
@given(ANY, one_of(rule_names()), one_of(policy_names()))
def test_every_rule_and_policy_meets_the_same_trucks(overrides, rule, policy):
    other = overrides | {"negotiation.rule": rule, "release.policy": policy, "negotiation.search": "random"}
    columns = ["truck", "type", "arrival_min", "saving_eur"]
    pd.testing.assert_frame_equal(simulate(overrides).trucks[columns], simulate(other).trucks[columns])


def test_seeds_differ_and_zero_is_one_of_them():
    first, second = (simulate({"seed": seed}).trucks["arrival_min"] for seed in (0, 1))
    assert not np.isin(first, second).any()
    assert_same(simulate({"seed": 0}), simulate({"seed": 0}))
