"""The parts of the page that follow the run."""

import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import solara
from mesa.visualization.utils import force_update, update_counter

from platoonhub.scenarios import ScenarioError

from ..game import rule_names
from . import panels, telling
from .draft import Draft
from .network_map import Map
from .session import Session
from .widgets import box, component, panel, select, text, text_box, then_redraw
from .yard import place

_TICK_S = 0.1
_SPEEDS = {"2 minutes": 2, "10 minutes": 10, "30 minutes": 30, "2 hours": 120, "12 hours": 720}
_LISTED = 40


@component
def Run(session: Session, draft: Draft, edits: int, edited: Callable[[], None], reset: Callable[[], None]) -> Any:
    """Each component that read the counter would cost a pass over the whole page, so the others are handed `tick`."""
    tick = update_counter.get() + edits
    return box("tab", Transport(session, draft, tick, reset), Live(session, tick, edited))


@component
def Transport(session: Session, draft: Draft, tick: int, reset: Callable[[], None]) -> Any:
    model = session.watch.model
    played, set_played = solara.use_state(None)
    speed, set_speed = solara.use_state("10 minutes")
    playing = played is model and model.running  # So any reset pauses.

    def play(cancel: threading.Event) -> None:
        while playing and model.running and not cancel.is_set():
            started = time.monotonic()
            with session.lock:
                if model is session.watch.model:
                    session.play(_SPEEDS[speed] * _TICK_S)
            force_update()
            cancel.wait(max(0.02, started + _TICK_S - time.monotonic()))

    # An intrusive cancel could stop the thread half-way through a negotiation.
    solara.use_thread(play, [playing, speed], intrusive_cancel=False)

    def start() -> None:
        session.pick(None)
        set_played(model)

    def pausing(action: Callable[[], None]) -> Callable[[], None]:
        def act() -> None:
            set_played(None)
            action()

        return then_redraw(act)

    pending, ended = draft.differs_from(model.settings), not model.running
    left = "left their last hub" if session.arrivals.network else "left"
    status = "The run has ended" if ended else f"{model.totals.trucks:,} of {model.truck_count:,} trucks have {left}"
    return box(
        "bar-row transport",
        solara.Button(
            "Pause" if playing else "Play",
            partial(set_played, None) if playing else start,
            color="primary",
            disabled=ended,
            style="width: 5em",
        ),
        solara.Button("Step", pausing(session.step), disabled=ended, outlined=True),
        solara.Button("Next defection", pausing(session.jump_to_defection), disabled=ended, outlined=True),
        solara.Button(
            "Reset", reset, disabled=not draft.can_run, outlined=not pending, color="warning" if pending else None
        ),
        select("Speed (a second)", speed, list(_SPEEDS), set_speed, "speed"),
        box(
            "bar-row now",
            text("div", session.message or status, "status alarm" if session.message else "status"),
            text("div", session.watch.clock(model.now_min), "clock"),
        ),
    )


@component
def Live(session: Session, tick: int, edited: Callable[[], None]) -> Any:
    pixels, set_pixels = solara.use_state(960)

    def compare_with(rule: str) -> None:
        session.compare_with(rule)
        edited()

    with session.lock:
        network, second_rule = session.arrivals.network, session.second.model.settings.negotiation.rule
        drawing, totals = panels.hub_panel(session, pixels), panels.totals_panel(session)
        charts = panels.charts_panel(session)
    second = select("Second rule, same trucks", second_rule, rule_names(), compare_with, "grow")
    return box(
        "live network" if network else "live",
        Network(session, tick),
        panel(drawing, "drawing", on_width=set_pixels),
        Negotiation(session, tick),
        box("card sums", box("bar-row", text("h2", "So far"), second), panel(totals, "scroll")),
        panel(charts, "charts"),
    )


@component
def Network(session: Session, tick: int) -> Any:
    """The hubs are in a layer that is not redrawn, so that one can be clicked while the run plays."""
    with session.lock:
        network = session.arrivals.network
        drawn = solara.use_memo(lambda: network and Map(network), [network])
        still = solara.use_memo(lambda: drawn and panels.map_panel(drawn), [drawn])
        if not drawn:
            return box("hidden")
        movement = panels.movement_panel(drawn, session)
    hubs = list(drawn.hubs)
    items = [{"text": "All hubs", "value": -1}, *({"text": hub, "value": k} for k, hub in enumerate(hubs))]
    open_hub = then_redraw(lambda number: session.open(hubs[int(number)] if int(number) >= 0 else None))
    chosen = select("Hub", hubs.index(session.hub) if session.hub else -1, items, open_hub, "grow")
    return box(
        "card atlas",
        box("bar-row", text("h2", "The network"), chosen),
        box("layers", panel(still, "", open_hub), panel(movement, "movement")),
        panel(panels.map_key()),
    )


@component
def Negotiation(session: Session, tick: int) -> Any:
    sought, set_sought = solara.use_state("")
    error, set_error = solara.use_state("")

    def seek(typed: str) -> None:
        set_sought(typed)
        try:
            session.seek(typed or "")
            set_error("")
        except ScenarioError as refusal:
            set_error(str(refusal))

    def forget() -> None:
        if sought.strip() != str(session.picked):
            set_sought("")
            set_error("")

    with session.lock:
        watch, numbers, story = session.watch, session.numbers, session.story
        around = numbers.index(session.picked) if session.picked else len(numbers)
        items = [
            {"text": telling.headline(n, watch.stories[n], watch.clock(watch.stories[n].time_min)), "value": n}
            for n in reversed(numbers[max(0, around - _LISTED) : around + _LISTED])
        ]
        latest = f"The latest: {items[0]['text']}" if items and not session.picked else "The latest"
        table, count = panels.negotiation_panel(session), telling.beat_count(story) if story else 0
        move = f"Move {count if session.beat is None else session.beat + 1} of {count}"
        if story and session.arrivals.network:
            move += f", from {place(story.hub)} to {place(story.destination)}"
    solara.use_effect(forget, [watch, None if error and session.picked is None else session.picked])

    pick = then_redraw(lambda number: session.pick(number or None))
    picker = select("Negotiation", session.picked or 0, [{"text": latest, "value": 0}, *items], pick, "grow")
    onward = "From the offer" if session.beat is None else "Next move"
    return box(
        "card talk",
        box("bar-row", text("h2", "Who gets what"), picker, text_box("Go to no.", sought, then_redraw(seek), "number")),
        text("div", error, "alarm" if error else "hidden"),
        box(
            "bar-row moves" if story else "hidden",
            solara.Button("Previous move", then_redraw(partial(session.turn, -1)), outlined=True),
            solara.Button(onward, then_redraw(partial(session.turn, 1)), outlined=True),
            text("span", move, "faint grow"),
        ),
        panel(table, "scroll"),
    )
