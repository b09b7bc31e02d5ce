"""The keys that a comparison's answer rests on, though no file gave them."""

from typing import Any

import numpy as np

from platoonhub.scenarios.settings.keys import ABOUT, is_changed

from ...hub.effects import may_use, overruled
from .grid import Cell, Design
from .guesses import setting

DESTINATION = "arrivals.columns.destination"
_SAVINGS = {"fleet.et_saving": True, "fleet.fpt_saving": False}
"""Each key of a saving, and whether it is that of electric trucks."""


def assumed(design: Design) -> dict[str, Any]:
    """Return each guess with its range, and then each fixed key that the answer rests on with its value."""
    scenario = design.scenario
    keys = [key for key, said in ABOUT.items() if said.stated == "always" and setting(scenario, key) is not None]
    keys += [key for key, said in ABOUT.items() if said.stated == "if changed" and is_changed(key, scenario)]
    if scenario.energy is not None:  # A user's model may read any key, but these cannot be given beside prices.
        keys = [key for key in keys if key not in _SAVINGS]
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
