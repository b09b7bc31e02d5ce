"""What each carrier nets under the recommended choice, and what it would with only its own trucks for partners."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from platoonhub.scenarios.settings.loading import with_overrides

from .comparison import Comparison, findings_of
from .design.grid import Cell, Design
from .running.job import BY_CARRIER, Summary
from .running.journal import open_journal
from .running.runs import Runs
from .statistics.choosing import is_withheld

_WITHOUT_EXTRAS = {"side_deals.enabled": False, "side_deals.pooled": False, "hindsight.enabled": False}
"""These take time, and change no truck's result."""


def count_carrier_cells(design: Design) -> int:
    """Return how many cells `add_carriers` runs. It needs carriers, one circumstance, and an answer to stand beside."""
    cell = design.cells[0]
    has_carriers = any(cell.arrivals.known.get("carrier", ())) or cell.scenario.draws_carriers
    one_circumstance = len(design.alike(0, design.circumstance_keys)) == len(design.cells)
    if not has_carriers or not one_circumstance or is_withheld(design):
        return 0
    return 1 + len(design.alike(0, design.sharing_keys))


def count_carrier_runs(design: Design, runs: Runs) -> int:
    """Return how many runs `add_carriers` adds to these."""
    return count_carrier_cells(design) * runs.total // len(design.cells)


def add_carriers(
    result: Comparison,
    checkpoint: Path | None,
    workers: int | None,
    scheduler: str | None,
    progress: Callable[[int], None],
) -> Comparison:
    """Return the comparison with its table of carriers, whose figures are means over the replications.

    Alone, the carriers get the best of the grid's ways to send trucks off, which need not be the best for all together.
    A carrier of the file that had no truck in any run has no amounts. These runs are saved beside the `checkpoint`.
    """
    findings = findings_of(result)
    design = findings.design
    if not count_carrier_cells(design) or not findings.picks:
        return result
    (pick,) = findings.picks
    cells = [_changed(design.cells[pick], {})]
    cells += [
        _changed(design.cells[cell], {"release.partners": "own"}) for cell in design.alike(pick, design.sharing_keys)
    ]
    with open_journal(checkpoint and checkpoint.with_stem(f"{checkpoint.stem}_by_carrier")) as journal:
        summaries = Runs(replace(design, cells=cells), journal, by_carrier=True).summaries(workers, scheduler, progress)
    each = len(summaries) // len(cells)
    together, *alone = (summaries[start : start + each] for start in range(0, len(summaries), each))
    best_alone = max(alone, key=lambda runs: sum(run["net_per_truck_eur"] or 0 for run in runs))
    table = _average_by_carrier(together).join(_average_by_carrier(best_alone)["net_eur"].rename("own_net_eur"))
    in_the_file = set(cells[0].arrivals.known.get("carrier", ()))
    table = table.reindex(sorted(in_the_file | set(table.index))).fillna({"trucks": 0.0})
    return replace(result, carriers=table.rename_axis("carrier").reset_index())


def _changed(cell: Cell, settings: dict[str, str]) -> Cell:
    return cell._replace(scenario=with_overrides(cell.scenario, {**_WITHOUT_EXTRAS, **settings}))


def _average_by_carrier(runs: Sequence[Summary]) -> pd.DataFrame:
    """Return each carrier's trucks and net benefit in a run. A run without the carrier counts as 0."""
    trucks: dict[str, float] = defaultdict(float)
    net_eur: dict[str, float] = defaultdict(float)
    for run in runs:
        for carrier, (its_trucks, its_net_eur) in run[BY_CARRIER].items():
            trucks[carrier] += its_trucks
            net_eur[carrier] += its_net_eur
    return pd.DataFrame({"trucks": trucks, "net_eur": net_eur}).sort_index() / len(runs)
