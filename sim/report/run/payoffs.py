"""The report's sections on places, payoffs and bargaining, beside the Shapley value and the core."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from platoonhub.sim.hub import Results

from ..page import Section, Table
from ..plotting import GREEN, INK, TYPE_COLOURS, VERMILION, legend_beside, new_figure
from ..sentences import Sentences
from ..words import eur, money_unit
from . import sharing

say = Sentences(__file__)
_CORE = "#dfe7ec"
_ROLE_WORDS = {"leader": "leading", "follower": "following", "solo": "left behind alone"}
_AMOUNTS = {
    "offered_eur": "First offer",
    "payoff_eur": "Payoff",
    "shapley_eur": "Shapley value",
    "core_min_eur": "Core: least",
    "core_max_eur": "Core: most",
}


def sections(results: Results) -> Iterator[Section]:
    """Yield the sections on payoffs. A folder of an earlier release has no places."""
    if "place" in results.trucks:
        yield _by_place(results)
    yield _payoffs(results)
    if results.summary.get("counter_offers"):
        yield _bargaining(results)


def _by_place(results: Results) -> Section:
    legs = results.trucks.dropna(subset="platoon")
    place, size = legs["place"].to_numpy(int), legs.groupby("platoon")["place"].transform("size").to_numpy()
    places = {"Leading": place == 1, "In the middle": (place > 1) & (place < size), "Last": place == size}
    rows = [
        [label, f"{there.sum():,}", *map(eur, legs.loc[there, ["saved_eur", "transfer_eur", "payoff_eur"]].mean())]
        for label, there in places.items()
        if there.any()
    ]
    table = Table(["Place", "Times", "Saved there", "Received from the others", "Payoff"], rows)
    return Section("places", "Who saves what in which place", ["Means for one truck in one platoon."], table=table)


def _payoffs(results: Results) -> Section:
    among_carriers = results.scenario.negotiation.players == "carriers"
    text = say("payoffs", among_carriers, results.summary["shapley_deviation"])
    means = _means(results.trucks.dropna(subset="negotiation"))
    figure = _figure(means, first_offers=False)
    notes = [say("by_declarations")] if "lied" in results.trucks else []
    return Section("payoffs", "Payoffs, beside the Shapley value and the core", [text], figure, _table(means), notes)


def _bargaining(results: Results) -> Section:
    groups = results.negotiations[results.negotiations["rounds"] > 0]
    legs = results.trucks[results.trucks["negotiation"].isin(groups["negotiation"])]
    whole = groups["negotiation"][groups["defections"] == 0]
    text = say(
        "bargaining",
        groups=len(groups),
        most_rounds=groups["rounds"].max(),
        whole=len(whole),
        in_core=results.platoons["in_core"][results.platoons["negotiation"].isin(whole)].sum(),
        caveat=sharing.each_group_alone(results),
        first_deviation=_deviation(legs, "offered_eur"),
        last_deviation=_deviation(legs, "payoff_eur"),
    )
    means = _means(legs)
    return Section("bargaining", "Where bargaining ended", [text], _figure(means, first_offers=True), _table(means))


def _deviation(legs: pd.DataFrame, column: str) -> float:
    """Return how far these amounts lie from the Shapley values, as a share of those, on average."""
    fair = legs[legs["shapley_eur"] > 0]
    return float((fair[column] / fair["shapley_eur"] - 1).abs().mean())


def _means(legs: pd.DataFrame) -> pd.DataFrame:
    """Return means by type and role, and the 5th and 95th percentiles of the payoffs."""
    groups = legs[["type", "role", *_AMOUNTS]].groupby(["type", "role"])
    paid = groups["payoff_eur"]
    means = groups.mean().assign(count=groups.size(), low=paid.quantile(0.05), high=paid.quantile(0.95))
    rows = [(kind, role) for kind in TYPE_COLOURS for role in _ROLE_WORDS if (kind, role) in means.index]
    return means.loc[rows].set_axis([f"{kind}, {_ROLE_WORDS[role]}" for kind, role in rows])


def _table(means: pd.DataFrame) -> Table:
    return Table(
        ["Mean in one group", "Times", *_AMOUNTS.values()],
        [[label, f"{row['count']:,.0f}", *(eur(row[name]) for name in _AMOUNTS)] for label, row in means.iterrows()],
    )


def _figure(means: pd.DataFrame, *, first_offers: bool) -> Figure:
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
    axes.set(xlabel=f"{money_unit()} for one truck in one group", xlim=(-0.025 * axes.get_xlim()[1], None))
    axes.grid(axis="x")
    legend_beside(axes)
    return figure
