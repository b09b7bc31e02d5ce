"""How each figure of a run's summary is titled and written in a comparison."""

from collections.abc import Callable
from math import floor, isnan, log10
from typing import NamedTuple

from platoonhub.sim.experiments.statistics.choosing import NET

from ..words import eur, money_unit, percent, two_figures

MONEY = "money"
LITTLE_EUR = 0.1
"""Platooning hardly pays where a trip nets less."""


class Metric(NamedTuple):
    """A key of the summary as a reader sees it. A figure shows `scale` times the value, in `unit`."""

    title: str
    unit: str
    format: Callable[[float], str]
    scale: float = 1

    @property
    def label(self) -> str:
        """The title with the unit, for an axis."""
        unit = money_unit() if self.unit == MONEY else self.unit
        return f"{self.title} ({unit})" if unit else self.title

    def show(self, value: float) -> str:
        """Return a value with its unit, or a dash where it is undefined."""
        return "–" if isnan(value) else self.format(value)

    def show_gap(self, gap: float) -> str:
        """Return the difference between two values."""
        if self.unit != "%":
            return self.show(gap)
        points = two_figures(100 * gap)
        return "1 point" if points == "1" else f"{points} points"


def _money(title: str) -> Metric:
    return Metric(title, MONEY, eur)


def _share(title: str) -> Metric:
    return Metric(title, "%", percent, 100)


METRICS = {
    NET: _money("Net per trip"),
    "net_per_et_eur": _money("Net, electric"),
    "net_per_fpt_eur": _money("Net, diesel"),
    "net_eur": _money("Net in all"),
    "lost_eur": _money("Lost to walk-outs"),
    "hindsight_net_eur": _money("Hindsight optimum"),
    "side_deal_per_truck_eur": _money("Side-deal gain"),
    "pooled_side_deal_eur": _money("Side deal after pooling"),
    "subsidy_eur": _money("Subsidy to end side deals"),
    "broken_share": _share("Groups broken up"),
    "predicted_broken_share": _share("Predicted to break"),
    "shapley_deviation": _share("Gap to a fair share"),
    "worse_off_share": _share("Trucks worse off"),
    "tempted_share": _share("Trucks tempted"),
    "participation_et": _share("ETs taking part"),
    "participation_fpt": _share("FPTs taking part"),
    "follower_km_share": _share("Distance as a follower"),
    "mean_platoon_size": Metric("Platoon size", "trucks", "{:.2f}".format),
    "mean_wait_min": Metric("Mean wait", "min", "{:.1f} min".format),
    "mean_queue_min": Metric("Queue for a charger", "min", "{:,.1f} min".format),
    "co2_saved_kg": Metric("CO2 saved", "kg", "{:,.0f} kg".format),
}


def metric_of(name: str) -> Metric:
    """Return how a metric is shown. Any other key of the summary, such as a user's own, goes by its name."""
    if name in METRICS:
        return METRICS[name]
    if name == "defections":
        return Metric("Defections per run", "", "{:,.1f}".format)
    title = name.removesuffix("_eur").replace("_", " ").capitalize()
    return _money(title) if name.endswith("_eur") else Metric(title, "", _plain)


def _plain(number: float) -> str:
    return f"{number:,.0f}" if abs(number) >= 1000 else f"{number:.4g}"


def show_yearly(amount: float, beside: float = 0) -> str:
    """Return a year's money to three figures, or as roughly as a larger amount `beside` it. A dash stands for none."""
    if isnan(amount):
        return "–"
    return eur(round(amount, min(0, 2 - floor(log10(max(abs(amount), abs(beside), 1))))), 0)


def show_span(low: str, high: str) -> str:
    """Return '€1.00 to €2.00', or one figure where both ends read the same."""
    return low if low == high else f"{low} to {high}"
