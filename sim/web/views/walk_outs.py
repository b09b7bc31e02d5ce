"""The card that shows a walk-out from an agreement."""

from functools import partial
from typing import Any

import solara

from ..state.session import Session
from . import panels
from .widgets import box, component, panel, text, then_redraw


@component
def WalkOut(session: Session, tick: int) -> Any:
    """One walk-out at the hub in view, with the means to go through the others."""
    with session.lock:
        if not session.has_agreements:
            return box("hidden")
        count, place, table = len(session.walk_outs), session.walk_out_place, panels.walk_out_panel(session)

    def button(label: str, to: int) -> Any:
        show = then_redraw(partial(session.pick_walk_out, to))
        return solara.Button(label, show, outlined=True, disabled=not 0 <= to < count)

    heading = text("h2", "Who walked out", "grow")
    buttons = box("bar-row moves" if count else "hidden", button("Earlier", place - 1), button("Later", place + 1))
    return box("card walk", box("bar-row", heading, buttons), panel(table, "scroll"))
