import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.reference import roadside
from support.running import log_of, simulate

ADAPTIVE = {"release.policy": "adaptive", "fleet.electric_share": 0}


@pytest.mark.parametrize(
    ("per_hour", "waiting_cost", "leader", "tail"),
    [(30, 24, 0, 1), (60, 24, 0.4, 0.85), (30, 80, 0, 1), (9, 24, 0, 0.2)],
)
def test_on_steady_traffic_it_is_within_one_percent_of_the_best_quorum(per_hour, waiting_cost, leader, tail):
    best = max(range(2, 16), key=lambda n: 21 * (n - 2 + leader + tail) / n - waiting_cost * (n - 1) / (2 * per_hour))
    steady = ADAPTIVE | {"hours": 8000 / per_hour, "arrivals.per_hour": per_hour, "fleet.waiting_cost": waiting_cost}
    steady |= {"places.leader": leader, "places.tail": tail, "fleet.max_wait_min": 120}
    adaptive, quorum = (
        simulate(steady).summary,
        simulate(steady | {"release.policy": "quorum", "release.quorum": best}).summary,
    )
    assert adaptive["net_eur"] >= 0.99 * quorum["net_eur"]
    assert adaptive["mean_platoon_size"] == pytest.approx(best, abs=0.6)


def test_it_learns_not_to_wait_at_an_empty_hub():
    assert simulate(ADAPTIVE | {"arrivals.per_hour": 0.3, "hours": 2000}).summary["mean_wait_min"] < 0.5


def test_when_waiting_is_free_it_holds_to_the_limits():
    free = ADAPTIVE | {"fleet.waiting_cost": 0}
    assert simulate(free).summary == simulate(free | {"release.policy": "deadline"}).summary


@settings(max_examples=25)
@given(st.integers(0, 1000), st.integers(1, 399))
def test_later_arrivals_never_change_an_earlier_decision(tmp_path, seed, known):
    rng = np.random.default_rng(seed)
    minutes = rng.exponential(10, 400).cumsum().round(1)
    other_future = minutes[known] + rng.exponential(1, 50).cumsum().round(1)
    runs = [
        simulate(ADAPTIVE | log_of(tmp_path, times)).trucks for times in (minutes, [*minutes[:known], *other_future])
    ]
    decided = [trucks.loc[trucks["departure_min"] < minutes[known], "departure_min"].to_dict() for trucks in runs]
    assert decided[0] == decided[1]


def test_on_the_roadside_counter_it_comes_near_the_hindsight_optimum(reference):
    summary = simulate(roadside(reference) | ADAPTIVE | {"hindsight.enabled": True}).summary
    assert summary["hindsight_optimal"]
    assert summary["hindsight_net_eur"] / 887 == pytest.approx(14.21, abs=0.005)
    assert summary["net_eur"] / summary["hindsight_net_eur"] >= 0.895


def _net_per_trip(runs):
    return sum(run.summary["net_eur"] for run in runs) / sum(run.summary["trucks"] for run in runs)


@pytest.mark.parametrize("per_hour", [2, 5, 10])
def test_on_a_thin_network_it_loses_little_against_never_waiting(per_hour):
    thin = {"release.policy": "adaptive", "arrivals.per_hour": per_hour}
    assert _net_per_trip([simulate(thin | {"seed": seed}, "network") for seed in range(10)]) > -0.5


@pytest.mark.parametrize("policy", [{"release.policy": "adaptive"}, {"release.policy": "look-ahead"}])
@pytest.mark.parametrize("per_hour", [2, 6])
def test_on_a_thin_log_with_many_destinations_it_loses_little_without_notice(tmp_path, policy, per_hour):
    runs, trucks = [], 24 * per_hour
    for seed in range(10):
        rng = np.random.default_rng(seed)
        minutes = rng.exponential(60 / per_hour, trucks).cumsum().round(1)
        log = log_of(tmp_path, minutes, destination=rng.choice(list("ABCDEFGHIJKL"), trucks))
        runs.append(simulate(policy | log | {"release.notice_min": 0}))
    assert _net_per_trip(runs) > -0.5


def test_a_pool_that_stood_empty_for_hours_does_not_hold_its_first_truck(tmp_path):
    trucks = simulate(ADAPTIVE | log_of(tmp_path, [0, 300], destination=["A", "B"])).trucks
    assert trucks["wait_min"].tolist() == [30, 0]
