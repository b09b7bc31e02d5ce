"""What to choose in one circumstance: when to send trucks off, and by which rule to share."""

from collections.abc import Iterator

import numpy as np

from platoonhub.sim.experiments.statistics.choosing import (
    BEST_MEAN,
    NET,
    NOTHING_EUR,
    PAYS,
    SIDE_DEAL,
    TYPE_GAP,
    Advice,
    choose,
)
from platoonhub.sim.experiments.statistics.intervals import t_interval
from platoonhub.sim.experiments.statistics.ranking import contests
from platoonhub.sim.hub.effects import uses

from ..page import Section, Table
from ..words import eur
from .names import POLICY, RULE, meaning_of
from .view import View, metric_of

WHAT_IT_DOES = "What it does"
_MOST_ROWS = 8
_PICKED_FOR = {
    PAYS: "netting the most, or nearly",
    SIDE_DEAL: "the smallest side deals",
    "worse_off_share": "the fewest trucks left worse off than alone",
    "shapley_deviation": "paying nearest to what each truck adds",
    TYPE_GAP: "the most equal results for electric and diesel trucks",
    NET: "the highest net benefit",
    BEST_MEAN: "the best mean",
}


def recommendation(view: View) -> list[str]:
    """Return the sentences that name the one choice for all circumstances."""
    (advice,) = view.findings.advice
    design, cells = view.design, advice.cells
    timing, sharing = _timing_keys(view), design.sharing_keys
    text = _explained(view, cells, design.choice_keys)
    if POLICY in timing and RULE in sharing:
        text = f"{_explained(view, cells, timing)}, and share savings by {_explained(view, cells, sharing)}"
    opening = "Choose"
    if all(view.net(cell).mean < NOTHING_EUR for cell in cells):
        opening = "If you go ahead all the same, choose"
    elif not any(contest.drawn for contest in advice.contests):
        opening = "For exactly these arrivals, choose"
    sentences = [f"{opening} {text}."]
    if design.rank_by != NET:
        sentences.append(
            f"Choices are ranked by {view.goal_in_words}, where {'more' if design.sign > 0 else 'less'} is better."
        )
    if len(view.contests) > 1:
        sentences += ["It is among the best in every circumstance that has a result.", *tie_break(view, advice)]
    elif design.rank_by == NET and _timing_makes_the_money(view):
        sentences.append("Timing makes the money; sharing decides who gets it.")
    return [" ".join(sentences)]


def _explained(view: View, cells: list[int], keys: list[str]) -> str:
    """Return the name of a choice, with what its policy, rule or model does."""
    meanings = [meaning_of(key, view.setting(cells[0], key)) for key in keys]
    meaning = "; ".join(text[:1].lower() + text[1:] for text in meanings if text)
    return f"“{view.choice(*cells, keys=keys)}”" + (f" ({meaning})" if meaning else "")


def timing_block(view: View) -> Iterator[Section]:
    """Yield the table of all that was varied but the sharing, under the pick's way to share."""
    (pick,), keys = view.picks, _timing_keys(view)
    rivals = _rivals(view, view.design.sharing_keys)
    if len(rivals) < 2:
        return
    if POLICY in keys and all(key.startswith("release.") for key in keys):
        best_of_policy = {view.setting(cell, POLICY): cell for cell in reversed(rivals)}
        shown = [cell for cell in rivals if cell == pick or cell in best_of_policy.values()]
    else:
        shown = rivals
    paragraphs = [*_gain_over_timetable(view, rivals), *without_notice(view)]
    if view.findings.advice and len(_rivals(view, keys)) < 2:
        paragraphs += tie_break(view, view.findings.advice[0])
    table = _choices_table(view, shown, keys, POLICY, ["mean_wait_min"])
    title = "When to send trucks off" if all(key.startswith("release.") for key in keys) else "What to choose"
    yield Section("timing", title, paragraphs, table=table, notes=_more(len(shown) - len(table.rows)))


def rule_block(view: View) -> Iterator[Section]:
    """Yield the table of the ways to share, with all else as in the pick."""
    rivals = _rivals(view, _timing_keys(view))
    if len(rivals) < 2:
        return
    metrics = ["worse_off_share", SIDE_DEAL] if view.has(SIDE_DEAL) else ["worse_off_share", "shapley_deviation"]
    table = _choices_table(view, rivals, view.design.sharing_keys, RULE, metrics)
    notes = _more(len(rivals) - len(table.rows))
    if view.has(SIDE_DEAL):
        notes.append("Side deal: trucks arrange their own platoon.")
    else:
        notes.append("A fair share is what the truck adds to its platoon, on average over all orders of joining.")
    paragraphs = tie_break(view, view.findings.advice[0]) if view.findings.advice else []
    yield Section("sharing", "How to share", paragraphs, table=table, notes=notes)


def tie_break(view: View, advice: Advice) -> list[str]:
    """Return why this one was picked, if several are among the best. Only reasons that its means bear out are given."""
    distinct = {view.choice(*cells) for cells in advice.among}
    if len(distinct) < 2:
        return []
    behind = _furthest_behind(advice, advice.cells)
    reasons = list(dict.fromkeys(_PICKED_FOR[found.metric] for found in advice.reasons if found.holds))
    if advice.equals > 1 or not reasons:
        reasons.append("being listed first")
    keys = view.design.choice_keys
    if len({view.choice(*cells, keys=_timing_keys(view)) for cells in advice.among}) == 1:
        keys = view.design.sharing_keys
    text = f"{len(distinct):,} choices {_how_close(view, advice)}. "
    text += f"“{view.choice(*advice.cells, keys=keys)}” was picked for {', then '.join(reasons)}."
    if behind:
        text += (
            f" It is {'up to ' if len(advice.contests) > 1 else ''}{view.goal.show_gap(behind)} behind the best mean."
        )
    return [text]


