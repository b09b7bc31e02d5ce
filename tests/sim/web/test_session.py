"""What the page shows of a run, without a browser."""

import io
import json
import re
import zipfile

import pytest

from platoonhub.scenarios import ScenarioError
from platoonhub.sim.cli.plugins import load_plugin
from platoonhub.sim.game import register_rule
from platoonhub.sim.hub import HubModel, register_metric, register_model
from platoonhub.sim.web import panels, road, yard
from platoonhub.sim.web.charts import charts
from platoonhub.sim.web.network_map import Map
from support.networks import network_settings
from support.running import log_of, simulate

EVEN = {"negotiation.rule": "even"}
TRIPS = "arrival_min,origin,destination\n1,Aarhus,Delft\n2,Aarhus,Celle\n200,Celle,Delft\n"


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("day", {"charging.share": 0.3, "carriers.enabled": True, "hours": 8}),
        ("network", {"release.policy": "look-ahead", "negotiation.rounds": 1, "negotiation.round_min": 2, "hours": 3}),
    ],
)
def test_both_columns_of_totals_and_the_charts_are_those_of_a_plain_run(session_of, name, settings):
    session = session_of(EVEN | settings, name)
    session.open(session.hub or "Kassel")
    session.step()
    session.compare_with("keep-own")
    assert session.second.model.now_min == session.watch.model.now_min
    while session.watch.model.running:
        session.play(7)
        panels.hub_panel(session)
    for tally, rule in ((session.second, "keep-own"), (session.watch, "even")):
        results = simulate(settings | {"negotiation.rule": rule}, name)
        ets = results.trucks.query("type == 'ET' and negotiation.notna()")[["payoff_eur", "shapley_eur"]].mean()
        assert tally.model.totals.realised_eur == pytest.approx(results.summary["realised_eur"])
        assert tally.litres_saved == pytest.approx(results.summary["litres_saved"])
        assert [tally.mean("ET", figure) for figure in ets.index] == pytest.approx(ets.tolist())

    groups = results.negotiations
    ends = [line.latest for chart in charts(session.watch.samples) for line in chart.series]
    assert ends[:6] == [
        *(f"€{results.summary[figure]:,.2f}" for figure in ("realised_eur", "value_eur")),
        *map(str, [(groups["defections"] > 0).sum(), (~groups["in_core"]).sum()]),
        *(f"€{mean:.2f}" for mean in ets),
    ]
    transfers = [member.transfer_eur for story in session.watch.stories.values() for member in story.members]
    assert sorted(transfers) == pytest.approx(sorted(results.trucks.query("negotiation.notna()")["transfer_eur"]))


def test_a_negotiation_has_its_number_in_the_tables_though_a_later_one_departs_first(session_of, tmp_path):
    log = log_of(tmp_path, [1] * 5 + [20] * 2, type=["ET"] * 2 + ["FPT"] * 5)
    session = session_of(EVEN | log | {"negotiation.rounds": 1, "negotiation.round_min": 60})
    session.step()
    with pytest.raises(ScenarioError, match="negotiation 1 are still bargaining"):
        session.seek("1")
    session.jump_to_defection()
    trucks = session.watch.results().trucks
    assert (session.numbers, session.number) == ([2, 1], 1)
    for number, names in trucks.groupby("negotiation")["truck"]:
        session.seek(str(number))
        assert {member.name for member in session.story.members} == set(map(str, names))


def test_a_hub_that_nobody_will_leave_does_not_use_up_the_run(session_of, tmp_path):
    session = session_of(network_settings(tmp_path, TRIPS))
    session.open("Aarhus")
    session.step()
    for move in (session.step, session.jump_to_defection):
        move()
        assert (session.watch.model.now_min, session.message[:27]) == (15, "No more trucks leave Aarhus")


