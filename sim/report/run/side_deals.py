"""Who could have done better in other platoons, and what a pooled settlement would change."""

from collections.abc import Iterator
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from platoonhub.scenarios.reading import counted
from platoonhub.sim.hub import Results

from ..page import Section, Table
from ..plotting import BLUE, GREY, new_figure
from ..words import eur, in_currency, money_unit, percent, some_of

SIDE_DEAL_FIGURES = ("side_deals",)
_MOST_ROWS = 20
_ROLES = {"leader": "Leaders", "follower": "Followers", "solo": "Drove alone"}
_ASSUMED = (
    "This takes it that trucks report their savings truthfully and know who is coming. It was worked out after the "
    "run: no truck acted on a deal, and deals that share a truck cannot all be made."
)


def side_deal_sentence(results: Results) -> str:
    """Return how many trucks are tempted by a side deal, and by how much. It is empty if none were measured."""
    if not _were_measured(results):
        return ""
    gain_eur, notable_eur = results.trucks["side_deal_eur"], results.scenario.side_deals.notable_eur
    tempted_eur = gain_eur[gain_eur > notable_eur]
    with in_currency(results.scenario.report.currency):
        deal = f"more than {eur(notable_eur)} by a side deal, with freely chosen partners or none"
        told = f"No truck could have gained {deal}."
        if len(tempted_eur):
            told = (
                f"{counted(len(tempted_eur), 'truck')} ({percent(len(tempted_eur) / len(gain_eur))}) had a way to gain "
                f"{deal}. Such a gain is {eur(tempted_eur.mean())} on average, and {eur(tempted_eur.max())} at most."
            )
        pooled_eur = results.summary["pooled_side_deal_eur"]
        if pooled_eur is not None:
            told += f" A pooled settlement would leave a largest gain of about {eur(round(pooled_eur, 2))}."
        return told


def side_deal_sections(results: Results) -> Iterator[Section]:
    """Yield the report's sections on side deals, if they were measured. Call it within `house_style`."""
    if not _were_measured(results):
        return
    with in_currency(results.scenario.report.currency):
        sections = [_describe_temptation(results), largest_deal(results), _describe_pooling(results)]
    yield from filter(None, sections)


def largest_deal(results: Results) -> Section | None:
    """Return the story of the deal that gains most for each member, with a table of its trucks, if any deal gains."""
    if not _were_measured(results) or not results.trucks["in_largest_deal"].any():
        return None
    trucks = results.trucks[results.trucks["in_largest_deal"]]
    trucks = trucks.assign(ready_min=trucks.get("ready_min", trucks["arrival_min"])).sort_values("ready_min")
    gain_eur, shown = trucks["side_deal_eur"].max(), trucks[:_MOST_ROWS]
    with in_currency(results.scenario.report.currency):
        columns = {"Truck": shown["truck"].map(str), "Type": shown["type"]}
        if "carrier" in shown:
            columns["Carrier"] = shown["carrier"].replace("", "(none)")
        columns |= {
            "Was ready at": [_tell_time(truck, truck["ready_min"]) for _, truck in shown.iterrows()],
            "Left at": [_tell_time(truck, truck["departure_min"]) for _, truck in shown.iterrows()],
            "How": [_tell_company(truck) for _, truck in shown.iterrows()],
            "Netted": shown["net_eur"].map(eur),
            "With the deal": (shown["net_eur"] + gain_eur).map(eur),
        }
        table = Table(list(columns), list(zip(*columns.values(), strict=True)), labels=len(columns) - 2)
        notes = _note_cut(len(trucks), "trucks.csv marks them all as in_largest_deal")
        return Section("largest_deal", "The largest side deal", [_tell_story(trucks, gain_eur)], None, table, notes)


def _were_measured(results: Results) -> bool:
    return results.summary.get("tempted_share") is not None and "side_deal_eur" in results.trucks


def _describe_temptation(results: Results) -> Section:
    """Return who is tempted, by their role in the run."""
    trucks, notable_eur = results.trucks, results.scenario.side_deals.notable_eur
    roles = trucks["role"].map(_ROLES)
    if "took_part" in trucks:
        roles = roles.where(trucks["took_part"], "Opted out")
    groups = {role: trucks["side_deal_eur"][roles == role] for role in (*_ROLES.values(), "Opted out")}
    rows = [
        [role, f"{len(gains):,}", percent((gains > notable_eur).mean()), eur(gains.mean()), eur(gains.max())]
        for role, gains in (groups | {"All": trucks["side_deal_eur"]}).items()
        if len(gains)
    ]
    header = ["", "Trucks", f"Could gain over {eur(notable_eur)}", "Mean gain", "Largest gain"]
    text = (
        "A side deal is a set of trucks that could have waited for each other, left as one platoon and shared its "
        "savings afresh; a truck may also drive on alone. A truck's gain is the most that every member of such a set "
        "would have netted over what it got in this run."
    )
    figure = _draw_gains(trucks["side_deal_eur"], notable_eur) if trucks["side_deal_eur"].any() else None
    return Section("side_deals", "Side deals", [text], figure, Table(header, rows, marked=[len(rows) - 1]), [_ASSUMED])


