"""Timing two things side by side."""

import subprocess
import sys
from statistics import median
from time import perf_counter
from typing import NamedTuple


class Skipped(Exception):
    """The benchmark lacks something that it needs."""


class Figure(NamedTuple):
    what: str
    value: float
    at_most: float | None = None
    at_least: float | None = None

    def __str__(self):
        upper = self.at_least is None
        met = self.value <= self.at_most if upper else self.value >= self.at_least
        target = f"at most {self.at_most:,g}" if upper else f"at least {self.at_least:,g}"
        return f"{self.what:64} {self.value:>12,.{2 if self.value < 100 else 0}f}   {target}{'' if met else ': MISSED'}"


def seconds(work, times=1):
    start = perf_counter()
    for _ in range(times):
        work()
    return (perf_counter() - start) / times


def ratio(work, beside, rounds=5, times=(1, 1)):
    """The median over rounds that take the two in turn, so that a busy spell of the machine meets both."""
    return median(seconds(work, times[0]) / seconds(beside, times[1]) for _ in range(rounds))


def process(*command):
    return subprocess.run(list(map(str, command)), check=True, capture_output=True, text=True).stdout


def python(code):
    return process(sys.executable, "-c", code)
