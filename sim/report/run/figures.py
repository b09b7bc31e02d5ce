"""The figures of a run's traffic and waiting."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from platoonhub.scenarios.clock import Flags, Floats
from platoonhub.sim.hub import Results
from platoonhub.sim.hub.records.legs import WORSE_OFF_EUR
from platoonhub.sim.hub.records.tally import warm_up_end_min

from ..plotting import ALARM, BLUE, GREEN, GREY, ORANGE, PURPLE, TYPE_COLOURS, VERMILION, legend_beside, new_figure
from ..words import eur, money_unit
from .answer import loss_to_timing
from .timeline import Timeline
from .trips import by_truck


class _Layer(NamedTuple):
    """The rows of trucks.csv that are stacked in one colour."""

    label: str
    among: Flags
    colour: Any


def departures(results: Results, timeline: Timeline) -> Figure:
    """Draw the trucks that left over time, by the size and the make-up of their platoon."""
    platoon = results.trucks["platoon"].to_numpy(int, na_value=0)
    make_up = results.platoons.set_index("platoon")[["n_et", "n_fpt"]].reindex(platoon, fill_value=0)
    n_et, n_fpt = make_up["n_et"].to_numpy(), make_up["n_fpt"].to_numpy()
    alone = _Layer("alone", platoon == 0, "#c8c8c8")
    by_size = _layers_by_size(n_et + n_fpt)
    by_make_up = [
        _Layer("FPTs only", (n_et == 0) & (n_fpt > 0), ORANGE),
        _Layer("mixed, one ET", (n_et == 1) & (n_fpt > 0), GREEN),
        _Layer("mixed, two or more ETs", (n_et > 1) & (n_fpt > 0), PURPLE),
        _Layer("ETs only", (n_et > 0) & (n_fpt == 0), BLUE),
    ]
    figure, panels = new_figure(5.4, 2, sharex=True)
    for axes, title, layers in zip(panels, ("Platoon size", "Make-up"), (by_size, by_make_up), strict=True):
        shown = [layer for layer in (alone, *layers) if layer.among.any()]
        _stack(axes, timeline.edges, shown, timeline.count)
        axes.set_ylabel(f"Trucks leaving per {timeline.per}")
        legend_beside(axes, title=title, reverse=True, alignment="left")
    timeline.label_axis(panels[-1])
    return figure


def _layers_by_size(size: np.ndarray) -> list[_Layer]:
    """Return up to five layers, each for a range of platoons' sizes."""
    largest = max(size.max(), 2)
    starts = [*range(2, largest + 1, (largest + 3) // 5), largest + 1]
    shades = matplotlib.colormaps["viridis_r"](np.linspace(0.08, 0.95, len(starts) - 1))
    layers = []
    for (low, above), shade in zip(pairwise(starts), shades, strict=True):
        label = f"{low}" if above == low + 1 else f"{low}–{above - 1}"
        layers.append(_Layer(label, (size >= low) & (size < above), shade))
    return layers


def _stack(axes: Any, edges: Floats, layers: list[_Layer], count: Callable[[Flags], Floats]) -> None:
    """Draw the layers on top of each other. `count` gives a layer's trucks in each bin."""
    below = np.zeros(len(edges) - 1)
    for label, among, colour in layers:
        above = below + count(among)
        axes.stairs(above, edges, baseline=below, fill=True, color=colour, label=label, linewidth=0)
        below = above
    axes.set_ylim(0, below.max() * 1.05)
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))


def waiting(results: Results) -> Figure:
    """Draw how long the trucks waited, and what they netted."""
    trucks = by_truck(results)
    figure, (waits, nets) = new_figure(3.4, columns=2)
    _histogram_by_type(waits, trucks, "wait_min", "Wait for a platoon, over the whole trip (minutes)")
    _histogram_by_type(nets, trucks, "net_eur", f"Payoff less the cost of waiting ({money_unit()})")
    if results.summary["worse_off_share"]:
        left = nets.get_xlim()[0]
        nets.axvspan(left, 0, color=ALARM, zorder=0, label="Worse off\nthan alone")
        nets.set_xlim(left=left)
    legend_beside(nets)
    return figure


