"""The side deals of a finished run, as columns and summary figures."""

from typing import NamedTuple

import numpy as np

from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.clock import Floats

from ..records.book import Columns
from .day import Day
from .programs import DealPrograms, Unsolved
from .progress import listener
from .search import find_best_deals

SUMMARY_KEYS = ("side_deal_per_truck_eur", "tempted_share", "subsidy_eur", "pooled_side_deal_eur")
MAX_POOLED_TRUCKS = 20_000
MAX_SEARCH_STEPS = 2_000_000_000
"""A step is one truck at one departure time in one size of deal. These take some minutes."""
_CENT_EUR = 0.01
_STEPS = ("the subsidy", "the least side deal", "the nearest settlement")


class SideDeals(NamedTuple):
    """What side deals add to a run's table of trucks, to its summary and to its warnings."""

    columns: Columns
    summary: dict[str, float | None]
    warnings: list[str]


class Pooled(NamedTuple):
    """The pooled settlement. If the trucks netted less than nothing in all, it has only its subsidy."""

    subsidy_eur: float
    side_deal_eur: float | None
    net_eur: Floats | None


def check_size(scenario: Scenario, truck_count: int) -> None:
    """Refuse, before the run, a pooled settlement of more than `MAX_POOLED_TRUCKS`."""
    if scenario.side_deals.pooled and truck_count > MAX_POOLED_TRUCKS:
        raise ScenarioError(
            f"side_deals.pooled: {truck_count:,} trucks are past the limit of {MAX_POOLED_TRUCKS:,} in one pooled "
            "settlement. Run a shorter period, or set side_deals.enabled in its place."
        )


def measure_side_deals(scenario: Scenario, trucks: Columns, terms: Columns) -> SideDeals:
    """Return each truck's best side deal, and the pooled settlement if the scenario asks for it.

    `trucks` has the columns of trucks.csv, and `terms` those that `Day.of_run` names, with `took_part`. A truck that
    took no part has no side deal, and keeps its net result. What could not be worked out is empty, with a warning.
    """
    count = len(trucks["net_eur"])
    columns = {"side_deal_eur": np.full(count, np.nan), "in_largest_deal": np.zeros(count, bool)}
    if scenario.side_deals.pooled:
        columns["pooled_net_eur"] = np.full(count, np.nan)
    found = SideDeals(columns, dict.fromkeys(SUMMARY_KEYS), [])
    if count:
        day = Day.of_run(scenario, trucks, terms)
        day = day.select_trucks(terms["took_part"][day.row])
        _enter_best_deals(found, day, trucks["net_eur"], scenario.side_deals.notable_eur)
        if scenario.side_deals.pooled:
            _enter_pooled(found, day, trucks["net_eur"])
    return found


def settle_pooled(day: Day, net_eur: Floats) -> Pooled:
    """Return the pooled settlement of trucks with these net results, or raise `Unsolved`."""
    if not len(day):
        return Pooled(0.0, 0.0, net_eur)
    tell, step = listener.get(), 0

    def report_progress() -> None:
        if tell:
            tell(step, len(_STEPS), _STEPS[step])

    programs = DealPrograms(day, report_progress)
    total_eur = float(net_eur.sum())
    subsidy_eur = max(round(float(programs.find_cheapest_cover().sum()) - total_eur, 6), 0.0)
    if round(total_eur, 9) < 0:
        return Pooled(subsidy_eur, None, None)
    step = 1
    margin_eur = round(programs.find_least_margin(max(total_eur, 0)), 8) if subsidy_eur else 0.0
    if net_eur.min() >= 0 and find_best_deals(day, net_eur).gain_eur.max() <= margin_eur + _CENT_EUR:
        return Pooled(subsidy_eur, margin_eur, net_eur)
    step = 2
    return Pooled(subsidy_eur, margin_eur, programs.find_nearest(net_eur, margin_eur + _CENT_EUR))


def _enter_best_deals(found: SideDeals, day: Day, net_eur: Floats, notable_eur: float) -> None:
    # No deal gains if one truck's waiting costs more than all of its members could add to their results.
    day = day.limit_waiting(day.max_platoon * (day.saving_eur - net_eur[day.row]).max(initial=0))
    width = day.slots.last - day.slots.first + 1
    if (width * np.minimum(width, day.max_platoon)).sum() > MAX_SEARCH_STEPS:
        found.warnings.append(
            "Side deals were not measured: too many trucks could have waited for each other. "
            "Lower fleet.max_wait_min or route.max_platoon, or run a shorter period."
        )
        return
    best = find_best_deals(day, net_eur[day.row])
    gain_eur = np.zeros(len(net_eur))
    gain_eur[day.row] = best.gain_eur.round(9)  # An error of rounding must tempt nobody.
    found.columns["side_deal_eur"] = gain_eur
    found.columns["in_largest_deal"][day.row[best.largest]] = gain_eur.any()
    found.summary["side_deal_per_truck_eur"] = float(gain_eur.mean())
    found.summary["tempted_share"] = float((gain_eur > notable_eur).mean())


def _enter_pooled(found: SideDeals, day: Day, net_eur: Floats) -> None:
    try:
        pooled = settle_pooled(day, net_eur[day.row])
    except Unsolved as reason:
        found.warnings.append(
            f"The pooled settlement was not found: {reason}. "
            "Run a shorter period, or lower fleet.max_wait_min or route.max_platoon."
        )
        return
    found.summary["subsidy_eur"] = pooled.subsidy_eur
    found.summary["pooled_side_deal_eur"] = pooled.side_deal_eur
    if pooled.net_eur is None:
        found.warnings.append(
            "There is no pooled settlement: the trucks' waiting cost more than their platoons saved, "
            "so no sharing leaves each as well off as alone."
        )
        return
    found.columns["pooled_net_eur"] = net_eur.copy()
    found.columns["pooled_net_eur"][day.row] = pooled.net_eur
