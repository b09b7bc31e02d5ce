"""Roads, hubs and flows are written with random spellings, orders and units, and read back."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platoonhub.scenarios import load_scenario
from platoonhub.scenarios.roles import sort_files
from platoonhub.scenarios.traffic.prepare import prepare_arrivals

NAMES = [["Aalen", "Bad Tölz", "Celle", "Düren", "Émden", "Fulda"], ["11", "12", "13", "14", "15", "16"]]
ENDS = [
    ("from", "to"),
    ("origin", "destination"),
    ("source node", "target node"),
    ("town1", "town2"),
    ("a node", "b node"),
    ("start junction", "end junction"),
    ("von", "nach"),
]
LENGTHS = {"km": 1, "distance km": 1, "road length (mi)": 1.609344, "len m": 0.001, "shape length ft": 0.0003048}
TIMES = {"minutes": 1, "travel time (h)": 60, "duration seconds": 1 / 60}
ONE_WAY = [("directed", "true", "false"), ("one way", "1", "0"), ("two way", "no", "yes")]
PLACES = [("hub", "lat", "lon"), ("name", "latitude", "longitude"), ("node id", "gps lat", "gps lng")]
STYLES = [str, str.upper, lambda header: header.replace(" ", "_"), lambda header: header.title().replace(" ", "")]


def write(draw, path, columns):
    """Save columns under their headers, in any order of both and in any style."""
    separator, mark = draw(st.sampled_from([(",", "."), (";", ","), ("\t", "."), (";", ".")]))
    style = draw(st.sampled_from(STYLES))
    headers = draw(st.permutations(list(columns)))

    def spell(cell):
        return cell if isinstance(cell, str) else f"{cell:.6f}".replace(".", mark)

    rows = draw(st.permutations(list(zip(*(map(spell, columns[header]) for header in headers), strict=True))))
    lines = [*draw(st.sampled_from([[], ["Exported data", ""]])), *map(separator.join, [map(style, headers), *rows])]
    path.write_text("\n".join(lines), draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])))
    return str(path)


@settings(max_examples=60)
@given(st.data())
def test_a_network_is_read_back_however_it_is_written(tmp_path_factory, data):
    draw, folder = data.draw, tmp_path_factory.mktemp("network")
    names = draw(st.sampled_from(NAMES))[: draw(st.integers(4, 6))]
    places = {name: (50.05 + 0.5 * n, 8.25) for n, name in enumerate(names)}
    # A line of two-way roads, and short cuts that run one way.
    pairs = [(n, n + 1) for n in range(len(names) - 1)] + [(0, 2), (3, 1)]
    starts, ends = ([names[pair[end]] for pair in pairs] for end in (0, 1))
    km = np.array([abs(a - b) * draw(st.integers(57, 80)) for a, b in pairs], float)
    is_one_way = [abs(a - b) > 1 for a, b in pairs]

    length, time = draw(st.sampled_from(list(LENGTHS))), draw(st.sampled_from(list(TIMES)))
    one_way, yes, no = draw(st.sampled_from(ONE_WAY))
    roads = dict(zip(draw(st.sampled_from(ENDS)), (starts, ends), strict=True))
    roads |= {length: km / LENGTHS[length], time: km * 0.9 / TIMES[time]}
    roads[one_way] = [yes if flag else no for flag in is_one_way]
    hubs = dict(zip(draw(st.sampled_from(PLACES)), (names, *zip(*places.values(), strict=True)), strict=True))
    trips = {(names[0], names[-1]): 3.5, (names[-1], names[0]): 1.25, (names[2], names[1]): 0.25}
    flows = dict(zip(draw(st.sampled_from(ENDS)), zip(*trips, strict=True), strict=True))
    flows[draw(st.sampled_from(["weight", "trucks", "trips"]))] = list(trips.values())

    files = [write(draw, folder / f"{n}.csv", columns) for n, columns in enumerate([roads, hubs, flows])]
    process = prepare_arrivals(load_scenario("day", sort_files(files, {}).keys | {"arrivals.kind": "flows"}))

    graph = nx.DiGraph()
    for start, end, road_km, flag in zip(starts, ends, km, is_one_way, strict=True):
        graph.add_edges_from([(start, end)] if flag else [(start, end), (end, start)], weight=road_km)
    assert {road[:2]: road[2:4] for road in process.network.roads} == {
        (start, end): pytest.approx((road_km, 0.9 * road_km), abs=1e-3)
        for start, end, road_km in graph.edges(data="weight")
    }
    assert process.network.places == {name: pytest.approx(place) for name, place in places.items()}
    mean_km = sum(weight * nx.dijkstra_path_length(graph, *pair) for pair, weight in trips.items()) / 5
    assert process.shares @ process.routes.measure()[0][process.codes] == pytest.approx(mean_km)
    assert process.reading.warnings == []
