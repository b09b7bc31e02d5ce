import numpy as np
import pytest
from scipy import stats

from platoonhub.scenarios import ScenarioError, load_scenario
from platoonhub.sim.experiments import compare
from platoonhub.sim.experiments.design.planning import plan
from platoonhub.sim.experiments.statistics.intervals import t_interval
from platoonhub.sim.game import rule_names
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


@pytest.mark.parametrize(
    ("key", "text", "values"),
    [
        ("fleet.electric_share", "0:0.3:0.1", [0, 0.1, 0.2, 0.3]),
        ("release.quorum", "9:2:-3", [9, 6, 3]),
        ("release.policy", "quorum, deadline", ["quorum", "deadline"]),
        ("carriers.enabled", "false,true", [False, True]),
        ("arrivals.where.Class", "[8,9],[10]", [[8, 9], [10]]),
        ("release.quorum", np.arange(2, 4), [2, 3]),
    ],
)
def test_lists_and_ranges(key, text, values):
    assert plan(SHORT, {key: text}).grid == {key: values}


def test_the_grid_comes_from_the_caller_then_the_file_then_the_rules(tmp_path):
    (tmp_path / "s.toml").write_text('[compare]\nreplications = 3\nvary.release.quorum = "2:4:1"')
    in_file = load_scenario(tmp_path / "s.toml")
    assert (plan(in_file).grid, len(plan(in_file).seeds)) == ({"release.quorum": [2, 3, 4]}, 3)
    assert plan(in_file, {"hours": [1]}).grid == {"hours": [1]}
    assert plan(SHORT).grid == {"negotiation.rule": rule_names()}


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"fleet.electric_share": "0.5,1.5"}, "with fleet.electric_share = 1.5"),
        ({"negotiation.rule": "even,odd"}, "no rule 'odd'"),
        ({"release.quorom": "2,3"}, "Did you mean 'release.quorum'"),
        ({"arrivals.per_hour": "1,1e9"}, "past the limit"),
        ({"hours": "0:1e15:1"}, "limit of 10,000 cells"),
        ({"hours": "1:200:1", "release.quorum": "1:200:1"}, "limit of 10,000 cells"),
        ({"hours": "1:5:0"}, "never lead"),
        ({"hours": "1,1.0"}, "twice"),
        ({"hours": ""}, "needs values"),
        ({"seed": "1,2"}, "--replications"),
    ],
)
def test_a_bad_grid_is_refused_before_any_run(vary, message):
    with pytest.raises(ScenarioError, match=message):
        plan(SHORT, vary)


def test_cells_that_share_their_runs_have_the_results_of_their_own_settings():
    vary = {"release.policy": "timetable,quorum", "release.quorum": "2,5", "release.every_min": "5,20"}
    runs = compare(SHORT, vary, replications=1, workers=1).runs
    assert runs["net_eur"].nunique() == 4
    for run in runs.to_dict("records"):
        assert simulate({key: run[key] for key in (*vary, "seed")} | {"hours": 3}).summary["net_eur"] == run["net_eur"]
