"""Could this be true? Every road is asked, in every format."""

import pytest

from platoonhub.scenarios import ScenarioError
from support.networks import flows, tntp

FOOT = 0.0003048
HUBS = "hub,lat,lon\nA,50,8\nB,50.5,8\nC,51,8\nD,51.5,8\nE,52,8"
"""They lie 55.6 km apart."""


def codes(found):
    return [doubt.code for doubt in found.reading.doubts]


def timed(form, links):
    """Links of (from, to, km, minutes) in one of the formats."""
    if form == "TNTP":
        return {"net.tntp": tntp(links)}
    if form == "osmnx":
        rows = [f"{a},{b},trunk,{1000 * km},{60 * minutes}" for a, b, km, minutes in links]
        return {"edges.csv": "\n".join(["u,v,highway,length,travel_time", *rows])}
    if form == "GMNS":
        rows = [f"{a},{b},{km},{60 * km / minutes}" for a, b, km, minutes in links]
        return {"link.csv": "\n".join(["from_node_id,to_node_id,length_km,free_speed", *rows])}
    return {"roads.csv": "\n".join(["from,to,km,minutes", *(",".join(map(str, link)) for link in links)])}


@pytest.mark.parametrize("form", ["TNTP", "osmnx", "GMNS", "a table"])
@pytest.mark.parametrize("minutes", [0.5, 9, 900])
def test_one_road_among_many_at_no_trucks_speed_is_a_doubt_with_its_row(read, form, minutes):
    links = [(n, n + 1, 40, 30) for n in range(1, 30)] + [(30, 31, 40, minutes)]
    found = read(timed(form, links) | flows("1 31"))
    (doubt,) = found.reading.doubts
    assert (doubt.code, doubt.rows) == ("speed", (36 if form == "TNTP" else 31,))
    assert [choice.settings for choice in doubt.choices] == [{"network.columns.time": ""}]
    assert found.following("80 km/h").by_ends("minutes") == {"1 31": 900}


def test_the_rounded_time_of_a_very_short_road_is_no_doubt(read):
    assert not codes(read(timed("TNTP", [(1, 2, 0.08, 0.01), (2, 3, 40, 30), (3, 4, 0.05, 2)]) | flows("1 4")))


@pytest.mark.parametrize("lengths", [(900, 800, 700), (3500, 10, 10), (30000, 41000, 52000)])
def test_trips_of_thousands_of_kilometres_are_a_doubt_that_offers_smaller_units(read, lengths):
    links = "from_node_id,to_node_id,length\n1,2,{}\n2,3,{}\n3,4,{}".format(*lengths)
    found = read({"link.csv": links, "config.csv": "dataset_name,long_length\nx,mile"} | flows("1 4"))
    assert codes(found) == ["length-unit"]
    in_feet = found.following("feet")
    assert (in_feet.km, in_feet.reading.warnings) == ({"1 4": sum(lengths) * FOOT}, [])


def test_long_trips_can_be_confirmed_but_impossible_ones_cannot(read):
    found = read({"roads.csv": "from,to,km\nA,B,1500\nB,C,1500"} | flows("A C"))
    assert (codes(found), codes(found.following("in kilometres"))) == (["length-unit"], [])
    found = read({"roads.csv": "from,to,km\nA,B,9000\nB,C,9000"} | flows("A C"), {"network.length_unit": "km"})
    assert codes(found) == ["length-unit"]


def test_long_trips_that_the_coordinates_bear_out_are_no_doubt(read):
    files = {"roads.csv": "from,to,km\nA,B,1900\nB,C,1900", "hubs.csv": "hub,lat,lon\nA,40,-75\nB,40,-95\nC,40,-115"}
    assert not read(files | flows("A C")).reading.warnings


@pytest.mark.parametrize("km", [6.2, 620])
def test_one_length_far_from_its_ends_distance_is_a_doubt_with_its_row(read, km):
    roads = f"from,to,km\nA,B,62\nB,C,{km}\nC,D,62\nD,E,62\nA,C,120\nB,D,120"
    (doubt,) = read({"roads.csv": roads, "hubs.csv": HUBS} | flows("A E")).reading.doubts
    assert (doubt.code, doubt.rows) == ("coordinates", (3,))


def test_a_length_that_gmns_leaves_out_is_the_straight_line_with_a_doubt(read):
    files = {"link.csv": "from_node_id,to_node_id,length_km\nA,B,60\nB,C,", "node.csv": HUBS} | flows("A C")
    found = read(files)
    assert (found.km, codes(found)) == ({"A C": 60 + 6371 * 0.5 * 3.141592654 / 180}, ["straight-lengths"])
    assert not codes(found.following("will do"))
    with pytest.raises(ScenarioError, match=r"row 3.*is no length"):
        read(files | {"node.csv": "hub,x,y\nA,0,0\nB,60000,0\nC,90000,0"})
