import numpy as np
import pytest
from scipy import stats

from platoonhub.scenarios import load_scenario
from platoonhub.sim.experiments import compare
from platoonhub.sim.experiments.statistics.intervals import share_interval, t_interval
from support.running import simulate

SHORT = load_scenario("day", {"hours": 3})


@pytest.fixture(scope="module")
def result():
    return compare(
        SHORT, {"negotiation.rule": ["even", "nucleolus"], "release.every_min": [10, 20]}, replications=6, workers=1
    )


def test_intervals_are_scipys_and_pair_with_the_first_value_of_the_first_key(result):
    def values(rule, every):
        return result.runs.query("`negotiation.rule` == @rule and `release.every_min` == @every")["net_eur"]

    rows = result.comparison.query("metric == 'net_eur'").set_index(["negotiation.rule", "release.every_min"])
    for every in (10, 20):
        row, own, baseline = rows.loc["nucleolus", every], values("nucleolus", every), values("even", every)
        assert row[["mean", "ci_low", "ci_high"]].tolist() == pytest.approx(
            [own.mean(), *stats.ttest_1samp(own, 0).confidence_interval()]
        )
        assert row[["diff_ci_low", "diff_ci_high"]].tolist() == pytest.approx(
            stats.ttest_rel(own, baseline).confidence_interval()
        )
        assert rows.loc["even", every]["diff"] == 0


def test_a_replication_has_the_same_trucks_in_every_cell_and_can_be_run_alone(result):
    by_replication = result.runs.groupby("replication")[["seed", "trucks", "n_et"]].nunique()
    assert (by_replication == 1).all(axis=None)
    assert result.runs["seed"].nunique() == 6
    last = result.runs.iloc[-1]
    alone = simulate({"hours": 3} | {key: last[key] for key in ("seed", "negotiation.rule", "release.every_min")})
    assert alone.summary["net_eur"] == last["net_eur"]


@pytest.mark.slow
def test_intervals_cover_a_known_mean_about_95_times_in_100():
    runs = compare(load_scenario("day", {"hours": 1}), {"release.every_min": [15]}, replications=1500, workers=1).runs
    for metric, truth in (("trucks", 30), ("mean_wait_min", 7.5)):
        intervals = list(map(t_interval, runs[metric].to_numpy(float).reshape(300, 5)))
        covered = sum(interval.low <= truth <= interval.high for interval in intervals)
        assert stats.binomtest(covered, 300, 0.95).pvalue > 0.005


def test_one_replication_has_no_interval_and_an_undefined_metric_no_mean():
    table = compare(SHORT, {"fleet.electric_share": [0, 0.5]}, replications=1, workers=1).comparison
    assert table[["ci_low", "diff_ci_low"]].isna().all(axis=None)
    assert table.query("metric == 'net_per_et_eur'")["n"].tolist() == [0, 1]


@pytest.mark.parametrize("cases_expected", [0.3, 1.2, 3, 6])
def test_a_share_that_few_replications_see_is_covered_as_often_as_any_other(cases_expected):
    """Twenty runs of about 30 groups. A t interval alone misses 30% of the time where 1.2 cases are expected."""
    rng, truth = np.random.default_rng(1), cases_expected / 600
    groups = rng.poisson(30, (400, 20)).astype(float)
    shares = rng.binomial(groups.astype(int), truth) / groups
    rare, common = (list(map(share_interval, seen, groups)) for seen in (shares, 1 - shares))
    assert np.mean([found.low <= truth <= found.high for found in rare]) >= 0.95
    assert np.mean([found.low <= 1 - truth <= found.high for found in common]) >= 0.95
    assert np.median([found.high for found in rare]) < truth + 0.015


def test_rare_break_ups_of_the_hub_itself_are_covered():
    rare = load_scenario("day", {"hours": 1, "fleet.electric_share": 0.03})
    result = compare(rare, {"negotiation.rule": ["even"]}, replications=500, workers=1)
    shares, chances = (result.runs[name].to_numpy(float).reshape(50, 10) for name in ("broken_share", "negotiations"))
    truth = shares.mean()
    assert np.mean([found.low <= truth <= found.high for found in map(t_interval, shares)]) < 0.8
    assert np.mean([found.low <= truth <= found.high for found in map(share_interval, shares, chances)]) >= 0.95


def test_a_share_that_no_run_saw_gets_the_exact_binomial_bound(result):
    row = result.comparison.query("metric == 'broken_share'").iloc[-1]
    negotiations = int(result.runs["negotiations"].tail(6).sum())
    assert row[["mean", "ci_low", "ci_high"]].tolist() == pytest.approx(
        [0, *stats.binomtest(0, negotiations).proportion_ci()]
    )


def test_under_guesses_only_the_replications_count_as_chances():
    guess = {"fleet.waiting_cost": "1:9"}
    table = compare(SHORT, {"negotiation.rule": ["nucleolus"]}, uncertain=guess, replications=4, workers=1).comparison
    assert table.query("metric == 'broken_share'")["ci_high"].item() == pytest.approx(1 - 0.025 ** (1 / 4))
