"""How sure the recommendation is: the whole ranking, close calls, and the guesses that could change the choice."""

from collections.abc import Iterator
from math import isnan

import numpy as np

from platoonhub.scenarios.reading import counted
from platoonhub.sim.experiments.statistics.best import MOST_REPLICATIONS, replications_to_settle
from platoonhub.sim.experiments.statistics.intervals import gaps
from platoonhub.sim.experiments.statistics.ranking import Contest, Sensitivity

from ..page import Section, Table
from ..words import percent
from . import figures
from .names import sentence_case, show_value, term_of
from .view import View

MOST_TABLE_ROWS = 200


def ranking_section(view: View) -> Iterator[Section]:
    """Yield every choice in its place. The chart is for one circumstance."""
    if not view.has_rivals:
        return
    several, show = len(view.contests) > 1, view.goal.show_gap
    rows: list[list[str]] = []
    marked = []
    for contest in view.contests:
        for cell in contest.ranked:
            found = contest.standing[cell]
            if cell in view.findings.recommended:
                marked.append(len(rows))
            interval = "–" if isnan(found.high) else f"{show(found.low)} to {show(found.high)}"
            figures_of_cell = [str(found.place), view.goal.show(view.mean(cell).mean), show(found.behind), interval]
            rows.append([view.name(cell), *figures_of_cell, "yes" if found.among_best else "no"])
    header = ["Choice", "Place", view.goal.title, "Behind the best", "95% interval", "Among the best"]
    notes = ["The intervals allow for the number of choices. ranking.csv has every row."]
    figure = None if several else figures.ranking(view)
    table = Table(header, rows[:MOST_TABLE_ROWS], 1, marked)
    yield Section("ranking", "The whole ranking", [], figure, table, notes)


def guesses_section(view: View) -> Iterator[Section]:
    """Yield how often the recommendation holds over the guesses, and where another choice takes over."""
    if not view.design.guesses or not view.has_rivals:
        return
    several = len(view.contests) > 1
    rows = []
    for contest, of_contest in zip(view.contests, view.findings.sensitivities, strict=True):
        for found in of_contest:
            noun = sentence_case(term_of(found.key).noun)
            influence = "–" if isnan(found.effect.influence) else f"{found.effect.influence:.0%}"
            label = f"{noun}, with {view.circumstance(contest.cells[0])}" if several else noun
            rows.append([label, _turn(view, contest, found), influence])
    note = (
        "A guess's influence is the share that it explains of the variance of the gap between the two best choices "
        "that differ. The rest is the traffic's chance, and guesses that act only together."
    )
    figure, levels = None, view.contests[0].levels
    if not several and len(levels) > 1 and any(found.effect.sure for found in view.findings.sensitivities[0]):
        first, second = (view.spokesman(view.contests[0], level[0]) for level in levels[:2])
        note += f" The best is “{view.choice(first)}”, and the second “{view.choice(second)}”."
        figure = figures.sensitivity(view, first, second)
    table = Table(["Guess", "The winner changes", "Influence"], rows[:MOST_TABLE_ROWS], 2)
    yield Section("sensitivity", "Whether a guess changes the choice", _holds(view), figure, table, [note])


def close_call(view: View) -> list[str]:
    """Return what would settle the call between the best mean and a choice that may be the best, or may be far behind.

    That is the recommended one if it is in doubt, and otherwise the nearest.
    """
    margin, recommended = view.design.margin, view.findings.recommended
    unsettled = [
        (contest, level)
        for contest in view.contests
        for level in contest.levels[1:]
        if contest.standing[level[0]].low == 0 and contest.standing[level[0]].high > margin
    ]
    if not unsettled or not recommended:
        return []
    contest, level = min(unsettled, key=lambda found: recommended.isdisjoint(found[1]))
    first, rival = contest.ranked[0], level[0]
    needed = replications_to_settle(gaps(view.scores[first], view.scores[rival]), len(contest.levels) - 1, margin)
    pair = " and ".join(f"“{view.choice(view.spokesman(contest, cell))}”" for cell in (first, rival))
    if len(view.contests) > 1:
        pair += f", with {view.circumstance(first)},"
    if needed is None:
        return [
            f"Between {pair} the call is too close for {MOST_REPLICATIONS:,} replications to settle. Say with --margin "
            "how small a difference does not matter."
        ]
    more = counted(needed - len(view.design.seeds), "more replication")
    return [
        f"Between {pair} the call is close. If the gap is what it seems, about {more} would settle it: "
        f"--replications {needed}."
    ]


def _holds(view: View) -> list[str]:
    """Return in how many replications the recommendation is the best. The traffic's chance counts against it too."""
    pairs = [pair for each in view.findings.advice for pair in zip(each.contests, each.cells, strict=True)]
    if not pairs:
        return []
    scores = view.scores
    losses = np.array([gaps(np.fmax.reduce(scores[contest.ranked]), scores[cell]) for contest, cell in pairs])
    known, margin = int(np.count_nonzero(~np.isnan(losses))), view.design.margin
    held = int(np.count_nonzero(losses <= margin))
    best = f"the best, or within {view.goal.show_gap(margin)} of it," if margin else "the best"
    text = f"The recommendation is {best} in {percent(held / known)} of the simulations ({held:,} of {known:,})."
    if held == known:
        return [text]
    worst, replication = np.unravel_index(np.nanargmax(losses), losses.shape)
    contest = pairs[worst][0]
    winner = view.spokesman(contest, contest.ranked[np.nanargmax(scores[contest.ranked, replication])])
    return [f"{text} It loses at most {view.goal.show_gap(np.nanmax(losses))}, to “{view.choice(winner)}”."]


def _turn(view: View, contest: Contest, found: Sensitivity) -> str:
    if found.overtaker is None:
        return "–"
    point = show_value(found.key, float(f"{found.flips_at:.3g}"))
    winner = view.choice(view.spokesman(contest, found.overtaker))
    return f"{'Above' if found.above else 'Below'} about {point}, to {winner}"
