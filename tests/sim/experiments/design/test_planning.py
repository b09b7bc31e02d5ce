import numpy as np
import pytest

from platoonhub.scenarios import ScenarioError, load_scenario
from platoonhub.sim.experiments import compare
from platoonhub.sim.experiments.design.planning import plan
from platoonhub.sim.game import rule_names
from support.running import simulate

SHORT = load_scenario("day", {"hours": 3})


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


def test_a_hub_chooses_its_rounds_players_and_notice_but_not_the_errors_in_it():
    chosen = {"negotiation.rounds": [1], "negotiation.players": ["trucks"], "release.notice_min": [5], "model": ["hub"]}
    assert plan(SHORT, chosen | {"release.notice_error_min": [1], "negotiation.tries": [1]}).choice_keys == list(chosen)


@pytest.mark.parametrize(
    ("metric", "message"),
    [
        ("trucks", "neither more nor less"),
        ("net_per_truk_eur", "Did you mean"),
        ("tempted_share", "compare.rank_by.*side_deals.enabled"),
        ("subsidy_eur", "compare.rank_by.*side_deals.pooled"),
    ],
)
def test_a_metric_that_cannot_rank_is_refused_before_any_run(metric, message):
    with pytest.raises(ScenarioError, match=message):
        plan(SHORT, rank_by=metric)
