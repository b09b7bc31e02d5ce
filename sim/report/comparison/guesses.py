"""What the uncertain keys do to the recommendation."""

from math import isnan

import numpy as np

from platoonhub.sim.experiments.statistics.choosing import Advice
from platoonhub.sim.experiments.statistics.intervals import gaps
from platoonhub.sim.experiments.statistics.ranking import Contest, Sensitivity
from platoonhub.sim.experiments.statistics.sensitivity import fewest_replications

from ..page import Table
from ..words import percent
from .view import View

_MOST_ROWS = 200


def guesses(view: View) -> list[str]:
    advice = view.findings.advice
    if not view.design.guesses:
        return []
    if not view.has_rivals:
        return [
            "The means are over the ranges of the guesses. With no two choices there is no gap for a guess to decide; "
            "to see the response to one, give it to --vary."
        ]
    return [_holds(view, advice), *_decides(view)] if advice else []


def has_gap(view: View) -> bool:
    """Whether there is one circumstance, with two choices that differ and replications enough to say why."""
    contest, *others = view.findings.contests
    return not others and len(contest.levels) > 1 and not isnan(view.findings.sensitivities[0][0].effect.influence)


def two_best(view: View, contest: Contest) -> list[int]:
    return [view.spokesman(contest, level[0]) for level in contest.levels[:2]]


def guesses_table(view: View) -> Table:
    several = len(view.findings.contests) > 1
    rows = [
        [
            *[view.circumstance(contest.cells[0])] * several,
            found.key,
            f"{view.design.guesses[found.key].low:g} to {view.design.guesses[found.key].high:g}",
            _turn(view, contest, found) or "–",
            "–" if isnan(found.effect.influence) else f"{found.effect.influence:.0%}",
        ]
        for contest, all_found in zip(view.findings.contests, view.findings.sensitivities, strict=True)
        for found in all_found
    ]
    header = [*["With"] * several, "Guess", "Range", "The winner changes", "Influence"]
    return Table(header, rows[:_MOST_ROWS], len(header) - 1)


def _holds(view: View, advice: list[Advice]) -> str:
    """Counted from the runs themselves, so the traffic's chance counts against the recommendation too."""
    pairs = [pair for each in advice for pair in zip(each.contests, each.cells, strict=True)]
    scores = view.scores
    losses = np.array([gaps(np.fmax.reduce(scores[contest.ranked]), scores[cell]) for contest, cell in pairs])
    known, margin = int(np.count_nonzero(~np.isnan(losses))), view.design.margin
    held = int(np.count_nonzero(losses <= margin))
    within = f", or within {view.goal.show_gap(margin)} of it," * bool(margin)
    text = (
        f"The recommendation is the best{within} in {percent(held / known)} of the guesses ({held:,} of {known:,}"
        f"{' over all circumstances' * (len(pairs) > 1)})."
    )
    if held == known:
        return text
    worst, replication = np.unravel_index(np.nanargmax(losses), losses.shape)
    contest = pairs[worst][0]
    winner = view.spokesman(contest, contest.ranked[np.nanargmax(scores[contest.ranked, replication])])
    loses = "In the others it loses" if held else "It loses"
    return f"{text} {loses} at most {view.goal.show_gap(np.nanmax(losses))}, to {view.choice(winner)}."


def _decides(view: View) -> list[str]:
    contest, *others = view.findings.contests
    if others:
        return ["sensitivity.csv says which guess decides in each circumstance."]
    if len(contest.levels) < 2:
        return []
    if not has_gap(view):
        return [f"To tell which guess decides takes {fewest_replications(len(view.design.guesses))} replications."]
    found = sorted(view.findings.sensitivities[0], key=lambda each: -each.effect.influence)
    pair = " and ".join(map(view.choice, two_best(view, contest)))
    text = f"No one guess clearly moves the gap between the two best that differ, {pair}."
    if any(each.effect.sure for each in found):
        text = (
            f"The guess that matters most is {found[0].key}: it explains {found[0].effect.influence:.0%} of the "
            f"variance of the gap between the two best that differ, {pair}."
        )
    turns = [f"With {each.key} {turn}." for each in found if (turn := _turn(view, contest, each))]
    return [" ".join([text, *(turns or ["No guess was found to change the winner on its own."])])]


def _turn(view: View, contest: Contest, found: Sensitivity) -> str:
    if found.overtaker is None:
        return ""
    point = float(f"{found.flips_at:.3g}")
    winner = view.choice(view.spokesman(contest, found.overtaker))
    return f"{'above' if found.above else 'below'} about {point:g}, {winner} wins"
