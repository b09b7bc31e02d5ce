import os
import pickle
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest

from platoonhub.sim.hub.hindsight import solver


@pytest.fixture
def deaf_solver(monkeypatch):
    """A solver that, like HiGHS in a long step, heeds nothing."""
    deaf = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(999)"], stdin=-1, stdout=-1)
    monkeypatch.setattr(solver, "_take_solver", lambda: deaf)
    yield deaf
    deaf.kill()


def test_a_solver_that_overruns_the_limit_is_ended_and_nothing_is_claimed(deaf_solver):
    assert solver.maximise(0.01, np.ones(1)) == (-np.inf, np.inf)
    assert deaf_solver.returncode is not None


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
def test_ctrl_c_ends_the_solver(deaf_solver):
    threading.Timer(0.3, signal.pthread_kill, (threading.get_ident(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        solver.maximise(999, np.ones(1))
    assert deaf_solver.returncode is not None


def test_a_solver_does_not_outlive_its_parents_pipe():
    # A market split problem (Cornuéjols and Dawande, 1998) of this size takes hours.
    weights = np.random.default_rng(1).integers(0, 100, (7, 60))
    half = weights.sum(axis=1) // 2
    program = {"constraints": (weights, half, half), "integrality": 1, "bounds": (0, 1)}
    with subprocess.Popen([sys.executable, "-P", solver.__file__], stdin=-1, stdout=-1) as orphan:
        assert orphan.communicate(pickle.dumps((1e12, np.ones(60), program)))[0] == b""
    assert orphan.returncode == 0


def test_no_compiled_library_is_loaded_while_the_solver_waits_for_input():
    """On Windows that can hang."""
    watched = f"""
import os, runpy, sys, threading
def watch(event, arguments):
    if event == "import" and arguments[1] and threading.current_thread() is not threading.main_thread():
        os._exit(1)
sys.addaudithook(watch)
runpy.run_path({solver.__file__!r}, run_name="__main__")
"""
    with subprocess.Popen([sys.executable, "-c", watched], stdin=-1, stdout=-1) as child:
        pickle.dump((1e12, np.ones(2), {"integrality": 1, "bounds": (0, 1.5)}), child.stdin)
        child.stdin.flush()
        assert pickle.load(child.stdout) == (2, 2)
