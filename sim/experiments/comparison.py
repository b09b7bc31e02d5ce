"""Running a design, and its tables."""

import os
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.clock import Floats

from .design import Design, plan
from .intervals import paired_interval, t_interval
from .job import Job, code_fingerprint, pack_own_functions
from .journal import Journal
from .workers import run_jobs

_NOT_METRICS = ("format", "version")


@dataclass(frozen=True, repr=False, eq=False)
class Comparison:
    """`runs` and `comparison` are the tables that `platoonhub compare` writes; docs/reference.md explains them."""

    runs: pd.DataFrame
    comparison: pd.DataFrame

    def __repr__(self) -> str:
        return f"<Comparison of {len(self.runs):,} runs>"


def compare(
    scenario: Scenario,
    vary: Mapping[str, Any] | None = None,
    *,
    replications: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Comparison:
    """Run every combination of the values in `vary` on the same trucks, and compare them with 95% intervals.

    `vary` gives each dotted key a list, or text as after `--vary`. It and `replications` default to the scenario's
    `[compare]`, and failing that all rules are compared. `workers` defaults to one process a core, and `scheduler` is
    the address of a Dask cluster. Finished runs are saved to the file `checkpoint`, and not made again.
    """
    design = plan(scenario, vary, replications)
    design.reading.log_warnings()
    return execute(design, Journal(None if checkpoint is None else Path(checkpoint)), workers, scheduler)


def execute(
    design: Design,
    journal: Journal,
    workers: int | None,
    scheduler: str | None,
    progress: Callable[[int], None] = lambda finished: None,
    on_start: Callable[[int, int], None] = lambda finished, unused: None,
) -> Comparison:
    """Make the runs that the journal lacks. `progress` is told how many are finished, first before any is made.

    Before that, `on_start` is told the same number, and how many of the journal's runs belong to no cell.
    """
    if workers is not None and workers < 1:
        raise ScenarioError(f"workers should be at least 1, not {workers}.")
    pack = cache(pack_own_functions)
    keys, missing = [], {}
    for _, scenario, arrivals, _ in design.cells:
        job = Job(scenario, arrivals, pack(scenario.negotiation.rule, scenario.release.policy), code_fingerprint(), 0)
        fingerprint = job.fingerprint()
        for seed in design.seeds:
            keys.append(key := (fingerprint, seed))
            if key not in journal.summaries:
                missing[key] = job._replace(seed=seed)

    to_make = list(missing)
    cells_with = Counter(keys)  # Cells that are one scenario share their runs.
    finished = sum(key not in missing for key in keys)
    on_start(finished, len(journal.summaries.keys() - cells_with))
    progress(finished)
    with closing(run_jobs(list(missing.values()), workers, scheduler)) as results:
        for index, summary in results:
            journal.add(to_make[index], summary)
            progress(finished := finished + cells_with[to_make[index]])
    journal.tidy()
    return _tabulate(design, pd.DataFrame([journal.summaries[key] for key in keys]))


def by_cell(design: Design, runs: pd.DataFrame, metric: str) -> Floats:
    """A metric with a row for each cell and a column for each replication; NaN where it is undefined."""
    values: Floats = runs[metric].to_numpy(float, na_value=np.nan)
    return values.reshape(len(design.cells), len(design.seeds))


def _tabulate(design: Design, summaries: pd.DataFrame) -> Comparison:
    labels = [[*cell.values, k, seed] for cell in design.cells for k, seed in enumerate(design.seeds, 1)]
    runs = pd.concat([pd.DataFrame(labels, columns=[*design.grid, "replication", "seed"]), summaries], axis=1)
    metrics = {name: by_cell(design, runs, name) for name in summaries if name not in _NOT_METRICS}
    rows = []
    for index, cell in enumerate(design.cells):
        for name, values in metrics.items():
            if not np.isnan(values).all():
                own = t_interval(values[index])
                paired = paired_interval(values[index], values[design.baseline(index)])
                rows.append([*cell.values, name, *own[:3], *paired[:3], own.n, paired.n])
    columns = ["metric", "mean", "ci_low", "ci_high", "diff", "diff_ci_low", "diff_ci_high", "n", "diff_n"]
    return Comparison(runs, pd.DataFrame(rows, columns=[*design.grid, *columns]))
