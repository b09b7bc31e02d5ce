"""Which settings the page offers. Nothing else can be typed or put in a link, so none of these may name a file."""

import re
from functools import cache
from operator import attrgetter
from typing import Any, Literal, NamedTuple

from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.settings.about import TOP
from platoonhub.scenarios.settings.keys import ABOUT, parse_value
from platoonhub.scenarios.settings.loading import with_overrides

from ...hub import effects
from ...hub.registries import CHOSEN_BY
from ...hub.release.policies import POLICIES
from ...registry import REQUIRED
from ...report.comparison.names import term_of
from ...report.words import in_currency, money_unit, sentence_case

PRICES = "energy"
OWN = "Your code's keys"
_LARGEST = 1e9
KEYS = {key: said.group for key, said in ABOUT.items() if said.group is not None}
"""Each key that has a control, after those that decide whether it applies, with its heading."""
_FIRST_GROUPS = (TOP, OWN, "Traffic", "Platoons", "Savings", "Waiting", "Bargaining", "After the run", "Reports")
GROUPS = list(dict.fromkeys([*_FIRST_GROUPS, *KEYS.values()]))
_AS_THE_FILES_SHOW = "as the files show"


class Control(NamedTuple):
    """An input for one key. `shown` is the scenario's value as the input holds it; a "fixed" one cannot be changed."""

    key: str
    group: str
    kind: Literal["choice", "switch", "number", "text", "fixed"]
    shown: str
    choices: tuple[str, ...] = ()
    bounds: str = ""
    optional: bool = False

    def parse_entry(self, text: str) -> dict[str, Any]:
        """Return the keys that entering this text would set. The schema has the last word."""
        if self.kind == "fixed":
            raise ScenarioError("It is set when the server starts, since it may name a file.")
        if self.choices and text not in self.choices:
            raise ScenarioError(f"It should be one of {', '.join(self.choices)}.")
        if self.key == PRICES:
            return {PRICES: {} if text == "true" else None, "fleet.et_saving": None, "fleet.fpt_saving": None}
        if self.kind == "switch":
            return {self.key: text == "true"}
        if self.optional and text.strip() in ("", _AS_THE_FILES_SHOW):
            return {self.key: None}
        if self.kind in ("choice", "text"):
            return {self.key: text.strip()}
        number = _parse_number(text)
        if self.group == OWN:
            if type(number) not in (int, float) or not abs(number) <= _LARGEST:
                raise ScenarioError(f"It should be a number, of at most {_LARGEST:,.0f} in size.")
            if not self.shown:  # With no default to tell, the key may be for a file, and `open` takes a whole number.
                number = float(number)
        return {self.key: number}


class Form:
    """A scenario's controls, with some texts entered in them by key. A text whose key has no control is passed over.

    The texts are either `taken`, and then in `scenario`, or have their reason in `errors`.
    """

    def __init__(self, scenario: Scenario, texts: dict[str, str]) -> None:
        self.scenario, self._texts = scenario, texts
        self.controls: list[Control] = []
        self.taken: dict[str, str] = {}
        self.errors: dict[str, str] = {}
        for key in KEYS:
            if control := schema_control(key, self.scenario):
                self._add(control)
        for control in own_controls(self.scenario):
            self._add(control)
        for control in self.controls:
            if self.errors.pop(control.key, ""):  # It may have clashed with a value that a later control has changed.
                self._enter(control)

    def _add(self, control: Control) -> None:
        self.controls.append(control)
        if control.key in self._texts:
            self._enter(control)

    def _enter(self, control: Control) -> None:
        key, text = control.key, self._texts[control.key]
        try:
            if text != control.shown:
                self.scenario = with_overrides(self.scenario, control.parse_entry(text))
            self.taken[key] = text
        except ScenarioError as error:
            self.errors[key] = str(error).replace(f"{key} should", "It should")


