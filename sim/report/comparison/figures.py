"""The figures of a comparison."""

from math import ceil
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from platoonhub.sim.experiments.intervals import Interval, gaps

from ..plotting import BLUE, GREEN, GREY, INK, MARKERS, PALETTE, VERMILION, legend_beside, new_figure
from .guesses import two_best
from .view import NET, View, metric_of

MOST_ROWS = 48
MOST_SERIES = 16
MOST_MAPS = 8
_COLOURS = (*PALETTE, "#882255", "#999933", "#332288", "#8c510a")
_SHAPES = (*MARKERS, *"<>ph")
MOST_IN_A_LEGEND = len(_COLOURS)
_ALONG_A_SWEEP = (
    NET,
    "net_per_et_eur",
    "broken_share",
    "shapley_deviation",
    "participation_et",
    "participation_fpt",
    "mean_wait_min",
    "worse_off_share",
    "net_per_fpt_eur",
    "net_eur",
    "lost_eur",
    "co2_saved_kg",
)


def compared_cells(view: View) -> dict[str, int]:
    """The cells that are not their own baseline, by label. Those with one baseline are together, each pair once."""
    design = view.design
    compared: dict[str, int] = {}
    for cell in sorted(view.cells, key=design.baseline):
        if design.baseline(cell) != cell:
            unused = set(design.cells[cell].idle) & set(design.cells[design.baseline(cell)].idle)
            compared.setdefault(view.label(cell, [key for key in design.grid if key not in unused] or None), cell)
    return compared


def differences(view: View) -> Figure:
    labels, cells = zip(*list(compared_cells(view).items())[:MOST_ROWS], strict=True)
    metrics = list(filter(view.has, dict.fromkeys([view.design.rank_by, "net_per_et_eur", "net_per_fpt_eur"])))
    figure, panels = new_figure(1.3 + 0.27 * len(cells), 1, len(metrics), sharey=True, squeeze=False)
    for axes, metric in zip(panels[0], metrics, strict=True):
        mean, low, high = _arrays([view.difference(cell, view.design.baseline(cell), metric) for cell in cells], metric)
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
        axes.set(title=metric_of(metric).label, xlabel="Difference from the baseline")
        axes.xaxis.set_major_locator(MaxNLocator(4))
        axes.grid(axis="y")
    panels[0, 0].set_yticks(range(len(cells)), list(map(_short, labels)))
    panels[0, 0].set_ylim(len(cells) - 0.5, -0.5)
    return figure


def ranking(view: View) -> Figure:
    (contest,) = view.findings.contests
    cells, scale = contest.ranked[:MOST_ROWS], view.goal.scale
    chosen = [advice.cells[0] for advice in view.findings.advice]
    figure, axes = new_figure(1.3 + 0.27 * len(cells))
    kinds = (("Recommended", GREEN, "D"), ("Among the best", BLUE, "o"), ("Behind", GREY, "o"))
    for kind, (label, colour, marker) in enumerate(kinds):
        rows = [
            row
            for row, cell in enumerate(cells)
            if kind == (0 if cell in chosen else 1 if contest.standing[cell].among_best else 2)
        ]
        if rows:
            behind, low, high = scale * np.array([contest.standing[cells[row]][2:5] for row in rows]).T
            axes.errorbar(behind, rows, xerr=[behind - low, high - behind], fmt=marker, color=colour, label=label)
    if view.design.margin:
        axes.axvspan(0, scale * view.design.margin, color=BLUE, alpha=0.1, linewidth=0, label="The margin")
    axes.axvline(0, color=GREY, linewidth=0.8)
    axes.set_yticks(range(len(cells)), [_short(view.choice(cell)) for cell in cells])
    axes.set(ylim=(len(cells) - 0.5, -0.5), xlabel=f"{view.goal.label}: distance behind the best")
    axes.grid()
    legend_beside(axes)
    return figure


def sensitivity(view: View) -> Figure:
    """Each guess's influence, and the gap along the one with the most."""
    (found,), (contest,) = view.findings.sensitivities, view.findings.contests
    found = sorted(found, key=lambda each: -each.effect.influence)
    first, second = two_best(view, contest)
    figure, (bars, along) = new_figure(max(3.8, 1 + 0.3 * len(found)), 1, 2, width_ratios=[2, 3])
    drawn = bars.barh([_short(each.key) for each in found], [100 * each.effect.influence for each in found], color=BLUE)
    bars.bar_label(drawn, fmt="%.0f%%", padding=3)
    bars.set(xlim=(0, 115), xticks=range(0, 101, 25), xlabel="Share of the gap's variance (%)", title="Influence")
    bars.invert_yaxis()
    most, scale = found[0], view.goal.scale
    guess = view.design.guesses[most.key]
    along.axhline(0, color=GREY)
    lead = scale * gaps(view.scores[first], view.scores[second])
    along.plot(guess.values, lead, "o", color=BLUE, markersize=4, alpha=0.6, label="A replication")
    if most.effect.sure:
        curve = scale * most.effect.curve
        along.plot(np.linspace(guess.low, guess.high, len(curve)), curve, color=INK, label="Fitted")
    if most.overtaker is not None:
        along.axvline(most.flips_at, color=VERMILION, linestyle="--", label="The winner changes")
    along.set(xlabel=most.key, ylabel=view.goal.label, title="The lead of the best choice over the second")
    along.legend()
    return figure


