"""The kinds of value that settings take, and the section that holds them."""

from collections.abc import Iterator, Mapping
from datetime import date, time
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from ..limits import MAX_TRUCKS


def _not_vanishing(number: float) -> float:
    if number < 1e-9:
        raise ValueError("should be at least 1e-9")
    return number


def _as_text(given: object) -> object:
    """TOML reads 8 and 2024-03-04 as a number and a date, where a file has only text."""
    if isinstance(given, date | time):
        return given.isoformat()
    return str(given) if isinstance(given, int | float) else given


Amount = Annotated[float, Field(ge=0, le=1e9)]
Positive = Annotated[float, Field(gt=0, le=1e9), AfterValidator(_not_vanishing)]
Share = Annotated[float, Field(ge=0, le=1)]
PositiveShare = Annotated[float, Field(gt=0, le=1), AfterValidator(_not_vanishing)]
Count = Annotated[int, Field(ge=0, le=MAX_TRUCKS)]
Text = Annotated[str, BeforeValidator(_as_text)]
TruckType = Annotated[Literal["FPT", "ET"], BeforeValidator(lambda given: str(given).upper())]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


def dotted(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield the values of nested tables, each under its dotted key."""
    for key, value in table.items():
        if isinstance(value, Mapping) and value:
            yield from dotted(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value
