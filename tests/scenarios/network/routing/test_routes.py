from fractions import Fraction
from itertools import pairwise, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platoonhub.scenarios.network.roads import Road, RoadNetwork
from platoonhub.scenarios.network.routing.routes import RouteError, Router

HUBS = ["Köln", "Baden-Baden", "St. Gallen", "007", "Nord-", "東京"]
ALL_JOINED = Router(RoadNetwork([Road(a, b, 1, 1) for a, b in permutations(sorted(HUBS), 2)]))


def parse(text):
    hubs, roads = ALL_JOINED.parse_route(text)
    return [ALL_JOINED.network.hubs[hub] for hub in hubs], [ALL_JOINED.network.roads[road] for road in roads]


@settings(max_examples=40)
@given(
    st.dictionaries(st.sampled_from(list(permutations("ABCDE", 2))), st.integers(1, 4), min_size=1),
    st.sets(st.sampled_from("AC")),
)
def test_the_route_is_the_shortest_of_all_and_of_equals_the_first_by_name(tenths, zones):
    network = RoadNetwork(sorted(Road(a, b, length / 10, 1) for (a, b), length in tenths.items()))
    router = Router(network, zones)
    for origin, destination in permutations(network.hubs, 2):
        others = set(network.hubs) - {origin, destination}
        ways = [(origin, *via, destination) for n in range(4) for via in permutations(others, n)]
        lengths = [
            (sum(Fraction(tenths[pair], 10) for pair in pairwise(way)), way)
            for way in ways
            if set(pairwise(way)) <= set(tenths) and zones.isdisjoint(way[1:-1])
        ]
        paths, firsts = router.find_shortest(*(np.array([router.find_hub(hub)]) for hub in (origin, destination)), "")
        route = [network.roads[roads[0]].next_hub for _, roads in paths.walk(firsts)]
        assert (origin, *route) == (min(lengths)[1] if lengths else (origin,))


@settings(max_examples=40)
@given(
    st.lists(st.sampled_from(HUBS), min_size=2).filter(lambda hubs: all(a != b for a, b in pairwise(hubs))),
    st.sampled_from([">", " > ", " -> ", " --> ", "→", "\t>\xa0"]),
    st.sampled_from([str, str.upper, str.lower]),
)
def test_a_written_route_is_read_back(hubs, arrow, case):
    named, route = parse(case(arrow.join(hubs)))
    assert named == hubs
    assert [(road.hub, road.next_hub) for road in route] == list(pairwise(hubs))


@settings(max_examples=40)
@given(st.lists(st.sampled_from([*HUBS, ">", ">", "-", "→", " "]) | st.text(max_size=3)).map("".join))
def test_any_text_is_a_route_with_a_road_for_each_arrow_or_is_refused(text):
    try:
        hubs, route = parse(text)
    except RouteError as error:
        problem = error.problem()
    else:
        assert len(route) == text.count(">") + text.count("→")
        assert [(road.hub, road.next_hub) for road in route] == list(pairwise(hubs))
        return
    assert problem.startswith(("names '", "has an arrow", "needs a road"))


@pytest.mark.parametrize("text", ["Köln >", "> Köln", "Köln >> 007", "Köln -> -> 007"])
def test_an_arrow_needs_a_hub_on_each_side(text):
    with pytest.raises(RouteError, match="an arrow without a hub"):
        parse(text)