def tradeoff_series(view: View) -> tuple[dict[str, list[int]], dict[str, list[int]]]:
    """The cells of each colour, by one key, and of each marker, by all the others."""
    varied = [key for key, values in view.design.grid.items() if len(values) > 1] or list(view.design.grid)
    first = min(varied, key=lambda key: (key != "negotiation.rule", key in view.numeric_keys))
    markers: dict[str, list[int]] = {}
    for cell in view.distinct:
        used = [key for key in varied if key != first and key not in view.design.cells[cell].idle]
        markers.setdefault(view.label(cell, used), []).append(cell)
    return view.grouped([first]), markers


def tradeoff(view: View) -> Figure:
    by_colour, by_marker = tradeoff_series(view)
    one_key = len(by_marker) == 1
    entries = min(len(by_colour), len(_COLOURS)) + min(len(by_marker), len(_SHAPES))
    figure, axes = new_figure(max(4.4, 0.8 + 0.22 * entries))
    unfairness, instability = view.means("shapley_deviation"), view.means("broken_share")
    look: Any = {"linestyle": "", "markersize": 9, "markerfacecolor": "none", "markeredgewidth": 1.4}
    for (label, coloured), colour, own_shape in zip(by_colour.items(), _COLOURS, _SHAPES, strict=False):
        for marked, shape in zip(by_marker.values(), [own_shape] if one_key else _SHAPES, strict=False):
            if cells := sorted(set(coloured) & set(marked)):
                x, x_low, x_high = _arrays([unfairness[cell] for cell in cells], "shapley_deviation")
                y, y_low, y_high = _arrays([instability[cell] for cell in cells], "broken_share")
                errors = [y - y_low, y_high - y], [x - x_low, x_high - x]
                axes.errorbar(x, y, *errors, color=colour, marker=shape, elinewidth=0.8, **look)
        swatch = look | {"marker": own_shape} if one_key else {"linewidth": 6}
        axes.plot([], [], color=colour, label=_short(label), **swatch)
    for label, shape in zip([] if one_key else by_marker, _SHAPES, strict=False):
        axes.plot([], [], color=INK, marker=shape, label=_short(label or "(no other key applies)"), **look)
    axes.set(
        xlabel="Deviation from the Shapley value (%): fairer to the left",
        ylabel="Groups broken up (%): more stable below",
    )
    axes.grid()
    legend_beside(axes)
    return figure


def lines(view: View) -> Figure:
    (key,) = view.numeric_keys
    series = list(view.grouped([other for other in view.design.grid if other != key]).items())[:MOST_SERIES]
    # Those that differ between the cells come first, so that no panel is spent on a flat line.
    metrics = sorted(
        filter(view.has, dict.fromkeys([view.design.rank_by, *_ALONG_A_SWEEP])),
        key=lambda metric: len({found.mean for found in view.means(metric)}) == 1,
    )
    figure, panels = new_figure(8, 3, 2, sharex=True)
    for axes, metric in zip(panels.flat, metrics, strict=False):
        means = view.means(metric)
        for (label, unsorted), style in zip(series, _styles(), strict=False):
            cells = sorted(unsorted, key=lambda cell: view.setting(cell, key))
            x = [view.setting(cell, key) for cell in cells]
            mean, low, high = _arrays([means[cell] for cell in cells], metric)
            axes.fill_between(x, low, high, color=style["color"], alpha=0.15, linewidth=0)
            axes.plot(x, mean, **style, label=_short(label))
        axes.set_title(metric_of(metric).label)
        axes.grid()
    for axes in panels[-1]:
        axes.set_xlabel(key)
    if len(series) > 1:
        figure.legend(handles=panels[0, 0].lines, loc="outside upper left", ncols=4)
    return figure


def heat_maps(view: View) -> Figure:
    across, up = view.numeric_keys
    maps = list(view.grouped([key for key in view.design.grid if key not in (across, up)]).items())[:MOST_MAPS]
    xs, ys = sorted(view.design.grid[across]), sorted(view.design.grid[up])
    figure, panels = new_figure(0.8 + 3.1 * len(maps), len(maps), 2, squeeze=False)
    for column, (metric, colours) in enumerate(((view.design.rank_by, "viridis"), ("broken_share", "magma_r"))):
        means = _arrays(view.means(metric), metric)[0]
        known = means[~np.isnan(means)] if view.has(metric) else np.zeros(1)
        limits = {"vmin": known.min(), "vmax": max(known.max(), known.min() + 0.01)}
        for axes, (label, cells) in zip(panels[:, column], maps, strict=True):
            grid = np.full((len(ys), len(xs)), np.nan)
            for cell in cells:
                grid[ys.index(view.setting(cell, up)), xs.index(view.setting(cell, across))] = means[cell]
            image = axes.imshow(grid, origin="lower", aspect="auto", cmap=colours, **limits)
            figure.colorbar(image, ax=axes, label=metric_of(metric).label)
            for axis, values in ((axes.xaxis, xs), (axes.yaxis, ys)):
                every = ceil(len(values) / 8)
                axis.set_ticks(range(0, len(values), every), [f"{value:g}" for value in values[::every]])
            axes.set(xlabel=across, ylabel=up, title=_short(label))
    return figure


def _arrays(intervals: list[Interval], metric: str) -> np.ndarray:
    """The means, lows and highs, in the unit shown."""
    return np.array([[end * metric_of(metric).scale for end in interval[:3]] for interval in intervals]).T


def _styles() -> list[dict[str, Any]]:
    """Hollow markers of different shapes stay visible where tied series lie on one another."""
    return [
        {"color": colour, "marker": marker, "markerfacecolor": "none", "markeredgewidth": 1.4, "linestyle": line}
        for line, markers in (("-", MARKERS), ("--", MARKERS[::-1]))
        for colour, marker in zip(PALETTE, markers, strict=True)
    ]


def _short(label: str) -> str:
    return label if len(label) <= 60 else f"{label[:28]}…{label[-30:]}"
