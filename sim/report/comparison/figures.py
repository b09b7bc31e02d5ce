"""The figures of a comparison."""

from math import ceil
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from platoonhub.sim.experiments.intervals import Interval

from ..plotting import GREEN, GREY, INK, MARKERS, PALETTE, legend_beside, new_figure
from .view import METRICS, RANKED_BY, View

MOST_ROWS = 48
MOST_SERIES = 16
MOST_MAPS = 8
_ALONG_A_SWEEP = (
    RANKED_BY,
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


def compared_cells(view: View) -> list[int]:
    """The cells that are not their own baseline, those with one baseline together."""
    return sorted((cell for cell in view.cells if view.design.baseline(cell) != cell), key=view.design.baseline)


def differences(view: View) -> Figure:
    cells = compared_cells(view)[:MOST_ROWS]
    metrics = [metric for metric in (RANKED_BY, "net_per_et_eur", "net_per_fpt_eur") if view.has(metric)]
    figure, panels = new_figure(1.3 + 0.27 * len(cells), 1, len(metrics), sharey=True, squeeze=False)
    for axes, metric in zip(panels[0], metrics, strict=True):
        mean, low, high = _arrays(view.differences(metric), cells, metric)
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
        axes.set(title=METRICS[metric].title, xlabel="Difference from the baseline (€)")
        axes.xaxis.set_major_locator(MaxNLocator(4))
        axes.grid(axis="y")
    panels[0, 0].set_yticks(range(len(cells)), [_short(view.label(cell)) for cell in cells])
    panels[0, 0].set_ylim(len(cells) - 0.5, -0.5)
    return figure


def tradeoff(view: View) -> Figure:
    named = [key for key in view.design.grid if key not in view.numeric_keys] or list(view.design.grid)[:1]
    series = view.grouped(named)
    if len(series) > MOST_SERIES:
        series = {"all cells": list(view.cells)}
    figure, axes = new_figure(4.4)
    unfairness, instability = view.means("shapley_deviation"), view.means("broken_share")
    for (label, cells), style in zip(series.items(), _styles(), strict=False):
        x, x_low, x_high = _arrays(unfairness, cells, "shapley_deviation")
        y, y_low, y_high = _arrays(instability, cells, "broken_share")
        axes.errorbar(
            x, y, [y - y_low, y_high - y], [x - x_low, x_high - x], fmt="none", ecolor=style["color"], linewidth=0.8
        )
        axes.plot(x, y, **style | {"linestyle": "", "markersize": 9}, label=_short(label))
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
        filter(view.has, _ALONG_A_SWEEP), key=lambda metric: len({found.mean for found in view.means(metric)}) == 1
    )
    figure, panels = new_figure(8, 3, 2, sharex=True)
    for axes, metric in zip(panels.flat, metrics, strict=False):
        means = view.means(metric)
        for (label, unsorted), style in zip(series, _styles(), strict=False):
            cells = sorted(unsorted, key=lambda cell: view.setting(cell, key))
            x = [view.setting(cell, key) for cell in cells]
            mean, low, high = _arrays(means, cells, metric)
            axes.fill_between(x, low, high, color=style["color"], alpha=0.15, linewidth=0)
            axes.plot(x, mean, **style, label=_short(label))
        axes.set_title(METRICS[metric].label)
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
    for column, (metric, colours) in enumerate(((RANKED_BY, "viridis"), ("broken_share", "magma_r"))):
        means = _arrays(view.means(metric), list(view.cells), metric)[0]
        known = means[~np.isnan(means)] if view.has(metric) else np.zeros(1)
        limits = {"vmin": known.min(), "vmax": max(known.max(), known.min() + 0.01)}
        for axes, (label, cells) in zip(panels[:, column], maps, strict=True):
            grid = np.full((len(ys), len(xs)), np.nan)
            for cell in cells:
                grid[ys.index(view.setting(cell, up)), xs.index(view.setting(cell, across))] = means[cell]
            image = axes.imshow(grid, origin="lower", aspect="auto", cmap=colours, **limits)
            figure.colorbar(image, ax=axes, label=METRICS[metric].label)
            for axis, values in ((axes.xaxis, xs), (axes.yaxis, ys)):
                every = ceil(len(values) / 8)
                axis.set_ticks(range(0, len(values), every), [f"{value:g}" for value in values[::every]])
            axes.set(xlabel=across, ylabel=up, title=_short(label))
    return figure


def _arrays(intervals: list[Interval], cells: list[int], metric: str) -> np.ndarray:
    """The means, lows and highs of some cells, in the unit shown."""
    return np.array([[end * METRICS[metric].scale for end in intervals[cell][:3]] for cell in cells]).T


def _styles() -> list[dict[str, Any]]:
    """Hollow markers of different shapes stay visible where tied series lie on one another."""
    return [
        {"color": colour, "marker": marker, "markerfacecolor": "none", "markeredgewidth": 1.4, "linestyle": line}
        for line, markers in (("-", MARKERS), ("--", MARKERS[::-1]))
        for colour, marker in zip(PALETTE, markers, strict=True)
    ]


def _short(label: str) -> str:
    return label if len(label) <= 60 else f"{label[:28]}…{label[-30:]}"
