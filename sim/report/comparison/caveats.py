"""What limits a comparison's answer."""

import numpy as np

from platoonhub.scenarios import Scenario, load_scenario
from platoonhub.scenarios.reading import counted
from platoonhub.scenarios.traffic.resample import Resampled
from platoonhub.sim.experiments.advising import ADVICE
from platoonhub.sim.experiments.design.grid import Cell
from platoonhub.sim.experiments.design.guesses import setting
from platoonhub.sim.experiments.statistics.choosing import NET
from platoonhub.sim.experiments.statistics.intervals import gaps
from platoonhub.sim.experiments.statistics.ranking import Contest

from ..words import joined, percent, some_of
from .certainty import close_call
from .names import term_of
from .view import METRICS, View

_HEAVY_END = 0.03
_UNCALIBRATED = "How carriers learn to take part is assumed, and not calibrated. Read the order, not the levels."


def checks(view: View) -> list[str]:
    """Return what stands beside the answer, since it could overturn it."""
    notes = [*_unconverted(view), *_year_too_short(view), *_only_these_arrivals(view)]
    if any(cell.scenario.carriers.enabled for cell in view.design.cells):
        notes.append(_UNCALIBRATED)
    notes += [*_heavy_end(view), *_undefined(view), *_carriers_not_drawn(view), *_without_effect(view)]
    if view.has(NET) and not view.values("platoons").any():
        notes.append("No platoon formed in any run. `platoonhub run` with the same settings says why.")
    elif view.picks and not view.values("platoons")[view.picks].any():
        notes.append("The best of the choices formed no platoon in any run.")
    return notes + close_call(view)


def scope(view: View) -> list[str]:
    """Return what the ranges and the intervals do and do not cover."""
    design, notes = view.design, []
    if len(design.seeds) > 1:
        notes.append(
            f"Every cell was simulated {len(design.seeds):,} times, on the same trucks as the others. The range of "
            "8 in 10 simulations runs from their 10th to their 90th percentile. A 95% interval is for the "
            "mean of runs of this length. That is not the long run, since a run's last trucks find fewer partners."
        )
    else:
        notes.append("Every cell was simulated once, so no figure has a range or an interval.")
    if design.guesses:
        notes.append(
            "Each simulation takes one value from each guess's range, and all values are equally likely. They cover "
            "the ranges more evenly than chance would, so the 95% intervals are cautious, and may be far too wide."
        )
    notes.append("Figures for a trip are means over the equipped trucks, with those that found no partner.")
    if design.guesses:
        notes.append(
            "A year is the mean of the simulations' own years. That is not quite the mean trip times the mean number "
            "of trips, since a trip gains more where there are more."
        )
    days = min(filter(None, map(_days_drawn, design.cells)), default=0)
    if days:
        notes.append(f"This is for days like the {days:,} in the file, from which each simulation draws its own.")
    if days and (design.scenario.arrivals.resample_days or days) < days:
        notes.append(f"Each draws only {design.scenario.arrivals.resample_days:,} of them, which widens the ranges.")
    if _replayed(view, "counts"):
        notes.append(
            "The counts are replayed. Intervals cover the times within each interval and the trucks' attributes, and "
            f"not the file's counts. {_replayed(view, 'counts')}"
        )
    bounds = int(np.sum(view.values("hindsight_optimal") == 0))
    if bounds:
        notes.append(f"In {counted(bounds, 'run')} the solver reached its limit, so hindsight is an upper bound there.")
    return notes


def _unconverted(view: View) -> list[str]:
    """Warn of bundled amounts of money under another currency's label, which would pass for amounts in it."""
    currency, defaults = view.design.scenario.report.currency, Scenario.model_validate({"energy": {}})
    if currency == defaults.report.currency:
        return []
    ranges = load_scenario(ADVICE).compare.uncertain
    nouns = [
        term_of(key).noun
        for key, value in view.result.verdict["assumed"].items()
        if term_of(key).kind == "money" and value and value in (setting(defaults, key), ranges.get(key))
    ]
    if not nouns:
        return []
    return [f"Give the {joined(nouns)} in {currency}. The defaults are in another currency, and were not converted."]


def _year_too_short(view: View) -> list[str]:
    """Warn of a year of working days, where a file has traffic all week."""
    cell = view.design.typical(0)
    assumed, shown = cell.scenario.report.days_a_year, cell.arrivals.period.days_a_year
    if not shown or shown <= assumed or assumed != Scenario().report.days_a_year:
        return []
    return [
        f"The file is busy on all seven weekdays, so a year of {assumed:g} days is too few. For a year like the "
        f"file, add --set report.days_a_year={shown}"
    ]


