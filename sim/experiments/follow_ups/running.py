"""Making the runs that follow the pick, and adding their tables to the comparison."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from ..comparison import Comparison, findings_of
from ..design.grid import Design
from ..running.journal import Journal, open_journal
from ..running.runs import Runs
from ..statistics.choosing import is_withheld
from .breakdowns import plan_breakdowns, sum_by_group, tabulate_carriers, tabulate_destinations
from .sharing import list_nets, plan_sharing, tabulate_sharing


def count_follow_up_runs(design: Design) -> int:
    """Return how many runs `follow_up` adds, whichever cell is picked. It needs an answer, for one circumstance."""
    one_circumstance = len(design.alike(0, design.circumstance_keys)) == len(design.cells)
    if not one_circumstance or is_withheld(design):
        return 0
    plans = plan_breakdowns(design, 0), plan_sharing(design, 0)
    return sum(Runs(plan, Journal(None)).total for plan in plans)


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
    trials = plan_sharing(design, pick)
    with open_journal(checkpoint and checkpoint.with_stem(f"{checkpoint.stem}_by_carrier")) as journal:
        first, second = Runs(plan_breakdowns(design, pick), journal, sum_by_group), Runs(trials, journal, list_nets)
        by_group = first.by_cell(workers, scheduler, progress)
        by_rule = second.by_cell(workers, scheduler, lambda finished: progress(first.total + finished))
    return replace(
        result,
        carriers=tabulate_carriers(design, by_group),
        destinations=tabulate_destinations(design, by_group),
        sharing=tabulate_sharing(trials, by_rule),
    )
