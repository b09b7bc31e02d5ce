"""The parts of the page that follow the run."""

import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import solara
from mesa.visualization.utils import force_update, update_counter

from platoonhub.scenarios import ScenarioError

from ...game import rule_names
from ...hub.side_deals import reporting_progress
from ..state.draft import Draft
from ..state.session import Session
from . import panels
from .atlas import Atlas
from .telling import headline
from .walk_outs import WalkOut
from .widgets import box, component, panel, progress_bar, select, text, text_box, then_redraw
from .yard import name_place

_TICK_S, _HURRIED_TICK_S = 0.1, 0.4
_LONGEST_DRAWING_S = 5.0
_SPEEDS = {"2 minutes": 2, "10 minutes": 10, "30 minutes": 30, "2 hours": 120, "12 hours": 720}
_LISTED = 40


@component
def Run(session: Session, draft: Draft, edits: int, edited: Callable[[], None], reset: Callable[[], None]) -> Any:
    """The tab of the run. Only it reads Mesa's counter, since each reader costs a pass over the whole page.

    `played` and `hurried` hold the model that plays, and the one that runs to its end, so any reset pauses.
    """
    tick = update_counter.get() + edits
    model = session.watch.model
    played, set_played = solara.use_state(None)
    hurried, set_hurried = solara.use_state(None)

    def play(to_the_end: bool) -> None:
        session.pick_negotiation(None)
        set_hurried(session.watch.model if to_the_end else None)
        set_played(session.watch.model)

    def measure_side_deals() -> None:
        draft.type_values({"side_deals.enabled": "true"})
        reset()
        play(to_the_end=True)

    playing, in_a_hurry = played is model and model.running, hurried is model
    transport = Transport(session, draft, tick, playing, in_a_hurry, play, partial(set_played, None), reset)
    can_measure = not draft.differs_from(session.settings) and not session.arrivals.network
    outcome = Outcome(session, tick, in_a_hurry, measure_side_deals if can_measure else None)
    return box("tab", transport, Live(session, tick, edited), outcome)


@component
def Transport(
    session: Session,
    draft: Draft,
    tick: int,
    playing: bool,
    in_a_hurry: bool,
    play: Callable[[bool], None],
    pause: Callable[[], None],
    reset: Callable[[], None],
) -> Any:
    """The buttons that move the run, and its clock."""
    model = session.watch.model
    speed, set_speed = solara.use_state("10 minutes")
    drawn = solara.use_memo(threading.Event, [])
    solara.use_effect(drawn.set, [tick])

    def keep_playing(cancel: threading.Event) -> None:
        while playing and model.running and not cancel.is_set():
            started = time.monotonic()
            with session.lock:
                if model is not session.watch.model:
                    return
                if in_a_hurry:
                    session.hurry(_HURRIED_TICK_S)
                else:
                    session.play(_SPEEDS[speed] * _TICK_S)
            _redraw_in_turn(drawn)
            cancel.wait(max(0.02, started + _TICK_S - time.monotonic()))

    # An intrusive cancel could stop the thread half-way through a negotiation.
    solara.use_thread(keep_playing, [model, playing, in_a_hurry, speed], intrusive_cancel=False)

    def pause_and(action: Callable[[], None]) -> None:
        pause()
        action()
        force_update()

    pending, ended = draft.differs_from(session.settings), not model.running
    left = "left their last hub" if session.arrivals.network else "left"
    status = "The run has ended" if ended else f"{model.totals.trucks:,} of {model.truck_count:,} trucks have {left}"
    if not model.truck_count:
        status = "No truck arrives"
    button = partial(solara.Button, disabled=ended, outlined=True)
    label, toggle = ("Pause", pause) if playing else ("Play", partial(play, False))
    return box(
        "bar-row transport",
        button(label, toggle, color="primary", outlined=False, style="width: 5em"),
        button("Step", partial(pause_and, session.step)),
        button("Next defection", partial(pause_and, session.jump_to_defection)),
        button("Run to the end", partial(play, True)),
        button("Reset", reset, disabled=not draft.can_run, outlined=not pending, classes=["needed"] if pending else []),
        select("Speed (a second)", speed, list(_SPEEDS), set_speed, "speed"),
        box(
            "bar-row now",
            text("div", session.message or status, "status alarm" if session.message else "status"),
            text("div", session.watch.clock(model.now_min), "clock"),
        ),
    )


def _redraw_in_turn(drawn: threading.Event) -> None:
    """Redraw the run. If a click's thread is drawing, it does this too, and must be left time to finish."""
    drawn.clear()
    force_update()
    if not drawn.is_set():
        drawn.wait(_LONGEST_DRAWING_S)
        time.sleep(2 * _TICK_S)


