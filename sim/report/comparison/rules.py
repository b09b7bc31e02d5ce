"""The first screen of a comparison of rules: their ranking, and under which of them groups break up."""

from platoonhub.sim.experiments.statistics.choosing import NET, SIDE_DEAL

from ..page import Section, Table
from ..sentences import Sentences
from .choices import tie_break
from .metrics import metric_of
from .view import View

say = Sentences(__file__)

_BROKEN = "broken_share"
_METRICS = (NET, _BROKEN, "defections", "shapley_deviation", "worse_off_share", SIDE_DEAL)
_MOST_ROWS = 12
_MOST_COLUMNS = 9


def who_is_first(view: View) -> str:
    """Return which rule heads the ranking, or is among the best in every circumstance, and why it was picked."""
    advice = view.findings.advice
    if len(advice) != 1:
        return ""
    name, more_is_better = view.choice(*advice[0].cells), view.design.sign > 0
    reasons = tie_break(view)
    if view.has_circumstances:
        return " ".join([say("best_everywhere", name, view.goal, more_is_better), *reasons])
    if reasons:
        return " ".join([say("ranked_by", view.goal, more_is_better), *reasons])
    return say("first", name, view.goal, more_is_better)


def where_groups_break(view: View) -> str:
    """Return under which rules any group broke up."""
    if not view.findings.has(_BROKEN):
        return ""
    choices = dict.fromkeys(map(view.choice, view.distinct))
    breaking = dict.fromkeys(view.choice(cell) for cell in view.distinct if view.findings.mean(cell, _BROKEN) > 0)
    return say("break_ups", list(breaking), [choice for choice in choices if choice not in breaking])


def ranking_block(view: View) -> Section:
    """Return the rules of one circumstance, from the best."""
    (contest,), (pick,), findings = view.contests, view.picks, view.findings
    cells = sorted(contest.ranked, key=lambda cell: (contest.place(cell), cell != pick))[:_MOST_ROWS]
    columns = {"Rule": list(map(view.choice, cells)), "Place": [str(contest.standing[cell].place) for cell in cells]}
    for metric in filter(findings.has, [view.design.rank_by, *_METRICS]):
        columns[metric_of(metric).title] = [view.show_mean(cell, metric) for cell in cells]
    marked = [row for row, cell in enumerate(cells) if cell in findings.recommended]
    notes = [say("ranking_note", len(view.design.seeds), len(contest.ranked) - len(cells))]
    return Section("rules", "The ranking", table=Table.of_columns(columns)._replace(marked=marked), notes=notes)


def break_ups_block(view: View) -> Section:
    """Return the share of the groups that broke up, by circumstance and rule."""
    contests = view.contests[:_MOST_ROWS]
    columns = {"With": [view.circumstance(contest.cells[0]) for contest in contests]}
    choices = list(zip(*(contest.cells for contest in contests), strict=True))
    for cells in choices[:_MOST_COLUMNS]:
        columns[view.choice(*cells)] = [view.show_mean(cell, _BROKEN) for cell in cells]
    is_cut = len(contests) < len(view.contests) or len(choices) > _MOST_COLUMNS
    notes = [say("only_the_first")] if is_cut else []
    return Section("rules", "Groups broken up", table=Table.of_columns(columns), notes=notes)
