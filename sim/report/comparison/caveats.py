"""What limits a comparison's answer."""

import numpy as np

from platoonhub.scenarios import Scenario, load_scenario
from platoonhub.scenarios.traffic.resample import Resampled
from platoonhub.sim.experiments.advising import ADVICE
from platoonhub.sim.experiments.design.grid import Cell
from platoonhub.sim.experiments.design.guesses import setting
from platoonhub.sim.experiments.statistics.choosing import NET
from platoonhub.sim.experiments.statistics.intervals import gaps
from platoonhub.sim.experiments.statistics.ranking import Contest

from ..sentences import Sentences
from .certainty import close_call
from .metrics import METRICS
from .names import term_of
from .view import View

say = Sentences(__file__)

_HEAVY_END = 0.03


def checks(view: View) -> list[str]:
    """Return what stands beside the answer, since it could overturn it."""
    notes = [
        _unconverted(view),
        _year_too_short(view),
        _only_these_arrivals(view),
        say("uncalibrated", any(cell.scenario.carriers.enabled for cell in view.design.cells)),
        say("heavy_end", max(_end_weight(view, contest) for contest in view.contests)),
        _undefined(view),
        _carriers_not_drawn(view),
        *_without_effect(view),
        _without_platoons(view),
        close_call(view),
    ]
    return [note for note in notes if note]


def scope(view: View) -> list[str]:
    """Return what the ranges and the intervals do and do not cover."""
    design = view.design
    notes = [say("simulated", len(design.seeds))]
    if design.guesses:
        notes += [say("guesses"), say("trips"), say("year_under_guesses")]
    else:
        notes.append(say("trips"))
    if days := min(filter(None, map(_days_drawn, design.cells)), default=0):
        notes.append(say("days_like_these", days))
        drawn = design.scenario.arrivals.resample_days or days
        if drawn < days:
            notes.append(say("fewer_days", drawn))
    if replayed := _replayed(view, "counts"):
        notes.append(say("replayed_counts", _all_resample(replayed)))
    if bounds := np.sum(view.findings.values("hindsight_optimal") == 0):
        notes.append(say("hindsight_bounds", bounds))
    return notes


def _unconverted(view: View) -> str:
    """Warn of bundled amounts of money under another currency's label, which would pass for amounts in it."""
    currency, defaults = view.design.scenario.report.currency, Scenario.model_validate({"energy": {}})
    if currency == defaults.report.currency:
        return ""
    ranges = load_scenario(ADVICE).compare.uncertain
    nouns = [
        term_of(key).noun
        for key, value in view.result.verdict["assumed"].items()
        if term_of(key).kind == "money" and value and value in (setting(defaults, key), ranges.get(key))
    ]
    return say("unconverted", nouns, currency)


def _year_too_short(view: View) -> str:
    """Warn of a year of working days, where a file has traffic all week."""
    cell = view.design.typical(0)
    assumed, shown = cell.scenario.report.days_a_year, cell.arrivals.period.days_a_year
    if not shown or shown <= assumed or assumed != Scenario().report.days_a_year:
        return ""
    return say("year_too_short", assumed, shown)


def _only_these_arrivals(view: View) -> str:
    drawn = any(cell.drawn for cell in view.design.cells)
    replayed = _replayed(view, "log")
    if not replayed:
        return "" if drawn else say("only_these_arrivals")
    if _all_resample(view.design.cells):
        return ""  # A file of one day is among the assumptions.
    return say("only_this_log", drawn, _all_resample(replayed))


def _days_drawn(cell: Cell) -> int:
    """Return how many of a file's days there are to draw from, or 0 if they are not drawn or there is only one."""
    if isinstance(cell.arrivals, Resampled) and len(cell.arrivals.days) > 1:
        return len(cell.arrivals.days)
    return 0


def _replayed(view: View, kind: str) -> list[Cell]:
    """Return the cells that replay a file of this kind."""
    return [cell for cell in view.design.cells if cell.scenario.arrivals.kind == kind and not _days_drawn(cell)]


def _all_resample(cells: list[Cell]) -> bool:
    return all(cell.scenario.arrivals.resample for cell in cells)


def _end_weight(view: View, contest: Contest) -> float:
    """Return the last groups' share of the trucks, if it is large and above a gap between two ways to release.

    No later truck can join the last groups, which costs one policy more than another.
    """
    if not contest.ranked:
        return 0.0
    findings, (first, *rivals) = view.findings, contest.ranked
    waits, arrivals = findings.values("mean_wait_min"), view.design.cells[first].arrivals
    pools = 1 if arrivals.network else len(set(arrivals.known.get("destination", [""])))
    for rival in rivals:
        releases_otherwise = np.nansum(np.abs(gaps(waits[first], waits[rival]))) > 0
        weight = pools / max(pools, min(findings.mean(first, "groups"), findings.mean(rival, "groups")))
        is_near = contest.standing[rival].behind < weight * abs(findings.mean(first))
        if releases_otherwise and weight >= _HEAVY_END and is_near:
            return weight
    return 0.0


def _undefined(view: View) -> str:
    missing = np.isnan(view.findings.scores)
    if missing.all() or not missing.any():
        return ""
    never = [view.name(cell) for cell in view.distinct if missing[cell].all()]
    return say("undefined", view.goal, missing.sum(), missing.size, never)


def _carriers_not_drawn(view: View) -> str:
    """Warn of the file's carriers that no simulation happened to draw."""
    carriers = view.result.carriers
    if carriers is None:
        return ""
    names = [name or "(none given)" for name in carriers.loc[carriers["trucks"] == 0, "carrier"]]
    return say("carriers_not_drawn", names)


def _without_effect(view: View) -> list[str]:
    """Warn of a varied key that changed nothing, which would otherwise pass for one that does not matter."""
    design, findings = view.design, view.findings
    metrics = [NET, *filter(findings.has, [*METRICS, design.rank_by, *design.own_metrics])]
    by_cell = np.stack([findings.values(metric) for metric in metrics], axis=-1)
    by_key = by_cell.reshape(*map(len, design.grid.values()), len(design.seeds), len(metrics))

    def is_idle(axis: int) -> bool:
        return by_key.shape[axis] > 1 and np.allclose(by_key, by_key.take([0], axis), rtol=0, atol=0, equal_nan=True)

    idle = [key for axis, key in enumerate(design.grid) if is_idle(axis) and not key.startswith("report.")]
    notes = [say("idle_key", term_of(key).noun) for key in idle]
    if design.guesses and is_idle(len(design.grid)):
        notes.append(say("idle_guesses"))
    return notes


def _without_platoons(view: View) -> str:
    platoons = view.findings.values("platoons")
    if view.findings.has(NET) and not platoons.any():
        return say("no_platoon")
    if view.findings.has(NET) and view.picks and not platoons[view.picks].any():
        return say("no_platoon_under_the_pick")
    return ""
