"""The report's sections on payoffs and on bargaining, beside the Shapley value and the core."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from platoonhub.scenarios.reading import counted
from platoonhub.sim.hub import Results

from ..page import Section, Table
from ..plotting import GREEN, INK, TYPE_COLOURS, VERMILION, legend_beside, new_figure
from ..words import eur, percent
from . import sharing
from .trips import on_network

_CORE = "#dfe7ec"
_ROLE_WORDS = {"leader": "leading", "follower": "following", "solo": "left behind alone"}
_AMOUNTS = {
    "offered_eur": "First offer",
    "payoff_eur": "Payoff",
    "shapley_eur": "Shapley value",
    "core_min_eur": "Core: least",
    "core_max_eur": "Core: most",
}


def payoffs(results: Results) -> Section:
    legs = results.trucks
    player = "carrier" if sharing.among_carriers(results) else "truck"
    text = (
        f"The Shapley value is a {player}'s fair share: what it adds to its group, averaged over all orders of "
        f"joining. The core is the set of offers that nobody gains by leaving; it never pays a {player} more than the "
        "group would lose without it. Both are for the group as it was released."
    )
    if player == "carrier":
        text += " In each, a carrier's other trucks keep their own savings, and its lowest saver has the rest."
    text += f" Payoffs deviated from the Shapley values by {percent(results.summary['shapley_deviation'])} on average."
    means = _means(legs[legs["negotiation"].notna()])
    figure, table = _figure(means, _unit(results), first_offers=False), _table(means, _unit(results))
    return Section("payoffs", "Payoffs, beside the Shapley value and the core", [text], figure, table)


def bargaining(results: Results) -> Section:
    """Of the groups in which a counter-offer was made."""
    groups = results.negotiations[results.negotiations["rounds"] > 0]
    legs = results.trucks[results.trucks["negotiation"].isin(groups["negotiation"])]
    held = groups["negotiation"][groups["defections"] == 0]
    in_core = results.platoons["in_core"][results.platoons["negotiation"].isin(held)].sum()
    fair = legs[legs["shapley_eur"] > 0]
    first, last = (percent((fair[name] / fair["shapley_eur"] - 1).abs().mean()) for name in list(_AMOUNTS)[:2])
    text = (
        f"This section is of the {counted(len(groups), 'group')} that bargained, for at most "
        f"{counted(groups['rounds'].max(), 'round')}. Of these, {len(held):,} stayed whole, and {in_core:,} did so on "
        f"payoffs in the core. The first offers deviated from the Shapley values by {first} on average, and the final "
        f"payoffs by {last}."
    )
    means = _means(legs)
    figure, table = _figure(means, _unit(results), first_offers=True), _table(means, _unit(results))
    return Section("bargaining", "Where bargaining ended", [sharing.bargaining(results), text], figure, table)


def _unit(results: Results) -> str:
    return "leg" if on_network(results) else "truck"


def _means(legs: pd.DataFrame) -> pd.DataFrame:
    """Means by type and role, and the 5th and 95th percentiles of the payoffs."""
    groups = legs[["type", "role", *_AMOUNTS]].groupby(["type", "role"])
    paid = groups["payoff_eur"]
    means = groups.mean().assign(count=groups.size(), low=paid.quantile(0.05), high=paid.quantile(0.95))
    rows = [(kind, role) for kind in TYPE_COLOURS for role in _ROLE_WORDS if (kind, role) in means.index]
    return means.loc[rows].set_axis([f"{kind}, {_ROLE_WORDS[role]}" for kind, role in rows])


def _table(means: pd.DataFrame, unit: str) -> Table:
    return Table(
        [f"Mean a {unit}", f"{unit.capitalize()}s", *_AMOUNTS.values()],
        [[label, f"{row['count']:,.0f}", *(eur(row[name]) for name in _AMOUNTS)] for label, row in means.iterrows()],
    )


def _figure(means: pd.DataFrame, unit: str, *, first_offers: bool) -> Figure:
    figure, axes = new_figure(max(2.3, 1 + 0.55 * len(means)))
    rows = np.arange(len(means))
    width = means["core_max_eur"] - means["core_min_eur"]
    axes.barh(rows, width, 0.7, left=means["core_min_eur"], color=_CORE, label="Mean bounds of the core")
    axes.hlines(rows + 0.12, means["low"], means["high"], color=GREEN, label="Payoffs, 5% to 95%")
    axes.plot(means["payoff_eur"], rows + 0.12, "o", color=GREEN, markersize=8, label="Mean payoff")
    if first_offers:
        axes.plot(means["offered_eur"], rows + 0.12, "|", color=VERMILION, ms=14, mew=2, label="Mean first offer")
    axes.plot(means["shapley_eur"], rows - 0.14, "D", color=INK, markerfacecolor="white", label="Mean Shapley value")
    axes.set_yticks(rows, means.index)
    axes.invert_yaxis()
    axes.set(xlabel=f"€ a {unit}", xlim=(-0.025 * axes.get_xlim()[1], None))
    axes.grid(axis="x")
    legend_beside(axes)
    return figure
