"""How sure the recommendation is: the whole ranking, close calls, and the guesses that could change the choice."""

from collections.abc import Iterator
from math import isnan

import numpy as np

from platoonhub.sim.experiments.statistics.best import MOST_REPLICATIONS, replications_to_settle
from platoonhub.sim.experiments.statistics.intervals import gaps
from platoonhub.sim.experiments.statistics.ranking import Contest, Sensitivity

from ..page import Section, Table
from ..sentences import Sentences
from ..words import sentence_case
from . import figures
from .metrics import show_span
from .names import show_value, term_of
from .view import View

say = Sentences(__file__)

MOST_TABLE_ROWS = 200


def ranking_section(view: View) -> Iterator[Section]:
    """Yield every choice in its place. The chart is for one circumstance."""
    if not view.findings.has_rivals:
        return
    ranked = [(contest, cell) for contest in view.contests for cell in contest.ranked][:MOST_TABLE_ROWS]
    header = ["Choice", "Place", view.goal.title, "Behind the best", "95% interval", "Among the best"]
    rows = [_ranking_row(view, contest, cell) for contest, cell in ranked]
    marked = [row for row, (_, cell) in enumerate(ranked) if cell in view.findings.recommended]
    figure = None if view.has_circumstances else figures.ranking(view)
    yield Section("ranking", "The whole ranking", [], figure, Table(header, rows, 1, marked), [say("ranking_note")])


def _ranking_row(view: View, contest: Contest, cell: int) -> list[str]:
    found, show_gap = contest.standing[cell], view.goal.show_gap
    return [
        view.name(cell),
        str(found.place),
        view.goal.show(view.findings.mean(cell)),
        show_gap(found.behind),
        "–" if isnan(found.high) else show_span(show_gap(found.low), show_gap(found.high)),
        "yes" if found.among_best else "no",
    ]


def guesses_section(view: View) -> Iterator[Section]:
    """Yield how often the recommendation holds over the guesses, and where another choice takes over."""
    findings = view.findings
    if not view.design.guesses or not findings.has_rivals:
        return
    rows = []
    for contest, of_contest in zip(view.contests, findings.sensitivities, strict=True):
        rows += [_guess_row(view, contest, found) for found in of_contest]
    figure, two_best, contest = None, [], view.contests[0]
    some_effect_is_sure = any(found.effect.sure for found in findings.sensitivities[0])
    if not view.has_circumstances and len(contest.levels) > 1 and some_effect_is_sure:
        first, second = (view.spokesman(contest, level[0]) for level in contest.levels[:2])
        figure, two_best = figures.sensitivity(view, first, second), [view.choice(first), view.choice(second)]
    table = Table(["Guess", "The winner changes", "Influence on the choice"], rows[:MOST_TABLE_ROWS], 2)
    notes = [say("influence_note", two_best)]
    yield Section("sensitivity", "Whether a guess changes the choice", _holds(view), figure, table, notes)


def _guess_row(view: View, contest: Contest, found: Sensitivity) -> list[str]:
    label, turn, influence = sentence_case(term_of(found.key).noun), "–", "–"
    if view.has_circumstances:
        label += f", with {view.circumstance(contest.cells[0])}"
    if found.overtaker is not None:
        point = show_value(found.key, float(f"{found.flips_at:.3g}"))
        turn = say("turn", point, view.choice(view.spokesman(contest, found.overtaker)), found.above)
    if not isnan(found.effect.influence):
        influence = f"{found.effect.influence:.0%}"
    return [label, turn, influence]


def close_call(view: View) -> str:
    """Return what would settle the call between the best mean and a choice that may be the best, or may be far behind.

    That is the recommended one if it is in doubt, and otherwise the nearest.
    """
    margin, recommended, scores = view.design.margin, view.findings.recommended, view.findings.scores
    unsettled = [
        (contest, level)
        for contest in view.contests
        for level in contest.levels[1:]
        if contest.standing[level[0]].low == 0 and contest.standing[level[0]].high > margin
    ]
    if not unsettled or not recommended:
        return ""
    contest, level = min(unsettled, key=lambda found: recommended.isdisjoint(found[1]))
    first, rival = contest.ranked[0], level[0]
    needed = replications_to_settle(gaps(scores[first], scores[rival]), len(contest.levels) - 1, margin)
    pair = [view.choice(view.spokesman(contest, cell)) for cell in (first, rival)]
    circumstance = view.circumstance(first) if view.has_circumstances else ""
    if needed is None:
        return say("too_close", pair, circumstance, MOST_REPLICATIONS)
    return say("close", pair, circumstance, needed, more=needed - len(view.design.seeds))


def _holds(view: View) -> list[str]:
    """Return in how many replications the recommendation is the best. The traffic's chance counts against it too."""
    pairs = [pair for each in view.findings.advice for pair in zip(each.contests, each.cells, strict=True)]
    if not pairs:
        return []
    scores, margin = view.findings.scores, view.design.margin
    losses = np.array([gaps(np.fmax.reduce(scores[contest.ranked]), scores[cell]) for contest, cell in pairs])
    known, held = np.count_nonzero(~np.isnan(losses)), np.count_nonzero(losses <= margin)
    worst, replication = np.unravel_index(np.nanargmax(losses), losses.shape)
    contest, _ = pairs[worst]
    winner = view.spokesman(contest, contest.ranked[np.nanargmax(scores[contest.ranked, replication])])
    return [say("holds", held, known, margin, np.nanmax(losses), view.choice(winner), view.goal)]
