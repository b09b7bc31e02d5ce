"""The table reader, beside pandas when it is told the format."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from platoonhub.scenarios import load_scenario
from platoonhub.scenarios.traffic.prepare import prepare_arrivals
from platoonhub.sim.hub import HubModel

from .measuring import Figure, ratio

ROWS = 1_000_000


def _told(path, spelling):
    return pd.to_datetime(pd.read_csv(path)["arrival"], format=spelling)


def log():
    rng = np.random.default_rng(1)
    times = pd.Timestamp("2024-01-01") + pd.to_timedelta(np.sort(rng.integers(0, 365 * 86400, ROWS)), "s")
    table = pd.DataFrame(
        {"truck": [f"T{n}" for n in range(ROWS)], "arrival": times, "type": rng.choice(["FPT", "ET"], ROWS)}
    )
    wide = table.assign(
        carrier=rng.choice([f"Carrier {n}" for n in range(200)], ROWS),
        destination=rng.choice(["Hamburg", "Berlin", "Munich"], ROWS),
        distance_km=rng.integers(100, 800, ROWS),
        vehicle_class=rng.integers(8, 14, ROWS),
    )
    iso = "%Y-%m-%d %H:%M:%S"
    cases = ("ISO dates", table, iso), ("day-first dates", table, "%d/%m/%Y %H:%M:%S"), ("seven columns", wide, iso)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "log.csv")
        read = partial(prepare_arrivals, load_scenario("day", {"arrivals.kind": "log", "arrivals.file": path}))
        for name, rows, spelling in cases:
            rows.to_csv(path, index=False, date_format=spelling)
            np.testing.assert_allclose(read().arrival_min, (times - times[0].normalize()).total_seconds() / 60)
            share = ratio(read, partial(_told, path, spelling), 3)
            yield Figure(f"a million rows, {name} / read_csv and to_datetime", share, at_most=3)
        table[:20_000].to_csv(path, index=False)
        scenario = load_scenario("day", {"arrivals.kind": "log", "arrivals.file": path})
        yield Figure(
            "reading 20,000 rows / simulating them",
            ratio(read, lambda: HubModel(scenario).run_model(), 3),
            at_most=0.15,
        )


BENCHMARKS = [log]
