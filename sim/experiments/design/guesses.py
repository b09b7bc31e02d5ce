"""Uncertain keys: the value that each takes in each replication."""

from collections.abc import Mapping
from math import ceil, log2
from typing import Any, NamedTuple

import numpy as np

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.clock import Floats
from platoonhub.scenarios.settings.keys import split_key
from platoonhub.scenarios.settings.loading import with_overrides


class Guess(NamedTuple):
    """A key's range, and its value in each replication."""

    low: float
    high: float
    values: list[float]

    @property
    def scaled(self) -> Floats:
        """The values, from 0 at the low end to 1 at the high end."""
        return (np.array(self.values, np.float64) - self.low) / (self.high - self.low)

    def at(self, scaled: float) -> float:
        """Return the value that lies this far, from 0 to 1, along the range."""
        return self.low + scaled * (self.high - self.low)


def draw_guesses(
    scenario: Scenario, ranges: Mapping[str, list[float]], replications: int, seed: int
) -> dict[str, Guess]:
    """Return uniform values from a scrambled Sobol sequence, which more replications extend."""
    if not ranges:
        return {}
    from scipy.stats import qmc  # It takes half a second to import.

    sequence = qmc.Sobol(len(ranges), rng=np.random.default_rng(seed))
    points = sequence.random_base2(ceil(log2(replications)))[:replications]
    guesses = {}
    for (key, (low, high)), along in zip(ranges.items(), points.T, strict=True):
        whole = _takes_whole_numbers(scenario, key, low)
        values = np.floor(low + along * (high + 1 - low)).astype(int) if whole else low + along * (high - low)
        guesses[key] = Guess(low, high, values.tolist())
    return guesses


def setting(scenario: Scenario, key: str) -> object:
    """Return a dotted key's value, or None."""
    found: Any = scenario.model_dump()
    for name in split_key(key):
        found = found.get(name) if isinstance(found, dict) else None
    return found


def _takes_whole_numbers(scenario: Scenario, key: str, low: float) -> bool:
    """Return whether the key is an integer. An own key has no type, so it gets any number of its range."""
    return not key.startswith("own.") and type(setting(with_overrides(scenario, {key: low}), key)) is int
