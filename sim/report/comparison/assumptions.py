"""What a comparison assumed: how far each guess moves the answer, and the flag that fixes it."""

from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from platoonhub.scenarios.traffic.resample import Resampled
from platoonhub.sim.experiments.design.assumptions import DESTINATION
from platoonhub.sim.experiments.findings import Swing
from platoonhub.sim.experiments.statistics.choosing import NET
from platoonhub.sim.experiments.statistics.sensitivity import fewest_replications

from ..page import Section, Table
from ..plotting import BLUE, INK, new_figure
from ..remedies import how_to_set
from ..sentences import Sentences
from ..words import sentence_case
from .metrics import show_span
from .names import show_setting, show_value, term_of
from .view import View

say = Sentences(__file__)

_MOST_GUESSES = 4
_TOLD_ELSEWHERE = (DESTINATION, "report.days_a_year", "report.equipment_eur_a_year")


def what_to_check(view: View) -> str:
    """Return a paragraph on the guess on which the result rests most, and on the one destination for all."""
    sentences = []
    if swings := view.findings.swings:
        key = next(iter(swings))
        low, high = map(view.goal.show, swings[key])
        sentences.append(say("check_first", term_of(key).noun, low, high, view.goal, view.design.rank_by == NET))
    if DESTINATION in view.result.verdict["assumed"]:
        sentences.append(say("same_way"))
    return " ".join(filter(None, sentences))


def assumptions_block(view: View) -> Section:
    """Return the fixed assumptions as sentences, and the guesses as a chart and a table."""
    guesses, swings = view.design.guesses, view.findings.swings
    section = Section("assumptions", "What was assumed", _fixed_assumptions(view))
    if not guesses:
        section.notes = [say("where_the_flags_are")]
        return section
    keys = [key for key in _by_weight(view) if key in guesses]
    rows = [_row(view, key) for key in keys[:_MOST_GUESSES]]
    section.table = Table(["Guess", "Range", "Rerun with your value"], rows, 3)
    if swings:
        section.figure = _draw_swings(view)
    runs, fewest = len(view.design.seeds), fewest_replications(len(guesses))
    if runs < fewest:
        section.notes = [say("too_few_replications", fewest)]
    elif view.has_circumstances:
        section.notes = [say("influence_by_circumstance")]
    elif len(swings) < len(guesses):
        section.notes = [say("not_measured", len(guesses) - len(swings), runs, has_chart=bool(swings))]
    if others := [term_of(key).noun for key in keys[_MOST_GUESSES:]]:
        section.notes = [say("also_guessed", others), *section.notes]
    return section


def every_assumption(view: View) -> Section:
    """Return the folded table of all that verdict.json lists as assumed, with the figures of the chart."""
    keys, swings = _by_weight(view), view.findings.swings
    header, rows = ["What", "Assumed", "To change it"], [_row(view, key) for key in keys]
    if swings:
        header.append(f"{view.goal.title}, estimated")
        for key, row in zip(keys, rows, strict=True):
            row.append(show_span(*map(view.goal.show, swings[key])) if key in swings else "–")
    return Section("assumed", "Every assumption", table=Table(header, rows, 3))


def _by_weight(view: View) -> list[str]:
    """Return the assumed keys, with those first that move the result most."""
    return list(dict.fromkeys([*view.findings.swings, *view.result.verdict["assumed"]]))


def _fixed_assumptions(view: View) -> list[str]:
    design, paragraphs = view.design, []
    assumed = view.result.verdict["assumed"]
    fixed = [show_setting(key, assumed[key]) for key in assumed if key not in (*design.guesses, *_TOLD_ELSEWHERE)]
    if fixed:
        paragraphs.append(f"{sentence_case('; '.join(fixed))}.")
    if all(isinstance(cell.arrivals, Resampled) and len(cell.arrivals.days) == 1 for cell in design.cells):
        paragraphs.append(say("one_day"))
    period, *others = {cell.arrivals.period for cell in design.cells}
    if design.cells[0].scenario.arrivals.reads_file and not others and (period.days > 1 or period.thin_dates):
        paragraphs.append(say("days_counted", period))
    if design.scenario.network.roads:
        paragraphs.append(say("on_a_network"))
    return paragraphs


def _row(view: View, key: str) -> list[str]:
    """Return an assumption's noun, its value or range, and how to set it."""
    if key == DESTINATION:
        in_a_log = view.design.scenario.arrivals.kind == "log"
        return ["Destinations", "one for all", how_to_set(key, "COLUMN") if in_a_log else "a log with destinations"]
    value = example = view.result.verdict["assumed"][key]
    if key in view.design.guesses:
        guess = view.design.guesses[key]
        value, example = (guess.low, guess.high), guess.middle
    return [sentence_case(term_of(key).noun), show_value(key, value), how_to_set(key, example)]


def _draw_swings(view: View) -> Figure:
    """Draw a bar for each guess, over the results from its low end to its high end."""
    (pick,), goal, moved = view.picks, view.goal, view.findings.swings
    figure, axes = new_figure(0.95 + 0.25 * len(moved))
    for row, (key, swing) in enumerate(moved.items()):
        _draw_bar(axes, row, view, key, Swing(swing.at_low * goal.scale, swing.at_high * goal.scale))
    mean = view.findings.mean(pick)
    axes.axvline(mean * goal.scale, color=INK, linewidth=0.8)
    axes.annotate(
        f"Average: {goal.show(mean)}", (mean * goal.scale, -0.5), (0, 3), textcoords="offset points", ha="center"
    )
    axes.use_sticky_edges = False
    axes.margins(x=0.2)
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    axes.set_yticks(range(len(moved)), [sentence_case(term_of(key).noun) for key in moved])
    axes.set(xlabel=f"{goal.label}, estimated for one guess at either end of its range", ylim=(len(moved) - 0.5, -0.5))
    return figure


def _draw_bar(panel: Any, row: int, view: View, key: str, swing: Swing) -> None:
    guess = view.design.guesses[key]
    (left, at_left), (right, at_right) = sorted(zip(swing, (guess.low, guess.high), strict=True))
    panel.barh(row, right - left, 0.6, left, color=BLUE)
    for x, end, offset, align in ((left, at_left, -3, "right"), (right, at_right, 3, "left")):
        text = show_value(key, end)
        panel.annotate(text, (x, row), (offset, 0), textcoords="offset points", ha=align, va="center", size=8.5)
