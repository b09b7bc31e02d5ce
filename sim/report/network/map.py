"""The map of a run on a network."""

from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator, PercentFormatter

from platoonhub.scenarios.network.roads import RoadNetwork

from ..plotting import INK, new_figure
from .layout import hub_positions

Positions = dict[str, tuple[float, float]]

_SHADES = ListedColormap(matplotlib.colormaps["viridis_r"](np.linspace(0.06, 1, 128)))
_UNUSED = "#d4d4d4"
_MOST_NAMES = 25
_LONGEST_NAME = 24
_SIDES = (1 + 0j, -1 + 0j, 1 + 1j, -1 + 1j, 1 - 1j, -1 - 1j, 1j, -1j)


def network_map(network: RoadNetwork, roads: pd.DataFrame, named: list[str]) -> Figure:
    """`roads` are those of `road_totals`. After the hubs in `named`, it names those with the most waiting."""
    positions = hub_positions(network)
    points = np.array(list(positions.values()))
    width, height = np.ptp(points, axis=0) + 1e-9
    tallest = 8 if len(positions) < 30 else 12
    figure, (axes, key) = new_figure(float(np.clip(8 * height / width, 5, tallest)), 1, 2, width_ratios=(4, 1))
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.08, 0.04)
    axes.set_axis_off()
    key.set_axis_off()
    # Marks shrink on a crowded map.
    size = float(np.clip((25 / len(positions)) ** 0.3, 0.3, 1))
    _draw_roads(axes, key, network, roads, positions, widest_pt=10 * size)
    hubs = roads.groupby("hub")[["wait_min", "legs"]].sum().reindex(list(positions), fill_value=0)
    hubs = hubs.sort_values(["wait_min", "legs"], ascending=False, kind="stable")
    across_pt = _draw_hubs(axes, key, (hubs["wait_min"] / 60).round(6), positions, largest_pt=26 * size)
    _name_hubs(axes, network, across_pt[list(dict.fromkeys([*named, *hubs.index]))[:_MOST_NAMES]], positions)
    return figure


def _draw_roads(
    axes: Any, key: Any, network: RoadNetwork, roads: pd.DataFrame, positions: Positions, widest_pt: float
) -> None:
    """One line for both directions, with the busiest on top."""
    pairs = pd.MultiIndex.from_tuples(map(sorted, roads.index))
    lines = roads.set_index(pairs).groupby(level=[0, 1]).sum().sort_values("legs", kind="stable")
    unused = sorted({(min(road[:2]), max(road[:2])) for road in network.roads} - set(lines.index))
    most, shares = lines["legs"].max(), lines["followed"] / lines["legs"]

    def width_pt(legs: Any) -> Any:
        return 0.7 + (widest_pt - 0.7) * legs / most

    axes.add_collection(LineCollection([[positions[hub] for hub in pair] for pair in unused], colors=_UNUSED, lw=0.6))
    driven = LineCollection(
        [[positions[hub] for hub in pair] for pair in lines.index],
        linewidths=width_pt(lines["legs"].to_numpy()),
        array=shares.to_numpy(),
        cmap=_SHADES,
        norm=Normalize(0, max(np.ceil(10 * shares.max()) / 10, 0.1)),
        capstyle="round",
    )
    axes.add_collection(driven)
    samples = [
        Line2D([], [], color="#666666", lw=width_pt(legs), solid_capstyle="butt", label=f"{legs:,.0f}")
        for legs in _round_values(most, integer=True)
    ]
    samples += [Line2D([], [], color=_UNUSED, lw=0.6, label="none")] * bool(unused)
    key.add_artist(_legend(key, samples, "Trucks, both ways", top=1))
    bar = key.inset_axes((0.07, 0.38, 0.1, 0.25))
    key.figure.colorbar(driven, bar, format=PercentFormatter(1, decimals=0), ticks=MaxNLocator(5, steps=[1, 2, 5]))
    bar.set_title("Share that followed", fontsize=10, pad=10)


def _draw_hubs(axes: Any, key: Any, hours: pd.Series, positions: Positions, largest_pt: float) -> pd.Series:
    """A circle's area is the waiting there. Returns the diameters."""
    most = hours.max()

    def across_pt(waited: Any) -> Any:
        return np.maximum(largest_pt * np.sqrt(waited / (most or 1)), largest_pt / 8)

    x, y = np.array([positions[hub] for hub in hours.index]).T
    axes.scatter(x, y, across_pt(hours) ** 2, facecolor="white", edgecolor=INK, linewidth=0.8, zorder=3)
    look: Any = {"marker": "o", "linestyle": "", "markerfacecolor": "white", "markeredgecolor": INK}
    samples = [
        Line2D([], [], markersize=across_pt(waited), label=f"{waited:,g}", **look)
        for waited in (_round_values(most, integer=False) if most else [0])
    ]
    _legend(key, samples, "Hours waited, in all", top=0.34, labelspacing=largest_pt / 17)
    return across_pt(hours)


def _name_hubs(axes: Any, network: RoadNetwork, across_pt: pd.Series, positions: Positions) -> None:
    """In the order given, each on a side clear of its roads. A name that would cover another is left out."""
    axes.figure.draw_without_rendering()
    taken: list[Any] = []
    for hub, across in across_pt.items():
        name = " ".join(hub.split())
        name = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
        ends = {road.next_hub if road.hub == hub else road.hub for road in network.roads if hub in road[:2]}
        roads = np.array([complex(*positions[end]) - complex(*positions[hub]) for end in ends])
        for side in sorted(_SIDES, key=lambda side: -min(np.abs(np.angle(roads / side)).min(), np.pi / 4)):
            offset = side / abs(side) * (across / 2 + 2)
            label = axes.annotate(
                name,
                positions[hub],
                (offset.real, offset.imag),
                textcoords="offset points",
                ha=("center", "left", "right")[int(side.real)],
                va=("center", "bottom", "top")[int(side.imag)],
                fontsize=9,
                path_effects=[withStroke(linewidth=2.5, foreground="white")],
                zorder=4,
                in_layout=False,
            )
            box = label.get_window_extent().padded(2)
            if not box.count_overlaps(taken) and axes.bbox.contains(*box.min) and axes.bbox.contains(*box.max):
                taken.append(box)
                break
            label.remove()


def _legend(key: Any, samples: list[Line2D], title: str, top: float, **options: Any) -> Any:
    return key.legend(
        handles=samples, title=title, loc="upper left", bbox_to_anchor=(0, top), alignment="left", **options
    )


def _round_values(most: float, *, integer: bool) -> list[float]:
    """Up to three round numbers from near `most` downwards."""
    power = 10.0 ** np.floor(np.log10(most))
    values = [step * power for step in (5, 2, 1, 0.5, 0.2, 0.1, 0.05) if step * power <= most]
    return [value for value in (values[0], values[1], values[3]) if value >= 1 or not integer]