def charging(results: Results) -> Figure:
    """Draw the times at a charger and in its queue."""
    trucks = results.trucks[results.trucks["charge_min"] > 0]
    figure, (charges, queues) = new_figure(3, columns=2)
    _histogram_by_type(charges, trucks, "charge_min", "Time at a charger (minutes)")
    _histogram_by_type(queues, trucks, "queue_min", "Time in the queue (minutes)")
    return figure


def _histogram_by_type(axes: Any, trucks: pd.DataFrame, column: str, label: str) -> None:
    values = trucks[column].to_numpy() - WORSE_OFF_EUR
    edges = _round_edges(values)
    layers = [_Layer(kind, (trucks["type"] == kind).to_numpy(), colour) for kind, colour in TYPE_COLOURS.items()]
    _stack(axes, edges, layers, lambda among: np.histogram(values[among], edges)[0].astype(float))
    axes.set(xlabel=label, ylabel="Trucks")


def _round_edges(values: Floats) -> Floats:
    """Return the edges of about 30 bins. One lies at 0, so that no bin holds both a loss and a gain."""
    lowest = min(values.min(), 0)
    span = values.max() - lowest
    ticks = MaxNLocator(32, steps=[1, 2, 5, 10]).tick_values(0, span if span > 1e-6 else 30)
    width = ticks[1] - ticks[0]
    edges: Floats = np.arange(lowest // width, (values.max() - 2e-9) // width + 3) * width
    return edges


def participation(results: Results) -> Figure:
    """Draw the share of each type that took part, over time."""
    trucks = by_truck(results)
    arrival_min = trucks["arrival_min"].to_numpy()
    timeline = Timeline(arrival_min, results.trucks, most_bins=40)
    figure, axes = new_figure(3.4)
    middles = (timeline.edges[1:] + timeline.edges[:-1]) / 2
    for (kind, colour), marker in zip(TYPE_COLOURS.items(), "os", strict=True):
        of_type = (trucks["type"] == kind).to_numpy()
        arrived, took_part = timeline.count(of_type), timeline.count(of_type & trucks["took_part"].to_numpy())
        axes.plot(
            middles[arrived > 0], took_part[arrived > 0] / arrived[arrived > 0], marker=marker, color=colour, label=kind
        )
    if results.scenario.carriers.warm_up_hours:
        end = timeline.position(warm_up_end_min(results.scenario, arrival_min))
        axes.axvspan(timeline.edges[0], end, color="#eeeeee", zorder=0, label="Warm-up")
    axes.set(ylabel=f"Trucks taking part, per {timeline.per}", ylim=(0, 1.04))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(axis="y")
    timeline.label_axis(axes)
    legend_beside(axes)
    return figure


def hindsight(results: Results) -> Figure:
    """Draw the way down from the planner's net benefit to the run's."""
    summary = results.summary
    best, net, lost = summary["hindsight_net_eur"], summary["net_eur"], summary["lost_eur"]
    causes, loss_eur = loss_to_timing(results)
    bound = "" if summary["hindsight_optimal"] else ", at most"
    labels = [f"With hindsight{bound}", f"Lost to {causes}{bound}", "Lost to defections", "This run"]
    amounts = [best, loss_eur, lost, net]
    figure, axes = new_figure(2.4)
    bars = axes.barh(labels, amounts, left=[0, net + lost, net, 0], color=[GREY, PURPLE, VERMILION, GREEN])
    axes.bar_label(bars, [eur(amount) for amount in amounts], padding=4)
    axes.use_sticky_edges = net >= 0
    axes.margins(x=0.14)
    axes.invert_yaxis()
    axes.set_xlabel(f"Net benefit in all ({money_unit()})")
    return figure
