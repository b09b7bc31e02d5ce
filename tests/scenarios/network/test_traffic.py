import pickle
import re

import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare

from platoonhub.scenarios import ScenarioError, load_scenario
from platoonhub.scenarios.network import files, flows, traffic
from platoonhub.scenarios.network.routing import routes
from platoonhub.scenarios.traffic.prepare import prepare_arrivals, traffic_key
from support.networks import LINE, network_settings, sweden

LOG = "arrival,origin,destination\n08:00,Aarhus,Delft\n"
ROUTED = "arrival,origin,destination,route\n08:00,Aarhus,Celle,"
FLOWS = "origin,destination,weight\nAarhus,Delft,6\nBonn,Aarhus,3\nCelle,Bonn,1\n"


@pytest.fixture
def prepare(tmp_path):
    def run(traffic=LOG, more=None, **files):
        return prepare_arrivals(load_scenario("day", network_settings(tmp_path, traffic, **files) | (more or {})))

    return run


def drawn(process, seed=1):
    minutes, known = process.draw(np.random.default_rng(seed))
    return list(minutes), [
        "".join([route[0].hub[0], *(road.next_hub[0] for road in route)]) for route in known["route"]
    ]


def test_a_road_serves_both_ways_unless_the_way_back_is_listed(prepare):
    roads = "from,to,km,minutes\nAarhus,Delft,100,\nDelft,Bonn,60,50\nbonn,DELFT,70,65\nAarhus,Delft,100,\n"
    assert prepare(roads=roads, more={"network.speed_kmh": 50}).network.roads == [
        ("Aarhus", "Delft", 100, 120, True),
        ("Delft", "Aarhus", 100, 120, True),
        ("Delft", "bonn", 60, 50, True),
        ("bonn", "Delft", 70, 65, True),
    ]


def test_a_log_gives_each_truck_its_written_route_or_else_the_shortest(prepare):
    process = prepare(
        "truck,arrival,origin,destination,route\n"
        "c,08:20,Aarhus,Celle,\n"
        "a,08:00,aarhus,CELLE,Aarhus > Bonn > Celle\n"
        "b,08:10,,,Bonn > Celle > Bonn > Celle\n"
        "d,08:30,Bonn,Bonn,Bonn > Aarhus > Bonn\n"
        "e,08:40,Bonn,Bonn,\n",
        roads=f"{LINE}Celle,Aarhus,150\n",
    )
    assert drawn(process) == ([480, 490, 500, 510], ["ABC", "BCBC", "AC", "BAB"])
    assert list(process.known["truck"]) == list("abcd")
    assert list(process.known["destination"]) == ["Celle", "Celle", "Celle", "Bonn"]
    assert list(process.known["distance_km"]) == [160, 180, 150, 200]
    assert process.reading.warnings == ["trips.csv: left out 1 row with a trip to its own origin: row 6."]


def test_routes_alone_are_enough(prepare):
    assert drawn(prepare("arrival,route\n08:00,Delft > Celle")) == ([480], ["DC"])


@pytest.mark.parametrize("kind", ["log", "flows"])
def test_the_order_of_the_rows_never_matters(prepare, kind):
    square = ["A,B,1", "B,D,1", "A,C,1", "C,D,1"]
    rows = ["08:00,A,D,0.1", "08:00,B,D,0.2", "08:00,C,B,0.7", "08:00,A,D,0.3"]
    forwards, backwards = (
        drawn(
            prepare(
                "\n".join(["arrival,origin,destination,weight", *rows[::step]]),
                roads="\n".join(["from,to,km", *square[::step]]),
                kind=kind,
            )
        )
        for step in (1, -1)
    )
    assert forwards == backwards
    assert set(forwards[1]) == {"ABD", "BD", "CAB"}


def test_flows_share_a_poisson_process_by_weight(prepare):
    minutes, routes = drawn(prepare(f"{FLOWS}Delft,Delft,90\nDelft,Bonn,0", {"hours": 300}, kind="flows"))
    assert minutes == list(prepare_arrivals(load_scenario("day", {"hours": 300})).draw(np.random.default_rng(1))[0])
    counts = [routes.count(route) for route in ("ABCD", "BA", "CB")]
    assert chisquare(counts, np.array([0.6, 0.3, 0.1]) * len(routes)).pvalue > 0.01


def test_a_longer_run_starts_with_the_same_trips(prepare):
    short, long = (drawn(prepare(FLOWS, {"hours": hours}, kind="flows")) for hours in (2, 50))
    assert len(short[0]) > 30
    assert short == tuple(part[: len(short[0])] for part in long)


def test_trucks_share_their_route_even_on_another_machine(prepare):
    process = pickle.loads(pickle.dumps(prepare(FLOWS, kind="flows")))
    assert len(set(map(id, process.draw(np.random.default_rng(1))[1]["route"]))) == 3


