"""Runs do not depend on where a file cuts its roads."""

from itertools import combinations

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platoonhub.scenarios import load_scenario
from platoonhub.scenarios.traffic.prepare import prepare_arrivals
from platoonhub.sim.hub import policy_names
from support.networks import cut, network_settings
from support.running import simulate

HUBS = "ABCDE"
PIECES = st.lists(st.integers(1, 7), min_size=1, max_size=4)


@st.composite
def networks(draw):
    """Roads that join all hubs. Their lengths end in different powers of two, so that no two routes tie."""
    pairs = {(draw(st.sampled_from(HUBS[:number])), hub) for number, hub in enumerate(HUBS) if number}
    pairs |= draw(st.sets(st.sampled_from(list(combinations(HUBS, 2))), max_size=2))
    return [(*pair, draw(st.sampled_from([1, 20, 60, 200])) + 2**-n) for n, pair in enumerate(sorted(pairs), 1)]


@pytest.mark.parametrize("policy", policy_names())
@settings(max_examples=6)
@given(
    roads=networks(),
    trips=st.lists(st.tuples(st.integers(0, 40), st.permutations(HUBS)), min_size=6, max_size=14),
    stops=st.just("origins") | st.lists(st.sampled_from(HUBS), min_size=2, unique=True),
    rule=st.sampled_from(["shapley", "even-net", "leader-share"]),
    data=st.data(),
)
def test_cutting_roads_at_nodes_that_are_no_stops_changes_no_trip(
    tmp_path_factory, policy, roads, trips, stops, rule, data
):
    folder = tmp_path_factory.mktemp("cut")
    log = "arrival_min,origin,destination\n" + "".join(f"{minute},{hubs[0]},{hubs[1]}\n" for minute, hubs in trips)
    keys = {"release.policy": policy, "network.stops": stops, "negotiation.rule": rule, "release.quorum": 2}
    if policy != "own-plan":
        keys["network.time_spread"] = data.draw(st.sampled_from([0, 0.1]))
    whole, in_pieces = (
        simulate(network_settings(folder, log, cut(roads, pieces)) | keys).trips
        for pieces in (lambda _: [1], lambda _: data.draw(PIECES))
    )
    pd.testing.assert_frame_equal(whole, in_pieces, rtol=0, atol=1e-6)


def test_flows_draw_the_same_trips_on_roads_in_quarters(tmp_path):
    whole = prepare_arrivals(load_scenario("network")).network
    roads = [road[:3] for road in whole.roads if road.hub < road.next_hub]
    (tmp_path / "quarters.csv").write_text(cut(roads, lambda _: [1] * 4))
    quarters = {"network.roads": tmp_path / "quarters.csv", "network.stops": "origins"}
    trips = (simulate(keys | {"hours": 3}, "network").trips for keys in ({}, quarters))
    pd.testing.assert_frame_equal(*trips, rtol=0, atol=1e-6)


@pytest.mark.parametrize(("stops", "net_eur"), [("origins", 10.5), ("all", -16.5)])
def test_two_diesels_on_a_road_in_ten_pieces_wait_only_at_stops(tmp_path, stops, net_eur):
    roads = cut([("A", "B", 300)], lambda _: [1] * 10)
    keys = network_settings(tmp_path, "arrival,type,from,to\n08:00,FPT,A,B\n08:00,FPT,A,B", roads)
    results = simulate(keys | {"network.stops": stops, "arrivals.repeated_rows": "keep"})
    assert results.trips["net_eur"].tolist() == pytest.approx([net_eur] * 2)
    assert any("network.stops" in warning for warning in results.warnings) == (stops == "all")


@pytest.mark.parametrize("policy", ["look-ahead", "own-plan", "adaptive"])
def test_trucks_wait_for_all_the_road_that_they_share_past_a_fork(tmp_path, policy):
    """Each pair is five minutes apart, and shares 1 km to the fork and 199 after it. One truck turns off there."""
    starts = [0, *(60 * hour + minute for hour in range(1, 30) for minute in (0, 5))]
    log = "arrival_min,type,from,to\n" + "".join(f"{m},FPT,A,{'B' if m else 'C'}\n" for m in starts)
    keys = network_settings(tmp_path, log, "from,to,km\nA,Fork,1\nFork,B,199\nFork,C,50")
    legs = simulate(keys | {"network.stops": "origins", "release.policy": policy}).trucks
    last_pair = legs[legs["trip"] >= legs["trip"].max() - 1]
    assert last_pair.loc[last_pair["role"] == "follower", "distance_km"].sum() == 200
