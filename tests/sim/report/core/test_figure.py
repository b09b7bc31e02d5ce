import numpy as np
import pytest

from platoonhub.sim.game import GameError, PlatoonGame, register_rule, rule_names
from platoonhub.sim.report import core_figure
from platoonhub.sim.report.core.triangle import Triangle
from support import brute_force


def test_three_trucks_are_a_triangle_with_the_core_the_rules_and_the_users_split():
    figure = core_figure(PlatoonGame([10, 20, 30]), iter([25, 10, 15]))
    (axes,) = figure.axes
    drawn = {str(artist.get_label()).split(":")[0]: artist for artist in [*axes.patches, *axes.lines]}
    to_points = np.array([(corner.real, corner.imag) for corner in Triangle(50, [20, 20, 30]).corners]) / 50
    core = np.array([[20, 20, 10], [0, 20, 30], [20, 0, 30]]) @ to_points
    assert drawn["The core"].get_xy()[:-1] == pytest.approx(core)
    assert drawn["Your split"].get_xydata()[0] == pytest.approx([25, 10, 15] @ to_points)
    assert set(rule_names()) < {text.get_text() for text in axes.texts}
    assert "Trucks 2 and 3 would walk out: on their own they save €30.00, €5.00 more" in figure.get_supxlabel()


@pytest.mark.parametrize("savings", [[9, 3], [30, 10, 20, 25], [14.4, 21, 14.4, 21, 21]])
def test_other_sizes_show_each_trucks_range(savings):
    (axes,) = core_figure(PlatoonGame(savings, 0.3, 0.8)).axes
    placed = brute_force.Placed(savings, 0.3, 0.8)
    ranges = [brute_force.core_range(placed, truck) for truck in range(len(savings))]
    bars = [(bar.get_y(), bar.get_y() + bar.get_height()) for bar in axes.patches]
    assert np.array(bars) == pytest.approx(np.array(ranges))
    points = {line.get_label(): line.get_ydata() for line in axes.lines}
    assert (list(points), list(points["shapley"])) == (rule_names(), pytest.approx(brute_force.shapley(placed)))


@pytest.mark.parametrize(
    ("payoffs", "told"),
    [([25, 25], "3, not 2. They must add up to 50"), ([20, 20, 20], "to 60, and must add up to 50"), ("abc", "a list")],
)
def test_a_wrong_split_is_told_the_right_length_and_sum(payoffs, told):
    with pytest.raises(GameError, match=told):
        core_figure(PlatoonGame([10, 20, 30]), payoffs)


def test_a_rule_that_needs_a_runs_trucks_is_left_out_and_named():
    register_rule("by-name")(lambda savings, trucks: [0, *savings[1:]])
    assert "by-name" in core_figure(PlatoonGame([10, 20, 30])).get_supxlabel()
