"""One browser's run: a model, and a second with another rule on the same trucks."""

import io
import tempfile
import threading
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.settings.loading import to_toml, with_overrides

from ..hub import Results
from ..hub.records.metrics import METRICS
from ..hub.release.pool import ONE_HUB
from ..report import write_results
from .draft import Draft
from .server import StartingPoint
from .story import Story
from .telling import beat_count
from .watch import Tally, Watch
from .yard import place

_STEPS_IN_A_JUMP = 3000
_STEPS_AT_A_TIME = 200
"""Between those of a download, other models may have their code in place."""
_DRAWING = threading.Lock()
"""Matplotlib's style is shared by all visitors' threads."""


class Session:
    """Play runs in a thread of its own, so whatever moves or reads the models holds `lock`.

    `hub` is the one in view; on a network that may be none. `picked` is the number of the negotiation shown, or None
    for the latest, and `beat` the move of it, from 0, or None for its end. `message` is for the viewer. `finals` are
    both models' results once they have ended, if the page needs any.
    """

    watch: Watch
    second: Tally
    picked: int | None
    beat: int | None
    message: str

    def __init__(self, start: StartingPoint) -> None:
        self.lock = threading.RLock()
        self.chosen_rule: str | None = None
        self.hub: str | None = None
        self._start(start, None)

    @property
    def settings(self) -> Scenario:
        return self.watch.model.settings

    @property
    def numbers(self) -> Sequence[int]:
        """Those of the negotiations at the hub in view."""
        return self.watch.numbers[self.hub]

    @property
    def number(self) -> int | None:
        return self.picked or next(reversed(self.numbers), None)

    @property
    def story(self) -> Story | None:
        return self.watch.stories[number] if (number := self.number) else None

    def run(self, draft: Draft) -> None:
        """Start again with the draft's settings. If that fails, the old run goes on."""
        with self._guarded("The run could not start"):
            if not draft.can_run or not draft.arrivals:
                raise ScenarioError(draft.problem)
            old = self.watch, self.second
            dropped = draft.upload.name if draft.upload else None
            self._start(StartingPoint(dropped or draft.name, draft.scenario, draft.arrivals), dropped)
            for tally in old:
                tally.model.close()

    def compare_with(self, rule: str) -> None:
        """The second model catches up, so this needs no reset."""
        with self._guarded(f"The rule {rule} cannot be the second"):
            second = Tally(with_overrides(self.settings, {"negotiation.rule": rule}), self.arrivals)
            try:
                self._catch_up(second)
            except Exception:
                second.model.close()
                raise
            self.second.model.close()
            self.second, self.chosen_rule = second, rule

    def close(self) -> None:
        self.watch.model.close()
        self.second.model.close()

    def open(self, hub: str | None) -> None:
        self.hub = hub
        self.pick(None)

    def pick(self, number: int | None) -> None:
        with self.lock:
            self.picked, self.beat = number, None
            if number and self.hub:
                self.hub = self.watch.stories[number].hub

    def seek(self, typed: str) -> None:
        """Pick the negotiation whose number was typed."""
        typed, count = typed.strip(), max(self.watch.stories, default=0)
        if typed and not typed.isdecimal():
            raise ScenarioError(f"'{typed[:20]}' is not a negotiation's number.")
        if typed and not 0 < int(typed[:20]) <= count:
            so_far = f"So far they run from 1 to {count:,}." if count else "None has been held yet."
            raise ScenarioError(f"There is no negotiation {typed[:20]}. {so_far}")
        if typed and int(typed[:20]) not in self.watch.stories:
            raise ScenarioError(f"The trucks of negotiation {typed[:20]} are still bargaining.")
        self.pick(int(typed[:20]) if typed else None)

    def turn(self, by: int) -> None:
        """Go through the moves of the negotiation shown. The first comes again after the last."""
        with self.lock:
            if story := self.story:
                count = beat_count(story)
                beat = ((count - 1 if self.beat is None else self.beat) + by) % count
                self.picked, self.beat = self.number, None if beat == count - 1 else beat

    def step(self) -> None:
        """To the next departure from the hub in view."""
        with self._moving():
            self.pick(None)
            departures, hub = self.watch.departures, self.hub
            before = departures[hub or ""]
            if not any(hub is None or departures[hub] > before for _ in self._steps()) and hub:
                self.message = self.message or f"Nobody has left {place(hub, 40)} meanwhile."

    def play(self, minutes: float) -> None:
        with self._moving():
            self.watch.play(minutes, self.hub is not None)

    def jump_to_defection(self) -> None:
        with self._moving():
            self.pick(None)
            stories = self.watch.stories
            start = seen = len(self.numbers)
            for _ in self._steps():
                for number in self.numbers[seen:]:
                    if stories[number].defections:
                        self.picked = number if number != self.number else None
                        return
                seen = len(self.numbers)
            where = f" at {place(self.hub, 40)}" if self.hub and self.arrivals.network else ""
            self.message = self.message or (
                f"No defection{where} in the next {seen - start:,} negotiations."
                if self.watch.model.running
                else f"No further defection{where}: the run has ended."
            )

    def scenario_toml(self) -> bytes:
        return to_toml(self._portable).encode()

    def results_zip(self) -> bytes | None:
        """The files of the whole run, however far the page has played it."""
        with self.lock:  # A reset may come meanwhile.
            name, settings, portable, arrivals = self.name, self.settings, self._portable, self.arrivals
        try:
            whole = Tally(settings, arrivals)
            while whole.model.running:
                whole.step(_STEPS_AT_A_TIME)
            data = io.BytesIO()
            results = replace(whole.results(), scenario=portable)
            with tempfile.TemporaryDirectory() as parent, zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
                folder = Path(parent, name)  # The report takes its title from it.
                with _DRAWING:
                    write_results(results, folder)
                for path in sorted(folder.iterdir()):
                    archive.write(path, path.name)
        except Exception as error:  # A user's code may fail in any way.
            self.message = f"There are no results: {error}"
            return None
        return data.getvalue()

    @property
    def _portable(self) -> Scenario:
        """A dropped file is looked for beside the scenario's, since the server's copy will be gone."""
        if not self.dropped:
            return self.settings
        arrivals = self.settings.arrivals.model_copy(update={"file": self.dropped})
        return self.settings.model_copy(update={"arrivals": arrivals})

    def _start(self, start: StartingPoint, dropped: str | None) -> None:
        name, scenario, arrivals = start
        rule = self.chosen_rule or ("even" if scenario.negotiation.rule == "closest-core" else "closest-core")
        second = with_overrides(scenario, {"negotiation.rule": rule})
        self.watch, self.second = Watch(scenario, arrivals), Tally(second, arrivals)
        self.name, self.arrivals, self.dropped = name, arrivals, dropped
        network = arrivals.network
        self.open(ONE_HUB if not network else self.hub if self.hub in network.hubs else None)
        self.finals: list[Results] = []
        self.message = ""

    def _steps(self) -> Iterator[None]:
        """They stop where the hub in view has no more to show, rather than use up the rest of the run."""
        for _ in range(_STEPS_IN_A_JUMP):
            if self.hub and self.watch.model.running and self.watch.is_over_at(self.hub):
                self.message = f"No more trucks leave {place(self.hub, 40)}. Choose another hub, or all."
                return
            if self.watch.model.running:
                self.watch.step()
                yield

    def _catch_up(self, second: Tally) -> None:
        model = self.watch.model
        ended = model.totals.trucks == model.truck_count
        second.advance_to(float("inf") if ended else model.now_min)
        if ended and model.truck_count and (METRICS.entries or self.settings.hindsight.enabled):
            first = self.finals[0] if self.finals else self.watch.results()
            self.finals = [first, second.results()] if METRICS.entries else [first]

    @contextmanager
    def _moving(self) -> Iterator[None]:
        """Afterwards the second model is at the same moment."""
        with self._guarded("The run stopped"):
            try:
                yield
                self._catch_up(self.second)
            except Exception:
                self.close()
                raise

    @contextmanager
    def _guarded(self, failure: str) -> Iterator[None]:
        """A user's code may fail in any way, and the page lives on."""
        with self.lock:
            self.message = ""
            try:
                yield
            except Exception as error:
                self.message = f"{failure}: {error}"
