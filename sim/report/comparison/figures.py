"""The figures that set the cells of a comparison side by side."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from platoonhub.sim.experiments.statistics.intervals import Interval, gaps

from ..plotting import BLUE, GREEN, GREY, INK, MARKERS, PALETTE, VERMILION, legend_beside, new_figure
from ..words import sentence_case
from .metrics import metric_of
from .names import axis_label, term_of
from .view import View

MOST_ROWS = 48
_MOST_RANKED = 8
_COLOURS = (*PALETTE, "#882255", "#999933", "#332288", "#8c510a")
_SHAPES = (*MARKERS, *"<>ph")


def compared_cells(view: View) -> dict[str, int]:
    """Return the cells that are not their own baseline, by label and each pair once, grouped by baseline."""
    design = view.design
    compared: dict[str, int] = {}
    for cell in sorted(view.cells, key=design.baseline):
        if design.baseline(cell) != cell:
            unused = set(design.cells[cell].idle) & set(design.cells[design.baseline(cell)].idle)
            compared.setdefault(view.label(cell, [key for key in design.grid if key not in unused] or None), cell)
    return compared


def differences(view: View) -> Figure:
    """Draw each cell's paired difference from its baseline."""
    labels, cells = zip(*list(compared_cells(view).items())[:MOST_ROWS], strict=True)
    metrics = list(filter(view.findings.has, dict.fromkeys([view.design.rank_by, "net_per_et_eur", "net_per_fpt_eur"])))
    figure, panels = new_figure(1.3 + 0.27 * len(cells), 1, len(metrics), sharey=True, squeeze=False)
    for axes, metric in zip(panels[0], metrics, strict=True):
        paired = view.findings.differences(metric)
        mean, low, high = in_unit([paired[cell] for cell in cells], metric)
        axes.axvline(0, color=GREY)
        axes.errorbar(
            mean,
            range(len(cells)),
            xerr=[mean - low, high - mean],
            fmt="o",
            color=GREEN,
            ecolor=INK,
            capsize=3,
            markersize=5,
        )
        axes.set(title=metric_of(metric).label)
        axes.xaxis.set_major_locator(MaxNLocator(4))
        axes.grid(axis="y")
    figure.supxlabel("Difference from the baseline", x=0.99, ha="right", size="medium")
    panels[0, 0].set_yticks(range(len(cells)), list(map(shortened, labels)))
    panels[0, 0].set_ylim(len(cells) - 0.5, -0.5)
    return figure


def ranking(view: View) -> Figure:
    """Draw how far the first few choices and the pick are behind the best. Those with equal results share a row."""
    (contest,), (pick,), scale = view.contests, view.picks, view.goal.scale
    alike = {view.spokesman(contest, level[0]): len(level) - 1 for level in contest.levels}
    cells = [cell for row, cell in enumerate(alike) if row < _MOST_RANKED or cell == pick]
    figure, axes = new_figure(1.3 + 0.27 * len(cells))
    kinds = ["Among the best" if contest.standing[cell].among_best else "Behind" for cell in cells]
    if pick in view.findings.recommended:
        kinds[cells.index(pick)] = "Recommended"
    for label, colour, marker in (("Recommended", GREEN, "D"), ("Among the best", BLUE, "o"), ("Behind", GREY, "o")):
        if rows := [row for row, kind in enumerate(kinds) if kind == label]:
            standings = [contest.standing[cells[row]] for row in rows]
            behind, low, high = scale * np.array([[found.behind, found.low, found.high] for found in standings]).T
            axes.errorbar(behind, rows, xerr=[behind - low, high - behind], fmt=marker, color=colour, label=label)
    if view.design.margin:
        axes.axvspan(0, scale * view.design.margin, color=BLUE, alpha=0.1, linewidth=0, label="Too small to matter")
    labels = [shortened(view.choice(cell)) + (f" (and {alike[cell]} alike)" if alike[cell] else "") for cell in cells]
    axes.axvline(0, color=GREY, linewidth=0.8)
    axes.set_yticks(range(len(cells)), labels)
    axes.set(ylim=(len(cells) - 0.5, -0.5), xlabel=f"{view.goal.label}: distance behind the best")
    axes.grid()
    legend_beside(axes)
    return figure


