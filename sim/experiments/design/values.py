"""The values that a varied key takes, and the range of an uncertain one, as typed or as given from Python."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from itertools import islice
from typing import Any

from platoonhub.scenarios import ScenarioError
from platoonhub.scenarios.settings.keys import parse_value, split_key
from platoonhub.scenarios.settings.loading import as_toml_value

MAX_CELLS = 10_000
_NUMBER = r"\s*(-?(?:0|[1-9]\d{0,30}|(?=\.\d))(?:\.\d{1,30})?(?:e-?\d{1,2})?)\s*"


def plain_key(key: str) -> str:
    """Return the key without quotes or spaces. Refuse one that may not differ between runs."""
    parts = split_key(key)
    if parts[0] in ("seed", "compare"):
        raise ScenarioError(
            f"{key} cannot be varied: every cell gets the same seeds. Use --replications for more of them."
        )
    return ".".join(parts)


def varied_values(key: str, given: Any) -> list[Any]:
    """Return the checked values of a varied key, from a list, one value, or text as after --vary."""
    if isinstance(given, str):
        given = _parse(key, given)
    many = isinstance(given, Iterable) and not isinstance(given, Mapping)
    values = [as_toml_value(value) for value in (islice(given, MAX_CELLS + 1) if many else [given])]
    if len(values) > MAX_CELLS:
        raise ScenarioError(f"{key} has more values than the limit of {MAX_CELLS:,} cells. Take larger steps.")
    if not values or None in values:
        raise ScenarioError(f"{key} needs values to vary over, as A,B,C or start:stop:step.")
    if len({value if isinstance(value, int | float) else repr(value) for value in values}) < len(values):
        raise ScenarioError(f"{key} is given one value twice. List each once.")
    return values


def uncertain_range(key: str, given: Any) -> list[float]:
    """Return the low and the high end, from LOW:HIGH or a pair."""
    ends = as_toml_value(given)
    if isinstance(given, str):
        ends = [int(end) if end == int(end) else float(end) for end in _numbers(given, 2)]
    if not isinstance(ends, list) or len(ends) != 2 or any(type(end) not in (int, float) for end in ends):
        raise ScenarioError(f"the uncertain {key} needs two numbers, as LOW:HIGH, not {given!r}.")
    if not -1e15 < ends[0] < ends[1] < 1e15:
        raise ScenarioError(
            f"the uncertain {key} needs a low end below its high end, and both within ±1e15, not {given!r}. "
            "For one value, use --set."
        )
    return ends


def _numbers(text: str, count: int) -> list[Decimal]:
    """Return so many numbers between colons, or else none. Decimals keep 0.1 + 0.2 at 0.3."""
    found = re.fullmatch(":".join([_NUMBER] * count), text)
    return list(map(Decimal, found.groups())) if found else []


def _parse(key: str, text: str) -> Iterable[Any]:
    """Read a list with commas, or a range that includes its stop."""
    if numbers := _numbers(text, 3):
        start, stop, step = numbers
        if not step or (stop - start) / step < 0:
            raise ScenarioError(f"{key} = {text}: steps of {step} never lead from {start} to {stop}.")
        kind = int if start == int(start) and step == int(step) else float
        return (kind(start + k * step) for k in range(int((stop - start) / step) + 1))
    values = parse_value(f"[{text}]")
    return values if isinstance(values, list) else [parse_value(part) for part in text.split(",") if part.strip()]
