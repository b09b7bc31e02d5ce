"""What a comparison's report says, on results whose truth is known and on cases that once misled."""

import re

import numpy as np
import pandas as pd
import pytest

from platoonhub.scenarios import load_scenario
from platoonhub.sim.experiments import Comparison, compare
from platoonhub.sim.experiments.comparison import tabulate
from platoonhub.sim.experiments.design.planning import plan
from platoonhub.sim.experiments.statistics.best import replications_to_settle
from platoonhub.sim.hub import register_policy
from platoonhub.sim.report import figures
from platoonhub.sim.report.comparison.answer import folded_answer
from platoonhub.sim.report.comparison.assumptions import every_assumption
from platoonhub.sim.report.comparison.certainty import guesses_section, ranking_section
from platoonhub.sim.report.comparison.figures import tradeoff
from platoonhub.sim.report.comparison.view import View
from platoonhub.sim.report.words import eur
from support.comparisons import DAY, NOISE, RULES, TRAFFIC, invented, recommended, text_of, told
from support.running import log_of, simulate

ONE = {"negotiation.rule": ["even"]}
BOTH = {"release.policy": ["timetable", "quorum", "look-ahead"], "negotiation.rule": ["keep-own", "nucleolus"]}


def test_it_opens_on_a_trip_a_year_and_the_trips_that_pay_for_the_equipment():
    scenario = load_scenario("day", {"report.equipment_eur_a_year": 1010, "report.days_a_year": 200})
    metrics = {"net_per_truck_eur": [TRAFFIC], "net_per_day_eur": [50 * TRAFFIC], "trucks": [50]}
    text = told(invented({"negotiation.rule": ["even"]}, {}, scenario, **metrics))
    assert "€25.00 per trip €13.00 to €37.00 in only 4 simulations, roughly" in text
    assert "€250,000 per year, for all equipped trucks €130,000 to €370,000, over 200 days of about 50 trips\n" in text
    assert "41 trips a year to pay for equipment at €1,010 a year" in text


def test_a_year_that_does_not_multiply_out_from_the_mean_trip_says_from_what_it_does():
    trucks, nets = np.array([2, 2, 2, 94]), np.array([-0.5, -0.5, -0.5, 0.9])
    text = told(invented(ONE, trucks=[trucks], net_per_truck_eur=[nets], net_per_day_eur=[trucks * nets]))
    assert ("−€0.15 per trip" in text, "€5,100 per year" in text) == (True, True)
    assert "250 days of about 25 trips; that is €0.82 a trip, as busy simulations weigh more" in text


def test_the_worked_platoon_has_the_usual_size():
    pair, eight = (text_of(folded_answer(View(invented(ONE, mean_platoon_size=[size])))) for size in (2.2, 7.9))
    assert ("Last, diesel" in pair, "Middle" in pair) == (True, False)
    assert "Middle, 6 diesel trucks together | €126.00 |" in eight


def test_a_comparison_of_rules_opens_on_the_ranking_and_the_defections_and_folds_the_year():
    figures = {"net_per_truck_eur": [1, 2, 3], "broken_share": [0.5, 0.25, 0], "defections": [40, 20, 0]}
    result = invented(RULES, net_per_day_eur=[10, 20, 30], **figures)
    text = told(result)
    assert text.startswith(
        "“nucleolus” ranks first by “Net per trip”.\n"
        "Trucks defected from some groups under “even” and “shapley”, and from none under “nucleolus”.\n"
    )
    assert "shapley | 2 | €2.00 | 25% | 20.0 |" in text
    assert not re.search("per year|Choose", text)
    assert "€7,500 per year" in text_of(folded_answer(View(result)))
    swept = told(invented(RULES | {"fleet.electric_share": [0, 0.5]}, broken_share=[0, 0.5, 0, 0.25, 0, 0]))
    assert ("electric share 50% | 50% | 25% | 0%" in swept, "year" in swept) == (True, False)


def test_a_range_has_no_digits_that_are_lost_beside_its_other_end():
    nets = np.array([0.002] * 5 + [8] * 5)
    text = told(invented(ONE, {"replications": 10}, net_per_truck_eur=[nets], net_per_day_eur=[99 * nets]))
    assert ("€0.00 to €8.00 in 8 of 10 simulations" in text, "€0 to €198,000" in text) == (True, True)


