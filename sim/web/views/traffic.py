"""Taking a visitor's files, and the tab that tells how they are read."""

from collections.abc import Callable
from functools import partial
from typing import Any

import solara

from platoonhub.scenarios import ScenarioError

from ..state.draft import Draft
from ..state.upload import Upload
from . import panels
from .widgets import Drop, box, component, panel, text, text_box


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
            draft.use_files(upload)
            arriving.clear()
            end_upload("")
        except (ScenarioError, OSError) as error:
            end_upload(upload.hide_folder(str(error)))

    solara.use_effect(lambda: abandon_upload, [])
    current = {role.title(): path.name for role, path in draft.upload.paths.items()} if draft.upload else {}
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

    def take_click(clicked: str) -> None:
        """Act on "undo SETTING" or "choose DOUBT CHOICE". A second click may come after the list has changed."""
        verb, *numbers = clicked.split()
        first, last = int(numbers[0]), int(numbers[-1])
        if verb == "undo" and first < len(draft.settled):
            attempt(draft.settle_reading, {list(draft.settled)[first]: None})
        if verb == "choose" and first < len(draft.doubts) and last < len(draft.doubts[first].choices):
            attempt(draft.settle_reading, draft.doubts[first].choices[last].settings)

    def apply_typed(*_: Any) -> None:
        attempt(draft.settle_typed, typed)

    setting = text_box(
        "Say how to read it, as arrivals.KEY=VALUE or network.KEY=VALUE", typed, set_typed, "grow", error
    )
    solara.v.use_event(setting, "keydown.enter", apply_typed)
    buttons = [
        solara.Button("Run this traffic", reset, color="primary", disabled=not draft.can_run),
        solara.Button("Advise on it", advise, outlined=True, disabled=not draft.can_run),
    ]
    if draft.upload:
        buttons.append(solara.Button("Remove the files", partial(attempt, draft.use_files, None), outlined=True))
    if draft.upload and draft.upload.may_be_traffic:
        as_traffic = partial(attempt, draft.take_roads_as_traffic)
        buttons.append(solara.Button("It is traffic, not roads", as_traffic, outlined=True))
    hint = (
        "Drop a log or counts anywhere on the page. For a network, drop its roads, trips and hubs: CSV, TNTP or GMNS."
    )
    form = box(
        "bar-row setting" if draft.found else "hidden", setting, solara.Button("Apply", apply_typed, outlined=True)
    )
    reading = panel(panels.traffic_panel(draft), "reading", take_click)
    return box("tab", box("bar-row wrap", *buttons), text("div", hint, "faint"), form, reading)