def sensitivity(view: View, first: int, second: int) -> Figure:
    """Draw each guess's influence on the gap between two cells, and that gap along the guess with the most."""
    (found,) = view.findings.sensitivities
    found = sorted(found, key=lambda each: -each.effect.influence)
    figure, (bars, along) = new_figure(max(3.8, 1 + 0.3 * len(found)), 1, 2, width_ratios=[2, 3])
    nouns = [shortened(sentence_case(term_of(each.key).noun)) for each in found]
    drawn = bars.barh(nouns, [100 * each.effect.influence for each in found], color=BLUE)
    bars.bar_label(drawn, fmt="%.0f%%", padding=3)
    bars.set(xlim=(0, 115), xticks=range(0, 101, 25), xlabel="Share of the gap's variance (%)", title="Influence")
    bars.invert_yaxis()
    most, scale = found[0], view.goal.scale
    guess = view.design.guesses[most.key]
    along.axhline(0, color=GREY)
    lead = scale * gaps(view.findings.scores[first], view.findings.scores[second])
    along.plot(guess.values, lead, "o", color=BLUE, markersize=4, alpha=0.6, label="A replication")
    if most.effect.sure:
        curve = scale * most.effect.curve
        along.plot(np.linspace(guess.low, guess.high, len(curve)), curve, color=INK, label="Fitted")
    if most.overtaker is not None:
        along.axvline(most.flips_at, color=VERMILION, linestyle="--", label="The winner changes")
    along.set(xlabel=axis_label(most.key), ylabel=view.goal.label, title="The lead of the best choice over the second")
    along.legend()
    return figure


def _series(view: View) -> tuple[dict[str, list[int]], dict[str, list[int]]]:
    """Return the cells of each colour, by one key, and of each marker, by all the others."""
    varied = [key for key, values in view.design.grid.items() if len(values) > 1] or list(view.design.grid)
    first = min(varied, key=lambda key: (key != "negotiation.rule", key in view.numeric_keys))
    markers: dict[str, list[int]] = {}
    for cell in view.distinct:
        used = [key for key in varied if key != first and key not in view.design.cells[cell].idle]
        markers.setdefault(view.label(cell, used), []).append(cell)
    return view.grouped([first]), markers


def tradeoff(view: View) -> Figure | None:
    """Draw break-ups against unfairness. Return None if there are too many cells to tell apart."""
    by_colour, by_marker = _series(view)
    if len(by_colour) > len(_COLOURS) or len(by_marker) > len(_SHAPES):
        return None
    one_key = len(by_marker) == 1
    figure, axes = new_figure(max(4.4, 0.8 + 0.22 * (len(by_colour) + len(by_marker))))
    unfairness, instability = view.findings.means("shapley_deviation"), view.findings.means("broken_share")
    look: Any = {"linestyle": "", "markersize": 9, "markerfacecolor": "none", "markeredgewidth": 1.4}
    for (label, coloured), colour, own_shape in zip(by_colour.items(), _COLOURS, _SHAPES, strict=False):
        for marked, shape in zip(by_marker.values(), [own_shape] if one_key else _SHAPES, strict=False):
            if cells := sorted(set(coloured) & set(marked)):
                x, x_low, x_high = in_unit([unfairness[cell] for cell in cells], "shapley_deviation")
                y, y_low, y_high = in_unit([instability[cell] for cell in cells], "broken_share")
                errors = [y - y_low, y_high - y], [x - x_low, x_high - x]
                axes.errorbar(x, y, *errors, color=colour, marker=shape, elinewidth=0.8, **look)
        swatch = look | {"marker": own_shape} if one_key else {"linewidth": 6}
        axes.plot([], [], color=colour, label=shortened(label), **swatch)
    for label, shape in zip([] if one_key else by_marker, _SHAPES, strict=False):
        axes.plot([], [], color=INK, marker=shape, label=shortened(label or "(no other key applies)"), **look)
    axes.set(
        xlabel="Deviation from the Shapley value (%): fairer to the left",
        ylabel="Groups broken up (%): more stable below",
    )
    axes.grid()
    legend_beside(axes)
    return figure


def in_unit(intervals: list[Interval], metric: str) -> np.ndarray:
    """Return the means, lows and highs, in the unit shown."""
    figures = np.array([[found.mean, found.low, found.high] for found in intervals])
    return np.asarray(metric_of(metric).scale * figures.T)


def shortened(label: str) -> str:
    """Return a label that fits beside an axis."""
    return label if len(label) <= 70 else f"{label[:33]}…{label[-35:]}"