def test_the_digest_covers_every_file(prepare):
    hubs = "hub,lat,lon\nBonn,50,7\n"
    changes = [
        {},
        {"roads": f"{LINE}Delft,Bonn,9"},
        {"hubs": f"{hubs}Delft,52,4"},
        {"traffic": f"{LOG}09:00,Bonn,Delft"},
    ]
    assert len({prepare(**{"hubs": hubs} | change).digest for change in [*changes, {}]}) == len(changes)


def test_hubs_get_their_places_whatever_their_spelling(prepare):
    process = prepare(hubs="Name;Latitude;Longitude\nBONN;-50,73;7,1\nDelft;52;-4,36\nCelle;;\nArhus;56;10\n")
    assert process.network.places == {"Bonn": (-50.73, 7.1), "Delft": (52, -4.36)}
    assert "no place for 'Aarhus', 'Celle' of network.roads. Did you mean 'Arhus'?" in process.reading.warnings[-1]


@pytest.mark.parametrize("row", ["Celle,91,7", "Celle,north,7", "bonn,50,8"])
def test_bad_coordinates_never_stop_a_run(prepare, row):
    process = prepare(hubs=f"hub,lat,lon\nBonn,50,7\n{row}")
    assert process.network.places == {"Bonn": (50, 7)}
    assert "row 3" in process.reading.warnings[0]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"traffic": f"{LOG}09:00,Bon,Delft"}, "row 3, column 'origin': 'Bon' is not a hub … mean 'Bonn'?"),
        ({"traffic": f"{LOG}09:00,Bonn,DELF"}, "row 3, column 'destination': 'DELF' is not a hub … mean 'Delft'?"),
        ({"traffic": f"{LOG}09:00,,Bonn"}, "row 3, column 'origin': '' is no origin"),
        ({"traffic": f"{ROUTED}Aarhus > Bon > Celle"}, "row 2, column 'route' … names 'Bon' … mean 'Bonn'?"),
        ({"traffic": f"{ROUTED}Aarhus > Celle"}, "row 2 … needs a road from 'Aarhus' to 'Celle'"),
        ({"traffic": f"{ROUTED}Bonn > Celle"}, "row 2 … does not start at its origin, 'Aarhus'"),
        ({"traffic": f"{ROUTED}Aarhus"}, "row 2 … does not end at its destination, 'Celle'"),
        ({"traffic": "arrival,route\n08:00,Bonn > Celle\n09:00,"}, "row 3 … no column gives the origin"),
        ({"traffic": "arrival,to\n08:00,Bonn"}, "network.roads needs … arrivals.columns.origin"),
        ({"traffic": f"{LOG}09:00,Bonn,Y", "roads": f"{LINE}X,Y,5"}, "row 3 … 'Y' cannot be reached from 'Bonn'"),
        ({"roads": f"{LINE}Bonn,Delft,-3"}, "roads.csv, row 5, column 'km'"),
        ({"roads": f"{LINE}Bonn,Delft,"}, "roads.csv, row 5, column 'km': '' is no length"),
        ({"roads": f"{LINE}Bonn,,4"}, "roads.csv, row 5, column 'to': '' is no hub"),
        ({"roads": "from,to,km\nBonn,BONN,4"}, "roads.csv has no road between two hubs"),
        ({"roads": "from,to,km,minutes\nA,B,9,-1"}, "row 2, column 'minutes'"),
        ({"roads": "from,to,km,oneway\nA,B,9,-1"}, "row 2, column 'oneway' … neither yes nor no"),
        ({"roads": "from,to,leagues\nA,B,9"}, "roads.csv … --set network.columns.length=leagues"),
        ({"roads": "here,there,km\nA,B,9"}, "roads.csv … --set network.columns.from=here"),
        ({"more": {"network.stops": ["Bon"]}}, "network.stops: 'Bon' is not a hub … mean 'Bonn'?"),
        ({"traffic": f"{FLOWS}Bonn,Celle,", "kind": "flows"}, "row 5, column 'weight'"),
        ({"traffic": "origin,destination,weight\nBonn,Celle,0\nBonn,Bonn,1", "kind": "flows"}, "no flow"),
        ({"traffic": FLOWS, "kind": "flows", "roads": None}, "arrivals.kind … network.roads"),
        ({"kind": "flows"}, "no column is known to hold the weight … --set arrivals.kind=log"),
        ({"kind": "poisson"}, "network.roads … arrivals.kind = 'poisson'"),
        ({"kind": "counts"}, "network.roads … arrivals.kind = 'counts'"),
        ({"more": {"hindsight.enabled": True}}, "hindsight.enabled … network.roads"),
        ({"traffic": FLOWS, "kind": "flows", "more": {"hours": 1e5}}, "6,600,000 legs are past the limit of 5,000,000"),
    ],
)
def test_bad_input_is_refused_with_its_cause(prepare, given, message):
    with pytest.raises(ScenarioError, match="(?s:.*)".join(map(re.escape, message.split(" … ")))):
        prepare(**given)


