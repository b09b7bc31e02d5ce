from itertools import product

import pytest

from platoonhub.sim.game import (
    GameError,
    PlatoonGame,
    shapley_coalition_condition,
    shapley_ratio_condition,
    xi_condition,
    xi_star,
)

RATIOS = [0.05, 0.2, 1 / 3, 0.5, 0.048 / 0.07, 0.9]


def test_equations_8_and_30():
    assert xi_star(2, 3, 0.048, 0.07) == pytest.approx(14.4 / 77.4)
    assert xi_star(0, 5, 0.048, 0.07) == pytest.approx(xi_star(5, 0, 0.048, 0.07)) == 0.25
    assert [xi_condition(2, 3, 0.048, 0.07, xi) for xi in (0, 0.1, 14.4 / 77.4, 0.19)] == [False, True, True, False]


def test_with_two_or_more_ets_condition_28_is_necessary_too():
    outcomes = set()
    for n_et, n_fpt, ratio in product(range(2, 11), range(1, 11), RATIOS):
        game = PlatoonGame([ratio] * n_et + [1] * n_fpt)
        stable = game.in_core(game.allocate("shapley"))
        assert (
            shapley_ratio_condition(n_et, n_fpt, ratio, 1)
            == shapley_coalition_condition(n_et, n_fpt, ratio, 1)
            == stable
        )
        outcomes.add(stable)
    assert outcomes == {True, False}


@pytest.mark.parametrize("ratio", RATIOS)
def test_with_one_et_more_is_stable_than_the_paper_guarantees(ratio):
    game = PlatoonGame([ratio] + [1] * 14)
    assert not shapley_coalition_condition(1, 14, ratio, 1)
    assert game.in_core(game.allocate("shapley"))
    assert not xi_condition(1, 14, ratio, 1, 1 / 14)
    assert game.in_core(game.allocate("leader-share", xi=1 / 14))
    assert not game.in_core(game.allocate("leader-share", xi=1 / 13.99))


@pytest.mark.parametrize("group", [(1, 0, 1, 2), (-1, 4, 1, 2), (2, 2, 3, 2), (2, 2, 0, 2)])
def test_groups_outside_the_papers_setting_are_refused(group):
    with pytest.raises(GameError):
        xi_star(*group)
