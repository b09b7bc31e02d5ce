"""Networks in the formats in which they are published, and tables of roads with their faults."""

import gzip
import json

import networkx as nx
import pytest

from platoonhub.scenarios import ScenarioError, load_scenario
from platoonhub.scenarios.network.roads import RoadNetwork
from platoonhub.scenarios.reading import UnsettledError
from platoonhub.scenarios.traffic.prepare import prepare_arrivals
from support.networks import flows, published, tntp

MILE, FOOT = 1.609344, 0.0003048
NODES = "node_id,x_coord,y_coord,zone_id\n5,8.0,50.0,20\n6,8.0,50.1,\n7,8.0,50.3,21\n"
LINKS = "link_id,from_node_id,to_node_id,directed,dir_flag,length,free_speed\na,5,6,,-1,8,40\nb,6,7,0,0,16,60\n"
CONFIG = "dataset_name,long_length,speed\nTest,mile,mph\n"


@pytest.mark.parametrize("end", [" ;", ";", ""])
def test_tntp_is_one_way_in_its_headers_units_and_never_passes_a_zone(read, end):
    links = [(1, 8, 5000, 1), (8, 9, 90000, 20), (9, 2, 5000, 1), (8, 3, 9000, 2), (3, 9, 9000, 2), (2, 1, 70000, 15)]
    trips = "<NUMBER OF ZONES> 3\n<END OF METADATA>\nOrigin 1\n 1 : 4.0; 2 : 30.0;\n 3 : 0;\nOrigin\t2\n1:10"
    found = read({"a": tntp(links, "Length (feet) FFTT(min)", 4, end), "b": trips})
    assert found.km == {"1 2": 100000 * FOOT, "2 1": 70000 * FOOT}
    assert found.by_ends("minutes") == {"1 2": 22, "2 1": 15}
    assert (found.process.shares.tolist(), found.reading.warnings) == ([0.75, 0.25], [])


def test_a_road_of_no_length_joins_its_ends_but_opens_no_way_back(read):
    files = {
        "n.tntp": tntp([(1, 7, 0, 0), (7, 8, 60, 50), (7, 8, 55, 52), (8, 2, 0, 0), (8, 7, 55, 0)], first_through=3)
    }
    found = read(files | flows("1 2", "8 7"))
    assert found.routes == [(("1", "2", 55, 52, True),), (("2", "1", 55, 55 * 60 / 80, True),)]
    assert "1 parallel road" in " ".join(found.reading.notes)
    assert "2 zero-length roads" in " ".join(found.reading.notes)
    with pytest.raises(ScenarioError, match="'1' cannot be reached from '2'"):
        read(files | flows("2 1"))


def test_tntp_without_a_unit_is_refused_and_its_hours_are_doubted(read):
    files = {"n.gz": gzip.compress(tntp([(1, 2, 30, 0.5)], header="length time").encode())} | flows("1 2")
    with pytest.raises(UnsettledError, match=r"TNTP.*network\.length_unit"):
        read(files)
    found = read(files, {"network.length_unit": "mi"}).following("hours")
    assert (found.routes, found.reading.warnings) == ([(("1", "2", 30 * MILE, 30, True),)], [])


def test_a_tntp_file_that_was_cut_short_is_pointed_out(read):
    links = tntp([(1, 2, 30, 20), (2, 1, 30, 20)]).rsplit("\n", 2)[0]
    found = read({"n": links, "t": "<TOTAL OD FLOW> 9\n<END OF METADATA>\nOrigin 1\n2 : 5;"})
    assert found.reading.warnings == [
        "n states 2 links, but has 1. Is it whole?",
        "t states a flow of 9, but has 5. Is it whole?",
    ]


@pytest.mark.parametrize(
    "header", ["o_zone_id,d_zone_id,volume", "orig_taz,dest_taz,total", "origin,destination,weight"]
)
def test_gmns_takes_its_units_and_zones_from_the_files_beside_it(read, header):
    found = read({"link.csv": LINKS, "node.csv": NODES, "config.csv": CONFIG, "demand.csv": f"{header}\n20,21,3"})
    assert (found.km, found.by_ends("minutes")) == ({"5 7": 24 * MILE}, {"5 7": 28})
    assert (found.network.one_way, found.network.stops) == ({("5", "6")}, {"5"})
    assert (len(found.network.places), found.network.is_plane, found.reading.warnings) == (3, False, [])


