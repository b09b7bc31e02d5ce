"""Taking a visitor's files, and the tab that tells how they are read."""

import json
import os
from collections.abc import Callable
from typing import Any

import solara

from platoonhub.scenarios import ScenarioError

from ..state.draft import Draft
from ..state.upload import Upload
from . import panels
from .account import Account
from .widgets import Drop, box, component, panel, text_box


@component
def Receiver(draft: Draft, edits: int, dropped: Callable[[str], None]) -> Any:
    """Takes files piece by piece, and gives them to the draft. `dropped` is then told why not, or ""."""
    wanted, set_wanted = solara.use_state(None)
    arriving: list[Upload] = solara.use_memo(list, [])

    def abandon_upload() -> None:
        while arriving:
            arriving.pop().remove()

    def end_upload(refusal: str) -> None:
        abandon_upload()
        set_wanted(None)
        dropped(refusal)

    def take_offer(offer: dict[str, Any]) -> None:
        abandon_upload()
        try:
            arriving.append(Upload(offer["files"]))
            set_wanted({"id": offer["id"], "file": 0, "offset": 0})
        except (ScenarioError, OSError) as error:
            end_upload(str(error))

    def take_piece(piece: dict[str, int], buffers: list[bytes]) -> None:
        if piece != wanted or not arriving:
            return
        upload = arriving[0]
        try:
            upload.add_piece(buffers[0])
            if upload.wanted:
                set_wanted(piece | upload.wanted)
                return
            draft.add_files(upload.paths)
            end_upload("")
        except (ScenarioError, OSError) as error:
            end_upload(str(error).replace(f"{upload.folder}{os.sep}", ""))

    solara.use_effect(lambda: abandon_upload, [])
    current = {}
    for role, file in draft.in_use.items():
        current[f"{role.title()} (a guess)" if file.is_guessed else role.title()] = file.name
    return Drop(current=current, wanted=wanted, event_offer=take_offer, event_piece=take_piece)


@component
def Traffic(
    draft: Draft, edits: int, edited: Callable[[], None], reset: Callable[[], None], advise: Callable[[], None]
) -> Any:
    """What was found in the files, with the means to settle each doubt."""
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

    def act(asked: str) -> None:
        """Do what a control of the panel asks for: a JSON list of one of these names, and its arguments."""
        actions: dict[str, Callable[..., None]] = {
            "settle": draft.settle_reading,
            "sheet": lambda sheet: draft.settle_reading({"arrivals.sheet": sheet or None}),
            "column": lambda header, role: draft.settle_reading(Account(draft).give_role(header, role)),
            "keep": lambda header, value, on: draft.settle_reading(Account(draft).keep_rows(header, value, on)),
            "kind": draft.set_kind,
            "remove": draft.remove_file,
        }
        name, *arguments = json.loads(asked)
        attempt(actions[name], *arguments)

    def apply_typed(*_: Any) -> None:
        attempt(draft.settle_typed, typed)

    setting = text_box("Say how to read it, such as arrivals.date_order = dmy", typed, set_typed, "grow", error)
    solara.v.use_event(setting, "keydown.enter", apply_typed)
    run = f"Run {draft.title}" if draft.refused else "Run this traffic"
    buttons = box(
        "bar-row wrap",
        solara.Button(run, reset, color="primary", disabled=not draft.can_run),
        solara.Button("Advise on it", advise, outlined=True, disabled=not draft.can_advise),
    )
    form = box(
        "bar-row setting" if draft.found else "hidden", setting, solara.Button("Apply", apply_typed, outlined=True)
    )
    return box("tab", buttons, form, panel(panels.traffic_panel(draft), "reading", act))
