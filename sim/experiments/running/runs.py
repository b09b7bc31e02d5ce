"""Making a design's runs."""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.settings.loading import with_overrides
from platoonhub.scenarios.traffic.prepare import prepare_arrivals, traffic_key

from ..comparison import Comparison, metrics_in, tabulate
from ..design.grid import Design, describe
from ..design.planning import plan
from ..statistics.intervals import gaps
from .job import Job, code_fingerprint, digest, fingerprint
from .journal import Journal, open_journal
from .own_code import OwnCode, pack_for
from .workers import run_jobs


def compare(
    scenario: Scenario,
    vary: Mapping[str, Any] | None = None,
    *,
    replications: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    uncertain: Mapping[str, Any] | None = None,
    rank_by: str | None = None,
    margin: float | None = None,
) -> Comparison:
    """Run every combination of the values in `vary` on the same trucks, and rank them with 95% intervals.

    `vary` gives each dotted key a list, or text as after `--vary`; `uncertain` gives each a pair, low and high. They,
    `replications`, `rank_by` and `margin` default to the scenario's `[compare]`, and without a grid all rules are
    compared. `workers` defaults to one process a core, and `scheduler` is the address of a Dask cluster. Finished runs
    are saved to the file `checkpoint`, and not made again.
    """
    design = plan(scenario, vary, replications, uncertain, rank_by, margin)
    design.reading.log_warnings()
    with open_journal(None if checkpoint is None else Path(checkpoint)) as journal:
        return Runs(design, journal).make(workers, scheduler)


class Runs:
    """A design's runs, of which the journal may have some. `unused` of the journal's belong to no cell.

    Where nothing is drawn, a cell is run once. Whether the user's own code draws, or a shift of the
    hour matters, is known only from the runs.
    """

    def __init__(self, design: Design, journal: Journal) -> None:
        self._own = pack_for([cell.scenario for cell in design.cells])
        self._may_draw = [bool(own) or c.arrivals.is_random for c, own in zip(design.cells, self._own, strict=True)]
        if not any(self._may_draw) and not any(cell.drawn for cell in design.cells):
            design = replace(design, seeds=design.seeds[:1])
        self._design, self._journal = design, journal
        prints = [fingerprint(c.scenario, c.arrivals, own) for c, own in zip(design.cells, self._own, strict=True)]
        self._keys = [
            [(digest(cell, design.guessed(k)) if design.guesses else cell, seed) for k, seed in enumerate(design.seeds)]
            for cell in prints
        ]
        self._cells_with = Counter(key for keys in self._keys for key in keys)  # Equal cells share their runs.
        self.total = self._cells_with.total()
        self.distinct = len(self._cells_with)
        self._saved = {key for key in self._cells_with if key in journal}
        self.finished = sum(map(self._cells_with.__getitem__, self._saved))
        self.unused = len(journal.summaries.keys() - self._cells_with)

    def make(
        self, workers: int | None, scheduler: str | None, progress: Callable[[int], None] = lambda finished: None
    ) -> Comparison:
        """Go replication by replication, so that a stop leaves pairs. `progress` is told how many are finished."""
        if workers is not None and workers < 1:
            raise ScenarioError(f"workers should be at least 1, not {workers}.")
        missing: dict[tuple[str, int], tuple[int, int]] = {}
        for replication, keys in enumerate(zip(*self._keys, strict=True)):
            for cell, key in enumerate(keys):
                if key not in self._saved:
                    missing.setdefault(key, (cell, replication))
        to_make = list(missing)
        progress(self.finished)
        jobs = _jobs(self._design, self._own, list(missing.values()))
        with closing(run_jobs(jobs, len(missing), workers, scheduler)) as results:
            for index, summary in results:
                self._journal.add(to_make[index], summary)
                self.finished += self._cells_with[to_make[index]]
                progress(self.finished)
        self._journal.tidy()
        summaries = [self._journal.summaries[key] for keys in self._keys for key in keys]
        return _tabulated(self._design, pd.DataFrame(summaries), self._may_draw)


def _jobs(design: Design, own: list[OwnCode | None], runs: list[tuple[int, int]]) -> Iterator[Job]:
    """Made as they are needed, since each has a scenario of its own."""
    guessed_traffic: dict[str, Any] = {}
    for index, replication in runs:
        cell, seed, guessed = design.cells[index], design.seeds[replication], design.guessed(replication)
        label = describe(cell.values | guessed | {"seed": seed})
        scenario, arrivals = cell.scenario, cell.arrivals
        if guessed:
            scenario = with_overrides(scenario, guessed)
            if (source := traffic_key(scenario)) != traffic_key(cell.scenario):
                if source not in guessed_traffic:
                    guessed_traffic = {source: prepare_arrivals(scenario)}
                arrivals = guessed_traffic[source]
        yield Job(scenario.model_copy(update={"seed": seed}), arrivals, own[index], code_fingerprint(), label)


def _tabulated(design: Design, table: pd.DataFrame, may_draw: list[bool]) -> Comparison:
    """One replication cannot show that a cell which `may_draw` does not."""
    values = np.stack([design.by_cell(table, name) for name in metrics_in(table)])
    differs = (np.abs(gaps(values, values[..., :1])) > 0).sum(axis=(0, 2))
    cells = [
        cell._replace(drawn=bool(cell.drawn or differed or (len(design.seeds) == 1 and may)))
        for cell, differed, may in zip(design.cells, differs, may_draw, strict=True)
    ]
    if not any(cell.drawn for cell in cells):
        table, design = table[:: len(design.seeds)].reset_index(drop=True), replace(design, seeds=design.seeds[:1])
    return tabulate(replace(design, cells=cells), table)
