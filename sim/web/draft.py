"""The settings in the controls, which become the run's at the next reset."""

import re
from collections.abc import Callable, Mapping
from operator import attrgetter
from typing import Any, NamedTuple

from platoonhub.scenarios import Scenario, ScenarioError, load_scenario
from platoonhub.scenarios.settings.keys import parse_value
from platoonhub.scenarios.settings.loading import bundled_scenarios, settings_as_used, with_overrides
from platoonhub.scenarios.traffic.prepare import prepare_arrivals
from platoonhub.scenarios.traffic.processes import Process

from ..game import rule_names
from ..hub import policy_names
from ..hub.effects import uses

PRICES = "energy"


class Control(NamedTuple):
    """A list to pick from if it has `choices`, a switch if its value is true or false, and otherwise a text box."""

    key: str
    label: str
    applies: Callable[[Scenario], bool] = lambda scenario: True
    choices: Callable[[], list[str]] | None = None


def _kind(*kinds: str) -> Callable[[Scenario], bool]:
    return lambda scenario: scenario.arrivals.kind in kinds


def _policy(name: str) -> Callable[[Scenario], bool]:
    return lambda scenario: _waits(scenario) and scenario.release.policy == name


def _waits(scenario: Scenario) -> bool:
    return scenario.arrivals.kind != "batch"


def _priced(scenario: Scenario) -> bool:
    return scenario.energy is not None


CONTROLS = [
    Control("negotiation.rule", "Rule", choices=rule_names),
    Control(
        "negotiation.xi",
        "Leader's share ξ (0 to 1; empty for ξ*)",
        lambda scenario: uses("negotiation.xi", scenario),
    ),
    Control("release.policy", "Release policy", _waits, policy_names),
    Control("release.every_min", "Departure every (minutes)", _policy("timetable")),
    Control("release.quorum", "Quorum (trucks)", _policy("quorum")),
    Control("arrivals.per_hour", "Traffic (trucks an hour)", _kind("poisson", "profile")),
    Control("arrivals.et", "ETs in a round (trucks)", _kind("batch")),
    Control("arrivals.fpt", "FPTs in a round (trucks)", _kind("batch")),
    Control("fleet.electric_share", "ET share (0 to 1)", _waits),
    Control("fleet.et_saving", "ET saving (€/km)", lambda scenario: not _priced(scenario)),
    Control("fleet.fpt_saving", "FPT saving (€/km)", lambda scenario: not _priced(scenario)),
    Control("energy.electricity_eur_per_kwh", "Electricity (€/kWh)", _priced),
    Control("energy.diesel_eur_per_litre", "Diesel (€/litre)", _priced),
    Control("energy.carbon_eur_per_tonne", "Carbon price (€/tonne)", _priced),
    Control("route.max_platoon", "Platoon limit (trucks)"),
    Control("seed", "Seed"),
    Control("charging.share", "ETs that charge (0 to 1)", _waits),
    Control(
        "charging.chargers", "Chargers (number)", lambda scenario: _waits(scenario) and scenario.charging.share > 0
    ),
    Control(PRICES, "Savings from prices"),
    Control("carriers.enabled", "Carriers learn"),
    Control("hindsight.enabled", "Hindsight optimum"),
]


class Draft:
    """`scenario` is always valid. What was typed is in `typed`, and what is wrong with it in `errors`."""

    def __init__(self, name: str, scenario: Scenario, arrivals: Process) -> None:
        self._given = {name: scenario}
        self.name, self.scenario, self.arrivals = name, scenario, arrivals
        self.typed: dict[str, str] = {}
        self.errors: dict[str, str] = {}

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys([*self._given, *bundled_scenarios()]))

    @property
    def controls(self) -> list[Control]:
        """Those that have an effect. A log that gives every type leaves none to the ET share."""
        types = self.arrivals.known.get("type")
        all_typed = types is not None and bool((types == types).all())
        return [c for c in CONTROLS if c.applies(self.scenario) and not (all_typed and c.key == "fleet.electric_share")]

    def value(self, key: str) -> Any:
        if key == PRICES:
            return _priced(self.scenario)
        if key in self.typed:
            return self.typed[key]
        value = attrgetter(key)(self.scenario)
        if isinstance(value, bool):
            return value
        if value is None:
            return ""
        return f"{value:.6g}" if isinstance(value, float) else str(value)

    def differs_from(self, running: Scenario) -> bool:
        return settings_as_used(self.scenario) != settings_as_used(running)

    def choose(self, name: str) -> None:
        self.typed, self.errors = {}, {}
        try:
            self._adopt(self._given.get(name) or load_scenario(name))
            self.name = name
        except ScenarioError as error:
            self.errors["scenario"] = str(error)

    def change(self, key: str, entered: str | bool) -> None:
        overrides: Mapping[str, Any] = {key: entered}
        if key == PRICES:
            overrides = {PRICES: {} if entered else None, "fleet.et_saving": None, "fleet.fpt_saving": None}
            self.typed = {
                typed: text
                for typed, text in self.typed.items()
                if not typed.startswith(PRICES) and typed not in overrides
            }
        elif isinstance(entered, str):
            self.typed[key] = entered
            overrides = {key: None if key == "negotiation.xi" and not entered.strip() else _number(entered)}
        self.errors.pop(key, None)
        try:
            self._adopt(with_overrides(self.scenario, overrides))
        except ScenarioError as error:
            self.errors[key] = str(error).replace(f"{key} should", "It should")
        for hidden in self.errors.keys() - {control.key for control in self.controls}:
            del self.errors[hidden]
            self.typed.pop(hidden, None)

    def _adopt(self, scenario: Scenario) -> None:
        if scenario.arrivals != self.scenario.arrivals or not scenario.arrivals.reads_file:
            self.arrivals = prepare_arrivals(scenario)
        self.scenario = scenario


def _number(text: str) -> Any:
    """People type .5 and 0,5 as well as TOML's 0.5."""
    return parse_value(re.sub(r"^0?[.,](?=\d)", "0.", text.strip()))
