"""The recommendation, its reason, and how close the call is."""

from platoonhub.scenarios.reading import counted
from platoonhub.sim.experiments.best import MOST_REPLICATIONS, replications_to_settle
from platoonhub.sim.experiments.choosing import TYPE_GAP, Advice
from platoonhub.sim.experiments.intervals import gaps, t_interval
from platoonhub.sim.experiments.ranking import Contest
from platoonhub.sim.hub.effects import uses

from ..words import eur, joined, percent
from .glossary import meaning
from .view import NET, View

_MOST_CONTENDERS = 8
_BEST_AT = {
    "worse_off_share": "leave the fewest trucks worse off",
    "shapley_deviation": "pay nearest to the Shapley value",
    TYPE_GAP: "give ETs and FPTs the most equal net benefit",
    NET: "net the most a truck",
}


def verdict(view: View) -> list[str]:
    if not view.findings.advice:
        return []
    advice, *others = view.findings.advice
    if others:
        keys = joined([key for key in view.design.circumstance_keys if len(view.design.grid[key]) > 1])
        return [f"No choice is among the best in every circumstance, so what to choose depends on {keys}."]
    lines = [_recommendation(view, advice), *meaning(view, advice.cells[0]), *_for_the_trucks(view, advice)]
    if len(advice.contests) == 1:
        lines += [*_without_notice(view, advice), *_close_call(view, advice.contests[0])]
    return lines


def _recommendation(view: View, advice: Advice) -> str:
    chosen, contests, goal = advice.cells[0], advice.contests, view.goal_in_words
    drawn = any(contest.drawn for contest in contests)
    opening = f"{'Choose' if drawn else 'For exactly these arrivals, choose'} {view.choice(chosen)}: "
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
    close = _how_close(view, advice)
    return f"{opening}by {goal}, {len(advice.among):,} choices {close}{everywhere}, and {reason(advice)}."


def _how_close(view: View, advice: Advice) -> str:
    behind = max(
        contest.standing[contest.cells[advice.contests[0].cells.index(cell)]].behind
        for contest in advice.contests
        for cell in advice.among
    )
    if not behind:
        return "tie for first place"
    within = f"are within {view.goal.show_gap(view.design.margin)} of"
    if behind <= view.design.margin:
        return f"{within} the best"
    return f"may be the best or {within} it" if view.design.margin else "may be the best"


def reason(advice: Advice) -> str:
    """Why this one, of several that are among the best."""
    steps = [_BEST_AT[name] for name in advice.reasons]
    if len(advice.left) == 1:
        verb, _, rest = steps.pop().partition(" ")
        last = f"it {verb}s {rest}"
    elif advice.by_mean:
        last = "it has the best mean"
    else:
        last = f"it is the first listed of {len(advice.left):,} equals"
    if steps:
        return f"of those that {' and then '.join(steps)}, {last}"
    return f"of these {last}" if len(advice.left) == 1 else f"as they do not clearly differ for the trucks, {last}"


def _for_the_trucks(view: View, advice: Advice) -> list[str]:
    """The chosen one first, and then its rivals. Those with the same figures share a line."""
    contest = advice.contests[0]
    cells = sorted(advice.among, key=lambda cell: (cell != advice.cells[0], contest.standing[cell].place))
    alike: dict[str, list[int]] = {}
    for cell in cells:
        same_choice = [each.cells[contest.cells.index(cell)] for each in advice.contests]
        worse_off, et, fpt, unfair = (
            t_interval(view.values(metric)[same_choice].ravel())
            for metric in ("worse_off_share", "net_per_et_eur", "net_per_fpt_eur", "shapley_deviation")
        )
        nets = [f"an {kind} nets {eur(net.mean)}" for kind, net in (("ET", et), ("FPT", fpt)) if net.n]
        parts = [f"{percent(worse_off.mean)} are worse off than alone" if worse_off.n else "", joined(nets)]
        parts.append(f"pay is {percent(unfair.mean)} off the Shapley value" if unfair.n else "")
        alike.setdefault("; ".join(filter(None, parts)), []).append(cell)
    lines = [f"- {view.choices(same)}: {figures}." for figures, same in list(alike.items())[:_MOST_CONTENDERS]]
    if more := sum(map(len, list(alike.values())[_MOST_CONTENDERS:])):
        lines.append(f"- {more:,} more are in comparison.csv.")
    return [f"For the trucks{', on average over the circumstances' * (len(advice.contests) > 1)}:", *lines]


def _without_notice(view: View, advice: Advice) -> list[str]:
    """Not every hub can get trucks to announce themselves."""
    (contest,), cells = advice.contests, view.design.cells
    chosen = cells[advice.cells[0]].scenario
    unannounced = [cell for cell in contest.ranked if not uses("release.notice_min", cells[cell].scenario)]
    if not uses("release.notice_min", chosen) or not unannounced:
        return []
    release = [
        key for key in view.design.choice_keys if key.startswith("release.") and key not in cells[unannounced[0]].idle
    ]
    return [
        f"The policy {chosen.release.policy} needs trucks to announce their arrival. Where they do not, the best mean "
        f"is that of {view.label(unannounced[0], release)}, {view.goal.show(view.mean(unannounced[0]).mean)}."
    ]


def _close_call(view: View, contest: Contest) -> list[str]:
    """Of the nearest rival that may be the best, and may also be behind by more than the margin."""
    first, *others = [level[0] for level in contest.levels]
    margin = view.design.margin
    unsettled = [cell for cell in others if contest.standing[cell].low == 0 and contest.standing[cell].high > margin]
    if not unsettled:
        return []
    needed = replications_to_settle(gaps(view.scores[first], view.scores[unsettled[0]]), len(others), margin)
    pair = joined([view.choice(view.spokesman(contest, cell)) for cell in (first, unsettled[0])])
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
