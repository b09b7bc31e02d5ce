"""A comparison's answer in plain sentences: what limits it, what to choose, and the order of the rest."""

from collections.abc import Callable
from math import isnan

from platoonhub.sim.experiments.statistics.ranking import Contest

from ..words import joined, some_of
from .caveats import caveats, first_caveats
from .guesses import guesses
from .verdict import reason, verdict
from .view import NET, View

_MOST_LINES = 10


def answer(view: View, with_order: bool = True) -> list[str]:
    if not view.has(view.design.rank_by):
        cause = f"{view.design.rank_by} is undefined in every run" if view.has(NET) else "No truck arrived in any run"
        return [*first_caveats(view), f"{cause}, so there is nothing to rank."]
    return [*first_caveats(view), *verdict(view), *guesses(view), *(order(view) if with_order else []), *caveats(view)]


def order(view: View) -> list[str]:
    """The places; the winners in each circumstance; or, with nothing to choose, the response to circumstances."""
    contests = [contest for contest in view.findings.contests if contest.ranked]
    goal = view.goal_in_words + ", which is its payoff less the cost of waiting" * (view.design.rank_by == NET)
    if len(view.findings.contests) == 1 and view.design.choice_keys:
        heading, lines = f"Ranked by {goal}:", _places(view, contests[0])
    elif len(contests[0].cells) == 1:
        swept = [key for key, values in view.design.grid.items() if len(values) > 1] or list(view.design.grid)
        heading = f"A hub does not choose {joined(swept)}, so nothing is ranked. This is the response of {goal}:"
        lines = _response(view, [contest.cells[0] for contest in contests])
    else:
        heading = f"Ranked within each circumstance by {goal}:"
        lines = [_winners(view, contest) for contest in contests]
    if len(lines) > _MOST_LINES + 1:
        lines[_MOST_LINES:] = ["The rest are in ranking.csv."]
    return [heading, *lines]


def _places(view: View, contest: Contest) -> list[str]:
    """Only choices with the same result in every replication share a line, so its figures are true of each."""
    lines: list[str] = []
    for level in contest.levels:
        standing, mean = contest.standing[level[0]], view.mean(level[0])
        line = f"{standing.place}. {_level(view, level)}"
        if not lines:
            lines.append(f"{line}{_bracket(view.goal.show, mean.low, mean.high)}.")
        else:
            lines.append(f"{line}, {_behind(view, contest, level[0])}.")
    return lines


def _winners(view: View, contest: Contest) -> str:
    first, *others = contest.levels
    line = f"With {view.circumstance(first[0])}: "
    if not others and len(first) > 1:
        which = "both" if len(first) == 2 else f"all {len(first)}"
        return f"{line}{which} tie, at {view.goal.show(view.mean(first[0]).mean)}."
    line += f"first, {_level(view, first)}."
    if others:
        line += f" Next, {some_of(map(view.choice, others[0]))}, {_behind(view, contest, others[0][0])}."
    for advice in view.findings.advice:
        if len(view.findings.advice) > 1 and advice.contests[0] is contest:
            why = f": {len(advice.among):,} are among the best, and {reason(advice)}" if len(advice.among) > 1 else ""
            line += f" Choose {view.choice(advice.cells[0])}{why}."
    return line


def _response(view: View, cells: list[int]) -> list[str]:
    lines = []
    for cell in cells:
        mean, change = view.mean(cell), view.difference(cell, cells[0])
        line = f"With {view.circumstance(cell)}: {view.goal.show(mean.mean)}{_bracket(view.goal.show, *mean[1:3])}"
        if cell != cells[0] and change.n:
            line += (
                f", a change of {view.goal.show_gap(change.mean)}{_bracket(view.goal.show_gap, *change[1:3])} from "
                f"{view.circumstance(cells[0])}"
            )
        lines.append(f"{line}.")
    return lines


def _level(view: View, level: list[int]) -> str:
    names = some_of(map(view.choice, level))
    return f"{names}{' tie' * (len(level) > 1)}, at {view.goal.show(view.mean(level[0]).mean)}"


def _behind(view: View, contest: Contest, cell: int) -> str:
    standing, show = contest.standing[cell], view.goal.show_gap
    text = f"{show(standing.behind)} behind{_bracket(show, standing.low, standing.high)}"
    if standing.among_best and standing.behind and not (contest.drawn and isnan(standing.low)):
        text += ", which may be chance" if standing.low == 0 else ", which is within the margin"
    return text


def _bracket(show: Callable[[float], str], low: float, high: float) -> str:
    return "" if isnan(high) else f" [{show(low)} to {show(high)}]"