def test_a_zone_of_several_nodes_stands_for_the_one_with_its_id_or_else_its_first(read):
    nodes = "node_id,x_coord,y_coord,zone_id\n5,0,0,7\n6,0,1,9\n7,0,2,7\n4,0,3,9\n"
    files = {"link.csv": f"{LINKS}c,7,4,,,1,60", "node.csv": nodes, "config.csv": CONFIG}
    assert read(files | {"demand.csv": "o_zone_id,d_zone_id,volume\n9,7,1"}).km == {"6 7": 16 * MILE}


def test_trucks_keep_off_the_footpaths_of_gmns(read):
    links = 'from_node_id,to_node_id,length,allowed_uses\n5,6,8,ALL\n6,7,16,\n5,7,20,"WALK, BIKE"'
    assert read({"link.csv": links} | flows("5 7"), {"network.length_unit": "km"}).km == {"5 7": 24}


def test_the_files_beside_gmns_count_in_the_digest(read):
    files = {"link.csv": LINKS, "node.csv": NODES, "config.csv": CONFIG} | flows("5 7")
    settings = read(files).settings | {"network.hubs": None}
    changes = [{}, {"node.csv": NODES.replace("50.3", "50.31")}, {"config.csv": CONFIG.replace("mph", "kph")}]
    assert len({read(files | change, settings).process.digest for change in changes}) == 3


def test_coordinates_show_the_unit_that_gmns_leaves_out_or_gets_wrong(read):
    files = {"link.csv": "from_node_id,to_node_id,length\n5,6,40000\n6,7,80000", "node.csv": NODES} | flows("5 7")
    with pytest.raises(UnsettledError, match="The coordinates suggest feet"):
        read(files)
    found = read(
        files
        | {"link.csv": files["link.csv"].replace("0000", "000"), "config.csv": CONFIG.replace("mile", "km")}
        | {"node.csv": NODES.replace("50.", "50.0")}
    )
    assert ["show feet" in doubt.text for doubt in found.reading.doubts] == [True]
    assert (found.following("feet").km, found.following("feet").reading.warnings) == ({"5 7": 12000 * FOOT}, [])


def test_osmnx_is_in_metres_and_seconds_as_a_table_and_as_graphml(read):
    edges = [(1, 2, True, 3000, 100), (1, 2, True, 2500, 120), (2, 3, False, 1000, 60), (3, 3, False, 50, 9)]
    edges += [(3, 1, "[False True]", 8000, 300)]
    table = "u,v,oneway,length,travel_time,highway\n" + "".join(f"{','.join(map(str, e))},trunk\n" for e in edges)
    graph = nx.MultiDiGraph()
    for u, v, *values in edges:
        graph.add_edge(u, v, osmid="7", **dict(zip(("oneway", "length", "travel_time"), map(str, values), strict=True)))
    for roads in (table, "\n".join(nx.generate_graphml(graph))):
        found = read({"edges": roads} | flows("1 3", "2 1", "3 2"))
        assert (found.km, found.reading.warnings) == ({"1 3": 3.5, "2 1": 9, "3 2": 1}, [])
        assert found.by_ends("minutes")["1 3"] == 3


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_graphml_has_its_directions_names_and_coordinates(read, kind):
    graph = kind([("n0", "n1", {"length_km": 40}), ("n1", "n2", {"length_km": 30}), ("n2", "n0", {"length_km": 90})])
    for node, name in enumerate("ABC"):
        graph.add_node(f"n{node}", name=name, x=1000.0 * node, y=5.0)
    found = read({"g": "\n".join(nx.generate_graphml(graph))} | flows("C A"))
    assert found.km == {"C A": 90 if kind is nx.DiGraph else 70}
    assert (found.network.places["B"], found.network.is_plane, found.reading.warnings) == ((5, 1000), True, [])


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ('{"type": "FeatureCollection", "features": []}', "GeoJSON"),
        ('<?xml version="1.0"?>\n<osm version="0.6"></osm>', "OpenStreetMap XML"),
        ('<?xml version="1.0"?>\n<network><nodes/></network>', "MATSim"),
        (b"\0\0\x27\x0a" + bytes(96), "shapefile"),
        (b"SQLite format 3\0", "GeoPackage"),
        ("graph [\n node [ id 1 ]\n]", "GML"),
        ("c roads\np sp 2 1\na 1 2 7", "DIMACS"),
        ("<graphml><graph><node", "cannot be read as GraphML"),
    ],
)
def test_a_format_that_is_not_read_is_refused_by_its_name(read, content, name):
    with pytest.raises(ScenarioError, match=name):
        read({"roads": content} | flows("1 2"))


