"""However odd a comparison is, its sentences read as a writer's, and every form has the verdict's figures."""

import re

import numpy as np
import pytest

from platoonhub.scenarios import load_scenario
from platoonhub.sim.experiments import advise, compare
from platoonhub.sim.report import write_results
from platoonhub.sim.report.comparison.details import details
from platoonhub.sim.report.comparison.report import Report
from platoonhub.sim.report.comparison.view import View
from platoonhub.sim.report.words import eur
from support.comparisons import NOISE, RULES, TRAFFIC, invented, told, unfolded_text
from support.running import log_of
from support.wording import clumsy

ONE = {"negotiation.rule": ["even"]}
POLICIES = {"release.policy": ["timetable", "look-ahead"]}
SWEEP = {"release.every_min": [10, 20], "arrivals.per_hour": [1, 30]}
GUESSED = {"uncertain": {"route.distance_km": (50, 400), "fleet.loyal_share": (0, 1)}, "replications": 16}
EQUIPPED = load_scenario("day", {"report.equipment_eur_a_year": 1, "report.days_a_year": 1})


def along_the_distance(slope):
    return lambda design: [1 + slope * design.points[:, 0]]


CASES = {
    "one cell": lambda: invented(ONE),
    "one run": lambda: invented(ONE, {"replications": 1}),
    "ties": lambda: invented(RULES),
    "a tie with a timetable": lambda: invented(POLICIES, worse_off_share=[0.5, 0]),
    "one trip a day": lambda: invented(ONE, {}, EQUIPPED, trucks=[1], net_per_day_eur=[TRAFFIC]),
    "hardly a trip": lambda: invented(ONE, trucks=[0.01], net_per_day_eur=[TRAFFIC]),
    "a range within a cent": lambda: invented(ONE, net_per_truck_eur=[5 + NOISE / 1e4], net_per_day_eur=[9]),
    "one point behind": lambda: invented(RULES, {"rank_by": "broken_share"}, broken_share=[0.1, 0.11, 0.11]),
    "losses": lambda: invented(SWEEP, {}, EQUIPPED, net_per_truck_eur=[-1, -1, -2, -2]),
    "a circumstance without trucks": lambda: invented(SWEEP, net_per_truck_eur=[np.nan, 3, np.nan, 2]),
    "no trucks": lambda: invented(RULES, GUESSED, net_per_truck_eur=[np.nan] * 3),
    "no trucks, by a total": lambda: invented(RULES, {"rank_by": "net_eur"}, EQUIPPED, net_per_truck_eur=[np.nan] * 3),
    "idle guesses": lambda: invented(ONE, GUESSED),
    "one guess that matters": lambda: invented(ONE, GUESSED, net_per_truck_eur=along_the_distance(5)),
    "a guess that moves no cent": lambda: invented(ONE, GUESSED, net_per_truck_eur=along_the_distance(1e-4)),
    "kronor": lambda: invented(RULES, {}, load_scenario("day", {"report.currency": "SEK"})),
    "a network": lambda: compare(load_scenario("network", {"hours": 0.1}), ONE, replications=2, workers=1),
}


@pytest.mark.parametrize("case", CASES)
def test_no_sentence_is_clumsy(case):
    result = CASES[case]()
    folded = [line for section in details(View(result)) for line in (*section.paragraphs, *section.notes)]
    assert clumsy("\n".join([told(result), *folded])) == []


@pytest.mark.parametrize("carrier", ["A", ""])
def test_advice_on_one_truck_is_not_clumsy(tmp_path, carrier):
    log = log_of(tmp_path, [5, 500], carrier=[carrier, ""]) | {"fleet.equipped_share": 1, "release.policy": "adaptive"}
    assert clumsy(told(advise(overrides=log, replications=2, workers=1))) == []


@pytest.mark.parametrize(
    ("case", "sentence"),
    [
        ("one trip a day", "over 1 day of about 1 trip; "),
        ("no trucks, by a total", "No truck arrived in any run"),
        ("idle guesses", "No guess had an effect that 16 simulations could tell from chance."),
        ("one guess that matters", "The chart leaves out one guess without a clear effect."),
    ],
)
def test_an_odd_case_has_a_sentence_of_its_own(case, sentence):
    assert sentence in told(CASES[case]())


def test_the_terminal_the_notebook_and_the_report_show_the_verdicts_figures(tmp_path):
    vary = {"release.every_min": [5, 10, 15]}
    result = invented(vary, net_per_truck_eur=[TRAFFIC, TRAFFIC + 3, TRAFFIC], net_per_day_eur=[1, 4, 1])
    write_results(result, tmp_path / "o")
    forms = [" ".join(Report(result).as_lines(24)), result._repr_html_(), unfolded_text(tmp_path / "o/report.html")]
    figures = [eur(result.verdict[name]) for name in ("net_per_truck_eur", "low_eur", "high_eur")]
    assert (figures, result.verdict["net_per_year_eur"]) == (["€28.00", "€16.00", "€40.00"], 1000)
    assert all(re.search("(?s)" + ".*".join([*figures, "€1,000"]), form) for form in forms)
