"""Amounts and lists as a reader sees them."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal
from itertools import accumulate

from platoonhub.scenarios.reading import counted

HALF_A_CENT = 0.005
"""Less than this rounds to no money."""
_MOST_CHARACTERS = 100
_SIGNS = {"EUR": "€", "GBP": "£"}
_CURRENCY = ContextVar("currency", default="EUR")


@contextmanager
def in_currency(currency: str) -> Iterator[None]:
    """Label all amounts within the block in this currency, which is `report.currency`. Nothing is converted."""
    token = _CURRENCY.set(currency)
    try:
        yield
    finally:
        _CURRENCY.reset(token)


def money_unit() -> str:
    """Return the currency as an axis or a column names it: '€' or 'SEK'."""
    return _SIGNS.get(_CURRENCY.get(), _CURRENCY.get())


def eur(amount: float, decimals: int = 2) -> str:
    """Return an amount with its currency. One below a cent that is more than rounding still shows."""
    unit = money_unit()
    if unit[-1].isalpha():
        unit += " "
    size = abs(amount)
    if size < 1e-9:
        return f"{unit}{0:.{decimals}f}"
    sign = "−" if amount < 0 else ""
    digits = f"{size:,.{decimals}f}" if size >= HALF_A_CENT else _in_full(f"{size:.1g}")
    return sign + unit + digits


def two_figures(number: float) -> str:
    """Return the number to two significant figures or, from 10, as a whole number."""
    return f"{number:.0f}" if abs(number) >= 10 else _in_full(f"{number:.2g}")


def _in_full(number: str) -> str:
    return format(Decimal(number), "f")


def percent(share: float) -> str:
    """Return a share as a percentage: never 0% for a few, nor 100% for nearly all."""
    if 0 < share < 0.0005:
        return "under 0.1%"
    return "over 99.9%" if 0.9995 <= share < 1 - 1e-12 else f"{share:.1%}".replace(".0%", "%")


def measured(number: float, unit: str) -> str:
    """Return '1 minute' or '7.5 minutes'."""
    return f"{number:g} {unit}" if number == 1 else f"{number:g} {unit}s"


def part_of(part: int, whole: int, noun: str) -> str:
    """Return '3 of 5 groups' or, as a writer would, 'none of the 5 groups', 'all 5 groups' or 'the only group'."""
    if whole == 1:
        return f"the only {noun}" if part else f"no {noun}"
    if part == 0:
        return f"none of the {counted(whole, noun)}"
    if part == whole:
        return f"both {noun}s" if whole == 2 else f"all {counted(whole, noun)}"
    return f"{part:,} of {counted(whole, noun)}"


def sentence_case(text: str) -> str:
    """Return the text with a capital first letter, and the rest as it is."""
    return text[:1].upper() + text[1:]


def joined(items: Sequence[str]) -> str:
    """Return 'a, b and c'."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def some_of(items: Iterable[str]) -> str:
    """Return as many as fit on a line, and how many more there are."""
    names = list(items)
    shown = max(1, sum(length <= _MOST_CHARACTERS for length in accumulate(map(len, names))))
    return joined(names if shown == len(names) else [*names[:shown], f"{len(names) - shown:,} more"])


def make_up(types: Sequence[str]) -> str:
    """Return '2 ETs and 3 FPTs'."""
    return joined([counted(types.count(kind), kind) for kind in sorted(set(types))])
