"""The verdict, on results whose truth is known and on cases that once misled."""

import re

import numpy as np
import pandas as pd
import pytest

from platoonhub.scenarios import ScenarioError, load_scenario
from platoonhub.sim.experiments import Comparison, compare
from platoonhub.sim.experiments.comparison import tabulate
from platoonhub.sim.experiments.design.planning import plan
from platoonhub.sim.experiments.statistics.best import replications_to_settle
from platoonhub.sim.hub import register_policy
from platoonhub.sim.report.comparison.answer import answer
from platoonhub.sim.report.comparison.figures import tradeoff
from platoonhub.sim.report.comparison.view import View
from platoonhub.sim.report.words import eur
from support.running import log_of, simulate

DAY = load_scenario("day", {"negotiation.rule": "closest-core"})
RULES = {"negotiation.rule": ["even", "shapley", "nucleolus"]}
TRAFFIC = np.array([10, 20, 30, 40.0])
NOISE = np.array([1, -1, 1, -1.0])


def invented(vary, options=None, **metrics):
    """A comparison of four replications, with a row or one value for each cell in each of the metrics given."""
    design = plan(DAY, vary, 4, **options or {})
    summaries = pd.DataFrame([simulate(scenario="paper").summary | {"groups": 100}] * 4 * len(design.cells))
    for name, rows in metrics.items():
        summaries[name] = np.ravel([np.broadcast_to(row, 4) for row in rows])
    return tabulate(design, summaries)


def told(result):
    return "\n".join(answer(View(result)))


def recommended(result):
    return result.ranking.query("recommended")["negotiation.rule"].tolist()


@pytest.mark.parametrize(
    ("for_the_trucks", "rule", "reason"),
    [
        ({"worse_off_share": [0.13, 0.01, 0]}, "shapley", "of these it leaves the fewest trucks worse off"),
        ({"worse_off_share": [0, 0.005, 0], "shapley_deviation": [0.2, 0.1, 0]}, "shapley", "of these it pays nearest"),
        (
            {"net_per_et_eur": [1, 5, 9], "net_per_fpt_eur": [9] * 3},
            "shapley",
            "of these it gives ETs and FPTs the most equal",
        ),
        ({}, "even", "do not clearly differ for the trucks, it has the best mean"),
    ],
)
def test_among_the_best_it_chooses_for_the_trucks_and_never_one_that_is_behind(for_the_trucks, rule, reason):
    result = invented(RULES, net_per_truck_eur=[TRAFFIC, TRAFFIC - 0.1 + NOISE, TRAFFIC - 1], **for_the_trucks)
    assert recommended(result) == [rule]
    assert re.search(f"Choose {rule}: .* 2 choices may be the best, .*{reason}", told(result))
    assert re.search(r"Between even and shapley the call is close.* about [\d,]+ more replications", told(result))


def test_a_margin_lets_a_fairer_choice_win_and_settles_the_call():
    metrics = {"net_per_truck_eur": [TRAFFIC, TRAFFIC - 5, TRAFFIC - 1], "worse_off_share": [0.2, 0, 0]}
    assert recommended(invented(RULES, **metrics)) == ["even"]
    lenient = invented(RULES, {"margin": 1.5}, **metrics)
    assert recommended(lenient) == ["nucleolus"]
    assert ("within €1.50 of the best" in told(lenient), "call is" in told(lenient)) == (True, False)


def test_a_metric_of_which_less_is_better_ranks_upwards():
    ranking = invented(RULES, {"rank_by": "mean_wait_min"}, mean_wait_min=[7, 3, 5]).ranking
    assert ranking[["mean", "place", "behind"]].to_numpy().tolist() == [[3, 1, 0], [5, 2, 2], [7, 3, 4]]
    assert plan(load_scenario("choose"), rank_by="mean_wait_min").margin == 0
    for metric, message in (("trucks", "neither more nor less"), ("net_per_truk_eur", "Did you mean")):
        with pytest.raises(ScenarioError, match=message):
            plan(DAY, rank_by=metric)


def test_choices_are_ranked_within_each_circumstance():
    vary = {"negotiation.rule": ["even", "shapley"], "arrivals.per_hour": [5, 50]}
    split = invented(vary, net_per_truck_eur=[2, 8, 1, 9])
    assert split.ranking[["arrivals.per_hour", "place"]].to_numpy().tolist() == [[5, 1], [5, 2], [50, 1], [50, 2]]
    assert (recommended(split), "depends on arrivals.per_hour" in told(split)) == (["even", "shapley"], True)
    assert recommended(invented(vary, net_per_truck_eur=[1, 8, 1, 9])) == ["shapley", "shapley"]


