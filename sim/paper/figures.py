"""The paper's figures, redrawn flat, and the agents' results over its curves."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from ..game import xi_star
from ..report.plotting import BLUE, GREEN, INK, ORANGE, VERMILION, legend_beside, new_figure
from . import data as paper
from .agents import RANDOM_N_ET

_XI = "Leader's share ξ (fraction of the value)"
_RATIO = "Ratio of the savings, ET to FPT"
_ETS = f"ETs among {paper.TRUCKS} trucks"
_STABILITY = "Stability probability (equation 37); grey is exactly 1"
# One blocking subgroup in 32,766 must not look like none.
_STABILITY_COLOURS = {"cmap": colormaps["viridis"].with_extremes(over="#e4e4e4"), "vmin": 0.5, "vmax": 1 - 1e-9}
_OUTLINE = [withStroke(linewidth=3.5, foreground="white")]


def fig2(data: pd.DataFrame) -> Figure:
    """Draw the stability of the leader's share in mixed groups."""
    figure, panels = new_figure(7, 2, 2, sharex=True, sharey=True)
    for axes, (fpt_saving, case) in zip(panels.flat, data.groupby("fpt_saving"), strict=True):
        image = _draw_heat_map(axes, case, "xi", "n_et", "stability_probability", **_STABILITY_COLOURS)
        _draw_bounds(axes, paper.MIXED, *_xi_bounds(fpt_saving), "Equation 8")
        axes.set(title=f"An FPT saves {fpt_saving:.2f} €/km, an ET {paper.ET_SAVING}", xlabel=_XI, ylabel=_ETS)
        axes.label_outer()
    return _add_keys(figure, panels, image, _STABILITY)


def fig3(data: pd.DataFrame) -> Figure:
    """Draw the stability of the leader's share among FPTs."""
    figure, axes = new_figure(4.2)
    image = _draw_heat_map(axes, data, "xi", "n", "stability_probability", **_STABILITY_COLOURS)
    sizes = range(2, paper.TRUCKS + 1)
    published = [xi_star(0, n, paper.ET_SAVING, paper.FPT_SAVING) for n in sizes]
    exact = [paper.exact_xi_bound(paper.two_type_game(0, n)) for n in sizes]
    _draw_bounds(axes, sizes, published, exact, "Equation 16: 1/(N − 1)")
    axes.set(xlabel=_XI, ylabel="FPTs in the platoon")
    return _add_keys(figure, axes, image, _STABILITY)


def fig4(data: pd.DataFrame) -> Figure:
    """Draw the Shapley values of an ET and of an FPT."""
    figure, panels = new_figure(4.2, 1, 2, sharey=True)
    payoffs = data[["et_payoff", "fpt_payoff"]].to_numpy()
    for axes, column, title in zip(panels, ("et_payoff", "fpt_payoff"), ("Each ET", "Each FPT"), strict=True):
        image = _draw_heat_map(axes, data, "n_fpt", "n", column, vmin=payoffs.min(), vmax=payoffs.max())
        axes.set(title=title, xlabel="FPTs in the platoon", ylabel="Trucks in the platoon")
        axes.label_outer()
    figure.colorbar(image, ax=panels, label="Shapley value (€)")
    return figure


def fig5(data: pd.DataFrame) -> Figure:
    """Draw the stability of the Shapley value."""
    figure, axes = new_figure(4.4)
    image = _draw_heat_map(axes, data, "ratio", "n_et", "stability_probability", **_STABILITY_COLOURS)
    published = [(paper.TRUCKS - n_et) / paper.TRUCKS for n_et in paper.MIXED]
    _draw_bounds(axes, paper.MIXED, published, list(map(paper.exact_ratio_bound, paper.MIXED)), "Condition 28")
    axes.set(xlabel=_RATIO, ylabel=_ETS, xlim=(-0.015, 1))
    return _add_keys(figure, axes, image, _STABILITY)