def test_default_amounts_under_another_currency_are_pointed_out_until_they_are_given():
    given = {"report.currency": "SEK", "fleet.fpt_saving": 0.8, "fleet.et_saving": 0.5}
    assert "Give the cost of waiting in SEK." in told(invented(RULES, {}, load_scenario("day", given)))
    for settings in (given | {"fleet.waiting_cost": 300}, {}):
        assert "not converted" not in told(invented(RULES, {}, load_scenario("day", settings)))


def test_a_short_period_is_said_to_count_as_a_day_and_batches_have_no_year():
    short = compare(load_scenario("day", {"hours": 2}), {"negotiation.rule": ["even"]}, replications=2, workers=1)
    assert "counting a period of under 24 hours as a whole day" in told(short)
    batches = compare(load_scenario("paper"), RULES, workers=1)
    assert (batches.verdict["net_per_year_eur"], "a year" in told(batches)) == (None, False)


def test_it_says_how_many_days_a_file_counts_as_and_when_a_year_has_more(tmp_path):
    def of_week(trucks_by_date, **settings):
        minutes = [1440 * date + 400 + 9 * k for date, trucks in enumerate(trucks_by_date) for k in range(trucks)]
        return told(invented(RULES, {}, load_scenario("day", log_of(tmp_path, minutes) | settings)))

    working = of_week([60, 60, 60, 60, 20, 6], **{"arrivals.resample": True, "arrivals.resample_days": 1})
    assert "The file counts as 5 days. The trucks of 1 thin date are included, and add no day." in working
    assert ("under 24 hours" in working, "too few" in working) == (False, False)
    assert re.search("a year of 250 days is too few.*report.days_a_year=365", of_week([60] * 7))
    assert "too few" not in of_week([60] * 7, **{"report.days_a_year": 300})


def test_it_says_what_timing_gains_what_it_needs_and_what_to_do_without():
    nets = np.array([4, 4, 5, 5, 9, 9])
    text = told(invented(BOTH, net_per_truck_eur=nets, net_per_day_eur=10 * nets, worse_off_share=[0.2, 0.03] * 3))
    assert re.search(r"look-ahead .* €9.00 .*\nquorum .* €5.00 .*\ntimetable .* €4.00", text)
    assert "needs announced arrivals. Without them, choose “quorum”, at €5.00." in text
    assert "needs announced" not in told(invented(BOTH | {"release.notice_min": [0]}, net_per_truck_eur=nets))


def test_without_notice_another_rule_may_be_the_best():
    text = told(invented(BOTH, net_per_truck_eur=[4, 1, 5, 2, 6, 9]))
    assert "Without them, choose “quorum, keep-own”, at €5.00" in text


def test_a_fallback_that_loses_is_said_to():
    text = told(invented(BOTH, net_per_truck_eur=[-1, -1, -2, -2, 3, 3]))
    assert "Without them, no choice that was tried pays." in text


def test_the_worked_platoon_has_the_known_shares_of_an_electric_and_two_diesels():
    by_place = load_scenario("day", {"places.leader": 0.4, "places.tail": 0.85})
    result = invented({"negotiation.rule": ["nucleolus"]}, {}, by_place, mean_wait_min=[5], mean_platoon_size=[2.8])
    text = text_of(folded_answer(View(result)))
    assert "Leader, electric | €5.76 | receives €7.35 | €4.00 | €9.11" in text
    assert "Middle, diesel | €21.00 | pays €5.25 | €0.00 | €15.75" in text
    assert "Last, diesel | €17.85 | pays €2.10 | €2.00 | €13.75" in text


def test_it_says_how_far_each_guess_moves_the_value_and_which_to_check_first():
    def nets(design):
        km, cost, _ = (np.array(guess.values) for guess in design.guesses.values())
        return [km / 10 - cost / 10]

    ranges = {"route.distance_km": (100, 300), "fleet.waiting_cost": (10, 60), "fleet.loyal_share": (0, 1)}
    result = invented({"negotiation.rule": ["even"]}, {"uncertain": ranges, "replications": 32}, net_per_truck_eur=nets)
    km, cost = result.runs["route.distance_km"].mean(), result.runs["fleet.waiting_cost"].mean()
    seen = result.runs["net_per_truck_eur"]  # An end is kept within what some run gave.
    ends = " to ".join(map(eur, np.clip([10 - cost / 10, 30 - cost / 10], seen.min(), seen.max())))
    assert f"Check the distance together first: depending on that guess, a trip nets an estimated {ends}." in told(
        result
    )
    row = "Cost of waiting | €10 to €60 an hour | --set fleet.waiting_cost=35"
    assert row in told(result)
    assert f"{row} | {eur(km / 10 - 1)} to {eur(km / 10 - 6)}" in text_of([every_assumption(View(result))])
    assert result.sensitivity["value_influence"].tolist() == pytest.approx([16 / 17, 1 / 17, 0], abs=0.005)
    assert result.sensitivity["influence"].isna().all()


