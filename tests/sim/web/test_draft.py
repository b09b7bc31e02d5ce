"""The settings, and what a link, a typed key or an upload may do to them."""

import re
from pathlib import Path
from urllib.parse import urlencode

import pytest

from platoonhub.scenarios import ScenarioError
from platoonhub.scenarios.limits import MAX_FILE_BYTES
from platoonhub.scenarios.settings.loading import bundled_scenarios, input_files
from platoonhub.scenarios.settings.paths import FILE_KEYS
from platoonhub.sim.game import register_rule
from platoonhub.sim.hub import HubModel, register_model
from platoonhub.sim.web import panels
from platoonhub.sim.web.controls import KEYS
from platoonhub.sim.web.link import query_of
from platoonhub.sim.web.upload import Upload

LOG = b"arrival_min,type\n1,ET\n2,FPT\n3,FPT\n"


def keys(draft):
    return {control.key for control in draft.controls}


def upload_of(content, name="gate.csv"):
    upload = Upload(name, len(content))
    upload.add(content)
    return upload


def test_a_bad_value_leaves_the_scenario_as_it_was(visit):
    draft, session, _ = visit()
    for key, text in (("fleet.electric_share", "2"), ("seed", "abc"), ("route.max_platoon", ""), ("hours", "1,500")):
        draft.change({key: text})
        assert (key in draft.errors, draft.scenario, draft.can_run) == (True, session.settings, False)
    draft.change({"fleet.electric_share": "0,5"})
    assert ("fleet.electric_share" in draft.errors, draft.scenario.fleet.electric_share) == (False, 0.5)


def test_a_control_and_its_value_count_only_where_the_key_has_an_effect(visit):
    draft, _, _ = visit()
    dependent = {"release.notice_min", "release.every_min", "fleet.stubborn_share", "negotiation.xi"}
    draft.change({"release.every_min": "abc"})
    assert (keys(draft) & dependent, draft.can_run) == ({"release.every_min"}, False)
    draft.change({"release.policy": "look-ahead", "negotiation.rounds": "2"})
    assert (keys(draft) & dependent, draft.can_run) == ({"release.notice_min", "fleet.stubborn_share"}, True)


def test_labels_and_bounds_are_the_schemas(visit):
    draft, _, _ = visit()
    shown = {control.key: (control.label, control.bounds) for control in draft.controls}
    assert shown["route.max_platoon"] == ("Platoon limit (trucks)", "1 to 1,000")
    assert shown["fleet.saving_spread"] == ("Spread of savings", "0 to under 1")


def test_savings_switch_between_euros_and_prices(visit):
    draft, _, _ = visit({"fleet.fpt_saving": 0.1})
    draft.change({"energy": "true", "energy.diesel_eur_per_litre": "2"})
    assert (draft.scenario.savings_per_km[1], "fleet.fpt_saving" in keys(draft)) == (pytest.approx(0.08), False)
    draft.change({"energy": "false"})
    assert (draft.scenario.savings_per_km[1], draft.errors) == (0.1, {})


def test_two_settings_that_clash_can_be_swapped_in_either_order(visit):
    draft, _, _ = visit({"hindsight.enabled": True})
    draft.change({"fleet.max_delay_share": "0.1"})
    assert "hindsight.enabled" in draft.errors["fleet.max_delay_share"]
    draft.change({"hindsight.enabled": "false"})
    assert (draft.can_run, draft.scenario.fleet.max_delay_share) == (True, 0.1)


def test_own_keys_appear_with_the_code_that_reads_them(visit):
    register_rule("fee")(lambda savings, fee, table="fees.csv", strict=False: [fee, savings[1] - fee, *savings[2:]])
    register_model("tolled", keys=["own.toll"])(type("Tolled", (HubModel,), {}))
    draft, session, _ = visit(name="paper")
    assert not any(key.startswith("own.") for key in keys(draft))
    draft.change({"negotiation.rule": "fee", "model": "tolled"})
    kinds = {control.key: control.kind for control in draft.controls if control.key.startswith("own.")}
    assert kinds == {"own.toll": "number", "own.fee": "number", "own.table": "fixed", "own.strict": "switch"}
    assert "needs fee" in draft.problem
    draft.change({"own.fee": "2,5"})
    session.run(draft)
    session.step()
    assert (type(session.watch.model).__name__, session.story.members[0].payoff_eur) == ("Tolled", 2.5)
    assert "€2.50" in panels.platoon_panel(2, 3, 14.4, 21, draft.scenario)


