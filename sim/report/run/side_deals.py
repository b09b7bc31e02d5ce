"""Who could have done better in other platoons, and what a pooled settlement would change."""

from collections.abc import Iterator
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from platoonhub.scenarios.clock import time_label
from platoonhub.sim.hub import Results

from ..page import Section, Table
from ..plotting import BLUE, GREY, new_figure
from ..sentences import Sentences
from ..words import eur, in_currency, money_unit, percent

say = Sentences(__file__)
SIDE_DEAL_FIGURES = ("side_deals",)
_MOST_ROWS = 20
_ROLES = {"leader": "Leaders", "follower": "Followers", "solo": "Drove alone"}


def side_deal_sentence(results: Results) -> str:
    """Return how many trucks are tempted by a side deal, and by how much. It is empty if none were measured."""
    if not _were_measured(results):
        return ""
    gain_eur, notable_eur = results.trucks["side_deal_eur"], results.scenario.side_deals.notable_eur
    with in_currency(results.scenario.report.currency):
        return say("tempted", results.summary, notable_eur, gains=gain_eur[gain_eur > notable_eur])


def side_deal_sections(results: Results) -> Iterator[Section]:
    """Yield the report's sections on side deals, if they were measured. Call it within `house_style`."""
    if not _were_measured(results):
        return
    with in_currency(results.scenario.report.currency):
        sections = [_describe_temptation(results), _describe_largest_deal(results), _describe_pooling(results)]
    yield from filter(None, sections)


def _describe_largest_deal(results: Results) -> Section | None:
    """Return the story of the deal that gains most for each member, with a table of its trucks, if any deal gains."""
    if not results.trucks["in_largest_deal"].any():
        return None
    trucks = results.trucks[results.trucks["in_largest_deal"]]
    trucks = trucks.assign(ready_min=trucks.get("ready_min", trucks["arrival_min"])).sort_values("ready_min")
    gain_eur, net_eur, last = trucks["side_deal_eur"].max(), trucks["net_eur"].sum(), trucks.iloc[-1]
    story = say(
        "largest_deal",
        names=list(map(str, trucks["truck"])),
        ready=_tell_time(last, last["ready_min"]),
        net_eur=net_eur,
        deal_eur=net_eur + len(trucks) * gain_eur,
        gain_eur=gain_eur,
    )
    table = _list_members(trucks[:_MOST_ROWS], gain_eur)
    notes = _note_cut(len(trucks), "trucks.csv marks them all as in_largest_deal")
    return Section("largest_deal", "The largest side deal", [story], table=table, notes=notes)


def _list_members(trucks: pd.DataFrame, gain_eur: float) -> Table:
    members = [truck for _, truck in trucks.iterrows()]
    columns = {"Truck": trucks["truck"].map(str), "Type": trucks["type"]}
    if "carrier" in trucks:
        columns["Carrier"] = trucks["carrier"].replace("", "(none)")
    columns |= {
        "Was ready at": [_tell_time(truck, truck["ready_min"]) for truck in members],
        "Left at": [_tell_time(truck, truck["departure_min"]) for truck in members],
        "How": list(map(_tell_company, members)),
        "Netted": trucks["net_eur"].map(eur),
        "With the deal": (trucks["net_eur"] + gain_eur).map(eur),
    }
    return Table.of_columns(columns, labels=len(columns) - 2)


def _were_measured(results: Results) -> bool:
    return results.summary.get("tempted_share") is not None and "side_deal_eur" in results.trucks


