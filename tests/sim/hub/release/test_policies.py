import pytest

from platoonhub.scenarios import ScenarioError
from platoonhub.sim.hub import register_policy
from support.running import file_settings, log_of, simulate


@pytest.mark.parametrize(
    ("overrides", "arrivals", "departures"),
    [
        ({}, [0, 1, 15, 16, 100], [0, 15, 15, 30, 105]),
        ({"fleet.max_wait_min": 5}, [1, 4, 7, 12], [6, 6, 12, 12]),
        ({"route.max_platoon": 2}, [1, 2, 3], [2, 2, 15]),
        ({"release.every_min": 0.1}, [0.25, 0.3, 0.7], [0.3, 0.3, 0.7]),
        ({"release.policy": "quorum", "release.quorum": 3}, [1, 2, 9, 10, 11], [9, 9, 9, 40, 40]),
        ({"release.policy": "quorum", "release.quorum": 2}, [1, 5, 5, 5], [5, 5, 5, 5]),
        ({"release.policy": "deadline"}, [1, 20, 31, 32], [31, 31, 31, 62]),
    ],
)
def test_pools_leave_when_they_should(tmp_path, overrides, arrivals, departures):
    trucks = simulate(log_of(tmp_path, arrivals) | overrides).trucks
    assert trucks["departure_min"].tolist() == pytest.approx(departures)


def test_a_truck_that_arrives_at_the_very_second_of_a_deadline_is_taken_along(tmp_path):
    rows = [
        f"2024-03-{day} {hour:02}:{minute}:{day + hour:02}"
        for day in range(13, 30)
        for hour in range(24)
        for minute in (10, 40)
    ]
    results = simulate(
        file_settings(tmp_path, "\n".join(["arrival", *rows]))
        | {"release.policy": "deadline", "fleet.max_wait_min": 30}
    )
    assert results.summary["platoons"] == len(rows) / 2


def test_an_overfull_pool_is_cut_evenly_with_the_lowest_savers_as_leaders():
    platoons = simulate({"arrivals.et": 3, "arrivals.fpt": 8, "route.max_platoon": 5}, "paper").platoons
    assert platoons[["n_et", "n_fpt"]].to_numpy().tolist() == [[1, 3], [1, 3], [1, 2]]


def test_a_batch_leaves_at_once_whatever_the_policy():
    trucks = simulate({"release.policy": "deadline", "arrivals.rounds": 3, "charging.share": 1}, "paper").trucks
    assert trucks["departure_min"].tolist() == [0] * 5 + [60] * 5 + [120] * 5


def test_trucks_platoon_only_with_others_for_their_destination(tmp_path):
    log = log_of(tmp_path, [1, 2, 3, 4, 5], destination="ABABC", distance_km=[100, 200, 100, 200, 50], type="DDDDD")
    platoons = simulate(log).platoons
    assert platoons["destination"].tolist() == ["A", "B"]
    assert platoons["value_eur"].tolist() == pytest.approx([7, 14])


def test_an_own_policy_is_asked_again_at_each_arrival(tmp_path):
    register_policy("lull")(lambda pool: pool.now_min + 3)
    trucks = simulate(log_of(tmp_path, [1, 3, 5, 20]) | {"release.policy": "lull"}).trucks
    assert trucks["departure_min"].tolist() == [8, 8, 8, 23]


@pytest.mark.parametrize("answer", [True, float("nan"), "now", 10])
def test_a_policy_that_returns_no_time_is_named(answer):
    register_policy("vague")(lambda pool: answer)
    with pytest.raises(ScenarioError, match="'vague' returned"):
        simulate({"release.policy": "vague"})


def test_each_group_records_why_it_left(tmp_path):
    limits = {"release.every_min": 60, "route.max_platoon": 3}
    results = simulate(log_of(tmp_path, [1, 2, 3, 10, 45, 50, 90]) | limits)
    assert results.trucks["released_by"].tolist() == [*["full"] * 3, "wait limit", "policy", "policy", "policy"]
    shares = [results.summary[f"released_{why}_share"] for why in ("by_policy", "full", "at_limit")]
    assert (results.summary["groups"], shares) == (4, [0.5, 0.25, 0.25])


def test_a_trips_share_of_delay_limits_the_wait_at_one_hub(tmp_path):
    log = log_of(tmp_path, [0, 100], distance_km=[80, 800]) | {
        "release.policy": "deadline",
        "fleet.max_delay_share": 0.1,
    }
    assert simulate(log).trucks["wait_min"].tolist() == [6, 30]
