"""The controls of the draft's settings."""

from collections.abc import Callable
from functools import partial
from typing import Any

import solara
import solara.lab

from ...report.words import joined
from ..state.controls import GROUPS, Control
from ..state.draft import Draft
from ..state.link import query_of
from ..state.session import Session
from .traffic import Receiver
from .widgets import Address, box, component, select, switch, text, text_box

_FROM_ADVICE = "The recommended choice is filled in, with each guess at its middle."


@component
def Settings(
    session: Session, draft: Draft, edits: int, edited: Callable[[], None], dropped: Callable[[str], None]
) -> Any:
    """The scenario, the place to drop files, each control under its heading, and what to do next."""

    def type_value(key: str, entered: str | None) -> None:
        draft.type_values({key: entered or ""})
        edited()

    def choose_scenario(name: str) -> None:
        draft.choose_scenario(name)
        edited()

    def forget_advice() -> None:
        draft.set_advised({})
        edited()

    controls = [select("Scenario", draft.name, draft.names, choose_scenario), Receiver(draft, edits, dropped)]
    undo = solara.Button("Back to my settings", forget_advice, outlined=True)
    controls.append(box("advised" if draft.advised else "hidden", text("p", _FROM_ADVICE, "faint"), undo))
    for group in GROUPS:
        members = [control for control in draft.controls if control.group == group]
        if group and members:
            controls.append(text("h3", group).key(f"heading {group}"))
        controls += [_make_input(member, draft, partial(type_value, member.key)).key(member.key) for member in members]
    needed = _tell_next_step(draft, session)
    notice = text("div", needed or "The run has these settings.", "pending needed" if needed else "pending")
    address = Address(query=query_of(draft, session))
    title = box("bar-row", text("h1", "platoonhub", "grow"), address, solara.lab.ThemeToggle())
    return box("side", title, box("controls", *controls), notice)


def _make_input(control: Control, draft: Draft, on_value: Callable[[str], None]) -> Any:
    label = draft.label_of(control.key)
    value, error = draft.value_in(control), draft.errors.get(control.key, "")
    if control.kind == "choice":
        return select(label, value, control.choices, on_value, error=error)
    if control.kind == "switch":
        return switch(label, value == "true", lambda on: on_value(str(on).lower()), error)
    fixed = control.kind == "fixed"
    suffix = control.bounds
    if fixed:
        suffix = "fixed by the server"
    elif control.key in draft.advised:
        suffix = "from advice"
    return text_box(label, value, on_value, error=error, suffix=suffix, readonly=fixed, placeholder="not set")


def _tell_next_step(draft: Draft, session: Session) -> str:
    """Return what the visitor must do before the run has the draft's settings, or nothing."""
    marked = [f"“{draft.label_of(key)}”" for key in draft.errors]
    if marked:
        return f"Correct {joined(marked)}, then press Reset."
    if not draft.arrivals and draft.found:
        return "The traffic cannot be read yet: see Traffic."
    if draft.problem:
        return draft.problem
    return "Changed. Press Reset to run with these settings." if draft.differs_from(session.settings) else ""
