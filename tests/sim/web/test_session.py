"""The page's logic, without a browser."""

import socket
from importlib import metadata

import pytest

from platoonhub.scenarios import load_scenario
from platoonhub.scenarios.traffic.prepare import prepare_arrivals
from platoonhub.sim.game import register_rule
from platoonhub.sim.web import panels, road, server, telling
from platoonhub.sim.web.draft import Draft
from platoonhub.sim.web.session import Session
from support.running import log_of, simulate

EVEN = {"negotiation.rule": "even"}


def session_of(overrides, name="day"):
    scenario = load_scenario(name, overrides)
    return Session(scenario, prepare_arrivals(scenario))


def test_one_sentence_tells_why_the_papers_group_broke_up():
    session = session_of(EVEN, "paper")
    session.step()
    assert telling.sentence(session.story) == (
        "1 ET was offered €15.48 but adds only €14.40 to the platoon, so the other 4 left without it to gain €1.08: "
        "the break-up wasted €14.40."
    )


def test_both_columns_of_totals_are_those_of_a_plain_run():
    settings = EVEN | {"charging.share": 0.3, "carriers.enabled": True, "hours": 8, "hindsight.enabled": True}
    session = session_of(settings)
    session.jump_to_defection()
    assert session.story.walkouts
    session.compare_with("keep-own")
    assert session.second.now_min == session.hub.now_min
    while session.hub.running:
        session.play(7)
    assert "A planner who knew every arrival" in panels.totals_panel(session)
    for hub, rule in ((session.hub, "even"), (session.second, "keep-own")):
        results = simulate(settings | {"negotiation.rule": rule})
        ets = results.trucks.query("type == 'ET' and negotiation.notna()")
        sums = hub.sums["ET"]
        assert hub.totals.realised_eur == pytest.approx(results.summary["realised_eur"])
        assert hub.litres_saved == pytest.approx(results.summary["litres_saved"])
        assert [sums[name] / sums["negotiated"] for name in ("payoff_eur", "shapley_eur")] == pytest.approx(
            ets[["payoff_eur", "shapley_eur"]].mean().tolist()
        )


def test_play_skips_the_hours_before_the_first_truck(tmp_path):
    session = session_of(log_of(tmp_path, [700, 701]))
    session.play(1)
    assert session.hub.now_min == 700


def test_a_crowded_hub_stays_within_the_drawing():
    crowd = {
        "arrivals.per_hour": 900,
        "route.max_platoon": 300,
        "hours": 2,
        "fleet.saving_spread": 0.8,
        "charging.share": 0.2,
    }
    session = session_of(EVEN | crowd)
    for _ in range(20):
        session.play(4)
        glyphs = [shape for shape in road.scene(session.hub) if isinstance(shape, road.Glyph)]
        assert glyphs
        assert all(0 < glyph.x < road.ROAD_END - 20 and 0 < glyph.y < 154 for glyph in glyphs)


def test_names_stay_text(tmp_path):
    session = session_of(log_of(tmp_path, [1, 2, 3, 40], truck=["<u>"] * 4, destination=["<s>", "<s>", "x", "x"]))
    session.step()
    page = panels.hub_panel(session.hub) + panels.negotiation_panel(session)
    assert [page.count(tag) for tag in ("<u>", "<s>", "&lt;u&gt;", "&lt;s&gt;")] == [0, 0, 2, 1]


def test_a_failing_rule_stops_the_run_and_not_the_page():
    register_rule("faulty")(lambda savings: 1 / 0)
    session = session_of({"negotiation.rule": "faulty"})
    session.step()
    assert (session.message, session.hub.running) == ("The run stopped: division by zero", False)


def test_a_bad_value_leaves_the_draft_as_it_was():
    day = load_scenario("day")
    draft = Draft("day", day, prepare_arrivals(day))
    for key, text in (
        ("fleet.electric_share", "2"),
        ("seed", "abc"),
        ("route.max_platoon", ""),
        ("arrivals.per_hour", "1e8"),
    ):
        draft.change(key, text)
        assert (key in draft.errors, draft.value(key), draft.differs_from(day)) == (True, text, False)
    draft.change("fleet.electric_share", "0,5")
    assert ("fleet.electric_share" in draft.errors, draft.scenario.fleet.electric_share) == (False, 0.5)


def test_savings_switch_between_euros_and_prices():
    day = load_scenario("day", {"fleet.fpt_saving": 0.1})
    draft = Draft("day", day, prepare_arrivals(day))
    draft.change("energy", True)
    draft.change("energy.diesel_eur_per_litre", "2")
    assert draft.scenario.savings_per_km[1] == pytest.approx(0.08)
    assert "fleet.fpt_saving" not in [control.key for control in draft.controls]
    draft.change("energy", False)
    assert (draft.value("fleet.fpt_saving"), draft.errors) == ("0.07", {})


def test_a_busy_port_is_named(cli, monkeypatch):
    monkeypatch.setattr(server, "configure", lambda start: None)
    with socket.create_server(("127.0.0.1", 0)) as busy:
        ended = cli("serve", "--no-open", "--port", busy.getsockname()[1])
    assert (ended.code, "is in use" in ended.err) == (2, True)


def test_without_the_extra_the_command_says_how_to_get_it(cli, monkeypatch):
    def missing(name):
        raise metadata.PackageNotFoundError(name)

    monkeypatch.setattr(metadata, "version", missing)
    ended = cli("serve", "--no-open")
    assert (ended.code, "pip install '.[viz]'" in ended.err) == (2, True)
