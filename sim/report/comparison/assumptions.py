"""What a comparison assumed: how far each guess moves the answer, and the flag that fixes it."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from platoonhub.scenarios.reading import Choice, counted
from platoonhub.scenarios.traffic.resample import Resampled
from platoonhub.sim.experiments.design.assumptions import DESTINATION
from platoonhub.sim.experiments.statistics.choosing import NET
from platoonhub.sim.experiments.statistics.sensitivity import fewest_replications

from ..page import Section, Table
from ..plotting import BLUE, INK, new_figure
from .names import sentence_case, show_setting, show_value, term_of
from .view import View

_SAME_WAY = "All trucks were taken to go the same way; if not, expect less."
_ONE_DAY = "The file has one day of traffic, and every day was taken to be like it."
_TOLD_ELSEWHERE = (DESTINATION, "report.days_a_year", "report.equipment_eur_a_year")


class Swing(NamedTuple):
    """The expected result with a guess at its low end and at its high end, and the other guesses open."""

    at_low: float
    at_high: float


def swings(view: View) -> dict[str, Swing]:
    """Return the guesses that surely move the pick's result, from the one that explains most.

    There are none over several circumstances. A curve can overshoot, so its ends are kept within what some run gave.
    """
    if not view.design.guesses or not view.picks or len(view.contests) > 1:
        return {}
    runs = view.values(view.design.rank_by)[view.picks[0]]
    effects = view.findings.value_effects(view.contests[0])
    return {
        key: Swing(*np.clip(effect.curve[[0, -1]], np.nanmin(runs), np.nanmax(runs)).tolist())
        for key, effect in sorted(effects.items(), key=lambda found: -found[1].influence)
        if effect.sure
    }


def what_to_check(view: View) -> list[str]:
    """Return a paragraph on the guess on which the result rests most, and on the one destination for all."""
    moved, sentences = swings(view), []
    if moved:
        key = next(iter(moved))
        low, high = map(view.goal.show, moved[key])
        subject = "a trip nets" if view.design.rank_by == NET else f"{view.goal_in_words} is"
        sentences.append(f"Check the {term_of(key).noun} first: depending on that guess, {subject} {low} to {high}.")
    if DESTINATION in view.result.verdict["assumed"]:
        sentences.append(_SAME_WAY)
    return [" ".join(sentences)] if sentences else []


def assumptions_block(view: View) -> Section:
    """Return the fixed assumptions as a sentence, and the guesses as a chart and a table."""
    design, assumed, guesses = view.design, view.result.verdict["assumed"], view.design.guesses
    fixed = [show_setting(key, value) for key, value in assumed.items() if key not in (*guesses, *_TOLD_ELSEWHERE)]
    paragraphs = [f"{sentence_case('; '.join(fixed))}."] if fixed else []
    if all(isinstance(cell.arrivals, Resampled) and len(cell.arrivals.days) == 1 for cell in design.cells):
        paragraphs.append(_ONE_DAY)
    paragraphs += _days_counted(view)
    if design.scenario.network.roads:
        paragraphs.append("On a network the roads give the distances, and side deals are not measured.")
    section = Section("assumptions", "What was assumed", paragraphs)
    if not guesses:
        section.notes = ["The flags that change these are under “Every assumption”, below."]
        return section
    moved, fewest = swings(view), fewest_replications(len(guesses))
    keys = [key for key in dict.fromkeys([*moved, *assumed]) if key in guesses or key == DESTINATION]
    section.table = Table(["Guess", "Range", "Rerun with your value"], [_row(view, key) for key in keys], 3)
    section.figure = _draw_swings(view, moved) if moved else None
    if len(design.seeds) < fewest:
        section.notes = [f"To tell how far each guess moves the result takes {fewest} replications."]
    elif len(view.contests) > 1:
        section.notes = ["sensitivity.csv says how much each guess explains in each circumstance."]
    elif len(moved) < len(guesses):
        which = "guesses without a bar" if moved else "any guess"
        section.notes = [f"{len(design.seeds):,} simulations were too few to measure {which}."]
    return section


def _days_counted(view: View) -> list[str]:
    """Return how many days a file of several was counted as, if all cells read the same."""
    periods = {cell.arrivals.period for cell in view.design.cells}
    period = periods.pop()
    if periods or not view.design.cells[0].scenario.arrivals.reads_file or (period.days <= 1 and not period.thin_dates):
        return []
    text = f"The file counts as {round(period.days, 1):,g} {'day' if round(period.days, 1) == 1 else 'days'}."
    if period.thin_dates:
        text += f" The trucks of {counted(period.thin_dates, 'thin date')} are included, and add no day."
    return [text]


def every_assumption(view: View) -> Section:
    """Return the folded table of all that verdict.json lists as assumed, with the figures of the chart."""
    moved = swings(view)
    keys = list(dict.fromkeys([*moved, *view.result.verdict["assumed"]]))
    header, rows = ["What", "Assumed", "To change it"], [_row(view, key) for key in keys]
    if moved:
        header.append(view.goal.title)
        for key, row in zip(keys, rows, strict=True):
            row.append(" to ".join(map(view.goal.show, moved[key])) if key in moved else "–")
    return Section("assumed", "Every assumption", table=Table(header, rows, 3))


def _row(view: View, key: str) -> list[str]:
    """Return an assumption's noun, its value or range, and a flag with an example of a value."""
    if key == DESTINATION:
        in_a_log = view.design.scenario.arrivals.kind == "log"
        return ["Destinations", "one for all", f"--set {key}=COLUMN" if in_a_log else "a log with destinations"]
    value = example = view.result.verdict["assumed"][key]
    if key in view.design.guesses:
        guess = view.design.guesses[key]
        value, example = (guess.low, guess.high), float(f"{guess.at(0.5):.2g}")
        if isinstance(guess.values[0], int):
            example = round(example)
    return [sentence_case(term_of(key).noun), show_value(key, value), Choice("", {key: example}).flags]


def _draw_swings(view: View, moved: dict[str, Swing]) -> Figure:
    """Draw a bar for each guess, over the results from its low end to its high end."""
    (pick,), goal = view.picks, view.goal
    figure, axes = new_figure(0.95 + 0.25 * len(moved))
    for row, (key, swing) in enumerate(moved.items()):
        _draw_bar(axes, row, view, key, Swing(swing.at_low * goal.scale, swing.at_high * goal.scale))
    mean = view.mean(pick).mean
    axes.axvline(mean * goal.scale, color=INK, linewidth=0.8)
    axes.annotate(
        f"Average: {goal.show(mean)}", (mean * goal.scale, -0.5), (0, 3), textcoords="offset points", ha="center"
    )
    axes.use_sticky_edges = False
    axes.margins(x=0.2)
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    axes.set_yticks(range(len(moved)), [sentence_case(term_of(key).noun) for key in moved])
    axes.set(xlabel=f"{goal.label}, with one guess at either end of its range", ylim=(len(moved) - 0.5, -0.5))
    return figure


def _draw_bar(panel: Any, row: int, view: View, key: str, swing: Swing) -> None:
    guess = view.design.guesses[key]
    (left, at_left), (right, at_right) = sorted(zip(swing, (guess.low, guess.high), strict=True))
    panel.barh(row, right - left, 0.6, left, color=BLUE)
    for x, end, offset, align in ((left, at_left, -3, "right"), (right, at_right, 3, "left")):
        text = show_value(key, end)
        panel.annotate(text, (x, row), (offset, 0), textcoords="offset points", ha=align, va="center", size=8.5)
