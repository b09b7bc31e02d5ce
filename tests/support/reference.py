"""Where other people's data is, and the settings that read it."""

import os
from pathlib import Path


def reference_folder():
    folder = os.environ.get("PLATOONHUB_REFERENCE_DATA")
    return Path(folder).resolve() if folder else None


def roadside(folder):
    return {
        "arrivals.kind": "log",
        "arrivals.file": folder / "traffic/roadside_counter.txt",
        "arrivals.where.Class": [8, 9, 10, 11, 12, 13],
        "arrivals.date_order": "mdy",
    }


def a40(folder):
    return {
        "arrivals.kind": "counts",
        "arrivals.file": folder / "traffic/a40_quarter_hours_2014.csv",
        "arrivals.columns.count": "Total Flow vehicles above 11.6m",
    }


AUTHORS = {
    "fleet.electric_share": 0,
    "fleet.fpt_saving": 0.72,
    "fleet.waiting_cost": 252,
    "fleet.max_delay_share": 0.1,
    "fleet.max_wait_min": 1440,
    "negotiation.rule": "even",
}
"""The setting of the Swedish study, arXiv:2307.11867, in kronor."""
