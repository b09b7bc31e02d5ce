"""Which keys have an effect in a scenario, as their fields say, and rules, policies and models when registered."""

from operator import attrgetter
from typing import Any

import numpy as np

from platoonhub.agents import Carrier, Truck
from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.settings.conditions import trucks_wait
from platoonhub.scenarios.settings.keys import ABOUT, about, is_changed
from platoonhub.scenarios.traffic.processes import Process

from ..game.rules import RULES
from ..registry import Registry
from .records.metrics import METRICS
from .registries import CHOSEN_BY, MODELS, PLAIN_MODEL
from .release.policies import POLICIES


def uses(key: str, scenario: Scenario) -> bool:
    """Return whether the hub, or a rule, policy, model or metric by its own account, reads this key."""
    if key in _list_declared(scenario):
        return True
    if key.startswith("own."):
        return key.removeprefix("own.") in own_keys(scenario)
    return _find_decider(key, scenario) is None


def may_use(key: str, scenario: Scenario) -> bool:
    """Return as `uses`, but take users' code that has not declared its keys to read any that it can reach."""
    rule = RULES.entry(scenario.negotiation.rule)
    undeclared_policy = trucks_wait(scenario) and POLICIES.entry(scenario.release.policy).keys is None
    undeclared_rule = rule.keys is None and "trucks" in rule.options
    if key.startswith("own.") and (METRICS.entries or undeclared_policy or undeclared_rule):
        return True
    return _has_undeclared_model(scenario) or (undeclared_policy and key.startswith("release.")) or uses(key, scenario)


def overruled(scenario: Scenario, arrivals: Process) -> dict[str, str]:
    """Return the keys that a log leaves without effect, each with the reason."""
    if scenario.arrivals.kind != "log" or _has_undeclared_model(scenario):
        return {}
    known, declared = arrivals.known, _list_declared(scenario)
    reasons = {
        key: f"the log gives every truck's {said.log_column}"
        for key, said in ABOUT.items()
        if said.log_column in known and not np.isnan(known[said.log_column]).any()
    }
    if "carrier" in known:
        reasons["carriers.count"] = "the log names the carriers"
    if not scenario.charging.share and not np.any(known.get("charge_min", 0) > 0):
        reasons["charging.chargers"] = "no truck charges"
    return {key: reason for key, reason in reasons.items() if key not in declared}


def own_keys(scenario: Scenario) -> dict[str, Any]:
    """Return the `own` keys that the rule, the policy and the metrics take as arguments, with their defaults."""
    chosen: list[tuple[Registry[Any], str]] = [(RULES, scenario.negotiation.rule)]
    if trucks_wait(scenario):
        chosen.append((POLICIES, scenario.release.policy))
    chosen += [(METRICS, name) for name in METRICS.entries]
    return {
        key: default for registry, name in chosen for key, default in registry.own_options(name, scenario.own).items()
    }


def idle_settings(scenario: Scenario, arrivals: Process | None = None) -> list[str]:
    """Return a sentence for each setting that differs from its default, and has no effect."""
    sentences = [
        f"own.{name} has no effect: neither the rule nor the release policy has an argument of that name."
        for name in scenario.own
        if not may_use(f"own.{name}", scenario)
    ]
    changed = [key for key in ABOUT if is_changed(key, scenario)]
    reasons = overruled(scenario, arrivals) if arrivals else {}
    for key in changed:
        if not may_use(key, scenario):
            sentences.append(f"{key} has no effect {_tell_condition(key, scenario)}.")
        elif key in reasons:
            sentences.append(f"{key} has no effect, since {reasons[key]}.")
        elif ABOUT[key].read_by == "settle":
            sentences.append(f"{key} has no effect on a run: only `settle` reads it.")
    return sentences + point_out_own_waiting_cost(scenario, MODELS[scenario.model].truck_class)


def point_out_own_waiting_cost(scenario: Scenario, truck_class: type[Truck]) -> list[str]:
    """Return a warning, or none, that plans do not follow a truck's own `waiting_cost_eur`.

    The hindsight optimum and the side deals would be wrong, and are refused.
    """
    if truck_class.waiting_cost_eur is _PLAIN_WAITING_COST:
        return []
    overrides = f"{truck_class.__name__} overrides waiting_cost_eur"
    remedy = "To change the cost everywhere, set waiting_cost in the truck's constructor, or fleet.waiting_cost."
    for key in ("hindsight.enabled", "side_deals.enabled", "side_deals.pooled"):
        if attrgetter(key)(scenario):
            raise ScenarioError(f"{overrides}, but {key} needs every minute of waiting to cost the same. {remedy}")
    policy = scenario.release.policy
    if not trucks_wait(scenario) or policy not in _PLANNERS or not POLICIES.is_bundled(policy):
        return []
    return [
        f"{overrides}. The accounts follow it, but the plans of {scenario.release.policy} do not: they weigh each hour "
        f"of waiting at the truck's waiting_cost. {remedy}"
    ]


_PLAIN_WAITING_COST = Truck.waiting_cost_eur
_PLANNERS = ("adaptive", "look-ahead", "own-plan", "agreements")


def _find_decider(key: str, scenario: Scenario) -> str | None:
    """Return the key whose value leaves this one without effect, if any does."""
    needs = about(key).needs
    if needs is None:
        return None
    if not uses(needs.decider, scenario):
        return _find_decider(needs.decider, scenario)
    return None if needs.holds(scenario) else needs.decider


def _has_undeclared_model(scenario: Scenario) -> bool:
    model = MODELS.entry(scenario.model)
    plain = model.function.truck_class is Truck and model.function.carrier_class is Carrier
    return not plain if scenario.model == PLAIN_MODEL else model.keys is None


def _tell_condition(key: str, scenario: Scenario) -> str:
    """Return what leaves the key without effect: 'with arrivals.kind = batch'."""
    decider = _find_decider(key, scenario)
    assert decider is not None
    value = attrgetter(decider)(scenario)
    if decider == "network.roads":
        return "on a network" if value else "at one hub"
    shown = str(value).lower() if isinstance(value, bool) else str(value).removesuffix(".0")
    return f"with {decider} = {shown}"


def _list_declared(scenario: Scenario) -> set[str]:
    chosen = {key: registry.entry(attrgetter(key)(scenario)) for key, registry in CHOSEN_BY.items()}
    if not trucks_wait(scenario):
        del chosen["release.policy"]
    keys = {key for entry in chosen.values() for key in entry.keys or ()}
    return keys | {"negotiation.xi"} if "xi" in chosen["negotiation.rule"].options else keys
