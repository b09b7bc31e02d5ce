"""One browser's run: a hub, and a second hub with another rule on the same trucks."""

import io
import tempfile
import threading
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.settings.loading import with_overrides
from platoonhub.scenarios.traffic.processes import Process

from ..hub.model import build_model
from ..report.run import answer as run_answer
from ..report.tables import write_results
from .watched_hub import Story, WatchedHub

_STEPS_IN_A_JUMP = 3000


class Session:
    """Play runs in a thread of its own, so whatever moves or reads the hubs holds `lock`.

    `picked` is the number of the negotiation shown, or None for the latest. `message` is for the viewer.
    """

    hub: WatchedHub
    second: WatchedHub
    picked: int | None

    def __init__(self, scenario: Scenario, arrivals: Process) -> None:
        self.lock = threading.RLock()
        self.second_rule = "even" if scenario.negotiation.rule == "closest-core" else "closest-core"
        self._start(scenario, arrivals)

    def reset(self, scenario: Scenario, arrivals: Process) -> None:
        with self.lock:
            self.close()
            self._start(scenario, arrivals)

    def close(self) -> None:
        self.hub.close()
        self.second.close()

    @property
    def story(self) -> Story | None:
        stories = self.hub.stories
        return stories[self.picked - 1 if self.picked else -1] if stories else None

    def step(self) -> None:
        with self._moving():
            self.picked = None
            self.hub.step()

    def play(self, minutes: float) -> None:
        with self._moving():
            self.hub.play(minutes)

    def jump_to_defection(self) -> None:
        with self._moving():
            hub, seen, broken = self.hub, len(self.hub.stories), self.hub.totals.broken
            self.picked = None
            for _ in range(_STEPS_IN_A_JUMP):
                hub.step()
                if hub.totals.broken > broken:
                    number = next(n for n in range(seen, len(hub.stories)) if hub.stories[n].walkouts) + 1
                    self.picked = number if number < len(hub.stories) else None
                    return
            self.message = (
                f"No defection in the next {len(hub.stories) - seen:,} negotiations."
                if hub.running
                else "No further defection: the run has ended."
            )

    def compare_with(self, rule: str) -> None:
        """The second hub catches up, so this needs no reset."""
        with self._moving():
            self.second.close()
            self.second_rule = rule
            self.second = self._second_hub()

    def results_zip(self) -> bytes:
        """The files of the whole run, however far the page has played it."""
        model = build_model(self.hub.settings, self._arrivals)
        model.run_model()
        data = io.BytesIO()
        with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
            write_results(model.results(), Path(folder))
            for path in sorted(Path(folder).iterdir()):
                archive.write(path, path.name)
        return data.getvalue()

    def _start(self, scenario: Scenario, arrivals: Process) -> None:
        self._arrivals = arrivals
        self.reading = arrivals.reading
        self.hub = WatchedHub(scenario, arrivals)
        self.second = self._second_hub()
        self.picked = None
        self.message = self.hindsight = ""

    def _second_hub(self) -> WatchedHub:
        return WatchedHub(with_overrides(self.hub.settings, {"negotiation.rule": self.second_rule}), self._arrivals)

    @contextmanager
    def _moving(self) -> Iterator[None]:
        """Afterwards the second hub is at the same moment. A user's rule may fail in any way, and the page lives on."""
        with self.lock:
            self.message = ""
            try:
                yield
                self.second.advance_to(self.hub.now_min if self.hub.running else float("inf"))
                if (
                    self.hub.settings.hindsight.enabled
                    and not self.hub.running
                    and not self.hindsight
                    and self.hub.truck_count
                ):
                    self.hindsight = run_answer.hindsight(self.hub.results())
            except Exception as error:
                self.close()
                self.message = f"The run stopped: {error}"
