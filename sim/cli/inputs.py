"""From the options that several commands share to a checked scenario."""

import runpy
import traceback
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from platoonhub.scenarios import Scenario, ScenarioError, load_scenario
from platoonhub.scenarios.settings.keys import parse_value, split_assignment
from platoonhub.scenarios.settings.loading import with_overrides
from platoonhub.scenarios.settings.schema import FILE_KINDS


class Inputs(NamedTuple):
    source: str
    arrivals: str | None
    assignments: Sequence[str]
    plugins: Sequence[Path]
    hindsight: bool = False

    @property
    def name(self) -> str:
        """What the results are called: the traffic file's name, or else the scenario's."""
        return Path(self.arrivals or self.source).stem

    def load(self) -> Scenario:
        for plugin in self.plugins:
            _run_plugin(plugin)
        overrides: dict[str, Any] = {}
        for assignment in self.assignments:
            key, value = split_assignment(assignment, "--set", "negotiation.rule=even")
            overrides[key] = parse_value(value)
        if self.hindsight:
            overrides["hindsight.enabled"] = True
        if self.arrivals is None:
            return load_scenario(self.source, overrides)
        scenario = load_scenario(self.source, overrides | {"arrivals.file": self.arrivals})
        return scenario if scenario.arrivals.kind in FILE_KINDS else with_overrides(scenario, {"arrivals.kind": "log"})


def _run_plugin(path: Path) -> None:
    if not path.is_file():
        raise ScenarioError(f"--plugin {path}: there is no such file.")
    try:
        runpy.run_path(str(path.resolve()), run_name="platoonhub_plugin")
    except Exception as error:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path.resolve())
        ]
        raise ScenarioError(
            f"--plugin {path}{f', line {lines[-1]}' if lines else ''}: {type(error).__name__}: {error}"
        ) from None
