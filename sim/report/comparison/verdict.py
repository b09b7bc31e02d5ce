"""The recommendation, its reason, and how close the call is."""

import numpy as np

from platoonhub.scenarios.reading import counted
from platoonhub.sim.experiments.statistics.best import MOST_REPLICATIONS, replications_to_settle
from platoonhub.sim.experiments.statistics.choosing import BEST_MEAN, TYPE_GAP, Advice, choose
from platoonhub.sim.experiments.statistics.intervals import gaps, t_interval
from platoonhub.sim.experiments.statistics.ranking import contests
from platoonhub.sim.hub.effects import uses

from ..words import eur, joined, percent, some_of
from .glossary import meaning
from .view import NET, View

_MOST_CONTENDERS = 8
_BEST_AT = {
    "worse_off_share": "leave the fewest trucks worse off",
    "shapley_deviation": "pay nearest to the Shapley value",
    TYPE_GAP: "give ETs and FPTs the most equal net benefit",
    NET: "net the most a truck",
    BEST_MEAN: "have the best mean",
}


def verdict(view: View) -> list[str]:
    if not view.findings.advice:
        return []
    advice, *others = view.findings.advice
    if others:
        keys = joined([key for key in view.design.circumstance_keys if len(view.design.grid[key]) > 1])
        depends = f"No choice is among the best in every circumstance, so what to choose depends on {keys}."
        return [depends, *_close_call(view)]
    return [
        _recommendation(view, advice),
        *meaning(view, advice.cells),
        *_for_the_trucks(view, advice),
        *_without_notice(view, advice),
        *_close_call(view),
    ]


def _recommendation(view: View, advice: Advice) -> str:
    chosen, contests, goal = advice.cells[0], advice.contests, view.goal_in_words
    drawn = any(contest.drawn for contest in contests)
    opening = f"{'Choose' if drawn else 'For exactly these arrivals, choose'} {view.choice(*advice.cells)}: "
    everywhere = ""
    if len(view.findings.contests) > 1:
        everywhere = " in every circumstance" + " with a result" * (len(contests) < len(view.findings.contests))
    if len(advice.among) == 1:
        if everywhere:
            return f"{opening}by {goal}, no other choice is among the best{everywhere}."
        second = contests[0].ranked[1]
        return (
            f"{opening}it has the {'highest' if view.design.sign > 0 else 'lowest'} {goal}, "
            f"{view.goal.show(view.mean(chosen).mean)}, and leads {view.choice(second)} by "
            f"{view.goal.show_gap(contests[0].standing[second].behind)}."
        )
    close = f"{len(advice.among):,} choices {_how_close(view, advice)}{everywhere}"
    return f"{opening}by {goal}, {close}, and {reason(advice)}.{_price(view, advice)}"


def _behind(advice: Advice, cells: list[int]) -> float:
    """How far a choice's mean is behind the best, where that is furthest."""
    return max(contest.standing[cell].behind for contest, cell in zip(advice.contests, cells, strict=True))


def _price(view: View, advice: Advice) -> str:
    if not (behind := _behind(advice, advice.cells)):
        return ""
    return f" Its mean is {'up to ' * (len(advice.contests) > 1)}{view.goal.show_gap(behind)} behind the best."


def _how_close(view: View, advice: Advice) -> str:
    behind = max(_behind(advice, cells) for cells in advice.among)
    if not behind:
        return "tie for first place"
    within = f"are within {view.goal.show_gap(view.design.margin)} of"
    if behind <= view.design.margin:
        return f"{within} the best"
    return f"may be the best or {within} it" if view.design.margin else "may be the best"


