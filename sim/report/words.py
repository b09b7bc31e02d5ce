"""Amounts and lists as a reader sees them."""

from collections.abc import Sequence

from platoonhub.scenarios.reading import counted


def eur(amount: float) -> str:
    """To the cent; an amount below a cent that is more than rounding still shows."""
    size = abs(amount)
    if size < 1e-9:
        return "€0.00"
    return ("−€" if amount < 0 else "€") + format(size, ",.2f" if size >= 0.005 else ".1g")


def percent(share: float) -> str:
    """Never 0% for a few, nor 100% for nearly all."""
    if 0 < share < 0.0005:
        return "under 0.1%"
    return "over 99.9%" if 0.9995 <= share < 1 - 1e-12 else f"{share:.1%}".replace(".0%", "%")


def joined(items: Sequence[str]) -> str:
    """'a, b and c'."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def make_up(types: Sequence[str]) -> str:
    """'2 ETs and 3 FPTs'."""
    return joined([counted(types.count(kind), kind) for kind in sorted(set(types))])
