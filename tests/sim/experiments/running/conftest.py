import sys

import pytest

from platoonhub.agents import Truck
from platoonhub.sim.hub import HubModel
from platoonhub.sim.report import page

PLUGIN = """
from __future__ import annotations

import enum, random, threading
from dataclasses import dataclass, field
from functools import cache, cached_property, partial, wraps

from numpy.random import uniform
from pydantic import BaseModel

import tariff
from platoonhub.agents import Truck
from platoonhub.sim.game import register_rule
from platoonhub.sim.hub import HubModel, register_metric, register_model, register_policy

SHY = {"ET", "hydrogen", "hybrid", "tram", "barge"}
LOCK = threading.Lock()
asked = 0


class Pace(enum.Enum):
    SLOW = 3


class Terms(BaseModel):
    times: int


@cache
def fibonacci(n):
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)


def flat_fee(savings, times, fee=1.0):
    from late_tariff import FEE_EUR
    paid = Terms(times=times).times * fee * FEE_EUR
    return [paid * (len(savings) - 1), *(saving - paid for saving in savings[1:])]


register_rule("fee")(partial(flat_fee, times=fibonacci(3)))


@register_rule("by-type")
def by_type(savings, trucks):
    weights = [1 + (truck.type in {"ET", "tram", "barge"}) for truck in trucks]
    return [sum(savings[1:]) * weight / sum(weights) for weight in weights]


@dataclass
class Restless:
    pace: Pace
    seen: list[float] = field(default_factory=list)

    @cached_property
    def patience(self):
        return fibonacci(self.pace.value)

    def __call__(self, pool):
        global asked
        with LOCK:
            asked += 1
        self.seen.append(pool.now_min)
        tariff.rises += 1
        assert asked == len(self.seen) == tariff.risen() <= len(pool.joined_min)
        return pool.now_min + self.patience + asked / 50 + random.random() + random.gauss(0, 0.1) + uniform()


register_policy("restless")(Restless(Pace.SLOW))


class Solidary(Truck):
    def joins_breakaway(self, gain_eur):
        return self.type not in SHY and super().joins_breakaway(gain_eur)


class Aloof(Truck):
    def takes_part(self):
        return self.number % 7 != 0


@wraps(cost := Truck.waiting_cost_eur)
def dearer(truck, departure_min):
    return 2 * cost(truck, departure_min)


class Base(HubModel):
    truck_class = Solidary


@register_model("solidary")
class SolidaryHub(Base):
    pass


HubModel.truck_class = Aloof
Truck.waiting_cost_eur = dearer
register_metric("long_waits", lower_is_better=True)(lambda results: (results.trucks["wait_min"] > 5).mean())
"""


@pytest.fixture(autouse=True)
def _blank_figures(monkeypatch):
    monkeypatch.setattr(page, "figure_bytes", lambda figure, kind: b"")


@pytest.fixture
def plugin(tmp_path, monkeypatch):
    """A file with every kind of extension and of state, and two files beside it. The test's end undoes its effects."""
    folder = tmp_path / "own"
    folder.mkdir()
    (folder / "mine.py").write_text(PLUGIN)
    (folder / "tariff.py").write_text("rises = 0\ndef risen():\n    return rises")
    (folder / "late_tariff.py").write_text("FEE_EUR = 0.5")
    monkeypatch.setattr(HubModel, "truck_class", HubModel.truck_class)
    monkeypatch.setattr(Truck, "waiting_cost_eur", Truck.waiting_cost_eur)
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield folder / "mine.py"
    for name in ("tariff", "late_tariff"):
        sys.modules.pop(name, None)
