"""`platoonhub inspect`, and what `run` makes of a file without settings."""

import json
import re
import sys
import tomllib
from pathlib import Path

import pytest

from platoonhub.scenarios import load_scenario
from support.files import inspected
from support.running import simulate

COUNTS = "Zeit;Pkw;Lkw\n14.03.2024 06:00;210;12\n14.03.2024 07:00;305;24\n14.03.2024 08:00;280;6\n"
VEHICLES = "Date,Time,Class\n03/04/2024,06:00,2\n03/04/2024,06:07,9\n03/04/2024,06:09,3\n"


def trucks_of(scenario):
    return simulate(scenario=scenario).summary["trucks"]


def trucks_in(folder):
    return json.loads(Path(folder, "summary.json").read_text())["trucks"]


def test_it_shows_columns_trucks_hours_and_a_scenario_that_runs(cli):
    Path("c.csv").write_text(COUNTS)
    shown = cli("inspect", "c.csv")
    lines = [" ".join(line.split()) for line in shown.out.splitlines()]
    assert shown.code == 0
    assert {"Lkw count 12 | 24 | 6", "Pkw not used 210 | 305 | 280", "42 trucks, by hour of the day:"} < set(lines)
    assert {f"06:00 12 {'#' * 20}", f"07:00 24 {'#' * 40}", "09:00 0"} < set(lines)
    assert "2024-03-14 06:00:00 to 2024-03-14 09:00:00" in shown.out
    assert list(Path().iterdir()) == [Path("c.csv")]
    Path("my.toml").write_text(shown.out[shown.out.index("# A scenario") :])
    assert trucks_of("my.toml") == 42


def test_a_file_that_cannot_be_read_yet_shows_its_columns_and_doubts_before_the_error(cli):
    Path("v.csv").write_text(VEHICLES)
    shown = cli("inspect", "v.csv")
    assert shown.code == 2
    assert "2 | 9 | 3" in shown.out
    assert '--set "arrivals.where.Class={min=5,max=13}"' in shown.out
    assert "--set arrivals.date_order=mdy" in shown.err
    Path("my.toml").write_text(re.sub(r"#   (.*(mdy|min = 5))", r"\1", shown.out[shown.out.index("# A scenario") :]))
    assert trucks_of("my.toml") == 1
    assert (cli("inspect", "none.csv").code, cli("inspect", "v.csv", "--set", "arrivals.date_order=mdy").code) == (2, 0)


def test_the_scenario_of_a_run_has_the_kind_that_was_found(cli):
    Path("c.csv").write_text(COUNTS)
    assert cli("run", "--arrivals", "c.csv", "--out", "o").code == 0
    assert tomllib.loads(Path("o/scenario.toml").read_text())["arrivals"]["kind"] == "counts"
    assert cli("run", "o/scenario.toml", "--out", "again").code == 0
    assert Path("again/trucks.csv").read_text() == Path("o/trucks.csv").read_text()


def test_a_range_and_a_list_of_headers_survive_a_runs_scenario(cli):
    Path("v.csv").write_text(VEHICLES)
    keys = ["date_order=dmy", "where.Class={min=3}", 'columns.time=["Date","Time"]']
    cli("run", "--arrivals", "v.csv", "--out", "o", *(f"--set=arrivals.{key}" for key in keys))
    assert trucks_in("o") == trucks_of("o/scenario.toml") == 2


def test_a_count_column_makes_counts_in_python_too():
    assert load_scenario("day", {"arrivals.file": "c.csv", "arrivals.columns.count": "Lkw"}).arrivals.kind == "counts"


@pytest.mark.parametrize(
    ("lines", "kind"),
    [
        (["hour,share", *(f"{n},0.{n}" for n in range(24))], "profile"),
        (["origin,destination,weight", "A,B,2"], "flows"),
    ],
)
def test_a_profile_and_flows_are_recognised(tmp_path, lines, kind):
    assert inspected(tmp_path, lines).scenario.arrivals.kind == kind


@pytest.mark.skipif(sys.platform != "linux", reason="Other systems' file names are Unicode.")
def test_the_scenario_to_start_from_runs_for_a_file_named_in_latin_1(cli):
    Path("z\udce4hlung.csv").write_text(COUNTS)
    shown = cli("inspect", "z\udce4hlung.csv").out
    Path("my.toml").write_text(shown[shown.index("# A scenario") :])
    assert trucks_of("my.toml") == 42


def test_a_networks_files_are_told_apart_and_counted(cli):
    Path("link.csv").write_text("from_node_id,to_node_id,directed,length\n1,2,1,30\n2,3,0,12.5")
    Path("node.csv").write_text("node_id,x_coord,y_coord\n1,0,0\n2,30,0\n3,42,0")
    Path("od.csv").write_text("from,to,trucks\n1,3,5")
    refused = cli("inspect", "link.csv")
    assert (refused.code, "--set network.length_unit=km" in refused.err) == (2, True)
    for files in (["link.csv"], ["node.csv"], ["od.csv", "link.csv"], ["od.csv", "--set", "network.roads=link.csv"]):
        shown = " ".join(cli("inspect", *files, "--set", "network.length_unit=km").out.split())
        assert "3 hubs and 2 roads, 1 of them one-way. That is 3 directed links between 3 nodes, of 55.0 km" in shown
    assert "720 trips expected, of 42.5 km" in shown