def _draw_gains(gain_eur: pd.Series, notable_eur: float) -> Figure:
    """Return the share of trucks that could gain more than each amount."""
    amounts_eur = np.linspace(0, 1.05 * gain_eur.max(), 1000)
    shares = 1 - np.searchsorted(np.sort(gain_eur), amounts_eur, side="right") / len(gain_eur)
    figure, axes = new_figure(3)
    axes.fill_between(amounts_eur, shares, step="post", color=BLUE, linewidth=0)
    if 0 < notable_eur < amounts_eur[-1]:
        axes.axvline(notable_eur, color=GREY, linestyle="--")
    axes.set(
        xlim=(0, amounts_eur[-1]), ylim=(0, 1), xlabel=f"Gain ({money_unit()})", ylabel="Trucks that could gain more"
    )
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(axis="y")
    return figure


def _tell_story(trucks: pd.DataFrame, gain_eur: float) -> str:
    """Return what these trucks, in the order of being ready, netted, and what they could have."""
    last, net_eur = trucks.iloc[-1], trucks["net_eur"].sum()
    when = _tell_time(last, last["ready_min"])
    if len(trucks) == 1:
        return (
            f"Truck {last['truck']} was ready at {when}. Its waiting cost {eur(gain_eur)} more than it was paid, "
            "which it would have saved by driving on alone at once."
        )
    return (
        f"Trucks {some_of(trucks['truck'].map(str))} netted {eur(net_eur)} between them. They could have left as one "
        f"platoon at {when}, when the last of them was ready, and netted {eur(net_eur + len(trucks) * gain_eur)} "
        f"after their waiting. That is {eur(gain_eur)} more for each."
    )


def _tell_time(truck: pd.Series, minute: float) -> str:
    """Return a minute of the run, by the clock of this truck's arrival if the traffic has dates."""
    if "arrival_time" not in truck:
        return f"minute {minute:,.1f}"
    moment = datetime.fromisoformat(truck["arrival_time"]) + timedelta(
        seconds=round(60 * (minute - truck["arrival_min"]))
    )
    return f"{moment:%H:%M:%S} on {moment.day} {moment:%b}"


def _tell_company(truck: pd.Series) -> str:
    if truck["role"] == "solo":
        return "alone"
    return f"{'leading' if truck['role'] == 'leader' else 'in'} platoon {truck['platoon']}"


def _describe_pooling(results: Results) -> Section | None:
    """Return what the pooled settlement changes, in all and for each carrier, if there is one."""
    trucks, summary = results.trucks, results.summary
    if summary.get("subsidy_eur") is None:
        return None
    subsidy = f"Closing every side deal would take {eur(summary['subsidy_eur'])} from outside"
    subsidy += f", or {eur(summary['subsidy_eur'] / len(trucks))} per truck."
    if summary["pooled_side_deal_eur"] is None:
        text = "There is none, because the trucks' waiting cost more than their platoons saved."
        return Section("pooled", "A pooled settlement", [text, subsidy])
    moved_eur = (trucks["pooled_net_eur"] - trucks["net_eur"]).clip(lower=0).sum()
    paragraphs = [
        "A service could keep the same platoons, and share their net total anew among all the trucks that took part, "
        "so that none is worse off than alone and the largest side deal is as small as it can be. That deal is then "
        f"about {eur(round(summary['pooled_side_deal_eur'], 2))} a member, against "
        f"{eur(trucks['side_deal_eur'].max())} now. Of such sharings, the nearest to this run's moves "
        f"{eur(round(moved_eur, 2))} between trucks.",
        subsidy,
    ]
    section = Section("pooled", "A pooled settlement", paragraphs)
    if results.settlement is not None and len(results.settlement) > 1:
        _add_carriers(section, results.settlement)
    return section


def _add_carriers(section: Section, settlement: pd.DataFrame) -> None:
    """Add what pooling would move between carriers, in the whole cents of settlement.csv."""
    accounts = settlement.assign(change_eur=(settlement["pooled_receives_eur"] - settlement["receives_eur"]).round(2))
    largest = accounts.sort_values("change_eur", key=abs, ascending=False, kind="stable")[:_MOST_ROWS]
    rows = [
        [
            row.carrier or "(none)",
            f"{row.trucks:,}",
            *map(eur, (row.receives_eur, row.pooled_receives_eur, row.change_eur)),
        ]
        for row in largest.sort_values("change_eur", ascending=False, kind="stable").itertuples()
    ]
    moved = f"Pooling would move {eur(accounts['change_eur'].clip(lower=0).sum())} between carriers."
    section.paragraphs = [*section.paragraphs, moved]
    section.table = Table(["Carrier", "Trucks", "Receives now", "Would receive", "Change"], rows)
    section.notes = ["A carrier owes what is negative.", *_note_cut(len(accounts), "settlement.csv has them all")]


def _note_cut(rows: int, where: str) -> list[str]:
    return [f"The table shows {_MOST_ROWS} of {rows:,}; {where}."] if rows > _MOST_ROWS else []
