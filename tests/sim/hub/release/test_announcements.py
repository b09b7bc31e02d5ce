import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platoonhub.sim.hub import HubModel, register_policy
from support.networks import network_settings
from support.running import assert_same, finish, log_of, simulate, traffic_of


def spy_on(overrides, minutes=0):
    """What a policy that leaves after so many minutes is told: the time, the hub, and who is announced for when."""
    told = []

    @register_policy("spy")
    def spy(pool):
        told.append((pool.now_min, pool.hub, [(its.name, its.time_min) for its in pool.announced]))
        return pool.trucks[0].ready_min + minutes

    simulate(overrides | {"release.policy": "spy"})
    return told


def test_a_policy_is_told_of_exactly_the_trucks_within_the_notice():
    overrides = {"hours": 5, "release.notice_min": 12}
    arrivals = list(enumerate(traffic_of(overrides).arrival_min, 1))
    told = spy_on(overrides)
    assert len(told) == len(arrivals)
    for now, _, announced in told:
        assert announced == [(name, minute) for name, minute in arrivals if now < minute <= now + 12]


def test_a_policy_that_looks_is_asked_again_on_news(tmp_path):
    told = spy_on(log_of(tmp_path, [0, 25], truck="ab") | {"release.notice_min": 20}, minutes=10)
    assert told == [(0, "O", []), (5, "O", [("b", 25)]), (25, "O", [])]


def test_errors_are_normal_and_shift_no_other_draw():
    overrides = {"hours": 100, "release.notice_error_min": 5}
    arrivals = traffic_of({"hours": 100}).arrival_min
    errors = {name: minute - arrivals[name - 1] for _, _, announced in spy_on(overrides) for name, minute in announced}
    assert (np.mean([*errors.values()]), np.std([*errors.values()])) == pytest.approx((0, 5), abs=0.25)


def test_a_truck_announces_every_hub_and_updates_that_when_it_departs(tmp_path):
    trips = "truck,arrival_min,origin,destination\na,0,Aarhus,Celle\nb,5,Bonn,Celle\n"
    told = spy_on(network_settings(tmp_path, trips), minutes=10)
    assert [entry for entry in told if entry[1] == "Bonn"][:2] == [(5, "Bonn", [("a", 75)]), (10, "Bonn", [("a", 85)])]


def test_a_truck_adds_its_charging_and_then_its_queue(tmp_path):
    log = log_of(tmp_path, [0, 1, 2], truck="abc", charge_min=[0, 20, 20]) | {"charging.chargers": 1}
    assert [announced for _, _, announced in spy_on(log, minutes=9)[:2]] == [
        [("b", 21), ("c", 22)],
        [("b", 21), ("c", 41)],
    ]


@pytest.mark.parametrize("policy", ["lull", "look-ahead", "own-plan"])
def test_asking_what_is_announced_changes_no_result(policy):
    register_policy("lull")(lambda pool: pool.now_min + 4)
    overrides = {"hours": 3, "release.policy": policy, "charging.share": 0.5}
    model, seen = HubModel("network", **overrides), 0
    for minute in range(0, 300, 7):
        seen += len(model.announced("Berlin")) + sum(len(pool.announced) for pool in model.pools.values())
        model.advance_to(minute)
    assert seen
    assert_same(finish(model), simulate(overrides, "network"))


@settings(max_examples=40)
@given(
    st.integers(0, 1000),
    st.integers(1, 79),
    st.sampled_from([("look-ahead", 0), ("look-ahead", 4), ("own-plan", 0)]),
    st.sampled_from([30, 5, 0]),
    st.booleans(),
)
def test_removing_every_truck_not_yet_announced_leaves_all_earlier_departures(
    tmp_path, seed, known, policy, notice, roads
):
    rng = np.random.default_rng(seed)
    minutes = rng.exponential(4, 80).cumsum().round(1)
    ends = rng.choice(["Aarhus,Celle", "Aarhus,Delft", "Bonn,Delft", "Bonn,Celle"], 80)
    overrides = {
        "release.policy": policy[0],
        "release.notice_error_min": policy[1],
        "release.notice_min": notice,
        "charging.share": 0.3,
        "negotiation.rounds": 1,
        "negotiation.round_min": 2,
        "fleet.waiting_cost": 10,
    }
    decided = []
    for count in (80, known):
        rows = "".join(f"T{k},{minutes[k]},{ends[k]}\n" for k in range(count))
        on_roads = network_settings(tmp_path, f"truck,arrival_min,origin,destination\n{rows}")
        trucks = simulate(overrides | (on_roads if roads else log_of(tmp_path, minutes[:count]))).trucks
        earlier = trucks[trucks["departure_min"] < minutes[known] - notice - 1e-6]
        decided.append(earlier[["truck", "departure_min", "payoff_eur"]].to_numpy().tolist())
    assert decided[0] == decided[1]
