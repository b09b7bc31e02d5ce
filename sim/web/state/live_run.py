"""A running model, with its own copy of the user's code."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.traffic.processes import Process

from ...experiments.running.own_code import Copy, pack_for
from ...hub import Results
from ...hub.model import build_model
from ...hub.records.tally import Tally

_IN_PLACE = threading.RLock()
"""The registries belong to the whole server, so one copy of the user's code runs at a time."""


class UserCode:
    """A private copy of the plugins that these scenarios use, so that their state never passes between runs.

    Code that cannot be copied is shared, and `warning` says so.
    """

    def __init__(self, *scenarios: Scenario) -> None:
        self.warning, self._copy = "", None
        with _IN_PLACE:
            try:
                packed = next(filter(None, pack_for(list(scenarios))), None)
                if packed:
                    self._copy = Copy(packed, scenarios[0].seed)
            except ScenarioError as error:
                self.warning = f"If your plugin keeps state, these figures differ from a run's, since {error}"

    @contextmanager
    def in_place(self) -> Iterator[None]:
        """Use this copy within the block."""
        if self._copy is None:
            yield
            return
        with _IN_PLACE, self._copy.in_place():
            yield


class LiveRun:
    """A model that the page moves, and the tally of its ledger."""

    def __init__(self, scenario: Scenario, arrivals: Process) -> None:
        self.code = UserCode(scenario)
        with self.code.in_place():
            self.model = build_model(scenario, arrivals)
        self._tally = Tally(self.model.ledger_so_far)

    @property
    def tally(self) -> Tally:
        """The figures so far. Only what is new is added to them, so redraws stay quick."""
        self._tally.catch_up()
        return self._tally

    def advance_to(self, minute: float) -> None:
        """Run the model up to this minute."""
        with self.code.in_place():
            self.model.advance_to(minute)

    def step(self, times: int = 1) -> None:
        """Run the model through this many instants of departure."""
        with self.code.in_place():
            for _ in range(times):
                self.model.step()

    def results(self) -> Results:
        """Return the model's tables and summary."""
        with self.code.in_place():
            return self.model.results()
