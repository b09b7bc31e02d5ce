"""What a key's field says of it, besides its type and range.

The page's controls, the words of reports, the notes on settings without effect, the roles of keys in comparisons and
the reference's table all follow from that.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any, Literal, NamedTuple

from pydantic import Field

TOP = ""
"""The group of the page's first controls, which have no heading."""
_BOUNDS = ("ge", "gt", "le", "lt", "min_length", "max_length")


class Condition(NamedTuple):
    """When a key has an effect: the other key that decides, and a test of the scenario."""

    decider: str
    holds: Callable[[Any], bool]


def when(decider: str, *values: str) -> Condition:
    """Return the condition that a key has one of these values or, if none are given, is set and not 0 or false."""
    value_in = attrgetter(decider)
    if values:
        return Condition(decider, lambda scenario: value_in(scenario) in values)
    return Condition(decider, lambda scenario: bool(value_in(scenario)))


def when_declared(decider: str) -> Condition:
    """Return the condition that the chosen rule or policy lists the key among its `keys`, which only the hub knows."""
    return Condition(decider, lambda scenario: False)


@dataclass(frozen=True, eq=False)
class About:
    """The description of a key. Its help, which is its row of the reference, is the docstring of its field.

    Attributes:
        label: What it is called, within a sentence.
        unit: What follows a value. A leading € is the report's currency, and a leading % shows a share in percent.
        group: The heading of its control on the page. With None it has no control, as befits a file's name.
        needs: When it has an effect, provided that the key which decides has one. With None it always has.
        choice: Whether a hub chooses it. Any other key is a circumstance, and choices are ranked within each.
        stated: When a comparison lists it among its assumptions.
        log_column: The column of a log that overrules it.
        read_by: The only command that reads it.
        in_bills: Whether `settle` reads it, as well as a run. Said of a section, it holds for all its keys.
        phrase: How a setting is told in a label, where the label and then the value would read badly.
        phrases: Likewise for single values, each as Python prints it.
    """

    label: str = ""
    unit: str = ""
    group: str | None = None
    needs: Condition | None = None
    choice: bool = False
    stated: Literal["always", "if changed", "never"] = "never"
    log_column: str = ""
    read_by: Literal["settle", "compare", ""] = ""
    in_bills: bool = False
    phrase: str = ""
    phrases: dict[str, str] = field(default_factory=dict)


def key(default: Any, label: str = "", unit: str = "", **more: Any) -> Any:
    """Return the field of a scenario key. `more` are attributes of `About`, and Pydantic's bounds, such as `ge`."""
    bounds = {name: more.pop(name) for name in _BOUNDS if name in more}
    described = Field(default, **bounds)
    described.metadata.append(About(label, unit, **more))
    return described
