from itertools import pairwise, permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from platoonhub.scenarios.network.roads import Road, RoadNetwork, point_out_needless_stops
from platoonhub.scenarios.network.routing.legs import make_legs
from platoonhub.scenarios.network.routing.paths import chained


def legs_of(ways, stops, km=None):
    """Routes written as 'ABC', on roads of 1 km unless `km` says otherwise."""
    pairs = sorted({pair for way in ways for pair in pairwise(way)} | set(km or ()))
    network = RoadNetwork([Road(*pair, *[(km or {}).get(pair, 1)] * 2) for pair in pairs])
    paths, firsts = chained([[pairs.index(pair) for pair in pairwise(way)] for way in ways])
    routes = make_legs(network, paths, firsts, stops, {way[end] for way in ways for end in (0, -1)})
    return routes.network, routes.spell_out(np.arange(len(ways)))


@pytest.mark.parametrize(
    ("ways", "stops", "expected"),
    [
        (["ABCD", "DCBA"], "", ["AD", "DA"]),
        (["ABCD"], "C", ["ACD"]),
        (["ABCD"], None, ["ABCD"]),
        (["ABCDEF", "GCDEH"], "", ["ACEF", "GCEH"]),
        (["ABCD", "BC"], "", ["ABCD", "BC"]),
        (["AXB", "CXD"], "", ["AB", "CD"]),
        (["AB", "AXB"], "", ["AB", "AXB"]),
        (["AXA"], "", ["AXA"]),
    ],
)
def test_a_leg_ends_at_a_stop_or_where_routes_start_join_part_or_end(ways, stops, expected):
    _, routes = legs_of(ways, stops)
    assert [route[0].hub + "".join(leg.next_hub for leg in route) for route in routes] == expected
    assert all(leg.stop == (stops is None or leg.hub in stops) for route in routes for leg in route)


WAYS = st.text("ABCDEF", min_size=2, max_size=7).filter(lambda way: all(a != b for a, b in pairwise(way)))


@given(
    st.lists(WAYS, min_size=1, max_size=5),
    st.sets(st.sampled_from("ABCDEF")),
    st.dictionaries(st.sampled_from(list(permutations("ABCDEF", 2))), st.sampled_from([0, 0, 2, 5]), max_size=12),
)
def test_legs_keep_each_routes_length_and_their_ends_name_them(ways, stops, km):
    lengths = [sum(km.get(pair, 1) for pair in pairwise(way)) for way in ways]
    assume(all(lengths))
    network, routes = legs_of(ways, stops & set("".join(ways)), km)
    legs = {leg for route in routes for leg in route}
    assert len({leg[:2] for leg in legs}) == len(legs)
    assert all(leg.hub != leg.next_hub and leg.km > 0 and leg.minutes > 0 for leg in legs)
    assert all(leg.next_hub == following.hub for route in routes for leg, following in pairwise(route))
    assert [sum(leg.km for leg in route) for route in routes] == pytest.approx(lengths, abs=1e-4)
    graph = nx.DiGraph([(road.hub, road.next_hub, {"km": road.km}) for road in network.roads])
    assert all(nx.path_weight(graph, network.path(*leg[:2]), "km") == pytest.approx(leg.km) for leg in legs)


def test_a_stop_beside_a_road_of_no_length_serves_the_trucks_that_pass():
    _, routes = legs_of(["ZXB", "AXB"], {"Z"}, {("Z", "X"): 0})
    assert routes == [(("Z", "B", 1, 1, True),), (("A", "Z", 1, 1, False), ("Z", "B", 1, 1, True))]


def test_waiting_is_needless_only_where_no_route_starts_or_joins():
    network, _ = legs_of(["ABCD", "ECD"], None)
    assert not point_out_needless_stops(network, "ABC", "BCD", [5, 0, 5])
    (warning,) = point_out_needless_stops(network, "ABBC", "BCCD", [5, 2, 1, 5])
    assert "3.0 minutes in all at 'B'," in warning
    assert "network.stops" in warning
