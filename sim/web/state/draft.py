"""The settings in the controls, which become the run's at the next reset."""

import re
from importlib import resources
from typing import Any

from platoonhub.scenarios import Scenario, ScenarioError, load_scenario
from platoonhub.scenarios.classify import with_kind_of_file
from platoonhub.scenarios.reading import Finding
from platoonhub.scenarios.settings.keys import parse_value, split_key
from platoonhub.scenarios.settings.loading import bundled_scenarios, settings_as_used, with_overrides
from platoonhub.scenarios.settings.paths import FILE_KEYS
from platoonhub.scenarios.traffic.prepare import prepare_arrivals, traffic_key
from platoonhub.scenarios.traffic.processes import Process

from ...hub.effects import overruled
from ...hub.registries import check_names
from ...report.inspection import Inspection, findings, inspect_file
from .controls import KEYS, Control, own_controls, schema_control
from .start import StartingPoint
from .upload import Upload

TRAFFIC_SECTIONS = ("arrivals", "network")


def load_bundled(name: str, overrides: dict[str, Any] | None = None) -> Scenario:
    """Load a bundled scenario by its path, since a file of that name in the working folder would come first."""
    return load_scenario(str(resources.files("platoonhub.scenarios") / "bundled" / f"{name}.toml"), overrides)


