"""Which choice is recommended, on results whose truth is known."""

import numpy as np
import pytest

from platoonhub.scenarios import load_scenario
from platoonhub.sim.experiments import compare
from platoonhub.sim.experiments.design.planning import plan
from platoonhub.sim.hub import register_metric
from support.comparisons import NOISE, RULES, TRAFFIC, invented, recommended, told


@pytest.mark.parametrize(
    ("for_the_trucks", "rule", "reason"),
    [
        (
            {"side_deal_per_truck_eur": [2, 1, 0], "worse_off_share": [0, 0.2, 0]},
            "shapley",
            "the smallest side deals",
        ),
        ({"worse_off_share": [0.13, 0.01, 0]}, "shapley", "the fewest trucks left worse off"),
        ({"worse_off_share": [0, 0.005, 0], "shapley_deviation": [0.2, 0.1, 0]}, "shapley", "paying nearest"),
        ({"net_per_et_eur": [1, 5, 9], "net_per_fpt_eur": [9] * 3}, "shapley", "the most equal results"),
        ({}, "even", "the best mean"),
    ],
)
def test_among_the_best_it_chooses_for_the_trucks_and_never_one_that_is_behind(for_the_trucks, rule, reason):
    result = invented(RULES, net_per_truck_eur=[TRAFFIC, TRAFFIC - 0.1 + NOISE, TRAFFIC - 1], **for_the_trucks)
    assert recommended(result) == [rule]
    assert f"2 choices may be the best or near it. “{rule}” was picked for {reason}" in told(result)
    assert "Between “even” and “shapley” the call is close" in told(result)


def test_a_choice_that_loses_money_never_wins_a_tie_with_one_that_makes_some():
    result = invented(RULES, net_per_truck_eur=[1, -1 + 9 * NOISE, -9], worse_off_share=[0.2, 0, 0])
    assert (result.ranking["among_best"].sum(), recommended(result)) == (2, ["even"])


def test_a_tie_break_never_gives_up_much_of_the_best_mean():
    result = invented(RULES, net_per_truck_eur=[9.95, 3.46 + 9 * NOISE, -9], worse_off_share=[0.2, 0, 0])
    assert (result.ranking["among_best"].sum(), recommended(result)) == (2, ["even"])


def test_a_margin_lets_a_fairer_choice_win_and_settles_the_call():
    metrics = {"net_per_truck_eur": [TRAFFIC, TRAFFIC - 5, TRAFFIC - 1], "worse_off_share": [0.2, 0, 0]}
    assert recommended(invented(RULES, **metrics)) == ["even"]
    lenient = invented(RULES, {"margin": 1.5}, **metrics)
    assert recommended(lenient) == ["nucleolus"]
    assert ("€1.00 behind the best mean" in told(lenient), "call is" in told(lenient)) == (True, False)


def test_a_metric_of_which_less_is_better_ranks_upwards():
    result = invented(RULES, {"rank_by": "mean_wait_min"}, mean_wait_min=[7, 3, 5])
    assert result.ranking[["mean", "place", "behind"]].to_numpy().tolist() == [[3, 1, 0], [5, 2, 2], [7, 3, 4]]
    assert "ranks first by “Mean wait”, where less is better" in told(result)
    assert plan(load_scenario("choose"), rank_by="mean_wait_min").margin == 0


def test_side_deals_can_rank():
    measured = load_scenario("day", {"hours": 4, "route.max_platoon": 3, "side_deals.enabled": True})
    rules = {"negotiation.rule": ["keep-own", "even-net"]}
    result = compare(measured, rules, rank_by="side_deal_per_truck_eur", replications=4, workers=1)
    means = result.runs.groupby("negotiation.rule")["side_deal_per_truck_eur"].mean()
    assert recommended(result) == [means.idxmin()] == ["even-net"]


def test_a_users_metric_is_not_taken_for_the_side_deals_or_the_day_that_it_is_named_after():
    for name in ("side_deal_per_truck_eur", "net_per_day_eur"):
        register_metric(name)(lambda results: 0)
    result = invented(RULES, side_deal_per_truck_eur=[2, 1, 3], net_per_day_eur=[1] * 3)
    assert (recommended(result), result.verdict["net_per_year_eur"]) == (["even"], None)


