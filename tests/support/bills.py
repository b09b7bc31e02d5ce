"""Short ways to settle a file of platoons."""

from pathlib import Path

import pandas as pd

from platoonhub.scenarios import load_scenario
from platoonhub.scenarios.traffic.files.platoons import read_platoons
from platoonhub.sim.hub.records.driven import pay

HEADER = "platoon,truck,carrier,type,role"


def settle(cli, *rows, header=HEADER, options=()):
    Path("p.csv").write_text("\n".join([header, *rows]), "utf-8")
    return cli("settle", "p.csv", "--out", "o", *options)


def written(name, column):
    return pd.read_csv(f"o/{name}.csv", keep_default_na=False)[column].tolist()


def paid(file, overrides=None):
    """Return the paid trucks of a file, and the account of its reading."""
    scenario = load_scenario("day", {"arrivals.file": file} | (overrides or {}))
    trucks, reading = read_platoons(scenario)
    return pay(trucks, scenario).trucks, reading
