"""The tab that advises."""

import threading
from collections.abc import Callable
from contextlib import closing
from functools import partial
from typing import Any, NamedTuple

import solara

from ..state.advising import Answer, Failure, Progress, Question, ask, question_of
from ..state.draft import Draft
from . import panels
from .widgets import Download, box, component, panel, progress_bar, text

_UNDER_A_DOUBT = "The traffic may have been misread, so there would be no advice. First settle that, under Traffic."


class Request(NamedTuple):
    """A press of Advise. The number tells it from an earlier press with the same question."""

    number: int
    question: Question


@component
def Advice(
    draft: Draft,
    edits: int,
    edited: Callable[[], None],
    request: Request | None,
    advise: Callable[[], None],
    cancel: Callable[[], None],
    reset: Callable[[], None],
) -> Any:
    """Works on the request while there is one. Solara cancels the thread when the request changes or the tab closes."""
    (answered, news), set_news = solara.use_state((None, None))
    question = solara.use_memo(lambda: question_of(draft), [edits])

    def follow_work(cancelled: threading.Event) -> None:
        if request:
            with closing(ask(request.question, draft.start.load_plugins, cancelled)) as all_news:
                for item in all_news:
                    set_news((request, item))

    def watch_choice() -> None:
        draft.follow_advice(news.recommended)
        reset()

    def guess_again(key: str) -> None:
        draft.forget_typed(key)
        edited()

    solara.use_thread(follow_work, [request], intrusive_cancel=False)
    if answered != request:
        news = None
    is_working = bool(request) and not isinstance(news, Answer | Failure)
    is_stale = request is not None and request.question != question
    is_answered = isinstance(news, Answer) and not is_stale
    can_ask = draft.can_advise and not is_working
    buttons = [solara.Button("Advise", advise, color="primary", disabled=not can_ask).key("advise")]
    below = []
    if is_working:
        buttons.append(solara.Button("Cancel", cancel, outlined=True).key("cancel"))
        below.append(_show_progress(news))
    elif isinstance(news, Failure):
        below.append(text("p", f"There is no answer: {draft.files.hide_folder(news.reason)}", "sentence broke failure"))
    elif isinstance(news, Answer):
        can_watch = news.recommended and not is_stale
        watch = solara.Button("Watch the recommended choice", watch_choice, outlined=True, disabled=not can_watch)
        buttons += [watch.key("watch"), *_make_downloads(news, draft)]
        below.append(panel(news.first_screen, "advice"))
    return box(
        "tab",
        box("bar-row wrap", *buttons),
        text("p", "First correct the settings, or the reading under Traffic.", "hidden" if draft.can_run else "alarm"),
        text("p", _UNDER_A_DOUBT, "alarm" if draft.can_run and not draft.can_advise else "hidden"),
        text("p", "The settings have changed since this was asked.", "alarm" if is_stale else "hidden"),
        panel(panels.question_panel(question, draft), "hidden" if is_answered else "reading", guess_again),
        *below,
    )


def _make_downloads(answer: Answer, draft: Draft) -> list[Any]:
    scenarios = [("Scenario of this advice", "scenario.toml", answer.asked)]
    if answer.recommended:
        scenarios.append(("Recommended scenario", "recommended.toml", answer.recommended))
    downloads = [Download("The report", "report.html", lambda: answer.report).key("report")]
    for label, name, scenario in scenarios:
        downloads.append(Download(label, name, partial(draft.export, scenario)).key(name))
    return downloads


def _show_progress(progress: Progress | None) -> Any:
    if progress is None:
        return progress_bar(None, "Reading the traffic")
    if progress.done == progress.total:
        return progress_bar(1, "Writing the answer")
    return progress_bar(progress.done / progress.total, f"{progress.done:,} of {progress.total:,} runs")
