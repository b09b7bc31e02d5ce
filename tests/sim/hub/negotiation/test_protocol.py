import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platoonhub.agents import Truck
from platoonhub.sim.game import PlatoonGame, register_rule, rule_names
from support import brute_force
from support.running import hub_of, log_of, simulate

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


class ByEnumeration:
    """The protocol again, with every subgroup tried."""

    def __init__(self, savings, rule, threshold, loyal, stubborn, rounds):
        self.savings, self.rule, self.threshold, self.loyal, self.stubborn = savings, rule, threshold, loyal, stubborn
        self.rounds_left, self.conceded = rounds, 0

    def offer(self, trucks):
        return dict(zip(trucks, PlatoonGame([self.savings[i] for i in trucks]).allocate(*self.rule), strict=True))

    def payoffs(self, offers):
        trucks, paid = list(offers), list(offers.values())
        own = [self.savings[i] for i in trucks]
        found = brute_force.best_objection(
            own, paid, self.threshold, [k for k, i in enumerate(trucks) if i in self.loyal]
        )
        if found is None:
            return offers
        surplus, leaving = brute_force.excess(own, paid, found), [trucks[k] for k in found]
        rest = self.offer([i for i in trucks if i not in leaving])
        if self.rounds_left:
            self.rounds_left -= 1
            amount = surplus - self.threshold * len(leaving)
            pays = {i: offers[i] - self.savings[i] for i in rest if offers[i] > self.savings[i] + 1e-9}
            gets = {i: self.savings[i] - offers[i] for i in leaving if offers[i] < self.savings[i]}
            counter = offers | {i: offers[i] - amount * part / sum(pays.values()) for i, part in pays.items()}
            counter |= {i: offers[i] + amount * part / sum(gets.values()) for i, part in gets.items()}
            if all(i not in self.stubborn and counter[i] >= rest[i] - 1e-9 for i in pays):
                self.conceded += amount
                return self.payoffs(counter)
        return self.payoffs({i: offers[i] + surplus / len(leaving) for i in leaving}) | self.payoffs(rest)


@settings(max_examples=300)
@given(
    st.lists(st.sampled_from([3.0, 8.0, 14.4, 21.0, 40.0]), min_size=2, max_size=8),
    st.sampled_from([("even", None), ("shapley", None), ("leader-share", 0.6)]),
    st.sampled_from([0, 0.3, 1.5]),
    st.sets(st.integers(0, 7), max_size=2),
    st.sets(st.integers(0, 7), max_size=2),
    st.sampled_from([0, 1, 2, 9]),
)
def test_the_whole_protocol_matches_enumeration(tmp_path, savings, rule, threshold, loyal, stubborn, rounds):
    class Chosen(Truck):
        def __init__(self, model, visit):
            super().__init__(model, visit)
            self.loyal, self.stubborn = self.number in loyal, self.number in stubborn

    overrides = log_of(tmp_path, range(1, len(savings) + 1), saving=savings)
    overrides |= {
        "route.distance_km": 1,
        "fleet.min_gain_eur": threshold,
        "negotiation.rule": rule[0],
        "negotiation.xi": rule[1],
        "negotiation.rounds": rounds,
    }
    replay = ByEnumeration(savings, rule, threshold, loyal, stubborn, rounds)
    expected = replay.payoffs(replay.offer(range(len(savings))))
    results = simulate(overrides, model_class=hub_of(Chosen))
    assert results.trucks["payoff_eur"].tolist() == pytest.approx([expected[i] for i in range(len(savings))], abs=1e-9)
    assert results.negotiations.loc[0, ["rounds", "conceded_eur"]].tolist() == pytest.approx(
        [rounds - replay.rounds_left, replay.conceded]
    )


def test_when_a_truck_refuses_the_others_find_another_leader():
    class FirstRefuses(Truck):
        def joins_breakaway(self, gain_eur):
            return self.number > 0

    assert simulate(EVEN, "paper", hub_of(FirstRefuses)).trucks["role"].tolist()[:2] == ["solo", "leader"]


def test_a_truck_that_is_asked_to_pay_leaves_alone():
    register_rule("leader-pays")(lambda savings: [-1, savings[1] + 1])
    results = simulate({"negotiation.rule": "leader-pays", "arrivals.et": 1, "arrivals.fpt": 1}, "paper")
    assert results.trucks[["role", "payoff_eur", "defected"]].to_numpy().tolist() == [
        ["solo", 0, True],
        ["solo", 0, False],
    ]
