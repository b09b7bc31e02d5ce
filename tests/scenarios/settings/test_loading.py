import tomllib
from operator import attrgetter
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platoonhub.scenarios import Scenario, ScenarioError, load_scenario
from platoonhub.scenarios.settings.keys import known_keys, parse_value, split_assignment
from platoonhub.scenarios.settings.loading import (
    bundled_scenarios,
    bundled_text,
    input_files,
    settings_as_used,
    to_toml,
)
from platoonhub.scenarios.settings.paths import FILE_KEYS


def test_day_is_the_defaults_with_the_shapley_value():
    assert settings_as_used(load_scenario("day", {"negotiation.rule": "stable-fair"})) == settings_as_used(Scenario())
    assert load_scenario().negotiation.rule == "shapley"


@pytest.mark.parametrize("name", bundled_scenarios())
def test_a_bundled_scenario_means_the_same_when_printed_or_written_out(name, tmp_path):
    for text in (bundled_text(name), to_toml(load_scenario(name))):
        (tmp_path / "copy.toml").write_text(text, "utf-8")
        assert settings_as_used(load_scenario(tmp_path / "copy.toml")) == settings_as_used(load_scenario(name))


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"fleet.electric_shar": 1}, "Did you mean 'fleet.electric_share'"),
        ({"rule": "even"}, "Did you mean 'negotiation.rule'"),
        ({"flet.waiting_cost": 1}, "'flet.waiting_cost'. Did you mean 'fleet.waiting_cost'"),
        ({"arrivals.columns.tme": "x"}, "Did you mean 'arrivals.columns.time'"),
        ({"onw.fee": 1}, "Did you mean 'own.fee'"),
        ({"fleet": 3}, "'fleet' is a section"),
        ({"hours": -1}, "hours should be greater than or equal to 0, not -1"),
        ({"fleet.waiting_cost": float("nan")}, "fleet.waiting_cost should be a finite number"),
        ({"arrivals.per_hour": float("inf")}, "arrivals.per_hour should be a finite number"),
        ({"negotiation.xi": 1.01}, "negotiation.xi should be less than or equal to 1"),
        ({"fleet.et_saving": 0}, "fleet.et_saving should be greater than 0"),
        ({"route.max_platoon": 1001}, "route.max_platoon"),
        ({"seed": True}, "seed should be a valid integer"),
        ({"arrivals.kind": "log"}, "reads a file"),
        ({"arrivals.weights": [1, 2]}, "24 or 168"),
        ({"arrivals.encoding": "morse"}, "arrivals.encoding"),
        ({"fleet.fpt_saving": 0.1, "energy.carbon_eur_per_tonne": 50}, "given twice"),
    ],
)
def test_a_bad_setting_is_refused_with_its_file_and_key(overrides, message):
    with pytest.raises(ScenarioError, match=f"day: .*{message}"):
        load_scenario("day", overrides)


@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "no such file"), (b"", "empty"), (b"seed = = 1", "line 1"), (b"a\0b\0\0\0\1" * 3, "not")],
)
def test_a_bad_file_is_refused_by_name(tmp_path, content, message):
    if content is not None:
        (tmp_path / "mine.toml").write_bytes(content)
    with pytest.raises(ScenarioError, match=f"mine.toml.*{message}"):
        load_scenario(tmp_path / "mine.toml")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_file_from_a_windows_editor_loads_with_paths_relative_to_itself(tmp_path, encoding):
    text = "# Prices in €\r\nseed = 7\r\n[arrivals]\r\nfile = 'logs\\gate.csv'\r\nwhere.Ziel = 'Köln'\r\n"
    (tmp_path / "mine.toml").write_bytes(text.encode(encoding))
    scenario = load_scenario(tmp_path / "mine.toml")
    assert (scenario.seed, scenario.arrivals.where) == (7, {"Ziel": ["Köln"]})
    assert scenario.arrivals.file == str(tmp_path / "logs/gate.csv")


def test_overrides_may_be_numpy_values_or_name_a_header_with_dots():
    scenario = load_scenario("day", {"seed": np.int64(3), "arrivals.where.Veh. No.": np.arange(2)})
    assert (scenario.seed, scenario.arrivals.where) == (3, {"Veh. No.": ["0", "1"]})


@pytest.mark.parametrize("key", FILE_KEYS)
def test_a_path_out_of_a_linked_folder_leads_where_the_system_would_go(tmp_path, key):
    (tmp_path / "real/studies").mkdir(parents=True)
    (tmp_path / "link").symlink_to(tmp_path / "real/studies")
    for folder in (tmp_path, tmp_path / "real"):
        (folder / "g.csv").write_text(folder.name)
    roads = "network.roads = '../g.csv'" * (key != "network.roads")
    (tmp_path / "link/mine.toml").write_text(f"{key} = '../g.csv'\n{roads}")
    scenario = load_scenario(tmp_path / "link/mine.toml")
    assert Path(attrgetter(key)(scenario)).read_text() == (tmp_path / "link/../g.csv").read_text() == "real"
    assert attrgetter(key)(scenario) in input_files(scenario)


def test_a_bare_no_break_space_in_a_path_finds_its_file(tmp_path):
    (tmp_path / "a b\xa0[1].csv").touch()
    (tmp_path / "mine.toml").write_text("arrivals.file\xa0= 'a b\xa0[1].csv'", "utf-8")
    assert load_scenario(tmp_path / "mine.toml").arrivals.file == str(tmp_path / "a b\xa0[1].csv")


PIECES = st.sampled_from([*"[]{}=,.\"'\\#\n\0 -/~10a\udcf6\ud800", "1e999", "nan", "true", "2024-03-04", "08:00:00"])
TEXTS = st.lists(PIECES, max_size=6).map("".join) | st.text(max_size=6)
KEYS = st.sampled_from([*known_keys(), "fleet", "arrivals.where.a", "compare.vary.hours", "own.a"])
HUGE = st.sampled_from(["9" * 5000, "0x" + "f" * 5000, "[" * 3000 + "]" * 3000, "[" * 300 + "]" * 300, "a." * 400])


@settings(max_examples=300)
@given(st.lists(st.tuples(KEYS, st.just("") | st.just("") | TEXTS | HUGE, TEXTS | HUGE), min_size=1, max_size=2))
def test_any_assignment_is_refused_or_gives_a_scenario_that_can_be_written_out(assignments):
    try:
        pairs = [split_assignment(f"{key}{more}={value}", "--set", "") for key, more, value in assignments]
        scenario = load_scenario("day", {key: parse_value(value) for key, value in pairs})
    except ScenarioError:
        return
    assert tomllib.loads(to_toml(scenario).encode().decode())["seed"] == scenario.seed
