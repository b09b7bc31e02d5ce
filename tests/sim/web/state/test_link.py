from pathlib import Path
from urllib.parse import urlencode

import pytest

from platoonhub.scenarios.settings.loading import bundled_scenarios
from platoonhub.scenarios.settings.paths import FILE_KEYS
from platoonhub.sim.game import register_rule
from platoonhub.sim.web.state.controls import KEYS
from platoonhub.sim.web.state.link import query_of


@pytest.mark.parametrize("name", [name for name in bundled_scenarios() if not name.startswith("study-")])
def test_a_link_gives_the_same_run(visit, name):
    draft, session, _ = visit(name="paper")
    draft.choose_scenario(name)
    draft.type_values({"negotiation.rule": "leader-share", "negotiation.xi": ".2", "energy": "true", "seed": "7"})
    session.restart(draft)
    session.compare_with("even")
    _, session, notice = visit(name="paper", query=query_of(draft, session))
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