def _only_these_arrivals(view: View) -> list[str]:
    cells = view.design.cells
    drawn = any(cell.drawn for cell in cells)
    once = "Nothing is left to chance, so each cell counts as one run and has no interval."
    remedy = _replayed(view, "log")
    if not remedy:
        return [] if drawn else [f"On these arrivals only. {once}"]
    if all(cell.scenario.arrivals.resample for cell in cells):
        return []  # A file of one day is among the assumptions.
    covered = "Ranges cover only what is drawn, such as types that it does not give." if drawn else once
    return [f"On this log only: a few minutes later, or on other days, the answer may differ. {covered} {remedy}"]


def _days_drawn(cell: Cell) -> int:
    """Return how many of a file's days there are to draw from, or 0 if they are not drawn or there is only one."""
    return len(cell.arrivals.days) if isinstance(cell.arrivals, Resampled) and len(cell.arrivals.days) > 1 else 0


def _replayed(view: View, kind: str) -> str | None:
    """Return the remedy, if a file of this kind is replayed."""
    cells = [cell for cell in view.design.cells if cell.scenario.arrivals.kind == kind and not _days_drawn(cell)]
    if not cells:
        return None
    if all(cell.scenario.arrivals.resample for cell in cells):
        return "To see how days differ, give a file of several."
    return "To draw its days anew in each replication, add --set arrivals.resample=true"


def _heavy_end(view: View) -> list[str]:
    """Warn of short runs. No later truck can join the last groups, which costs one policy more than another."""
    weight = max((_end_weight(view, contest) for contest in view.contests if contest.ranked), default=0)
    if not weight:
        return []
    return [
        f"The runs are so short that their end may decide. The last groups, which no later truck can join, hold "
        f"about {percent(round(weight, 2))} of the trucks, and choices differ by a smaller share. Run a longer period."
    ]


def _end_weight(view: View, contest: Contest) -> float:
    """Return the last groups' share of the trucks, if it is large and above a gap between two ways to release."""
    first, waits = contest.ranked[0], view.values("mean_wait_min")
    arrivals = view.design.cells[first].arrivals
    pools = 1 if arrivals.network else len(set(arrivals.known.get("destination", [""])))
    for rival in contest.ranked[1:]:
        if np.nansum(np.abs(gaps(waits[first], waits[rival]))):
            weight = pools / max(pools, min(view.mean(cell, "groups").mean for cell in (first, rival)))
            if weight >= _HEAVY_END and contest.standing[rival].behind < weight * abs(view.mean(first).mean):
                return weight
    return 0.0


def _carriers_not_drawn(view: View) -> list[str]:
    """Warn of the file's carriers that no simulation happened to draw."""
    carriers = view.result.carriers
    if carriers is None or carriers["trucks"].all():
        return []
    names = [name or "(none given)" for name in carriers.loc[carriers["trucks"] == 0, "carrier"]]
    return [
        f"No simulation had an equipped truck of {some_of(names)}, so carriers.csv has no amounts for them, and the "
        "others' may be too high. More --replications draw more of the file's trucks."
    ]


def _undefined(view: View) -> list[str]:
    missing = np.isnan(view.scores)
    if missing.all() or not missing.any():
        return []
    text = (
        f"{view.goal_in_words} is undefined in {missing.sum():,} of the {missing.size:,} runs, so its means and "
        "intervals are of the others."
    )
    never = [f"“{view.name(cell)}”" for cell in view.distinct if missing[cell].all()]
    if never:
        text += f" That leaves out {some_of(never)}."
    return [text]


def _without_effect(view: View) -> list[str]:
    """Warn of a varied key that changed nothing, which would otherwise pass for one that does not matter."""
    design = view.design
    metrics = [NET, *filter(view.has, [*METRICS, design.rank_by, *design.own_metrics])]
    outcomes = np.stack([view.values(metric) for metric in metrics], axis=-1).reshape(
        *map(len, design.grid.values()), len(design.seeds), -1
    )
    axes = list(design.grid.items())
    if design.guesses:
        axes.append(("guesses", design.seeds))
    return [
        f"The {term_of(key).noun} changed nothing in any run. This traffic, policy or rule may have no use for that."
        for axis, (key, values) in enumerate(axes)
        if len(values) > 1
        and not key.startswith("report.")
        and np.allclose(outcomes, outcomes.take([0], axis), rtol=0, atol=0, equal_nan=True)
    ]
