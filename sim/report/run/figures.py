"""The figures of a run's traffic and waiting."""

from itertools import pairwise
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from platoonhub.sim.hub import Results
from platoonhub.sim.hub.records.summary import WORSE_OFF_EUR, warm_up_end_min

from ..plotting import ALARM, BLUE, GREEN, GREY, ORANGE, PURPLE, TYPE_COLOURS, VERMILION, legend_beside, new_figure
from ..words import eur, money_unit
from .answer import loss_to_timing
from .timeline import Timeline
from .trips import by_truck


def departures(results: Results, timeline: Timeline) -> Figure:
    """Draw the trucks that left over time, by the size and the make-up of their platoon."""
    platoon = results.trucks["platoon"].to_numpy(int, na_value=0)
    n_et, n_fpt = results.platoons.set_index("platoon")[["n_et", "n_fpt"]].reindex(platoon, fill_value=0).to_numpy().T
    size = n_et + n_fpt
    largest = max(size.max(), 2)
    starts = [*range(2, largest + 1, (largest + 3) // 5), largest + 1]
    shades = matplotlib.colormaps["viridis_r"](np.linspace(0.08, 0.95, len(starts) - 1))
    alone = ("alone", size == 0, "#c8c8c8")
    by_size = [
        (f"{low}" if high == low + 1 else f"{low}–{high - 1}", (size >= low) & (size < high), shade)
        for (low, high), shade in zip(pairwise(starts), shades, strict=True)
    ]
    by_make_up = [
        ("FPTs only", (n_et == 0) & (n_fpt > 0), ORANGE),
        ("mixed, one ET", (n_et == 1) & (n_fpt > 0), GREEN),
        ("mixed, two or more ETs", (n_et > 1) & (n_fpt > 0), PURPLE),
        ("ETs only", (n_et > 0) & (n_fpt == 0), BLUE),
    ]
    figure, panels = new_figure(5.4, 2, sharex=True)
    for axes, title, layers in zip(panels, ("Platoon size", "Make-up"), (by_size, by_make_up), strict=True):
        below = np.zeros(len(timeline.edges) - 1)
        for label, among, colour in (alone, *layers):
            if among.any():
                above = below + timeline.count(among)
                axes.stairs(above, timeline.edges, baseline=below, fill=True, color=colour, label=label, linewidth=0)
                below = above
        axes.set(ylabel=f"Trucks leaving per {timeline.per}", ylim=(0, below.max() * 1.05))
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        legend_beside(axes, title=title, reverse=True, alignment="left")
    timeline.label_axis(panels[-1])
    return figure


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
    """Draw stacked bins. An edge lies at 0, so that no bin holds both a loss and a gain."""
    values = trucks[column].to_numpy() - WORSE_OFF_EUR
    span = values.max() - min(values.min(), 0)
    width = np.diff(MaxNLocator(32, steps=[1, 2, 5, 10]).tick_values(0, span if span > 1e-6 else 30))[0]
    edges = np.arange(min(values.min(), 0) // width, (values.max() - 2e-9) // width + 3) * width
    below = np.zeros(len(edges) - 1)
    for kind, colour in TYPE_COLOURS.items():
        above = below + np.histogram(values[(trucks["type"] == kind).to_numpy()], edges)[0]
        axes.stairs(above, edges, baseline=below, fill=True, color=colour, label=kind, linewidth=0)
        below = above
    axes.set(xlabel=label, ylabel="Trucks", ylim=(0, below.max() * 1.05))
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))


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
