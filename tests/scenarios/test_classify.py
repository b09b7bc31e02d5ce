"""What kind a file is taken for, and how that is told."""

from pathlib import Path

import openpyxl
import pytest

from platoonhub.scenarios.roles import guess_file, sort_files

ROADS = "from,to,km\nAsh,Bay,10\nBay,Cove,20"
TRIPS = "origin,destination,distance_km\nAsh,Bay,10\nBay,Cove,20"
KINDS = {
    "truck,arrival\nA,06:00\nB,06:07": "log",
    "truck,lat,lon,time\nA,52.1,9.3,06:00\nB,52.2,9.4,06:07": "log",
    "arrival,origin,destination,km\n06:00,Ash,Bay,10\n06:07,Bay,Cove,20": "log",
    "arrival,truck,group\n06:00,A,1\n06:07,B,1": "log",
    "name,x,y,hour,trucks\nElm,5.1,9.2,6,12\nElm,5.1,9.2,7,19\nElm,5.1,9.2,8,11": "counts",
    "hour,share\n" + "\n".join(f"{hour},{1 + hour % 5}" for hour in range(24)): "profile",
    "hour,fraction\n" + "\n".join(f"{hour}," for hour in range(24)): "profile",
    "from,to,trips\nAsh,Bay,10\nBay,Cove,20": "flows",
    "origin,destination,wieght\nAsh,Bay,10\nBay,Cove,20": "flows",
    ROADS: "roads",
    "from,to,km,minutes,lanes\nAsh,Bay,10,9,2\nBay,Cove,20,15,3": "roads",
    "form,to,km\nAsh,Bay,10\nBay,Cove,20": "roads",
    "hub,lat,lon\nAsh,52.1,9.3\nBay,53.2,10.1": "hubs",
    "hub,lat,lno\nAsh,52.1,9.3\nBay,53.2,10.1": "hubs",
    "platoon,truck,type,departure\nP,A,ET,06:00\nP,B,FPT,06:00": "platoons",
}


@pytest.mark.parametrize(("content", "kind"), KINDS.items(), ids=[content.split("\n")[0] for content in KINDS])
def test_each_kind_is_told_by_its_columns(tmp_path, content, kind):
    (tmp_path / "a.csv").write_text(content)
    guess = guess_file(tmp_path / "a.csv")
    assert (guess.kind, guess.may_be_trips) == (kind, False)


@pytest.mark.parametrize("names", [["a.csv", "b.csv"], ["b.csv", "a.csv"]])
def test_of_two_files_that_could_be_roads_the_likelier_is(tmp_path, names):
    (tmp_path / "a.csv").write_text(ROADS)
    (tmp_path / "b.csv").write_text(TRIPS)
    keys = sort_files([str(tmp_path / name) for name in names], {}).keys
    assert {key: Path(path).name for key, path in keys.items()} == {"network.roads": "a.csv", "arrivals.file": "b.csv"}


@pytest.mark.parametrize(
    ("content", "typed", "meant"),
    [
        ("hub,lat,lno\nAsh,52.1,9.3\nBay,53.2,10.1", "lno", "lon"),
        ("hub,latitde,longitude\nAsh,52.1,9.3\nBay,53.2,10.1", "latitde", "latitude"),
        ("tiem,truck\n605,A\n710,B", "tiem", "time"),
        ("platon,truck,type,role\nP,A,ET,leader\nP,B,FPT,follower", "platon", "platoon"),
    ],
)
def test_a_slip_in_one_header_is_named(cli, content, typed, meant):
    Path("a.csv").write_text(content)
    shown = cli("inspect", "a.csv")
    assert (shown.code, f"'{typed}' looks like a misspelling of '{meant}'" in shown.err) == (2, True)


def test_origins_destinations_and_distances_are_asked_about(cli):
    Path("a.csv").write_text(TRIPS)
    assert "Doubt: a.csv was taken for roads, but its rows could be trips" in cli("inspect", "a.csv").out
    assert "No doubt" in cli("inspect", "a.csv", "--set", "network.roads=a.csv").out
    assert "roads" not in cli("inspect", "a.csv", "--set", "arrivals.file=a.csv").out.split("# A scenario")[1]


@pytest.mark.parametrize("command", [["inspect", "a.csv"], ["run", "--arrivals", "a.csv"]])
def test_a_kind_that_was_guessed_is_stated_as_a_guess(cli, command):
    Path("a.csv").write_text("time,trucks\n06:00,4\n07:00,9\n08:00,4")
    assert "a.csv was taken for counts by interval, as a guess" in cli(*command).out
    assert "as a guess" not in cli(*command, "--set", "arrivals.kind=counts").out


def test_inspect_reads_a_bill_as_settle_does(cli):
    Path("a.csv").write_text("platoon,truck,type\n0,A,ET\n0,B,FPT\n1,C,ET\n1,D,ET")
    assert "arrivals.solo_ids" in cli("inspect", "a.csv").out
    assert "No doubt" in cli("inspect", "a.csv", "--set", "arrivals.solo_ids=[0]").out


def test_a_workbook_of_hubs_and_roads_is_roads(tmp_path):
    book = openpyxl.Workbook()
    for content in ("hub,lat,lon,zone_id\nAsh,52.1,9.3,1\nBay,53.2,10.1,2", TRIPS):
        sheet = book.create_sheet()
        for line in content.split("\n"):
            sheet.append(line.split(","))
    book.save(tmp_path / "a.xlsx")
    assert guess_file(tmp_path / "a.xlsx").kind == "roads"
