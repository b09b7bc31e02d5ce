import re

from platoonhub.sim.hub import register_metric
from platoonhub.sim.web.views import panels
from platoonhub.sim.web.views.network_map import Map
from support.networks import network_settings
from support.running import log_of

EVEN = {"negotiation.rule": "even"}


def test_the_hindsight_optimum_is_promised_and_then_shown(session_of):
    session = session_of({"hours": 2, "hindsight.enabled": True})
    assert "when the run has ended" in panels.totals_panel(session)
    session.play(1000)
    session.work_out_results()
    assert "Under shapley: A planner who knew every arrival" in panels.totals_panel(session)
    assert "has ended" not in panels.totals_panel(session_of({"hours": 0, "hindsight.enabled": True}))


def test_names_stay_text(session_of, tmp_path):
    trips = "arrival_min,truck,carrier,origin,destination\n" + '1,<u>,"<b"">",<s>,<q>\n2,<u>,x,<s>,<q>\n' * 3
    session = session_of(
        network_settings(tmp_path, trips, "from,to,km\n<s>,<q>,100\n") | {"negotiation.players": "carriers"}
    )
    session.open_hub("<s>")
    session.step()
    drawn = Map(session.arrivals.network, session.watch.legs_from)
    page = panels.hub_panel(session) + panels.negotiation_panel(session)
    page += "".join(panels.map_panels(drawn).values()) + panels.movement_panel(session, drawn)
    assert not re.search('<[usq]>|<b"', page)
    assert all(name in page for name in ("&lt;u&gt;", "&lt;s&gt;", "&lt;q&gt;", "&lt;b&#34;&gt;"))


def test_an_own_metric_is_shown_for_both_rules_at_the_end(session_of):
    register_metric("best_paid")(lambda results: results.trucks["payoff_eur"].max())
    session = session_of({"negotiation.rule": "keep-own"}, "paper")
    assert re.search("best_paid.*when the run has ended", panels.totals_panel(session))
    session.step()
    session.work_out_results()
    assert "<td>best_paid</td><td>21</td><td>16.8</td>" in panels.totals_panel(session)


def cells(html, name):
    return [cell.strip() for cell in re.findall(rf'data-test="{name}">(.*?)</td>', html, re.S)]


def test_a_platoon_shows_who_saves_what_in_which_place(session_of, tmp_path):
    log = log_of(tmp_path, [0.5, 0.5, 14], type=["FPT", "ET", "FPT"])
    settings = {"places.leader": 0.4, "places.tail": 0.85, "negotiation.rule": "keep-own"}
    session = session_of(log | settings)
    assert "saves nothing" not in panels.negotiation_panel(session) + panels.hub_panel(session)
    session.step()
    table = panels.negotiation_panel(session)
    assert cells(table, "place") == ["leads", "middle", "last"]
    assert cells(table, "saved") == [f"€{0.4 * 14.4:.2f}", "€21.00", f"€{0.85 * 21:.2f}"]
    assert (cells(table, "transfer"), cells(table, "left")[0]) == (["–"] * 3, "▼ −€0.04")  # Waiting cost €5.80.
    assert "ET, leading" in panels.platoon_panel(1, 2, 14.4, 21, session.settings)
    assert "save €44.61" in panels.platoon_panel(1, 2, 14.4, 21, session.settings)


def test_no_euro_sign_is_left_in_another_currency(visit):
    settings = {"report.currency": "SEK", "hours": 1, "side_deals.enabled": True, "hindsight.enabled": True}
    draft, session, _ = visit(EVEN | settings)
    session.hurry(60)
    session.work_out_results()
    shown = [panels.negotiation_panel, panels.totals_panel, panels.charts_panel, panels.outcome_panel]
    texts = [panel(session) for panel in shown] + [panels.platoon_panel(2, 3, 14.4, 21, session.settings)]
    texts.append(" ".join(draft.label_of(control.key) for control in draft.controls))
    assert [("€" in text or "euro" in text, "SEK" in text) for text in texts] == [(False, True)] * 6
