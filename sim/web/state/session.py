"""One visitor's run: a model, and a second with another rule on the same trucks."""

import io
import tempfile
import threading
import time
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.settings.loading import with_overrides
from platoonhub.scenarios.traffic.processes import Process

from ...hub import Results
from ...hub.records.metrics import METRICS
from ...hub.records.walk_outs import Regrouping
from ...hub.release.policies import has_agreements
from ...hub.release.pool import ONE_HUB
from ...report import write_results
from .agreements import list_walk_outs
from .draft import Draft
from .live_run import LiveRun
from .start import StartingPoint
from .story import Story
from .watch import Watch

_STEPS_IN_A_JUMP = 3000
_STEPS_AT_A_TIME = 200
"""Between such bouts, other visitors' models may have their code in place."""
_DRAWING = threading.Lock()
"""Matplotlib's style is shared by all visitors' threads."""


class Session:
    """The run that a visitor watches. It plays in a thread, so whatever moves or reads the models holds `lock`.

    `query` is that of the draft that it came from. `hub` is the one in view; on a network that may be none.
    `picked` is the number of the negotiation shown, or None for the latest, and `move` the move of it, from 0, or None
    for its end. `message` is for the viewer. `finals` are both models' results, once `work_out_results` has made them.
    `picked_walk_out` is the place among `walk_outs` of the one shown, or None for the latest.
    """

    watch: Watch
    second: LiveRun
    picked: int | None
    move: int | None
    picked_walk_out: int | None
    message: str
    finals: list[Results]

    def __init__(self, start: StartingPoint) -> None:
        self.lock = threading.RLock()
        self.chosen_rule: str | None = None
        self.hub: str | None = None
        self.query = ""
        self._start_models(start.name, start.scenario, start.arrivals, start.scenario)

    @property
    def settings(self) -> Scenario:
        """The scenario that is running."""
        return self.watch.model.settings

    @property
    def is_complete(self) -> bool:
        """Whether there were trucks and all have left, so that the run did not end by a failure."""
        models = self.watch.model, self.second.model
        return all(0 < model.truck_count == model.totals.trucks for model in models)

    @property
    def numbers(self) -> Sequence[int]:
        """The numbers of the negotiations at the hub in view."""
        return self.watch.numbers[self.hub]

    @property
    def number(self) -> int | None:
        """The number of the negotiation shown."""
        return self.picked or next(reversed(self.numbers), None)

    @property
    def story(self) -> Story | None:
        """The negotiation shown."""
        return self.watch.stories[self.number] if self.number else None

    @property
    def has_agreements(self) -> bool:
        """Whether the trucks choose their own partners."""
        return self.watch.model.ledger_so_far.has_agreements

    @property
    def watches(self) -> list[Watch]:
        """The runs whose hubs are drawn: the first and, under agreements, the second."""
        return [run for run in (self.watch, self.second) if isinstance(run, Watch)]

    @property
    def walk_outs(self) -> Sequence[Regrouping]:
        """The walk-outs from agreements at the hub in view."""
        return list_walk_outs(self.watch.model, self.hub)

    @property
    def walk_out_place(self) -> int:
        """The place among them of the one shown, or -1 before the first."""
        return len(self.walk_outs) - 1 if self.picked_walk_out is None else self.picked_walk_out

    @property
    def walk_out(self) -> Regrouping | None:
        """The walk-out shown."""
        place = self.walk_out_place
        return self.walk_outs[place] if place >= 0 else None

    def restart(self, draft: Draft) -> None:
        """Start again with the draft's settings. If that fails, the old run goes on."""
        with self._guarded("The run could not start"):
            if not draft.can_run or not draft.arrivals:
                raise ScenarioError(draft.problem)
            old = self.watch, self.second
            self._start_models(draft.title, draft.scenario, draft.arrivals, draft.files.portable(draft.scenario))
            self.query = draft.query
            for run in old:
                run.model.close()

    def compare_with(self, rule: str) -> None:
        """Give the second model this rule. It catches up, so no reset is needed."""
        with self._guarded(f"The rule {rule} cannot be the second"):
            second = _make_second(self.settings, rule, self.arrivals)
            try:
                self._catch_up(second)
            except Exception:
                second.model.close()
                raise
            self.second.model.close()
            self.second, self.chosen_rule = second, rule
            self.finals = self.finals[:1]

    def close(self) -> None:
        """End both models."""
        self.watch.model.close()
        self.second.model.close()

    def open_hub(self, hub: str | None) -> None:
        """Bring a hub into view, or with None the whole network."""
        self.hub = hub
        self.pick_negotiation(None)

    def pick_negotiation(self, number: int | None) -> None:
        """Show this negotiation, or with None always the latest."""
        with self.lock:
            self.picked, self.move, self.picked_walk_out = number, None, None
            if number and self.hub:
                self.hub = self.watch.stories[number].hub

    def pick_walk_out(self, place: int) -> None:
        """Show the walk-out at this place among `walk_outs`. From the last, or beyond it, the latest is followed."""
        with self.lock:
            self.picked_walk_out = place if 0 <= place < len(self.walk_outs) - 1 else None

    def seek_negotiation(self, typed: str) -> None:
        """Show the negotiation whose number was typed, or say why there is none."""
        typed = typed.strip()[:20]
        if not typed:
            self.pick_negotiation(None)
            return
        if not typed.isdecimal():
            raise ScenarioError(f"'{typed}' is not a negotiation's number.")
        last = max(self.watch.stories, default=0)
        if not 0 < int(typed) <= last:
            so_far = f"So far they run from 1 to {last:,}." if last else "None has been held yet."
            raise ScenarioError(f"There is no negotiation {typed}. {so_far}")
        if int(typed) not in self.watch.stories:
            raise ScenarioError(f"The trucks of negotiation {typed} are still bargaining.")
        self.pick_negotiation(int(typed))

    def shift_move(self, by: int) -> None:
        """Go through the moves of the negotiation shown. The first comes again after the last."""
        with self.lock:
            if not self.story:
                return
            last = self.story.move_count - 1
            move = last if self.move is None else self.move
            move = (move + by) % self.story.move_count
            self.picked, self.move = self.number, None if move == last else move

    def step(self) -> None:
        """Run to the next departure from the hub in view."""
        with self._moving():
            self.pick_negotiation(None)
            if self.hub is None:
                self.watch.step()
                return
            before = self.watch.departures[self.hub]
            for _ in self._take_steps(self.watch.step):
                if self.watch.departures[self.hub] > before:
                    return
            self.message = self.message or "Nobody has left this hub meanwhile."

    def play(self, minutes: float) -> None:
        """Run on for this many of the model's minutes."""
        with self._moving():
            self.watch.play(minutes, at_a_hub=self.hub is not None)

    def hurry(self, seconds: float) -> None:
        """Run towards the end for about this much real time."""
        with self._moving():
            until = time.monotonic() + seconds
            while self.watch.model.running and time.monotonic() < until:
                self.watch.step(10)

    def jump_to_defection(self) -> None:
        """Run to the next break-up or walk-out at the hub in view, and show it. If none comes, stay here."""
        with self._moving():
            minute, has_begun = self.watch.model.now_min, self.watch.has_begun
            following = self.walk_outs[self.walk_out_place + 1 :]
            if following and following[0].time_min == minute:  # One walk-out often sets off another at once.
                self.pick_walk_out(self.walk_out_place + 1)
                return
            self.pick_negotiation(None)
            start = len(self.numbers)
            if self._run_to_defection():
                return
            seen = len(self.numbers)
            where = " at this hub" if self.hub and self.arrivals.network else ""
            if self.watch.model.running and not self.message:
                self.message = f"No defection{where} in the {seen - start:,} negotiations that were run through."
                return
            self.watch.model.close()
            self.watch = Watch(self.settings, self.arrivals)
            if has_begun:
                self.watch.advance_to(minute)
            if not (self.hub and self.watch.is_over_at(self.hub)):
                self.message = f"No defection{where} in the rest of this run. It stays where it was."

    def work_out_results(self) -> None:
        """Fill `finals` of a complete run. A solver may take minutes, so the lock is not held meanwhile."""
        with self.lock:
            if not self.is_complete:
                return
            runs, finals = [self.watch, self.second], list(self.finals)
        failure = ""
        try:
            finals += [run.results() for run in runs[len(finals) :]]
        except Exception as error:  # A user's code may fail in any way.
            failure = f"There are no results: {error}"
        with self.lock:
            if runs == [self.watch, self.second]:
                self.finals, self.message = finals, failure or self.message

    def export_results(self) -> bytes | None:
        """Return the files of the whole run as a zip archive, however far the page has played it."""
        with self.lock:  # A reset may come meanwhile.
            name, settings, portable, arrivals = self.name, self.settings, self._portable, self.arrivals
            results = self.finals[0] if self.finals else None
        try:
            if results is None:
                whole = LiveRun(settings, arrivals)
                while whole.model.running:
                    whole.step(_STEPS_AT_A_TIME)
                results = whole.results()
            with tempfile.TemporaryDirectory() as parent:
                folder = Path(parent, name)  # The report takes its title from it.
                with _DRAWING:
                    write_results(replace(results, scenario=portable), folder)
                return zip_folder(folder)
        except Exception as error:  # A user's code may fail in any way.
            self.message = f"There are no results: {error}"
            return None

    def _start_models(self, name: str, scenario: Scenario, arrivals: Process, portable: Scenario) -> None:
        rule = "even" if scenario.negotiation.rule == "closest-core" else "closest-core"
        self.watch, self.second = Watch(scenario, arrivals), _make_second(scenario, self.chosen_rule or rule, arrivals)
        self.name, self.arrivals, self._portable = name, arrivals, portable
        if not arrivals.network:
            self.hub = ONE_HUB
        elif self.hub not in arrivals.network.hubs:
            self.hub = None
        self.pick_negotiation(None)
        self.finals = []
        self.message = ""

    def _run_to_defection(self) -> bool:
        """Run until a group breaks up or a truck walks out, pick the first that did, and return whether any did."""
        regroupings = self.watch.model.ledger_so_far.walk_outs.regroupings
        seen, heard, place = len(self.numbers), len(regroupings), len(self.walk_outs)
        # Trucks walk out of agreements between departures.
        for _ in self._take_steps(self.watch.step_event if self.has_agreements else self.watch.step):
            broken = [number for number in self.numbers[seen:] if self.watch.stories[number].defections]
            walked_out = any(self.hub in (None, regrouping.hub) for regrouping in regroupings[heard:])
            if broken and broken[0] != self.number:
                self.picked = broken[0]
            if walked_out:
                self.pick_walk_out(place)
            if broken or walked_out:
                return True
            seen, heard = len(self.numbers), len(regroupings)
        return False

    def _take_steps(self, step: Callable[[], None]) -> Iterator[None]:
        """Step and yield, but stop where the hub in view has no more to show, rather than use up the run."""
        for _ in range(_STEPS_IN_A_JUMP):
            if not self.watch.model.running:
                return
            if self.hub and self.watch.is_over_at(self.hub):
                self.message = "No more trucks leave this hub. Choose another, or all."
                return
            step()
            yield

    def _catch_up(self, second: LiveRun) -> None:
        model = self.watch.model
        if model.running and not self.watch.has_begun:
            return
        has_ended = model.totals.trucks == model.truck_count
        second.advance_to(float("inf") if has_ended else model.now_min)

    @contextmanager
    def _moving(self) -> Iterator[None]:
        """Guard a move of the first model, and then bring the second to the same moment."""
        with self._guarded("The run stopped"):
            try:
                yield
                self._catch_up(self.second)
            except Exception:
                self.close()
                raise

    @contextmanager
    def _guarded(self, failure: str) -> Iterator[None]:
        """Hold the lock, and turn any exception into the message. A user's code may fail in any way."""
        with self.lock:
            self.message = ""
            try:
                yield
            except Exception as error:
                self.message = f"{failure}: {error}"


def _make_second(scenario: Scenario, rule: str, arrivals: Process) -> LiveRun:
    """Return the scenario's model under another rule. It spares the solvers, unless a user's metric may need them."""
    overrides: dict[str, object] = {"negotiation.rule": rule}
    if not METRICS.entries:
        overrides |= {"hindsight.enabled": False, "side_deals.pooled": False}
        overrides["side_deals.enabled"] = scenario.side_deals.are_measured
    kind = Watch if has_agreements(scenario) else LiveRun  # Its hub is then drawn too.
    return kind(with_overrides(scenario, overrides), arrivals)


def zip_folder(folder: Path) -> bytes:
    """Return a folder's files as a zip archive."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(folder.rglob("*")):
            archive.write(path, path.relative_to(folder))
    return data.getvalue()
