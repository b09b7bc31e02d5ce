"""The Solara page. Its live parts redraw on Mesa's `update_counter`, which Solara keeps apart for each browser."""

import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import solara
import solara.lab
from mesa.visualization.utils import force_update, update_counter

from platoonhub.scenarios.settings.loading import to_toml

from ..game import rule_names
from . import panels, server, telling
from .draft import Control, Draft
from .session import Session
from .widgets import box, panel, select, slider, switch, text, text_box, v

_TICK_S = 0.1
_SPEEDS = {"2 minutes": 2, "10 minutes": 10, "30 minutes": 30, "2 hours": 120, "12 hours": 720}
_LISTED = 40
_STYLE = (Path(__file__).parent / "page.css").read_text("utf-8")

component: Callable[[Callable[..., Any]], Callable[..., Any]] = solara.component


def _then_redraw(action: Callable[..., None]) -> Callable[..., None]:
    def act(*arguments: Any) -> None:
        action(*arguments)
        force_update()

    return act


@component
def Layout(children: list[Any]) -> Any:
    """In place of Solara's own, which adds a bar and margins."""
    return box("", *children)


@component
def Page() -> Any:
    solara.use_memo(lambda: setattr(solara.lab.theme, "dark", None), [])  # Light or dark, as the system is.
    start = server.starting_point()
    draft = solara.use_memo(lambda: Draft(*start), [])
    session = solara.use_memo(lambda: Session(start.scenario, start.arrivals), [])
    solara.use_effect(lambda: session.close, [])
    tab, set_tab = solara.use_state(0)
    edits, set_edits = solara.use_state(0)

    def edited() -> None:
        set_edits(lambda count: count + 1)

    tabs = v.Tabs(
        v_model=tab, on_v_model=set_tab, children=[v.Tab(children=["The hub"]), v.Tab(children=["One platoon"])]
    )
    downloads = [
        solara.FileDownload(data, name, children=[solara.Button(label, icon_name="mdi-download", text=True)])
        for data, name, label in (
            (session.results_zip, "results.zip", "Results of the whole run"),
            (lambda: to_toml(session.hub.settings).encode(), "scenario.toml", "Scenario"),
        )
    ]
    main = box(
        "main",
        box("bar-row", tabs, *downloads),
        box("tab hidden" if tab else "tab", Transport(session, draft, edits, edited), Live(session)),
        box("tab" if tab else "tab hidden", OnePlatoon(draft, edits)),
    )
    return box("ph", solara.Style(_STYLE), solara.Title("platoonhub"), Settings(session, draft, edits, edited), main)


@component
def Settings(session: Session, draft: Draft, edits: int, edited: Callable[[], None]) -> Any:
    def change(action: Callable[[Any], None], value: Any) -> None:
        action(value)
        edited()

    def control(found: Control) -> Any:
        value, on_value = draft.value(found.key), partial(change, partial(draft.change, found.key))
        if found.choices:
            return select(found.label, value, found.choices(), on_value).key(found.key)
        if isinstance(value, bool):
            return switch(found.label, value, on_value).key(found.key)
        return text_box(found.label, value, on_value, error=draft.errors.get(found.key, "")).key(found.key)

    notice = text("div", "The run has these settings. A change here needs a reset.", "pending")
    if draft.errors:
        notice = text("div", "Correct the marked value, then press Reset.", "pending needed")
    elif draft.differs_from(session.hub.settings):
        notice = text("div", "Changed. Press Reset to run with these settings.", "pending needed")
    scenario = select(
        "Scenario", draft.name, draft.names, partial(change, draft.choose), error=draft.errors.get("scenario", "")
    )
    title = box("bar-row", text("h1", "platoonhub", "grow"), solara.lab.ThemeToggle())
    return box("side", title, box("controls", scenario, *map(control, draft.controls)), notice)


