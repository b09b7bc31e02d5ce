"""The Solara page. Its live parts redraw on Mesa's `update_counter`, which Solara keeps apart for each browser."""

from pathlib import Path
from typing import Any

import solara
import solara.lab

from . import link, panels, server
from .draft import Draft
from .live import Run
from .sidebar import Settings, Traffic
from .widgets import Download, box, component, panel, slider, text, v

_STYLE = (Path(__file__).parent / "page.css").read_text("utf-8")
_TABS = ("The run", "Traffic", "One platoon")


@component
def Layout(children: list[Any]) -> Any:
    """In place of Solara's own, which adds a bar and margins."""
    return box("", *children)


@component
def Page() -> Any:
    solara.use_memo(lambda: setattr(solara.lab.theme, "dark", None), [])  # Light or dark, as the system is.
    query = solara.use_router().search or ""
    draft, session, lacking = solara.use_memo(lambda: link.open_link(query, server.starting_point()), [])
    solara.use_effect(lambda: session.close, [])
    solara.use_effect(lambda: draft.close, [])
    notice, set_notice = solara.use_state(lacking)
    tab, set_tab = solara.use_state(0)
    edits, set_edits = solara.use_state(0)

    def edited() -> None:
        set_edits(lambda count: count + 1)

    def reset() -> None:
        session.run(draft)
        set_tab(0)
        edited()

    def dropped(refusal: str) -> None:
        set_notice(refusal)
        set_tab(1)
        edited()

    tabs = v.Tabs(v_model=tab, on_v_model=set_tab, children=[v.Tab(children=[name]) for name in _TABS])
    downloads = box(
        "bar-row downloads",
        text(
            "small", "Without your changes, until Reset:", "alarm" if draft.differs_from(session.settings) else "hidden"
        ),
        Download("Results of the whole run", "results.zip", session.results_zip),
        Download("Scenario", "scenario.toml", session.scenario_toml),
    )
    dismiss = solara.Button("Dismiss", lambda: set_notice(""), text=True)
    contents = (
        Run(session, draft, edits, edited, reset),
        Traffic(draft, edits, edited, reset),
        OnePlatoon(draft, edits).key(str(draft.scenario.savings_per_km)),
    )
    main = box(
        "main",
        box("bar-row top", tabs, downloads),
        box("notice" if notice else "hidden", text("span", notice, "grow"), dismiss),
        *(box("tab" if tab == number else "hidden", content) for number, content in enumerate(contents)),
    )
    settings = Settings(session, draft, edits, edited, dropped)
    return box("ph", solara.Style(_STYLE), solara.Title("platoonhub"), settings, main)


@component
def OnePlatoon(draft: Draft, edits: int) -> Any:
    """Its key makes it start afresh when the savings in the settings change."""
    scenario = draft.scenario
    n_et, set_n_et = solara.use_state(2)
    n_fpt, set_n_fpt = solara.use_state(3)
    et_saving, set_et_saving = solara.use_state(scenario.savings_per_km[0])
    fpt_saving, set_fpt_saving = solara.use_state(scenario.savings_per_km[1])
    distance_km = scenario.route.distance_km
    least, most = min(0.001, *scenario.savings_per_km), max(0.2, *scenario.savings_per_km)
    sliders = box(
        "sliders",
        slider(f"ETs: {n_et}", n_et, 0, 15, 1, set_n_et),
        slider(f"FPTs: {n_fpt}", n_fpt, 0, 15, 1, set_n_fpt),
        slider(f"ET saving: {et_saving:.4g} €/km", et_saving, least, most, 0.001, set_et_saving),
        slider(f"FPT saving: {fpt_saving:.4g} €/km", fpt_saving, least, most, 0.001, set_fpt_saving),
    )
    table = panels.platoon_panel(n_et, n_fpt, et_saving * distance_km, fpt_saving * distance_km, scenario)
    note = f"Over {distance_km:g} km. The savings start from the settings, and the sliders change only this tab."
    return box("tab", sliders, text("div", note, "faint"), panel(table))
