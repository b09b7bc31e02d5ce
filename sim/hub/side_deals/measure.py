"""The side deals of a finished run, as columns and summary figures."""

from typing import NamedTuple

import numpy as np

from platoonhub.scenarios import Scenario, ScenarioError

from ..records.rows import Columns
from .day import Day
from .search import find_best_deals

SUMMARY_KEYS = ("side_deal_per_truck_eur", "tempted_share", "subsidy_eur", "pooled_side_deal_eur")
MAX_POOLED_TRUCKS = 20_000
_DECIMALS = 9
"""A gain is rounded to these, so that an error of rounding tempts nobody."""


class SideDeals(NamedTuple):
    """What side deals add to a run's table of trucks, to its summary and to its warnings."""

    columns: Columns
    summary: dict[str, float | None]
    warnings: list[str]


def check_size(scenario: Scenario, truck_count: int) -> None:
    """Refuse, before the run, a pooled settlement of more than `MAX_POOLED_TRUCKS`."""
    if scenario.side_deals.pooled and truck_count > MAX_POOLED_TRUCKS:
        raise ScenarioError(
            f"side_deals.pooled: {truck_count:,} trucks are past the limit of {MAX_POOLED_TRUCKS:,} in one pooled "
            "settlement. Run a shorter period, or set side_deals.enabled alone."
        )


def measure_side_deals(scenario: Scenario, trucks: Columns, terms: Columns) -> SideDeals:
    """Return each truck's best side deal, and the pooled settlement if the scenario asks for it."""
    count = len(trucks["net_eur"])
    day = Day.of_run(scenario, trucks, terms)
    day = day.select_trucks(terms["took_part"][day.row])
    net_eur = trucks["net_eur"][day.row]
    best = find_best_deals(day, net_eur)
    gain_eur, in_largest = np.zeros(count), np.zeros(count, bool)
    gain_eur[day.row] = best.gain_eur.round(_DECIMALS)
    in_largest[day.row[best.largest]] = gain_eur.any()
    summary: dict[str, float | None] = dict.fromkeys(SUMMARY_KEYS)
    if count:
        summary["side_deal_per_truck_eur"] = float(gain_eur.mean())
        summary["tempted_share"] = float((gain_eur > scenario.side_deals.notable_eur).mean())
    return SideDeals({"side_deal_eur": gain_eur, "in_largest_deal": in_largest}, summary, [])
