import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platoonhub.agents import Truck
from platoonhub.sim.game import PlatoonGame, register_rule, rule_names
from platoonhub.sim.hub import HubModel
from support import brute_force
from support.running import log_of, simulate

EVEN = {"negotiation.rule": "even"}


def test_the_papers_group_under_even_ends_as_eddd_and_one_e():
    results = simulate(EVEN, "paper")
    assert results.trucks["payoff_eur"].tolist() == pytest.approx([15.75, 0, 15.75, 15.75, 15.75])
    assert results.trucks["role"].tolist() == ["leader", "solo", "follower", "follower", "follower"]
    assert results.trucks["defected"].tolist() == [True, False, True, True, True]
    assert results.defections[["n_et", "n_fpt", "surplus_eur"]].to_numpy().tolist() == [pytest.approx([1, 3, 1.08])]
    summary = results.summary
    assert [summary[key] for key in ("defections", "realised_eur", "value_eur")] == pytest.approx([1, 63, 77.4])
    assert summary["shapley_deviation"] == pytest.approx((2.25 / 13.5 + 1 + 3 * 1.05 / 16.8) / 5)


@pytest.mark.parametrize("rule", [rule for rule in rule_names() if rule != "even"])
def test_the_papers_group_holds_under_every_other_rule(rule):
    summary = simulate({"negotiation.rule": rule}, "paper").summary
    assert (summary["defections"], summary["realised_eur"]) == (0, pytest.approx(77.4))


@pytest.mark.parametrize(("threshold", "defections"), [(0.26, 1), (0.27, 0)])
def test_each_member_must_gain_more_than_the_threshold(threshold, defections):
    assert simulate(EVEN | {"fleet.min_gain_eur": threshold}, "paper").summary["defections"] == defections


@pytest.mark.parametrize("search", ["exact", "random"])
def test_loyal_trucks_never_defect(search):
    summary = simulate(EVEN | {"fleet.loyal_share": 1, "negotiation.search": search, "negotiation.tries": 20}).summary
    assert summary["broken_share"] == 0
    assert summary["predicted_broken_share"] > 0.4


def by_enumeration(savings, trucks, offers, rule, threshold, loyal):
    """The protocol again, with every subgroup tried: each truck's final payoff."""
    own = [savings[i] for i in trucks]
    offers = offers or PlatoonGame(own).allocate(*rule)
    found = brute_force.best_objection(own, offers, threshold, [k for k, i in enumerate(trucks) if i in loyal])
    if found is None:
        return dict(zip(trucks, offers, strict=True))
    share = brute_force.excess(own, offers, found) / len(found)
    leaving = [trucks[k] for k in found]
    rest = [i for i in trucks if i not in leaving]
    return by_enumeration(
        savings, leaving, [offers[k] + share for k in found], rule, threshold, loyal
    ) | by_enumeration(savings, rest, None, rule, threshold, loyal)


@settings(max_examples=250)
@given(
    st.lists(st.sampled_from([3.0, 8.0, 14.4, 21.0, 40.0]), min_size=2, max_size=8),
    st.sampled_from([("even", None), ("shapley", None), ("leader-share", 0.6)]),
    st.sampled_from([0, 0.3, 1.5]),
    st.sets(st.integers(0, 7), max_size=2),
)
def test_the_whole_protocol_matches_enumeration(tmp_path, savings, rule, threshold, loyal):
    class SomeLoyal(Truck):
        def __init__(self, model, visit):
            super().__init__(model, visit)
            self.loyal = self.number in loyal

    hub = type("Hub", (HubModel,), {"truck_class": SomeLoyal})
    overrides = log_of(tmp_path, range(1, len(savings) + 1), saving=savings)
    overrides |= {
        "route.distance_km": 1,
        "fleet.min_gain_eur": threshold,
        "negotiation.rule": rule[0],
        "negotiation.xi": rule[1],
    }
    expected = by_enumeration(savings, list(range(len(savings))), None, rule, threshold, loyal)
    payoffs = simulate(overrides, model_class=hub).trucks["payoff_eur"].tolist()
    assert payoffs == pytest.approx([expected[i] for i in range(len(savings))], abs=1e-9)


def test_when_a_truck_refuses_the_others_find_another_leader():
    class FirstRefuses(Truck):
        def joins_breakaway(self, gain_eur):
            return self.number > 0

    hub = type("Hub", (HubModel,), {"truck_class": FirstRefuses})
    assert simulate(EVEN, "paper", hub).trucks["role"].tolist()[:2] == ["solo", "leader"]


def test_a_truck_that_is_asked_to_pay_leaves_alone():
    register_rule("leader-pays")(lambda savings: [-1, savings[1] + 1])
    results = simulate({"negotiation.rule": "leader-pays", "arrivals.et": 1, "arrivals.fpt": 1}, "paper")
    assert results.trucks[["role", "payoff_eur", "defected"]].to_numpy().tolist() == [
        ["solo", 0, True],
        ["solo", 0, False],
    ]
