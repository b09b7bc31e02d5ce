"""From the options that several commands share to a checked scenario."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from platoonhub.scenarios import Scenario, load_scenario
from platoonhub.scenarios.settings.keys import parse_value, split_assignment, tidy_keys

from .plugins import load_plugins
from .terminal import say


class Inputs(NamedTuple):
    """What was typed: the scenario, `--arrivals`, each `--set`, each `--plugin`, and `--hindsight`."""

    source: str
    arrivals: str | None
    assignments: Sequence[str]
    plugins: Sequence[Path]
    hindsight: bool = False

    @property
    def name(self) -> str:
        """The name of the results: the traffic file's name, or else the scenario's."""
        return Path(self.arrivals or self.source).stem

    @property
    def given_keys(self) -> set[str]:
        """The dotted keys that `--set` names."""
        return tidy_keys(text.partition("=")[0] for text in self.assignments)

    def load(self, loader: Callable[[dict[str, Any]], Scenario] | None = None) -> Scenario:
        """Return the scenario, and run the plugins. A `loader` makes it from the settings, in place of the source."""
        overrides: dict[str, Any] = {}
        for assignment in self.assignments:
            key, value = split_assignment(assignment, "--set", "negotiation.rule=even")
            overrides[key] = parse_value(value)
        if self.hindsight:
            overrides["hindsight.enabled"] = True
        if self.arrivals is not None:
            overrides["arrivals.file"] = self.arrivals
        scenario = loader(overrides) if loader else load_scenario(self.source, overrides)
        load_plugins(self.plugins, scenario.seed)
        if self.arrivals is None:
            return scenario
        from platoonhub.scenarios.classify import guess_traffic  # Quick commands do without pandas.

        scenario, guess = guess_traffic(scenario)
        say(*guess.notes)
        return scenario
