"""The triangle's shapes, against the game's definition over every subgroup."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.path import Path

from platoonhub.sim.game import PlatoonGame, rule_names
from platoonhub.sim.report.core.triangle import LINE_HEIGHT, Triangle
from support import brute_force

PLACES = [(0, 1), (0.4, 0.85), (0, 0.5), (0.6, 0.6), (0, 0), (1, 1)]
SAVINGS = [[14.4, 21, 21], [5, 5, 5], [30, 10, 20], [1, 100, 1], *np.random.default_rng(0).uniform(1, 40, (4, 3))]


def triangle_of(game):
    return Triangle(game.value(), game.core_bounds()[1])


def holds(outline, point):
    return len(outline) > 2 and Path([(z.real, z.imag) for z in outline]).contains_point((point.real, point.imag))


@pytest.mark.parametrize("places", PLACES)
def test_a_split_lies_in_the_core_or_in_the_region_of_each_pair_that_would_leave(places):
    rng = np.random.default_rng(1)
    for savings in SAVINGS:
        triangle, placed = triangle_of(PlatoonGame(savings, *places)), brute_force.Placed(savings, *places)
        for payoffs in rng.dirichlet([1, 1, 1], 60) * brute_force.value(placed):
            point = triangle.locate(payoffs)
            leaving = [
                group for group in brute_force.proper_subsets(3) if brute_force.excess(placed, payoffs, group) > 0
            ]
            overpaid = [truck for truck in (2, 1, 0) if holds(triangle.outline_overpaid(truck), point)]
            assert [tuple(sorted({0, 1, 2} - {truck})) for truck in overpaid] == leaving
            assert holds(triangle.outline_core(), point) == (not leaving)
            assert triangle.split_at(point) == pytest.approx(payoffs)


@pytest.mark.parametrize("places", PLACES)
def test_the_cores_corners_reach_as_far_as_a_linear_program(places):
    for savings in SAVINGS[2:5]:
        triangle = triangle_of(PlatoonGame(savings, *places))
        corners = np.array([triangle.split_at(corner) for corner in triangle.outline_core()])
        ranges = [brute_force.core_range(brute_force.Placed(savings, *places), truck) for truck in range(3)]
        assert np.transpose([corners.min(axis=0), corners.max(axis=0)]) == pytest.approx(np.array(ranges), abs=1e-7)


def test_a_corner_gives_all_to_its_truck_and_so_does_a_point_beyond_it():
    triangle = Triangle(50, [20, 20, 30])
    assert [triangle.locate(payoffs) for payoffs in 50 * np.eye(3)] == pytest.approx(triangle.corners)
    assert [abs(a - b) for a, b in combinations(triangle.corners, 2)] == pytest.approx([triangle.side] * 3)
    assert triangle.split_at(triangle.corners[0] - 40j) == pytest.approx([50, 0, 0])
    assert triangle.split_at(complex(triangle.side / 2, triangle.height + 40)) == pytest.approx([0, 25, 25])


@pytest.mark.parametrize("savings", SAVINGS)
def test_each_rule_is_named_once_at_its_own_point_and_no_names_overlap(savings):
    game = PlatoonGame(savings)
    triangle, splits = triangle_of(game), {rule: game.allocate(rule) for rule in rule_names()}
    marks = triangle.mark(splits)
    named = [(name, mark.at) for mark in marks for name in mark.names]
    assert sorted(name.text for name, _ in named) == sorted(splits)
    assert all(triangle.split_at(at) == pytest.approx(splits[name.text], abs=1e-6) for name, at in named)
    assert all(abs(a.at - b.at) > 1e-6 for a, b in combinations(marks, 2))
    assert all(abs(a.at - b.at) > LINE_HEIGHT - 1e-6 for (a, _), (b, _) in combinations(named, 2))
