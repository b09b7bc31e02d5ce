"""The figures of a comparison along keys that are numbers."""

from math import ceil
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from platoonhub.sim.experiments.statistics.choosing import NET

from ..plotting import MARKERS, PALETTE, new_figure
from .figures import in_unit, shortened
from .metrics import metric_of
from .names import axis_label
from .view import View

MOST_SERIES = 16
MOST_MAPS = 8
MOST_PANELS = 12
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


def lines(view: View) -> Figure:
    """Draw six metrics along the one key that is a number."""
    (key,) = view.numeric_keys
    series = view.grouped([other for other in view.design.grid if other != key])
    # Those that differ between the cells come first, so that no panel is spent on a flat line.
    metrics = sorted(
        filter(view.findings.has, dict.fromkeys([view.design.rank_by, *_ALONG_A_SWEEP])),
        key=lambda metric: len({found.mean for found in view.findings.means(metric)}) == 1,
    )
    figure, panels = new_figure(8, 3, 2, sharex=True)
    for axes, metric in zip(panels.flat, metrics, strict=False):
        _draw_series(axes, view, key, metric, series)
        axes.set_title(metric_of(metric).label)
        axes.grid()
    for axes in panels[-1]:
        axes.set_xlabel(axis_label(key))
    if len(series) > 1:
        figure.legend(handles=panels[0, 0].lines, loc="outside upper left", ncols=4)
    return figure


def panels_by_circumstance(view: View) -> Figure:
    """Draw the metric that ranks along the first key that is a number, with a panel for each other circumstance."""
    key, design = view.numeric_keys[0], view.design
    circumstances = view.grouped([other for other in design.circumstance_keys if other != key])
    choices = view.grouped([other for other in design.choice_keys if other != key])
    shown = list(circumstances.items())[:MOST_PANELS]
    columns = min(3, len(shown))
    rows = ceil(len(shown) / columns)
    figure, panels = new_figure(0.8 + 2.4 * rows, rows, columns, sharex=True, squeeze=False)
    for axes, (title, cells) in zip(panels.flat, shown, strict=False):
        series = {label: sorted(set(same) & set(cells)) for label, same in choices.items()}
        _draw_series(axes, view, key, design.rank_by, series)
        axes.set_title(shortened(title), size="small")
        axes.grid()
    for axes in panels.flat[len(shown) :]:
        axes.set_visible(False)
    figure.supxlabel(axis_label(key), size="medium")
    figure.supylabel(view.goal.label, size="medium")
    if len(choices) > 1:
        figure.legend(handles=panels[0, 0].lines, loc="outside upper left", ncols=3)
    return figure


def heat_maps(view: View) -> Figure:
    """Draw the metric that ranks, and break-ups, over the two keys that are numbers."""
    across, up = view.numeric_keys
    maps = list(view.grouped([key for key in view.design.grid if key not in (across, up)]).items())[:MOST_MAPS]
    xs, ys = sorted(view.design.grid[across]), sorted(view.design.grid[up])
    figure, panels = new_figure(0.8 + 3.1 * len(maps), len(maps), 2, squeeze=False)
    for column, (metric, colours) in enumerate(((view.design.rank_by, "viridis"), ("broken_share", "magma_r"))):
        means = in_unit(view.findings.means(metric), metric)[0]
        known = means[~np.isnan(means)] if view.findings.has(metric) else np.zeros(1)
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
            axes.set(xlabel=axis_label(across), ylabel=axis_label(up), title=shortened(label))
    return figure


def _draw_series(axes: Any, view: View, key: str, metric: str, series: dict[str, list[int]]) -> None:
    for (label, unsorted), style in zip(series.items(), _styles(), strict=False):
        cells = sorted(unsorted, key=lambda cell: view.setting(cell, key))
        x = [view.setting(cell, key) for cell in cells]
        mean, low, high = in_unit([view.findings.means(metric)[cell] for cell in cells], metric)
        axes.fill_between(x, low, high, color=style["color"], alpha=0.15, linewidth=0)
        axes.plot(x, mean, **style, label=shortened(label))


def _styles() -> list[dict[str, Any]]:
    """Return a style for each series. Hollow markers stay visible where tied series lie on one another."""
    return [
        {"color": colour, "marker": marker, "markerfacecolor": "none", "markeredgewidth": 1.4, "linestyle": line}
        for line, markers in (("-", MARKERS), ("--", MARKERS[::-1]))
        for colour, marker in zip(PALETTE, markers, strict=True)
    ]
