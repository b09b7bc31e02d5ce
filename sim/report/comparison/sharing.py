"""Who gets the money under the pick: one worked platoon, and each carrier."""

from collections.abc import Iterator
from math import isnan
from typing import NamedTuple

import numpy as np

from platoonhub.scenarios.reading import counted
from platoonhub.scenarios.traffic.draw import draw_traffic
from platoonhub.sim.experiments.design.grid import Cell
from platoonhub.sim.experiments.statistics.choosing import NOTHING_EUR
from platoonhub.sim.game.rules import RULES
from platoonhub.sim.hub.game_of import game_of, rule_of

from ..page import Section, Table
from ..words import eur, percent
from .view import View, show_yearly

_MOST_CARRIERS = 6


class ExampleTruck(NamedTuple):
    """A truck of the worked platoon. `waited_eur` is all that a bundled rule reads of it."""

    kind: str
    saving_eur: float
    waited_min: int
    waited_eur: float


def platoon_block(view: View) -> Iterator[Section]:
    """Yield a platoon of typical trucks under the pick's rule. A user's rule runs only in the runs, so it has none."""
    (pick,) = view.picks
    cell = view.design.typical(pick)
    negotiation = cell.scenario.negotiation
    if (
        not RULES.is_bundled(negotiation.rule)
        or negotiation.players != "trucks"
        or not view.values("platoons")[pick].any()
    ):
        return
    trucks = _example_trucks(cell, np.nan_to_num(view.mean(pick, "mean_wait_min").mean))
    if len(trucks) < 2:
        return
    game, savings = game_of(cell.scenario), tuple(truck.saving_eur for truck in trucks)
    payoffs = rule_of(cell.scenario)(savings, trucks)
    saved = np.round(game.saved(savings), 2)
    transfers = np.round(payoffs - saved, 2)
    transfers[0] -= transfers.sum()  # The leader takes the rounding, so that the table adds up.
    rows: list[list[str]] = []
    for index in np.argsort(game.places(len(trucks))):
        truck, net = trucks[index], saved[index] + transfers[index] - trucks[index].waited_eur
        place = {0: "Leader", len(trucks) - 1: "Last"}.get(len(rows), "Middle")
        waiting = f"{eur(truck.waited_eur)} ({truck.waited_min} min)"
        rows.append([f"{place}, {truck.kind}", eur(saved[index]), _transfer(transfers[index]), waiting, eur(net)])
    notes = []
    if not game.in_core(savings, payoffs):
        notes.append("Some of these trucks would gain by walking out on this offer.")
    road = " on one road" if cell.arrivals.network else ""
    table = Table(["Truck", "Saves", "Payment", "Cost of waiting", "Nets"], rows)
    yield Section("example", f"Who pays whom: an example{road} under {negotiation.rule}", table=table, notes=notes)


def _example_trucks(cell: Cell, mean_wait_min: float) -> list[ExampleTruck]:
    """Return up to three trucks by ascending saving, each with its type's median. The first has waited longest."""
    traffic = draw_traffic(cell.scenario, cell.arrivals)
    of_kind = {"electric": traffic.saving_eur[traffic.electric], "diesel": traffic.saving_eur[~traffic.electric]}
    typical = [(round(float(np.median(savings)), 2), kind) for kind, savings in of_kind.items() if len(savings)]
    typical = [(saving, kind) for saving, kind in typical if saving > 0]
    size = min(3, cell.scenario.route.max_platoon)
    members = sorted([*typical, *typical[-1:], *typical[-1:]][:size])
    longest_min = min(2 * mean_wait_min, cell.scenario.fleet.max_wait_min)
    waits = np.linspace(longest_min, 0, len(members)).astype(int).tolist()
    return [
        ExampleTruck(kind, saving, wait, round(wait * cell.scenario.fleet.waiting_cost / 60, 2))
        for (saving, kind), wait in zip(members, waits, strict=True)
    ]


def _transfer(amount: float) -> str:
    if abs(amount) < NOTHING_EUR:
        return "nothing"
    return f"{'receives' if amount > 0 else 'pays'} {eur(abs(amount))}"


def carriers_block(view: View) -> Iterator[Section]:
    """Yield what each of the largest carriers nets in a year, alone and together. Batches have a run in its place."""
    carriers = view.result.carriers
    if carriers is None or carriers.empty:
        return
    (pick,) = view.picks
    cell = view.design.typical(pick)
    period, runs = "a run", 1.0
    if not isnan(view.yearly(pick).mean):
        period, runs = "a year", cell.scenario.report.days_a_year / max(cell.arrivals.count_days() or 1, 1)
    largest = carriers.sort_values("trucks", ascending=False, kind="stable").head(_MOST_CARRIERS)
    rows = []
    for carrier, trucks, together, alone in largest.itertuples(index=False):
        share = percent(trucks / carriers["trucks"].sum())
        rows.append([carrier or "(none given)", share, show_yearly(runs * alone), show_yearly(runs * together)])
    all_alone, all_together = (show_yearly(runs * carriers[name].sum()) for name in ("own_net_eur", "net_eur"))
    named = carriers[carriers["carrier"] != ""]
    gaining = int((named["net_eur"] > named["own_net_eur"] + NOTHING_EUR).sum())
    text = (
        f"Platooning only their own trucks, they would net {all_alone} {period} in all, against {all_together}. "
        f"Together is better for {gaining:,} of {counted(len(named), 'carrier')}."
    )
    notes = [f"These are the {len(rows)} largest. carriers.csv has all."] if len(rows) < len(carriers) else []
    table = Table(["Carrier", "Share of trips", f"Alone, {period}", f"Together, {period}"], rows)
    if cell.scenario.release.partners == "own":
        text = "Carriers were set to platoon only their own trucks, so nothing here says what they would gain together."
        table = Table(table.header[:-1], [row[:-1] for row in rows])
    yield Section("carriers", "Each carrier, alone and together", [text], table=table, notes=notes)