def reason(advice: Advice) -> str:
    """Why this one, of several that are among the best."""
    steps = ["may " * (not found.holds) + _BEST_AT[found.metric] for found in advice.reasons]
    if advice.equals > 1:
        last = f"it is the first listed of {advice.equals:,} equals"
    else:
        verb, _, rest = steps.pop().partition(" ")
        last = f"it {'has' if verb == 'have' else f'{verb}s'} {rest}"
    if steps:
        return f"of those that {' and then '.join(steps)}, {last}"
    if any(found.metric != BEST_MEAN for found in advice.reasons):
        return f"of these {last}"
    return f"as they do not clearly differ for the trucks, {last}"


def _for_the_trucks(view: View, advice: Advice) -> list[str]:
    """The chosen one first, and then its rivals. Those with the same figures share a line."""
    standing = advice.contests[0].standing
    alike: dict[str, list[str]] = {}
    for cells in sorted(advice.among, key=lambda cells: (cells != advice.cells, standing[cells[0]].place)):
        alike.setdefault(_figures(view, cells), []).append(view.choice(*cells))
    lines = [f"- {some_of(same)}: {figures}." for figures, same in list(alike.items())[:_MOST_CONTENDERS]]
    if more := sum(map(len, list(alike.values())[_MOST_CONTENDERS:])):
        lines.append(f"- {more:,} more {'is' if more == 1 else 'are'} in comparison.csv.")
    return [f"For the trucks{', on average over the circumstances' * (len(advice.contests) > 1)}:", *lines]


def _figures(view: View, cells: list[int]) -> str:
    worse_off, et, fpt, unfair = (
        t_interval(view.values(metric)[cells].ravel())
        for metric in ("worse_off_share", "net_per_et_eur", "net_per_fpt_eur", "shapley_deviation")
    )
    nets = [f"an {kind} nets {eur(net.mean)}" for kind, net in (("ET", et), ("FPT", fpt)) if net.n]
    parts = [f"{percent(worse_off.mean)} are worse off than alone" if worse_off.n else "", joined(nets)]
    parts.append(f"pay is {percent(unfair.mean)} off the Shapley value" if unfair.n else "")
    return "; ".join(filter(None, parts)) or "no truck arrived"


def _without_notice(view: View, advice: Advice) -> list[str]:
    """Not every hub can get trucks to announce themselves, so the choice is made again without those that need it."""
    design, key = view.design, "release.notice_min"
    needs = np.array(
        [
            uses(key, cell.scenario) and (cell.scenario.release.notice_min > 0 or key in design.guesses)
            for cell in design.cells
        ]
    )
    rest = [found for found in contests(design, np.where(needs[:, None], np.nan, view.scores)) if found.ranked]
    if not needs[advice.cells].any() or not rest:
        return []
    text = "This choice needs trucks to announce their arrival."
    if instead := choose(design, view.result.runs, rest):
        mean = t_interval(view.values(design.rank_by)[instead.cells].ravel()).mean
        text += (
            f" Where they do not, choose {view.choice(*instead.cells)}, at {view.goal.show(mean)}"
            f"{' on average' * (len(rest) > 1)}: {_figures(view, instead.cells)}."
        )
    return [text]


def _close_call(view: View) -> list[str]:
    """Between the best mean and one that may be the best, and may also be behind by more than the margin.

    That is the recommended one if it is in doubt, and otherwise the nearest.
    """
    margin, recommended = view.design.margin, {cell for advice in view.findings.advice for cell in advice.cells}
    unsettled = [
        (contest, level)
        for contest in view.findings.contests
        for level in contest.levels[1:]
        if contest.standing[level[0]].low == 0 and contest.standing[level[0]].high > margin
    ]
    if not unsettled:
        return []
    contest, level = min(unsettled, key=lambda found: recommended.isdisjoint(found[1]))
    first, rival = contest.ranked[0], level[0]
    needed = replications_to_settle(gaps(view.scores[first], view.scores[rival]), len(contest.levels) - 1, margin)
    pair = joined([view.choice(view.spokesman(contest, cell)) for cell in (first, rival)])
    if len(view.findings.contests) > 1:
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
