"""Where trucks may drive: closed ways, directions and the centroids of zones."""

import networkx as nx
import pytest

from platoonhub.scenarios import ScenarioError
from support.networks import flows

KM = {"network.length_unit": "km"}
GROUPS = 'use_group,uses\nsmall,"car,van"\nbig,"truck,bus"\nroad,"small,big"\nloop,"loop,small"'


@pytest.mark.parametrize(
    ("tags", "is_open"),
    [
        ("cycleway,,,", False),
        ("\"['residential', 'steps']\",,,", False),
        ("footway,yes,,", False),
        ("service,private,,", False),
        ("primary,,no,", False),
        ("primary,yes,,no", False),
        ("primary,destination,,", True),
        ("service,no,,designated", True),
        ("service,no,yes,", True),
        ("pedestrian,,,delivery", True),
    ],
)
def test_the_most_particular_tag_of_openstreetmap_decides(read, tags, is_open):
    edges = f"u,v,length,highway,access,motor_vehicle,hgv\n1,2,9000,trunk,,,\n1,2,4000,{tags}"
    found = read({"edges.csv": edges} | flows("1 2"))
    notes = [finding.rows for finding in found.reading.findings if finding.code == "closed-ways"]
    assert (found.km, notes, found.reading.warnings) == ({"1 2": 4 if is_open else 9}, [] if is_open else [(3,)], [])


@pytest.mark.parametrize(
    ("uses", "groups", "km"),
    [
        ("car", None, 9),
        ('"HOV2, hov3+"', None, 9),
        ("walk bike", None, 9),
        ("car", "use_group,uses", 9),
        ("bus truck", GROUPS, 4),
        ("auto", None, 4),
        ("moped", None, 4),
        ("car;TRUCK", None, 4),
        ("small", GROUPS, 9),
        ("loop", GROUPS, 9),
        ("moped", GROUPS, 9),
        ("road", GROUPS, 4),
        ("auto", 'use_group,uses\nauto,"sov,hov2"', 9),
    ],
)
def test_the_uses_of_gmns_and_their_groups_decide(read, tmp_path, uses, groups, km):
    if groups:
        (tmp_path / "use_group.csv").write_text(groups)
    links = f"from_node_id,to_node_id,length,allowed_uses\n1,2,9,\n1,2,4,{uses}"
    assert read({"link.csv": links} | flows("1 2"), KM).km == {"1 2": km}


def test_what_closed_ways_cut_off_is_refused_for_that_reason(read):
    with pytest.raises(ScenarioError, match=r"'C' lies only on ways .* closed to trucks"):
        read({"roads.csv": "from,to,km,hgv\nA,B,9,\nB,C,4,no"} | flows("A C"))
    files = {"roads.csv": "from,to,km,hgv\nA,B,9,no"} | flows("A B")
    with pytest.raises(ScenarioError, match="every way is closed") as refusal:
        read(files)
    assert read(files, refusal.value.finding.choices[0].settings).km == {"A B": 9}


@pytest.mark.parametrize(
    ("header", "both", "back"),
    [("direction", "0", "-1"), ("DIR", "0.0", "-1.0"), ("oneway", "no", "-1"), ("one_way", "no", "reverse")],
)
def test_minus_one_runs_against_its_row(read, header, both, back):
    found = read({"roads.csv": f"from,to,km,{header}\nA,B,9,{both}\nA,B,4,{back}"} | flows("A B", "B A"))
    assert (found.km, found.reading.doubts) == ({"A B": 9, "B A": 4}, [])


def test_a_direction_without_a_minus_one_is_a_doubt_and_a_point_of_the_compass_is_none(read):
    found = read({"roads.csv": "from,to,km,direction\nA,B,9,0\nA,B,4,1"} | flows("B A"))
    assert (found.km, found.following("something else").km) == ({"B A": 9}, {"B A": 4})
    found = read({"roads.csv": "from,to,km,direction\nA,B,9,N\nB,C,4,N"} | flows("C A"))
    assert (found.km, [doubt.code for doubt in found.reading.doubts]) == ({"C A": 13}, ["unread-columns"])


@pytest.mark.parametrize(
    ("shown", "km"),
    [
        ({"geometry": "LINESTRING (30 0, 20 1, 10 0)"}, {"1 2": 9, "2 1": 4}),
        ({"geometry": "LINESTRING (10 0, 20 1, 30 0)"}, {"1 2": 4, "2 1": 9}),
        ({"from": "2", "to": "1"}, {"1 2": 9, "2 1": 4}),
        ({}, None),
    ],
)
def test_a_one_way_road_of_an_undirected_graph_runs_as_its_attributes_show(read, shown, km):
    graph = nx.MultiGraph()
    graph.add_nodes_from([("1", {"x": 10, "y": 0}), ("2", {"x": 30, "y": 0})])
    ends = {"from": "1", "to": "2"} if "from" in shown else {}
    graph.add_edge("1", "2", length=9000, highway="trunk", oneway=False, **ends)
    graph.add_edge("1", "2", length=4000, highway="trunk", oneway=True, **shown)
    found = read({"g.graphml": "\n".join(nx.generate_graphml(graph))} | flows("1 2", "2 1"))
    assert [doubt.code for doubt in found.reading.doubts] == ([] if km else ["direction"])
    if km:
        assert found.km == km


@pytest.mark.parametrize(
    ("header", "mark", "facility", "km"),
    [
        ("node_type", "Centroid", "road", 50),
        ("is_centroid", "1", "road", 50),
        ("node_type", "", "Centroid Connector", 50),
        ("node_type", "", "road", 4),
    ],
)
def test_a_route_may_start_at_a_centroid_but_never_passes_one(read, header, mark, facility, km):
    links = f"from_node_id,to_node_id,length,facility_type\n1,2,50,road\n1,3,2,{facility}\n3,2,2,{facility}"
    nodes = f"node_id,x_coord,y_coord,zone_id,{header}\n1,0,0,1,\n2,5,0,2,\n3,2,1,3,{mark}"
    assert read({"link.csv": links, "node.csv": nodes} | flows("1 2", "3 2"), KM).km == {"1 2": km, "3 2": 2}


@pytest.mark.parametrize(("zone", "level"), [("1", "note"), ("7", "doubt")])
def test_a_node_stands_for_a_zone_that_no_node_has(read, zone, level):
    files = {
        "link.csv": "from_node_id,to_node_id,length\n1,2,50",
        "demand.csv": f"o_zone_id,d_zone_id,volume\n{zone},2,1",
    }
    found = read(files | {"node.csv": f"node_id,x_coord,y_coord,zone_id\n1,0,0,{zone}\n2,5,0,"}, KM)
    assert (found.km, [f.level for f in found.reading.findings if f.code == "zones"]) == ({"1 2": 50}, [level])
