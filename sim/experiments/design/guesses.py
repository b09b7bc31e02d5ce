"""Uncertain keys: the value that each takes in each replication."""

from collections.abc import Collection
from math import ceil, log2
from typing import Any, NamedTuple

import numpy as np

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.clock import Floats
from platoonhub.scenarios.settings.compare import Compare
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

    @property
    def middle(self) -> float:
        """The middle of the range, or the whole number below it if the key takes only those."""
        if isinstance(self.values[0], int):
            return int(self.at(0.5) // 1)
        return float(f"{self.at(0.5):.12g}")

    def at(self, scaled: float) -> float:
        """Return the value that lies this far, from 0 to 1, along the range."""
        return self.low + scaled * (self.high - self.low)


def draw_guesses(scenario: Scenario, asked: Compare, seed: int) -> dict[str, Guess]:
    """Return uniform values from a scrambled Sobol sequence, which more replications extend."""
    guesses = {}
    for key, (low, high) in asked.uncertain.items():
        along = _draw_column(_list_columns(asked).index(key), asked.replications, seed)
        if _takes_whole_numbers(scenario, key, low):
            values = np.floor(low + along * (high + 1 - low)).astype(int)
        else:
            values = low + along * (high - low)
        guesses[key] = Guess(low, high, values.tolist())
    return guesses


def without_guesses(scenario: Scenario, keys: Collection[str]) -> Scenario:
    """Return the scenario with these keys no longer uncertain. The other guesses keep their columns, and so values."""
    asked = scenario.compare
    kept = {key: ends for key, ends in asked.uncertain.items() if key not in keys}
    if len(kept) == len(asked.uncertain):
        return scenario
    return with_overrides(scenario, {"compare.uncertain": kept, "compare.guess_order": _list_columns(asked)})


def setting(scenario: Scenario, key: str) -> object:
    """Return a dotted key's value, or None."""
    found: Any = scenario.model_dump()
    for name in split_key(key):
        found = found.get(name) if isinstance(found, dict) else None
    return found


def _list_columns(asked: Compare) -> list[str]:
    """Return the key of each column of the sequence, with those that are no longer guesses."""
    return list(dict.fromkeys([*(asked.guess_order or ()), *asked.uncertain]))


def _draw_column(column: int, replications: int, seed: int) -> Floats:
    """Return one column of the sequence. It is scrambled on its own, so that adding a column changes no other."""
    from scipy.stats import qmc  # It takes half a second to import.

    sequence = qmc.Sobol(column + 1, rng=np.random.default_rng([seed, column]))
    points: Floats = sequence.random_base2(ceil(log2(replications)))
    return points[:replications, column]


def _takes_whole_numbers(scenario: Scenario, key: str, low: float) -> bool:
    """Return whether the key is an integer. An own key has no type, so it gets any number of its range."""
    return not key.startswith("own.") and type(setting(with_overrides(scenario, {key: low}), key)) is int
