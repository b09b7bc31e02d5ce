"""What to choose in one circumstance: when to send trucks off, and by which rule to share."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from platoonhub.sim.experiments.statistics.choosing import NET, NOTHING_EUR, SIDE_DEAL, Advice, choose
from platoonhub.sim.experiments.statistics.intervals import spread_of
from platoonhub.sim.experiments.statistics.ranking import contests
from platoonhub.sim.hub.effects import uses

from ..page import Section, Table
from ..sentences import Sentences
from .metrics import metric_of
from .names import POLICY, RULE, meaning_of
from .view import View

say = Sentences(__file__)

WHAT_IT_DOES = "What it does"
_MOST_ROWS = 8
_NOTICE = "release.notice_min"


class Named(NamedTuple):
    """The name of a choice, and what its policy, rule or model does."""

    name: str
    meaning: str


def recommendation(view: View) -> str:
    """Return the sentences that name the one choice for all circumstances."""
    (advice,), design = view.findings.advice, view.design
    cells, timing = advice.cells, _timing_keys(view)
    choice, sharing = _name(view, cells, design.choice_keys), None
    if POLICY in timing and RULE in design.sharing_keys:
        choice, sharing = _name(view, cells, timing), _name(view, cells, design.sharing_keys)
    loses = all(view.findings.mean(cell, NET) < NOTHING_EUR for cell in cells)
    sentences = [say("choose", choice, sharing, loses, drawn=any(contest.drawn for contest in advice.contests))]
    if design.rank_by != NET:
        sentences.append(say("ranked_by", view.goal, more_is_better=design.sign > 0))
    if view.has_circumstances:
        sentences += [say("best_everywhere"), *tie_break(view)]
    return " ".join(sentences)


def _name(view: View, cells: list[int], keys: list[str]) -> Named:
    meanings = [meaning_of(key, view.setting(cells[0], key)) for key in keys]
    meaning = "; ".join(text[:1].lower() + text[1:] for text in meanings if text)
    return Named(view.choice(*cells, keys=keys), meaning)


def timing_block(view: View) -> Iterator[Section]:
    """Yield the table of all that was varied but the sharing, under the pick's way to share."""
    (pick,), keys = view.picks, _timing_keys(view)
    shown = rivals = _rivals(view, view.design.sharing_keys)
    if len(rivals) < 2:
        return
    if POLICY in keys and _are_of_release(keys):
        best_of_policy = {view.setting(cell, POLICY): cell for cell in reversed(rivals)}
        shown = [cell for cell in rivals if cell == pick or cell in best_of_policy.values()]
    paragraphs = without_notice(view)
    if len(_rivals(view, keys)) < 2 and view.result.sharing is None:  # Otherwise the block on sharing has it.
        paragraphs += tie_break(view)
    table = _choices_table(view, shown, keys, POLICY, ["mean_wait_min"])
    title = "When to send trucks off" if _are_of_release(keys) else "What to choose"
    yield Section("timing", title, paragraphs, table=table, notes=_more(len(shown) - len(table.rows)))


def rule_block(view: View) -> Iterator[Section]:
    """Yield the table of the ways to share, with all else as in the pick."""
    rivals = _rivals(view, _timing_keys(view))
    if len(rivals) < 2:
        return
    metric, note = "shapley_deviation", say("fair_share_note")
    if view.findings.has(SIDE_DEAL):
        metric, note = SIDE_DEAL, say("side_deal_note")
    table = _choices_table(view, rivals, view.design.sharing_keys, RULE, ["worse_off_share", metric])
    notes = [*_more(len(rivals) - len(table.rows)), note]
    yield Section("sharing", "How to share", tie_break(view), table=table, notes=notes)


