"""Writing and loading results from Python."""

import csv
import dataclasses
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platoonhub.scenarios import ScenarioError, load_scenario
from platoonhub.sim.experiments import compare
from platoonhub.sim.game import register_rule
from platoonhub.sim.game.rules import RULES
from platoonhub.sim.report import figures, load_results, write_results
from platoonhub.sim.report.run import report
from platoonhub.sim.report.tables import TABLES, write_tables
from support.running import log_of, simulate

RELEASED = sorted(path.parent for path in Path(__file__).parents[2].glob("stored/format-1/runs/*/summary.json"))
BUSY = {"hours": 3, "charging.share": 0.5, "carriers.enabled": True, "negotiation.rounds": 1}


def assert_same(loaded, results):
    for name in (*TABLES, "trips"):
        if getattr(results, name) is None:
            assert getattr(loaded, name) is None
        else:
            pd.testing.assert_frame_equal(getattr(loaded, name), getattr(results, name), check_exact=True, obj=name)
    assert loaded.summary == results.summary
    assert loaded.scenario.model_dump() == results.scenario.model_dump()


@pytest.fixture
def no_page(monkeypatch):
    monkeypatch.setattr(report, "sections", lambda results: [])


@pytest.mark.parametrize(
    ("scenario", "overrides"),
    [
        ("day", BUSY),
        ("day", BUSY | {"hours": 0}),
        ("day", {"hours": 2, "route.max_platoon": 1}),
        ("road", {"hours": 1, "side_deals.pooled": True, "negotiation.rule": "even", "carriers.enabled": True}),
        ("gate-log", {}),
        ("gate-log", {"arrivals.where.truck": "none such"}),
        ("network", BUSY),
        ("network", {"hours": 0}),
    ],
)
def test_loaded_results_are_those_that_were_written(tmp_path, no_page, scenario, overrides):
    results = simulate(overrides, scenario)
    write_results(results, tmp_path)
    loaded = load_results(str(tmp_path))
    assert_same(loaded, results)
    for name in ("notes", "warnings", "doubts", "network"):
        assert getattr(loaded, name) == getattr(results, name)


def test_ids_that_are_just_the_numbers_in_order_stay_text(tmp_path, no_page):
    results = simulate(log_of(tmp_path, [1, 2], truck=[1, 2]))
    write_results(results, tmp_path / "o")
    assert load_results(tmp_path / "o").trucks["truck"].tolist() == ["1", "2"]


ODD = st.sampled_from(["007", "NA", "nan", "True", "1e3", "=x", "'=x", "''-1", "'s", "'", ""])


@settings(max_examples=40)
@given(st.lists(ODD | st.text("'=+-@\t\r\n\", a1é", max_size=4), min_size=5, max_size=5))
def test_any_text_comes_back_exactly_and_is_never_a_formula(tmp_path_factory, texts):
    results, folder = simulate(scenario="paper"), tmp_path_factory.mktemp("o")
    trucks = results.trucks.assign(truck=texts, carrier=texts[::-1])
    write_tables(dataclasses.replace(results, trucks=trucks), folder)
    pd.testing.assert_frame_equal(load_results(folder).trucks, trucks)
    with (folder / "trucks.csv").open(encoding="utf-8", newline="") as file:
        assert not any(row["truck"].startswith(tuple("=+-@\t\r")) for row in csv.DictReader(file))


@pytest.mark.parametrize("folder", RELEASED, ids=lambda folder: folder.name)
def test_a_released_folder_loads_as_its_run_comes_out_today(folder):
    loaded, today = load_results(folder), simulate({"hindsight.enabled": False}, folder / "scenario.toml")
    for name in TABLES:
        stored = getattr(loaded, name)
        pd.testing.assert_frame_equal(stored, getattr(today, name)[list(stored)], obj=name)
    assert loaded.summary == json.loads((folder / "summary.json").read_text())


def test_a_released_folder_gives_its_figures_and_can_be_written_again(tmp_path):
    loaded = load_results(next(folder for folder in RELEASED if folder.name == "log"))
    write_results(loaded, tmp_path)
    drawn = figures(loaded)
    assert set(drawn) == {path.stem for path in tmp_path.glob("*.png")} >= {"departures", "breakups"}
    assert drawn["departures"].axes[-1].get_xlabel() == "Date and time"
    assert_same(load_results(tmp_path), loaded)


def test_loaded_results_need_neither_their_file_nor_their_plugin(tmp_path):
    register_rule("mine")(lambda savings: [0, *savings[1:]])
    write_tables(simulate(log_of(tmp_path, [1, 2, 3]) | {"negotiation.rule": "mine"}), tmp_path)
    del RULES.entries["mine"]
    (tmp_path / "gate.csv").unlink()
    write_results(load_results(tmp_path), tmp_path / "again")
    assert (tmp_path / "again/breakups.png").exists()


def test_python_writes_what_the_command_writes_and_guards_the_users_files(cli):
    cli("run", "paper")
    write_results(simulate(scenario="paper"), "paper")
    command, python = ({f.name: f.read_bytes() for f in Path(o).iterdir()} for o in ("outputs/paper", "paper"))
    assert python == command
    Path("trucks.csv").write_text("mine")
    with pytest.raises(ScenarioError, match="not written by platoonhub"):
        write_results(load_results("paper"), ".")
    assert [path.name for path in Path().glob("[!.]*.*")] == ["trucks.csv"]


def test_numbered_ids_that_a_spreadsheet_changed_are_refused_by_name(tmp_path, no_page):
    write_results(simulate(scenario="paper"), tmp_path)
    (tmp_path / "trucks.csv").write_text((tmp_path / "trucks.csv").read_text().replace("\n1,", "\n1.0,"))
    with pytest.raises(ScenarioError, match=r"trucks\.csv is not as platoonhub wrote it"):
        load_results(tmp_path)


def test_a_comparison_gives_its_figures_and_files(tmp_path):
    compared = compare(load_scenario("paper"), {"negotiation.rule": "even,shapley"}, replications=2, workers=1)
    write_results(compared, tmp_path)
    assert set(figures(compared)) == {path.stem for path in tmp_path.glob("*.png")} != set()
    assert load_results(tmp_path).verdict == compared.verdict


@pytest.mark.parametrize(
    ("name", "change", "told"),
    [
        ("trucks.csv", lambda text: text.replace(",", ";"), "not as platoonhub wrote it"),
        ("trucks.csv", lambda text: text.replace(",False,", ",FALSCH,"), "not as platoonhub wrote it"),
        ("platoons.csv", lambda text: "".join(text.splitlines(keepends=True)[:2]), "has 1 rows"),
        ("platoons.csv", lambda text: "", "not as platoonhub wrote it"),
        ("summary.json", lambda text: text[:50], "not as platoonhub wrote it"),
        ("summary.json", lambda text: '{"format": 2}', "a later platoonhub"),
    ],
)
def test_a_damaged_file_is_refused_by_name(tmp_path, name, change, told):
    file = shutil.copytree(RELEASED[0], tmp_path / "o") / name
    file.write_text(change(file.read_text()))
    with pytest.raises(ScenarioError, match=f"{name}.*{told}"):
        load_results(tmp_path / "o")
