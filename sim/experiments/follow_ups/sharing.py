"""How each rule bears up if trucks leave for side deals, form their own platoons, or understate their savings."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil

import numpy as np
import pandas as pd

from platoonhub.scenarios.settings.conditions import trucks_wait

from ...hub import Results
from ..design.grid import Design
from ..design.planning import replication_seeds
from ..running.job import Summary
from ..statistics.choosing import NET, SIDE_DEAL
from ..statistics.intervals import t_interval

RULE = "negotiation.rule"
LIARS, DECLARED = 0.04, 0.8
"""One truck in 25 declares this share of its saving."""
_TRUCKS_IN_ALL, _MOST_SEEDS = 2500, 16
"""Each trial takes as many seeds as bring about so many trucks. More would make advice much slower."""
_NETS, _LIED = "nets.eur", "who.lied"
_HONEST = {"lying.share": 0}
_TRIALS = (
    _HONEST | {"side_deals.enabled": True},
    _HONEST | {"release.policy": "agreements"},
    {"lying.share": LIARS, "lying.saving": DECLARED, "lying.waiting_cost": 1},
)


def plan_sharing(design: Design, pick: int) -> Design:
    """Return three trials for each rule, with all else as in the pick and each guess at the middle of its range.

    They need one hub, at which trucks wait.
    """
    cell = design.typical(pick)
    if cell.arrivals.network or not trucks_wait(cell.scenario):
        return replace(design, cells=[])
    rivals = design.alike(pick, [key for key in design.grid if key != RULE])
    cells = [design.cells[rival].changed(trial)._replace(drawn=True) for rival in rivals for trial in _TRIALS]
    trucks = len(cell.arrivals.arrival_times(np.random.default_rng(0))) * cell.scenario.fleet.equipped_share
    count = min(ceil(_TRUCKS_IN_ALL / max(trucks, 1)), _MOST_SEEDS, design.scenario.compare.replications)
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


def tabulate_sharing(trials: Design, runs_by_cell: Sequence[Sequence[Summary]]) -> pd.DataFrame | None:
    """Return a row for each rule. A lie's gain is the liar's net less its own in the same run without lies."""
    rows = []
    for first in range(0, len(runs_by_cell), len(_TRIALS)):
        honest, agreed, lying = runs_by_cell[first : first + len(_TRIALS)]
        gains = [
            with_lies[_NETS][truck] - without[_NETS][truck]
            for with_lies, without in zip(lying, honest, strict=True)
            for truck in with_lies[_LIED]
        ]
        gain = t_interval(np.array(gains, float))
        rows.append(
            {
                "rule": trials.cells[first].scenario.negotiation.rule,
                SIDE_DEAL: _mean(honest, SIDE_DEAL),
                "agreements_net_per_truck_eur": _mean(agreed, NET),
                "lie_gain_eur": gain.mean,
                "lie_gain_ci_low": gain.low,
                "lie_gain_ci_high": gain.high,
                "liars": gain.n,
                NET: _mean(honest, NET),
                "runs": len(honest),
            }
        )
    return pd.DataFrame(rows) if rows else None


def _mean(runs: Sequence[Summary], metric: str) -> float:
    return t_interval(np.array([run[metric] for run in runs], float)).mean