def _describe_temptation(results: Results) -> Section:
    """Return who is tempted, by their role in the run."""
    trucks, summary, notable_eur = results.trucks, results.summary, results.scenario.side_deals.notable_eur
    gain_eur, roles = trucks["side_deal_eur"], trucks["role"].map(_ROLES)
    if "took_part" in trucks:
        roles = roles.where(trucks["took_part"], "Opted out")
    rows = []
    for role in (*_ROLES.values(), "Opted out"):
        gains = gain_eur[roles == role]
        if len(gains):
            rows.append(_row_of_gains(role, gains, (gains > notable_eur).mean(), gains.mean()))
    rows.append(_row_of_gains("All", gain_eur, summary["tempted_share"], summary["side_deal_per_truck_eur"]))
    header = ["", "Trucks", f"Could gain over {eur(notable_eur)}", "Mean gain", "Largest gain"]
    table = Table(header, rows, marked=[len(rows) - 1])
    figure = _draw_gains(gain_eur, notable_eur) if gain_eur.any() else None
    return Section("side_deals", "Side deals", [say("what_they_are")], figure, table, [say("assumed")])


def _row_of_gains(who: str, gain_eur: pd.Series, tempted_share: float, mean_eur: float) -> list[str]:
    return [who, f"{len(gain_eur):,}", percent(tempted_share), eur(mean_eur), eur(gain_eur.max())]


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


def _tell_time(truck: pd.Series, minute: float) -> str:
    """Return a minute of the run, by the clock of this truck's arrival if the traffic has dates."""
    if "arrival_time" not in truck:
        return f"{time_label(minute, None)}:{int(60 * (minute + 1e-6)) % 60:02}"
    since_arrival = timedelta(seconds=round(60 * (minute - truck["arrival_min"])))
    moment = datetime.fromisoformat(truck["arrival_time"]) + since_arrival
    return f"{moment:%H:%M:%S} on {moment.day} {moment:%b}"


def _tell_company(truck: pd.Series) -> str:
    ways = {"solo": "alone", "leader": "leading platoon {}", "follower": "in platoon {}"}
    return ways[truck["role"]].format(truck["platoon"])


def _describe_pooling(results: Results) -> Section | None:
    """Return what the pooled settlement changes, in all and for each carrier, if there is one."""
    trucks, summary = results.trucks, results.summary
    if summary.get("subsidy_eur") is None:
        return None
    subsidy = say("subsidy", summary["subsidy_eur"], summary["subsidy_eur"] / summary["trucks"])
    if summary["pooled_side_deal_eur"] is None:
        return Section("pooled", "A pooled settlement", [say("no_pooling"), subsidy])
    moved_eur = (trucks["pooled_net_eur"] - trucks["net_eur"]).clip(lower=0).sum()
    pooling = say("pooling", summary, trucks["side_deal_eur"].max(), moved_eur)
    section = Section("pooled", "A pooled settlement", [pooling, subsidy])
    if results.settlement is not None and len(results.settlement) > 1:
        _add_carriers(section, results.settlement)
    return section


def _add_carriers(section: Section, settlement: pd.DataFrame) -> None:
    """Add what pooling would move between carriers, in the whole cents of settlement.csv."""
    accounts = settlement.assign(change_eur=(settlement["pooled_receives_eur"] - settlement["receives_eur"]).round(2))
    largest = accounts.sort_values("change_eur", key=abs, ascending=False, kind="stable")[:_MOST_ROWS]
    shown = largest.sort_values("change_eur", ascending=False, kind="stable")
    columns = {
        "Carrier": shown["carrier"].replace("", "(none)"),
        "Trucks": shown["trucks"].map("{:,}".format),
        "Receives now": shown["receives_eur"].map(eur),
        "Would receive": shown["pooled_receives_eur"].map(eur),
        "Change": shown["change_eur"].map(eur),
    }
    section.paragraphs = [*section.paragraphs, say("between_carriers", accounts["change_eur"].clip(lower=0).sum())]
    section.table = Table.of_columns(columns)
    section.notes = ["A carrier owes what is negative.", *_note_cut(len(accounts), "settlement.csv has them all")]


def _note_cut(rows: int, where: str) -> list[str]:
    return [say("cut_short", _MOST_ROWS, rows, where)] if rows > _MOST_ROWS else []
