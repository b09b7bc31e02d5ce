"""The networks among the reference data's faulty files, each run by its own command."""

import json
import shlex
import shutil

import pandas as pd
import pytest

TRIPS = """gmns_through_zones osmnx_closed_roads gmns_allowed_uses graphml_undirected_oneway demand_names_nodes
    gmns_no_length minus_one_direction minus_one_oneway roads_and_nodes_workbook row_of_types gmns_cut_headers"""


@pytest.fixture
def run_case(cli, reference, tmp_path):
    def run(name):
        folder = reference / "faults/readers"
        (case,) = [case for case in json.loads((folder / "cases.json").read_text("utf-8")) if case["case"] == name]
        shutil.copytree(folder / name, tmp_path, dirs_exist_ok=True, copy_function=shutil.copyfile)
        tmp_path.chmod(0o700)
        command = shlex.split(case["command"])
        short = ["--out", "o", "--set", "hours=0.5", "--set", "report.figure_formats=[]"]
        ended = cli(*command, *(short if command[0] == "run" else []))
        assert ended.code == 0, ended.err
        return case, " ".join((ended.out + ended.err).split())

    return run


@pytest.mark.parametrize("name", TRIPS.split())
def test_the_trips_are_as_long_as_they_should_be(run_case, name):
    case, _ = run_case(name)
    assert pd.read_csv("o/trips.csv")["distance_km"].mean() == pytest.approx(case["value"], abs=0.005)


def test_roads_that_are_too_fast_are_named(run_case):
    assert (
        "Doubt: valley_net.tntp: the speed is not between 5 and 170 km/h in rows 12, 13, 16, 17"
        in run_case("some_roads_too_fast")[1]
    )


def test_miles_that_are_feet_are_doubted(run_case):
    assert "--set network.length_unit=ft" in run_case("length_unit_absurd")[1].partition("Doubt:")[2]


def test_a_trip_that_no_route_serves_is_not_called_unreadable(run_case):
    told = run_case("unreachable_called_unreadable")[1]
    assert ("'Dunmere' cannot be reached from 'Aldwick'" in told, "cannot be read" in told) == (True, False)
