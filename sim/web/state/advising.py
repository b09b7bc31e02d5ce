"""`advise` on the page's traffic and settings, in a process of its own.

There it leaves the server's threads and registries alone, and can be ended at any moment.
"""

import logging
import multiprocessing
import signal
import tempfile
import threading
from collections.abc import Callable, Generator
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.settings.fields import dotted
from platoonhub.scenarios.settings.paths import FILE_KEYS

from ...experiments import advise
from ...experiments.handover import asked_scenario, recommended_scenario
from ...report.comparison.report import Report
from ...report.remedies import with_controls
from .controls import KEYS, PRICES, Form, label_of
from .draft import ADVICE_SETS, TRAFFIC_SECTIONS, Draft, load_bundled

_KEPT_WHOLE = (PRICES, "places")
"""The keys of each of these sections depend on each other."""
_TO_STOP_S = 10.0
_LOOK_EVERY_S = 0.25


class Question(NamedTuple):
    """What advice is asked on: the keys of the `traffic`, and the other settings that are `kept` and not guessed."""

    title: str
    traffic: dict[str, Any]
    kept: dict[str, Any]

    @property
    def files(self) -> list[str | None]:
        """The paths of the files that it is about. No two drops have the same."""
        return [self.traffic.get(key) for key in FILE_KEYS]

    @property
    def overrides(self) -> dict[str, Any]:
        """All the keys, as `advise` takes them."""
        return self.traffic | self.kept


class Progress(NamedTuple):
    """How many of the runs are finished."""

    done: int
    total: int


class Answer(NamedTuple):
    """The first screen as HTML, the whole report, the scenario that gives them again, and any that is recommended."""

    first_screen: str
    report: bytes
    asked: Scenario
    recommended: Scenario | None


class Failure(NamedTuple):
    """Why there is no answer."""

    reason: str


def question_of(draft: Draft) -> Question:
    """Return what to ask for this draft, without the values that earlier advice put in its controls."""
    typed = Form(draft.untyped, draft.typed)
    traffic = dict(dotted(typed.scenario.model_dump(include={*TRAFFIC_SECTIONS, "hours"}, exclude_unset=True)))
    traffic["arrivals.kind"] = typed.scenario.arrivals.kind
    known = _list_known_keys(draft, typed)
    values = _flatten(typed.scenario)
    # A value may have been typed under a policy that advice tries, and have no control under the present one.
    hidden = {key: text for key, text in draft.typed.items() if key not in typed.taken}
    on_the_road = Form(load_bundled("road"), hidden)
    for key in on_the_road.taken:
        if key.startswith("release.") and not key.startswith(ADVICE_SETS):
            known.add(key)
            values[key] = _flatten(on_the_road.scenario)[key]
    kept = {key: value for key, value in values.items() if key in known and key not in traffic and value is not None}
    if typed.scenario.energy is not None:
        kept = {key: value for key, value in kept.items() if key not in ("fleet.et_saving", "fleet.fpt_saving")}
    return Question(draft.title, traffic, kept)


def _list_known_keys(draft: Draft, typed: Form) -> set[str]:
    """Return the keys that the visitor typed, or that the command line or the chosen scenario gave.

    The values of the bundled `day` and `road` are only examples.
    """
    untyped, day, road = map(_flatten, (draft.untyped, load_bundled("day"), load_bundled("road")))
    known = {key for key, value in untyped.items() if value not in (day.get(key), road.get(key))}
    known |= typed.taken.keys()
    for section in _KEPT_WHOLE:
        if any(key.partition(".")[0] == section for key in known):
            known |= {key for key in _flatten(typed.scenario) if key.startswith(f"{section}.")}
    given = draft.start.given_keys if draft.name == draft.start.name else frozenset()
    known = {key for key in known | given if not key.startswith(ADVICE_SETS)}
    return known | {key for key in given if key.startswith("compare.")}


def _flatten(scenario: Scenario) -> dict[str, Any]:
    return dict(dotted(scenario.model_dump()))


def ask(
    question: Question, load_plugins: Callable[[], None] | None, cancel: threading.Event
) -> Generator[Progress | Answer | Failure, None, None]:
    """Yield the progress of the advice, and last its answer or failure. Setting `cancel` ends it and its workers."""
    context = multiprocessing.get_context("spawn")
    line, its_line = context.Pipe()
    process = context.Process(target=_work, args=(question, load_plugins, its_line))
    with its_line:
        process.start()
    try:
        while not cancel.wait(_LOOK_EVERY_S):
            news = None
            while not isinstance(news, Answer | Failure) and line.poll():  # Only the latest progress is worth drawing.
                news = line.recv()
            if news:
                yield news
            if isinstance(news, Answer | Failure):
                return
    except (EOFError, OSError):
        yield Failure("the work ended without an answer, perhaps for lack of memory.")
    finally:
        line.close()
        process.join(_TO_STOP_S)
        process.kill()
        process.join()


def _work(question: Question, load_plugins: Callable[[], None] | None, line: Connection) -> None:
    """Advise, and send the news down the line. It stops as on Ctrl-C when the line closes, however the server ends."""

    def stop_with_the_line() -> None:
        with suppress(EOFError, OSError):
            line.recv()
        signal.raise_signal(signal.SIGINT)

    with suppress(KeyboardInterrupt, ConnectionError):
        signal.signal(signal.SIGINT, _interrupt_once)
        threading.Thread(target=stop_with_the_line, daemon=True).start()
        try:
            if load_plugins:
                load_plugins()
            news: Answer | Failure = _find_answer(question, lambda done, total: line.send(Progress(done, total)))
        except Exception as error:  # A user's code may fail in any way.
            news = Failure(str(error))
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        line.send(news)


def _interrupt_once(*_: object) -> None:
    """Raise KeyboardInterrupt, and let no second one cut short the ending of the workers."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    raise KeyboardInterrupt


def _find_answer(question: Question, progress: Callable[[int, int], None]) -> Answer:
    logging.getLogger(
        "platoonhub"
    ).disabled = True  # The answer has the warnings, and the terminal is not the visitor's.
    result = advise(overrides=question.overrides, progress=progress)
    with tempfile.TemporaryDirectory() as folder:
        Report(result).write(question.title, Path(folder))
        report = Path(folder, "report.html").read_bytes()
    asked = asked_scenario(result)
    with with_controls(partial(_name_control, currency=asked.report.currency)):
        first_screen = Report(result).as_html()
    return Answer(first_screen, report, asked, recommended_scenario(result))


def _name_control(key: str, currency: str) -> str:
    """Return where a key is set on the page."""
    if key not in KEYS:
        return "its column's role, under Traffic"
    control = f"“{label_of(key, currency)}”, on the left"
    if key.startswith("release."):
        control += ", under a policy that uses it"
    return control
