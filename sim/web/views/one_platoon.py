"""The tab that shows one platoon: three trucks under any split, and any trucks under every rule."""

from typing import Any

import solara

from ...report.words import in_currency, money_unit
from ..state.draft import Draft
from . import panels
from .three_trucks import ThreeTrucks
from .widgets import box, component, panel, slider, text


@component
def OnePlatoon(draft: Draft, edits: int) -> Any:
    """The triangle of three trucks, then sliders for a platoon and its table. The savings start from the draft's."""
    scenario = draft.scenario
    n_et, set_n_et = solara.use_state(2)
    n_fpt, set_n_fpt = solara.use_state(3)
    et_saving, set_et_saving = solara.use_state(scenario.savings_per_km[0])
    fpt_saving, set_fpt_saving = solara.use_state(scenario.savings_per_km[1])
    least, most = min(0.001, *scenario.savings_per_km), max(0.2, *scenario.savings_per_km)
    with in_currency(scenario.report.currency):
        unit = f"{money_unit()}/km"
    sliders = box(
        "sliders",
        slider(f"ETs: {n_et}", n_et, 0, 15, 1, set_n_et),
        slider(f"FPTs: {n_fpt}", n_fpt, 0, 15, 1, set_n_fpt),
        slider(f"ET saving: {et_saving:.4g} {unit}", et_saving, least, most, 0.001, set_et_saving),
        slider(f"FPT saving: {fpt_saving:.4g} {unit}", fpt_saving, least, most, 0.001, set_fpt_saving),
    )
    coupled_km = scenario.route.distance_km * scenario.route.coupled_share
    table = panels.platoon_panel(n_et, n_fpt, et_saving * coupled_km, fpt_saving * coupled_km, scenario)
    note = (
        f"Over {coupled_km:g} km driven coupled. A saving is that of a truck in the middle. The places and savings "
        "come from the settings, and the sliders change only this tab."
    )
    return box(
        "tab",
        text("h2", "Three trucks, and any split"),
        ThreeTrucks(scenario),
        text("h2", "Any platoon, under every rule"),
        sliders,
        text("div", note, "faint"),
        panel(table),
    )