def test_one_destination_is_an_assumption_unless_the_traffic_has_its_own():
    assert "taken to go the same way" in told(invented(ONE))
    assert "same way" not in told(invented(ONE, {}, load_scenario("network", {"hours": 1})))


@pytest.mark.parametrize(
    ("nets", "opening"),
    [
        ([-1, -2], "Platooning does not pay here. Under the recommended choice a trip nets −€1.00"),
        ([0, -2], "Platooning does not pay here."),
        ([0.5 + NOISE, -9], "Platooning may not pay here"),
        ([-0.5 + NOISE, -9], "Platooning may not pay here"),
        (
            [np.array([0.4, 1.4, 7, 12]), -9],
            "On average, a trip gains €5.20, after waiting and before equipment costs. The typical simulation "
            "gives €4.20. It gains in every simulation, but 4 are too few",
        ),
        (
            [np.array([0, -0.1, 0.3, 0.6]), -9],
            "Platooning may not pay here: it gains nothing in 50% of the simulations. Over all of them, a trip nets",
        ),
        ([0.04, -2], "Platooning hardly pays here"),
        ([0.5, -2], "On average, a trip gains €0.50"),
    ],
)
def test_whether_platooning_pays_comes_first(nets, opening):
    assert told(invented({"release.every_min": [10, 20]}, net_per_truck_eur=nets)).startswith(opening)


def test_platooning_is_not_blamed_where_another_metric_picks_a_choice_that_loses():
    vary = {"release.every_min": [5, 10, 15]}
    result = invented(vary, {"rank_by": "mean_wait_min"}, mean_wait_min=[7, 3, 5], net_per_truck_eur=[5, -1, 5])
    assert told(result).startswith("The recommendation does not pay here.")


def test_a_circumstance_in_which_it_does_not_pay_is_named_first():
    vary = {"release.every_min": [10, 20], "arrivals.per_hour": [1, 30]}
    text = told(invented(vary, net_per_truck_eur=[-1, 9, -2, 8]))
    assert text.startswith(
        "Platooning does not pay with “1 truck an hour”. After the cost of waiting, a trip nets from"
    )
    assert "No platoon formed in any run" in told(invented(RULES, platoons=[0] * 3))


def test_circumstances_alone_are_not_ranked():
    result = invented({"fleet.waiting_cost": [10, 70]}, net_per_truck_eur=[TRAFFIC, TRAFFIC - 7])
    assert "cost of waiting €70 an hour | €18.00 | €6.00 to €30.00" in told(result)
    assert not re.search("behind|best|Choose", told(result))
    assert (result.ranking["place"].tolist(), result.verdict["choice"]) == ([1, 1], None)


def test_it_counts_the_simulations_in_which_the_recommendation_holds():
    nets = [TRAFFIC, TRAFFIC + np.array([-9, -9, 0.05, 0.75]), TRAFFIC - 20]
    result = invented(RULES, {"uncertain": {"fleet.waiting_cost": "1:9"}, "margin": 0.1}, net_per_truck_eur=nets)
    folded = text_of(guesses_section(View(result)))
    assert "in 75% of the simulations (3 of 4). It loses at most €0.75, to “shapley”." in folded
    assert "takes 6 replications" in told(result)


def test_each_choice_has_its_own_gap_and_a_short_run_a_warning():
    vary = {"release.policy": "timetable,quorum,adaptive"}
    short = load_scenario("day", {"hours": 2, "arrivals.per_hour": 12, "negotiation.rule": "closest-core"})
    result = compare(short, vary, replications=20, workers=1)
    folded = text_of(ranking_section(View(result)))
    for row in result.ranking.itertuples():
        assert row.behind_ci_low <= row.behind <= row.behind_ci_high
        assert f"{row[1]} | {row.place} | {eur(row.mean)} | {eur(row.behind)} | {eur(row.behind_ci_low)} to" in folded
    assert "their end may decide" in told(result)
    assert "their end" not in told(compare(DAY, vary, replications=2, workers=1))
    assert "their end" not in told(compare(short, RULES, replications=3, workers=1))


