"""The hub's Mesa `DataCollector`."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import fields
from operator import attrgetter
from typing import Any

import mesa
import numpy as np
import pandas as pd

from platoonhub.sim.registry import Portable

from ..departures import Departure
from .ledger import Ledger, Totals
from .results import frame_trucks
from .tables import tabulate

_SERIES = {"time_min": "now_min"} | {field.name: f"totals.{field.name}" for field in fields(Totals)}
_TOTALS = attrgetter(*[field.name for field in fields(Totals)])
_REPORTERS = {name: Portable(attrgetter(path)) for name, path in _SERIES.items()}
Reporter = Callable[[Any], Any] | str


class HubCollector(mesa.DataCollector):  # type: ignore[misc]
    """The clock and the running totals at each instant of departure, and a row for each truck as it departs.

    The totals are plain numbers, so it spares Mesa's deep copy of each. The trucks' rows are made from the run's own
    records, only when they are asked for. Mesa's `batch_run` reads a collector's private `_agent_records` and, from
    Mesa 3.5, `_collection_steps`, and has no other way in; so those two are kept as it expects them.
    """

    def __init__(self, ledger: Ledger) -> None:
        super().__init__(_REPORTERS)
        self._ledger = ledger
        self._series = list(self.model_vars.values())
        self._lists_steps = hasattr(self, "_collection_steps")

    def add_model_reporter(self, name: str, reporter: Reporter) -> None:
        """Add the column `name` to the model's frame. `reporter` is a function of the model, or an attribute's name."""
        if name in _SERIES:
            raise ValueError(f"'{name}' is a column of the hub's own; give your reporter another name")
        self.model_reporters[name] = _make_portable(reporter)
        self.model_vars[name] = [None] * len(self._series[0])

    def add_agent_reporter(self, name: str, reporter: Reporter) -> None:
        """Add the column `name` to the agents' frame. `reporter` is asked of each truck as it departs."""
        self.agent_reporters[name] = _make_portable(reporter)

    def collect(self, model: mesa.Model) -> None:
        """Add a row to the model's frame."""
        for k, number in enumerate((model.now_min, *_TOTALS(model.totals))):
            self._series[k].append(number)
        if len(self.model_reporters) > len(_SERIES):
            for name, reporter in self.model_reporters.items():
                if name not in _SERIES:
                    self.model_vars[name].append(deepcopy(reporter(model)))
        if self._lists_steps:
            self._collection_steps.append(model.time)

    def report(self, departure: Departure) -> None:
        """Ask the users' agent reporters about the trucks that depart."""
        if not self.agent_reporters:
            return
        for truck in departure.trucks:
            step = truck.model.time if self._lists_steps else len(self._series[0])
            answers = [reporter(truck) for reporter in self.agent_reporters.values()]
            self._agent_records.setdefault(step, []).append((step, truck.unique_id, *answers))

    def get_agent_vars_dataframe(self) -> pd.DataFrame:
        """Return the columns of trucks.csv and your reporters, by `Step` and `AgentID`. Step k is model row k."""
        legs = self._ledger.legs.read()
        by_arrival = np.argsort(legs["number"], kind="stable")
        frame = frame_trucks(tabulate(self._ledger).trucks).iloc[np.argsort(by_arrival)]
        steps = np.searchsorted(self.model_vars["legs"], np.arange(len(frame)), side="right") + 1
        frame = frame.set_axis(pd.MultiIndex.from_arrays([steps, legs["unique_id"]], names=["Step", "AgentID"]))
        records = [record for of_step in self._agent_records.values() for record in of_step]
        asked = [dict(zip(self.agent_reporters, record[2:], strict=False)) for record in records]
        asked[:0] = [{}] * (len(frame) - len(asked))  # These left before there was a reporter.
        return frame.assign(**{name: [answers.get(name) for answers in asked] for name in self.agent_reporters})


def _make_portable(reporter: Reporter) -> Portable:
    return Portable(attrgetter(reporter) if isinstance(reporter, str) else reporter)
