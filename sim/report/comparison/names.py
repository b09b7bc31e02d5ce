"""Plain words for keys, values, policies and rules, so that no sentence or chart needs a key."""

from decimal import Decimal
from typing import Any, NamedTuple

from platoonhub.scenarios.settings.keys import about
from platoonhub.sim.hub.registries import CHOSEN_BY

from ..words import eur, joined, sentence_case

POLICY, RULE = "release.policy", "negotiation.rule"
_KINDS = {"€": "money", "%": "share"}


class Term(NamedTuple):
    """What a key is called, and how its value is written: as "money", a "share" or a plain number, and then `unit`."""

    noun: str
    kind: str = ""
    unit: str = ""


_MEANINGS = {
    (POLICY, "timetable"): "Leave at fixed times",
    (POLICY, "quorum"): "Leave when enough wait",
    (POLICY, "deadline"): "Wait until full, or as long as allowed",
    (POLICY, "adaptive"): "Wait while likely partners repay it",
    (POLICY, "look-ahead"): "Plan departures from announced arrivals",
    (RULE, "keep-own"): "Each keeps what it saves",
    (RULE, "even"): "Equal shares",
    (RULE, "proportional"): "Shares in proportion to what each can save",
    (RULE, "leader-share"): "Followers hand a part to the leader",
    (RULE, "shapley"): "Each gets what it adds",
    (RULE, "stable-fair"): "Each gets what it adds, if that is stable",
    (RULE, "closest-core"): "Each gets about what it adds",
    (RULE, "nucleolus"): "The shares furthest from a walk-out",
    (RULE, "even-net"): "Even out gains where possible",
}


def term_of(key: str) -> Term:
    """Return a key's words. One that has none goes by its own name, with spaces."""
    said = about(key)
    noun = said.label or key.removeprefix("own.").replace(".", " ").replace("_", " ")
    kind = _KINDS.get(said.unit[:1])
    if kind:
        return Term(noun, kind, said.unit[1:])
    return Term(noun, unit=f" {said.unit}".rstrip())


def axis_label(key: str) -> str:
    """Return a key's noun with the unit of its bare numbers."""
    term = term_of(key)
    unit = f"{_money_sign().strip()}{term.unit}" if term.kind == "money" else term.unit.strip()
    return sentence_case(term.noun) + (f" ({unit})" if unit and term.kind != "share" else "")


def show_value(key: str, value: Any) -> str:
    """Return a value with its unit: '30%', '€0.07 a km'. A guess's two ends become '50 to 400 km'."""
    term = term_of(key)
    ends = value if isinstance(value, tuple) else (value,)
    if isinstance(value, list):
        return joined(list(map(str, value))) or "none"
    if not all(type(end) in (int, float) for end in ends):
        return value if isinstance(value, str) else str(value).lower()
    unit = term.unit.replace("trucks", "truck").replace("hours", "hour") if ends == (1,) else term.unit
    return " to ".join(_show_number(term.kind, end) for end in ends) + unit


def show_setting(key: str, value: Any) -> str:
    """Return a setting as part of a label. Names speak for themselves, and numbers need their noun."""
    said = about(key)
    if str(value) in said.phrases:
        return said.phrases[str(value)]
    if said.phrase:
        return said.phrase.format(show_value(key, value))
    if isinstance(value, str):
        return value
    return f"{term_of(key).noun} {show_value(key, value)}"


def meaning_of(key: str, name: Any) -> str:
    """Return what a policy, rule or model does, without a full stop. A user's own goes by its docstring."""
    registry = CHOSEN_BY.get(key)
    if registry is None or name not in registry.entries:
        return ""
    return _MEANINGS.get((key, name)) or registry.describe(name).removesuffix(".")


def _show_number(kind: str, number: float) -> str:
    """Return all of a setting's digits, since cells are told apart by their labels."""
    if kind == "share":
        return f"{100 * number:.10g}%"
    if kind != "money":
        return f"{number:,.10g}"
    decimals = -int(Decimal(f"{number:.10g}").as_tuple().exponent)
    return f"{_money_sign()}{number:,.{max(decimals, 2) if decimals > 0 else 0}f}"


def _money_sign() -> str:
    return eur(0, 0).removesuffix("0")
