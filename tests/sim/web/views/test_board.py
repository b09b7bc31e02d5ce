"""The page under agreements, against the manual's example and against the model's own scales and tables."""

import re
from html import unescape

import pytest

from platoonhub.sim.web.state.agreements import list_agreements
from platoonhub.sim.web.views import board, panels, road
from support.running import log_of

PAIRS = {"route.max_platoon": 2, "release.notice_min": 5, "side_deals.enabled": False}
BUSY = {"hours": 3, "side_deals.enabled": False}
NETWORK = {"release.policy": "agreements", "negotiation.rule": "even", "hours": 3, "arrivals.per_hour": 90}


def words(html):
    return " ".join(unescape(re.sub("<[^>]+>", " ", html)).split())


def rows(watch, hub="O"):
    standing = list_agreements(watch.model, hub)
    return [(board.say_when(watch, its), [party.name for party in its.parties]) for its in standing]


def test_the_manuals_example_is_shown_as_it_happens(session_of, tmp_path):
    log = log_of(tmp_path, [20, 30, 32], truck=["A", "B", "C"], type=["ET", "FPT", "FPT"])
    session = session_of(PAIRS | log | {"release.notice_min": 15}, "agreements")
    session.watch.advance_to(16)
    assert rows(session.watch) == [("00:30", ["A", "B"])]
    session.jump_to_defection()
    assert session.watch.model.now_min == 17
    assert rows(session.watch) == [("00:20", ["A"]), ("00:32", ["B", "C"])]
    card = words(panels.walk_out_panel(session))
    assert "00:17: FPT C proposed to FPT B to leave at 00:32. FPT B walked out on ET A." in card
    assert re.search(r"B €11\.8[01] €12\.3[23] \+€0\.52 accepted, walked out", card)
    assert re.search(r"A €7\.8[01] €0\.00 −€7\.8[01] let down", card)
    shapes = board.draw_board(session.watch, "O", session.walk_out)
    assert [shape.type for shape in shapes if "let-down" in getattr(shape, "style", "")] == ["ET"]
    assert sum(isinstance(shape, road.Frame) for shape in shapes) == 1

    session.jump_to_defection()
    assert (session.watch.model.now_min, session.message[:12]) == (17, "No defection")
    assert "FPT B walked out" in words(panels.walk_out_panel(session))


@pytest.mark.parametrize(
    ("name", "settings", "hub"),
    [
        ("agreements", BUSY, "O"),
        ("agreements", BUSY | {"release.notice_error_min": 8}, "O"),
        ("network", NETWORK, None),
        ("network", NETWORK | {"network.time_spread": 0.1}, "Kassel"),
    ],
)
def test_next_defection_stops_once_at_every_walk_out(session_of, name, settings, hub):
    session, whole = session_of(settings, name), session_of(settings, name)
    for each in (session, whole):
        each.open_hub(hub)
    whole.hurry(60)
    shown = []
    while session.jump_to_defection() or not session.message:
        assert session.walk_out.time_min == session.watch.model.now_min == session.second.model.now_min
        shown.append(session.walk_out)
    assert len(shown) > 3
    assert shown == whole.walk_outs


def test_a_row_leaves_when_it_says_or_by_then_if_a_truck_is_late(session_of):
    session = session_of(BUSY | {"release.notice_error_min": 15, "fleet.max_wait_min": 10}, "agreements")
    watch, kinds = session.watch, set()
    while watch.model.running:
        watch.step_event()
        market, now = watch.model.pools["D"].market, watch.model.now_min
        standing = list_agreements(watch.model, "O")
        assert sorted(party.number for its in standing for party in its.parties) == sorted(
            truck.number for truck in market.members
        )
        for its in standing:
            agreement = next(
                member.agreement for truck, member in market.members.items() if truck.number in its.numbers
            )
            when = board.say_when(watch, its)
            kinds.add(re.sub(r"[\d:]+", "time", when))
            if when[0].isdigit():
                assert when == watch.clock(market.scales.weigh(agreement, now).departure_min)
            elif when != "late":
                assert when == f"by {watch.clock(min(m.time_min for m in agreement if m.is_ready) + 10)}"
    assert kinds == {"time", "by time", "late"}


def test_both_rules_totals_are_those_of_their_tables(session_of):
    session = session_of(BUSY, "agreements")
    session.hurry(60)
    trucks = [run.results().trucks for run in (session.watch, session.second)]
    walk_outs, let_downs = ([table[column].sum() for table in trucks] for column in ("walk_outs", "let_down"))
    assert walk_outs[0] != walk_outs[1]
    told = "agreements {} {} times a truck was let down {} {}".format(*walk_outs, *let_downs)
    assert told in words(panels.totals_panel(session))
    assert f"closest-core so far: {walk_outs[1]} walk-outs, {let_downs[1]} let" in words(panels.hub_panel(session))


def test_a_crowded_board_stays_in_its_yard_and_keeps_the_walk_out_in_view(session_of):
    session = session_of(BUSY | {"arrivals.per_hour": 200, "route.max_platoon": 14, "hours": 0.5}, "agreements")
    for _ in range(20):
        session.play(0.5)
        shapes = board.draw_board(session.watch, "O", session.walk_out)
        glyphs = [shape for shape in shapes if isinstance(shape, road.Glyph)]
        assert glyphs
        assert all(glyph.x + 21 < board.WIDTH and glyph.y + 18 < road.HEIGHT for glyph in glyphs)
    session = session_of(BUSY | {"arrivals.per_hour": 100}, "agreements")
    session.play(10)
    session.jump_to_defection()
    session.pick_walk_out(len(session.walk_outs))
    shapes = board.draw_board(session.watch, "O", session.walk_out)
    assert shapes[0].text.startswith("7 of ")
    assert any(isinstance(shape, road.Frame) for shape in shapes)


def test_a_liars_moves_go_by_declarations_and_its_payoff_by_the_truth(session_of):
    lying = {"lying.share": 0.4, "lying.saving": 0.5, "negotiation.rule": "even", "hours": 6}
    session = session_of(lying)
    session.hurry(60)
    trucks = session.watch.results().trucks
    broken = 0
    for number, story in session.watch.stories.items():
        session.pick_negotiation(number)
        card, group = words(panels.negotiation_panel(session)), trucks[trucks["negotiation"] == number]
        liars = group[group["declared_saving_eur"] != group["saving_eur"]]
        assert ("go by the declarations" in card) == (len(liars) > 0) == bool(story.lies)
        if not story.lies:
            continue
        assert any(f"saving of €{eur / 2:.2f} (truly €{eur:.2f})" in card for eur in liars["saving_eur"])
        *moves, _ = panels.Teller(story, session.settings.negotiation).tell_moves()
        declared = sorted(group["declared_saving_eur"])
        assert f"would save €{sum(declared[1:]):.2f} in all by their declarations" in moves[0].sentence
        as_declared = group["transfer_eur"] + group["saved_eur"] * group["declared_saving_eur"] / group["saving_eur"]
        assert sorted(moves[-1].offers) == pytest.approx(sorted(as_declared))
        broken += bool(story.defections)
    assert broken
