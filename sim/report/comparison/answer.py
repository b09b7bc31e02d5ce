"""A comparison's ranking, and how far it can be trusted, in plain sentences."""

import numpy as np

from platoonhub.scenarios.reading import counted
from platoonhub.sim.experiments.intervals import Interval, paired_interval
from platoonhub.sim.experiments.ranking import Ranking, choice_keys, rank

from ..run.answer import UNCALIBRATED
from ..words import eur, joined, percent
from .view import METRICS, RANKED_BY, View

_MOST_LINES = 10
_MOST_NAMES = 8


def answer(view: View) -> list[str]:
    """The whole ranking or, where circumstances vary too, the winners under each."""
    if not view.has(RANKED_BY):
        return ["No truck arrived in any run, so there is nothing to rank.", *caveats(view)]
    rankings = rank(view.design, view.values(RANKED_BY))
    if len(rankings) == 1:
        lines = _places(view, rankings[0])
    else:
        lines = _winners(view, [ranking for ranking in rankings if ranking.tiers])
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES:] = [f"{len(lines) - _MOST_LINES:,} more follow; comparison.csv has every cell."]
    return [
        *_without_effect(view),
        "Ranked by net benefit a truck, which is its payoff less the cost of waiting:",
        *lines,
        *caveats(view),
    ]


def caveats(view: View) -> list[str]:
    scenarios = [cell.scenario for cell in view.design.cells]
    replications = len(view.design.seeds)
    notes = [
        f"Brackets are 95% intervals over {replications:,} replications, with the same seeds in every cell. A tie "
        "means that the interval of the paired difference includes 0. No correction is made for the number of "
        "comparisons."
        if replications > 1
        else "One replication gives no interval, so this order may be chance. Raise --replications."
    ]
    kinds = {scenario.arrivals.kind for scenario in scenarios}
    if kinds & {"log", "batch"}:
        notes.append(
            f"The {'log is' if 'log' in kinds else 'batches are'} replayed, so the arrivals do not vary. Intervals "
            "cover only what is drawn, such as types that are not given, spread, loyalty and random search, and not "
            "how traffic differs from day to day. Where nothing is drawn they have no width."
        )
    if "counts" in kinds:
        notes.append(
            "The counts are replayed. Intervals cover the times within each interval and the trucks' attributes, and "
            "not the counts."
        )
    if any(scenario.carriers.enabled for scenario in scenarios):
        notes.append(UNCALIBRATED)
    if bounds := int(np.sum(view.values("hindsight_optimal") == 0)):
        notes.append(
            f"In {counted(bounds, 'run')} the solver reached its limit, so hindsight_net_eur is an upper bound there."
        )
    return notes


def _without_effect(view: View) -> list[str]:
    """A key that the scenario does not use would otherwise pass for one that does not matter."""
    grid = view.design.grid
    outcomes = np.stack([view.values(metric) for metric in METRICS], axis=-1).reshape(*map(len, grid.values()), -1)
    return [
        f"Check: {key} changed nothing in any run. It may be one that this kind of arrivals, policy or rule does not "
        "use."
        for axis, key in enumerate(grid)
        if len(grid[key]) > 1 and np.allclose(outcomes, outcomes.take([0], axis), rtol=0, atol=0, equal_nan=True)
    ]


def _places(view: View, ranking: Ranking) -> list[str]:
    values, means = view.values(RANKED_BY), view.means(RANKED_BY)
    best, place, lines = ranking.tiers[0][0], 1, []
    for tier in ranking.tiers:
        line = f"{place}. {_tier(view, tier, means)}"
        if place == 1:
            line += f" {_bracket(means[best])}".rstrip() + "." + _fairest(view, tier)
        else:
            behind = paired_interval(values[best], values[tier[0]])
            line += f", {eur(behind.mean)} behind the best {_bracket(behind)}".rstrip() + "."
        lines.append(line)
        place += len(tier)
    return lines


def _winners(view: View, rankings: list[Ranking]) -> list[str]:
    choices = choice_keys(view.design)
    others = [key for key in view.design.grid if key not in choices]
    values, means = view.values(RANKED_BY), view.means(RANKED_BY)
    lines = []
    for cells, tiers in rankings:
        line = f"With {view.label(cells[0], others)}: "
        if len(tiers) == 1 and len(tiers[0]) == len(cells):
            lines.append(f"{line}all {len(cells)} tie, at {_range(tiers[0], means)}.")
            continue
        line += f"first, {_tier(view, tiers[0], means)}."
        if len(tiers) > 1:
            behind = paired_interval(values[tiers[0][0]], values[tiers[1][0]])
            line += f" Next, {_names(view, tiers[1])}, {eur(behind.mean)} behind {_bracket(behind)}".rstrip() + "."
        lines.append(line)
    return lines


def _tier(view: View, tier: list[int], means: list[Interval]) -> str:
    return f"{_names(view, tier)}{' tie' * (len(tier) > 1)}, at {_range(tier, means)}"


def _range(tier: list[int], means: list[Interval]) -> str:
    return " to ".join(dict.fromkeys(eur(means[cell].mean) for cell in (tier[-1], tier[0])))


def _names(view: View, tier: list[int]) -> str:
    keys, cells = choice_keys(view.design), view.design.cells
    names = [
        view.label(cell, [key for key in keys if key not in cells[cell].idle] or keys) for cell in tier[:_MOST_NAMES]
    ]
    return joined(names + [f"{len(tier) - _MOST_NAMES:,} more"] * (len(tier) > _MOST_NAMES))


def _bracket(interval: Interval) -> str:
    return f"[{eur(interval.low)} to {eur(interval.high)}]" if interval.n > 1 else ""


def _fairest(view: View, tier: list[int]) -> str:
    """Among the winners, those nearest to the Shapley value, if that tells any of them apart."""
    deviations = view.values("shapley_deviation")
    among = np.full_like(deviations, np.nan)
    among[tier] = -deviations[tier]
    tiers = next((ranking.tiers for ranking in rank(view.design, among) if ranking.tiers), [])
    if len(tiers) < 2:
        return ""
    deviation = percent(view.means("shapley_deviation")[tiers[0][0]].mean)
    return (
        f" Of these, {_names(view, tiers[0])} pay{'s' * (len(tiers[0]) == 1)} nearest to the Shapley value, "
        f"{deviation} off."
    )