def test_a_hub_chooses_its_rounds_players_and_notice_but_not_the_errors_in_it():
    chosen = {"negotiation.rounds": [1], "negotiation.players": ["trucks"], "release.notice_min": [5], "model": ["hub"]}
    assert plan(DAY, chosen | {"release.notice_error_min": [1], "negotiation.tries": [1]}).choice_keys == list(chosen)


def test_circumstances_alone_are_not_ranked():
    result = invented({"fleet.waiting_cost": [10, 70]}, net_per_truck_eur=[TRAFFIC, TRAFFIC - 7])
    assert "waiting_cost = 70: €18.00 [−€2.54 to €38.54], a change of −€7.00" in told(result)
    assert not re.search("behind|best|Choose", told(result))
    assert result.ranking["place"].tolist() == [1, 1]
    assert "With waiting_cost = 10: €25.00" in told(invented({"fleet.waiting_cost": [10]}, net_per_truck_eur=[TRAFFIC]))


def test_it_counts_the_guesses_in_which_the_recommendation_holds():
    nets = [TRAFFIC, TRAFFIC + np.array([-9, -9, 0.05, 0.75]), TRAFFIC - 20]
    result = invented(RULES, {"uncertain": {"fleet.waiting_cost": "1:9"}, "margin": 0.1}, net_per_truck_eur=nets)
    assert "in 75% of the guesses (3 of 4). In the others it loses at most €0.75, to shapley." in told(result)
    assert "takes 6 replications" in told(result)


def test_each_choice_has_its_own_gap_and_a_short_run_a_warning():
    vary = {"release.policy": "timetable,quorum,adaptive"}
    short = load_scenario("day", {"hours": 2, "arrivals.per_hour": 12, "negotiation.rule": "closest-core"})
    result = compare(short, vary, replications=40, workers=1)
    for row in result.ranking[1:].itertuples():
        assert row.behind_ci_low <= row.behind <= row.behind_ci_high
        assert f"{row[1]}, at {eur(row.mean)}, {eur(row.behind)} behind [{eur(row.behind_ci_low)} to" in told(result)
    assert "their end may decide" in told(result)
    assert "their end" not in told(compare(DAY, vary, replications=3, workers=1))
    assert "their end" not in told(compare(short, RULES, replications=3, workers=1))


def test_where_nothing_is_drawn_a_cell_runs_once_without_an_interval():
    result = compare(load_scenario("gate-log"), {"release.every_min": [15, 18]}, replications=3, workers=1)
    assert len(result.runs) == 2
    assert result.comparison.filter(like="ci_").isna().all(axis=None)
    assert result.ranking.filter(like="ci_").isna().all(axis=None)
    assert re.match("On this log only.*arrivals.resample=true\n", told(result))


@pytest.mark.parametrize(
    "drawn", [{"fleet.loyal_share": 0.01}, {"negotiation.search": "random"}, {"carriers.enabled": True}]
)
def test_whatever_is_drawn_on_a_log_gets_its_replications(drawn):
    assert (
        len(compare(load_scenario("gate-log", drawn), {"release.every_min": [15]}, replications=3, workers=1).runs) == 3
    )


def test_shifting_one_day_gives_an_interval_only_where_the_hour_matters():
    shifted = load_scenario("gate-log", {"arrivals.resample": True})
    table = compare(shifted, {"release.policy": "timetable,quorum"}, replications=3, workers=1).comparison
    assert table.query("metric == 'net_eur'")["ci_low"].notna().tolist() == [True, False]


def test_one_random_run_or_a_doubted_file_gives_no_advice(tmp_path):
    once = compare(DAY, RULES, replications=1, workers=1)
    assert (recommended(once), "may be chance" in told(once), "hoose" in told(once)) == ([], True, False)
    design = plan(load_scenario("day", log_of(tmp_path, range(99))), RULES, 2)
    design.reading.doubt("Some rows may be cars.")
    doubted = tabulate(design, pd.DataFrame([simulate(scenario="paper").summary] * 6))
    assert (recommended(doubted), "hoose" in told(doubted)) == ([], False)
    assert told(doubted).startswith("The traffic file may have been misread")
    assert "may be cars" in doubted._repr_html_()


def test_a_key_that_changes_nothing_is_pointed_out():
    assert "release.quorum changed nothing" in told(invented({"release.quorum": [3, 5]}))


def test_the_scatter_tells_every_cell_of_two_keys_apart():
    result = invented(RULES | {"release.every_min": [5, 10]}, broken_share=np.arange(6) / 10)
    (axes,) = tradeoff(View(result)).axes
    points = [container.lines[0] for container in axes.containers]
    assert len({(point.get_color(), point.get_marker()) for point in points}) == 6
    assert [text.get_text() for text in axes.get_legend().texts] == [
        *RULES["negotiation.rule"],
        "every_min = 5",
        "every_min = 10",
    ]


