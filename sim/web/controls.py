"""Which settings the page offers. Nothing else can be typed or put in a link, so none of these may name a file."""

import re
from functools import cache
from operator import attrgetter
from typing import Any, NamedTuple

from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.settings.keys import parse_value

from ..hub import effects
from ..hub.registries import CHOSEN_BY
from ..hub.release.policies import POLICIES
from ..registry import REQUIRED

PRICES = "energy"
OWN = "Your code's keys"
_LARGEST = 1e9
_GROUPS = {
    "": """model negotiation.rule negotiation.xi release.policy release.every_min release.quorum release.notice_min
        release.notice_error_min""",
    OWN: "",
    "Traffic": """arrivals.per_hour hours arrivals.et arrivals.fpt fleet.electric_share route.max_platoon seed""",
    "Bargaining": """negotiation.rounds negotiation.round_min fleet.stubborn_share fleet.min_gain_eur fleet.loyal_share
        negotiation.players""",
    "Waiting": "fleet.waiting_cost fleet.max_wait_min fleet.max_delay_share",
    "Savings": f"""{PRICES} fleet.et_saving fleet.fpt_saving energy.electricity_eur_per_kwh energy.diesel_eur_per_litre
        energy.carbon_eur_per_tonne fleet.saving_spread route.distance_km""",
    "More": "charging.share charging.chargers carriers.enabled carriers.count hindsight.enabled",
}
GROUPS = list(_GROUPS)
KEYS = {key: group for group, keys in _GROUPS.items() for key in keys.split()}
"""Each key, after those that decide whether it applies, with its heading."""


class Control(NamedTuple):
    """`kind` is "choice", "switch", "number" or "fixed", and `shown` the value as the control holds it."""

    key: str
    group: str
    label: str
    kind: str
    shown: str
    choices: tuple[str, ...] = ()
    bounds: str = ""
    optional: bool = False

    def overrides(self, text: str) -> dict[str, Any]:
        """What entering this text would set. The schema has the last word."""
        if self.kind == "fixed":
            raise ScenarioError("It can be set only with --set, since it may name a file.")
        if self.choices and text not in self.choices:
            raise ScenarioError(f"It should be one of {', '.join(self.choices)}.")
        if self.key == PRICES:
            return {PRICES: {} if text == "true" else None, "fleet.et_saving": None, "fleet.fpt_saving": None}
        if self.kind == "switch":
            return {self.key: text == "true"}
        if self.kind == "choice":
            return {self.key: text}
        if self.optional and not text.strip():
            return {self.key: None}
        number = _number(text)
        if self.group == OWN:
            if type(number) not in (int, float) or not abs(number) <= _LARGEST:
                raise ScenarioError(f"It should be a number, of at most {_LARGEST:,.0f} in size.")
            # With no default to tell, the key may be for a file, and `open` takes a whole number for one.
            number = number if self.shown else float(number)
        return {self.key: number}


def schema_control(key: str, scenario: Scenario) -> Control | None:
    """The control for one of `KEYS`, if it has an effect in this scenario."""
    if not _applies(key, scenario):
        return None
    if key == PRICES:
        return _switch(key, KEYS[key], "Savings from prices", scenario.energy is not None)
    field, value = _field(key), attrgetter(key)(scenario)
    if isinstance(value, bool):
        return _switch(key, KEYS[key], field["title"], value)
    if choices := CHOSEN_BY[key].entries if key in CHOSEN_BY else field.get("enum"):
        return Control(key, KEYS[key], field["title"], "choice", value, tuple(choices))
    optional = "anyOf" in field
    bounds = _bounds(field["anyOf"][0] if optional else field)
    return Control(key, KEYS[key], field["title"], "number", _shown(value), bounds=bounds, optional=optional)


def own_controls(scenario: Scenario) -> list[Control]:
    """A plugin may open a text as a path, so only numbers and switches can be changed."""
    declared = [
        key for by, registry in CHOSEN_BY.items() for key in registry.entry(attrgetter(by)(scenario)).keys or ()
    ]
    values = {key.removeprefix("own."): None for key in sorted(declared) if key.startswith("own.")}
    controls = []
    for name, value in (values | effects.own_keys(scenario) | scenario.own).items():
        key = f"own.{name}"
        if not effects.may_use(key, scenario):
            continue
        if isinstance(value, bool):
            controls.append(_switch(key, OWN, key, value))
        elif value is None or value is REQUIRED:
            controls.append(Control(key, OWN, key, "number", "", optional=True))
        else:
            controls.append(Control(key, OWN, key, "number" if type(value) in (int, float) else "fixed", _shown(value)))
    return controls


def _applies(key: str, scenario: Scenario) -> bool:
    if key.startswith("energy.") or key in ("fleet.et_saving", "fleet.fpt_saving"):
        return key.startswith("energy.") == (scenario.energy is not None)
    if key == "model":
        return len(CHOSEN_BY[key].entries) > 1
    if key == "hindsight.enabled":
        return not scenario.network.roads
    if key == "hours" and scenario.arrivals.kind == "profile":  # Unless they are given, it runs for one cycle.
        return "hours" in scenario.model_fields_set
    if key.startswith("release.") and POLICIES.entry(scenario.release.policy).keys is None:  # It has not said.
        return effects.may_use(key, scenario)
    return effects.uses(key, scenario)


def _switch(key: str, group: str, label: str, on: bool) -> Control:
    return Control(key, group, label, "switch", str(on).lower(), ("true", "false"))


@cache
def _field(key: str) -> dict[str, Any]:
    *sections, name = key.split(".")
    schema = _schema()
    field: dict[str, Any] = (schema["$defs"][sections[0].title()] if sections else schema)["properties"][name]
    return field


@cache
def _schema() -> dict[str, Any]:
    return Scenario.model_json_schema()


def _bounds(field: dict[str, Any]) -> str:
    """An upper bound that only guards against absurd sizes is left to the error message."""
    low, high = field.get("minimum"), field.get("maximum", field.get("exclusiveMaximum", _LARGEST))
    if low is None:
        return f"above {field['exclusiveMinimum']:g}"
    return f"{low:g} or more" if high >= 1e5 else f"{low:g} to {'under ' * ('maximum' not in field)}{high:,g}"


def _shown(value: Any) -> str:
    return "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)


def _number(text: str) -> Any:
    """People type .5 and 2,5 as well as TOML's 0.5. 1,500 could be either of two numbers."""
    text = re.sub(r"^[.,](?=\d)", "0.", text.strip())
    return parse_value(text.replace(",", ".") if re.fullmatch(r"0,\d+|\d+,\d\d?", text) else text)
