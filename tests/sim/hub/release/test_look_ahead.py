import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platoonhub.agents import Truck
from support import brute_force
from support.networks import network_settings, sweden
from support.reference import AUTHORS, roadside
from support.running import hub_of, log_of, simulate

LOOK_AHEAD = {"release.policy": "look-ahead", "fleet.electric_share": 0, "release.notice_min": 30}


def share_of_hindsight(overrides):
    summary = simulate(LOOK_AHEAD | overrides | {"hindsight.enabled": True}).summary
    assert summary["hindsight_optimal"]
    return summary["net_eur"] / summary["hindsight_net_eur"]


@settings(max_examples=60)
@given(
    st.lists(st.integers(0, 90), min_size=1, max_size=7, unique=True),
    st.sampled_from([4, 15]),
    st.sampled_from([12, 30]),
    st.sampled_from([(0, 1), (0.4, 0.85), (0.1, 0.3), (1, 1)]),
)
def test_knowing_every_truck_it_finds_the_best_of_all_partitions(tmp_path, minutes, most, limit, shares):
    def net(platoon):
        fits = len(platoon) <= most and max(platoon) - min(platoon) <= limit
        value = brute_force.value(brute_force.Placed([21] * len(platoon), *shares))
        return value - 0.4 * sum(max(platoon) - minute for minute in platoon) if fits else -1e9

    limits = {"route.max_platoon": most, "fleet.max_wait_min": limit, "release.notice_min": 1000}
    limits |= {"places.leader": shares[0], "places.tail": shares[1]}
    summary = simulate(LOOK_AHEAD | log_of(tmp_path, minutes) | limits).summary
    assert summary["net_eur"] == pytest.approx(max(sum(map(net, plan)) for plan in brute_force.partitions(minutes)))


@pytest.mark.parametrize("per_hour", [1, 6, 30])
def test_on_poisson_traffic_it_is_within_two_percent_of_hindsight(per_hour):
    assert share_of_hindsight({"arrivals.per_hour": per_hour, "hours": 2000 / per_hour, "seed": 7}) >= 0.98


@pytest.mark.parametrize(("error_min", "least"), [(0, 0.99), (5, 0.94)])
def test_on_the_roadside_counter_it_comes_near_hindsight(reference, error_min, least):
    assert share_of_hindsight(roadside(reference) | {"release.notice_error_min": error_min}) >= least


@pytest.mark.parametrize(("leader", "tail"), [(0, 1), (0.4, 0.85)])
def test_in_platoons_of_three_too_it_comes_near_hindsight_on_the_roadside_counter(reference, leader, tail):
    trial = {"route.max_platoon": 3, "places.leader": leader, "places.tail": tail, "fleet.electric_share": 0.3}
    assert share_of_hindsight(roadside(reference) | trial) >= 0.96


@pytest.mark.parametrize("per_hour", [3, 30])
@pytest.mark.parametrize(("notice_min", "error_min"), [(0, 0), (2, 1), (60, 30), (60, 600)])
def test_with_little_to_go_by_it_does_about_as_well_as_adaptive(per_hour, notice_min, error_min):
    traffic = LOOK_AHEAD | {"arrivals.per_hour": per_hour, "hours": 1500 / per_hour}
    told = simulate(traffic | {"release.notice_min": notice_min, "release.notice_error_min": error_min})
    assert told.summary["net_eur"] >= 0.98 * simulate(traffic | {"release.policy": "adaptive"}).summary["net_eur"]


@pytest.mark.parametrize(
    ("per_hour", "limit_min", "cost", "error_min"), [(4, 5, 24, 2), (4, 5, 24, 15), (20, 5, 24, 5), (6, 30, 0, 30)]
)
def test_errors_do_no_harm_where_the_wait_limit_binds(per_hour, limit_min, cost, error_min):
    traffic = LOOK_AHEAD | {"arrivals.per_hour": per_hour, "hours": 800 / per_hour}
    traffic |= {"fleet.max_wait_min": limit_min, "fleet.waiting_cost": cost}
    told = simulate(traffic | {"release.notice_error_min": error_min})
    assert told.summary["net_eur"] >= 0.98 * simulate(traffic | {"release.policy": "adaptive"}).summary["net_eur"]


def test_it_stops_holding_for_a_truck_that_opts_out(tmp_path):
    class SecondStaysOut(Truck):
        def takes_part(self):
            return self.number != 1

    trucks = simulate(LOOK_AHEAD | log_of(tmp_path, [0, 10]), model_class=hub_of(SecondStaysOut)).trucks
    assert trucks[["departure_min", "role"]].to_numpy().tolist() == [[10, "solo"], [10, "solo"]]


@pytest.mark.parametrize(("destination", "wait_min"), [("Bonn", 0), ("Delft", 20)])
def test_it_counts_the_further_road_that_trucks_share(tmp_path, destination, wait_min):
    trips = f"arrival_min,origin,destination\n0,Aarhus,Delft\n20,Aarhus,{destination}\n"
    assert simulate(LOOK_AHEAD | network_settings(tmp_path, trips)).trips["wait_min"][0] == wait_min


def test_in_sweden_it_nets_an_eighth_more_than_the_authors(reference):
    summary = simulate(sweden(reference, "trips") | AUTHORS | {"release.policy": "look-ahead"}).summary
    assert summary["net_eur"] >= 1.12 * 44_567
