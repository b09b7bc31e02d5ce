"""The dispatch list of a run's report."""

import pytest

from platoonhub.sim.report.run.dispatch import dispatch_list
from support.running import log_of, simulate


def test_it_says_who_leaves_when_for_where_and_in_which_place(tmp_path):
    columns = {"truck": "abcd", "type": ["FPT", "ET", "FPT", "FPT"], "carrier": "XYXY", "destination": "NNSN"}
    log = log_of(tmp_path, [1, 2, 3, 1450], **columns)
    (section,) = dispatch_list(simulate(log))
    assert sorted(map(list, section.table.rows)) == [
        ["00:15", "N", "1", "1. truck b (ET, Y); 2. truck a (FPT, X)"],
        ["00:15", "S", "alone", "truck c (FPT, X)"],
        ["day 2, 00:15", "N", "alone", "truck d (FPT, Y)"],
    ]


@pytest.mark.parametrize("name", ["day", "network"])
def test_every_leg_is_listed_once_and_each_platoon_in_its_order(name):
    results = simulate({"hours": 2}, name)
    (section,) = dispatch_list(results)
    rows = section.table.rows
    assert sum(row[-1].count("truck") for row in rows) == len(results.trucks)
    listed = {row[-2]: [entry.split()[2] for entry in row[-1].split("; ")] for row in rows if row[-2] != "alone"}
    platoons = results.trucks.sort_values("place").groupby("platoon")["truck"]
    assert listed == {str(number): list(map(str, trucks)) for number, trucks in platoons}


def test_it_says_when_trucks_are_left_out_as_unequipped():
    (section,) = dispatch_list(simulate({"hours": 1, "fleet.equipped_share": 0.6}))
    assert "by a chance of 60%" in section.paragraphs[0]
