"""What a comparison assumed: how far each guess moves the answer, and the flag that fixes it."""

from math import isnan
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from platoonhub.scenarios.reading import Choice
from platoonhub.sim.experiments.design.assumptions import DESTINATION
from platoonhub.sim.experiments.statistics.choosing import NET
from platoonhub.sim.experiments.statistics.sensitivity import fewest_replications

from ..page import Section, Table
from ..plotting import BLUE, INK, new_figure
from ..words import money_unit
from .names import sentence_case, show_setting, show_value, term_of
from .view import View

_SAME_WAY = "All trucks were taken to go the same way. If they do not, platooning is worth less."
_TOLD_ELSEWHERE = (DESTINATION, "report.days_a_year", "report.equipment_eur_a_year")


class Swing(NamedTuple):
    """The expected result with a guess at its low end and at its high end, and the other guesses open."""

    at_low: float
    at_high: float


def swings(view: View, yearly: bool = False) -> dict[str, Swing]:
    """Return the guesses that surely move the pick's result, from the one that explains most.

    There are none over several circumstances. A curve can overshoot, so its ends are kept within what some run gave.
    """
    if not view.design.guesses or len(view.contests) > 1:
        return {}
    runs = (view.findings.yearly if yearly else view.values(view.design.rank_by))[view.picks[0]]
    effects = view.findings.value_effects(view.contests[0], yearly)
    on_a_trip = view.findings.value_effects(view.contests[0])
    return {
        key: Swing(*np.clip(effect.curve[[0, -1]], np.nanmin(runs), np.nanmax(runs)).tolist())
        for key, effect in sorted(effects.items(), key=lambda found: -found[1].influence)
        if effect.sure or (on_a_trip[key].sure and not isnan(effect.influence))
    }


def what_to_check(view: View) -> list[str]:
    """Return the sentence that names the guess on which the result rests most."""
    moved = swings(view)
    if not moved:
        return []
    key = next(iter(moved))
    low, high = map(view.goal.show, moved[key])
    subject = "a trip" if view.design.rank_by == NET else view.goal_in_words
    noun = term_of(key).noun
    return [f"This rests on guesses. Check the {noun} first: alone it moves {subject} from {low} to {high}."]


def assumptions_block(view: View) -> Section:
    """Return the fixed assumptions as a sentence, and the guesses as a chart and a table."""
    assumed, guesses = view.result.verdict["assumed"], view.design.guesses
    fixed = [show_setting(key, value) for key, value in assumed.items() if key not in (*guesses, *_TOLD_ELSEWHERE)]
    paragraphs = [_SAME_WAY] if DESTINATION in assumed else []
    if view.design.scenario.network.roads:
        paragraphs.append("On a network the roads give the distances, and side deals are not measured.")
    paragraphs.append(f"Taken as given: {'; '.join(fixed)}.")
    section = Section("assumptions", "What was assumed", paragraphs)
    if not guesses:
        section.notes = ["The flags that change these are under “Every assumption”, below."]
        return section
    moved, fewest = swings(view), fewest_replications(len(guesses))
    keys = [*moved, *(key for key in guesses if key not in moved)]
    if DESTINATION in assumed:
        keys.append(DESTINATION)
    header, rows = ["Guess", "Range", "If you know it, add"], [_row(view, key) for key in keys]
    if len(view.design.seeds) < fewest:
        section.notes = [f"To tell how far each guess moves the result takes {fewest} replications."]
    elif len(view.contests) > 1:
        section.notes = ["sensitivity.csv says how much each guess explains in each circumstance."]
    else:
        header.append("Moves a trip" if view.design.rank_by == NET else "Moves the result")
        for key, row in zip(keys, rows, strict=True):
            row.append(" to ".join(map(view.goal.show, moved[key])) if key in moved else _unmeasured(key))
        section.figure = _draw_swings(view, moved) if moved else None
        if len(moved) < len(guesses):
            section.notes = [f"Unclear: {len(view.design.seeds):,} simulations could not tell the effect from chance."]
    section.table = Table(header, rows, 3)
    return section


def every_assumption(view: View) -> Section:
    """Return the folded table of all that verdict.json lists as assumed."""
    rows = [_row(view, key) for key in view.result.verdict["assumed"]]
    return Section("assumed", "Every assumption", table=Table(["What", "Assumed", "To change it"], rows, 3))


def _unmeasured(key: str) -> str:
    return "not measured" if key == DESTINATION else "unclear"


def _row(view: View, key: str) -> list[str]:
    """Return an assumption's noun, its value or range, and a flag with an example of a value."""
    if key == DESTINATION:
        in_a_log = view.design.scenario.arrivals.kind == "log"
        return ["Destinations", "one for all", f"--set {key}=HEADER" if in_a_log else "a log with destinations"]
    value = example = view.result.verdict["assumed"][key]
    if key in view.design.guesses:
        guess = view.design.guesses[key]
        value, example = (guess.low, guess.high), float(f"{guess.at(0.5):.2g}")
        if isinstance(guess.values[0], int):
            example = round(example)
    return [sentence_case(term_of(key).noun), show_value(key, value), Choice("", {key: example}).flags]


def _draw_swings(view: View, moved: dict[str, Swing]) -> Figure:
    """Draw a bar for each guess, over the results from its low end to its high end, for a trip and for a year."""
    (pick,), goal = view.picks, view.goal
    panels = {goal.label: (moved, view.mean(pick).mean, goal.scale)}
    if view.design.rank_by == NET and not isnan(view.yearly(pick).mean):
        by_year = swings(view, yearly=True)
        panels[f"Net a year, all trucks ({money_unit()})"] = (by_year, view.yearly(pick).mean, 1)
    keys = list(dict.fromkeys(key for found, _, _ in panels.values() for key in found))
    figure, axes = new_figure(0.75 + 0.27 * len(keys), 1, len(panels), sharey=True, squeeze=False)
    for panel, (label, (found, mean, scale)) in zip(axes[0], panels.items(), strict=True):
        for key, swing in found.items():
            _draw_bar(panel, keys.index(key), view, key, Swing(swing.at_low * scale, swing.at_high * scale))
        panel.axvline(mean * scale, color=INK, linewidth=0.8)
        panel.use_sticky_edges = False
        panel.margins(x=0.22)
        panel.locator_params(axis="x", nbins=4)
        panel.xaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
        panel.set_xlabel(label)
    axes[0, 0].set_yticks(range(len(keys)), [sentence_case(term_of(key).noun) for key in keys])
    axes[0, 0].set_ylim(len(keys) - 0.5, -0.5)
    return figure


def _draw_bar(panel: Any, row: int, view: View, key: str, swing: Swing) -> None:
    guess = view.design.guesses[key]
    (left, at_left), (right, at_right) = sorted(zip(swing, (guess.low, guess.high), strict=True))
    panel.barh(row, right - left, 0.6, left, color=BLUE)
    for x, end, offset, align in ((left, at_left, -3, "right"), (right, at_right, 3, "left")):
        text = show_value(key, end).partition(" a")[0]
        panel.annotate(text, (x, row), (offset, 0), textcoords="offset points", ha=align, va="center", size=8.5)
