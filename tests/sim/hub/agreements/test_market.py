"""Trucks that form their own platoons."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platoonhub.agents import Truck
from platoonhub.scenarios import ScenarioError
from platoonhub.sim.game import register_rule, rule_names
from platoonhub.sim.hub import HubModel, register_metric, register_policy
from support.agreements import replay
from support.running import assert_same, finish, hub_of, log_of, simulate

PAIRS = {"route.max_platoon": 2}


def test_the_manuals_example(tmp_path):
    results = simulate(PAIRS | log_of(tmp_path, [0, 10, 12], type=["ET", "FPT", "FPT"], truck="ABC"), "agreements")
    trucks = results.trucks
    assert trucks[["departure_min", "walk_outs", "let_down"]].to_numpy().tolist() == [[0, 0, 1], [12, 1, 0], [12, 0, 0]]
    assert trucks["net_eur"].tolist() == pytest.approx([0, 13.125 - 0.8, 13.125])
    assert trucks["let_down_eur"].tolist() == pytest.approx([7.805, 0, 0])
    [row] = results.walk_outs.itertuples()
    assert (row.truck, row.gain_eur, row.let_down, row.let_down_et) == ("B", pytest.approx(0.52), 1, 1)
    diesels = simulate(PAIRS | log_of(tmp_path, [0, 10, 12], type=["FPT"] * 3), "agreements")
    assert diesels.trucks["role"].tolist() == ["leader", "follower", "solo"]


def assert_as_replayed(model):
    scenario, traffic = model.settings, model.traffic
    results = finish(model)
    table, errors = results.trucks, scenario.release.notice_error_min * traffic.draw_notice_errors(scenario.seed)
    trucks = [
        SimpleNamespace(
            number=number,
            announces=max(0.0, row.arrival_min - scenario.release.notice_min),
            says=row.arrival_min + errors[number],
            ready=row.arrival_min,
            saving=row.saving_eur,
            declares=getattr(row, "declared_saving_eur", row.saving_eur),
            loyal=traffic.loyal[number],
        )
        for number, row in enumerate(table.itertuples())
    ]
    naive = replay(trucks, scenario)
    groups = table.index.groupby(table["negotiation"].fillna(-1 - table.index.to_series()))
    together = {number: set(members) for members in groups.values() for number in members}
    assert {n: (table["departure_min"][n], together[n]) for n in table.index} == naive.gone
    assert (table["walk_outs"].tolist(), table["let_down"].tolist()) == (naive.walk_outs, naive.let_down)
    assert sorted(results.walk_outs["gain_eur"]) == pytest.approx(sorted(naive.gains))


VARIED = st.fixed_dictionaries(
    {
        "seed": st.integers(0, 1000),
        "negotiation.rule": st.sampled_from([rule for rule in rule_names() if rule != "even-net"]),
        "route.max_platoon": st.sampled_from([3, 2, 5]),
        "fleet.saving_spread": st.sampled_from([0.3, 0]),
        "fleet.max_wait_min": st.sampled_from([30, 4]),
        "fleet.loyal_share": st.sampled_from([0, 0.3]),
        "fleet.min_gain_eur": st.sampled_from([0, 0.5]),
        "release.max_walk_outs": st.sampled_from([2, 0, 1, 9]),
        "release.notice_min": st.sampled_from([60, 8]),
        "release.notice_error_min": st.sampled_from([0, 5]),
        "lying.share": st.sampled_from([0, 0.3]),
    }
)


@settings(max_examples=40)
@given(VARIED, st.sampled_from([30, 8]))
def test_it_is_as_a_naive_replay_of_the_manuals_steps(keys, per_hour):
    assert_as_replayed(HubModel("agreements", **keys, **{"hours": 25 / per_hour, "arrivals.per_hour": per_hour}))


@settings(max_examples=15)
@given(VARIED)
def test_ties_between_trucks_that_come_together_are_broken_as_in_the_replay(tmp_path, keys):
    minutes = np.sort(np.random.default_rng(keys["seed"]).choice([70, 75, 80], 28))
    assert_as_replayed(HubModel("agreements", **keys, **log_of(tmp_path, minutes)))


class Witness(Truck):
    accepted = None

    def accepts(self, proposal):
        answer = super().accepts(proposal)
        if answer:
            self.accepted = proposal
            assert proposal.gain_eur > 0
            assert self in proposal.trucks
        return answer


@settings(max_examples=30)
@given(
    VARIED,
    st.sampled_from(rule_names()),
    st.sampled_from([{}, {"charging.share": 0.6}, {"carriers.enabled": True, "carriers.count": 3}]),
    st.sampled_from(["agreements", "network"]),
)
def test_limits_hold_and_transfers_sum_to_nothing(keys, rule, more, name):
    keys = keys | more | {"negotiation.rule": rule, "release.policy": "agreements", "hours": 1.5}
    results = simulate(keys, name, hub_of(Witness))
    trucks, summary = results.trucks, results.summary
    assert trucks["wait_min"].max() <= keys["fleet.max_wait_min"] + 1e-6
    assert trucks["negotiation"].value_counts().le(keys["route.max_platoon"]).all()
    assert trucks["walk_outs"].max() <= keys["release.max_walk_outs"]
    assert np.allclose(trucks.groupby("platoon", dropna=False)["transfer_eur"].sum(), 0)
    assert summary["net_eur"] == pytest.approx(trucks["net_eur"].sum())
    assert summary["walk_outs"] == len(results.walk_outs)
    assert (results.walk_outs["gain_eur"] > keys["fleet.min_gain_eur"]).all()


@settings(max_examples=15)
@given(VARIED, st.sampled_from(rule_names()))
def test_with_exact_notice_and_binding_agreements_nobody_nets_a_loss_and_all_net_at_most_hindsight(keys, rule):
    exact = {"release.notice_error_min": 0, "release.max_walk_outs": 0, "route.max_platoon": 3, "hours": 1}
    results = simulate(keys | exact | {"negotiation.rule": rule, "hindsight.enabled": True}, "agreements")
    assert results.summary["walk_outs"] == results.summary["let_down_share"] == 0
    assert (
        results.trucks.loc[~results.trucks["negotiation"].isin(results.defections["negotiation"]), "net_eur"].min() >= 0
    )
    assert results.summary["net_eur"] <= results.summary["hindsight_net_eur"] + 1e-6


@pytest.mark.parametrize("players", ["trucks", "carriers"])
@pytest.mark.parametrize("rule", ["even-net", "by-waiting"])
def test_a_rule_that_sees_trucks_pays_on_leaving_what_it_promised(rule, players):
    @register_rule("by-waiting")
    def by_waiting(savings, trucks):
        weights = [50 + truck.waited_eur for truck in trucks]
        return [sum(savings[1:]) * weight / sum(weights) for weight in weights]

    keys = {"negotiation.rule": rule, "negotiation.players": players, "release.policy": "agreements", "hours": 3}
    model, promised = HubModel(**keys, **{"route.max_platoon": 3, "carriers.count": 5}), {}
    while model.running:
        model.advance_to(min(model.next_event_min, model.now_min + 1))
        for member in model.pools["D"].market.members.values() if model.pools else ():
            promised[member.truck.number] = model.pools["D"].market.scales.prospect(member, model.now_min)
    trucks = model.results().trucks
    offered = trucks["offered_eur"] - trucks["waiting_cost_eur"]
    late = trucks.index[trucks["arrival_min"] > 0]
    assert trucks["platoon"].notna().mean() > 0.5
    assert np.isclose(offered[late], pd.Series(promised)[late]).mean() > 0.95  # A few regroup as they leave.


def test_in_the_papers_game_nobody_will_lead_for_nothing():
    results = simulate({"release.policy": "agreements", "negotiation.rule": "keep-own", "hours": 3})
    assert (results.summary["platoons"], results.summary["mean_wait_min"], results.warnings) == (0, 0, [])


def test_without_notice_the_run_says_why_nobody_agreed():
    results = simulate({"release.notice_min": 0, "hours": 3}, "agreements")
    assert results.summary["platoons"] == 0
    assert "release.notice_min" in results.warnings[0]


def test_a_truck_that_opts_out_is_asked_once_and_is_in_no_proposal():
    class Aloof(Truck):
        asked = 0

        def takes_part(self):
            self.asked += 1
            return self.number % 3 > 0

        def accepts(self, proposal):
            assert all(truck.number % 3 for truck in proposal.trucks)
            return super().accepts(proposal)

        def learn(self, result):
            assert self.asked == 1

    trucks = simulate({"hours": 3}, "agreements", hub_of(Aloof)).trucks
    assert trucks["took_part"].tolist() == [number % 3 > 0 for number in trucks.index]


def test_own_partners_agree_only_within_their_carrier():
    keys = {"release.partners": "own", "carriers.enabled": True, "carriers.count": 3, "hours": 4}
    assert simulate(keys, "agreements").trucks.groupby("platoon")["carrier"].nunique().unique().tolist() == [1]


def test_the_models_agents_are_only_those_that_have_arrived():
    model = HubModel("agreements", hours=4)
    for minute in range(0, 200, 7):
        model.advance_to(minute)
        assert list(model.agents) == sorted(model.pools["D"].trucks, key=lambda truck: truck.number)
        assert len(model.pools["D"].market.members) > len(model.agents)
    assert_same(finish(model), simulate({"hours": 4}, "agreements"))


def test_trucks_that_accept_anything_are_still_held_to_the_limit_of_walk_outs():
    fickle = hub_of(type("Fickle", (Truck,), {"accepts": lambda self, proposal: True}))
    assert simulate({"hours": 2}, "agreements", fickle).trucks["walk_outs"].max() == 2


@pytest.mark.parametrize(
    "answer", [lambda options: [options[0]._replace(departure_min=-1)], lambda options: options[0], lambda _: None, str]
)
def test_a_proposal_that_was_no_option_is_refused(answer):
    forger = hub_of(type("Forger", (Truck,), {"propose": lambda self, options: answer(options)}))
    with pytest.raises(ScenarioError, match=r"(?s)Forger\.propose\(\) returned .* for truck 2"):
        simulate({"hours": 1}, "agreements", forger)


def test_a_users_policy_and_metric_keep_their_names():
    register_policy("agreements")(lambda pool: None)
    register_metric("walk_outs")(lambda results: 7)
    own, deadline = (simulate({"release.policy": name, "hours": 3}) for name in ("agreements", "deadline"))
    assert_same(own, deadline)
    assert (own.walk_outs, own.summary["walk_outs"]) == (None, 7)