class Draft:
    """A `named` scenario, then dropped files, what is `settled` about reading them, and what was `typed` in controls.

    `scenario` has all of that but the values in `errors`. If it still cannot run, `problem` says why. `changes` are the
    typed values that it has, `advised` those that advice typed, and `found` is what `inspect` would say of its files.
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
        self.choose_scenario(start.name)

    @property
    def names(self) -> list[str]:
        """The scenarios to choose from."""
        return list(dict.fromkeys([self.start.name, *bundled_scenarios()]))

    @property
    def title(self) -> str:
        """What results are called: the dropped traffic's name, or else the scenario's."""
        return self.upload.names.get("arrivals.file", self.name) if self.upload else self.name

    @property
    def doubts(self) -> list[Finding]:
        """What stops the reading, then what may have been misread."""
        if not self.found:
            return []
        return [doubt for doubt in (self.found.error, *self.found.doubts) if doubt]

    @property
    def can_run(self) -> bool:
        """Whether every value was taken, and the traffic was read."""
        return not self.errors and not self.problem

    @property
    def portable_scenario(self) -> Scenario:
        """The scenario with its dropped files looked for beside its own, since the server's copies will be gone."""
        scenario = self.scenario
        for key, file in self.upload.names.items() if self.upload else ():
            section, name = key.split(".")
            scenario = scenario.model_copy(update={section: getattr(scenario, section).model_copy(update={name: file})})
        return scenario

    def value_in(self, control: Control) -> str:
        """Return what a control holds now."""
        return self.typed.get(control.key, control.shown)

    def differs_from(self, running: Scenario) -> bool:
        """Return whether a reset would change the run."""
        return bool(self.errors) or settings_as_used(self.scenario) != settings_as_used(running)

    def hide_folder(self, text: str) -> str:
        """Return a message without the server's path to the dropped files."""
        return self.upload.hide_folder(text) if self.upload else text

    def choose_scenario(self, name: str) -> None:
        """Start afresh from one of `names`."""
        if name not in self.names:
            return
        self.name = name
        self.named = self.start.scenario if name == self.start.name else load_bundled(name)
        self.typed: dict[str, str] = {}
        self.advised: dict[str, str] = {}
        self.use_files(None)

    def type_values(self, typed: dict[str, str]) -> None:
        """Enter text in the controls of these keys."""
        self.typed |= typed
        self._derive_scenario()

    def type_advice(self, advised: Scenario) -> None:
        """Enter a recommended scenario's values in the controls that hold others."""
        held = {control.key: self.value_in(control) for control in self.controls}
        controls = filter(None, (schema_control(key, advised) for key in KEYS))
        values = {control.key: control.shown for control in controls if control.shown != held.get(control.key)}
        self.advised |= values
        self.type_values(values)

    def use_files(self, upload: Upload | None) -> None:
        """Add these files, or with None go back to the scenario's own. Those that they replace are removed."""
        if upload:
            upload.sort_files(earlier=self.upload)
        self.close()
        self.upload = upload
        self._read_as({})

    def take_roads_as_traffic(self) -> None:
        """Read the only dropped file as the traffic, though it looks like roads."""
        if self.upload and self.upload.may_be_traffic:
            self.upload.paths = {"traffic": self.upload.paths["roads"]}
            self._read_as({})

    def settle_reading(self, settings: dict[str, Any]) -> None:
        """Say how the files are to be read. None takes a setting back."""
        for key in settings:
            parts = split_key(key)
            if parts != ["report", "currency"] and (parts[0] not in TRAFFIC_SECTIONS or len(parts) < 2):
                raise ScenarioError("Only keys under arrivals and network say how a file is read.")
            if ".".join(parts[:2]) in FILE_KEYS:
                raise ScenarioError("The page opens no path. Drop the file on it instead.")
        self._read_as({key: value for key, value in (self.settled | settings).items() if value is not None})

    def settle_typed(self, assignment: str) -> None:
        """Settle a KEY=VALUE as typed after --set, which may be pasted with it."""
        word = re.sub(r"""^--set\s+(["']?)(.*)\1$""", r"\2", assignment.strip())
        key, equals, value = word.partition("=")
        if not equals:
            raise ScenarioError("Write KEY=VALUE, as in arrivals.date_order=dmy")
        self.settle_reading({key.strip(): parse_value(value)})

    def close(self) -> None:
        """Remove the dropped files."""
        if self.upload:
            self.upload.remove()

    def _read_as(self, settled: dict[str, Any]) -> None:
        scenario = self.named
        if self.upload:
            overrides = self.upload.overrides | settled
            if "roads" in self.upload.paths:  # These are for one hub, and a network has no control to end them.
                overrides |= {"hindsight": None, "side_deals": None}
            scenario = with_kind_of_file(with_overrides(scenario, overrides))
        elif settled:
            scenario = with_overrides(scenario, settled)
        self._base, self.settled = scenario, settled
        self._derive_scenario()

    def _derive_scenario(self) -> None:
        self.scenario = self._base
        self.controls, self.changes, self.errors = [], {}, {}
        for key in KEYS:
            control = schema_control(key, self.scenario)
            if control:
                self._add_control(control)
        for control in own_controls(self.scenario):
            self._add_control(control)
        for control in self.controls:
            if self.errors.pop(control.key, ""):  # It may have clashed with a value that a later control has changed.
                self._enter_value(control)
        self._find_problem()
        if self.arrivals:
            idle = overruled(self.scenario, self.arrivals).keys() - self.errors.keys()
            self.controls = [control for control in self.controls if control.key not in idle]

    def _add_control(self, control: Control) -> None:
        self.controls.append(control)
        if self.value_in(control) != control.shown:
            self._enter_value(control)

    def _enter_value(self, control: Control) -> None:
        key = control.key
        try:
            self.scenario = with_overrides(self.scenario, control.parse_entry(self.typed[key]))
            self.changes[key] = self.typed[key]
        except ScenarioError as error:
            self.errors[key] = str(error).replace(f"{key} should", "It should")

    def _find_problem(self) -> None:
        if (traffic_key(self.scenario), self.scenario.seed) != self._read_for:
            self._read_traffic()
        self.problem = self._unreadable
        try:
            check_names(self.scenario)
        except ScenarioError as error:
            self.problem = self.problem or str(error)

    def _read_traffic(self) -> None:
        scenario = self.scenario
        if traffic_key(scenario) != self._read_for[0]:
            try:
                self.arrivals, self._unreadable = prepare_arrivals(scenario), ""
            except ScenarioError as error:
                self.arrivals, self._unreadable = None, self.hide_folder(str(error))
        self._read_for, self.found = (traffic_key(scenario), scenario.seed), None
        if scenario.arrivals.reads_file or scenario.network.roads:
            self.found = findings(scenario, self.arrivals) if self.arrivals else inspect_file(scenario)
