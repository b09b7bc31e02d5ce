"""What advice is asked on. tests/sim/web/test_browser.py runs it, cancels it and closes its tab."""

import threading

import pytest

from platoonhub.scenarios import load_scenario
from platoonhub.scenarios.settings.loading import settings_as_used
from platoonhub.sim.web.state.advising import Failure, Question, ask, question_of
from support.browser import give

CHOICE = {"negotiation.rule": "even-net", "release.policy": "look-ahead"}


@pytest.mark.parametrize("name", ["day", "road", "choose", "network"])
def test_a_bundled_scenarios_examples_fix_no_guess(visit, name):
    assert question_of(visit(name=name)[0]).kept == {}


def test_what_was_typed_or_given_is_kept_but_for_what_advice_chooses(visit):
    draft, _, _ = visit({"fleet.waiting_cost": 50, "hindsight.enabled": True})
    draft.type_values({"route.distance_km": "300", "negotiation.rule": "even", "release.every_min": "5"})
    assert question_of(draft).kept == {"fleet.waiting_cost": 50, "route.distance_km": 300}


def test_prices_are_kept_whole_in_place_of_savings(visit):
    draft, _, _ = visit({"fleet.fpt_saving": 0.1})
    draft.type_values({"energy": "true"})
    assert {key.partition(".")[0] for key in question_of(draft).kept} == {"energy"}


@pytest.mark.parametrize(
    ("name", "files"), [("day", None), ("network", None), ("paper", {"gate.csv": "arrival_min\n1\n2\n"})]
)
def test_the_watched_choice_is_the_advised_scenario_and_fixes_no_guess(visit, name, files):
    draft, _, _ = visit(name=name)
    if files:
        give(draft, files)
    draft.type_values({"places.leader": "0.2", "negotiation.rule": "even"})
    question = question_of(draft)
    guessed = {"fleet.equipped_share": 0.6, "side_deals.enabled": name != "network"}
    recommended = load_scenario("road", question.overrides | CHOICE | guessed)
    draft.follow_advice(recommended)
    assert settings_as_used(draft.scenario) == settings_as_used(recommended)
    assert (draft.can_run, question_of(draft)) == (True, question)
    draft.set_advised({})
    assert (draft.scenario.negotiation.rule, draft.scenario.fleet.equipped_share) == ("even", 1)


def test_a_typed_value_is_kept_though_it_is_the_example_or_the_middle_of_a_guess(visit):
    draft, _, _ = visit()
    draft.follow_advice(load_scenario("road", {"fleet.waiting_cost": 40}))
    draft.type_values({"route.distance_km": "300", "fleet.waiting_cost": "40"})
    kept = {"route.distance_km": 300, "fleet.waiting_cost": 40}
    assert question_of(draft).kept == question_of(visit(query=draft.query)[0]).kept == kept
    draft.forget_typed("route.distance_km")
    assert question_of(draft).kept == {"fleet.waiting_cost": 40}


def test_a_value_that_was_typed_under_the_recommended_policy_is_kept(visit):
    draft, _, _ = visit()
    draft.follow_advice(load_scenario("road"))
    draft.type_values({"release.notice_error_min": "2"})
    assert question_of(draft).kept == {"release.notice_error_min": 2}


def test_a_refusal_comes_back_in_its_own_words():
    (news,) = ask(Question("day", {}, {"route.distance_km": -1}), None, threading.Event())
    assert isinstance(news, Failure)
    assert "route.distance_km should be greater than 0" in news.reason
