"""Plain words for keys, values, policies and rules, so that no sentence or chart needs a key."""

from decimal import Decimal
from typing import Any, NamedTuple

from platoonhub.sim.hub.registries import CHOSEN_BY

from ..words import eur, joined

POLICY, RULE = "release.policy", "negotiation.rule"


class Term(NamedTuple):
    """What a key is called, and how its value is written: as "money", a "share" or a plain number, and then `unit`."""

    noun: str
    kind: str = ""
    unit: str = ""


_TERMS = {
    "hours": Term("period", unit=" hours"),
    "arrivals.per_hour": Term("traffic", unit=" trucks an hour"),
    "arrivals.file": Term("traffic file"),
    "network.stops": Term("stops"),
    "network.time_spread": Term("spread of driving times", "share"),
    "route.distance_km": Term("distance together", unit=" km"),
    "route.coupled_share": Term("share of the distance in formation", "share"),
    "route.max_platoon": Term("largest platoon", unit=" trucks"),
    "places.leader": Term("leader's saving", "share", " of the middle's"),
    "places.tail": Term("last truck's saving", "share", " of the middle's"),
    "fleet.equipped_share": Term("equipped share", "share"),
    "fleet.electric_share": Term("electric share", "share"),
    "fleet.fpt_saving": Term("diesel truck's saving", "money", " a km"),
    "fleet.et_saving": Term("electric truck's saving", "money", " a km"),
    "fleet.waiting_cost": Term("cost of waiting", "money", " an hour"),
    "fleet.max_wait_min": Term("longest wait", unit=" min"),
    "fleet.max_delay_share": Term("longest delay", "share", " of the drive"),
    "fleet.min_gain_eur": Term("least gain to walk out for", "money"),
    "energy.diesel_eur_per_litre": Term("price of diesel", "money", " a litre"),
    "energy.electricity_eur_per_kwh": Term("price of electricity", "money", " a kWh"),
    "energy.carbon_eur_per_tonne": Term("price of carbon", "money", " a tonne"),
    POLICY: Term("way to send trucks off"),
    "release.every_min": Term("departure interval", unit=" min"),
    "release.partners": Term("range of partners"),
    "release.quorum": Term("quorum", unit=" trucks"),
    "release.notice_min": Term("arrival notice", unit=" min"),
    "release.notice_error_min": Term("announcement error", unit=" min"),
    RULE: Term("sharing rule"),
    "negotiation.xi": Term("leader's share", "share"),
    "negotiation.rounds": Term("rounds of bargaining"),
    "negotiation.round_min": Term("length of a round", unit=" min"),
    "charging.share": Term("share of electric trucks that charge", "share"),
    "charging.chargers": Term("chargers"),
    "report.days_a_year": Term("year", unit=" days"),
    "report.equipment_eur_a_year": Term("equipment", "money", " a year"),
}
_MEANINGS = {
    (POLICY, "timetable"): "Leave at fixed times",
    (POLICY, "quorum"): "Leave when enough wait",
    (POLICY, "deadline"): "Wait until full, or as long as allowed",
    (POLICY, "adaptive"): "Wait while worthwhile",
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
    words = key.removeprefix("own.").removeprefix("fleet.").replace(".", " ").replace("_", " ")
    return _TERMS.get(key) or Term(words, "share" if key.endswith("share") and not key.startswith("own.") else "")


def sentence_case(text: str) -> str:
    """Return the text with a capital first letter, and the rest as it is."""
    return text[:1].upper() + text[1:]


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
    if key == "release.every_min":
        return f"every {show_value(key, value)}"
    if key == "network.stops":
        named = {"all": "all hubs", "origins": "all origins"}
        return f"stops at {named.get(str(value)) or show_value(key, value)}" if value else "no stops"
    if key == "release.partners":
        return "partners of any carrier" if value == "any" else "partners of the same carrier only"
    if key == "arrivals.per_hour" or isinstance(value, str):
        return show_value(key, value)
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