@pytest.mark.parametrize(
    "table",
    [
        "Distances in km;;;;\nNo;Town;A;B;C\n1;A;0;70;110\n2;B;70;0;40\n3;C;110;40;0",
        "km,A,B,C\nA,-\nB,70,-\nC,110,40,-",
        "km,B,C\nA,70,110\nB,,40",
        "from,to,km\nA,A,0\nB,B,0\nA,B,70\nA,C,110\nB,C,40\nC,A,",
    ],
)
@pytest.mark.parametrize("names", ["ABC", "789"])
def test_a_table_of_distances_leads_through_the_hubs_on_the_way(read, table, names):
    a, b, c = names
    found = read({"table.csv": table.translate(str.maketrans("ABC", names))} | flows(f"{c} {a}"))
    assert [leg[:3] for leg in found.routes[0]] == [(c, b, 40), (b, a, 70)]
    assert not found.reading.warnings


def test_a_column_without_a_row_makes_no_short_cut_in_silence(read):
    found = read({"table.csv": "km,No,A,B\nA,1,0,70\nB,2,70,0"} | flows("A B"))
    assert (found.following("no hub").km, found.following("no hub").reading.warnings) == ({"A B": 70}, [])
    assert (found.following("is one").km, found.following("is one").reading.warnings) == ({"A B": 3}, [])


@pytest.mark.parametrize(
    "roads",
    [
        "from,to,length\nA,B,7200\nB,C,1300",
        "u,v,distance\nA,B,7200\nB,C,1300",
        "A B 7200\nB C 1300",
        "origin_id;destination_id;total_cost\nA;A;0\nA;B;7200.0\nA;C;\nB;B;0\nB;C;1300.0",
        ",A,B,C\nA,0,7200,\nB,7200,0,1300\nC,,1300,0",
    ],
)
def test_a_length_without_a_unit_is_kilometres_with_a_doubt(read, roads):
    found = read({"roads.txt": roads} | flows("A C"))
    assert (found.km, len(found.reading.doubts)) == ({"A C": 8500}, 1)
    assert (found.following("in metres").km, found.following("in metres").reading.warnings) == ({"A C": 8.5}, [])


@pytest.mark.parametrize(
    ("roads", "settings", "km"),
    [
        ("from,to,length,unit\n1,2,10,mi\n2,3,500,m", {}, 10 * MILE + 0.5),
        ("from,to,km\n1,2.0,10\n2,3.0,20\n1,3.0,90", {}, 30),
        ("from,to,km\n,,-\n1,2,10\n2,3,20", {}, 30),
        ("km,port2,port1\n10,2,1\n\n\n20,3,2", {}, 30),
        ("from_zone_id,from_zone_name,to_zone_id,to_zone_name,km\n1,A,3,C,30", {"network.ignore": True}, 30),
        ("from,to,km,duration\n1,2,10,9 min\n2,3,20,0.25 h", {}, 30),
        ("city_a,city_b,road_miles\n1,2,10\n2,3,20", {}, 30 * MILE),
        ("FromNode,ToNode,Shape length (ft)\n1,2,1000\n2,3,2000", {}, 3000 * FOOT),
        ("from,to,km,directed\n1,2,10,true\n2,3,20,1\n3,1,5,yes", {}, 30),
        ("from,to,km,one_way\n2,1,10,no\n3,2,20,\n3,1,5,yes", {}, 30),
        ("from,to,km,two_way\n2,1,10,yes\n2,3,20,no\n3,1,5,no", {}, 30),
        ("from,to,km\n1,2,10\n2,3,20\n3,1,5", {"network.directed": True}, 30),
        ("from,to,km,directed\n1,2,10,1\n2,3,20,1\n3,1,5,1", {"network.directed": False}, 5),
    ],
)
def test_a_plain_table_is_read_on_what_it_shows(read, roads, settings, km):
    found = read({"roads.csv": roads} | flows("1 3"), settings)
    assert (list(found.km.values()), found.reading.doubts) == ([km], [])


