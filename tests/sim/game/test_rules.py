import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platoonhub.sim.game import GameError, PlatoonGame, register_rule, rule_names
from support import brute_force

SAVINGS = st.lists(st.sampled_from([14.4, 21.0]) | st.integers(1, 900).map(lambda n: n / 10), min_size=1, max_size=7)
STABLE = ["proportional", "keep-own", "leader-share", "stable-fair", "nucleolus", "closest-core", "even-net"]


@pytest.mark.parametrize("rule", rule_names())
class TestEveryRule:
    @settings(max_examples=50)
    @given(savings=SAVINGS)
    def test_it_shares_out_the_value_and_charges_nobody(self, rule, savings):
        payoffs = PlatoonGame(savings).allocate(rule)
        assert len(payoffs) == len(savings)
        assert sum(payoffs) == pytest.approx(brute_force.value(savings))
        assert min(payoffs) >= 0

    @settings(max_examples=50)
    @given(savings=SAVINGS)
    def test_it_heeds_neither_the_currency_nor_the_order(self, rule, savings):
        payoffs = PlatoonGame(savings).allocate(rule)
        assert PlatoonGame(np.multiply(savings, 8)).allocate(rule) == pytest.approx(np.multiply(payoffs, 8))
        backwards = PlatoonGame(savings[::-1]).allocate(rule)
        assert sorted(zip(savings, payoffs, strict=True)) == sorted(zip(savings[::-1], backwards, strict=True))

    @settings(max_examples=50)
    @given(savings=SAVINGS)
    def test_equal_followers_get_the_same(self, rule, savings):
        game = PlatoonGame(savings)
        followers = {pair for i, pair in enumerate(zip(savings, game.allocate(rule), strict=True)) if i != game.leader}
        assert len(followers) == len({saving for saving, _ in followers})


@pytest.mark.parametrize("rule", STABLE)
@given(savings=SAVINGS)
def test_a_stable_rule_leaves_no_objection(rule, savings):
    assert brute_force.best_objection(savings, PlatoonGame(savings).allocate(rule)) is None


@pytest.mark.parametrize("rule", STABLE)
def test_rounding_invents_no_objection_among_a_thousand_trucks(rule):
    for savings in (np.random.default_rng(0).uniform(1, 100, 1000), [14.4] * 300 + [21.0] * 700):
        game = PlatoonGame(savings)
        assert game.in_core(game.allocate(rule))


def test_the_simple_rules_pay_what_they_say():
    game = PlatoonGame([30, 10, 20])
    assert game.allocate("even") == pytest.approx([50 / 3] * 3)
    assert game.allocate("proportional") == pytest.approx([25, 25 / 3, 50 / 3])
    assert game.allocate("keep-own") == [30, 0, 20]
    assert game.allocate("leader-share", xi=0.1) == pytest.approx([27, 5, 18])
    assert game.allocate("leader-share", xi=0) == [30, 0, 20]
    assert game.allocate("leader-share") == pytest.approx([24, 10, 16])


@pytest.mark.parametrize(
    ("savings", "same_as"),
    [
        ([21] * 4, "shapley"),
        ([14.4] * 2 + [21] * 3, "shapley"),
        ([7] * 10 + [21] * 5, "shapley"),  # Condition 28 with equality.
        ([14.4] * 2 + [21] * 8, "leader-share"),
        ([14.4] + [21] * 8, "leader-share"),  # As published, although the Shapley value is stable here.
        ([14.4, 20, 21, 21], "shapley"),
        ([5, 5.5, 20, 21, 22], "leader-share"),
    ],
)
def test_stable_fair_is_remark_6_as_published(savings, same_as):
    game = PlatoonGame(savings)
    assert game.allocate("stable-fair") == game.allocate(same_as)


def test_an_own_rule_gets_ascending_savings_and_xi():
    @register_rule("all-to-last")
    def all_to_last(savings, xi=1.0):
        total = sum(savings[1:])
        return [total * (1 - xi)] + [0] * (len(savings) - 2) + [total * xi]

    assert PlatoonGame([3, 1, 2]).allocate("all-to-last") == [5, 0, 0]
    assert PlatoonGame([3, 1, 2]).allocate("all-to-last", xi=0.2) == [1, 4, 0]


@pytest.mark.parametrize(
    ("payoffs", "cause"), [([1, 2], "pays out 3"), ([2], "2 finite"), ([np.nan, 2], "finite"), (None, "one number")]
)
def test_a_faulty_rule_is_named(payoffs, cause):
    register_rule("faulty")(lambda savings: payoffs)
    with pytest.raises(GameError, match=f"'faulty'.*{cause}"):
        PlatoonGame([1, 2]).allocate("faulty")


def test_mistakes_in_naming_a_rule_are_explained():
    with pytest.raises(GameError, match="Did you mean 'shapley'"):
        PlatoonGame([1, 2]).allocate("shaply")
    with pytest.raises(GameError, match="bundled"):
        register_rule("even")
    for xi in (-0.1, 1.1, np.nan):
        with pytest.raises(GameError, match="xi"):
            PlatoonGame([1, 2]).allocate("leader-share", xi=xi)