@component
def Live(session: Session, tick: int, edited: Callable[[], None]) -> Any:
    """The map, the hub, the negotiation, the totals and the charts."""
    pixels, set_pixels = solara.use_state(960)

    def compare_with(rule: str) -> None:
        session.compare_with(rule)
        edited()

    with session.lock:
        network, second_rule = session.arrivals.network, session.second.model.settings.negotiation.rule
        drawing, totals = panels.hub_panel(session, pixels), panels.totals_panel(session)
        charts = panels.charts_panel(session)
    styles = {"network": network, "agreements": session.has_agreements}
    second = select("Second rule, same trucks", second_rule, rule_names(), compare_with, "grow")
    return box(
        " ".join(["live", *(style for style, applies in styles.items() if applies)]),
        Atlas(session, tick),
        panel(drawing, "scene", on_width=set_pixels),
        WalkOut(session, tick),
        Negotiation(session, tick),
        box("card sums", box("bar-row", text("h2", "So far"), second), panel(totals, "scroll")),
        panel(charts, "charts"),
    )


@component
def Negotiation(session: Session, tick: int) -> Any:
    """One negotiation, with the means to pick another and to go through its moves."""
    sought, set_sought = solara.use_state("")
    error, set_error = solara.use_state("")

    def seek(typed: str) -> None:
        set_sought(typed)
        try:
            session.seek_negotiation(typed or "")
            set_error("")
        except ScenarioError as refusal:
            set_error(str(refusal))

    def forget_sought() -> None:
        if sought.strip() != str(session.picked):
            set_sought("")
            set_error("")

    with session.lock:
        items, table, move = _list_negotiations(session), panels.negotiation_panel(session), _name_move(session)
    solara.use_effect(forget_sought, [session.watch, session.number])

    pick = then_redraw(lambda number: session.pick_negotiation(number or None))
    picker = select("Negotiation", session.picked or 0, items, pick, "grow")
    onward = "From the offer" if session.move is None else "Next move"
    return box(
        "card talk",
        box("bar-row", text("h2", "Who gets what"), picker, text_box("Go to no.", sought, then_redraw(seek), "number")),
        text("div", error, "alarm" if error else "hidden"),
        box(
            "bar-row moves" if move and not error else "hidden",
            solara.Button("Previous move", then_redraw(partial(session.shift_move, -1)), outlined=True),
            solara.Button(onward, then_redraw(partial(session.shift_move, 1)), outlined=True),
            text("span", move, "faint grow"),
        ),
        panel(table, "hidden" if error else "scroll"),
    )


def _list_negotiations(session: Session) -> list[dict[str, Any]]:
    """Return the items of the list: "The latest", and the negotiations around the one shown, from the last."""
    watch, numbers = session.watch, session.numbers
    around = numbers.index(session.picked) if session.picked else len(numbers)
    items = [
        {"text": headline(number, watch.stories[number], watch.clock(watch.stories[number].time_min)), "value": number}
        for number in reversed(numbers[max(0, around - _LISTED) : around + _LISTED])
    ]
    latest = f"The latest: {items[0]['text']}" if items and not session.picked else "The latest"
    return [{"text": latest, "value": 0}, *items]


def _name_move(session: Session) -> str:
    story = session.story
    if story is None:
        return ""
    move = f"Move {story.move_count if session.move is None else session.move + 1} of {story.move_count}"
    if session.arrivals.network:
        return f"{move}, from {name_place(story.hub)} to {name_place(story.destination)}"
    return move


@component
def Outcome(session: Session, tick: int, reveal: bool, measure_side_deals: Callable[[], None] | None) -> Any:
    """What is told of a finished run. With `reveal`, it scrolls into view once it is there."""
    progress, set_progress = solara.use_state((None, ""))
    is_complete = session.is_complete

    def work_out(cancel: threading.Event) -> None:
        def tell(done: int, total: int, doing: str) -> None:
            if cancel.is_set():
                raise InterruptedError("the run was replaced")
            set_progress((done / total, f": {doing}"))

        if is_complete:
            set_progress((None, ""))
            with reporting_progress(tell):
                session.work_out_results()
            force_update()

    work = solara.use_thread(work_out, [session.watch, session.second, is_complete], intrusive_cancel=False)
    with session.lock:
        html = solara.use_memo(lambda: panels.outcome_panel(session), list(session.finals))
    is_working = is_complete and work.state in (solara.ResultState.WAITING, solara.ResultState.RUNNING)
    can_measure = html and measure_side_deals and not session.settings.side_deals.are_measured
    return box(
        "card outcome" if html or is_working else "hidden",
        progress_bar(progress[0], f"Working out the results{progress[1]}", "" if is_working else "hidden"),
        panel(html, "sections", reveal=reveal),
        box(
            "bar-row" if can_measure else "hidden",
            solara.Button("Show the side deals", measure_side_deals, outlined=True),
            text("span", "Could trucks of different platoons have done better together? It runs again.", "faint"),
        ),
    )
