"""How each rule bears up if trucks leave for side deals, form their own platoons, or understate their savings."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil
from typing import Any

import numpy as np
import pandas as pd

from platoonhub.scenarios.settings.conditions import trucks_wait

from ...hub import Results
from ..design.grid import Design
from ..design.planning import replication_seeds
from ..running.job import Summary
from ..statistics.choosing import NET, SIDE_DEAL
from ..statistics.intervals import Interval, t_interval

RULE = "negotiation.rule"
LIARS, DECLARED = 0.04, 0.8
"""One truck in 25 declares this share of its saving."""
_MOST_SEEDS = 16
_NETS, _LIED = "nets.eur", "who.lied"
_AS_RECOMMENDED = {"lying.share": 0, "side_deals.enabled": True}

RunsByCell = Sequence[Sequence[Summary]]


def plan_agreements(design: Design, pick: int) -> Design:
    """Return the trial in which trucks form their own platoons. Its runs are slow, so they are few."""
    return _plan_trial(design, pick, {"lying.share": 0, "release.policy": "agreements"}, trucks_in_all=1000)


def plan_lies(design: Design, pick: int) -> Design:
    """Return the trial in which some trucks understate their savings. It needs many trucks, since few of them lie."""
    lies = {"lying.share": LIARS, "lying.saving": DECLARED, "lying.waiting_cost": 1}
    return _plan_trial(design, pick, lies, trucks_in_all=4000)


def _plan_trial(design: Design, pick: int, settings: dict[str, Any], trucks_in_all: int) -> Design:
    """Return two cells for each rule: as the pick is, and with these settings. Each guess is at its middle.

    A trial needs one hub, at which trucks wait. It takes as many seeds as bring about `trucks_in_all`.
    """
    cell = design.typical(pick)
    if cell.arrivals.network or not trucks_wait(cell.scenario):
        return replace(design, cells=[])
    cells = []
    for rival in design.alike(pick, [key for key in design.grid if key != RULE]):
        drawn = design.cells[rival]._replace(drawn=True)
        cells += [drawn.changed(_AS_RECOMMENDED), drawn.changed(settings)]
    trucks = len(cell.arrivals.arrival_times(np.random.default_rng(0))) * cell.scenario.fleet.equipped_share
    count = min(ceil(trucks_in_all / max(trucks, 1)), _MOST_SEEDS, design.scenario.compare.replications)
    middles = {
        key: guess._replace(values=[guess.middle] * count)
        for key, guess in design.guesses.items()
        if not key.startswith("lying.")
    }
    return replace(design, cells=cells, seeds=replication_seeds(design.scenario.seed, count), guesses=middles)


def list_nets(results: Results) -> Summary:
    """Return what each truck of a run netted, and the rows of those that lied."""
    trucks = results.trucks
    return {_NETS: trucks["net_eur"].tolist(), _LIED: np.flatnonzero(trucks.get("lied", [])).tolist()}


def tabulate_sharing(trial: Design, of_agreements: RunsByCell, of_lies: RunsByCell) -> pd.DataFrame | None:
    """Return a row for each rule of a trial, from the runs of both."""
    rows = []
    for first in range(0, len(trial.cells), 2):
        planned, agreed = of_agreements[first : first + 2]
        honest, lying = of_lies[first : first + 2]
        gain = _find_gain_of_lying(honest, lying)
        rows.append(
            {
                "rule": trial.cells[first].scenario.negotiation.rule,
                SIDE_DEAL: _mean(honest, SIDE_DEAL),
                "agreements_net_per_truck_eur": _mean(agreed, NET),
                "lie_gain_eur": gain.mean,
                "lie_gain_ci_low": gain.low,
                "lie_gain_ci_high": gain.high,
                "liars": gain.n,
                NET: _mean(planned, NET),
            }
        )
    return pd.DataFrame(rows) if rows else None


def _find_gain_of_lying(honest: Sequence[Summary], lying: Sequence[Summary]) -> Interval:
    """Return the mean by which a liar nets more than it does itself in the same run without lies."""
    gains = [
        with_lies[_NETS][truck] - without[_NETS][truck]
        for with_lies, without in zip(lying, honest, strict=True)
        for truck in with_lies[_LIED]
    ]
    return t_interval(np.array(gains, float))


def _mean(runs: Sequence[Summary], metric: str) -> float:
    return t_interval(np.array([run[metric] for run in runs], float)).mean
