"""Making the runs that follow the pick, and adding their tables to the comparison."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from ..comparison import Comparison, findings_of
from ..design.grid import Design
from ..running.job import Measure
from ..running.journal import Journal, open_journal
from ..running.runs import Runs
from ..statistics.choosing import is_withheld
from .breakdowns import plan_breakdowns, sum_by_group, tabulate_carriers, tabulate_destinations
from .sharing import list_nets, plan_agreements, plan_lies, tabulate_sharing


def count_follow_up_runs(design: Design) -> int:
    """Return how many runs `follow_up` adds, whichever cell is picked. It needs an answer, for one circumstance."""
    one_circumstance = len(design.alike(0, design.circumstance_keys)) == len(design.cells)
    if not one_circumstance or is_withheld(design):
        return 0
    return sum(Runs(plan, Journal(None)).total for plan, _ in _plan_all(design, 0))


def follow_up(
    result: Comparison,
    checkpoint: Path | None,
    workers: int | None,
    scheduler: str | None,
    progress: Callable[[int], None],
) -> Comparison:
    """Return the comparison with its `carriers`, `destinations` and `sharing`. Runs are saved beside `checkpoint`."""
    findings = findings_of(result)
    design, pick = findings.design, findings.the_pick
    if pick is None:
        return result
    finished, made = 0, []
    with open_journal(checkpoint and checkpoint.with_stem(f"{checkpoint.stem}_by_carrier")) as journal:
        for plan, measure in _plan_all(design, pick):
            runs = Runs(plan, journal, measure)
            made.append(runs.by_cell(workers, scheduler, _counting_on(progress, finished)))
            finished += runs.total
    by_group, of_agreements, of_lies = made
    return replace(
        result,
        carriers=tabulate_carriers(design, by_group),
        destinations=tabulate_destinations(design, by_group),
        sharing=tabulate_sharing(plan_lies(design, pick), of_agreements, of_lies),
    )


def _plan_all(design: Design, pick: int) -> list[tuple[Design, Measure]]:
    """Return each set of runs, with what they measure."""
    return [
        (plan_breakdowns(design, pick), sum_by_group),
        (plan_agreements(design, pick), list_nets),
        (plan_lies(design, pick), list_nets),
    ]


def _counting_on(progress: Callable[[int], None], before: int) -> Callable[[int], None]:
    return lambda finished: progress(before + finished)
