"""HiGHS in a process of its own, since it ignores Ctrl-C, and looks at its time limit only between steps.

`multiprocessing` would run the user's script again, and is barred in Dask's workers.
"""

import atexit
import os
import pickle
import subprocess
import sys
import threading
import time
from collections import defaultdict
from contextlib import suppress
from typing import Any

from . import program

_GRACE_S = 0.5
_SHARE_FOR_HIGHS = 0.95
"""It is told to stop a little early, so that it can hand in its bound before it is killed."""

_idle: dict[int, list[subprocess.Popen[bytes]]] = defaultdict(list)
"""Starting takes as long as a day's program, so solvers are kept, each for the process that started it."""


def solve(seconds: float, *arguments: Any) -> tuple[float, bool]:
    """What `program.least_loss` gives, or no bound at all if it runs out of time or memory."""
    solver = _take()
    assert solver.stdin and solver.stdout  # noqa: PT018
    alarm = threading.Timer(min(seconds + _GRACE_S, threading.TIMEOUT_MAX), solver.kill)
    alarm.daemon = True
    answer = None
    try:
        alarm.start()
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            pickle.dump((*arguments, time.time() + _SHARE_FOR_HIGHS * seconds), solver.stdin)
            solver.stdin.flush()
            answer = pickle.load(solver.stdout)
    finally:
        alarm.cancel()
        if isinstance(answer, tuple):
            _idle[os.getpid()].append(solver)
        else:
            _end(solver)
    if isinstance(answer, Exception) and not isinstance(answer, MemoryError):
        raise answer
    return answer if isinstance(answer, tuple) else (0.0, False)


def _take() -> subprocess.Popen[bytes]:
    with suppress(IndexError):
        while (solver := _idle[os.getpid()].pop()).poll() is not None:
            _end(solver)
        return solver
    command = [sys.executable, "-P", program.__file__]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)


def _end(solver: subprocess.Popen[bytes]) -> None:
    with suppress(OSError), solver:
        solver.kill()


@atexit.register
def _end_idle() -> None:
    for solver in _idle.pop(os.getpid(), []):
        _end(solver)
