import pytest

from platoonhub.sim.web.views import panels, telling
from support.running import log_of

EVEN = {"negotiation.rule": "even"}
OFFER = "As one platoon, 2 ETs and 3 FPTs would save €77.40 in all, which the rule even shares out."
OBJECTION = "1 ET and 3 FPTs object to €61.92, since leaving without the other truck would bring €63.00."


def told(session):
    session.step()
    return [move.sentence for move in telling.Teller(session.story, session.settings.negotiation).tell_moves()]


def test_the_papers_group_breaks_up_in_four_sentences(session_of):
    assert told(session_of(EVEN, "paper")) == [
        OFFER,
        OBJECTION,
        "1 ET and 3 FPTs walk out, and ET 2 drives alone.",
        "1 ET was offered €15.48 but adds only €14.40 to the platoon, so the other 4 left without it to gain €1.08: "
        "the break-up wasted €14.40.",
    ]


def test_a_concession_and_a_refusal_name_the_truck_and_the_amount(session_of):
    bargaining = EVEN | {"negotiation.rounds": 5}
    conceding = told(session_of(bargaining, "paper"))
    assert conceding[2] == "ET 2 concedes €1.08 to FPT 3, FPT 4 and FPT 5, so the objectors stay."
    assert conceding[-1].startswith("2 counter-offers of €2.16 in all kept those who objected: 2 ETs and 3 FPTs left")
    refusing = told(session_of(bargaining | {"fleet.stubborn_share": 1}, "paper"))
    assert refusing[:3] == [OFFER, OBJECTION, "ET 2 refuses to give up the €1.08 that would keep the objectors."]


def test_carriers_are_named_where_they_are_the_players(session_of, tmp_path):
    log = log_of(tmp_path, [1] * 6, type=["ET"] * 2 + ["FPT"] * 4, carrier="abcdee")
    sentences = told(session_of(EVEN | log | {"negotiation.players": "carriers", "negotiation.rounds": 1}))
    assert sentences[1].startswith("4 carriers object to ")
    assert sentences[2].startswith("Carrier b concedes €1.08 to carrier c, carrier d and carrier e")
    assert sentences[-2].endswith(" walk out, and carrier a drives alone.")


def test_the_trucks_of_one_carrier_have_nothing_to_negotiate(session_of, tmp_path):
    log = log_of(tmp_path, [1, 2], type=["FPT"] * 2, carrier="aa")
    assert told(session_of(log | {"negotiation.players": "carriers"})) == [
        "As one platoon, 2 FPTs would save €21.00 in all, which is all their carrier's.",
        "All are of carrier a, so there was nothing to negotiate: 2 FPTs left together and saved €21.00 in all.",
    ]


@pytest.mark.parametrize("players", ["trucks", "carriers"])
def test_the_moves_lead_from_the_first_offer_to_what_each_truck_got(session_of, players):
    settings = {"negotiation.rounds": 2, "fleet.stubborn_share": 0.2, "fleet.saving_spread": 0.6, "hours": 12}
    session = session_of(EVEN | settings | {"negotiation.players": players})
    session.play(1e9)
    assert any(len(story.defections) > 1 for story in session.watch.stories.values())
    for story in session.watch.stories.values():
        *moves, _ = telling.Teller(story, session.settings.negotiation).tell_moves()
        assert len(moves) + 1 == story.move_count
        assert moves[-1].offers == pytest.approx([member.payoff_eur for member in story.members])
        assert sum(member.transfer_eur for member in story.members) == pytest.approx(0, abs=1e-9)


def test_stepping_goes_round_the_moves_of_one_negotiation_while_the_run_goes_on(session_of):
    session = session_of(EVEN | {"arrivals.rounds": 3}, "paper")
    sentences = told(session)
    for sentence in sentences * 2:
        session.shift_move(1)
        session.play(20)
        assert (session.number, sentence in panels.negotiation_panel(session)) == (1, True)
