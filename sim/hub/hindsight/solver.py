"""HiGHS in a process of its own, since it ignores Ctrl-C, and looks at its time limit only between steps.

`multiprocessing` would run the user's script again, and is barred in Dask's workers. So that process runs this file
as a script, which therefore imports nothing of the package.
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
from math import inf
from typing import Any, BinaryIO, NamedTuple

PROOF_EUR = 1e-6
_GRACE_S = 0.5
_SHARE_FOR_HIGHS = 0.95
"""It is told to stop a little early, so that it can hand in its bound before it is killed."""

_idle: dict[int, list[subprocess.Popen[bytes]]] = defaultdict(list)
"""Starting takes as long as a day's program, so solvers are kept, each for the process that started it."""


class Bracket(NamedTuple):
    """The maximum is at least what was `found` and at most the `bound`. They are equal once it is proven."""

    found: float = -inf
    bound: float = inf

    @property
    def is_closed(self) -> bool:
        """Whether the maximum is known, to within the solvers' tolerance."""
        return self.bound - self.found <= PROOF_EUR

    def narrow_to(self, found: float, bound: float) -> "Bracket":
        """Return what this bracket and another show together."""
        both = Bracket(max(self.found, found), min(self.bound, bound))
        return Bracket(both.found, both.found) if both.is_closed else both


def maximise(seconds: float, worth: Any, **program: Any) -> Bracket:
    """Return what is known after these seconds of the most `worth` that a program for SciPy's `milp` allows."""
    solver = _take_solver()
    assert solver.stdin and solver.stdout  # noqa: PT018
    alarm = threading.Timer(min(seconds + _GRACE_S, threading.TIMEOUT_MAX), solver.kill)
    alarm.daemon = True
    answer = None
    try:
        alarm.start()
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            pickle.dump((time.time() + _SHARE_FOR_HIGHS * seconds, worth, program), solver.stdin)
            solver.stdin.flush()
            answer = pickle.load(solver.stdout)
    finally:
        alarm.cancel()
        if isinstance(answer, tuple):
            _idle[os.getpid()].append(solver)
        else:
            _end_solver(solver)
    if isinstance(answer, Exception) and not isinstance(answer, MemoryError):
        raise answer
    return Bracket(*answer) if isinstance(answer, tuple) else Bracket()


def _take_solver() -> subprocess.Popen[bytes]:
    """Return an idle solver that is still alive, or else a new one."""
    with suppress(IndexError):
        while (solver := _idle[os.getpid()].pop()).poll() is not None:
            _end_solver(solver)
        return solver
    command = [sys.executable, "-P", __file__]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)


def _end_solver(solver: subprocess.Popen[bytes]) -> None:
    with suppress(OSError), solver:
        solver.kill()


@atexit.register
def _end_idle_solvers() -> None:
    for solver in _idle.pop(os.getpid(), []):
        _end_solver(solver)


def _serve_programs() -> None:
    """Solve each program that comes in. The input ends when the parent does, however it ends, and then so does this."""
    from scipy.optimize import milp  # On Windows, loading a library can hang while another thread reads the input.

    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # HiGHS prints now and then.
    try:
        while True:
            threading.Thread(target=_send_answer, args=(milp, answers, *pickle.load(sys.stdin.buffer))).start()
    finally:
        os._exit(0)


def _send_answer(milp: Any, answers: BinaryIO, until_s: float, worth: Any, program: dict[str, Any]) -> None:
    try:
        result = milp(-worth, **program, options={"time_limit": max(until_s - time.time(), 0), "mip_rel_gap": 0})
        if result.status == 0:
            pickle.dump((-result.fun, -result.fun), answers)
        elif result.status == 1 and result.fun is not None:
            pickle.dump((-result.fun, -result.mip_dual_bound), answers)
        else:
            pickle.dump((), answers)
    except Exception as error:
        pickle.dump(error, answers)
    answers.flush()


if __name__ == "__main__":
    _serve_programs()
