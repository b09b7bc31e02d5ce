"""The settings in the controls, which become the run's at the next reset."""

from importlib import resources
from typing import Any

from platoonhub.scenarios import Scenario, ScenarioError, load_scenario
from platoonhub.scenarios.reading import Doubt
from platoonhub.scenarios.settings.keys import parse_value, split_key
from platoonhub.scenarios.settings.loading import bundled_scenarios, settings_as_used, with_overrides
from platoonhub.scenarios.traffic.files.kind import with_kind_of_file
from platoonhub.scenarios.traffic.prepare import prepare_arrivals, traffic_key
from platoonhub.scenarios.traffic.processes import Process

from ..hub.effects import overruled
from ..hub.registries import check_names
from ..report.inspection import Inspection, findings, inspect_file
from .controls import KEYS, Control, own_controls, schema_control
from .server import StartingPoint
from .upload import Upload


class Draft:
    """A named scenario, then a dropped file, what is `settled` about the reading, and what was `typed` in the controls.

    `scenario` has all of that but the values in `errors`. If it still cannot run, `problem` says why.
    `changes` are the typed values that it has, and `found` is what `inspect` would say of its file.
    """

    scenario: Scenario
    controls: list[Control]
    changes: dict[str, str]
    errors: dict[str, str]
    problem: str

    def __init__(self, start: StartingPoint) -> None:
        self.start = start
        self.upload: Upload | None = None
        self.arrivals: Process | None = start.arrivals
        self.found: Inspection | None = None
        self._unreadable = ""
        self._read_for: tuple[str, int | None] = traffic_key(start.scenario), None
        self.choose(start.name)

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys([self.start.name, *bundled_scenarios()]))

    @property
    def doubts(self) -> list[Doubt]:
        """What stops the reading, then what may have been misread."""
        return [doubt for doubt in (self.found.error, *self.found.doubts) if doubt] if self.found else []

    @property
    def can_run(self) -> bool:
        return not self.errors and not self.problem

    def value(self, control: Control) -> str:
        return self.typed.get(control.key, control.shown)

    def differs_from(self, running: Scenario) -> bool:
        return bool(self.errors) or settings_as_used(self.scenario) != settings_as_used(running)

    def choose(self, name: str) -> None:
        if name not in self.names:
            return
        self.name, self._named = name, self.start.scenario
        if name != self.start.name:  # By its path, since a file of that name in the working folder would come first.
            self._named = load_scenario(str(resources.files("platoonhub.scenarios") / "bundled" / f"{name}.toml"))
        self.typed: dict[str, str] = {}
        self.use(None)

    def change(self, typed: dict[str, str]) -> None:
        self.typed |= typed
        self._derive()

    def use(self, upload: Upload | None) -> None:
        """Take the traffic from this file, or again from the scenario. The file that it replaces is removed."""
        self.close()
        self.upload = upload
        self._read_as({})

    def settle(self, settings: dict[str, Any]) -> None:
        """Say how the traffic's file is to be read. None takes a setting back."""
        for key in settings:
            section, *rest = split_key(key)
            if section != "arrivals" or not rest:
                raise ScenarioError("Only keys under arrivals say how a file is read.")
            if rest[0] == "file":
                raise ScenarioError("The page opens no path. Drop the file on it instead.")
        self._read_as({key: value for key, value in (self.settled | settings).items() if value is not None})

    def settle_typed(self, assignment: str) -> None:
        """As after --set, which may be pasted with it."""
        key, equals, value = assignment.strip().removeprefix("--set ").partition("=")
        if not equals:
            raise ScenarioError("Write KEY=VALUE, as in arrivals.date_order=dmy")
        self.settle({key.strip(): parse_value(value)})

    def close(self) -> None:
        if self.upload:
            self.upload.remove()

    def _read_as(self, settled: dict[str, Any]) -> None:
        """What the named scenario says of its own file does not hold for a dropped one."""
        overrides = ({"arrivals": {"file": str(self.upload.path)}} if self.upload else {}) | settled
        scenario = with_overrides(self._named, overrides) if overrides else self._named
        self._base, self.settled = with_kind_of_file(scenario) if self.upload else scenario, settled
        self._derive()

    def _derive(self) -> None:
        self.scenario = self._base
        self.controls, self.changes, self.errors = [], {}, {}
        for key in KEYS:
            if control := schema_control(key, self.scenario):
                self._add(control)
        for control in own_controls(self.scenario):
            self._add(control)
        for control in self.controls:
            if self.errors.pop(control.key, ""):  # It may have clashed with a value that a later control has changed.
                self._enter(control)
        self._check()
        idle = overruled(self.scenario, self.arrivals).keys() - self.errors.keys() if self.arrivals else set()
        self.controls = [control for control in self.controls if control.key not in idle]

    def _add(self, control: Control) -> None:
        self.controls.append(control)
        if self.value(control) != control.shown:
            self._enter(control)

    def _enter(self, control: Control) -> None:
        key = control.key
        try:
            self.scenario = with_overrides(self.scenario, control.overrides(self.typed[key]))
            self.changes[key] = self.typed[key]
        except ScenarioError as error:
            self.errors[key] = str(error).replace(f"{key} should", "It should")

    def _check(self) -> None:
        if (traffic_key(self.scenario), self.scenario.seed) != self._read_for:
            self._read()
        self.problem = self._unreadable
        try:
            check_names(self.scenario)
        except ScenarioError as error:
            self.problem = self.problem or str(error)

    def _read(self) -> None:
        scenario = self.scenario
        if traffic_key(scenario) != self._read_for[0]:
            try:
                self.arrivals, self._unreadable = prepare_arrivals(scenario), ""
            except ScenarioError as error:
                self.arrivals, self._unreadable = None, str(error)
        self._read_for, self.found = (traffic_key(scenario), scenario.seed), None
        if scenario.arrivals.reads_file:
            self.found = findings(scenario, self.arrivals) if self.arrivals else inspect_file(scenario)
