"""Making the runs that follow the pick, and adding their tables to the comparison."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from ..comparison import Comparison, findings_of
from ..design.grid import Design
from ..running.journal import Journal, open_journal
from ..running.runs import Runs, make_together
from ..statistics.choosing import is_withheld
from .breakdowns import plan_breakdowns, sum_by_group, tabulate_carriers, tabulate_destinations
from .sharing import list_nets, plan_agreements, plan_lies, tabulate_sharing


def count_follow_up_runs(design: Design) -> int:
    """Return how many runs `follow_up` adds, whichever cell is picked. It needs an answer, for one circumstance."""
    one_circumstance = len(design.alike(0, design.circumstance_keys)) == len(design.cells)
    if not one_circumstance or is_withheld(design):
        return 0
    return sum(runs.total for runs in _plan_all(design, 0, Journal(None)))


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
    with open_journal(checkpoint and checkpoint.with_stem(f"{checkpoint.stem}_by_carrier")) as journal:
        sets = _plan_all(design, pick, journal)
        make_together(sets, workers, scheduler, progress)
    by_group, of_agreements, of_lies = (runs.by_cell() for runs in sets)
    return replace(
        result,
        carriers=tabulate_carriers(design, by_group),
        destinations=tabulate_destinations(design, by_group),
        sharing=tabulate_sharing(plan_lies(design, pick), of_agreements, of_lies),
    )


def _plan_all(design: Design, pick: int, journal: Journal) -> list[Runs]:
    return [
        Runs(plan_breakdowns(design, pick), journal, sum_by_group),
        Runs(plan_agreements(design, pick), journal, list_nets),
        Runs(plan_lies(design, pick), journal, list_nets),
    ]