def test_a_comparison_can_be_built_from_its_first_two_tables_but_not_drawn():
    whole = invented(RULES)
    tables = Comparison(whole.runs, whole.comparison)
    assert (repr(tables), tables._repr_html_()) == ("<Comparison of 12 runs>", None)
    with pytest.raises(TypeError, match="only its tables"):
        View(tables)


def test_a_choice_that_is_not_first_says_what_it_costs_and_is_the_close_call():
    nets = [TRAFFIC, TRAFFIC - 0.1 + NOISE, TRAFFIC - 0.5 - NOISE]
    text = told(invented(RULES, net_per_truck_eur=nets, worse_off_share=[0.2, 0.2, 0]))
    assert re.search("Choose nucleolus: .* Its mean is €0.50 behind the best.", text)
    assert "Between even and nucleolus the call is close" in text


def test_a_choice_is_not_rewarded_for_being_noisily_unfair():
    unfair = [0.3 + 0.25 * NOISE, 0.1, 0]
    tied = invented(RULES, net_per_truck_eur=[TRAFFIC] * 3, shapley_deviation=unfair)
    assert recommended(tied) == ["nucleolus"]
    ahead = invented(RULES, net_per_truck_eur=[TRAFFIC + 0.1 + NOISE, TRAFFIC, TRAFFIC], shapley_deviation=unfair)
    assert re.search("Choose even: .* of those that may pay nearest to the Shapley value, it has the best", told(ahead))


def test_a_recommendation_names_a_key_that_only_a_later_circumstance_uses():
    vary = {"charging.share": [0, 0.5], "charging.chargers": [1, 9], "negotiation.rule": ["even", "shapley"]}
    assert "Choose chargers = 9 / shapley:" in told(invented(vary, net_per_truck_eur=[1, 2, 1, 2, 1, 2, 3, 4]))


def test_a_hub_without_announcements_gets_a_whole_recommendation_too():
    vary = {"release.policy": ["quorum", "look-ahead"], "negotiation.rule": ["keep-own", "nucleolus"]}
    text = told(invented(vary, net_per_truck_eur=[5, 5, 9, 9], worse_off_share=[0.2, 0.03, 0.2, 0]))
    assert "Where they do not, choose quorum / nucleolus, at €5.00: 3% are worse off" in text
    assert "needs trucks" not in told(invented(vary | {"release.notice_min": [0]}, net_per_truck_eur=[5, 5, 9, 9]))


def test_a_best_choice_that_loses_money_is_said_to():
    vary = {"release.every_min": [10, 20], "arrivals.per_hour": [1, 30]}
    text = told(invented(vary, net_per_truck_eur=[-1, 9, -2, 8]))
    assert text.startswith("Check: with per_hour = 1, the recommended choice nets less than 0")
    assert "less than 0" not in told(invented(vary, net_per_truck_eur=[0, 9, -2, 8]))
    assert "no platoon formed in any run" in told(invented(RULES, platoons=[0] * 3))


def test_undefined_runs_are_counted_also_in_the_replications_that_settle_a_call():
    halves = [[3, 5, np.nan, np.nan], [1, 4.5, np.nan, np.nan], np.nan]
    text = told(invented(RULES, {"rank_by": "net_per_et_eur"}, net_per_et_eur=halves))
    assert re.search("undefined in 8 of the 12 runs.* leaves out nucleolus", text)
    assert f"--replications {2 * replications_to_settle(np.array([2, 0.5]), 1, 0)}." in text


def test_a_guess_has_no_influence_without_two_choices_and_one_that_does_nothing_is_pointed_out():
    guess = {"fleet.waiting_cost": "1:9"}
    alone = compare(load_scenario("paper"), {"arrivals.et": [1, 2]}, uncertain=guess, replications=8, workers=1)
    assert alone.sensitivity["influence"].isna().tolist() == [True, True]
    assert "no gap for a guess" in told(alone)
    for key, idle in (("fleet.electric_share", True), ("fleet.waiting_cost", False)):
        result = compare(load_scenario("gate-log"), RULES, uncertain={key: (0, 1)}, replications=2, workers=1)
        assert ("the guesses changed nothing" in told(result)) == idle


def test_one_replication_of_a_users_code_is_not_taken_for_certain():
    register_policy("dice")(lambda pool: pool.now_min + 9 * np.random.random())
    once = compare(load_scenario("gate-log"), {"release.policy": "dice,quorum"}, replications=1, workers=1)
    assert ("may be chance" in told(once), "Nothing is left to chance" in told(once)) == (True, False)
