import re
from importlib import resources

import pytest

from platoonhub.sim.web.views.network_map import Map
from support.networks import network_settings

TRIPS = "arrival_min,origin,destination\n1,Aarhus,Delft\n2,Aarhus,Celle\n200,Celle,Delft\n"


def map_of(session):
    return Map(session.arrivals.network, session.watch.legs_from)


def test_a_platoon_is_drawn_as_far_along_its_road_as_it_has_driven(session_of, tmp_path):
    session = session_of(network_settings(tmp_path, TRIPS))
    drawn = map_of(session)
    session.play(5)
    assert drawn.count_waiting(session.watch) == {"Aarhus": 2}
    session.play(10 + 25)  # It leaves at 15, and takes 75 minutes.
    (group,), start, end = drawn.locate_groups(session.watch), drawn.points["Aarhus"], drawn.points["Bonn"]
    assert (group.style, group.trucks, (group.at - start) / (end - start)) == ("platoon", 2, pytest.approx(1 / 3))


def test_a_leg_of_several_roads_is_followed_round_its_bend(session_of, tmp_path):
    roads, hubs = "from,to,km\nA,B,100\nB,C,100\n", "hub,lat,lon\nA,0,0\nB,0,0.9\nC,0.9,0.9\n"
    settings = network_settings(tmp_path, "arrival_min,origin,destination\n1,A,C\n200,A,C\n", roads, hubs)
    session = session_of(settings | {"network.stops": "origins"})
    session.play(15 + 0.75 * 150)
    drawn = map_of(session)
    (group,) = drawn.locate_groups(session.watch)
    assert group.at == pytest.approx((drawn.points["B"] + drawn.points["C"]) / 2, abs=1)
    assert (group.style, group.heading) == ("lone", pytest.approx(-90, abs=1))
    assert [(hub.name, hub.is_stop) for hub in drawn.hubs] == [("A", True), ("B", False), ("C", False)]


def test_every_road_is_drawn_once_whichever_way_it_leads(session_of, tmp_path):
    roads = "from,to,km,oneway\nA,B,10,false\nC,B,10,true\nA,C,10,true\n"
    drawn = map_of(session_of(network_settings(tmp_path, "arrival_min,origin,destination\n1,A,C\n", roads)))
    assert [drawn.trace_roads(one_way).count("M") for one_way in (False, True)] == [1, 2]


def test_no_two_things_on_the_page_have_one_colour():
    style = resources.files("platoonhub.sim.web.views").joinpath("page.css").read_text("utf-8")
    light, dark = (dict(re.findall(r"--(\w+): (#\w+)", line)) for line in style.splitlines() if "--line:" in line)
    for colours in (light, light | dark):
        assert len(set(colours.values())) == len(colours) > 8
