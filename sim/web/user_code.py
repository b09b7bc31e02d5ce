"""A copy of the user's code for each model, so that state in a plugin never passes between runs or visitors."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from platoonhub.scenarios import Scenario, ScenarioError

from ..experiments.running.own_code import Copy, pack_for

_IN_PLACE = threading.RLock()
"""The registries belong to the whole server, so one copy runs at a time."""


class UserCode:
    """What any of the scenarios meets of it. Code that cannot be copied is shared, and `warning` says so."""

    def __init__(self, *scenarios: Scenario) -> None:
        self.warning, self._copy = "", None
        with _IN_PLACE:
            try:
                if packed := next(filter(None, pack_for(list(scenarios))), None):
                    self._copy = Copy(packed, scenarios[0].seed)
            except ScenarioError as error:
                self.warning = f"If your plugin keeps state, these figures differ from a run's, since {error}"

    @contextmanager
    def in_place(self) -> Iterator[None]:
        if self._copy is None:
            yield
            return
        with _IN_PLACE, self._copy.in_place():
            yield
