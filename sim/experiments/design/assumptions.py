"""The keys that a comparison's answer rests on, though no file gave them."""

from typing import Any

import numpy as np

from platoonhub.scenarios import Scenario

from ...hub.effects import may_use, overruled
from .grid import Cell, Design
from .guesses import setting

DESTINATION = "arrivals.columns.destination"
_ALWAYS_STATED = (
    "arrivals.per_hour",
    "route.distance_km",
    "route.coupled_share",
    "route.max_platoon",
    "places.leader",
    "places.tail",
    "fleet.equipped_share",
    "fleet.electric_share",
    "fleet.fpt_saving",
    "fleet.et_saving",
    "fleet.waiting_cost",
    "fleet.max_wait_min",
    "release.notice_min",
    "release.notice_error_min",
    "report.days_a_year",
)
_STATED_IF_CHANGED = (
    "fleet.saving_spread",
    "fleet.loyal_share",
    "fleet.stubborn_share",
    "fleet.min_gain_eur",
    "fleet.max_delay_share",
    "charging.share",
    "network.time_spread",
    "release.partners",
    "report.equipment_eur_a_year",
)
_SAVINGS = {"fleet.et_saving": True, "fleet.fpt_saving": False}
"""Each key of a saving, and whether it is that of electric trucks."""


def assumed(design: Design) -> dict[str, Any]:
    """Return each guess with its range, and then each fixed key that the answer rests on with its value."""
    scenario = design.scenario
    keys = list(_ALWAYS_STATED)
    keys += [key for key in _STATED_IF_CHANGED if setting(scenario, key) != setting(Scenario(), key)]
    if scenario.energy is not None:
        keys = [key for key in keys if key not in _SAVINGS]
        keys += [f"energy.{name}" for name in scenario.energy.model_dump()]
    found: dict[str, Any] = {key: [guess.low, guess.high] for key, guess in design.guesses.items()}
    typical = [design.typical(cell) for cell in range(len(design.cells))]
    for key in keys:
        if key not in found and key not in design.grid and any(rests_on(key, cell) for cell in typical):
            found[key] = setting(scenario, key)
    if any(map(_has_one_destination, design.cells)):
        found[DESTINATION] = ""
    return found


def rests_on(key: str, cell: Cell) -> bool:
    """Return whether the cell's runs read this key, and its traffic file does not give what the key would."""
    if not may_use(key, cell.scenario) or key in overruled(cell.scenario, cell.arrivals):
        return False
    if key == "arrivals.per_hour":
        return cell.scenario.arrivals.kind != "flows" or cell.scenario.arrivals.flow_period is None
    types = cell.arrivals.known.get("type", np.array([np.nan]))
    some_are_drawn = bool(np.isnan(types).any())
    if key == "fleet.electric_share":
        return some_are_drawn
    if key in _SAVINGS and cell.scenario.arrivals.kind != "batch":
        share_without_them = 0 if _SAVINGS[key] else 1
        may_be_drawn = some_are_drawn and cell.scenario.fleet.electric_share != share_without_them
        return may_be_drawn or bool((types == _SAVINGS[key]).any())
    return True


def _has_one_destination(cell: Cell) -> bool:
    return not cell.arrivals.network and "destination" not in cell.arrivals.known
