"""The hub's Mesa `DataCollector`."""

from dataclasses import fields
from functools import partial
from operator import attrgetter

import mesa

from .ledger import Totals

_SERIES = {"time_min": "now_min"} | {field.name: f"totals.{field.name}" for field in fields(Totals)}
_READ_ALL = attrgetter(*_SERIES.values())


class TotalsCollector(mesa.DataCollector):  # type: ignore[misc]
    """Collects the clock and the running totals. They are plain numbers, so it spares Mesa's deep copy of each."""

    def __init__(self) -> None:
        super().__init__({name: partial(attrgetter(path)) for name, path in _SERIES.items()})

    def collect(self, model: mesa.Model) -> None:
        for series, number in zip(self.model_vars.values(), _READ_ALL(model), strict=True):
            series.append(number)
