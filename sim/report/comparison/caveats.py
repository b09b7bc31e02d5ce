"""What limits a comparison's answer."""

import numpy as np

from platoonhub.scenarios.reading import counted
from platoonhub.scenarios.traffic.resample import Resampled
from platoonhub.sim.experiments.design.grid import Cell
from platoonhub.sim.experiments.statistics.intervals import gaps
from platoonhub.sim.experiments.statistics.ranking import Contest

from ..run.answer import UNCALIBRATED
from ..words import percent, some_of
from .view import METRICS, NET, View

_HEAVY_END = 0.03


def first_caveats(view: View) -> list[str]:
    """Those that come before the answer, since they could overturn it."""
    design, notes = view.design, []
    if design.reading.doubts:
        notes.append(
            "The traffic file may have been misread (see the warning), so nothing is recommended. Settle that first."
        )
    drawn = any(cell.drawn for cell in design.cells)
    once = "Nothing is left to chance, so each cell counts as one run and has no interval."
    if remedy := _replayed(view, "log"):
        covered = "Intervals cover only what is drawn, such as types that it does not give." if drawn else once
        shifted = all(cell.scenario.arrivals.resample for cell in design.cells)
        otherwise = "on other days" if shifted else "with its trucks a few minutes later, or on other days,"
        notes.append(f"On this log only. The log is replayed, and {otherwise} the order may differ. {covered} {remedy}")
    elif not drawn:
        notes.append(f"On these arrivals only. {once}")
    if days := min(filter(None, map(_days_drawn, design.cells)), default=0):
        notes.append(f"This is for days like the {days:,} in the file, from which each replication draws its own.")
    if any(cell.scenario.carriers.enabled for cell in design.cells):
        notes.append(UNCALIBRATED)
    if drawn and len(design.seeds) == 1:
        notes.append("One replication gives no interval, so this order may be chance. Raise --replications.")
    return [*notes, *_heavy_end(view), *_undefined(view), *_without_gain(view), *_without_effect(view)]


def caveats(view: View) -> list[str]:
    replications = len(view.design.seeds)
    notes = []
    if replications > 1:
        notes.append(
            f"Brackets are 95% intervals over {replications:,} replications, with the same seeds in every cell."
        )
        if any(len(contest.levels) > 1 for contest in view.findings.contests):
            notes[-1] += " Those of the distance behind the best allow for the number of choices."
    if remedy := _replayed(view, "counts"):
        notes.append(
            "The counts are replayed. Intervals cover the times within each interval and the trucks' attributes, and "
            f"not the file's counts. {remedy}"
        )
    if bounds := int(np.sum(view.values("hindsight_optimal") == 0)):
        notes.append(
            f"In {counted(bounds, 'run')} the solver reached its limit, so hindsight_net_eur is an upper bound there."
        )
    return notes


def _days_drawn(cell: Cell) -> int:
    """0 unless the file's days are drawn, which takes more than one."""
    return len(cell.arrivals.days) if isinstance(cell.arrivals, Resampled) and len(cell.arrivals.days) > 1 else 0


def _replayed(view: View, kind: str) -> str | None:
    """If a file of this kind is replayed, the way out."""
    cells = [cell for cell in view.design.cells if cell.scenario.arrivals.kind == kind and not _days_drawn(cell)]
    if not cells:
        return None
    if all(cell.scenario.arrivals.resample for cell in cells):
        return "To see how days differ, give a file of several."
    return "To draw its days anew in each replication, add --set arrivals.resample=true"


def _heavy_end(view: View) -> list[str]:
    """No later truck can join a run's last groups, which costs one release policy more than another."""
    weight = max((_end_weight(view, contest) for contest in view.findings.contests if contest.ranked), default=0)
    if not weight:
        return []
    return [
        f"Check: the runs are so short that their end may decide. The last groups, which no later truck can join, hold "
        f"about {percent(round(weight, 2))} of the trucks, and choices differ by a smaller share. Run a longer period."
    ]


def _end_weight(view: View, contest: Contest) -> float:
    """The last groups' share of the trucks, if it is large, and above a gap between choices that release otherwise."""
    first, waits = contest.ranked[0], view.values("mean_wait_min")
    arrivals = view.design.cells[first].arrivals
    pools = 1 if arrivals.network else len(set(arrivals.known.get("destination", [""])))
    for rival in contest.ranked[1:]:
        if np.nansum(np.abs(gaps(waits[first], waits[rival]))):
            weight = pools / max(pools, min(view.mean(cell, "groups").mean for cell in (first, rival)))
            if weight >= _HEAVY_END and contest.standing[rival].behind < weight * abs(view.mean(first).mean):
                return weight
    return 0.0


def _undefined(view: View) -> list[str]:
    missing = np.isnan(view.scores)
    if missing.all() or not missing.any():
        return []
    text = (
        f"Check: {view.goal_in_words} is undefined in {missing.sum():,} of the {missing.size:,} runs, so its means and "
        "intervals are of the others."
    )
    if never := [view.name(cell) for cell in view.distinct if missing[cell].all()]:
        text += f" That leaves out {some_of(never)}."
    return [text]


def _without_gain(view: View) -> list[str]:
    """The best of the choices that were tried may still be no good."""
    if view.has(NET) and not view.values("platoons").any():
        return ["Check: no platoon formed in any run. `platoonhub run` with the same settings says why."]
    losing = [cell for advice in view.findings.advice for cell in advice.cells if view.mean(cell, NET).mean <= -0.005]
    if not losing:
        return []
    where = f"with {some_of(map(view.circumstance, losing))}, " * (len(view.findings.contests) > 1)
    return [
        f"Check: {where}the recommended choice nets less than 0, so on average the trucks would do better to drive on "
        "alone."
    ]


def _without_effect(view: View) -> list[str]:
    """A key that the scenario does not use would otherwise pass for one that does not matter."""
    design = view.design
    metrics = [*METRICS, design.rank_by, *design.own_metrics]
    outcomes = np.stack([view.values(metric) for metric in metrics], axis=-1).reshape(
        *map(len, design.grid.values()), len(design.seeds), -1
    )
    axes = [*design.grid.items(), *[("the guesses", design.seeds)] * bool(design.guesses)]
    return [
        f"Check: {key} changed nothing in any run. This kind of arrivals, policy or rule may have no use for that."
        for axis, (key, values) in enumerate(axes)
        if len(values) > 1 and np.allclose(outcomes, outcomes.take([0], axis), rtol=0, atol=0, equal_nan=True)
    ]