def fig6(data: pd.DataFrame) -> Figure:
    """Draw the deviation from the Shapley value."""
    figure, (surface, line) = new_figure(4.4, 1, 2, width_ratios=(3, 2))
    image = _draw_heat_map(surface, data, "xi", "n_et", "deviation", cmap="viridis_r")
    published, exact = _xi_bounds(paper.FIG6_FPT_SAVING)
    _draw_bounds(surface, paper.MIXED, published, exact, "ξ*, equation 30")
    surface.set(xlabel=_XI, ylabel=_ETS, xlim=(-0.02, 1), title="At every ξ")
    games = [paper.two_type_game(n_et, paper.TRUCKS - n_et, fpt_saving=paper.FIG6_FPT_SAVING) for n_et in paper.MIXED]
    line.plot(paper.MIXED, [game.shapley_deviation(game.allocate("leader-share")) for game in games], "o-", color=INK)
    line.axhline(1, color=VERMILION, linestyle=":")
    line.text(1, 0.98, "Theorem 3(ii): below 1", va="top", color=VERMILION)
    line.set(xlabel=_ETS, ylabel="Deviation at ξ*", ylim=(0, 1.05), title="At ξ*", xticks=paper.MIXED[::2])
    return _add_keys(figure, surface, image, "Deviation from Shapley (equation 29)")


def agents_exact(found: pd.DataFrame) -> Figure:
    """Draw the boundaries that agents found, over the paper's and the exact ones."""
    figure, panels = new_figure(3.8, 1, 2)
    panel_texts = (
        ("xi", "Theorem 1", "Largest ξ that stands"),
        ("ratio", "Theorem 2", "Least ratio at which Shapley stands"),
    )
    for axes, (parameter, title, label) in zip(panels, panel_texts, strict=True):
        rows = found[found["parameter"] == parameter]
        axes.plot(rows["n_et"], rows["paper_bound"], color=ORANGE, linewidth=4, label="The paper's bound")
        axes.plot(rows["n_et"], rows["exact_bound"], "--", color=INK, linewidth=1, label="The exact bound")
        axes.plot(rows["n_et"], rows["agents"], "o", color=BLUE, label="Agents")
        axes.set(title=title, xlabel=_ETS, ylabel=label)
    legend_beside(panels[1])
    return figure


def agents_random(rates: pd.DataFrame, fig2_data: pd.DataFrame, fig5_data: pd.DataFrame) -> Figure:
    """Draw the share of first offers that stood, over equation 37."""
    figure, panels = new_figure(3.8, 1, 2)
    curves = (
        ("xi", fig2_data[fig2_data["fpt_saving"] == paper.FPT_SAVING], "leader-share", _XI),
        ("ratio", fig5_data, "shapley", _RATIO),
    )
    for axes, (parameter, data, title, label) in zip(panels, curves, strict=True):
        curve, rows = data[data["n_et"] == RANDOM_N_ET], rates[rates["parameter"] == parameter]
        axes.plot(curve[parameter], curve["stability_probability"], color=GREEN, label="Equation 37")
        errors = [rows["agents"] - rows["ci_low"], rows["ci_high"] - rows["agents"]]
        axes.errorbar(
            rows["value"], rows["agents"], errors, fmt="o", color=BLUE, capsize=3, label="Agents, with\n95% interval"
        )
        axes.set(title=title, xlabel=label, ylabel="Share of first offers that stand")
    legend_beside(panels[1])
    return figure


def _xi_bounds(fpt_saving: float) -> tuple[list[float], list[float]]:
    groups = [(n_et, paper.TRUCKS - n_et, paper.ET_SAVING, fpt_saving) for n_et in paper.MIXED]
    exact = [paper.exact_xi_bound(paper.two_type_game(*group)) for group in groups]
    return [xi_star(*group) for group in groups], exact


def _draw_heat_map(axes: Any, data: pd.DataFrame, x: str, y: str, colour: str, **options: Any) -> Any:
    grid = data.pivot(index=y, columns=x, values=colour)
    axes.set_yticks(grid.index)
    return axes.pcolormesh(grid.columns, grid.index, grid.to_numpy(), shading="nearest", **options)


def _draw_bounds(axes: Any, rows: Sequence[int], published: list[float], exact: list[float], name: str) -> None:
    """Draw the paper's bound as steps, one for each row, and the exact bound in the rows where it differs."""
    edges = np.append(rows, rows[-1] + 1) - 0.5
    axes.plot(np.repeat(published, 2), np.repeat(edges, 2)[1:-1], color=INK, path_effects=_OUTLINE, label=name)
    differs = ~np.isclose(published, exact)
    if differs.any():
        points = np.array(exact)[differs], np.array(rows)[differs]
        axes.plot(
            *points, "D", color=VERMILION, markeredgecolor="white", markersize=8, label="Exact bound, where it differs"
        )


def _add_keys(figure: Figure, axes: Any, image: Any, label: str) -> Figure:
    figure.colorbar(image, ax=axes, label=label, extend="max" if label == _STABILITY else "neither")
    figure.legend(*np.ravel(axes)[0].get_legend_handles_labels(), loc="outside upper left", ncols=2)
    return figure
