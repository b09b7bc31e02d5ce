"""Making a design's runs."""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import chain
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
from .job import Job, Measure, Summary, can_matter, code_fingerprint, digest, fingerprint
from .journal import Journal, RunKey, open_journal
from .own_code import pack_for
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

    Args:
        scenario: What all runs share. Its `[compare]` has the defaults of `vary`, `replications`, `uncertain`,
            `rank_by` and `margin`.
        vary: For each dotted key a list of values, or text as after `--vary`. Without any, all rules are compared.
        replications: How many seeds each combination is run on.
        workers: How many processes share the runs. By default, one for each core.
        scheduler: The address of a Dask cluster, to use instead.
        checkpoint: A file to which finished runs are saved, so that they are not made again.
        uncertain: For each dotted key that is a guess, its lowest and highest value.
        rank_by: The metric that decides the ranking.
        margin: The difference in that metric below which two choices count as equal.

    >>> from platoonhub.scenarios import load_scenario
    >>> short = load_scenario("day", {"hours": 2})
    >>> result = compare(short, {"negotiation.rule": ["even", "nucleolus"]}, replications=2, workers=1)
    >>> result.runs["negotiation.rule"].tolist()
    ['even', 'even', 'nucleolus', 'nucleolus']
    """
    design = plan(scenario, vary, replications, uncertain, rank_by, margin)
    design.reading.log_warnings()
    with open_journal(None if checkpoint is None else Path(checkpoint)) as journal:
        return Runs(design, journal).make(workers, scheduler)


class Runs:
    """A design's runs, of which the journal may have some. `unused` of the journal's belong to no cell.

    Where nothing is drawn, a cell is run once. Whether the user's own code draws, or a shift of the hour matters, is
    known only from the runs. Each summary also has what `measure` gives.
    """

    def __init__(self, design: Design, journal: Journal, measure: Measure | None = None) -> None:
        self._own = pack_for([cell.scenario for cell in design.cells])
        self._may_draw = [bool(own) or c.arrivals.is_random for c, own in zip(design.cells, self._own, strict=True)]
        if not any(self._may_draw) and not any(cell.drawn for cell in design.cells):
            design = replace(design, seeds=design.seeds[:1])
        self._design, self._journal, self._measure = design, journal, measure
        self._keys = list(self._make_keys())
        self._cells_with = Counter(key for keys in self._keys for key in keys)  # Equal cells share their runs.
        self.total = self._cells_with.total()
        self.distinct = len(self._cells_with)
        self._saved = {key for key in self._cells_with if key in journal}
        self.finished = sum(map(self._cells_with.__getitem__, self._saved))
        self.unused = len(journal.summaries.keys() - self._cells_with)

    def make(
        self, workers: int | None, scheduler: str | None, progress: Callable[[int], None] = lambda finished: None
    ) -> Comparison:
        """Make the missing runs, and return the comparison. `progress` is told how many are finished."""
        table = pd.DataFrame(self.summaries(workers, scheduler, progress))
        return _tabulated(self._design, table, self._may_draw)

    def summaries(
        self, workers: int | None, scheduler: str | None, progress: Callable[[int], None] = lambda finished: None
    ) -> list[Summary]:
        """Make the missing runs, and return all summaries, cell by cell."""
        make_together([self], workers, scheduler, progress)
        return [summary for of_cell in self.by_cell() for summary in of_cell]

    def by_cell(self) -> list[list[Summary]]:
        """Return each cell's summaries, once all are made."""
        return [[self._journal.summaries[key] for key in keys] for keys in self._keys]

    def _list_missing(self) -> dict[RunKey, tuple[int, int]]:
        """Return a cell and replication for each run to make. They go by replication, so a stop leaves pairs."""
        missing: dict[RunKey, tuple[int, int]] = {}
        for replication, keys in enumerate(zip(*self._keys, strict=True)):
            for cell, key in enumerate(keys):
                if key not in self._saved:
                    missing.setdefault(key, (cell, replication))
        return missing

    def _count_as_made(self, key: RunKey) -> None:
        self._saved.add(key)
        self.finished += self._cells_with[key]

    def _make_keys(self) -> Iterator[list[RunKey]]:
        """Yield, for each cell, the keys under which its replications are saved."""
        design, any_own = self._design, next(filter(None, self._own), None)
        guesses = [
            digest({key: value for key, value in design.guessed(k).items() if can_matter(key, any_own)})
            for k in range(len(design.seeds))
        ]
        for cell, own in zip(design.cells, self._own, strict=True):
            settings = digest(fingerprint(cell.scenario, cell.arrivals, own), self._measure and self._measure.__name__)
            yield [(digest(settings, guessed), seed) for guessed, seed in zip(guesses, design.seeds, strict=True)]

    def _pack_jobs(self, runs: list[tuple[int, int]]) -> Iterator[Job]:
        """Yield a job for each cell and replication, only as it is needed, since each has a scenario of its own."""
        design = self._design
        guessed_traffic: dict[str, Any] = {}
        for index, replication in runs:
            cell, seed, guessed = design.cells[index], design.seeds[replication], design.guessed(replication)
            label = describe(cell.values | guessed | {"seed": seed})
            scenario, arrivals = cell.scenario, cell.arrivals
            if guessed:
                scenario = with_overrides(scenario, guessed)
                source = traffic_key(scenario)
                if source != traffic_key(cell.scenario):
                    if source not in guessed_traffic:
                        guessed_traffic = {source: prepare_arrivals(scenario)}
                    arrivals = guessed_traffic[source]
            scenario = scenario.model_copy(update={"seed": seed})
            yield Job(scenario, arrivals, self._own[index], code_fingerprint(), label, self._measure)


def make_together(
    sets: Sequence[Runs], workers: int | None, scheduler: str | None, progress: Callable[[int], None]
) -> None:
    """Make the missing runs of several sets with one journal, on the same workers, which are slow to start."""
    if workers is not None and workers < 1:
        raise ScenarioError(f"workers should be at least 1, not {workers}.")
    journal = sets[0]._journal
    to_make: list[RunKey] = []
    jobs = []
    for runs in sets:
        of_earlier_sets = set(to_make)
        missing = {key: run for key, run in runs._list_missing().items() if key not in of_earlier_sets}
        to_make += missing
        jobs.append(runs._pack_jobs(list(missing.values())))
    progress(sum(runs.finished for runs in sets))
    with closing(run_jobs(chain(*jobs), len(to_make), workers, scheduler)) as results:
        for index, summary in results:
            journal.add(to_make[index], summary)
            for runs in sets:
                runs._count_as_made(to_make[index])
            progress(sum(runs.finished for runs in sets))
    journal.tidy()


def _tabulated(design: Design, table: pd.DataFrame, may_draw: list[bool]) -> Comparison:
    """Return the comparison, with one run a cell if none drew. One replication cannot show that of a `may_draw`."""
    values = np.stack([design.by_cell(table, name) for name in metrics_in(table)])
    differs = (np.abs(gaps(values, values[..., :1])) > 0).sum(axis=(0, 2))
    cells = []
    for cell, differed, may in zip(design.cells, differs, may_draw, strict=True):
        cannot_tell = may and len(design.seeds) == 1
        cells.append(cell._replace(drawn=bool(cell.drawn or differed or cannot_tell)))
    if not any(cell.drawn for cell in cells):
        table, design = table[:: len(design.seeds)].reset_index(drop=True), replace(design, seeds=design.seeds[:1])
    return tabulate(replace(design, cells=cells), table)
