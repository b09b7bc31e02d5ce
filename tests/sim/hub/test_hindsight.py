import os
import pickle
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platoonhub.scenarios import load_scenario
from platoonhub.sim.hub import policy_names
from platoonhub.sim.hub.hindsight import hindsight_optimum, optimum, program, solver
from support import brute_force
from support.running import log_of, simulate

TRUCKS = st.lists(
    st.tuples(st.integers(0, 40), st.sampled_from([2.0, 14.4, 21.0, 35.0]), st.sampled_from("AAAB")),
    min_size=1,
    max_size=7,
)


@settings(max_examples=200)
@given(TRUCKS, st.sampled_from([3, 2, 15, 1]), st.sampled_from([30, 10, 0]), st.sampled_from([24, 0, 120]))
def test_the_optimum_is_the_best_of_all_partitions(trucks, size, wait, cost):
    def net(group):
        times, savings, destinations = zip(*group, strict=True)
        if len(group) > size or max(times) - min(times) > wait or len(set(destinations)) > 1:
            return -np.inf
        return brute_force.value(savings) - cost / 60 * sum(max(times) - time for time in times)

    best = max(sum(map(net, partition)) for partition in brute_force.partitions(trucks))
    limits = {"route.max_platoon": size, "fleet.max_wait_min": wait, "fleet.waiting_cost": cost}
    times, savings, destinations = map(np.array, zip(*trucks, strict=True))
    arguments = times.astype(float), savings, destinations
    assert hindsight_optimum(load_scenario("day", limits), *arguments) == (pytest.approx(best, abs=1e-5), True)
    bound = hindsight_optimum(load_scenario("day", limits | {"hindsight.time_limit_s": 0}), *arguments)
    assert bound.net_eur == pytest.approx(best) if bound.proven else bound.net_eur >= best - 1e-9


@pytest.mark.parametrize("policy", policy_names())
def test_no_policy_beats_it(policy):
    mixed = {"hours": 4, "fleet.saving_spread": 0.3, "charging.share": 0.5, "hindsight.enabled": True}
    summary = simulate(mixed | {"release.policy": policy}).summary
    assert summary["hindsight_optimal"]
    assert summary["net_eur"] + summary["lost_eur"] <= summary["hindsight_net_eur"] + 1e-6


def test_the_planner_cannot_take_a_truck_that_is_still_charging(tmp_path):
    log = log_of(tmp_path, [0, 1, 100], type="EDD", charge_min=[95, 0, 0])
    assert simulate(log | {"hindsight.enabled": True}).summary["hindsight_net_eur"] == pytest.approx(21 - 2)


@pytest.mark.parametrize("seconds", [0, 0.001])
def test_at_the_time_limit_it_gives_a_labelled_upper_bound(seconds):
    spread = {"hours": 12, "fleet.saving_spread": 0.3, "hindsight.enabled": True}
    exact, hurried = simulate(spread).summary, simulate(spread | {"hindsight.time_limit_s": seconds}).summary
    assert (exact["hindsight_optimal"], hurried["hindsight_optimal"]) == (True, False)
    assert hurried["hindsight_net_eur"] > exact["hindsight_net_eur"]


def busy_hub(hours):
    rng = np.random.default_rng(1)
    trucks = 120 * hours
    return np.sort(rng.uniform(0, 60 * hours, trucks)), rng.uniform(10, 27, trucks), np.zeros(trucks)


def test_a_hopeless_program_is_not_started(monkeypatch):
    started = []
    monkeypatch.setattr(optimum, "solve", lambda *arguments: started.append(arguments) or (0.0, False))
    for seconds, programs in ((10, 0), (60, 1)):
        assert not hindsight_optimum(load_scenario("day", {"hindsight.time_limit_s": seconds}), *busy_hub(20)).proven
        assert len(started) == programs


@pytest.fixture
def deaf_solver(monkeypatch):
    """A solver that, like HiGHS in a long step, heeds nothing."""
    deaf = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(999)"], stdin=-1, stdout=-1)
    monkeypatch.setattr(solver, "_take", lambda: deaf)
    yield deaf
    deaf.kill()


def test_a_solver_that_overruns_the_limit_is_ended_and_the_bound_stands(deaf_solver):
    hurried, at_once = (load_scenario("day", {"hindsight.time_limit_s": seconds}) for seconds in (0.3, 0))
    assert hindsight_optimum(hurried, *busy_hub(1)) == hindsight_optimum(at_once, *busy_hub(1))
    assert deaf_solver.returncode is not None


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
def test_ctrl_c_ends_the_solver(deaf_solver):
    threading.Timer(0.3, signal.pthread_kill, (threading.get_ident(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        hindsight_optimum(load_scenario("day", {"hindsight.time_limit_s": 999}), *busy_hub(1))
    assert deaf_solver.returncode is not None


def test_a_solver_does_not_outlive_its_parents_pipe():
    ready, savings, _ = busy_hub(8)
    with subprocess.Popen([sys.executable, "-P", program.__file__], stdin=-1, stdout=-1) as orphan:
        choices = np.minimum(60, np.arange(len(ready), 0, -1))
        assert orphan.communicate(pickle.dumps((ready, savings, choices, 15, 0.4, 1e12)))[0] == b""
