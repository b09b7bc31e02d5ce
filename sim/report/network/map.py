"""The map of a run on a network."""

from itertools import pairwise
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
_UNUSED, _GREY = "#d4d4d4", "#666666"
_MOST_DOTTED = 150
MOST_ARROWS = 150
_MOST_NAMES = 25
_LONGEST_NAME = 24
_SIDES = (1 + 0j, -1 + 0j, 1 + 1j, -1 + 1j, 1 - 1j, -1 - 1j, 1j, -1j)


def network_map(network: RoadNetwork, legs: pd.DataFrame, named: list[str]) -> Figure:
    """Return the map of a run.

    Args:
        network: The roads and places.
        legs: `legs`, `followed` and `wait_min` in all, by `hub` and `next_hub`.
        named: The hubs to name first. Then come those with the most waiting.
    """
    positions = hub_positions(network)
    points = np.array(list(positions.values()))
    width, height = np.ptp(points, axis=0) + 1e-9
    tallest = 8 if len(positions) < 30 else 12
    figure, (axes, key) = new_figure(float(np.clip(8 * height / width, 5, tallest)), 1, 2, width_ratios=(4, 1))
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.08, 0.04)
    axes.set_axis_off()
    key.set_axis_off()
    size = float(np.clip((25 / len(positions)) ** 0.3, 0.3, 1))  # Marks shrink on a crowded map.
    _draw_roads(axes, key, network, _traffic_by_line(network, legs), positions, widest_pt=10 * size)
    hubs = legs.groupby("hub")[["wait_min", "legs"]].sum().reindex(list(positions), fill_value=0)
    hubs = hubs.sort_values(["wait_min", "legs"], ascending=False, kind="stable")
    hours = (hubs["wait_min"] / 60).round(6)
    junctions = set(positions) - network.stops
    across_pt = _draw_stops(axes, key, hours.drop(list(junctions)), positions, largest_pt=26 * size)
    if len(positions) <= _MOST_DOTTED:
        axes.scatter(*np.array([positions[hub] for hub in sorted(junctions)]).reshape(-1, 2).T, 8, INK, zorder=3)
    to_name = list(dict.fromkeys([*named, *across_pt.index, *hubs.index]))[:_MOST_NAMES]
    _name_hubs(axes, network, across_pt.reindex(to_name, fill_value=3), positions)
    return figure


def _traffic_by_line(network: RoadNetwork, legs: pd.DataFrame) -> pd.DataFrame:
    """Return the trucks and followers between each two neighbours, both ways together, with the busiest last."""
    rows = [
        (*sorted(pair), trucks, followed)
        for ends, trucks, followed in legs[["legs", "followed"]].itertuples()
        for pair in pairwise(network.path(*ends))
    ]
    lines = pd.DataFrame(rows, columns=["one", "other", "trucks", "followed"]).groupby(["one", "other"]).sum()
    return lines.sort_values("trucks", kind="stable")