def _how_close(view: View, advice: Advice) -> str:
    behind, margin = max(_furthest_behind(advice, cells) for cells in advice.among), view.design.margin
    if not behind:
        return "net the same" if view.design.rank_by == NET else "tie for the best"
    return f"are within {view.goal.show_gap(margin)} of the best" if behind <= margin else "may be the best or near it"


def _furthest_behind(advice: Advice, cells: list[int]) -> float:
    return max(contest.standing[cell].behind for contest, cell in zip(advice.contests, cells, strict=True))


def without_notice(view: View) -> list[str]:
    """Return what to choose where trucks do not announce themselves, if the recommendation needs them to."""
    design, key = view.design, "release.notice_min"
    needs = np.array(
        [uses(key, c.scenario) and (c.scenario.release.notice_min > 0 or key in design.guesses) for c in design.cells]
    )
    picks = sorted(view.findings.recommended)
    if not needs[picks].any():
        return []
    text = "The recommendation needs announced arrivals."
    rest = [found for found in contests(design, np.where(needs[:, None], np.nan, view.scores)) if found.ranked]
    instead = choose(design, view.result.runs, rest) if rest else None
    if instead:
        keys = design.choice_keys
        if view.label(instead.cells[0], design.sharing_keys) == view.label(picks[0], design.sharing_keys):
            keys = _timing_keys(view)
        mean = t_interval(view.values(design.rank_by)[instead.cells].ravel()).mean
        other = f"“{view.choice(*instead.cells, keys=keys)}”, at {view.goal.show(mean)}"
        other += " on average" if len(rest) > 1 else ""
        if design.rank_by == NET and len(rest) == 1 and mean < NOTHING_EUR:
            text += " Without them, no choice that was tried pays."
        else:
            text += f" Without them, choose {other}."
    return [text]


def _timing_keys(view: View) -> list[str]:
    return [key for key in view.design.choice_keys if key not in view.design.sharing_keys]


def _rivals(view: View, same_keys: list[str]) -> list[int]:
    """Return the ranked cells, from the best, that have the pick's value of each of these keys that both use."""
    (pick,), (contest,), cells = view.picks, view.contests, view.design.cells

    def agrees(cell: int, key: str) -> bool:
        is_idle = key in cells[cell].idle or key in cells[pick].idle
        return is_idle or view.setting(cell, key) == view.setting(pick, key)

    return [cell for cell in contest.ranked if all(agrees(cell, key) for key in same_keys)]


def _timing_makes_the_money(view: View) -> bool:
    """Return whether the ways to send trucks off differ in net benefit at least five times as much as the rules do."""
    keys = _timing_keys(view)
    by_rule, by_timing = (
        [view.net(cell).mean for cell in _rivals(view, same)] for same in (keys, view.design.sharing_keys)
    )
    if not all(key.startswith("release.") for key in keys) or len(by_rule) < 2 or max(by_timing) < NOTHING_EUR:
        return False
    return bool(np.ptp(by_timing) > max(5 * np.ptp(by_rule), NOTHING_EUR))


def _gain_over_timetable(view: View, rivals: list[int]) -> list[str]:
    (pick,) = view.picks
    timetables = [cell for cell in rivals if view.design.cells[cell].scenario.release.policy == "timetable"]
    if not timetables or pick in timetables or not view.findings.advice or view.net(pick).mean < NOTHING_EUR:
        return []
    best = max(timetables, key=lambda cell: view.net(cell).mean)
    gain = view.net(pick).mean - view.net(best).mean
    name, more = view.choice(pick, keys=_timing_keys(view)), "more" if gain >= 0 else "less"
    timetable = "the best timetable tried" + (", which loses money" if view.net(best).mean < -NOTHING_EUR else "")
    return [f"“{name}” nets {eur(abs(gain))} per trip {more} than {timetable}."]


def _choices_table(view: View, cells: list[int], keys: list[str], named_by: str, metrics: list[str]) -> Table:
    """Return the first few cells and the pick, each with what its policy or rule does."""
    (pick,) = view.picks
    standing = view.contests[0].standing
    cells = sorted(cells, key=lambda cell: (standing[cell].place, cell != pick, view.mean(cell, metrics[-1]).mean))
    if pick not in cells[:_MOST_ROWS]:
        cells = [*cells[: _MOST_ROWS - 1], pick]
    cells = cells[:_MOST_ROWS]
    columns = {"Choice": [view.choice(cell, keys=keys) for cell in cells]}
    if named_by in keys:
        columns[WHAT_IT_DOES] = [meaning_of(named_by, view.setting(cell, named_by)) for cell in cells]
    labels = len(columns)
    for metric in filter(view.has, [view.design.rank_by, NET, *metrics]):
        columns[metric_of(metric).title] = [view.show_mean(cell, metric) for cell in cells]
    if named_by == RULE and len(set(columns.get(metric_of(NET).title, ()))) == 1 and view.findings.advice:
        del columns[metric_of(NET).title]  # The headline has it.
    marked = [cells.index(pick)] if view.findings.advice else []
    return Table(list(columns), list(zip(*columns.values(), strict=True)), labels, marked)


def _more(left_out: int) -> list[str]:
    return [f"The whole ranking, below, has {left_out:,} more."] if left_out else []
