"""The ranking's promises, by simulation with known truth."""

import numpy as np
import pytest
from scipy import stats

from platoonhub.sim.experiments.statistics.best import replications_to_settle, standings


def trials(rng, count, means, n, spread=1.0):
    """Traffic that all cells share dwarfs the rest, neighbours are correlated, and each has its own noise."""
    noise = rng.normal(size=(count, len(means) + 1, n))
    own = (noise[:, 1:] + noise[:, :-1]) * np.reshape(spread, (-1, 1)) / 2**0.5
    return np.reshape(means, (-1, 1)) + 50 * rng.normal(size=(count, 1, n)) + own


@pytest.mark.parametrize(("cells", "count"), [(2, 600), (10, 300), (50, 60)])
def test_a_truly_best_cell_is_left_out_at_most_one_time_in_20(cells, count):
    scores = trials(np.random.default_rng(cells), count, np.zeros(cells), 8, np.linspace(0.3, 3, cells))
    left_out = [not standing.among_best for trial in scores for standing in standings(trial)]
    assert 0 < np.mean(left_out) < 0.04


def test_a_worse_cell_is_found_as_often_as_theory_says():
    found = sum(not standings(trial)[1].among_best for trial in trials(np.random.default_rng(1), 2000, [0, -0.6], 20))
    power = stats.nct(19, 0.6 * 20**0.5).sf(stats.t(19).ppf(0.975))
    assert stats.binomtest(found, 2000, power).pvalue > 0.01


def test_intervals_cover_the_distance_behind_the_truly_best():
    means = np.array([0, -0.1, -0.5, -1, -3])
    found = [standings(trial) for trial in trials(np.random.default_rng(2), 300, means, 10)]
    low, high = np.array([[standing[3:5] for standing in trial] for trial in found]).transpose(2, 0, 1)
    assert ((low <= -means) & (-means <= high)).mean(axis=0).min() >= 0.95
    assert (low[:, -1] > 0).mean() > 0.95


def test_two_cells_get_the_paired_t_interval_and_copies_do_not_widen_it():
    best, worse = trials(np.random.default_rng(3), 1, [0, -3], 6)[0]
    found = standings(np.array([worse, best, best * (1 + 1e-14), worse]))
    assert [(standing.place, standing.twin) for standing in found] == [(3, 0), (1, 1), (1, 1), (3, 0)]
    assert found[0][3:5] == pytest.approx(stats.ttest_rel(best, worse).confidence_interval())


def test_places_follow_the_means_and_the_margin_admits_what_is_near():
    traffic = np.array([0, 100, 200, 300.0])
    scores = np.array([traffic, traffic - 1, traffic + np.array([5, -5, 5, -13]), traffic - 3])
    assert [standing[:2] for standing in standings(scores)] == [(1, True), (2, False), (3, True), (4, False)]
    assert [standing.among_best for standing in standings(scores, margin=1)] == [True, True, True, False]


def test_one_replication_rules_nothing_out_unless_nothing_is_drawn():
    scores = np.array([[2.0], [1.0]])
    assert [standing.among_best for standing in standings(scores)] == [True, True]
    assert [standing.among_best for standing in standings(scores, drawn=False)] == [True, False]


def test_cells_without_pairs_are_not_told_apart():
    found = standings(np.array([[9, 9, np.nan, np.nan], [np.nan, np.nan, 1, 1]]))
    assert (found[1].among_best, found[1].behind, np.isnan(found[1].high)) == (True, 8, True)


def test_the_replications_asked_for_settle_a_call_four_times_in_five():
    rng = np.random.default_rng(4)
    needed = replications_to_settle(0.3 + stats.zscore(rng.normal(size=10), ddof=1), rivals=1, margin=0)
    settled = sum(not standings(trial)[1].among_best for trial in trials(rng, 400, [0, -0.3], needed))
    assert stats.binomtest(settled, 400, 0.8).pvalue > 0.01
    even = stats.zscore(rng.normal(size=10), ddof=1)
    assert (replications_to_settle(even, 1, margin=0), replications_to_settle(even, 1, margin=0.3)) == (None, needed)
