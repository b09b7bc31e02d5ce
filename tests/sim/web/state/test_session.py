"""What the page shows of a run, without a browser."""

import pytest

from platoonhub.scenarios import ScenarioError
from platoonhub.sim.game import register_rule
from platoonhub.sim.hub import HubModel, register_model
from platoonhub.sim.web.views import panels
from support.networks import network_settings
from support.running import log_of

EVEN = {"negotiation.rule": "even"}
TRIPS = "arrival_min,origin,destination\n1,Aarhus,Delft\n2,Aarhus,Celle\n200,Celle,Delft\n"


def test_a_negotiation_has_its_number_in_the_tables_though_a_later_one_departs_first(session_of, tmp_path):
    log = log_of(tmp_path, [1] * 5 + [20] * 2, type=["ET"] * 2 + ["FPT"] * 5)
    session = session_of(EVEN | log | {"negotiation.rounds": 1, "negotiation.round_min": 60})
    session.step()
    with pytest.raises(ScenarioError, match="negotiation 1 are still bargaining"):
        session.seek_negotiation("1")
    session.jump_to_defection()
    trucks = session.watch.results().trucks
    assert (session.numbers, session.number) == ([2, 1], 1)
    for number, names in trucks.groupby("negotiation")["truck"]:
        session.seek_negotiation(str(number))
        assert {member.truck for member in session.story.members} == set(names)


def test_a_hub_that_nobody_will_leave_does_not_use_up_the_run(session_of, tmp_path):
    session = session_of(network_settings(tmp_path, TRIPS))
    session.open_hub("Aarhus")
    session.step()
    for move in (session.step, session.jump_to_defection):
        move()
        assert (session.watch.model.now_min, session.message[:29]) == (15, "No more trucks leave this hub")


def test_with_a_hub_in_view_a_step_goes_to_its_next_departure(session_of, tmp_path):
    session = session_of(network_settings(tmp_path, TRIPS))
    session.open_hub("Bonn")
    session.step()
    assert (session.watch.model.now_min, session.number, session.story.destination) == (90, 2, "Celle")
    session.seek_negotiation("1")
    assert session.hub == "Aarhus"
    session.step()
    assert session.message == "No more trucks leave this hub. Choose another, or all."


@pytest.mark.parametrize(("typed", "told"), [("999", "from 1 to 1"), ("0", "no negotiation 0"), ("abc", "not a")])
def test_a_number_that_no_negotiation_has_is_refused_aloud(session_of, typed, told):
    session = session_of(EVEN, "paper")
    session.step()
    with pytest.raises(ScenarioError, match=told):
        session.seek_negotiation(typed)


def test_a_failing_rule_stops_the_run_and_not_the_page(session_of):
    register_rule("faulty")(lambda savings: 1 / 0)
    session = session_of({"negotiation.rule": "faulty"})
    session.step()
    assert (session.message, session.watch.model.running) == ("The run stopped: division by zero", False)
    assert (session.export_results(), session.message) == (None, "There are no results: division by zero")
    table = panels.platoon_panel(2, 3, 14.4, 21, session.settings)
    assert "<b>faulty</b> cannot be shown here: division by zero" in table
    assert "€13.50" in table


def test_a_failing_second_rule_or_reset_leaves_the_run_as_it_was(visit):
    @register_model("faulty")
    class Faulty(HubModel):
        def __init__(self, scenario):
            raise RuntimeError("no hub today")

    register_rule("faulty")(lambda savings: 1 / 0)
    draft, session, _ = visit()
    session.step()
    session.compare_with("faulty")
    assert session.message == "The rule faulty cannot be the second: division by zero"
    draft.type_values({"model": "faulty"})
    session.restart(draft)
    assert session.message == "The run could not start: no hub today"
    session.step()
    assert session.second.model.now_min == session.watch.model.now_min == 30


def test_a_run_to_the_end_has_both_rules_results_and_a_new_second_rule_replaces_its_own(session_of):
    session = session_of(EVEN, "paper")
    session.work_out_results()
    assert session.finals == []
    session.hurry(60)
    session.work_out_results()
    session.compare_with("keep-own")
    session.work_out_results()
    assert [results.trucks["payoff_eur"].max() for results in session.finals] == pytest.approx([15.75, 21])


@pytest.mark.parametrize("steps", [0, 3])
def test_a_run_goes_on_as_it_would_have_after_looking_for_a_defection_in_vain(session_of, steps):
    settings = {"negotiation.rule": "closest-core", "arrivals.rounds": 5}
    looking, other = session_of(settings, "paper"), session_of(settings, "paper")
    for session in (looking, other) * steps:
        session.step()
    looking.jump_to_defection()
    assert "It stays where it was" in looking.message
    assert panels.totals_panel(looking) == panels.totals_panel(other)
    for session in (looking, other):
        session.step()
    assert (panels.totals_panel(looking), looking.number) == (panels.totals_panel(other), steps + 1)
