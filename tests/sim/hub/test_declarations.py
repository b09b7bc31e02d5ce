"""The hub sees declarations, and the ledger books the truth."""

import pandas as pd
import pytest

from platoonhub.agents import Declaration, Truck
from platoonhub.scenarios import ScenarioError
from platoonhub.sim.game import register_rule
from platoonhub.sim.hub import HubModel, policy_names
from support.running import assert_same, finish, hub_of, log_of, simulate

EVERYWHERE = [(name, policy) for name in ("day", "network") for policy in policy_names()]


def test_a_liar_leads_by_its_word_and_keeps_what_it_hid(tmp_path):
    class Modest(Truck):
        def declare(self):
            return Declaration(10 if self.number else 21, 60)

    keys = log_of(tmp_path, [0, 15], type=["FPT"] * 2) | {"places.leader": 0.5, "negotiation.rule": "even"}
    results = simulate(keys | {"release.policy": "deadline", "route.max_platoon": 2}, model_class=hub_of(Modest))
    # As declared they save 5 + 21, and get 13 each. The leader truly saves 10.5.
    expected = {"place": [2, 1], "saved_eur": [21, 10.5], "transfer_eur": [-8, 8], "net_eur": [13 - 6, 18.5]}
    assert results.trucks[list(expected)].round(9).to_dict("list") == expected
    assert (results.summary["realised_eur"], results.summary["lost_eur"]) == pytest.approx((31.5, 0))
    assert results.trucks[["declared_saving_eur", "declared_waiting_cost"]].to_numpy().tolist() == [[21, 60], [10, 60]]


@pytest.mark.parametrize("rule", ["even-net", "mine"])
@pytest.mark.parametrize(("name", "policy"), [pair for pair in EVERYWHERE if pair[1] != "agreements"])
def test_the_hub_treats_liars_as_honest_trucks_that_are_what_they_declare(name, policy, rule):
    register_rule("mine")(lambda savings, trucks: [sum(savings[1:]) / len(trucks)] * len(trucks))
    keys = {"hours": 2, "release.policy": policy, "negotiation.rule": rule, "negotiation.rounds": 1}
    lying = simulate(keys | {"lying.share": 1, "lying.saving": 0.5, "lying.waiting_cost": 2}, name).trucks
    honest = simulate(
        keys | {"fleet.fpt_saving": 0.035, "fleet.et_saving": 0.024, "fleet.waiting_cost": 48}, name
    ).trucks
    seen = ["departure_min", "platoon", "place", "offered_eur", "shapley_eur", "transfer_eur", "defected"]
    pd.testing.assert_frame_equal(lying[seen], honest[seen])
    assert lying["saved_eur"].tolist() == pytest.approx((2 * honest["saved_eur"]).tolist())
    assert lying["waiting_cost_eur"].tolist() == pytest.approx((honest["waiting_cost_eur"] / 2).tolist())
    assert lying["declared_saving_eur"].tolist() == pytest.approx(honest["saving_eur"].tolist())


@pytest.mark.parametrize(("name", "policy"), EVERYWHERE)
def test_liars_who_declare_the_truth_change_nothing(name, policy):
    keys = {"hours": 2, "release.policy": policy, "charging.share": 0.4, "carriers.enabled": True}
    assert_same(simulate(keys | {"lying.share": 0.5, "lying.saving": 1}, name), simulate(keys, name))


def test_the_summary_has_the_means_of_liars_and_of_honest_trucks_over_whole_trips():
    results = simulate({"hours": 3, "lying.share": 0.3}, "network")
    trips = results.trucks.groupby("trip").agg({"lied": "all", "net_eur": "sum"})
    means = trips.groupby("lied")["net_eur"].mean()
    assert [results.summary["honest_net_eur"], results.summary["liar_net_eur"]] == pytest.approx(means.tolist())


def test_side_deals_and_hindsight_go_by_the_truth():
    keys = {"hours": 2, "hindsight.enabled": True}
    lying, honest = (simulate(keys | {"lying.share": share}, "road").summary for share in (0.5, 0))
    assert lying["net_eur"] < lying["hindsight_net_eur"] == honest["hindsight_net_eur"]


@pytest.mark.parametrize(
    "answer", [None, 20, (0, 24), (-1, 24), (20, 0), (20, -1), (float("nan"), 24), (20, float("inf")), ("20", 24)]
)
def test_a_declaration_that_is_no_positive_number_is_refused(answer):
    odd = hub_of(type("Odd", (Truck,), {"declare": lambda self: answer}))
    with pytest.raises(ScenarioError, match=r"Odd\.declare\(\) returned .* for truck 1"):
        simulate({"hours": 1}, model_class=odd)


def test_a_truck_whose_waiting_is_free_may_say_so():
    assert simulate({"hours": 1, "fleet.waiting_cost": 0, "lying.share": 1}).trucks["lied"].all()


def test_a_truck_learns_its_row_after_each_leg():
    learnt = {}

    class Pupil(Truck):
        def learn(self, result):
            learnt[self.number + 1, self.leg] = result._asdict()

    keys = {"hours": 2, "release.policy": "agreements", "lying.share": 0.3, "route.max_platoon": 2}
    trucks = simulate(keys, "network", hub_of(Pupil)).trucks.set_index(["trip", "leg"])
    assert trucks["let_down"].any()
    assert learnt == trucks[["payoff_eur", "net_eur", "shapley_eur", "wait_min", "let_down"]].to_dict("index")


def test_a_subclass_that_neither_declares_nor_agrees_is_made_when_it_arrives():
    class Punctual(Truck):
        def __init__(self, model, visit):
            super().__init__(model, visit)
            assert model.now_min == self.arrival_min

    assert_same(simulate({"hours": 2}, "road", hub_of(Punctual)), simulate({"hours": 2}, "road"))


@pytest.mark.parametrize("name", ["road", "agreements"])
def test_a_truck_class_that_is_set_on_a_new_model_declares_and_learns_too(name):
    learnt = []

    class Modest(Truck):
        def declare(self):
            return Declaration(self.saving_eur / 2, self.waiting_cost)

        def learn(self, result):
            learnt.append(result)

    model = HubModel(name, hours=1)
    model.truck_class = Modest
    results = finish(model)
    assert len(learnt) == len(results.trucks)
    assert_same(results, simulate({"hours": 1}, name, hub_of(Modest)))