@pytest.mark.parametrize(
    ("module", "limit", "most", "given"),
    [
        (files, "MAX_HUBS", 4, {}),
        (files, "MAX_ROADS", 3, {}),
        (routes, "MAX_STEPS", 3, {}),
        (routes, "MAX_SEARCHED", 4, {}),
        (flows, "MAX_FLOWS", 3, {"traffic": FLOWS, "kind": "flows"}),
        (traffic, "MAX_LEGS", 6, {"traffic": f"{LOG}09:00,Aarhus,Delft"}),
        (flows, "MAX_LEGS", 720, {"traffic": "origin,destination,weight\nBonn,Celle,1", "kind": "flows"}),
    ],
)
def test_a_limit_is_the_most_that_is_accepted(prepare, monkeypatch, module, limit, most, given):
    monkeypatch.setattr(module, limit, most)
    prepare(**given)
    monkeypatch.setattr(module, limit, most - 1)
    with pytest.raises(ScenarioError, match=f"past the limit of {most - 1}"):
        prepare(**given)


def test_bad_trips_can_be_skipped_but_bad_roads_cannot(prepare):
    log = f"{ROUTED}\n08:01,Bon,Celle,\n08:02,Bonn,X,\n08:03,Bonn,Delft,Bonn > Delft\n08:04,Bonn,Delft,Bonn"
    assert drawn(prepare(log, roads=f"{LINE}X,Y,1", skip_bad_rows=True)) == ([480], ["ABC"])
    with pytest.raises(ScenarioError, match="row 5"):
        prepare(roads=f"{LINE}X,Y,-1", skip_bad_rows=True)


@pytest.mark.parametrize(
    ("given", "warning"),
    [
        ({"traffic": "arrival,from,to,km\n08:00,Bonn,Celle,75"}, "its distances have no effect"),
        ({"roads": "from,to,km,min\nAarhus,Delft,80,60", "more": {"network.speed_kmh": 70}}, "speed_kmh has no effect"),
        ({"roads": "from,to,km,minutes\nAarhus,Delft,80,1"}, "the speed is not between 5 and 170 km/h in row 2"),
        ({"roads": f"{LINE}Bonn,Bonn,4"}, "1 loop (row 5)"),
        ({"roads": f"{LINE}Bonn,Celle,61"}, "1 parallel road (row 5)"),
        ({"roads": f"{LINE}Bonn,Beuel,0"}, "1 zero-length road (row 5)"),
        ({"more": {"network.time_unit": "hours"}}, "network.time_unit has no effect"),
        ({"roads": f"{LINE}Aarhus,Cele,120"}, "'Cele' has one road, and no trip starts or ends there"),
        ({"roads": f"{LINE}Aarhus,<b>Celle</b>,120"}, "Did you mean 'Celle'?"),
        ({"traffic": "time,from,to,weight\n08:00,Bonn,Celle,40", "kind": "flows"}, "--set arrivals.kind=log"),
        ({"roads": None, "hubs": "hub,lat,lon\nBonn,50,7"}, "network.hubs has no effect without network.roads"),
        ({"roads": None, "traffic": f"{LOG}09:00,Bonn,Delft"}, "network.roads"),
    ],
)
def test_what_has_no_effect_or_looks_wrong_is_pointed_out(prepare, given, warning):
    (found,) = prepare(**given).reading.warnings
    assert warning in found


def test_a_comparison_checks_each_cell_that_a_network_would_refuse():
    keys = {traffic_key(load_scenario("network", {"hindsight.enabled": enabled})) for enabled in (False, True)}
    assert len(keys) == 2


def test_the_bundled_roads_are_a_little_longer_than_the_crow_flies():
    process = prepare_arrivals(load_scenario("network"))
    assert not process.reading.warnings
    for road in process.network.roads:
        (lat, lon), (next_lat, next_lon) = np.radians([process.network.places[hub] for hub in road[:2]])
        straight_km = 6371 * np.hypot(next_lat - lat, (next_lon - lon) * np.cos((lat + next_lat) / 2))
        assert 1.05 < road.km / straight_km < 1.4


def test_the_swedish_trips_are_read_as_their_source_describes_them(reference):
    process = prepare_arrivals(load_scenario("day", sweden(reference, "trips")))
    assert (len(process.network.places), len(process.known["route"])) == (104, 1000)
    assert sum(map(len, process.known["route"])) == 2170
    assert not process.reading.warnings


def test_the_swedish_flows_take_routes_as_short_as_networkx_finds(reference):
    process = prepare_arrivals(load_scenario("day", sweden(reference, "flows")))
    graph = nx.DiGraph([(road.hub, road.next_hub, {"weight": road.km}) for road in process.network.roads])
    km = dict(nx.all_pairs_dijkstra_path_length(graph))
    known = process.routes.describe_trips(process.codes)
    shortest = [km[route[0].hub][route[-1].next_hub] for route in known["route"]]
    assert known["distance_km"] == pytest.approx(shortest)
    assert round(process.shares @ shortest) == 345