def test_where_nothing_is_drawn_a_cell_runs_once_without_an_interval():
    result = compare(load_scenario("gate-log"), {"release.every_min": [15, 18]}, replications=3, workers=1)
    assert len(result.runs) == 2
    assert result.comparison.filter(like="ci_").isna().all(axis=None)
    assert result.ranking.filter(like="ci_").isna().all(axis=None)
    assert re.search("(?s)For exactly these arrivals, choose.*On this log only.*arrivals.resample=true\n", told(result))
    assert "simulations" not in told(result)


def test_one_random_run_gives_no_advice():
    once = compare(DAY, RULES, replications=1, workers=1)
    assert (recommended(once), once.verdict["choice"]) == ([], None)
    assert ("may be chance" in told(once), "Choose" in told(once)) == (True, False)


def test_one_replication_of_a_users_code_is_not_taken_for_certain():
    register_policy("dice")(lambda pool: pool.now_min + 9 * np.random.random())
    once = compare(load_scenario("gate-log"), {"release.policy": "dice,quorum"}, replications=1, workers=1)
    assert ("may be chance" in told(once), "Nothing is left to chance" in told(once)) == (True, False)


def test_unread_columns_stand_beside_the_advice_and_any_other_doubt_withholds_it(tmp_path):
    design = plan(load_scenario("day", log_of(tmp_path, range(99), colour=["red", "blue", "grey"] * 33)), RULES, 2)
    summaries = pd.DataFrame([simulate(scenario="paper").summary] * 6)
    beside = tabulate(design, summaries)
    assert (recommended(beside), "colour" in beside._repr_html_()) == (["even"], True)
    design.reading.doubt("other-vehicles", "Some rows may be <b>cars.")
    doubted = tabulate(design, summaries)
    assert (recommended(doubted), doubted.verdict["choice"], "€" in told(doubted)) == ([], None, False)
    assert told(doubted).startswith("The traffic file may have been misread")
    assert "may be &lt;b&gt;cars" in doubted._repr_html_()


def test_a_key_or_a_guess_that_changes_nothing_is_pointed_out():
    assert "The quorum changed nothing" in told(invented({"release.quorum": [3, 5]}))
    for key, idle in (("fleet.electric_share", True), ("fleet.waiting_cost", False)):
        result = compare(load_scenario("gate-log"), RULES, uncertain={key: (0, 1)}, replications=2, workers=1)
        assert ("The guesses changed nothing" in told(result)) == idle


def test_a_recommendation_names_a_key_that_only_a_later_circumstance_uses():
    vary = {"charging.share": [0, 0.5], "charging.chargers": [1, 9], "negotiation.rule": ["even", "shapley"]}
    assert "Choose “chargers 9, shapley”" in told(invented(vary, net_per_truck_eur=[1, 2, 1, 2, 1, 2, 3, 4]))


def test_undefined_runs_are_counted_also_in_the_replications_that_settle_a_call():
    halves = [[3, 5, np.nan, np.nan], [1, 4.5, np.nan, np.nan], np.nan]
    text = told(invented(RULES, {"rank_by": "net_per_et_eur"}, net_per_et_eur=halves))
    assert re.search("undefined in 8 of the 12 runs.* leaves out “nucleolus”", text)
    assert f"--replications {2 * replications_to_settle(np.array([2, 0.5]), 1, 0)}." in text


def test_the_scatter_tells_every_cell_of_two_keys_apart():
    result = invented(RULES | {"release.every_min": [5, 10]}, broken_share=np.arange(6) / 10)
    (axes,) = tradeoff(View(result)).axes
    points = [container.lines[0] for container in axes.containers]
    assert len({(point.get_color(), point.get_marker()) for point in points}) == 6
    legend = [text.get_text() for text in axes.get_legend().texts]
    assert legend == [*RULES["negotiation.rule"], "every 5 min", "every 10 min"]


def test_the_rankings_chart_has_the_few_best_with_equals_in_one_row():
    (section,) = ranking_section(View(invented({"release.every_min": "1:30:1"}, net_per_truck_eur=np.arange(30) // 2)))
    labels = [label.get_text() for label in section.figure.axes[0].get_yticklabels()]
    assert (len(labels), labels[0], len(section.table.rows)) == (8, "every 29 min (and 1 alike)", 30)


def test_a_notebook_shows_the_answer_and_of_bare_tables_the_first():
    whole = invented(RULES, net_per_truck_eur=[1, 3, 2])
    assert re.search("(?s)“shapley” ranks first.*<table>.*€3.00", whole._repr_html_())
    tables = Comparison(whole.runs, whole.comparison)
    assert (repr(tables), "<table" in tables._repr_html_()) == ("<Comparison of 12 runs>", True)
    with pytest.raises(TypeError, match="only its tables"):
        figures(tables)
