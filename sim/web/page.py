"""The Solara page. Its live parts redraw on Mesa's `update_counter`, which Solara keeps apart for each browser."""

from functools import partial
from pathlib import Path
from typing import Any

import solara
import solara.lab

from . import server
from .state.advising import question_of
from .state.draft import Draft
from .state.link import open_link
from .state.session import Session
from .views.advice import Advice, Request
from .views.live import Run
from .views.one_platoon import OnePlatoon
from .views.sidebar import Settings
from .views.traffic import Traffic
from .views.widgets import Download, box, component, text, v

_STYLE = (Path(__file__).parent / "views" / "page.css").read_text("utf-8")
_TABS = ("The run", "Traffic", "Advise", "One platoon")
_RUN, _TRAFFIC, _ADVISE = range(3)


@component
def Layout(children: list[Any]) -> Any:
    """The page's frame, in place of Solara's own, which adds a bar and margins."""
    return box("", *children)


@component
def Page() -> Any:
    """One visitor's page. `edits` counts the changes to the draft, which is changed in place, so that parts redraw."""
    solara.use_memo(lambda: setattr(solara.lab.theme, "dark", None), [])  # Light or dark, as the system is.
    query = solara.use_router().search or ""
    draft, session, lacking = solara.use_memo(lambda: open_link(query, server.starting_point()), [])
    solara.use_effect(lambda: session.close, [])
    solara.use_effect(lambda: draft.close, [])
    notice, set_notice = solara.use_state(lacking)
    tab, set_tab = solara.use_state(_RUN)
    edits, set_edits = solara.use_state(0)
    request, set_request = solara.use_state(None)

    if request and request.question.files != question_of(draft).files:
        request = None  # An answer belongs to its files.
        set_request(None)

    def edited() -> None:
        set_edits(lambda count: count + 1)

    def reset() -> None:
        session.restart(draft)
        set_tab(_RUN)
        edited()

    def dropped(refusal: str) -> None:
        set_notice(refusal)
        set_tab(_TRAFFIC)
        edited()

    def advise() -> None:
        set_request(Request(edits, question_of(draft)))
        set_tab(_ADVISE)
        edited()

    tabs = v.Tabs(v_model=tab, on_v_model=set_tab, children=[v.Tab(children=[name]) for name in _TABS])
    dismiss = solara.Button("Dismiss", partial(set_notice, ""), text=True)
    contents = (
        Run(session, draft, edits, edited, reset),
        Traffic(draft, edits, edited, reset, advise),
        Advice(draft, edits, edited, request, advise, partial(set_request, None), reset),
        OnePlatoon(draft, edits).key(str(draft.scenario.savings_per_km)),  # New savings start its sliders afresh.
    )
    main = box(
        "main",
        box("bar-row top", tabs, _make_downloads(session, draft, is_shown=tab != _ADVISE)),
        box("notice" if notice else "hidden", text("span", notice, "grow"), dismiss),
        *(box("tab" if tab == number else "hidden", content) for number, content in enumerate(contents)),
    )
    settings = Settings(session, draft, edits, edited, dropped)
    return box("ph", solara.Style(_STYLE), solara.Title("platoonhub"), settings, main)


def _make_downloads(session: Session, draft: Draft, is_shown: bool) -> Any:
    """Return the buttons that save the run's results and the draft's scenario. Advice has its own."""
    is_behind = draft.differs_from(session.settings)
    return box(
        "bar-row downloads" if is_shown else "hidden",
        text("small", "Without your changes, until Reset:", "alarm" if is_behind else "hidden"),
        Download("Results of the whole run", "results.zip", session.export_results),
        Download("Scenario, with your changes" if is_behind else "Scenario", "scenario.toml", draft.export),
    )
