"""The controls of the draft: its settings, and how its traffic is read."""

from collections.abc import Callable
from functools import partial
from typing import Any

import solara
import solara.lab

from platoonhub.scenarios import ScenarioError

from ..report.words import joined
from . import panels
from .controls import GROUPS, Control
from .draft import Draft
from .link import query_of
from .session import Session
from .upload import Upload
from .widgets import Address, Drop, box, component, panel, select, switch, text, text_box


@component
def Settings(
    session: Session, draft: Draft, edits: int, edited: Callable[[], None], dropped: Callable[[str], None]
) -> Any:
    def change(key: str, entered: str | bool) -> None:
        draft.change({key: str(entered).lower() if isinstance(entered, bool) else entered or ""})
        edited()

    def choose(name: str) -> None:
        draft.choose(name)
        edited()

    def shown(control: Control) -> Any:
        value, on_value, error = draft.value(control), partial(change, control.key), draft.errors.get(control.key, "")
        if control.kind == "choice":
            return select(control.label, value, control.choices, on_value, error=error)
        if control.kind == "switch":
            return switch(control.label, value == "true", on_value, error)
        fixed = control.kind == "fixed"
        suffix = "by --set only" if fixed else control.bounds
        return text_box(
            control.label, value, on_value, error=error, suffix=suffix, readonly=fixed, placeholder="not set"
        )

    controls = [select("Scenario", draft.name, draft.names, choose), Receiver(draft, dropped)]
    for group in GROUPS:
        members = [shown(control).key(control.key) for control in draft.controls if control.group == group]
        controls += [text("h3", group).key(f"heading {group}")] * bool(group and members) + members
    needed = _next_step(draft, session)
    notice = text("div", needed or "The run has these settings.", "pending needed" if needed else "pending")
    address = Address(query=query_of(draft, session.chosen_rule))
    title = box("bar-row", text("h1", "platoonhub", "grow"), address, solara.lab.ThemeToggle())
    return box("side", title, box("controls", *controls), notice)


def _next_step(draft: Draft, session: Session) -> str:
    if marked := [f"“{control.label}”" for control in draft.controls if control.key in draft.errors]:
        return f"Correct {joined(marked)}, then press Reset."
    if draft.found and draft.found.error:
        return "The traffic cannot be read yet: see Traffic."
    return draft.problem or "Changed. Press Reset to run with these settings." * draft.differs_from(session.settings)


@component
def Receiver(draft: Draft, dropped: Callable[[str], None]) -> Any:
    """Takes a file piece by piece, and gives it to the draft. `dropped` is then told why not, or ""."""
    wanted, set_wanted = solara.use_state(None)
    arriving: list[Upload] = solara.use_memo(list, [])

    def abandon() -> None:
        while arriving:
            arriving.pop().remove()

    def end(refusal: str) -> None:
        abandon()
        set_wanted(None)
        dropped(refusal)

    def offered(file: dict[str, Any]) -> None:
        abandon()
        try:
            if file["files"] > 1:
                raise ScenarioError("Drop one file at a time.")
            arriving.append(Upload(file["name"], file["size"]))
            set_wanted({"id": file["id"], "offset": 0})
        except (ScenarioError, OSError) as error:
            end(str(error))

    def received(piece: dict[str, int], buffers: list[bytes]) -> None:
        if piece != wanted or not arriving:
            return
        upload = arriving[0]
        try:
            upload.add(buffers[0])
        except (ScenarioError, OSError) as error:
            end(upload.without_folder(str(error)))
            return
        if upload.received < upload.size:
            set_wanted(piece | {"offset": upload.received})
        else:
            draft.use(arriving.pop())
            end("")

    solara.use_effect(lambda: abandon, [])
    return Drop(
        current=draft.upload.name if draft.upload else "", wanted=wanted, event_offer=offered, event_piece=received
    )


@component
def Traffic(draft: Draft, edits: int, edited: Callable[[], None], reset: Callable[[], None]) -> Any:
    typed, set_typed = solara.use_state("")
    error, set_error = solara.use_state("")

    def attempt(action: Callable[..., None], *arguments: Any) -> None:
        try:
            action(*arguments)
            set_error("")
            set_typed("")
        except ScenarioError as refusal:
            set_error(str(refusal))
        edited()

    def act(clicked: str) -> None:
        verb, *numbers = clicked.split()
        first, *rest = map(int, numbers)
        if verb == "undo":
            attempt(draft.settle, dict.fromkeys(list(draft.settled)[first : first + 1]))
        for doubt in draft.doubts[first : first + 1] if verb == "choose" else ():
            attempt(draft.settle, doubt.choices[rest[0]].settings)

    def apply(*_: Any) -> None:
        attempt(draft.settle_typed, typed)

    setting = text_box("Say how to read it, as arrivals.KEY=VALUE", typed, set_typed, "grow", error)
    solara.v.use_event(setting, "keydown.enter", apply)
    buttons = box(
        "bar-row",
        solara.Button("Run this traffic", reset, color="primary", disabled=not draft.can_run),
        solara.Button(
            "Remove the file", partial(attempt, draft.use, None), outlined=True, classes=["hidden"] * (not draft.upload)
        ),
        text("div", "Drop a log or counts anywhere on the page, as CSV or a workbook.", "faint grow"),
    )
    form = box(
        "bar-row setting" if draft.scenario.arrivals.reads_file else "hidden",
        setting,
        solara.Button("Apply", apply, outlined=True),
    )
    return box("tab", buttons, form, panel(panels.traffic_panel(draft), "reading", act))
