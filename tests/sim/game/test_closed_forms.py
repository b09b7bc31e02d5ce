from fractions import Fraction
from math import comb

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platoonhub.sim.game import GameError, PlatoonGame, register_rule, rule_names
from platoonhub.sim.game.core import even_net_point
from platoonhub.sim.game.game import Game
from support import brute_force

E, D = 14.4, 21.0
AMOUNTS = st.lists(
    st.sampled_from([E, D, 30.0]) | st.integers(1, 5000).map(lambda cents: cents / 100), min_size=2, max_size=7
)
SHARES = st.just([0, 1]) | st.lists(st.integers(0, 20).map(lambda k: k / 20), min_size=2, max_size=2).map(sorted)
SAVINGS = st.builds(lambda amounts, shares: brute_force.Placed(amounts, *shares), AMOUNTS, SHARES)


def game_of(savings):
    return PlatoonGame(savings, savings.leader, savings.tail)


@st.composite
def games_with_payoffs(draw):
    """Payoffs with many ties, which may be negative, and may not add up."""
    savings = draw(SAVINGS)
    payoffs = [saving - draw(st.sampled_from([-3, 0, 1, 2.5, 5, 12])) for saving in savings]
    if draw(st.booleans()):
        payoffs[0] += brute_force.value(savings) - sum(payoffs)
    return savings, payoffs


@given(SAVINGS)
def test_values_and_the_shapley_value_match_their_definitions(savings):
    game = game_of(savings)
    for members in brute_force.subsets(range(len(savings))):
        assert game.value(members) == pytest.approx(brute_force.value(savings, members))
    assert game.allocate("shapley") == pytest.approx(brute_force.shapley(savings))


@settings(max_examples=400)
@given(games_with_payoffs())
def test_the_core_the_objection_and_the_probability_match_enumeration(drawn):
    savings, payoffs = drawn
    game = game_of(savings)
    assert game.stability_probability(payoffs) == pytest.approx(brute_force.stability_probability(savings, payoffs))
    if abs(sum(payoffs) - brute_force.value(savings)) > 1e-9:
        assert not game.in_core(payoffs)
        return
    members, objection = brute_force.best_objection(savings, payoffs), game.best_objection(payoffs)
    assert game.in_core(payoffs) == (members is None) == (objection is None)
    if members:
        assert objection.members == members
        assert objection.excess == pytest.approx(brute_force.excess(savings, payoffs, members))


@settings(max_examples=60)
@given(SAVINGS)
def test_the_cores_points_match_linear_programs(savings):
    game = game_of(savings)
    assert game.allocate("nucleolus") == pytest.approx(brute_force.nucleolus(savings), abs=1e-6)
    if game.value():
        deviation = game.shapley_deviation(game.allocate("closest-core"))
        assert deviation == pytest.approx(brute_force.least_deviation_in_core(savings), abs=1e-7)
    least, most = game.core_bounds()
    assert [least[0], most[0]] == pytest.approx(brute_force.core_range(savings, 0), abs=1e-6)


@pytest.mark.parametrize(
    ("ets", "fpts", "value", "shapley", "nucleolus", "against_even", "against_shapley"),
    [
        (2, 3, 77.4, (13.5, 16.8), (11.52, 18.12), 1.08, None),
        (2, 8, 182.4, (15.6, 18.9), (12.96, 19.56), 3.84, 1.2),
        (5, 10, 267.6, (14.32, 19.6), (13.44, 20.04), 13.76, None),
    ],
)
def test_worked_examples(ets, fpts, value, shapley, nucleolus, against_even, against_shapley):
    game = PlatoonGame([E] * ets + [D] * fpts)
    assert game.value() == pytest.approx(value)
    for rule, (et, fpt) in (("shapley", shapley), ("nucleolus", nucleolus)):
        assert game.allocate(rule) == pytest.approx([et] * ets + [fpt] * fpts)
    for rule, excess in (("even", against_even), ("shapley", against_shapley)):
        expected = excess and ((0, *range(ets, ets + fpts)), pytest.approx(excess))
        assert game.best_objection(game.allocate(rule)) == expected


@settings(max_examples=200)
@given(SAVINGS)
def test_every_rule_shares_out_the_value_and_the_stable_ones_are_never_blocked(savings):
    game = game_of(savings)
    for rule in rule_names():
        payoffs = game.allocate(rule)
        assert sum(payoffs) == pytest.approx(brute_force.value(savings))
        if rule not in ("even", "shapley"):
            assert brute_force.best_objection(savings, payoffs) is None
            assert game.in_core(payoffs)


@settings(max_examples=40)
@given(SAVINGS, st.lists(st.sampled_from([0, 1, 4, 12, 40]), min_size=7, max_size=7))
def test_even_net_raises_the_worst_net_results_as_far_as_the_core_allows(savings, sunk):
    savings.sort()
    sunk = sunk[: len(savings)]
    found = even_net_point(Game(savings.leader, savings.tail), savings, sunk)
    assert found == pytest.approx(brute_force.even_net(savings, sunk), abs=1e-6)


@pytest.mark.parametrize(
    ("ets", "fpts", "value", "most", "shapley", "nucleolus"),
    [
        (1, 1, 23.61, (23.61, 23.61), (11.805, 11.805), (11.805, 11.805)),
        (1, 2, 44.61, (18.36, 21), (13.99, 15.31), (13.11, 15.75)),
        (2, 1, 39, (15.39, 21), (12.065, 14.87), (11.13, 16.74)),
        (2, 3, 81, (15.39, 21), (14.121, 17.586), (12.834, 18.444)),
    ],
)
def test_worked_examples_with_savings_by_place(ets, fpts, value, most, shapley, nucleolus):
    game = PlatoonGame([E] * ets + [D] * fpts, leader=0.4, tail=0.85)
    assert game.value() == pytest.approx(value)
    found = game.core_bounds()[1], game.allocate("shapley"), game.allocate("nucleolus")
    for amounts, (et, fpt) in zip(found, (most, shapley, nucleolus), strict=True):
        assert amounts == pytest.approx([et] * ets + [fpt] * fpts)


