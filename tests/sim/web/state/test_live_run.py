import io
import json
import zipfile

import pytest

from platoonhub.sim.cli.plugins import load_plugin
from platoonhub.sim.game import register_rule
from platoonhub.sim.hub import HubModel
from platoonhub.sim.web.views import panels
from platoonhub.sim.web.views.charts import draw_charts
from support.running import simulate

EVEN = {"negotiation.rule": "even"}
ON_THE_ROAD = {"places.leader": 0.4, "places.tail": 0.85, "route.coupled_share": 0.3}


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("day", {"charging.share": 0.3, "carriers.enabled": True, "hours": 4}),
        ("day", ON_THE_ROAD | {"fleet.equipped_share": 0.5, "fleet.saving_spread": 0.5, "hours": 4}),
        ("network", {"release.policy": "look-ahead", "negotiation.rounds": 1, "negotiation.round_min": 2, "hours": 3}),
    ],
)
def test_both_columns_of_totals_and_the_charts_are_those_of_a_plain_run(session_of, name, settings):
    session = session_of(EVEN | settings, name)
    session.open_hub(session.hub or "Kassel")
    session.step()
    session.compare_with("keep-own")
    assert session.second.model.now_min == session.watch.model.now_min
    while session.watch.model.running:
        session.play(7)
        panels.hub_panel(session)
    for tally, rule in ((session.second.tally, "keep-own"), (session.watch.tally, "even")):
        results = simulate(settings | {"negotiation.rule": rule}, name)
        ets = results.trucks.query("type == 'ET' and negotiation.notna()")[["payoff_eur", "shapley_eur"]].mean()
        assert tally.realised_eur == pytest.approx(results.summary["realised_eur"])
        assert tally.worse_off / results.summary["trucks"] == pytest.approx(results.summary["worse_off_share"])
        assert tally.litres_saved == pytest.approx(results.summary["litres_saved"])
        assert [tally.payoff_eur["ET"].value, tally.shapley_eur["ET"].value] == pytest.approx(ets.tolist())

    groups = results.negotiations
    ends = [line.latest for chart in draw_charts(session.watch.samples) for line in chart.series]
    assert ends[:6] == [
        *(f"€{results.summary[figure]:,.2f}" for figure in ("realised_eur", "value_eur")),
        *map(str, [(groups["defections"] > 0).sum(), (~groups["in_core"]).sum()]),
        *(f"€{mean:.2f}" for mean in ets),
    ]
    transfers = [member.transfer_eur for story in session.watch.stories.values() for member in story.members]
    assert sorted(transfers) == pytest.approx(sorted(results.trucks.query("negotiation.notna()")["transfer_eur"]))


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
    for session in sessions:
        session.work_out_results()
    summaries = [results.summary for session in sessions for results in session.finals]
    with zipfile.ZipFile(io.BytesIO(session_of(settings).export_results())) as archive:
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
