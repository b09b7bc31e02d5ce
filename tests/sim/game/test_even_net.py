import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platoonhub.sim.game import PlatoonGame
from platoonhub.sim.game.core import even_net_point
from platoonhub.sim.game.game import Game
from support import brute_force
from support.running import log_of, simulate


@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(st.sampled_from([3, 14.4, 21, 40]), st.sampled_from([0, 1.5, 4, 12, 90])), min_size=2, max_size=6
    )
)
def test_it_is_the_core_point_that_linear_programs_find(trucks):
    savings, sunk = zip(*sorted(trucks), strict=True)
    assert even_net_point(Game(), savings, sunk) == pytest.approx(brute_force.even_net(savings, sunk), abs=1e-6)


def test_in_a_run_it_makes_up_for_each_trucks_waiting(tmp_path):
    log = log_of(tmp_path, [0, 20, 30], type=["ET", "ET", "FPT"])
    results = simulate(log | {"negotiation.rule": "even-net", "release.policy": "deadline"})
    assert results.trucks["waiting_cost_eur"].tolist() == pytest.approx([12, 4, 0])
    assert results.trucks["payoff_eur"].tolist() == pytest.approx([14.4, 12.5, 8.5])


def test_without_trucks_nobody_has_waited():
    assert PlatoonGame([14.4, 14.4, 21, 21, 21]).allocate("even-net") == pytest.approx([14.4, 14.4, 16.2, 16.2, 16.2])