def test_the_rules_that_pay_by_place():
    game = PlatoonGame([D, E, D], leader=0.4, tail=0.85)
    assert (game.leader, game.places()) == (1, [3, 1, 2])
    assert game.allocate("keep-own") == pytest.approx([0.85 * D, 0.4 * E, D])
    assert game.allocate("leader-share")[1] == pytest.approx(E)
    assert game.allocate("leader-share", xi=0.1) == pytest.approx([0.765 * D, 0.4 * E + 0.185 * D, 0.9 * D])
    assert PlatoonGame([E, D], leader=0.1, tail=0.2).allocate("leader-share") == pytest.approx([0.1 * E + 0.2 * D, 0])


def test_a_users_rule_gets_the_game_or_is_scaled_to_it():
    register_rule("blind")(lambda savings: [0, *savings[1:]])
    register_rule("seeing")(lambda savings, game: game.saved())
    register_rule("own-game")(lambda savings, game: [game, savings[1] - game])
    game = PlatoonGame([10, 20], leader=0.5, tail=1)
    assert game.allocate("blind") == [0, 25]
    assert game.allocate("seeing") == [5, 20]
    assert game.allocate("own-game", own={"game": 4}) == [5, 20]
    assert game.allocate("even", own={"game": 4}) == [12.5, 12.5]


@pytest.mark.parametrize(("leader", "tail"), [(-0.1, 1), (0, 1.1), (0.6, 0.5), (float("nan"), 1), ("0", 1)])
def test_impossible_places_are_refused(leader, tail):
    with pytest.raises(GameError, match=r"leader|tail"):
        PlatoonGame([E, D], leader, tail)


@pytest.mark.parametrize("shares", [(0, 1), (0.4, 0.85)])
def test_the_count_is_exact_for_fourteen_trucks_that_all_differ(shares):
    savings = brute_force.Placed(np.random.default_rng(1).uniform(5, 30, 14).tolist(), *shares)
    game = game_of(savings)
    payoffs = game.allocate("even")
    assert game.stability_probability(payoffs) == pytest.approx(brute_force.stability_probability(savings, payoffs))


def test_the_count_is_exact_for_a_thousand_equal_trucks():
    # At ξ = 1/500.5 a subgroup blocks if it lacks the leader and has more than 500 trucks.
    game = PlatoonGame([D] * 1000)
    blocking = sum(comb(999, size) for size in range(501, 1000))
    assert game.stability_probability(game.allocate("leader-share", xi=1 / 500.5)) == float(
        1 - Fraction(blocking, 2**1000 - 2)
    )


def test_a_probability_of_one_always_means_stable():
    game = PlatoonGame([D] * 100)
    assert game.stability_probability(game.allocate("leader-share", xi=1 / 98.5)) < 1


def test_beyond_thirty_different_trucks_an_unstable_offer_has_no_probability():
    within, beyond = PlatoonGame(range(1, 31)), PlatoonGame(range(1, 32))
    assert 0 < within.stability_probability(within.allocate("even")) < 1
    assert beyond.stability_probability(beyond.allocate("even")) is None
    assert beyond.stability_probability(beyond.allocate("nucleolus")) == 1


@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
def test_the_boundary_is_stable_and_a_hair_beyond_it_is_not(scale):
    game = PlatoonGame([E * scale] * 4 + [D * scale] * 9)
    bound = E * scale / game.value()
    assert game.in_core(game.allocate("leader-share", xi=bound))
    assert not game.in_core(game.allocate("leader-share", xi=bound * (1 + 1e-7)))


@pytest.mark.parametrize("savings", [[], [1, 0], [1, -2], [1, float("nan")], [1, float("inf")], ["a"], None])
def test_impossible_savings_are_refused(savings):
    with pytest.raises(GameError):
        PlatoonGame(savings)


@pytest.mark.parametrize("payoffs", [[1], [1, 2, 3], [1, float("nan")]])
def test_impossible_payoffs_are_refused(payoffs):
    with pytest.raises(GameError, match="payoffs"):
        PlatoonGame([1, 2]).in_core(payoffs)


@pytest.mark.parametrize("members", [[True, False], np.array([True, False]), [0, 0], [2], [-1]])
def test_members_must_be_different_indices(members):
    with pytest.raises(GameError, match="indices"):
        PlatoonGame([1, 2]).value(members)


@pytest.mark.parametrize(
    "given", [{1: 14.4, 2: 21, 3: 21}, {14.4, 21}, "123", b"12", pd.DataFrame([[14.4, 21]], columns=[1, 2])]
)
def test_what_would_yield_other_numbers_than_its_amounts_is_refused(given):
    with pytest.raises(GameError, match="savings must be a list of numbers, one for each truck"):
        PlatoonGame(given)
    with pytest.raises(GameError, match="payoffs must be a list"):
        PlatoonGame([14.4, 21]).in_core(given)


def test_a_series_and_a_dicts_values_are_amounts():
    by_truck = {1: 14.4, 2: 21, 3: 21}
    assert PlatoonGame(by_truck.values()).savings == PlatoonGame(pd.Series(by_truck)).savings == (14.4, 21, 21)
