"""Who gets the money under the pick: one worked platoon, and each carrier."""

from collections.abc import Iterator
from math import isnan
from typing import NamedTuple

import numpy as np

from platoonhub.scenarios.traffic.draw import draw_traffic
from platoonhub.sim.experiments.design.grid import Cell
from platoonhub.sim.experiments.statistics.choosing import NOTHING_EUR
from platoonhub.sim.game.rules import RULES
from platoonhub.sim.hub.game_of import game_of, rule_of

from ..page import Section, Table
from ..sentences import Sentences
from ..words import eur
from .metrics import show_yearly
from .view import View

say = Sentences(__file__)

_MOST_CARRIERS = 5


class ExampleTruck(NamedTuple):
    """A truck of the worked platoon. `waited_eur` is all that a bundled rule reads of it."""

    kind: str
    saving_eur: float
    waited_eur: float


def platoon_block(view: View) -> Iterator[Section]:
    """Yield typical trucks in a platoon of the pick's mean size. A user's rule runs only in the runs, and gets none."""
    (pick,) = view.picks
    cell = view.design.typical(pick)
    negotiation = cell.scenario.negotiation
    has_platoons = view.findings.values("platoons")[pick].any()
    if not RULES.is_bundled(negotiation.rule) or negotiation.players != "trucks" or not has_platoons:
        return
    size = round(view.findings.mean(pick, "mean_platoon_size"))
    trucks = _example_trucks(cell, size, np.nan_to_num(view.findings.mean(pick, "mean_wait_min")))
    if len(trucks) < 2:
        return
    game, savings = game_of(cell.scenario), tuple(truck.saving_eur for truck in trucks)
    payoffs = rule_of(cell.scenario)(savings, trucks)
    saved = np.round(game.saved(savings), 2)
    transfers = np.round(payoffs - saved, 2)
    transfers[0] -= transfers.sum()  # The leader takes the rounding, so that the table adds up.
    waited = np.array([truck.waited_eur for truck in trucks])
    leader, *middle, last = np.argsort(game.places(len(trucks))).tolist()
    rows = []
    for place, members in (("Leader", [leader]), ("Middle", middle), ("Last", [last])):
        if members:
            its_saved, its_transfer, its_waited = (amounts[members].sum() for amounts in (saved, transfers, waited))
            name = say("in_place", place, trucks[members[0]].kind, len(members))
            net = its_saved + its_transfer - its_waited
            rows.append([name, eur(its_saved), say("payment", its_transfer), eur(its_waited), eur(net)])
    notes = [] if game.in_core(savings, payoffs) else [say("unstable")]
    title = say("example_title", negotiation.rule, on_a_network=bool(cell.arrivals.network))
    table = Table(["Truck", "Saves", "Payment", "Waiting costs", "Nets"], rows)
    yield Section("example", title, table=table, notes=notes)


def _example_trucks(cell: Cell, size: int, mean_wait_min: float) -> list[ExampleTruck]:
    """Return trucks by ascending saving, each with its type's median. The first has waited longest.

    Where there are both types, one truck is electric.
    """
    traffic = draw_traffic(cell.scenario, cell.arrivals)
    of_kind = {"electric": traffic.saving_eur[traffic.electric], "diesel": traffic.saving_eur[~traffic.electric]}
    typical = [(round(float(np.median(savings)), 2), kind) for kind, savings in of_kind.items() if len(savings)]
    typical = [(saving, kind) for saving, kind in typical if saving > 0]
    members = sorted([*typical, *typical[-1:] * size][:size])
    longest_min = min(2 * mean_wait_min, cell.scenario.fleet.max_wait_min)
    waits = np.linspace(longest_min, 0, len(members)).astype(int).tolist()
    return [
        ExampleTruck(kind, saving, round(wait * cell.scenario.fleet.waiting_cost / 60, 2))
        for (saving, kind), wait in zip(members, waits, strict=True)
    ]


def carriers_block(view: View) -> Iterator[Section]:
    """Yield what each of the largest carriers nets in a year, alone and together. Batches have a run in its place."""
    carriers = view.result.carriers
    if carriers is None or carriers.empty:
        return
    all_were_drawn = carriers["trucks"].all()
    carriers = carriers[carriers["trucks"] > 0]
    (pick,) = view.picks
    period, runs = "a run", 1.0
    if not isnan(view.findings.worth(pick).year.mean):
        period, runs = "a year", view.findings.runs_a_year(pick)
    largest = carriers.sort_values("trucks", ascending=False, kind="stable")
    amounts = runs * largest[["own_net_eur", "net_eur"]].to_numpy()
    names = [carrier or "(none given)" for carrier in largest["carrier"]]
    shown = list(zip(names, amounts, strict=True))
    if len(shown) > _MOST_CARRIERS + 1:
        shown[_MOST_CARRIERS:] = [(f"{len(shown) - _MOST_CARRIERS:,} others", amounts[_MOST_CARRIERS:].sum(axis=0))]
    rows = [[name, *map(show_yearly, nets)] for name, nets in [*shown, ("All", amounts.sum(axis=0))]]
    header = ["Carrier", "Own trucks only", "Together"]
    named = carriers[carriers["carrier"] != ""]
    gaining = int((named["net_eur"] > named["own_net_eur"] + NOTHING_EUR).sum())
    text = say("together", gaining, len(named), all_were_drawn)
    if view.design.cells[pick].scenario.release.partners == "own":
        text = say("never_together")
        header, rows = header[:-1], [[name, as_recommended] for name, _, as_recommended in rows]
    table = Table(header, rows, marked=[len(rows) - 1])
    yield Section("carriers", f"What each carrier nets {period}", [text], table=table)
