"""What could undo a piece of advice: trucks that leave, choose for themselves or lie, and roads with few partners."""

from collections.abc import Iterator
from math import isnan

import numpy as np
import pandas as pd

from platoonhub.sim.experiments.follow_ups.sharing import DECLARED, LIARS
from platoonhub.sim.experiments.statistics.choosing import NET, NOTHING_EUR, SIDE_DEAL

from ..page import Section, Table
from ..sentences import Sentences
from ..words import eur, percent
from .choices import tie_break
from .metrics import LITTLE_EUR, metric_of
from .view import View

say = Sentences(__file__)

_AGREED = "agreements_net_per_truck_eur"
_CLEARLY_MORE = 1.1
"""The trial of agreements has few runs, so another rule is named only if it nets this many times as much."""
_MOST_DESTINATIONS = 6


def what_the_pick_needs(view: View) -> str:
    """Return a sentence on what the pick's rule needs, going by its row of sharing.csv."""
    sharing = view.result.sharing
    if sharing is None or not view.findings.worth(*view.picks).pays:
        return ""
    row = sharing.iloc[_row_of_the_pick(view, sharing)]
    return say(
        "needs",
        binding=row[SIDE_DEAL] >= NOTHING_EUR,
        lying_pays=row["lie_gain_ci_low"] > 0,
        lying_may_pay=not row["lie_gain_ci_high"] < NOTHING_EUR,
    )


def sharing_block(view: View, sharing: pd.DataFrame) -> Section:
    """Return sharing.csv as a small table, with the pick first."""
    pick = _row_of_the_pick(view, sharing)
    rows = pd.concat([sharing.loc[[pick]], sharing.drop(index=pick).sort_values(SIDE_DEAL, kind="stable")])
    columns = {"Rule": list(rows["rule"])}
    columns["Net if trucks pick partners"] = list(map(_show_agreed, rows[_AGREED], rows[NET]))
    columns["Side-deal gain"] = list(map(_show_amount, rows[SIDE_DEAL]))
    columns["Gain from understating"] = list(map(_show_lie, rows["lie_gain_eur"], rows["lie_gain_ci_high"]))
    note = say("sharing_note", bool(view.design.guesses), round(1 / LIARS), DECLARED)
    table = Table.of_columns(columns, labels=1)._replace(marked=[0])
    paragraph = " ".join([*tie_break(view), _better_under_agreements(sharing, pick)]).strip()
    return Section("sharing", "How to share", [paragraph], table=table, notes=[note])


def _better_under_agreements(sharing: pd.DataFrame, pick: int) -> str:
    """Return a sentence on the rules that do clearly better than the pick if trucks pick their partners."""
    better = sharing[sharing[_AGREED] > max(_CLEARLY_MORE * sharing[_AGREED][pick], LITTLE_EUR)]
    return say("if_trucks_pick", list(better.sort_values(_AGREED, ascending=False)["rule"]))


def _show_amount(amount_eur: float) -> str:
    return metric_of(NET).show(round(amount_eur, 2))


def _show_agreed(agreed_eur: float, planned_eur: float) -> str:
    """Return what agreements net, and what share that is of the pick's net on the same trucks."""
    if agreed_eur >= 0 and planned_eur >= NOTHING_EUR:
        return f"{_show_amount(agreed_eur)} ({agreed_eur / planned_eur:.0%})"
    return _show_amount(agreed_eur)


def _show_lie(gain_eur: float, high_eur: float) -> str:
    """Return a lie's gain with half the width of its 95% interval, since it rests on few liars."""
    shown = _show_amount(gain_eur)
    return shown if isnan(high_eur) else f"{shown} ± {high_eur - gain_eur:,.2f}"


def _row_of_the_pick(view: View, sharing: pd.DataFrame) -> int:
    (pick,) = view.picks
    return list(sharing["rule"]).index(view.design.cells[pick].scenario.negotiation.rule)


def destinations_block(view: View) -> Iterator[Section]:
    """Yield where a trip gains, from the busiest destination. The least busy of many share a row."""
    if view.result.destinations is None:
        return
    table = view.result.destinations.dropna().sort_values("trucks", ascending=False, kind="stable")
    if table.empty:
        return
    table = table.assign(destination=table["destination"].replace("", "(none given)"))
    text = say("where_it_pays", list(table.loc[table[NET] >= LITTLE_EUR, "destination"]), len(table), LITTLE_EUR)
    groups = [(name, table.iloc[[row]]) for row, name in enumerate(table["destination"][:_MOST_DESTINATIONS])]
    if len(table) > _MOST_DESTINATIONS:
        others = table[_MOST_DESTINATIONS - 1 :]
        groups[-1] = (f"{len(others):,} others", others)
    rows = [_destination_row(name, group, table["trucks"].sum()) for name, group in groups]
    header = ["Destination", "Pays", "Share of trips", "In platoons", "Net per trip"]
    yield Section("destinations", "Where it pays", [text], table=Table(header, rows, labels=2))


def _destination_row(name: str, destinations: pd.DataFrame, all_trucks: float) -> list[str]:
    """Return the figures over all trips to these destinations."""
    trucks = destinations["trucks"]
    platooned, net = (np.average(destinations[column], weights=trucks) for column in ("platooned_share", NET))
    pays = say("pays", net, LITTLE_EUR, NOTHING_EUR)
    return [name, pays, percent(trucks.sum() / all_trucks), percent(platooned), eur(round(net, 2))]
