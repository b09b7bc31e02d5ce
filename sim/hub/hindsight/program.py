"""The planner's integer program. `solver` runs this file as a script, so it imports nothing of the package."""

import os
import pickle
import sys
import threading
import time
from math import inf
from typing import Any, BinaryIO

import numpy as np


def least_loss(
    ready: np.ndarray, savings: np.ndarray, choices: np.ndarray, size: int, eur_per_min: float, until_s: float
) -> tuple[float, bool]:
    """HiGHS's lower bound on the loss, and whether it is the optimum.

    Groups leave when a truck becomes ready, and each truck has the first `choices` of those times from its own. For
    each, one variable says that it follows then, and one that it leads. Only the number of groups at each time need be
    whole: given those, the rest is a transportation problem.
    """
    from scipy import sparse
    from scipy.optimize import Bounds, LinearConstraint, milp

    times, earliest = np.unique(ready, return_inverse=True)
    pairs = int(choices.sum())
    truck = np.repeat(np.arange(len(ready)), choices)
    slot = earliest[truck] + np.arange(pairs) - (choices.cumsum() - choices)[truck]
    waiting = eur_per_min * (times[slot] - ready[truck])

    of_truck = sparse.csr_array((np.ones(pairs), (truck, np.arange(pairs))))
    at_time = sparse.csr_array((np.ones(pairs), (slot, np.arange(pairs))))
    each_pair, each_time = sparse.eye_array(pairs), sparse.eye_array(len(times))
    rows = [
        ([of_truck, of_truck, None], len(ready), 1, 1),  # Each truck leaves once.
        ([None, at_time, -each_time], len(times), 0, 0),  # Each group has one leader.
        ([at_time, None, -(size - 1) * each_time], len(times), -inf, 0),  # The followers fit.
        ([each_pair, each_pair, -at_time.T], pairs, -inf, 0),  # Implied, but it makes the relaxation nearly exact.
    ]
    blocks, heights, lower, upper = zip(*rows, strict=True)
    result = milp(
        np.concatenate([waiting, waiting + savings[truck], np.zeros(len(times))]),
        constraints=LinearConstraint(sparse.block_array(blocks), np.repeat(lower, heights), np.repeat(upper, heights)),
        integrality=np.repeat([0, 1], [2 * pairs, len(times)]),
        bounds=Bounds(0, np.repeat([1, len(ready)], [2 * pairs, len(times)])),
        options={"time_limit": max(until_s - time.time(), 0), "mip_rel_gap": 0},
    )
    if result.status == 0:
        return float(result.fun), True
    bound = result.mip_dual_bound
    return (float(bound) if bound is not None and np.isfinite(bound) else 0.0), False


def _serve() -> None:
    """Solve each program that comes in. The input ends when the parent does, however it ends, and then so does this."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # HiGHS prints now and then.
    try:
        while True:
            threading.Thread(target=_answer, args=(pickle.load(sys.stdin.buffer), answers)).start()
    finally:
        os._exit(0)


def _answer(arguments: tuple[Any, ...], answers: BinaryIO) -> None:
    try:
        pickle.dump(least_loss(*arguments), answers)
    except Exception as error:
        pickle.dump(error, answers)
    answers.flush()


if __name__ == "__main__":
    _serve()
