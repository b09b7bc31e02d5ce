"""Which keys have an effect in a scenario. Rules, policies and models say so where they are registered."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

import numpy as np

from platoonhub.agents import Carrier, Truck
from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.traffic.processes import Process

from ..game.rules import RULES
from ..registry import Registry
from .records.metrics import METRICS
from .registries import CHOSEN_BY, MODELS, PLAIN_MODEL
from .release.policies import POLICIES


def _is_kind(*kinds: str) -> Callable[[Scenario], bool]:
    return lambda scenario: scenario.arrivals.kind in kinds


def _waits(scenario: Scenario) -> bool:
    return scenario.arrivals.kind != "batch"


def _could_wait(scenario: Scenario) -> bool:
    """Return whether trucks wait, in the run or in the plans that are set beside it."""
    return _waits(scenario) or scenario.hindsight.enabled or scenario.side_deals.are_measured


_BARGAINS = ("negotiation.rounds", lambda scenario: scenario.negotiation.rounds > 0)
_LEARNS = ("carriers.enabled", lambda scenario: scenario.carriers.enabled)
_CHARGES = ("charging.share", lambda scenario: scenario.charging.share > 0)
_BATCH = ("arrivals.kind", _is_kind("batch"))
_GENERATED = ("arrivals.kind", _is_kind("poisson", "profile", "flows"))
_ON_ROADS = ("network.roads", lambda scenario: bool(scenario.network.roads))
_OF_ROADS = "length_unit time_unit directed stops time_spread ignore columns"
_HOW_TO_READ = """sheet encoding decimal date_order time_unit time_format time_suffix time_marks count_unit
    skip_bad_rows columns where types ignore length_unit repeated_rows"""
_NEEDS: dict[str, tuple[str, Callable[[Scenario], bool]]] = {
    **dict.fromkeys(("hours", "arrivals.per_hour"), _GENERATED),
    **dict.fromkeys(("arrivals.et", "arrivals.fpt", "arrivals.rounds"), _BATCH),
    "arrivals.weights": ("arrivals.kind", _is_kind("profile")),
    "arrivals.interval_min": ("arrivals.kind", lambda scenario: not _is_kind("poisson", "flows")(scenario)),
    **{f"arrivals.{name}": ("arrivals.kind", attrgetter("arrivals.reads_file")) for name in _HOW_TO_READ.split()},
    **dict.fromkeys(("release.policy", "fleet.electric_share", "charging.share"), ("arrivals.kind", _waits)),
    **dict.fromkeys(("fleet.max_wait_min", "fleet.max_delay_share"), ("arrivals.kind", _could_wait)),
    **{f"network.{name}": _ON_ROADS for name in _OF_ROADS.split()},
    "arrivals.resample_days": ("arrivals.resample", attrgetter("arrivals.resample")),
    "arrivals.flow_period": ("arrivals.kind", _is_kind("flows")),
    "side_deals.notable_eur": ("side_deals.enabled", attrgetter("side_deals.are_measured")),
    "route.distance_km": ("network.roads", lambda scenario: not scenario.network.roads),
    "network.speed_kmh": (
        "network.roads",
        lambda scenario: bool(scenario.network.roads) or scenario.fleet.max_delay_share is not None,
    ),
    "negotiation.tries": ("negotiation.search", lambda scenario: scenario.negotiation.search == "random"),
    **dict.fromkeys(("negotiation.round_min", "fleet.stubborn_share"), _BARGAINS),
    **dict.fromkeys(("charging.mean_min", "charging.distribution"), _CHARGES),
    "charging.chargers": ("charging.share", lambda scenario: _CHARGES[1](scenario) or scenario.arrivals.kind == "log"),
    "carriers.count": ("carriers.enabled", lambda scenario: scenario.draws_carriers),
    **dict.fromkeys(
        ("carriers.learning_rate", "carriers.fairness_weight", "carriers.scale_eur", "carriers.warm_up_hours"), _LEARNS
    ),
    "hindsight.time_limit_s": ("hindsight.enabled", lambda scenario: scenario.hindsight.enabled),
}
"""For a key that only some scenarios use: the key that decides, and the test."""
_FOR_SETTLE = ["arrivals.solo_ids"] + [
    f"arrivals.columns.{name}" for name in ("platoon", "role", "place", "saving_eur", "wait_min", "waiting_cost_eur")
]
_BY_DECLARATION = {
    "negotiation.xi": "negotiation.rule",
    **{f"release.{name}": "release.policy" for name in ("every_min", "quorum", "notice_min", "notice_error_min")},
}
_IN_A_LOG = {
    "fleet.electric_share": "type",
    "route.distance_km": "distance_km",
    **dict.fromkeys(("fleet.et_saving", "fleet.fpt_saving", "fleet.saving_spread"), "saving"),
    **dict.fromkeys(("charging.share", "charging.mean_min", "charging.distribution"), "charge_min"),
}
"""For a key that stands in where a log is silent: the log's column."""