def tie_break(view: View) -> list[str]:
    """Return why the recommendation was picked, if several are among the best."""
    if not view.findings.advice:
        return []
    (advice,), design = view.findings.advice, view.design
    distinct = {view.choice(*cells) for cells in advice.among}
    if len(distinct) < 2:
        return []
    keys = design.choice_keys
    if len({view.choice(*cells, keys=_timing_keys(view)) for cells in advice.among}) == 1:
        keys = design.sharing_keys
    furthest = max(_furthest_behind(advice, cells) for cells in advice.among)
    tie = say("tie", len(distinct), furthest, design.margin, view.goal, goal_is_net=design.rank_by == NET)
    name, behind = view.choice(*advice.cells, keys=keys), _furthest_behind(advice, advice.cells)
    return [f"{tie} {say('picked', name, advice, behind, view.goal)}"]


def _furthest_behind(advice: Advice, cells: list[int]) -> float:
    return max(contest.standing[cell].behind for contest, cell in zip(advice.contests, cells, strict=True))


def without_notice(view: View) -> list[str]:
    """Return what to choose where trucks do not announce themselves, if the recommendation needs them to."""
    design, findings = view.design, view.findings
    needs_notice = np.array([_needs_notice(view, cell) for cell in view.cells])
    picks = sorted(findings.recommended)
    if not needs_notice[picks].any():
        return []
    scores = np.where(needs_notice[:, None], np.nan, findings.scores)
    rest = [contest for contest in contests(design, scores) if contest.ranked]
    instead = choose(design, findings.runs, rest) if rest else None
    if not instead:
        return [say("needs_notice")]
    mean = spread_of(findings.values(design.rank_by)[instead.cells]).mean
    if design.rank_by == NET and len(rest) == 1 and mean < NOTHING_EUR:
        return [say("only_notice_pays")]
    keys = design.choice_keys
    if view.label(instead.cells[0], design.sharing_keys) == view.label(picks[0], design.sharing_keys):
        keys = _timing_keys(view)
    return [say("without_notice", view.choice(*instead.cells, keys=keys), view.goal.show(mean), len(rest))]


def _needs_notice(view: View, cell: int) -> bool:
    scenario = view.design.cells[cell].scenario
    return uses(_NOTICE, scenario) and (scenario.release.notice_min > 0 or _NOTICE in view.design.guesses)


def _timing_keys(view: View) -> list[str]:
    return [key for key in view.design.choice_keys if key not in view.design.sharing_keys]


def _are_of_release(keys: list[str]) -> bool:
    return all(key.startswith("release.") for key in keys)


def _rivals(view: View, same_keys: list[str]) -> list[int]:
    """Return the ranked cells, from the best, that have the pick's value of each of these keys that both use."""
    (pick,), (contest,), cells = view.picks, view.contests, view.design.cells

    def agrees(cell: int, key: str) -> bool:
        is_idle = key in cells[cell].idle or key in cells[pick].idle
        return is_idle or view.setting(cell, key) == view.setting(pick, key)

    return [cell for cell in contest.ranked if all(agrees(cell, key) for key in same_keys)]


def _choices_table(view: View, cells: list[int], keys: list[str], named_by: str, metrics: list[str]) -> Table:
    """Return the first few cells and the pick, each with what its policy or rule does."""
    (pick,), (contest,), findings = view.picks, view.contests, view.findings
    cells = sorted(cells, key=lambda cell: (contest.place(cell), cell != pick, findings.mean(cell, metrics[-1])))
    cells = cells[:_MOST_ROWS]
    if pick not in cells:
        cells = [*cells[: _MOST_ROWS - 1], pick]
    columns = {"Choice": [view.choice(cell, keys=keys) for cell in cells]}
    if named_by in keys:
        columns[WHAT_IT_DOES] = [meaning_of(named_by, view.setting(cell, named_by)) for cell in cells]
    labels = len(columns)
    for metric in filter(findings.has, [view.design.rank_by, NET, *metrics]):
        columns[metric_of(metric).title] = [view.show_mean(cell, metric) for cell in cells]
    if named_by == RULE and len(set(columns.get(metric_of(NET).title, ()))) == 1 and findings.advice:
        del columns[metric_of(NET).title]  # The headline has it.
    marked = [cells.index(pick)] if findings.advice else []
    return Table.of_columns(columns, labels)._replace(marked=marked)


def _more(left_out: int) -> list[str]:
    return [say("more", left_out)] if left_out else []
