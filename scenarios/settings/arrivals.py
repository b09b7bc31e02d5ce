"""The keys under `arrivals`: where the trucks come from, and how their file is read."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, StrictBool, field_validator, model_validator

from .fields import Amount, Count, Positive, Section, Text, TruckType

FILE_KINDS = ("log", "counts", "profile", "flows")
HOURS_IN_A_CYCLE = (24, 168)


def _values(given: object) -> object:
    """Refuse what is neither a value nor a list of them. A union's own error would name each of its arms."""
    if isinstance(given, dict) or (isinstance(given, list) and any(isinstance(item, dict | list) for item in given)):
        raise ValueError("should be a value or a list of values")
    return given


def _filter(given: object) -> object:
    if not isinstance(given, dict):
        return _values(given if isinstance(given, list) else [given])
    numbers = all(type(bound) in (int, float) and abs(bound) < 1e15 for bound in given.values())
    if not (given and numbers and set(given) <= {"min", "max"} and given.get("min", -1e15) <= given.get("max", 1e15)):
        raise ValueError("should be a range such as {min = 8, max = 25}, where one end may be absent")
    return given


Headers = Annotated[Text | list[Text], BeforeValidator(_values)]
Filter = Annotated[list[Text] | dict[str, float], BeforeValidator(_filter)]


def _seen(given: object) -> object:
    """Return true, false or a list of headers, of which one may stand alone."""
    return given if isinstance(given, bool | list) and _values(given) is given else [_values(given)]


Ignored = Annotated[StrictBool | list[Text], BeforeValidator(_seen)]


class Columns(Section):
    """A file's header for each thing read. None looks for the usual names; "" reads no such column.

    Several headers of a time or a date are joined, and several of a count are added up.
    """

    time: Headers | None = None
    date: Headers | None = None
    truck: Text | None = None
    type: Text | None = None
    destination: Text | None = None
    distance_km: Text | None = None
    saving: Text | None = None
    carrier: Text | None = None
    charge_min: Text | None = None
    count: Headers | None = None
    weight: Text | None = None
    origin: Text | None = None
    route: Text | None = None
    platoon: Text | None = None
    role: Text | None = None
    vehicle_class: Text | None = None
    place: Text | None = None
    saving_eur: Text | None = None
    wait_min: Text | None = None
    waiting_cost_eur: Text | None = None

    def headers(self, role: str) -> list[str]:
        given = getattr(self, role, None) or []
        return [given] if isinstance(given, str) else given


class Arrivals(Section):
    """Where the trucks come from, and how their file is read."""

    kind: Literal["poisson", "batch", "log", "counts", "profile", "flows"] = "poisson"
    per_hour: Amount = Field(default=30.0, title="Traffic (trucks an hour)")
    et: Count = Field(default=2, title="ETs in a round")
    fpt: Count = Field(default=3, title="FPTs in a round")
    rounds: Count = 1
    interval_min: Positive | None = None
    weights: list[Amount] | None = None
    start: Text | None = None
    end: Text | None = None
    file: Text | None = None
    sheet: Text | None = None
    encoding: Text | None = None
    decimal: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    time_unit: Literal["seconds", "minutes", "hours", "hhmm", "unix", "excel"] | None = None
    time_format: Text | None = None
    time_suffix: Literal["offset", "end"] | None = None
    time_marks: Literal["start", "end"] | None = None
    count_unit: Literal["per_interval", "per_hour"] | None = None
    flow_period: Literal["hour", "day", "year"] | None = None
    length_unit: Literal["km", "m", "mi", "ft"] | None = None
    repeated_rows: Literal["keep", "drop"] | None = None
    solo_ids: Annotated[list[Text], BeforeValidator(_filter)] | None = None
    ignore: Ignored = False
    skip_bad_rows: bool = False
    resample: bool = False
    resample_days: int | None = Field(default=None, ge=1)
    columns: Columns = Columns()
    where: dict[str, Filter] = {}
    types: dict[str, TruckType] = {}

    @field_validator("weights")
    @classmethod
    def _covers_a_day_or_a_week(cls, weights: list[float] | None) -> list[float] | None:
        if weights is not None and (len(weights) not in HOURS_IN_A_CYCLE or not any(weights)):
            raise ValueError("should be 24 or 168 numbers, one for each hour of a day or a week, and not all 0")
        return weights

    @field_validator("encoding")
    @classmethod
    def _is_an_encoding(cls, name: str | None) -> str | None:
        try:
            "text".encode(name or "utf-8")
        except (LookupError, ValueError):
            raise ValueError("should name a text encoding, such as utf-8 or cp1252") from None
        return name

    @field_validator("time_format")
    @classmethod
    def _is_a_format(cls, spelling: str | None) -> str | None:
        codes = re.findall("%(.?)", (spelling or "").replace("%%", ""))
        if spelling and not (codes and set(codes) <= set("aAbBdfHIjmMpSyYz") and len(set(codes)) == len(codes)):
            raise ValueError("should have codes of strptime, each once, as in '%d.%m.%Y %H:%M' or '%y %j %H %M %S'")
        if set(codes) & set("aAbBmyY") and not set(codes) & set("dj"):
            raise ValueError("should have the day too, as %d or %j; weekdays are read without a format")
        return spelling

    @model_validator(mode="before")
    @classmethod
    def _a_count_column_means_counts(cls, given: Any) -> Any:
        columns = given.get("columns") if isinstance(given, dict) and given.get("file") else None
        return {"kind": "counts"} | given if isinstance(columns, dict) and columns.get("count") else given

    @model_validator(mode="after")
    def _has_its_file(self) -> Self:
        if self.kind in FILE_KINDS and not self.file and not (self.kind == "profile" and self.weights):
            other = ", or list arrivals.weights" if self.kind == "profile" else ""
            raise ValueError(f"the kind '{self.kind}' reads a file: give --arrivals or arrivals.file{other}")
        return self

    @property
    def reads_file(self) -> bool:
        return self.kind in FILE_KINDS and bool(self.file)