@pytest.mark.parametrize("name", bundled_scenarios())
def test_a_link_gives_the_same_run(visit, name):
    draft, _, _ = visit(name="paper")
    draft.choose(name)
    draft.change({"negotiation.rule": "leader-share", "negotiation.xi": ".2", "energy": "true", "seed": "7"})
    _, session, notice = visit(name="paper", query=query_of(draft, "even"))
    assert (draft.differs_from(session.settings), session.settings.negotiation.xi, notice) == (False, 0.2, "")
    assert session.second.model.settings.negotiation.rule == "even"


@pytest.mark.parametrize(
    "key",
    [*FILE_KEYS, "scenario", "plugin", "model", "arrivals", "network", "own", "own.table", "own.other", "compare.vary"],
)
def test_a_link_names_no_file(visit, tmp_path, key):
    register_rule("tabled")(lambda savings, table="fees.csv", other=None: [0, *savings[1:]])
    file = tmp_path / "mine.toml"
    file.write_text("seed = 9")
    for value in (str(file), f'{{file = "{file}", table = "{file}", roads = "{file}"}}'):
        draft, session, notice = visit({"negotiation.rule": "tabled"}, query=urlencode({key: value}))
        assert (session.settings, draft.scenario, draft.can_run) == (draft.start.scenario, draft.start.scenario, True)
        assert key in notice
    assert key not in KEYS or key == "model"


def test_a_links_scenario_is_the_bundled_one_whatever_is_in_the_working_folder(visit, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("paper").write_text("seed = 9")
    _, session, _ = visit(query="scenario=paper")
    assert (session.settings.seed, session.settings.arrivals.kind) == (1, "batch")


@pytest.mark.parametrize(
    ("query", "told"),
    [
        ("hours=1000000", "past the limit"),
        ("scenario=paper&arrivals.et=5000000", "past the limit"),
        ("scenario=network&arrivals.per_hour=1e9", "past the limit"),
        ("route.max_platoon=1001", "less than or equal to 1000"),
        ("negotiation.rule=sized&own.size=1e99", "at most 1,000,000,000"),
        ("negotiation.rule=sized&own.size=nan", "at most 1,000,000,000"),
        ("second_rule=nothing", "there is no rule 'nothing'"),
    ],
)
def test_a_link_keeps_to_the_limits(visit, query, told):
    register_rule("sized")(lambda savings, size=1: [0, *savings[1:]])
    _, session, notice = visit(query=query)
    assert told in notice
    assert (session.watch.model.truck_count, session.settings.own, session.settings.route.max_platoon) == (729, {}, 15)


def test_an_upload_is_in_no_link_or_download_by_its_path_and_goes_when_it_is_replaced(visit):
    draft, session, _ = visit(name="gate-log")
    first = upload_of(LOG, "../../a.csv")
    draft.use(first)
    session.run(draft)
    assert (session.watch.model.truck_count, first.path.name, first.path.parent.stat().st_mode & 0o77) == (
        3,
        "a.csv",
        0,
    )
    assert 'file = "a.csv"' in session.scenario_toml().decode()
    assert "drop it again" in visit(query=query_of(draft, None))[2]
    draft.use(second := upload_of(b""))
    assert "gate.csv is empty" in panels.traffic_panel(draft)
    assert str(second.path.parent) not in panels.traffic_panel(draft)
    draft.choose("day")
    assert (first.path.parent.exists(), second.path.parent.exists()) == (False, False)


def test_an_upload_keeps_to_the_limit_and_to_its_announced_size():
    with pytest.raises(ScenarioError, match="past the limit of 500 MB"):
        Upload("big.csv", MAX_FILE_BYTES + 1)
    upload = upload_of(LOG)
    with pytest.raises(ScenarioError, match="changed while"):
        upload.add(b"4,ET\n")
    upload.remove()


@pytest.mark.parametrize(
    "typed",
    [
        "arrivals.file=FILE",
        'arrivals."file"=FILE',
        " arrivals . file = FILE",
        'arrivals={file="FILE"}',
        "network.roads=FILE",
    ],
)
def test_no_typed_setting_opens_a_path(visit, tmp_path, typed):
    (tmp_path / "other.csv").write_bytes(LOG)
    draft, _, _ = visit(name="gate-log")
    with pytest.raises(ScenarioError, match=r"opens no path|Only keys under arrivals"):
        draft.settle_typed(typed.replace("FILE", str(tmp_path / "other.csv")))
    assert input_files(draft.scenario) == input_files(draft.start.scenario)


def test_a_files_words_stay_text_in_the_account_of_its_reading(visit):
    draft, _, _ = visit()
    draft.use(upload_of(b"arrival_min,<u>,type\n1,a,<s>\n"))
    page = panels.traffic_panel(draft)
    draft.settle_typed("arrivals.types.<s>=ET")
    page += panels.traffic_panel(draft)
    assert (draft.can_run, re.search("<[us]>", page), "&lt;u&gt;" in page) == (True, None, True)