@component
def Transport(session: Session, draft: Draft, edits: int, edited: Callable[[], None]) -> Any:
    update_counter.get()
    playing, set_playing = solara.use_state(False)
    speed, set_speed = solara.use_state("10 minutes")

    def play(cancel: threading.Event) -> None:
        while playing and not cancel.is_set():
            started = time.monotonic()
            session.play(_SPEEDS[speed] * _TICK_S)
            force_update()
            if not session.hub.running:
                set_playing(False)
                return
            cancel.wait(max(0.02, started + _TICK_S - time.monotonic()))

    # An intrusive cancel could stop the thread half-way through a negotiation.
    solara.use_thread(play, [playing, speed], intrusive_cancel=False)

    def start() -> None:
        session.picked = None
        set_playing(True)

    def pausing(action: Callable[[], None]) -> Callable[[], None]:
        def act() -> None:
            set_playing(False)
            action()

        return _then_redraw(act)

    def reset() -> None:
        session.reset(draft.scenario, draft.arrivals)
        edited()

    hub = session.hub
    pending = draft.differs_from(hub.settings)
    status = session.message or (
        f"{hub.totals.trucks:,} of {hub.truck_count:,} trucks have left" if hub.running else "The run has ended"
    )
    return box(
        "bar-row",
        solara.Button(
            "Pause" if playing else "Play",
            partial(set_playing, False) if playing else start,
            color="primary",
            disabled=not hub.running,
            style="width: 5em",
        ),
        solara.Button("Step", pausing(session.step), disabled=not hub.running, outlined=True),
        solara.Button("Next defection", pausing(session.jump_to_defection), disabled=not hub.running, outlined=True),
        solara.Button(
            "Reset",
            pausing(reset),
            disabled=bool(draft.errors),
            outlined=not pending,
            color="warning" if pending else None,
        ),
        select("Speed (a second)", speed, list(_SPEEDS), set_speed, "speed"),
        text("div", status, "status grow"),
        text("div", hub.clock(hub.now_min), "clock"),
    )


@component
def Live(session: Session) -> Any:
    update_counter.get()
    sought, set_sought = solara.use_state("")

    def pick(number: int) -> None:
        session.picked = number if 0 < number <= len(session.hub.stories) else None

    def seek(typed: str) -> None:
        set_sought(typed)
        pick(int(typed) if typed.isdecimal() and len(typed) < 10 else 0)

    with session.lock:
        hub, stories = session.hub, session.hub.stories
        around = session.picked or len(stories)
        listed = range(min(len(stories), around + _LISTED), max(0, around - _LISTED), -1)
        items = [
            {"text": telling.headline(n, stories[n - 1], hub.clock(stories[n - 1].time_min)), "value": n}
            for n in listed
        ]
        latest = f"The latest: {items[0]['text']}" if items and not session.picked else "The latest"
        drawing, negotiation, totals = (
            panels.hub_panel(hub),
            panels.negotiation_panel(session),
            panels.totals_panel(session),
        )

    picker = select("Negotiation", session.picked or 0, [{"text": latest, "value": 0}, *items], _then_redraw(pick))
    number = text_box("Go to no.", sought, _then_redraw(seek), "number")
    second = select("Second rule, same trucks", session.second_rule, rule_names(), _then_redraw(session.compare_with))
    return box(
        "tab",
        panel(drawing),
        box(
            "lower",
            box("card", box("bar-row", text("h2", "Who gets what"), picker, number), panel(negotiation, "scroll")),
            box("card", box("bar-row", text("h2", "So far"), second), panel(totals, "scroll")),
        ),
    )


@component
def OnePlatoon(draft: Draft, edits: int) -> Any:
    start = server.starting_point().scenario
    n_et, set_n_et = solara.use_state(2)
    n_fpt, set_n_fpt = solara.use_state(3)
    et_saving, set_et_saving = solara.use_state(start.savings_per_km[0])
    fpt_saving, set_fpt_saving = solara.use_state(start.savings_per_km[1])
    distance_km, most = draft.scenario.route.distance_km, max(0.2, *start.savings_per_km)
    sliders = box(
        "sliders",
        slider(f"ETs: {n_et}", n_et, 0, 15, 1, set_n_et),
        slider(f"FPTs: {n_fpt}", n_fpt, 0, 15, 1, set_n_fpt),
        slider(f"ET saving: {et_saving:.3f} €/km", et_saving, 0.001, most, 0.001, set_et_saving),
        slider(f"FPT saving: {fpt_saving:.3f} €/km", fpt_saving, 0.001, most, 0.001, set_fpt_saving),
    )
    table = panels.platoon_panel(
        n_et, n_fpt, et_saving * distance_km, fpt_saving * distance_km, draft.scenario.negotiation.xi
    )
    return box(
        "tab",
        sliders,
        text("div", f"Over {distance_km:g} km. This tab follows the sliders at once.", "faint"),
        panel(table, "scroll"),
    )