def uses(key: str, scenario: Scenario) -> bool:
    """Return whether the hub, or a rule, policy, model or metric by its own account, reads this key."""
    if key in _list_declared(scenario) or key.removeprefix("own.") in own_keys(scenario):
        return True
    if key in _BY_DECLARATION or key.startswith("own."):
        return False
    return key not in _NEEDS or _NEEDS[key][1](scenario)


def may_use(key: str, scenario: Scenario) -> bool:
    """Return as `uses`, but take users' code that has not declared its keys to read any that it can reach."""
    rule = RULES.entry(scenario.negotiation.rule)
    undeclared_policy = _waits(scenario) and POLICIES.entry(scenario.release.policy).keys is None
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
        key: f"the log gives every truck's {role}"
        for key, role in _IN_A_LOG.items()
        if role in known and not np.isnan(known[role]).any()
    }
    if "carrier" in known:
        reasons["carriers.count"] = "the log names the carriers"
    if not scenario.charging.share and not np.any(known.get("charge_min", 0) > 0):
        reasons["charging.chargers"] = "no truck charges"
    return {key: reason for key, reason in reasons.items() if key not in declared}


def own_keys(scenario: Scenario) -> dict[str, Any]:
    """Return the `own` keys that the rule, the policy and the metrics take as arguments, with their defaults."""
    chosen: list[tuple[Registry[Any], str]] = [(RULES, scenario.negotiation.rule)]
    if _waits(scenario):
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
    for key, decider in (_BY_DECLARATION | {key: needs[0] for key, needs in _NEEDS.items()}).items():
        if _is_changed(key, scenario) and not may_use(key, scenario):
            decider = "arrivals.kind" if decider == "release.policy" and not _waits(scenario) else decider
            sentences.append(f"{key} has no effect {_tell_condition(decider, attrgetter(decider)(scenario))}.")
    for key, reason in overruled(scenario, arrivals).items() if arrivals else ():
        if _is_changed(key, scenario) and uses(key, scenario):
            sentences.append(f"{key} has no effect, since {reason}.")
    sentences += [
        f"{key} has no effect on a run: only `settle` reads it." for key in _FOR_SETTLE if _is_changed(key, scenario)
    ]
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
    if not _waits(scenario) or scenario.release.policy not in _PLANNERS:
        return []
    return [
        f"{overrides}. The accounts follow it, but the plans of {scenario.release.policy} do not: they weigh each hour "
        f"of waiting at the truck's waiting_cost. {remedy}"
    ]


_DEFAULTS = Scenario()
_PLAIN_WAITING_COST = Truck.waiting_cost_eur
_PLANNERS = ("adaptive", "look-ahead", "own-plan")


def _is_changed(key: str, scenario: Scenario) -> bool:
    return bool(attrgetter(key)(scenario) != attrgetter(key)(_DEFAULTS))


def _has_undeclared_model(scenario: Scenario) -> bool:
    model = MODELS.entry(scenario.model)
    plain = model.function.truck_class is Truck and model.function.carrier_class is Carrier
    return not plain if scenario.model == PLAIN_MODEL else model.keys is None


def _tell_condition(key: str, value: object) -> str:
    if key == "network.roads":
        return "on a network" if value else "at one hub"
    return f"with {key} = {str(value).lower() if isinstance(value, bool) else value}".removesuffix(".0")


def _list_declared(scenario: Scenario) -> set[str]:
    chosen = {key: registry.entry(attrgetter(key)(scenario)) for key, registry in CHOSEN_BY.items()}
    if not _waits(scenario):
        del chosen["release.policy"]
    keys = {key for entry in chosen.values() for key in entry.keys or ()}
    return keys | {"negotiation.xi"} if "xi" in chosen["negotiation.rule"].options else keys
