"""Short ways to run the product."""

import socket
import sys
import time
from pathlib import Path

import pandas as pd

from platoonhub.scenarios import load_scenario
from platoonhub.scenarios.traffic.draw import draw_traffic
from platoonhub.scenarios.traffic.prepare import prepare_arrivals
from platoonhub.sim.hub import HubModel

BIN = Path(sys.executable).parent
COMMAND = str(BIN / "platoonhub")


TABLES = ("trucks", "platoons", "negotiations", "defections")


def assert_same(one, other):
    for name in TABLES:
        pd.testing.assert_frame_equal(getattr(one, name), getattr(other, name), check_exact=True)
    assert one.summary == other.summary


def finish(model):
    model.run_model()
    return model.results()


def hub_of(truck_class):
    return type("Hub", (HubModel,), {"truck_class": truck_class})


def simulate(overrides=None, scenario="day", model_class=HubModel):
    return finish(model_class(load_scenario(scenario, overrides)))


def file_settings(folder, content, kind="log", name="gate.csv", **arrivals):
    """Save a traffic file, and return the settings that read it."""
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return {"arrivals.kind": kind, "arrivals.file": path} | {
        f"arrivals.{key}": value for key, value in arrivals.items()
    }


def log_of(folder, minutes, **columns):
    rows = [["arrival_min", *columns], *zip(minutes, *columns.values(), strict=True)]
    return file_settings(folder, "\n".join(",".join(map(str, row)) for row in rows))


def traffic_of(overrides):
    scenario = load_scenario("day", overrides)
    return draw_traffic(scenario, prepare_arrivals(scenario))


def flags(overrides):
    return [word for key, value in overrides.items() for word in ("--set", f"{key}={value}")]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_until(condition, seconds=90):
    give_up = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < give_up, "waited in vain"
        time.sleep(0.05)