def _draw_roads(
    axes: Any, key: Any, network: RoadNetwork, lines: pd.DataFrame, positions: Positions, widest_pt: float
) -> None:
    """Draw one line for both directions, and an arrowhead on a road that has only one."""
    unused = sorted({(min(road[:2]), max(road[:2])) for road in network.roads} - set(lines.index))
    most, shares = lines["trucks"].max(), lines["followed"] / lines["trucks"]

    # A pair on a road that nobody else took must not set the scale.
    top_share = max(np.ceil(10 * np.quantile(shares, 0.99, weights=lines["trucks"], method="inverted_cdf")) / 10, 0.1)

    def width_pt(trucks: Any) -> Any:
        return 0.7 + (widest_pt - 0.7) * trucks / most

    axes.add_collection(LineCollection([[positions[hub] for hub in pair] for pair in unused], colors=_UNUSED, lw=0.6))
    driven = LineCollection(
        [[positions[hub] for hub in pair] for pair in lines.index],
        linewidths=width_pt(lines["trucks"].to_numpy()),
        array=shares.to_numpy(),
        cmap=_SHADES,
        norm=Normalize(0, top_share),
        capstyle="round",
    )
    axes.add_collection(driven)
    samples = [
        Line2D([], [], color=_GREY, lw=width_pt(trucks), solid_capstyle="butt", label=f"{trucks:,.0f}")
        for trucks in _round_values(most, integer=True)
    ]
    if unused:
        samples.append(Line2D([], [], color=_UNUSED, lw=0.6, label="none"))
    if network.one_way:
        _draw_arrowheads(axes, network, positions, length_pt=1.3 * widest_pt)
        samples.append(Line2D([], [], color=_GREY, lw=0.6, marker=">", markersize=5, label="one-way"))
    key.add_artist(_legend(key, samples, "Trucks, both ways", top=1))
    bar = key.inset_axes((0.07, 0.38, 0.1, 0.22))
    ticks = {"format": PercentFormatter(1, decimals=0), "ticks": MaxNLocator(5, steps=[1, 2, 5])}
    key.figure.colorbar(driven, bar, extend="max" if shares.max() > top_share else "neither", **ticks)
    bar.set_title("Share that followed", fontsize=10, pad=10)


def _draw_arrowheads(axes: Any, network: RoadNetwork, positions: Positions, length_pt: float) -> None:
    """Draw an arrowhead in the middle of each one-way road; of very many, only of the longest."""
    starts, ends = np.array([[complex(*positions[hub]) for hub in pair] for pair in sorted(network.one_way)]).T
    longest = np.argsort(-np.abs(ends - starts), kind="stable")[:MOST_ARROWS]
    middles, ways = (starts + ends)[longest] / 2, np.exp(1j * np.angle(ends - starts))[longest]
    shape = {"headlength": 5, "headaxislength": 4, "headwidth": 4, "width": length_pt / 72 / 5, "units": "inches"}
    look = {"color": INK, "edgecolor": "white", "linewidth": 0.3, "pivot": "middle", "zorder": 2.5}
    axes.quiver(middles.real, middles.imag, ways.real, ways.imag, scale=72 / length_pt, **shape, **look)


def _draw_stops(axes: Any, key: Any, hours: pd.Series, positions: Positions, largest_pt: float) -> pd.Series:
    """Draw a circle at each stop, whose area is the waiting there, and return the diameters."""
    most = max(hours, default=0)

    def across_pt(waited: Any) -> Any:
        return np.maximum(largest_pt * np.sqrt(waited / (most or 1)), max(largest_pt / 8, 2))

    x, y = np.array([positions[hub] for hub in hours.index]).reshape(-1, 2).T
    edge_pt = min(0.8, largest_pt / 20)
    axes.scatter(x, y, across_pt(hours) ** 2, facecolor="white", edgecolor=INK, linewidth=edge_pt, zorder=3)
    look: Any = {"marker": "o", "linestyle": "", "markerfacecolor": "white", "markeredgecolor": INK}
    samples = [
        Line2D([], [], markersize=across_pt(waited), label=f"{waited:,g}", **look)
        for waited in (_round_values(most, integer=False) if most else [0])
    ]
    _legend(key, samples, "Hours waited at a stop", top=0.34, labelspacing=largest_pt / 17)
    return across_pt(hours)


def _name_hubs(axes: Any, network: RoadNetwork, across_pt: pd.Series, positions: Positions) -> None:
    """Name the hubs in this order, each on a side clear of its roads. A name that would cover another is left out."""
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
    """Add a legend to the key, from the height `top` down."""
    return key.legend(
        handles=samples, title=title, loc="upper left", bbox_to_anchor=(0, top), alignment="left", **options
    )


def _round_values(most: float, *, integer: bool) -> list[float]:
    """Return up to three round numbers from near `most` downwards."""
    power = 10.0 ** np.floor(np.log10(most))
    values = [step * power for step in (5, 2, 1, 0.5, 0.2, 0.1, 0.05) if step * power <= most]
    return [value for value in (values[0], values[1], values[3]) if value >= 1 or not integer]