def test_a_long_run_keeps_few_samples_spread_over_all_of_it(session_of):
    session = session_of({"hours": 300, "arrivals.per_hour": 8})
    session.play(1e9)
    times = [sample.time_min / 60 for sample in session.watch.samples]
    assert 120 <= len(times) <= 242
    assert times[0] < 1 < 299 < times[-1]
    assert times[len(times) // 2] == pytest.approx(150, abs=10)


def test_the_hindsight_optimum_is_promised_and_then_shown(session_of):
    session = session_of({"hours": 2, "hindsight.enabled": True})
    assert "when the run has ended" in panels.totals_panel(session)
    session.play(1000)
    assert "Under shapley: A planner who knew every arrival" in panels.totals_panel(session)
    assert "has ended" not in panels.totals_panel(session_of({"hours": 0, "hindsight.enabled": True}))


def test_play_skips_the_hours_before_the_first_truck_or_its_notice(session_of, tmp_path):
    for policy, minute in (("timetable", 700), ("look-ahead", 640)):
        session = session_of(log_of(tmp_path, [700, 701]) | {"release.policy": policy})
        session.play(1)
        assert session.watch.model.now_min == minute


@pytest.mark.parametrize("policy", ["look-ahead", "own-plan"])
def test_a_held_pool_names_the_truck_that_approaches(session_of, tmp_path, policy):
    log = log_of(tmp_path, [0, 8, 50], truck=["a", "b", "c"], type=["FPT", "ET", "FPT"])
    session = session_of(EVEN | log | {"release.policy": policy})
    session.play(3)
    model = session.watch.model
    assert yard.lines_at(model, "O") == [(["FPT"], "1 waiting for a platoon", "held for ET b, due in 5 min")]
    assert [(its.name, awaited) for its, awaited in yard.approaching(model, "O")] == [("b", True), ("c", False)]


def test_a_platoon_is_drawn_as_far_along_its_road_as_it_has_driven(session_of, tmp_path):
    session = session_of(network_settings(tmp_path, TRIPS))
    session.play(15 + 25)  # It leaves at 15, and takes 75 minutes.
    drawn = Map(session.arrivals.network)
    (dot,), start, end = drawn.moving(session.watch), drawn.hubs["Aarhus"], drawn.hubs["Bonn"]
    assert (dot.style, ((dot.at - start) / (end - start)).real) == ("platoon", pytest.approx(1 / 3))


def test_with_a_hub_in_view_a_step_goes_to_its_next_departure(session_of, tmp_path):
    session = session_of(network_settings(tmp_path, TRIPS))
    session.open("Bonn")
    session.step()
    assert (session.watch.model.now_min, session.number, session.story.destination) == (90, 2, "Celle")
    session.seek("1")
    assert session.hub == "Aarhus"
    session.step()
    assert session.message == "No more trucks leave Aarhus. Choose another hub, or all."


@pytest.mark.parametrize("width", [road.NARROWEST, road.WIDEST])
def test_a_crowded_hub_stays_within_the_drawing(session_of, width):
    crowd = {"arrivals.per_hour": 900, "route.max_platoon": 300, "fleet.saving_spread": 0.8, "charging.share": 0.2}
    session = session_of(EVEN | crowd | {"hours": 1.5})
    for _ in range(20):
        session.play(4)
        glyphs = [shape for shape in road.scene(session.watch, "O", width) if isinstance(shape, road.Glyph)]
        assert glyphs
        assert all(0 < g.x < width - road.END_WIDTH - 21 and 0 < g.y < road.HEIGHT - 18 for g in glyphs)


def test_names_stay_text(session_of, tmp_path):
    trips = "arrival_min,truck,carrier,origin,destination\n" + '1,<u>,"<b"">",<s>,<q>\n2,<u>,x,<s>,<q>\n' * 3
    session = session_of(
        network_settings(tmp_path, trips, "from,to,km\n<s>,<q>,100\n") | {"negotiation.players": "carriers"}
    )
    session.open("<s>")
    session.step()
    drawn = Map(session.arrivals.network)
    page = panels.hub_panel(session) + panels.negotiation_panel(session)
    page += panels.map_panel(drawn) + panels.movement_panel(drawn, session)
    assert not re.search('<[usq]>|<b"', page)
    assert all(name in page for name in ("&lt;u&gt;", "&lt;s&gt;", "&lt;q&gt;", "&lt;b&#34;&gt;"))


@pytest.mark.parametrize(("typed", "told"), [("999", "from 1 to 1"), ("0", "no negotiation 0"), ("abc", "not a")])
def test_a_number_that_no_negotiation_has_is_refused_aloud(session_of, typed, told):
    session = session_of(EVEN, "paper")
    session.step()
    with pytest.raises(ScenarioError, match=told):
        session.seek(typed)


def test_a_failing_rule_stops_the_run_and_not_the_page(session_of):
    register_rule("faulty")(lambda savings: 1 / 0)
    session = session_of({"negotiation.rule": "faulty"})
    session.step()
    assert (session.message, session.watch.model.running) == ("The run stopped: division by zero", False)
    assert (session.results_zip(), session.message) == (None, "There are no results: division by zero")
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
    draft.change({"model": "faulty"})
    session.run(draft)
    assert session.message == "The run could not start: no hub today"
    session.step()
    assert session.second.model.now_min == session.watch.model.now_min == 30


def test_an_own_metric_is_shown_for_both_rules_at_the_end(session_of):
    register_metric("best_paid")(lambda results: results.trucks["payoff_eur"].max())
    session = session_of({"negotiation.rule": "keep-own"}, "paper")
    assert re.search("best_paid.*when the run has ended", panels.totals_panel(session))
    session.step()
    assert "<td>best_paid</td><td>21</td><td>16.8</td>" in panels.totals_panel(session)


STATEFUL = """
from platoonhub.sim.hub import HubModel, register_metric, register_policy

asked = []

@register_policy("counting")
def counting(pool):
    asked.append(1)
    return pool.now_min if len(asked) % 7 in (2, 6) else None

class Counted(HubModel.truck_class):
    made = 0
    def takes_part(self):
        Counted.made += 1
        return Counted.made % 5 > 0

HubModel.truck_class = Counted
register_metric("asked")(lambda results: len(asked))
"""


def test_state_in_a_plugin_gives_every_model_and_download_the_figures_of_one_run(session_of, tmp_path, monkeypatch):
    monkeypatch.setattr(HubModel, "truck_class", HubModel.truck_class)
    (tmp_path / "plugin.py").write_text(STATEFUL)
    load_plugin(tmp_path / "plugin.py")
    settings = {"release.policy": "counting", "hours": 3, "negotiation.rule": "nucleolus"}
    sessions = session_of(settings), session_of(settings)
    while any(session.watch.model.running for session in sessions):
        for session in sessions:
            session.step()
    summaries = [results.summary for session in sessions for results in session.finals]
    with zipfile.ZipFile(io.BytesIO(sessions[0].results_zip())) as archive:
        summaries.append(json.loads(archive.read("summary.json")))
    plain = simulate(settings).summary
    assert [(s["net_eur"], s["asked"]) for s in summaries] == [pytest.approx((plain["net_eur"], plain["asked"]))] * 5


def test_a_plugin_that_cannot_be_copied_runs_with_a_warning(session_of):
    fees = (fee for fee in [1.0])
    register_rule("once")(lambda savings: [fee := next(fees), savings[1] - fee, *savings[2:]])
    session = session_of({"negotiation.rule": "once"}, "paper")
    session.step()
    assert session.story.members[0].payoff_eur == 1
    assert "If your plugin keeps state" in panels.totals_panel(session)