def schema_control(key: str, scenario: Scenario) -> Control | None:
    """Return the control for one of `KEYS`, or None if the key has no effect in this scenario."""
    if not _has_effect(key, scenario):
        return None
    group = KEYS[key]
    if key == PRICES:
        return _make_switch(key, group, scenario.energy is not None)
    field, value = _schema_field(key), attrgetter(key)(scenario)
    if key == "network.stops":
        shown = "as listed" if isinstance(value, list) else value or _AS_THE_FILES_SHOW
        stops = tuple(dict.fromkeys([_AS_THE_FILES_SHOW, "all", "origins", shown]))
        return Control(key, group, "choice", shown, stops, optional=True)
    if isinstance(value, bool):
        return _make_switch(key, group, value)
    choices = CHOSEN_BY[key].entries if key in CHOSEN_BY else field.get("enum")
    if choices:
        return Control(key, group, "choice", value, tuple(choices))
    if isinstance(value, str):
        return Control(key, group, "text", value)
    optional = "anyOf" in field
    bounds = _describe_bounds(field["anyOf"][0] if optional else field)
    return Control(key, group, "number", _show_value(value), bounds=bounds, optional=optional)


def own_controls(scenario: Scenario) -> list[Control]:
    """Return the controls for a plugin's keys. It may open a text as a path, so only numbers and switches change."""
    values: dict[str, Any] = {}
    for chooser, registry in CHOSEN_BY.items():
        declared = registry.entry(attrgetter(chooser)(scenario)).keys or ()
        values |= {key.removeprefix("own."): None for key in sorted(declared) if key.startswith("own.")}
    controls = []
    for name, value in (values | effects.own_keys(scenario) | scenario.own).items():
        key = f"own.{name}"
        if not effects.may_use(key, scenario):
            continue
        if isinstance(value, bool):
            controls.append(_make_switch(key, OWN, value))
        elif value is None or value is REQUIRED:
            controls.append(Control(key, OWN, "number", "", optional=True))
        elif type(value) in (int, float):
            controls.append(Control(key, OWN, "number", _show_value(value)))
        else:
            controls.append(Control(key, OWN, "fixed", _show_value(value)))
    return controls


def _has_effect(key: str, scenario: Scenario) -> bool:
    if key == "model":
        return len(CHOSEN_BY[key].entries) > 1
    if key.startswith(("hindsight.", "side_deals.")) and scenario.network.roads:  # A run would refuse them.
        return False
    if key == "hours" and scenario.arrivals.kind == "profile":  # Unless they are given, it runs for one cycle.
        return "hours" in scenario.model_fields_set
    if key.startswith("release.") and POLICIES.entry(scenario.release.policy).keys is None:  # It has not said.
        return effects.may_use(key, scenario)
    return effects.uses(key, scenario)


def label_of(key: str, currency: str) -> str:
    """Return the label of a key's control, with its unit. A share is typed from 0 to 1, and not in percent."""
    if key not in KEYS:
        return key
    label, unit = sentence_case(term_of(key).noun), ABOUT[key].unit
    if unit not in ("", "%"):
        label += f" ({unit.replace('% of', '×')})"
    with in_currency(currency):
        return label.replace("€", money_unit())


def _make_switch(key: str, group: str, on: bool) -> Control:
    return Control(key, group, "switch", str(on).lower(), ("true", "false"))


@cache
def _schema_field(key: str) -> dict[str, Any]:
    """Return a key's entry in the JSON schema, which has its title, bounds and choices."""
    section, _, name = key.rpartition(".")
    owner = Scenario
    if section:
        owner = type(getattr(Scenario.model_validate({section: {}}), section))
    field: dict[str, Any] = owner.model_json_schema()["properties"][name]
    return field


def _describe_bounds(field: dict[str, Any]) -> str:
    """Return a number's range in words. An upper bound that only guards against absurd sizes is left out."""
    low, high = field.get("minimum"), field.get("maximum", field.get("exclusiveMaximum", _LARGEST))
    if low is None and "exclusiveMinimum" not in field:
        return ""
    if high >= 1e5:
        return f"above {field['exclusiveMinimum']:g}" if low is None else f"{low:g} or more"
    if low is None:
        return f"above {field['exclusiveMinimum']:g}, up to {high:,g}"
    return f"{low:g} to {high:,g}" if "maximum" in field else f"{low:g} to under {high:,g}"


def _show_value(value: Any) -> str:
    if value is None:
        return ""
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def _parse_number(text: str) -> Any:
    """Read .5 and 2,5 as well as TOML's 0.5. 1,500 could be either of two numbers, and stays text."""
    text = re.sub(r"^[.,](?=\d)", "0.", text.strip())
    if re.fullmatch(r"0,\d+|\d+,\d\d?", text):
        text = text.replace(",", ".")
    return parse_value(text)
