"""The hub's Mesa `DataCollector`."""

from collections.abc import Callable
from dataclasses import fields
from itertools import chain
from operator import attrgetter
from typing import Any

import mesa
import numpy as np
import pandas as pd

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.traffic.draw import Traffic
from platoonhub.sim.registry import Portable

from ..departures import Departure
from .ledger import Ledger, Totals
from .results import truck_frame
from .tables import tabulate

_SERIES = {"time_min": "now_min"} | {field.name: f"totals.{field.name}" for field in fields(Totals)}
_TOTALS = attrgetter(*[field.name for field in fields(Totals)])
_REPORTERS = {name: Portable(attrgetter(path)) for name, path in _SERIES.items()}
Reporter = Callable[[Any], Any] | str


class HubCollector(mesa.DataCollector):  # type: ignore[misc]
    """The clock and the running totals at each instant of departure, and a row for each truck as it departs.

    The totals are plain numbers, so it spares Mesa's deep copy of each. The trucks' rows are made from the run's own
    records, only when they are asked for.
    """

    def __init__(self, settings: Scenario, traffic: Traffic, ledger: Ledger) -> None:
        super().__init__(_REPORTERS)
        self._run = settings, traffic, ledger
        self._series = list(self.model_vars.values())

    def add_model_reporter(self, name: str, reporter: Reporter) -> None:
        """Add a column to the model's frame: a function of the model, or an attribute's name."""
        self._new_model_reporter(self._unused(name), _portable(reporter))

    def add_agent_reporter(self, name: str, reporter: Reporter) -> None:
        """Add a column to the agents' frame: a function of a truck as it departs, or an attribute's name."""
        self._new_agent_reporter(name, _portable(reporter))

    def collect(self, model: mesa.Model) -> None:
        if len(self.model_reporters) > len(_SERIES) or self.agenttype_reporters:
            self._collect_own(model)
        for k, number in enumerate((model.now_min, *_TOTALS(model.totals))):
            self._series[k].append(number)
        if hasattr(self, "_collection_steps"):  # Mesa 3.5's batch_run finds the last row by it.
            self._collection_steps.append(model.time)

    def report(self, departure: Departure) -> None:
        """Ask the users' agent reporters, and keep their answers where Mesa's batch_run looks for this instant's."""
        for truck in departure.trucks if self.agent_reporters else ():
            step = truck.model.time if hasattr(self, "_collection_steps") else len(self._series[0])
            answers = [reporter(truck) for reporter in self.agent_reporters.values()]
            self._agent_records.setdefault(step, []).append((step, truck.unique_id, *answers))

    def get_agent_vars_dataframe(self) -> pd.DataFrame:
        """The columns of trucks.csv and of your reporters, by `Step` and `AgentID`. Step k is the k-th model row."""
        tables = tabulate(*self._run)
        frame = truck_frame(tables.trucks).iloc[np.argsort(tables.order)]
        rows = np.arange(len(frame))
        steps = np.searchsorted(self.model_vars["legs"], rows, side="right") + 1
        ids = self._run[2].table("trucks")["unique_id"]
        frame = frame.set_axis(pd.MultiIndex.from_arrays([steps, ids], names=["Step", "AgentID"]))
        records = chain.from_iterable(self._agent_records.values())
        asked = [dict(zip(self.agent_reporters, record[2:], strict=False)) for record in records]
        asked[:0] = [{}] * (len(frame) - len(asked))  # These left before there was a reporter.
        return frame.assign(**{name: [answers.get(name) for answers in asked] for name in self.agent_reporters})

    def _collect_own(self, model: mesa.Model) -> None:
        """Mesa's own collector knows every form of reporter. One that is added late has no values before."""
        own = {name: reporter for name, reporter in self.model_reporters.items() if name not in _SERIES}
        stock = mesa.DataCollector(own, agenttype_reporters=self.agenttype_reporters)
        stock._validated = True
        stock.collect(model)
        self._agenttype_records |= stock._agenttype_records
        for name, values in stock.model_vars.items():
            series = self.model_vars.setdefault(name, [])
            series += [None] * (len(self._series[0]) - len(series)) + values

    def get_model_vars_dataframe(self) -> pd.DataFrame:
        return pd.DataFrame({name: series or [None] * len(self._series[0]) for name, series in self.model_vars.items()})

    def _unused(self, name: str) -> str:
        if name in _SERIES:
            raise ValueError(f"'{name}' is a column of the hub's own; give your reporter another name")
        return name


def _portable(reporter: Reporter) -> Portable:
    return Portable(attrgetter(reporter) if isinstance(reporter, str) else reporter)
