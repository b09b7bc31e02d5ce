from itertools import combinations, product
from math import dist

import pytest

from platoonhub.scenarios import load_scenario
from platoonhub.scenarios.network.roads import Road, RoadNetwork
from platoonhub.scenarios.traffic.prepare import prepare_arrivals
from platoonhub.sim.report.network.layout import hub_positions


def network(*roads, **places):
    return RoadNetwork([Road(str(hub), str(to), km, 1) for hub, to, km in roads], places)


def test_coordinates_give_true_distances_with_north_up():
    at = hub_positions(network(("Berlin", "Munich", 1), Berlin=(52.52, 13.40), Munich=(48.14, 11.58)))
    assert dist(at["Berlin"], at["Munich"]) == pytest.approx(504, rel=0.01)
    assert at["Berlin"][0] > at["Munich"][0]
    assert at["Berlin"][1] > at["Munich"][1]


def test_the_date_line_parts_no_neighbours():
    at = hub_positions(network(("W", "E", 1), W=(0, 179.5), E=(0, -179.5)))
    assert at["E"][0] - at["W"][0] == pytest.approx(111.2, rel=0.01)


@pytest.mark.parametrize(
    "true", [[(0, 0), (50, 0)], [(0, 0), (30, 0), (0, 40)], list(product(range(0, 39, 3), repeat=2))]
)
def test_lengths_that_fit_a_plane_are_drawn_true(true):
    pairs = list(combinations(true, 2))
    at = hub_positions(network(*((a, b, dist(a, b)) for a, b in pairs)))
    assert [dist(at[str(a)], at[str(b)]) for a, b in pairs] == pytest.approx([dist(*pair) for pair in pairs], rel=0.01)


def test_hubs_without_coordinates_come_near_their_true_places():
    whole = prepare_arrivals(load_scenario("network")).network
    some = {hub: whole.places[hub] for hub in ("Hamburg", "Munich", "Cologne", "Berlin")}
    true, guessed = hub_positions(whole), hub_positions(RoadNetwork(whole.roads, some))
    # Only the roads' lengths place a hub. Between the four known ones, a straight line is 0.79 of the road. To Berlin
    # from Stuttgart it is 507 of 840 km, and Leipzig too is reached by detours, so these two are drawn too far out.
    most_km = dict.fromkeys(whole.hubs, 50) | dict.fromkeys(some, 5) | {"Stuttgart": 75, "Leipzig": 75}
    for hub, other in product(whole.hubs, some):
        assert dist(guessed[hub], guessed[other]) == pytest.approx(dist(true[hub], true[other]), abs=most_km[hub])


@pytest.mark.parametrize("places", [{}, {"O": (50, 8)}, {"O": (50, 8), "1": (50.9, 8)}])
@pytest.mark.parametrize("apart", [[], [("X", "Y", 100)]])
def test_no_hub_hides_another_in_a_star_or_in_parts_that_no_road_joins(places, apart):
    at = hub_positions(network(*(("O", leaf, 100) for leaf in range(6)), *apart, **places))
    assert min(dist(a, b) for a, b in combinations(at.values(), 2)) > 30