def test_choices_are_ranked_within_each_circumstance():
    vary = {"negotiation.rule": ["even", "shapley"], "arrivals.per_hour": [5, 50]}
    split = invented(vary, net_per_truck_eur=[2, 8, 1, 9])
    assert split.ranking[["arrivals.per_hour", "place"]].to_numpy().tolist() == [[5, 1], [5, 2], [50, 1], [50, 2]]
    assert (recommended(split), "depends on the traffic" in told(split)) == (["even", "shapley"], True)
    assert "50 trucks an hour | shapley | €9.00" in told(split)
    assert recommended(invented(vary, net_per_truck_eur=[1, 8, 1, 9])) == ["shapley", "shapley"]


def test_a_choice_that_is_not_first_says_what_it_costs_and_is_the_close_call():
    nets = [TRAFFIC, TRAFFIC - 0.1 + NOISE, TRAFFIC - 0.5 - NOISE]
    text = told(invented(RULES, net_per_truck_eur=nets, worse_off_share=[0.2, 0.2, 0]))
    assert ("“nucleolus” was picked" in text, "€0.50 behind the best mean" in text) == (True, True)
    assert "Between “even” and “nucleolus” the call is close" in text


def test_a_choice_is_not_rewarded_for_being_noisily_unfair():
    unfair = [0.3 + 0.25 * NOISE, 0.1, 0]
    assert recommended(invented(RULES, net_per_truck_eur=[TRAFFIC] * 3, shapley_deviation=unfair)) == ["nucleolus"]
    ahead = invented(RULES, net_per_truck_eur=[TRAFFIC + 0.1 + NOISE, TRAFFIC, TRAFFIC], shapley_deviation=unfair)
    assert (recommended(ahead), "picked for the best mean." in told(ahead)) == (["even"], True)


@pytest.mark.parametrize(
    "drawn", [{"fleet.loyal_share": 0.01}, {"negotiation.search": "random"}, {"carriers.enabled": True}]
)
def test_whatever_is_drawn_on_a_log_gets_its_replications(drawn):
    result = compare(load_scenario("gate-log", drawn), {"release.every_min": [15]}, replications=3, workers=1)
    assert len(result.runs) == 3


def test_shifting_one_day_gives_an_interval_only_where_the_hour_matters():
    shifted = load_scenario("gate-log", {"arrivals.resample": True})
    table = compare(shifted, {"release.policy": "timetable,quorum"}, replications=3, workers=1).comparison
    assert table.query("metric == 'net_eur'")["ci_low"].notna().tolist() == [True, False]


def test_the_verdict_has_the_mean_and_the_percentiles_of_the_chosen_runs():
    scenario = load_scenario("day", {"report.days_a_year": 300})
    nets = [np.arange(11.0), np.arange(11.0) + 5, 0]
    result = invented(RULES, {"replications": 11}, scenario, net_per_truck_eur=nets, net_per_day_eur=[1, 2, 3])
    assumed = result.verdict.pop("assumed")
    assert result.verdict == {
        "choice": {"negotiation.rule": "shapley"},
        "net_per_truck_eur": 10,
        "low_eur": 6,
        "high_eur": 14,
        "median_eur": 10,
        "no_gain_share": 0,
        "net_per_year_eur": 600,
    }
    assert (assumed["route.distance_km"], assumed["report.days_a_year"]) == (300, 300)
    assert {"negotiation.rule", "release.notice_error_min"}.isdisjoint(assumed)


def test_over_circumstances_the_verdict_has_a_choice_only_if_one_serves_in_all():
    vary = {"negotiation.rule": ["even", "shapley"], "arrivals.per_hour": [5, 50]}
    one, split = (invented(vary, net_per_truck_eur=[first, 8, 1, 9]).verdict for first in (0, 2))
    assert (one["choice"], one["net_per_truck_eur"]) == ({"negotiation.rule": "shapley"}, 5)
    assert (split["choice"], split["net_per_truck_eur"]) == (None, None)
    assert [(*each["choice"].values(), each["net_per_truck_eur"]) for each in split["circumstances"]] == [
        ("even", 5, 2),
        ("shapley", 50, 9),
    ]