def test_any_headers_can_be_named_and_the_rest_ignored(read, tmp_path):
    (tmp_path / "r").write_text("p,q,far,long,only,toll\nA,B,10,0.25,1,3\nB,C,20,0.5,1,0\nC,A,5,0.1,1,0")
    (tmp_path / "h").write_text("who,e,n\nA,300,400\nB,310,400\nC,330,400")
    roles = {
        "from": "p",
        "to": "q",
        "length": "far",
        "time": "long",
        "one_way": "only",
        "hub": "who",
        "x": "e",
        "y": "n",
    }
    settings = {"roads": tmp_path / "r", "hubs": tmp_path / "h", "length_unit": "mi", "time_unit": "hours"}
    found = read(flows("A C"), {f"network.{key}": value for key, value in (settings | {"columns": roles}).items()})
    assert (found.km, found.by_ends("minutes"), found.network.places["C"]) == (
        {"A C": 30 * MILE},
        {"A C": 45},
        (400, 330),
    )
    assert ["'toll'" in doubt.text for doubt in found.reading.doubts] == [True]
    assert not found.following("ignore").reading.warnings


@pytest.mark.parametrize(("time", "minutes", "unit"), [(100, 100, "minutes"), (6000, 90, "seconds")])
def test_a_time_without_a_unit_is_doubted_and_used_only_if_it_could_be_minutes(read, time, minutes, unit):
    found = read({"roads.csv": f"from,to,km,travel_time\nA,B,120,{time}"} | flows("A B"))
    assert found.by_ends("minutes") == {"A B": minutes}
    assert (found.following(f"={unit}").by_ends("minutes"), found.following(f"={unit}").reading.warnings) == (
        {"A B": 100},
        [],
    )


@pytest.mark.parametrize(
    ("hubs", "place", "is_plane"),
    [
        ("Node\tX\tY\t;\n1 500000 6100000 ;\n2 530000 6100000 ;", (6100000, 500000), True),
        ("town_name,latitude,longitude\n1,44,-100\n2,44.25,-100", (44, -100), False),
        ("name;id;lat;lon\nCork;1;51,897°N;8,475°W\nMallow;2;52,13;-8,64", (51.897, -8.475), False),
        ("id,x,y\n1,0,0\n2,1,0", (0, 0), True),
    ],
)
def test_coordinates_are_degrees_or_plane(read, hubs, place, is_plane):
    found = read({"roads.csv": "from,to,km\n1,2,30", "hubs": hubs} | flows("1 2"), {"network.ignore": ["name"]})
    assert (found.network.places["1"], found.network.is_plane, found.reading.warnings) == (place, is_plane, [])


def test_a_hub_far_from_its_neighbours_is_doubted(read):
    hubs = "hub,lat,lon\nA,48.1,11.6\nB,11.1,49.4\nC,50.1,8.7\nD,50.9,7.0"
    found = read({"roads.csv": "from,to,km\nA,B,170\nB,C,225\nC,D,190\nA,C,390", "h.csv": hubs} | flows("A D"))
    assert ["'B' lies" in doubt.text for doubt in found.reading.doubts] == [True]
    assert not found.following("coordinates").reading.warnings


def test_a_network_is_stored_with_its_legs_and_one_of_the_first_release_still_loads(read):
    network = read({"link.csv": LINKS, "node.csv": NODES, "config.csv": CONFIG} | flows("5 7")).network
    again = RoadNetwork.from_data(json.loads(json.dumps(network.as_data())))
    assert (again.roads, again.places, again.path("5", "7")) == (network.roads, network.places, ("5", "6", "7"))
    assert RoadNetwork.from_data({"roads": [["A", "B", 9, 7]], "places": {}}).stops == {"A"}


@pytest.mark.parametrize(
    ("name", "hubs", "links", "km"), [("anaheim", 416, 914, 14.340), ("chicago", 933, 2950, 19.393)]
)
def test_published_networks_have_their_mean_trips(reference, name, hubs, links, km):
    process = prepare_arrivals(load_scenario("day", published(reference, name)))
    assert (len(process.network.hubs), len(process.network.roads), process.reading.warnings) == (hubs, links, [])
    assert process.shares @ process.routes.measure()[0][process.codes] == pytest.approx(km, abs=5e-4)
